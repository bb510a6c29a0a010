"""
The decision procedure for noncorrelation from section 4 of Konieczny [Kon2021]_.

This module follows the paper step by step, and uses its notation and its numbering. It serves as an
independent check on the closure. For that reason it does not use ``recurrence.py``, and it has its
own layout of vectors.

Let k be the base, l the length of the longest pattern, and K = k^l. The table of the sequence is h,
and gamma^(r)(m) is the correlation at the shift m restricted to n = r (mod K). Let eta_0 be the
indicator function of {0}. For 1 <= q <= K, let eta_q be the indicator function of {q, q + K, q +
2K, ...}. The procedure works with sequences of the form

    m -> eta_q(m) times the sum of w[r, e] gamma^(r)(m + e) over 0 <= r < K and e in {0, 1}.

Such a sequence is stored as the number q and the sparse vector w, with w[r, e] at the position eK +
r. Only the spans of these vectors matter, so the factors 1/k of the recurrence are left out, and w
stays integral. If the terms are roots of unity of an order above 2, then each w[r, e] is a
cyclotomic integer, and its coordinates take up consecutive positions.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_patseq._limits import require, require_table
from sage_patseq._numbers.cyclotomic import field_of_order, roots_of_unity
from sage_patseq._numbers.span import Span, Sparse
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked


class Procedure:
    """
    The paper's test of whether a sequence is noncorrelated.

    Put f(0) = 0, and f(m) = gamma(m) for m >= 1. The test decides whether f is identically zero.

    The class has the methods of a *system*, as defined in ``subspaces.py``. The attribute
    ``shift_one`` lists gamma^(r)(1) for each residue r.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.konieczny import Procedure
        sage: thue_morse = Procedure(PatternSequence('1')._form)
        sage: thue_morse.shift_one, thue_morse.search()
        ([-1, 1/3], (1, []))
    """

    def __init__(self, form: Form) -> None:
        self.k, self.length, self.order = form.k, max(form.length, 1), form.order
        self.K = require_table(self.k, self.length)
        field = field_of_order(form.order)
        self.degree = int(field.degree())
        require("closure_size", 4 * self.K**3 * self.degree**2, "the paper's procedure")
        self.classes, self.width = self.K + 1, 2 * self.K * self.degree
        self.h = form.exponents().tolist()
        self._powers = powers = list(map(field, roots_of_unity(form.order)))
        self._coordinates = [[(i, int(x)) for i, x in enumerate(z.list()) if x] for z in powers]
        self.shift_one = self._small_shifts()

    def _lifts(self, r: int) -> range:
        """
        Return the k numbers r // k + i K/k with 0 <= i < k. They are the values of r' and q' in
        Lemma 4.4.
        """
        return range(r // self.k, r // self.k + self.K, self.K // self.k)

    def _exponent(self, r: int, m: int) -> int:
        """Return the exponent of zeta in h(r) conj(h(r + m))."""
        return (self.h[r] - self.h[(r + m) % self.K]) % self.order

    def _factor(self, r: int, m: int) -> Any:
        """Return h(r) conj(h(r + m))."""
        return self._powers[self._exponent(r, m)]

    def _small_shifts(self) -> list[Any]:
        """
        Return the list of gamma^(r)(1) for all r, as in section 4.3.

        The residues r are handled in increasing order of nu(r), the number of digits k-1 at the end
        of r.
        """
        k, K = self.k, self.K

        def nu(r: int) -> int:
            return 1 + nu(r // k) if r % k == k - 1 else 0

        gamma: list[Any] = [None] * K
        for r in sorted(range(K), key=nu):
            if nu(r) == 0:
                gamma[r] = self._factor(r, 1)
            elif nu(r) < self.length:
                gamma[r] = self._factor(r, 1) / k * sum(gamma[s] for s in self._lifts(r))
            else:
                others = sum(gamma[s] for s in self._lifts(r) if s != r)
                gamma[r] = others / (k / self._factor(r, 1) - 1)
        return gamma

    def first_values(self) -> dict[int, Any]:
        """
        Return the nonzero rational coordinates of the list ``shift_one``, keyed by their positions.
        """
        coordinates = enumerate(x for value in self.shift_one for x in value.list())
        return {i: x for i, x in coordinates if x}

    def solves_its_equations(self) -> bool:
        """Return whether the values gamma^(r)(1) satisfy the recurrence of Lemma 3.3."""
        k, K, gamma = self.k, self.K, self.shift_one
        sums = (sum(gamma[s] for s in self._lifts(r)) if r % k == k - 1 else k for r in range(K))
        return all(k * gamma[r] == self._factor(r, 1) * total for r, total in enumerate(sums))

    def seeds(self) -> Iterator[tuple[int, Sparse]]:
        """
        Yield ``(q, w)`` for the K starting sequences of section 4.4. Their sum is a multiple of f.
        """
        for q in range(1, self.K + 1):
            yield q, dict.fromkeys(range(0, self.K * self.degree, self.degree), 1)

    def _terms(self, w: Sparse) -> Iterator[tuple[int, int, int, int]]:
        """Yield ``(e, r, j, c)`` for each term c zeta^j of each coefficient w[r, e]."""
        for position, coefficient in w.items():
            place, j = divmod(position, self.degree)
            yield *divmod(place, self.K), j, coefficient

    def successors(self, q: int, w: Sparse) -> Iterator[tuple[int, Sparse]]:
        """
        Apply the operator Lambda_i to the sequence ``(q, w)``, where i = q mod k.

        The operator takes a sequence x to m -> x(km + i). By Lemma 4.4, the image is a sum of
        sequences ``(q', w')``, and these are yielded.
        """
        if q == 0:
            return
        k, K = self.k, self.K
        image: Sparse = defaultdict(int)
        for e, r, j, coefficient in self._terms(w):
            carry = (q % k + e + r % k) // k
            for i, x in self._coordinates[(j + self._exponent(r, q + e)) % self.order]:
                for lift in self._lifts(r):
                    image[(carry * K + lift) * self.degree + i] += x * coefficient
        image = {position: entry for position, entry in image.items() if entry}
        for target in self._lifts(q):
            yield target, image
            # The indicator function of the multiples of K is eta_0 + eta_K.
            if target == 0:
                yield K, image

    def vanishes(self, q: int, w: Sparse) -> bool:
        """Return whether the sequence ``(q, w)`` has the value 0 at m = 0."""
        # At m = 0, only eta_0 is not zero. The factor gamma^(r)(e) is 1 for e = 0, and gamma[r] for
        # e = 1. Do not shorten the conditional to gamma[r] ** e, because Sage crashes if Ctrl-C
        # interrupts a power of a rational number.
        powers, gamma = self._powers, self.shift_one
        terms = (c * powers[j] * (gamma[r] if e else 1) for e, r, j, c in self._terms(w))
        return q != 0 or not sum(terms)

    def search(self) -> tuple[int | None, list[tuple[int, Sparse]]]:
        """
        Run the procedure, and return ``(shift, basis)``.

        If f is not identically zero, ``shift`` is the least m with f(m) != 0, and ``basis`` is
        empty. Otherwise ``shift`` is ``None``, and ``basis`` is the list f_1, f_2, ... of section
        4.4, with each sequence given as ``(q, w)``.
        """
        spans: dict[int, Span] = defaultdict(Span)
        # Each member (q, w, stride, m) of `found` records where its sequence (q, w) comes from.
        # The stride is a power of k, and up to a constant factor the sequence is
        #
        #     n -> eta_q(n) f(stride * n + m).
        #
        # So if the first term of the sequence is not zero, then f(m) is not zero.
        found = [(q, w, 1, 0) for q, w in self.seeds() if spans[q].add(w)]
        for q, w, stride, m in tracked(found, "the paper's procedure"):
            m += stride * (q % self.k)
            for target, image in self.successors(q, w):
                if not self.vanishes(target, image):
                    return self._least_shift(m), []
                if spans[target].add(image):
                    found.append((target, image, stride * self.k, m))
        return None, [(q, w) for q, w, _, _ in found]

    def _least_shift(self, witness: int) -> int:
        """
        Return the least m with f(m) != 0, given that f(``witness``) != 0.

        This goes beyond the paper, which only decides whether such an m exists.
        """
        k, K = self.k, self.K
        gamma = [[ZZ.one()] * K, self.shift_one]
        for m in range(1, witness):
            if sum(gamma[m]):
                return m
            parents = [gamma[(r % k + m + 1) // k] for r in range(K)]
            means = [sum(parents[r][s] for s in self._lifts(r)) / k for r in range(K)]
            gamma.append([self._factor(r, m + 1) * means[r] for r in range(K)])
        return witness

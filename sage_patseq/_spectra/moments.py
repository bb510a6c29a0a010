"""
The generating series of the even moments of an automatic sequence x.

The *moment* of order p of the first k^t terms is the integral over u in [0, 1) of the p-th power of
the modulus of the sum of x(n) e(nu) over n < k^t. For p = 2r it equals the sum of

    x(n_1) ... x(n_r) conj(x(n_(r+1)) ... x(n_(2r)))

over all n_i < k^t with n_1 + ... + n_r = n_(r+1) + ... + n_(2r). We call the first r indices and
the last r indices the two *sides* of this equation.

An automaton reads the digits of all the n_i in parallel, most significant digit first. It remembers
the state of each n_i, and the difference between the sums of the two sides as read so far. This
difference must be less than r in absolute value, or else the remaining digits could not cancel it.
So the automaton is finite, and the moment is v A^t w for its matrix A and two vectors v and w.

Three symmetries keep this automaton small. The order of the indices within a side does not matter.
Exchanging the two sides only conjugates a product. And two states of the sequence are identified if
their outputs on all words differ by one constant root of unity. That root of unity is a power of
zeta, which generates the roots of unity in the field of the values (see ``explorer.py``). The
details are in ``docs/mathematics/moments.rst``.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import exact_dtype
from sage_patseq._spectra.explorer import Explorer, Terms
from sage_patseq._spectra.series import LinearSystem, Series, proved_series

# The number of pairs of terms that are multiplied at once.
_BATCH = 2**18

#: The states of the r indices of one side, as a sorted tuple.
Side = tuple[int, ...]


class _Sides:
    """
    The transitions of one side of the equation, which do not depend on the other side.

    A side is described by the states of its r indices. The sides are numbered in the order in which
    they are found. Choose one more digit for each of the r indices. The effect of this choice on
    the side is recorded by three integers:

    - the number of the new side;
    - the sum of the r digits;
    - the exponent j of the root of unity zeta^j that the r transitions contribute together.

    Such a triple is called a *term* of the side, since it gives a term of the recurrence for the
    moments.

    The integer ``half`` is half of the order of zeta, so zeta^``half`` = -1. Every power of zeta is
    therefore zeta^j or -zeta^j with 0 <= j < ``half``, and a term records this reduced exponent j.

    Several choices of digits can give the same term. The *count* of the term is the number of these
    choices that give zeta^j, minus the number that give -zeta^j.

    The dictionary ``numbers`` gives each side its number. The array ``terms`` has a column for each
    term, and ``counts`` lists their counts. The terms of side number i have the indices in
    ``range(starts[i], starts[i + 1])``.
    """

    def __init__(self, dfao: DFAO, half: int, r: int, subject: str) -> None:
        self._dfao, self._half, self._subject = dfao, half, subject
        self._known: dict[Side, dict[tuple[Side, int, int], int]] = {(): {((), 0, 0): 1}}
        self.numbers: dict[Side, int] = {(0,) * r: 0}
        self.starts = [0]
        self.terms = np.zeros((3, 0), dtype=np.int64)
        self.counts = np.zeros(0, dtype=exact_dtype(dfao.k ** (2 * r)))

    def _expand(self, side: Side) -> dict[tuple[Side, int, int], int]:
        """Return the terms of ``side`` with their counts, built up one state at a time."""
        for size, state in enumerate(side, 1):
            if side[:size] in self._known:
                continue
            terms: dict[tuple[Side, int, int], int] = defaultdict(int)
            edges = zip(self._dfao.transitions[state], self._dfao.outputs[state].steps)
            for digit, (target, turn) in enumerate(edges):
                if turn is None:
                    continue
                for (states, total, exponent), count in self._known[side[: size - 1]].items():
                    at = bisect(states, target)
                    laps, exponent = divmod(exponent + turn, self._half)
                    key = (*states[:at], target, *states[at:]), total + digit, exponent
                    terms[key] += -count if laps % 2 else count
                require("table_size", len(terms) ** 2, self._subject, "entries or more")
            self._known[side[:size]] = {key: count for key, count in terms.items() if count}
        return self._known[side]

    def expand_up_to(self, last: int) -> None:
        """Compute the terms of all the sides whose numbers are at most ``last``."""
        columns, counts = [], []
        for side in list(self.numbers)[len(self.starts) - 1 : last + 1]:
            for (states, total, exponent), count in self._expand(side).items():
                number = self.numbers.setdefault(states, len(self.numbers))
                columns.append((number, total, exponent))
                counts.append(count)
            self.starts.append(len(self.counts) + len(counts))
            require("table_size", self.starts[-1], self._subject, "entries or more")
        self.terms = np.hstack((self.terms, np.array(columns, dtype=np.int64).reshape(-1, 3).T))
        self.counts = np.concatenate((self.counts, np.array(counts, dtype=self.counts.dtype)))

    def pairs(self, left: np.ndarray, right: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
        """
        Yield all triples (i, a, b), in batches of three arrays.

        Here ``left`` and ``right`` are arrays of numbers of sides, a is the index of a term of the
        side ``left[i]``, and b is the index of a term of the side ``right[i]``.
        """
        self.expand_up_to(int(max(left.max(), right.max())))
        starts, sizes = np.array(self.starts), np.diff(self.starts)
        products = sizes[left] * sizes[right]
        ends = np.cumsum(products)
        for at in range(0, int(ends[-1]), _BATCH):
            places = np.arange(at, min(at + _BATCH, ends[-1]))
            i = np.searchsorted(ends, places, side="right")
            first, second = np.divmod(places - (ends - products)[i], sizes[right[i]])
            yield i, starts[left[i]] + first, starts[right[i]] + second


def _expand(sides: _Sides, explorer: Explorer, r: int, sums: np.ndarray) -> Iterator[Terms]:
    """
    Yield the transitions that read one more digit of every index n_i.

    Each column of ``sums`` is a state of the automaton for the moment. Its four entries are the
    numbers of the two sides, the difference between their sums, and the exponent of a root of
    unity.
    """
    (left, right, difference, exponent), half = sums, explorer.half
    for i, a, b in sides.pairs(left, right):
        explorer.spend(len(i))
        carry = explorer.dfao.k * difference[i] + sides.terms[1, a] - sides.terms[1, b]
        i, a, b, carry = (array[abs(carry) < r] for array in (i, a, b, carry))
        turn = exponent[i] + sides.terms[2, a] - sides.terms[2, b]
        x, y = sides.terms[0, a], sides.terms[0, b]
        # Exchanging the sides conjugates a product, which does not change its real part. So we
        # choose one of the two orders. The side with the smaller number comes first. If the sides
        # are equal, we make the difference positive. If the difference is 0 as well, we choose the
        # order that gives the smaller exponent.
        lowers_turn = -turn % half < turn % half
        sign = np.where(np.select([x != y, carry != 0], [x > y, carry < 0], lowers_turn), -1, 1)
        columns = np.array([np.minimum(x, y), np.maximum(x, y), sign * carry, sign * turn])
        yield i, 0, columns, sides.counts[a] * sides.counts[b]


def moment_series(dfao: DFAO, p: int, subject: str, budget: float | None = None) -> Series:
    """
    Return the generating series in t of the moments of the even order ``p`` of the first k^t terms.

    These terms are the outputs of ``dfao`` on all the words of exactly t digits, so the automaton
    need not ignore leading zeros. The phrase ``subject`` names the computation in a ``LimitError``.
    The ``budget`` bounds the work, in the units of ``limits.moment_size``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.moments import moment_series
        sage: moment_series(PatternSequence('1')._dfao(), 4r, "the series").terms()
        (4*x + 1, -16*x^2 - 2*x + 1)
    """
    require("table_size", (r := p // 2) ** 3, subject)
    explorer = Explorer(dfao, subject, budget)
    sides = _Sides(explorer.dfao, explorer.half, r, subject)
    sums, (matrix,) = explorer.explore((0, 0, 0, 0), partial(_expand, sides, explorer, r))
    # For each side, list the outputs of its states up to roots of unity. An output is given by the
    # index of its representative (see ``explorer.py``). The attribute for this index is called
    # ``orbit``, after the orbit of the output under multiplication by zeta.
    factors = [tuple(sorted(explorer.dfao.outputs[q].orbit for q in x)) for x in sides.numbers]
    ends = [None if gap else (factors[x], factors[y], turn) for x, y, gap, turn in sums]
    # Once p - 1 of the n_i are chosen, the difference between the sides determines the last index.
    # This gives the bound on the entries of v A^t that the proof of the series needs.
    weights, growth = partial(explorer.weights, ends), dfao.k ** (p - 1)
    return proved_series(
        LinearSystem(matrix, weights, explorer.field, p - 1, growth), subject, budget
    )

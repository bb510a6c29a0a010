"""
The numbering of the candidates of a census, and their symmetries.

A *candidate* is a dilation-invariant pattern sequence of length at most l in base k. It is given by
a weight modulo q for each pattern that neither begins nor ends with 0. These weights are the
digits, in base q, of the *index* of the candidate.

The *table* of a candidate b is h(r) = b(r)/b(r // k), which has the period K = k^l. Each entry h(r)
is a power zeta^j of zeta = e^(2 pi i/q), and is stored as its *exponent* j. We write L = K/k.

The sieve searches for the candidates whose correlations gamma(Lm) are zero for all m >= 1. Two
kinds of symmetry preserve this property, and both act linearly on the weights:

- A *Galois conjugation* multiplies all the weights by one unit modulo q.
- The *mirror* reverses the table, replacing h(r) by h(K-1-r)/h(K-1). The division is needed because
  every table has h(0) = 1. The sequence with the reversed table need not be a candidate, so the
  mirror then takes its invariant part.

So only one candidate in each orbit of these symmetries has to be sieved. We choose the candidate
with the least index, and call it the *leader* of the orbit. See docs/mathematics/census.rst.
"""

from collections.abc import Iterator
from functools import cache
from math import gcd
from typing import NamedTuple

import numpy as np

from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.roots_of_unity import modulo
from sage_patseq._patterns.forms import Form

# The indices are divided into blocks of consecutive integers, and the sieve skips a whole block if
# it can prove that the block contains no leader. The size of a block is the largest power of q that
# does not exceed this constant, but it is at least q^2.
_BLOCK = 2**16


class Orbit(NamedTuple):
    """
    The orbit of a candidate, as two sorted lists of indices, which are equal or disjoint.

    The list ``conjugates`` holds the Galois conjugates of the candidate, including the candidate
    itself. The list ``mirrors`` holds the Galois conjugates of its mirror.
    """

    conjugates: list[int]
    mirrors: list[int]


class Candidates:
    """
    The numbering of all the candidates with the given base ``k``, ``length`` and ``order``.

    The list ``words`` holds the possible patterns, as integers in increasing order. Digit i of an
    index in base ``order``, counted from the least significant, is the weight of the pattern
    ``words[i]``. The attribute ``total`` is the number of candidates, and ``width`` is L.

    EXAMPLES:

    In base 2 at length 2, an index has two binary digits, the weights of the patterns 1 and 11::

        sage: from sage_patseq._census.candidates import Candidates
        sage: numbering = Candidates(2r, 2r, 2r)
        sage: [numbering.form(index).spelled() for index in range(4)]
        [[], ['1'], ['11'], ['1', '11']]
    """

    def __init__(self, k: int, length: int, order: int) -> None:
        self.k, self.length, self.order = k, length, order
        self.words = [word for word in range(k**length) if word % k]
        self.width, self.total = k ** max(length - 1, 0), order ** len(self.words)
        self._values = {word: order**i for i, word in enumerate(self.words)}
        self._powers = np.array(list(self._values.values()), dtype=np.uint64)
        self._units = [unit for unit in range(1, order) if gcd(unit, order) == 1]
        # Row i of the matrix ``_mirror`` is the mirror of the single pattern words[i], as weights.
        images = (_mirror_of(Form.weighted(k, order, {word: 1})) for word in self.words)
        mirrors = np.array([self.index(image) for image in images], dtype=np.uint64)
        self._mirror = self._weights(mirrors)
        low = max(len(digits(_BLOCK, order)) - 1, 2)
        # A block consists of the indices that agree in all but their ``low`` lowest digits.
        self._block = order**low
        # Take any two indices in one block. Their mirrors can differ from each other only in the
        # lowest ``_reach`` digits.
        self._reach = max(low, len(digits(int(mirrors[:low].max(initial=0)), order)))
        #: The number of consecutive indices that give the same weights to the patterns of length l.
        self.run = order ** sum(word < self.width for word in self.words)

    def form(self, index: int) -> Form:
        """Return the sequence with this index."""
        weights = dict(zip(self.words, digits(index, self.order)[::-1]))
        return Form.weighted(self.k, self.order, weights)

    def index(self, form: Form) -> int:
        """Return the index of a dilation-invariant sequence."""
        return sum(weight * self._values[word] for word, weight in form.items())

    def tables(self, indices: np.ndarray) -> np.ndarray:
        """
        Return the tables of the candidates with these ``indices``, one table in each column.

        The entry in row r is the exponent j for which h(r) = zeta^j.
        """
        k, size = self.k, self.k
        tables = np.zeros((k**self.length, len(indices)), dtype=np.int32)
        tables[self.words] = self._weights(indices).T
        # The exponent of h(r) is the sum of the weights of the patterns that are suffixes of r.
        while size < len(tables):
            tables[size : k * size] += np.tile(tables[:size], (k - 1, 1))
            size *= k
        return modulo(tables, self.order)

    def characters(self) -> np.ndarray:
        """
        Return the matrix that maps the vector of weights to the exponents of the table.

        The entry in row r and column i is 1 if ``words[i]`` is a suffix of r, and 0 otherwise.
        """
        return self.tables(self._powers).astype(np.int8)

    def _weights(self, indices: np.ndarray) -> np.ndarray:
        """Return an array with one row for each index, which lists its weights."""
        return modulo(indices[:, None] // self._powers, self.order)

    def _images(self, weights: np.ndarray, unit: int) -> np.ndarray:
        """Return the index of each row of ``weights`` after the row is multiplied by ``unit``."""
        return modulo(weights * np.uint64(unit), self.order) @ self._powers

    def _mirrored(self, weights: np.ndarray) -> np.ndarray:
        """Return the weights of the mirror of each row of ``weights``."""
        return modulo(weights @ self._mirror, self.order)

    def orbits(self, indices: np.ndarray) -> Iterator[Orbit]:
        """Yield the orbit of each index."""
        weights = self._weights(indices)
        halves = (
            np.array([self._images(half, unit) for unit in self._units]).T.tolist()
            for half in (weights, self._mirrored(weights))
        )
        return (Orbit(sorted(set(ours)), sorted(set(theirs))) for ours, theirs in zip(*halves))

    def leaders(self, indices: np.ndarray, spread: int = 1, mirror_spread: int = 1) -> np.ndarray:
        """
        Return the ``indices`` that are leaders of their orbits.

        An index i is discarded if a symmetry maps it to a smaller index j.

        The other two arguments are for ``ranges_with_leaders``, which must discard a whole block of
        indices by testing only its first index. For this purpose, the comparison of i and j has to
        ignore their lowest digits:

        - If j is a Galois conjugate of i, then i is discarded if ``j // spread < i // spread``.
        - If j is a Galois conjugate of the mirror of i, then i is discarded if
          ``j // mirror_spread < i // mirror_spread``.

        Suppose that ``spread`` removes the digits that vary within a block, and that
        ``mirror_spread`` also removes the digits that vary among the mirrors of a block. Then both
        comparisons give the same answer for all the indices in the block.
        """
        for divisor, units, is_mirror in (
            (spread, self._units[1:], False),
            (mirror_spread, self._units, True),
        ):
            if units and divisor < self.total:
                weights, cut = self._weights(indices), np.uint64(divisor)
                weights = self._mirrored(weights) if is_mirror else weights
                for unit in units:
                    kept = indices // cut <= self._images(weights, unit) // cut
                    indices, weights = indices[kept], weights[kept]
        return indices

    def ranges_with_leaders(self, start: int, stop: int) -> list[tuple[int, int]]:
        """
        Return sorted subranges of ``range(start, stop)`` that together contain all its leaders.
        """
        size = self._block
        bases = np.array(range(start - start % size, stop, size), dtype=np.uint64)
        bases = self.leaders(bases, size, self.order**self._reach)
        return [(max(base, start), min(base + size, stop)) for base in bases.tolist()]


def _mirror_of(form: Form) -> Form:
    """
    Return the mirror of a sequence.

    Replacing each digit d of r by k - 1 - d turns r into K - 1 - r, and so reverses the table.
    """
    table = form.exponents()
    mirrored = modulo(table[::-1] - table[-1], form.order)
    return Form.from_exponents(form.k, form.order, mirrored).invariant_part()


@cache
def candidates(k: int, length: int, order: int = 2) -> Candidates:
    """Return ``Candidates(k, length, order)``, which is built only once in each process."""
    return Candidates(k, length, order)

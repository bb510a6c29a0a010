"""
The dilation-invariant sequences of one size, numbered, and their orbits.

The mirror and the Galois conjugations act linearly on the weights, and keep the property that
each gamma(Lm) is zero. So only the least index of each orbit, its *leader*, has to be sieved.
"""

from collections.abc import Iterator
from functools import cache
from math import gcd
from typing import NamedTuple

import numpy as np

from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.roots_of_unity import modulo
from sage_patseq._patterns.forms import Form

_BLOCK = 2**16  # so many indices are kept or left out together, as possible leaders of orbits


class Orbit(NamedTuple):
    """The sorted indices of the conjugates of a sequence, and those of its mirror's."""

    conjugates: list[int]
    mirrors: list[int]


class Candidates:
    """
    The invariant b of length at most ``length``: digit i of an index weighs ``words[i]``.

    EXAMPLES:

    At length 2 the patterns 1 and 11 have a digit each::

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
        images = (_complement(Form.weighted(k, order, {word: 1})) for word in self.words)
        mirrors = np.array([self.index(image) for image in images], dtype=np.uint64)
        self._mirror = self._weights(mirrors)
        low = max(len(digits(_BLOCK, order)) - 1, 2)
        self._block = order**low  # the indices of a block differ only in their low digits
        # The mirrors of the indices of a block differ only in so many digits.
        self._reach = max(low, len(digits(int(mirrors[:low].max(initial=0)), order)))
        #: A run of so many consecutive indices shares the weights of the longest patterns.
        self.run = order ** sum(word < self.width for word in self.words)

    def form(self, index: int) -> Form:
        """Return the sequence with this index."""
        weights = dict(zip(self.words, digits(index, self.order)[::-1]))
        return Form.weighted(self.k, self.order, weights)

    def index(self, form: Form) -> int:
        """Return the index of a dilation-invariant sequence."""
        return sum(weight * self._values[word] for word, weight in form.items())

    def tables(self, indices: np.ndarray) -> np.ndarray:
        """Return the exponents of the table of each index, in a column."""
        k, size = self.k, self.k
        tables = np.zeros((k**self.length, len(indices)), dtype=np.int32)
        tables[self.words] = self._weights(indices).T
        while size < len(tables):  # h(r) has a factor for each suffix of r that is a pattern
            tables[size : k * size] += np.tile(tables[:size], (k - 1, 1))
            size *= k
        return modulo(tables, self.order)

    def characters(self) -> np.ndarray:
        """Return a row of zeros and ones for each r: it marks the weights that add up to h(r)."""
        return self.tables(self._powers).astype(np.int8)

    def _weights(self, indices: np.ndarray) -> np.ndarray:
        return modulo(indices[:, None] // self._powers, self.order)

    def _images(self, weights: np.ndarray, unit: int) -> np.ndarray:
        return modulo(weights * np.uint64(unit), self.order) @ self._powers

    def _mirrored(self, weights: np.ndarray) -> np.ndarray:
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
        Return the indices that are the least of their orbits.

        With spreads, drop only those that have an image whose quotient by the spread is smaller.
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
        """Return parts of a range, in order, that hold every leader of an orbit in the range."""
        size = self._block
        bases = np.array(range(start - start % size, stop, size), dtype=np.uint64)
        bases = self.leaders(bases, size, self.order**self._reach)
        return [(max(base, start), min(base + size, stop)) for base in bases.tolist()]


def _complement(form: Form) -> Form:
    """Return the invariant part of what replacing each digit d by k-1-d makes of the table."""
    table = form.exponents()
    mirrored = modulo(table[::-1] - table[-1], form.order)
    return Form.from_exponents(form.k, form.order, mirrored).invariant_part()


@cache
def candidates(k: int, length: int, order: int = 2) -> Candidates:
    """Return the candidates of this size, built once in each process."""
    return Candidates(k, length, order)

"""
A coefficient gamma(m) as a function of the weights: a sum of characters, modulo a prime.

Each entry h(r) of the table is zeta to a sum of weights, and so is a character of the group of the
weights. The recurrence only multiplies by such entries and adds. So it can be run once on formal
sums of characters, in place of once for each candidate.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Terms(NamedTuple):
    """
    A vector of sums of characters, indexed by the classes modulo L.

    Term t belongs to the entry ``classes[t]``. At the weights w it has the value
    ``coefficients[t]`` times zeta to the scalar product of ``exponents[t]`` and w.
    """

    classes: np.ndarray
    coefficients: np.ndarray
    exponents: np.ndarray

    def where(self, chosen: np.ndarray) -> Terms:
        """Return the terms that a mask chooses."""
        return Terms(*(column[chosen] for column in self))

    def times(self, factor: int, prime: int, exponents: np.ndarray | int = 0) -> Terms:
        """Return the product with a multiple of one character."""
        return Terms(self.classes, self.coefficients * factor % prime, self.exponents + exponents)


def added(parts: Iterable[Terms]) -> Terms:
    """Return the sum of some vectors. Equal characters are not collected."""
    return Terms(*map(np.concatenate, zip(*parts)))


class Expansion:
    """
    The recurrence of the table, on sums of characters. Row r of ``table`` is the character h(r).

    As in ``Residues``, a vector g_m is held times k - h(K-1). Each step changes an exponent by at
    most 1, and the shifts of the sieve take fewer than 30 steps, so 8 bits hold the exponents.

    EXAMPLES:

    In base 2, at length 1, there is one weight w. With z = zeta^w, we have
    (2 - z) gamma(1) = 1/z::

        sage: import numpy as np
        sage: from sage_patseq._census.characters import Expansion
        sage: terms = Expansion(2r, 7r, np.array([[0r], [1r]], dtype=np.int8)).vector(1r)
        sage: terms.coefficients.tolist(), terms.exponents.tolist()
        ([1], [[-1]])
    """

    def __init__(self, k: int, prime: int, table: np.ndarray) -> None:
        self._k, self._prime, self._table = k, prime, table
        self._width = width = len(table) // k
        ones = Terms(np.arange(width), np.ones(width, dtype=np.int64), 0 * table[:width])
        # The last class of g_1 refers to itself with the factor h(K-1)/k. Without that term, each
        # round settles the classes that end in one more digit k - 1.
        others, settled = ones.where(ones.classes < 0), 1
        while settled <= width:
            partial, settled = self._step(1, ones, others), settled * k
            others = partial.where(partial.classes < width - 1)
        last = partial.where(partial.classes == width - 1).times(k, prime)
        self._vectors = {0: self._cleared(ones), 1: added([self._cleared(others), last])}

    def _cleared(self, terms: Terms) -> Terms:
        """Return a vector times k - h(K-1)."""
        prime = self._prime
        return added([terms.times(self._k, prime), terms.times(-1, prime, self._table[-1])])

    def _step(self, shift: int, low: Terms, high: Terms) -> Terms:
        """Return g_shift from the vectors at shift/k, rounded down and rounded up."""
        k, parts = self._k, []
        quotients = self._table - np.roll(self._table, -shift, axis=0)
        for digit in range(k):
            source = low if digit + shift % k < k else high
            r = k * source.classes + digit
            parts += [Terms(r % self._width, source.coefficients, source.exponents + quotients[r])]
        return added(parts).times(pow(k, -1, self._prime), self._prime)

    def vector(self, shift: int) -> Terms:
        """Return (k - h(K-1)) g_shift. Its terms add up to L (k - h(K-1)) gamma(shift)."""
        if shift not in self._vectors:
            low, high = self.vector(shift // self._k), self.vector(-(-shift // self._k))
            self._vectors[shift] = self._step(shift, low, high)
        return self._vectors[shift]

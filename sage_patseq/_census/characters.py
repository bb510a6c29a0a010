"""
The correlation gamma(m) of a candidate, as a formula in the weights of its patterns.

Let w be the vector of weights of a candidate b, with entries modulo q, and let zeta = e^(2 pi i/q).
Each entry h(r) = b(r)/b(r // k) of the table of b is zeta to a sum of weights. So, as a function of
w, it is a *character* w -> zeta^(e . w), for some vector e of exponents.

Let K be the period of the table, and L = K/k. The vector g_m lists the correlations at the shift m
restricted to the L residue classes modulo L, and gamma(m) is the mean of its entries. A recurrence
computes g_m from the vectors at m/k, rounded down and up (see docs/mathematics/correlation.rst). It
only adds, divides by k, and multiplies by entries of the table and their conjugates. So we can run
the recurrence once on formal sums of characters, instead of once for each candidate. The
coefficients of the sums are computed modulo a prime.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Terms(NamedTuple):
    """
    A vector with L entries, each of which is a sum of characters, stored as a list of terms.

    The vector has one entry for each residue class modulo L. Term t belongs to the entry for the
    class ``classes[t]``. The value of the term at the weights w is ``coefficients[t]`` times
    zeta^(e . w), where e is the row ``exponents[t]``.
    """

    classes: np.ndarray
    coefficients: np.ndarray
    exponents: np.ndarray

    def where(self, chosen: np.ndarray) -> Terms:
        """Return the terms at which the boolean array ``chosen`` is true."""
        return Terms(*(column[chosen] for column in self))

    def times(self, factor: int, prime: int, exponents: np.ndarray | int = 0) -> Terms:
        """
        Return this vector times ``factor`` and times the character with the given ``exponents``.
        """
        return Terms(self.classes, self.coefficients * factor % prime, self.exponents + exponents)


def added(parts: Iterable[Terms]) -> Terms:
    """Return the sum of the vectors ``parts``, without merging terms that have equal characters."""
    return Terms(*map(np.concatenate, zip(*parts)))


class Expansion:
    """
    The vectors g_m as sums of characters, with coefficients modulo ``prime``.

    The array ``table`` has a row for each r < K. This row is the vector e for which
    h(r) = zeta^(e . w).

    The last entry of g_1 occurs on both sides of its equation in the recurrence, and solving for it
    means dividing by k - h(K-1). The quotient would not be a sum of characters. So we avoid the
    division, and store every vector g_m multiplied by k - h(K-1).

    The entries of the vectors e fit in 8 bits, because each step of the recurrence changes an entry
    by at most 1, and the shifts that the sieve uses need fewer than 30 steps.

    EXAMPLES:

    In base 2 at length 1, the only pattern is 1. If it has the weight w and z = zeta^w, then
    (2 - z) gamma(1) = 1/z. This is one term, with the coefficient 1 and the exponent -1::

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
        # The recurrence gives g_1 in terms of g_0 and of g_1 itself, so we solve it by iteration.
        # The equation for g_1(s) uses an entry g_1(r) only if r ends in fewer digits k - 1 than s
        # does. So the first round of the loop finds g_1(s) for the s that do not end in k - 1, the
        # second round for the s that end in exactly one digit k - 1, and so on.
        #
        # The last entry g_1(L-1) is an exception, because it occurs in its own equation, with the
        # coefficient h(K-1)/k. The loop leaves this term out. Multiplying the last entry by
        # k/(k - h(K-1)) afterwards gives its true value.
        others, settled = ones.where(ones.classes < 0), 1
        while settled <= width:
            partial, settled = self._step(1, ones, others), settled * k
            others = partial.where(partial.classes < width - 1)
        last = partial.where(partial.classes == width - 1).times(k, prime)
        self._vectors = {0: self._cleared(ones), 1: added([self._cleared(others), last])}

    def _cleared(self, terms: Terms) -> Terms:
        """Return the vector ``terms`` multiplied by k - h(K-1)."""
        prime = self._prime
        return added([terms.times(self._k, prime), terms.times(-1, prime, self._table[-1])])

    def _step(self, shift: int, low: Terms, high: Terms) -> Terms:
        """Return g_shift, given ``low`` = g_floor(shift/k) and ``high`` = g_ceil(shift/k)."""
        k, parts = self._k, []
        quotients = self._table - np.roll(self._table, -shift, axis=0)
        for digit in range(k):
            source = low if digit + shift % k < k else high
            r = k * source.classes + digit
            parts += [Terms(r % self._width, source.coefficients, source.exponents + quotients[r])]
        return added(parts).times(pow(k, -1, self._prime), self._prime)

    def vector(self, shift: int) -> Terms:
        """Return (k - h(K-1)) g_shift. The sum of all its terms is L (k - h(K-1)) gamma(shift)."""
        if shift not in self._vectors:
            low, high = self.vector(shift // self._k), self.vector(-(-shift // self._k))
            self._vectors[shift] = self._step(shift, low, high)
        return self._vectors[shift]

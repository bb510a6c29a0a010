"""
The correlations of many pattern sequences at once, computed modulo a prime.

The sequences take values that are powers of a root of unity zeta of order q. Choose a prime that is
1 modulo q and does not divide the base k. Sending zeta to a residue of multiplicative order q
defines a ring homomorphism from Z[zeta, 1/k] to the integers modulo the prime. So a nonzero residue
proves that a correlation is not zero. A zero residue proves nothing.

A sequence a is given by its *table* h(r) = a(r)/a(r // k), which has a period K that is a power of
k. Let L = K/k. The vector g_m lists the means of a(n) conj(a(n+m)) over the L residue classes of n
modulo L, and the correlation gamma(m) is the mean of the entries of g_m. We compute g_m by the
recurrence of docs/mathematics/correlation.rst.
"""

from functools import cache
from math import isqrt
from typing import NamedTuple

import numpy as np

from sage_patseq._numbers.roots_of_unity import prime_divisors


class Field(NamedTuple):
    """
    The integers modulo ``prime``, with a residue that represents zeta, of the given ``order``.

    The entry ``powers[e]`` is the residue that represents zeta^e.
    """

    order: int
    prime: int
    powers: np.ndarray


@cache
def field_with_roots(order: int) -> Field | None:
    """
    Return the field of the largest odd prime below 2^15 that is 1 modulo ``order``.

    Such a field contains a root of unity of this order. Return ``None`` if there is no such prime.

    EXAMPLES::

        sage: from sage_patseq._census.residues import field_with_roots
        sage: field_with_roots(4r)
        Field(order=4, prime=32749, powers=array([    1, 15645, 32748, 17104]))
        sage: field_with_roots(1412r) is None
        True
    """
    for prime in range((2**15 - 2) // order * order + 1, 2, -order):
        if all(prime % factor for factor in range(2, isqrt(prime) + 1)):
            for residue in range(2, prime):
                root = pow(residue, (prime - 1) // order, prime)
                if all(pow(root, order // p, prime) != 1 for p in prime_divisors(order)):
                    powers = [pow(root, exponent, prime) for exponent in range(order)]
                    return Field(order, prime, np.array(powers, dtype=np.int64))
    return None


class Residues:
    """
    The correlations of many sequences, modulo the prime of ``field``.

    Each column of the array ``tables`` lists the exponents of the table of one sequence.

    Solving the recurrence for g_1 takes a division by k - h(K-1), which could be zero modulo the
    prime. We avoid this division by storing every vector g_m multiplied by k - h(K-1). All other
    divisions in the recurrence are by k.

    The arithmetic does not overflow 64 bits, because each entry is a sum of k products of three
    residues below 2^15, and k is at most 65. (A census has at least 2^(k-1) candidates, and is
    refused if it has more than 2^64.)

    EXAMPLES:

    Take k = K = 2 and L = 1, so that ``total(1)`` is (2 - h(1)) gamma(1) modulo the prime 32749.
    The first column below is the Thue-Morse sequence, which has h(1) = -1 and gamma(1) = -1/3, and
    so gives -1. The second column is the constant sequence, which has h(1) = gamma(1) = 1::

        sage: import numpy as np
        sage: from sage_patseq._census.residues import Residues, field_with_roots
        sage: Residues(2r, field_with_roots(2r), np.array([[0r, 0r], [1r, 0r]])).total(1r)
        array([32748,     1])
    """

    def __init__(self, k: int, field: Field, tables: np.ndarray) -> None:
        self._k, self._prime = k, field.prime
        # Row r of these two arrays holds the residues of h(r)/k and of conj(h(r)), for each
        # sequence.
        self._table_over_k = (field.powers * pow(k, -1, field.prime) % field.prime)[tables]
        self._conjugates = field.powers[-tables]
        self.width = len(tables) // k
        ones = np.ones((self.width, tables.shape[1]), dtype=np.int64)
        # The recurrence gives g_1 in terms of g_0 and of g_1 itself, so we solve it by iteration.
        # The equation for g_1(s) uses an entry g_1(r) only if r ends in fewer digits k - 1 than s
        # does. So the first round of the loop finds g_1(s) for the s that do not end in k - 1, the
        # second round for the s that end in exactly one digit k - 1, and so on.
        #
        # The last entry g_1(L-1) is an exception, because it occurs in its own equation, with the
        # coefficient h(K-1)/k. The loop leaves this term out. Multiplying the last entry by
        # k/(k - h(K-1)) afterwards gives its true value.
        partial, settled = 0 * ones, 1
        while settled <= self.width:
            partial[-1] = 0
            partial, settled = self._step(1, ones, partial), settled * k
        denominator = (k - field.powers[tables[-1]]) % field.prime
        first = partial * denominator
        first[-1] = partial[-1] * k
        self._vectors = {0: ones * denominator, 1: first % field.prime}

    def _step(self, shift: int, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Return g_shift, given ``low`` = g_floor(shift/k) and ``high`` = g_ceil(shift/k)."""
        k, without_carry = self._k, self._k - shift % self._k
        terms = self._table_over_k * np.roll(self._conjugates, -shift, axis=0)
        by_last_digit = terms.reshape(self.width, k, -1)
        by_last_digit[:, :without_carry] *= low[:, None]
        by_last_digit[:, without_carry:] *= high[:, None]
        sums = terms.reshape(k, self.width, -1).sum(axis=0)
        # This equals ``sums % prime``. In NumPy, floor division is several times faster than taking
        # a remainder.
        return sums - sums // self._prime * self._prime

    def _vector(self, shift: int) -> np.ndarray:
        """Return the residues of (k - h(K-1)) g_shift, with one column for each sequence."""
        if shift not in self._vectors:
            low, high = self._vector(shift // self._k), self._vector(-(-shift // self._k))
            self._vectors[shift] = self._step(shift, low, high)
        return self._vectors[shift]

    def total(self, shift: int) -> np.ndarray:
        """Return the residue of L (k - h(K-1)) gamma(shift) for each sequence."""
        return self._vector(shift).sum(axis=0) % self._prime

    def keep(self, chosen: np.ndarray) -> None:
        """Discard the sequences at which the boolean array ``chosen`` is false."""
        self._table_over_k, self._conjugates = (
            self._table_over_k[:, chosen],
            self._conjugates[:, chosen],
        )
        self._vectors = {shift: vector[:, chosen] for shift, vector in self._vectors.items()}

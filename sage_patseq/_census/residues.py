"""
The coefficients gamma(Lm) of many tables at once, modulo a prime.

Sending the root of unity zeta to a residue of the same order is a ring homomorphism. So a
coefficient that is zero has the residue zero, and any other residue proves that it is not zero.
"""

from functools import cache
from math import isqrt
from typing import NamedTuple

import numpy as np

from sage_patseq._numbers.roots_of_unity import prime_divisors


class Field(NamedTuple):
    """The integers modulo a prime, in which ``powers[e]`` stands for zeta^e."""

    order: int
    prime: int
    powers: np.ndarray


@cache
def field_with_roots(order: int) -> Field | None:
    """
    Return the largest prime field below 2^15 with a root of unity of this order, if there is one.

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
    The recurrence of the table, modulo a prime, for the tables in the columns of an array.

    A vector g_m is held times k - h(K-1), which clears the one denominator that is not a power of
    k. An entry is a sum of k <= 65 products of three residues below 2^15, and so fits 64 bits.

    EXAMPLES:

    For Thue-Morse 3 gamma(1) is -1, and for the constant sequence gamma(1) is 1::

        sage: import numpy as np
        sage: from sage_patseq._census.residues import Residues, field_with_roots
        sage: Residues(2r, field_with_roots(2r), np.array([[0r, 0r], [1r, 0r]])).total(1r)
        array([32748,     1])
    """

    def __init__(self, k: int, field: Field, tables: np.ndarray) -> None:
        self._k, self._prime = k, field.prime
        # The rows h(r)/k, and the rows conj(h(r)).
        self._ours = (field.powers * pow(k, -1, field.prime) % field.prime)[tables]
        self._theirs = field.powers[-tables]
        self.width = len(tables) // k
        ones = np.ones((self.width, tables.shape[1]), dtype=np.int64)
        # The last class of g_1 refers to itself with the factor h(K-1)/k. Without that term, each
        # round settles the classes that end in one more digit k - 1.
        partial, settled = 0 * ones, 1
        while settled <= self.width:
            partial[-1] = 0
            partial, settled = self._step(1, ones, partial), settled * k
        denominator = (k - field.powers[tables[-1]]) % field.prime
        first = partial * denominator
        first[-1] = partial[-1] * k
        self._vectors = {0: ones * denominator, 1: first % field.prime}

    def _step(self, shift: int, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """Return g_shift from the vectors at shift/k, rounded down and rounded up."""
        k, without_carry = self._k, self._k - shift % self._k
        terms = self._ours * np.roll(self._theirs, -shift, axis=0)
        by_last_digit = terms.reshape(self.width, k, -1)
        by_last_digit[:, :without_carry] *= low[:, None]
        by_last_digit[:, without_carry:] *= high[:, None]
        sums = terms.reshape(k, self.width, -1).sum(axis=0)
        return sums - sums // self._prime * self._prime  # NumPy's % is several times as slow

    def _vector(self, shift: int) -> np.ndarray:
        if shift not in self._vectors:
            low, high = self._vector(shift // self._k), self._vector(-(-shift // self._k))
            self._vectors[shift] = self._step(shift, low, high)
        return self._vectors[shift]

    def total(self, shift: int) -> np.ndarray:
        """Return the residue of L (k - h(K-1)) gamma(shift) for each table."""
        return self._vector(shift).sum(axis=0) % self._prime

    def keep(self, chosen: np.ndarray) -> None:
        """Go on with the tables that a mask chooses."""
        self._ours, self._theirs = self._ours[:, chosen], self._theirs[:, chosen]
        self._vectors = {shift: vector[:, chosen] for shift, vector in self._vectors.items()}

"""
Linear algebra modulo a prime p, and the reconstruction of rationals from their residues.

Residues are stored as floats, with absolute values of at most about p/2. The primes are small and
the sums are short, so that every intermediate result is an integer below 2^53, which a float
represents exactly. Matrix products can therefore be left to BLAS. Each call of BLAS is short, and
Ctrl-C takes effect safely between two calls.
"""

from collections.abc import Iterator
from math import isqrt

import numpy as np
from sage.rings.integer import Integer

from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._numbers.roots_of_unity import prime_divisors

# The primes lie below this bound, so that a sum of products of residues is exact in a float.
_PRIME_BOUND = 2**21
# The largest number of products of two residues that are added before the sum is reduced.
_TERMS = 2**12
# The number of multiplications in one call of BLAS, which takes about a tenth of a second.
_WORK = 2**31


def primes(order: int = 1, below: int = _PRIME_BOUND) -> Iterator[int]:
    """
    Yield the odd primes less than ``below`` that are 1 modulo ``order``, in decreasing order.

    The bound ``below`` must have at most 64 bits.
    """
    for candidate in range((below - 2) // order * order + 1, 2, -order):
        if Integer(candidate).is_prime():
            yield candidate
    raise ArithmeticError(f"too few primes below {below} are 1 modulo {order}")


def root_of_unity(order: int, prime: int) -> int:
    """Return a residue of the multiplicative order ``order``, which must divide ``prime - 1``."""
    candidates = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
    lower = [order // p for p in prime_divisors(order)]
    return next(root for root in candidates if all(pow(root, n, prime) != 1 for n in lower))


def reduced(floats: np.ndarray, prime: int) -> np.ndarray:
    """
    Reduce an array of floats modulo ``prime`` in place, and return it.

    The entries must be integers whose absolute values are less than 2^53 - ``prime``.
    """
    multiples = floats * (1 / prime)
    np.rint(multiples, out=multiples)
    multiples *= prime
    floats -= multiples
    return floats


def residues(integers: np.ndarray, prime: int) -> np.ndarray:
    """Return the residues modulo ``prime`` of an array of arbitrarily large integers, as floats."""
    return reduced((integers % prime).astype(float), prime)


def add_product(total: np.ndarray, left: np.ndarray, right: np.ndarray, prime: int) -> np.ndarray:
    """Add the product of two matrices of residues to ``total``, in place, and return it."""
    batch = max(1, _WORK // max(1, right[:_TERMS].size))
    for first in range(0, len(total), batch):
        part, factors = total[first : first + batch], left[first : first + batch]
        for term in range(0, len(right), _TERMS):
            part += factors[:, term : term + _TERMS] @ right[term : term + _TERMS]
            reduced(part, prime)
    return total


def multiply(left: np.ndarray, right: np.ndarray, prime: int) -> np.ndarray:
    """Return the product of two matrices of residues."""
    return add_product(np.zeros((len(left), right.shape[1])), left, right, prime)


#: The pivots and the rows of a matrix in reduced echelon form, with the rows in any order.
Block = tuple[list[int], np.ndarray]


class Echelon:
    """
    A growing span of rows of length ``width``, modulo a prime.

    The basis is stored as a list of blocks. Each block is in reduced echelon form, and is zero in
    the pivot columns of all earlier blocks. Blocks of similar size are merged, so that adding rows
    one by one costs little more than adding them all at once.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._numbers.modular import Echelon
        sage: span = Echelon(3r, 7r)
        sage: _ = span.add(np.array([[2, 4, 1], [1, 2, 4]], dtype=float))
        sage: span.form()
        ([0], array([[ 1.,  2., -3.]]))
    """

    def __init__(self, width: int, prime: int) -> None:
        self.rank = 0
        self._prime = prime
        self._blocks: list[Block] = [([], np.zeros((0, width)))]

    def add(self, rows: np.ndarray) -> np.ndarray:
        """
        Add ``rows`` to the span, and return the basis rows that were added as a result.

        The array ``rows`` is overwritten.
        """
        blocks = self._blocks
        for block in blocks:
            self._clear(rows, block)
        pivots, fresh = self._echelon(rows[rows.any(axis=1)])
        self.rank += len(pivots)
        blocks.append((pivots, fresh.copy()))
        while len(blocks) > 1 and len(blocks[-2][0]) <= 2 * len(blocks[-1][0]):
            blocks[-2:] = [self._merged(*blocks[-2:])]
        if not blocks[-1][0] and len(blocks) > 1:
            blocks.pop()
        return fresh

    def form(self) -> Block:
        """Return the reduced echelon form."""
        blocks = self._blocks
        while len(blocks) > 1:
            blocks[-2:] = [self._merged(*blocks[-2:])]
        pivots, rows = blocks[0]
        return sorted(pivots), rows[np.argsort(pivots)]

    def _clear(self, rows: np.ndarray, block: Block) -> np.ndarray:
        """Subtract rows of ``block`` from ``rows``, in place, to make them 0 at its pivots."""
        return add_product(rows, -rows[:, block[0]], block[1], self._prime)

    def _merged(self, upper: Block, lower: Block) -> Block:
        """Return one block for two, given that ``lower`` is 0 at the pivots of ``upper``."""
        return upper[0] + lower[0], np.concatenate((self._clear(upper[1], lower), lower[1]))

    def _echelon(self, rows: np.ndarray) -> Block:
        """Return a block with the same span as ``rows``, by recursion on their two halves."""
        if not rows.any():
            return [], rows[:0]
        if half := len(rows) // 2:
            upper = self._echelon(rows[:half])
            return self._merged(upper, self._echelon(self._clear(rows[half:], upper)))
        pivot = int(np.argmax(rows[0] != 0))
        return [pivot], reduced(rows * pow(int(rows[0, pivot]), -1, self._prime), self._prime)


def inverse(square: np.ndarray, prime: int) -> np.ndarray | None:
    """Return the inverse of a matrix of residues, or ``None`` if it is singular."""
    size = len(square)
    echelon = Echelon(2 * size, prime)
    echelon.add(np.hstack((square, np.eye(size))))
    pivots, rows = echelon.form()
    return rows[:, size:].copy() if pivots == list(range(size)) else None


@uninterrupted()
def fraction(residue: int, modulus: int) -> tuple[int, int] | None:
    """
    Return the numerator and the denominator of the small fraction that has this residue.

    Both must be less than sqrt(modulus/2) in absolute value. If there is no such fraction, the
    result is ``None``.
    """
    try:
        quotient = Integer(residue).rational_reconstruction(Integer(modulus))
    except (ArithmeticError, ValueError):
        return None
    return int(quotient.numerator()), int(quotient.denominator())


def lift(integers: np.ndarray, modulus: int) -> tuple[np.ndarray, int] | None:
    """
    Guess an array of rationals from the array ``integers`` of their residues modulo ``modulus``.

    The result is an array of small numerators and their common denominator, or ``None`` if none is
    found. The caller must check the guess. The entries are processed in batches of increasing size,
    so that a modulus that is too small is detected early.
    """
    flat, bound, half = integers.ravel(), isqrt(modulus // 2), modulus // 2
    batches = []
    denominator, start = 1, 0
    while start < len(flat):
        numerators = (flat[start : 2 * start + 1] * denominator + half) % modulus - half
        if not len(large := numerators[abs(numerators) > bound]):
            batches.append((numerators, denominator))
            start += len(numerators)
            continue
        parts = fraction(int(large[0]), modulus)
        if parts is None or parts[1] == 1 or (denominator := denominator * parts[1]) > bound:
            return None
    scaled = [batch * (denominator // earlier) for batch, earlier in batches]
    return np.concatenate([flat[:0], *scaled]).reshape(integers.shape), denominator

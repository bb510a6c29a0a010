"""
Arithmetic with roots of unity in NumPy arrays, without importing Sage.

Let zeta = e(1/q), where q is the *order*. A root of unity zeta^j is stored as its *exponent* j. An
element of Z[zeta] is stored as its *coordinates* in the basis 1, zeta, ..., zeta^(phi(q) - 1),
which is also the basis that Sage uses.

As in ``cyclotomic.py``, several numbers form a matrix with the coordinates of one number in each
column. An array with more than two axes is a batch of such matrices, which occupy its last two
axes.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from sage_patseq._checks import quote
from sage_patseq._limits import limits, refusal, require


def exponent_dtype(bound: int) -> Any:
    """Return the smallest of three NumPy integer types that fits exponents up to ``bound``."""
    return np.int8 if bound < 2**7 else np.int32 if bound < 2**31 else np.int64


def modulo(exponents: np.ndarray, order: int) -> np.ndarray:
    """Return ``exponents % order``. For a power of two it uses a bit mask, which is quicker."""
    return exponents % order if order & (order - 1) else exponents & (order - 1)


def require_degree(order: int) -> int:
    """Return phi(order), the degree of the cyclotomic field, after checking its size limit."""
    subject = f"the field of the roots of unity of order {quote(order)}"
    # Since phi(n) >= sqrt(n/2), a huge order can be refused without factoring it.
    if order > 2 * limits.field_degree**2:
        raise refusal("field_degree", f"{subject} needs a larger degree")
    degree = order
    for prime in prime_divisors(order):
        degree -= degree // prime
    require("field_degree", degree, subject, "dimensions")
    return degree


def prime_divisors(n: int) -> list[int]:
    """Return the prime divisors of ``n`` in increasing order, found by trial division."""
    primes, trial = [], 2
    while trial * trial <= n:
        if n % trial == 0:
            primes.append(trial)
        while n % trial == 0:
            n //= trial
        trial += 1
    return primes + [n] * (n > 1)


@lru_cache(maxsize=64)
def cyclotomic_polynomial(order: int) -> tuple[int, ...]:
    """
    Return the coefficients of the cyclotomic polynomial of this order, lowest degree first.

    For an order n > 1, the polynomial is the product of (1 - x^d)^mu(n/d) over the divisors d of n,
    where mu is the Moebius function. This product is expanded as a power series.
    """
    if order == 1:
        return -1, 1
    factors = [(order, 1)]
    for prime in prime_divisors(order):
        factors += [(d // prime, -sign) for d, sign in factors]
    series = [1] + [0] * sum(d * sign for d, sign in factors)
    for d, sign in factors:
        places = range(d, len(series))
        # Going downwards multiplies the series by 1 - x^d, and going upwards divides it by 1 - x^d.
        for i in reversed(places) if sign > 0 else places:
            series[i] -= sign * series[i - d]
    return tuple(series)


class Roots:
    """
    The roots of unity of one order q, with arithmetic on arrays of coordinates.

    The attribute ``degree`` is phi(q). Column j of the matrix ``powers`` lists the coordinates of
    zeta^j, for 0 <= j < q.

    EXAMPLES::

        sage: from sage_patseq._numbers.roots_of_unity import roots
        sage: roots(3r).powers
        array([[ 1,  0, -1],
               [ 0,  1, -1]])
    """

    def __init__(self, order: int) -> None:
        relation = np.array(cyclotomic_polynomial(order)[:-1])
        self.order, self.degree = order, len(relation)
        self.powers = np.eye(self.degree, order, dtype=np.int64)
        for j in range(self.degree, order):
            self.powers[1:, j] = self.powers[:-1, j - 1]
            self.powers[:, j] -= self.powers[-1, j - 1] * relation
        #: The largest absolute value of a coordinate of a root. It also bounds the coordinates of
        #: any mean of roots.
        self.largest = int(abs(self.powers).max())

    def rotate(self, numbers: np.ndarray, exponents: np.ndarray) -> np.ndarray:
        """
        Multiply each column of ``numbers`` by zeta^j, where j is its entry in ``exponents``.

        The result is not reduced to coordinates. Each of its columns has q entries, which are the
        coefficients of 1, zeta, ..., zeta^(q - 1).
        """
        shape = (*numbers.shape[:-2], self.order, numbers.shape[-1])
        padded = np.zeros(shape, dtype=numbers.dtype)
        padded[..., : self.degree, :] = numbers
        rows = np.arange(self.order, dtype=exponents.dtype)[:, None] - exponents[..., None, :]
        return np.take_along_axis(padded, modulo(rows, self.order), axis=-2)

    def reduce(self, coefficients: np.ndarray) -> np.ndarray:
        """Convert columns of coefficients of 1, zeta, ..., zeta^(q - 1) to coordinates."""
        numbers = coefficients[..., : self.degree, :].copy()
        for j in range(self.degree, self.order):
            numbers += self.powers[:, j, None] * coefficients[..., j, None, :]
        return numbers


@lru_cache(maxsize=16)
def roots(order: int) -> Roots:
    """Return the :class:`Roots` of this order, from a cache."""
    return Roots(order)

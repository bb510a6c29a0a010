"""
Constructing Hadamard and Butson matrices, and validating the matrices that a user supplies.

A *Butson matrix* is a square matrix with orthogonal rows whose entries are q-th roots of unity. A
*Hadamard matrix* is the case q = 2. In the code, ``k`` is the number of rows, and ``order`` is q.
(The messages also use the customary phrase "Hadamard matrix of order k" for a matrix with k rows.)

A matrix is stored as an array of exponents. With zeta = e^(2 pi i/q), the exponent j stands for the
entry zeta^j.
"""

import numbers
from collections.abc import Hashable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from sage.features import FeatureNotPresentError
from sage.rings.integer_ring import ZZ
from sage.version import version

from sage_patseq._checks import quote
from sage_patseq._numbers.cyclotomic import turn_of
from sage_patseq._numbers.values import exact
from sage_patseq._patterns.saturation import is_butson

# The errors that Sage raises when it cannot construct a matrix.
_UNAVAILABLE = (ValueError, NotImplementedError, ImportError, FeatureNotPresentError)


def check_existence(k: int, order: int = 2) -> None:
    """
    Raise a ``ValueError`` if no k by k Butson matrix of q-th roots of unity can exist.

    Here q is ``order``. We test only necessary conditions, so passing the test does not prove that
    a matrix exists.
    """
    if order == 2 and k != 2 and k % 4:
        raise ValueError(
            f"no Hadamard matrix of order {k} exists, so no sequence in base {k} is saturated: "
            "the base must be 2 or a multiple of 4"
        )
    primes = [int(p) for p in ZZ(order).prime_divisors()]
    sums = {0}
    for total in range(1, min(k, order) + 1):
        if any(total - p in sums for p in primes):
            sums.add(total)
    # Two orthogonal rows give k roots of unity of order q whose sum is 0. By a theorem of Lam and
    # Leung, k must then be a sum of primes that divide q, with repetitions allowed. If q is a power
    # of one prime, that prime must divide k. If q has several prime factors, every k > q is such a
    # sum, and ``sums`` holds the sums that are needed to test k <= q.
    is_impossible = k % primes[0] != 0 if len(primes) == 1 else (k <= order and k not in sums)
    if is_impossible:
        raise ValueError(
            f"no Butson matrix of size {k} consists of roots of unity of order {order}, so no such "
            f"sequence is saturated: the base must be a sum of primes that divide {order}"
        )


def construct(k: int, order: int) -> np.ndarray:
    """
    Return the exponents of a k by k Butson matrix whose entries are roots of unity of this order.

    Raise a ``NotImplementedError`` if none of the available constructions applies.

    EXAMPLES::

        sage: from sage_patseq._families.hadamard import construct
        sage: construct(3r, 3r).tolist()
        [[0, 0, 0], [0, 1, 2], [0, 2, 1]]
    """
    matrix = _hadamard(k) if order == 2 else _butson(k, order)
    if matrix is None or not is_butson(matrix, order):
        what = f"a Hadamard matrix of order {k}"
        if order > 2:
            what = f"a Butson matrix of size {k} with roots of order {order}"
        raise NotImplementedError(
            f"Sage {version} cannot construct {what}, though one may exist; pass your own "
            "matrix as hadamard=, or try a newer Sage"
        )
    return matrix


def _hadamard(k: int) -> np.ndarray | None:
    """Return the exponents of Sage's k by k Hadamard matrix, or ``None`` if Sage has none."""
    from sage.combinat.matrices.hadamard_matrix import hadamard_matrix

    try:
        return np.array([x < 0 for x in hadamard_matrix(k).list()], dtype=np.int8).reshape(k, k)
    except _UNAVAILABLE:
        return None


@lru_cache(maxsize=256)
def _butson(k: int, order: int) -> np.ndarray | None:
    """
    Return the exponents of a k by k Butson matrix, or ``None`` if no construction applies.

    We try, in this order: the Fourier matrix, a difference matrix modulo a prime, a Kronecker
    product of two smaller Butson matrices, a real Hadamard matrix, and Paley's complex matrix.
    """
    if order % k == 0:
        return np.outer(range(k), range(k)) % k * (order // k)
    for p in ZZ(order).gcd(k).prime_divisors():
        if (matrix := _difference_matrix(int(p), k)) is not None:
            return matrix * (order // int(p))
    for size in map(int, ZZ(k).divisors()[-2:0:-1]):
        first, second = _butson(size, order), _butson(k // size, order)
        if first is not None and second is not None:
            return (first[:, None, :, None] + second[None, :, None, :]).reshape(k, k) % order
    if order % 2 == 0 and k % 4 == 0 and (matrix := _hadamard(k)) is not None:
        return matrix.astype(np.int64) * (order // 2)
    # Paley's matrix is C + iI, where C is the conference matrix of the prime p = k - 1. The entries
    # of C are the Legendre symbols of x - y modulo p, with a border of ones and a zero diagonal.
    if order % 4 == 0 and k % 4 == 2 and ZZ(k - 1).is_prime():
        symbols = np.array([1] + [1 - ZZ(x).kronecker(k - 1) for x in range(1, k - 1)], dtype=int)
        matrix = np.pad(symbols[np.subtract.outer(range(k - 1), range(k - 1))], (1, 0))
        matrix[0, 0] = 1
        return matrix * (order // 4)
    return None


def _difference_matrix(p: int, k: int) -> np.ndarray | None:
    """
    Return a k by k difference matrix modulo the prime ``p``, or ``None`` if none is found.

    In a difference matrix, the difference of any two rows contains each residue equally often. So
    its entries are the exponents of a Butson matrix of p-th roots of unity.
    """
    from sage.combinat.designs.difference_matrices import difference_matrix

    if k == 2 * p > 4:  # Butson's construction, which uses a quadratic nonresidue n modulo p
        n = next(x for x in range(2, p) if ZZ(x).kronecker(p) == -1)
        x, y = np.indices((p, p))
        square = x * x % p * pow(4, -1, p)
        lower = (x * y - y * y - square) % p
        return np.block([[x * y + square, x * y + n * square], [lower, lower * pow(n, -1, p)]]) % p
    try:
        if difference_matrix(p, k, k // p, existence=True) is True:
            return np.array([[int(x) for x in row] for row in difference_matrix(p, k, k // p)[1]])
    except _UNAVAILABLE:
        pass
    return None


def exponents_of(given: Any, k: int, order: int, name: str) -> np.ndarray:
    """
    Check that ``given`` is a k by k Butson matrix, and return its array of exponents.

    The user may write either the roots of unity themselves or their exponents. We first try to read
    the entries as roots of unity, and then as exponents. Error messages refer to the matrix as
    ``name``.

    If both readings give Butson matrices, then they give the same sequence, for this reason:

    1. The entries are both integers and roots of unity, so they are 1 or -1. The first reading is
       thus a Hadamard matrix H, and any two of its rows agree in exactly k/2 columns.
    2. The second reading replaces 1 by zeta, and -1 by 1/zeta. Take the scalar product of two rows.
       The k/2 columns where they agree contribute 1 each, and the other k/2 columns contribute
       zeta^2 or zeta^-2 each.
    3. This scalar product is zero only if zeta^2 = -1. So zeta = i, and the second reading is iH.
    4. The matrix is normalised before it is used, which removes the constant factor i.
    """
    try:
        rows = [list(row) for row in given]
    except TypeError:
        raise TypeError(f"{name} must be a matrix or a list of rows, not {quote(given)}") from None
    if len(rows) != k or any(len(row) != k for row in rows):
        raise ValueError(f"{name} must have {k} rows of {k} entries, but is {quote(rows)}")
    entries = [entry for row in rows for entry in row]
    logarithm = cache(_logarithm) if all(isinstance(x, Hashable) for x in entries) else _logarithm
    readings = [[read(x, order) for x in entries] for read in (logarithm, _residue)]
    matrices = [np.array(reading).reshape(k, k) for reading in readings if None not in reading]
    for matrix in matrices:
        if is_butson(matrix, order):
            return matrix.astype(np.int8 if order == 2 else np.int32)
    fault = f"{name} is not {'Hadamard' if order == 2 else f'Butson of order {order}'}"
    if None in readings[0] and (order == 2 or not matrices):
        raise ValueError(f"{fault}: it has the entry {quote(entries[readings[0].index(None)])}")
    pairs = ((i, j) for i in range(k) for j in range(i + 1, k))
    i, j = next(pair for pair in pairs if not is_butson(matrices[0][list(pair)].T, order))
    raise ValueError(
        f"{fault}: its rows {i} and {j}, {quote(rows[i])} and {quote(rows[j])}, are not orthogonal"
    )


def _residue(entry: Any, order: int) -> int | None:
    """
    Interpret ``entry`` as an exponent modulo ``order``, or return ``None`` if it cannot be one.
    """
    modular = hasattr(entry, "modulus") and entry.modulus() == order
    return int(entry) % order if modular or isinstance(entry, numbers.Integral) else None


def _logarithm(entry: Any, order: int) -> int | None:
    """
    Return the exponent j for which ``entry`` equals zeta^j, or ``None`` if there is no such j.
    """
    if hasattr(entry, "modulus"):
        return None
    if entry == 1 or entry == -1:  # this test also accepts the floats 1.0 and -1.0
        return 0 if entry == 1 else None if order % 2 else order // 2
    try:
        turn = turn_of(exact(entry))
    except (TypeError, ValueError):
        return None
    return None if turn is None or order % turn.denominator() else int(turn * order)

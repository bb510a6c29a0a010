"""
The fields of values: ``QQ``, and Sage's cyclotomic fields with their usual embeddings.

In bulk, numbers of a field of degree d are held by their *coordinates*: an integer array whose
first axis has length d, for the powers of the generator, and a common denominator that is kept
apart. This module converts between the two. It also replaces what Sage does slowly in a large
field: there, ``conjugate()`` and ``multiplicative_order()`` of one number can take a minute.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from functools import lru_cache
from math import lcm
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import CBF
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, NumberField_cyclotomic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from sage_patseq._numbers import modular
from sage_patseq._numbers.arrays import largest, product, widened
from sage_patseq._numbers.collector import collector_paused
from sage_patseq._numbers.interrupts import iter_uninterrupted, list_uninterrupted, uninterrupted
from sage_patseq._numbers.roots_of_unity import prime_divisors, require_degree, roots
from sage_patseq._progress import tracked

POLYNOMIALS = PolynomialRing(QQ, "x")

_MOST_ADDED = 6  # up to this degree, Sage adds up a number faster than it reads its coordinates
_MOST_RATIONALS = 2**18  # that need no bar
_cyclotomic_field = lru_cache(256)(CyclotomicField)  # Sage takes milliseconds to find one again


def order_of(ring: Any) -> int:
    """Return n for the n-th cyclotomic field, 1 for ``ZZ`` or ``QQ``, and 0 for any other ring."""
    if not isinstance(ring, NumberField_cyclotomic):
        return int(ring is QQ or ring is ZZ)
    order = int(ring.gen().multiplicative_order())  # which Sage knows beforehand
    return order if ring is _cyclotomic_field(order) else 0


def field_of_order(order: int) -> Any:
    """Return the field that the roots of unity of this order generate, if the limit admits it."""
    if order <= 2:
        return QQ
    require_degree(order)
    return _cyclotomic_field(order)


def root_power(field: Any, exponent: int, order: int) -> Any:
    """Return e(exponent/order), which lies in ``field``; for ``QQ`` it is an integer."""
    n = order_of(field)
    exponent, generator = exponent * lcm(2, n) // order, ZZ.one() if n == 1 else field.gen()
    if n % 2:  # e(1/2n) is -e((n + 1)/2n)
        return generator ** (exponent * (n + 1) // 2 % n) * (1 - exponent % 2 * 2)
    return generator ** (exponent % n)


def as_array(numbers: Sequence[Any]) -> np.ndarray:
    """Return an array of Sage's numbers, which NumPy would unpack if it saw them all at once."""
    array = np.empty(len(numbers), dtype=object)
    for place, number in enumerate(numbers):
        array[place] = number
    return array


@lru_cache(maxsize=16)
def roots_of_unity(order: int) -> np.ndarray:
    """Return 1, zeta, zeta^2, ... for zeta = e(1/order)."""
    field = field_of_order(order)
    return as_array(list_uninterrupted(root_power(field, j, order) for j in range(order)))


def plainest(number: Any) -> Any:
    """Return a rational or cyclotomic number, as an element of ``QQ`` if it is rational."""
    return QQ(number) if number.is_rational() else number


@uninterrupted()
def at_root(polynomial: Any, order: int) -> Any:
    """Return the value of a rational polynomial at e(1/order); only if needed is its field made."""
    rest = polynomial % POLYNOMIALS.cyclotomic_polynomial(order)
    return rest[0] if rest.is_constant() else field_of_order(order)(rest)


def mirrored(polynomial: Any, order: int) -> Any:
    """Return a polynomial whose value at e(1/order) is the complex conjugate of this one's."""
    return polynomial.reverse().shift(-polynomial.degree() % order)


def conjugate(number: Any) -> Any:
    """Return the complex conjugate of a value or a ball."""
    ring = number.parent()
    if not isinstance(ring, NumberField_cyclotomic):
        return number.conjugate() if hasattr(number, "conjugate") else number
    return ring(mirrored(number.polynomial(), order_of(ring)) % ring.polynomial())


def approximations(numbers: Sequence[Any]) -> np.ndarray:
    """Return values or balls as complex floats, for a picture. Sage is quicker through a ball."""
    balls = (x if isinstance(x, Integer | Rational) else CBF(x).mid() for x in numbers)
    return np.array(list_uninterrupted(map(complex, balls)))


def coordinates(values: Sequence[Any], field: Any) -> tuple[np.ndarray, int]:
    """
    Return elements of a field as the columns of an integer matrix, and its denominator.

    EXAMPLES::

        sage: from sage_patseq._numbers.cyclotomic import coordinates, from_coordinates
        sage: K.<zeta3> = CyclotomicField(3)
        sage: coordinates([1/2, zeta3^2], K)
        (array([[ 1, -2],
                [ 0, -2]]), 2)
        sage: from_coordinates(*_, K)
        [1/2, -zeta3 - 1]
    """
    if field is QQ:
        denominator = lcm(*{int(x.denominator()) for x in values})
        row = [int(x * denominator) for x in values]
        return widened(np.array([row], dtype=object)), denominator
    distinct = {id(value): value for value in values}
    polynomials = list_uninterrupted(field(x).polynomial() for x in distinct.values())
    denominator = lcm(*(int(polynomial.denominator()) for polynomial in polynomials))
    columns = np.zeros((field.degree(), len(distinct)), dtype=object)
    for place, polynomial in iter_uninterrupted(enumerate(polynomials)):
        parts = [*map(int, (polynomial * denominator).numerator().list())]
        columns[: len(parts), place] = parts
    places = dict(zip(distinct, range(len(distinct))))
    return widened(columns)[:, [places[id(value)] for value in values]], denominator


def from_coordinates(columns: np.ndarray, denominator: int, field: Any) -> list[Any]:
    """Return the numbers that the columns stand for; each distinct part is made only once."""
    divisor = Integer(denominator)
    if len(columns) > _MOST_ADDED:
        return list_uninterrupted(
            field(POLYNOMIALS(column.tolist()) / divisor) for column in columns.T
        )
    if field is QQ and columns.size <= _MOST_RATIONALS:
        distinct, places = np.unique(columns[0], return_inverse=True)
        quotients = [Integer(x) / divisor for x in distinct.tolist()]
        return list(map(quotients.__getitem__, places.tolist()))
    numbers: list[Any] = []
    with collector_paused():
        for power, row in enumerate(columns):
            with uninterrupted():
                unit, integers = field(field.gen() ** power / divisor), row.tolist()
            known = {x: unit * Integer(x) for x in iter_uninterrupted(set(integers))}
            terms = map(known.__getitem__, integers)
            numbers = (
                list_uninterrupted(x + y for x, y in zip(numbers, terms)) if power else list(terms)
            )
    return numbers


def field_matrix(numerators: np.ndarray, denominator: int, field: Any) -> Any:
    """Return the Sage matrix that an array over ``field`` stands for."""
    with uninterrupted():
        result = matrix(field, *numerators.shape[1:], sparse=False)
    rows, columns = np.nonzero((numerators != 0).any(axis=0))
    entries = from_coordinates(numerators[:, rows, columns], denominator, field)
    for row, column, entry in iter_uninterrupted(zip(rows.tolist(), columns.tolist(), entries)):
        result[row, column] = entry
    return result


def field_product(left: np.ndarray, right: np.ndarray, field: Any) -> np.ndarray:
    """Return the product of two matrices over a cyclotomic field, or over ``QQ``."""
    degree = len(left)
    if degree == 1:
        return product(left[0], right[0])[None]
    polynomial = np.array([int(c) for c in field.polynomial()][:-1])[:, None, None]
    stacked = right.transpose(1, 0, 2).reshape(right.shape[1], degree * right.shape[2])
    result = np.zeros((degree, left.shape[1], right.shape[2]), dtype=np.int64)
    for part in tracked(left[::-1], "multiplying", degree):  # Horner's rule
        term = product(part, stacked).reshape(len(part), degree, right.shape[2]).transpose(1, 0, 2)
        result = widened(result, 4 * largest(polynomial))
        result = np.concatenate((0 * result[:1], result[:-1])) - polynomial * result[-1] + term
    return result


def sum_of_products(weights: Mapping[Any, int], factors: Sequence[Any], scale: int = 1) -> Any:
    """Return the sum of w factors[0][i] factors[1][j] ... / ``scale``, for the w of (i, j, ...)."""
    ring = factors[0][0].parent()
    guarded: Any = (
        iter if ring.fraction_field() is QQ else iter_uninterrupted
    )  # Ctrl-C does no harm to rationals
    for values in reversed(factors):  # the terms that share all but their last factor are added up
        sums: dict[tuple[int, ...], Any] = defaultdict(ring.zero)
        for key, weight in guarded(weights.items()):
            sums[key[:-1]] += values[key[-1]] * weight
        weights = sums
    total = weights.get((), ring.zero())
    with nullcontext() if guarded is iter else uninterrupted():
        return total / Integer(scale) if scale > 1 else total


def least_field(columns: np.ndarray, order: int) -> tuple[np.ndarray, int]:
    """Return coordinates in the field of this order as those for the least order that will do."""
    for prime in prime_divisors(order):
        while order % prime == 0:
            lower = order // prime
            if lower % prime == 0:  # the powers of zeta below p are a basis over the smaller field
                parts = columns.reshape(-1, prime, columns.shape[1]).transpose(1, 0, 2)
            else:
                # Here zeta is a p-th root of unity times one of lower order. Collect the powers
                # of the first, whose one relation is that their sum is 0.
                powers = np.arange(len(columns))
                columns = widened(columns, 2 * lower * roots(lower).largest)
                parts = np.zeros((prime, lower, columns.shape[1]), dtype=columns.dtype)
                parts[powers % prime, powers * pow(prime, -1, lower) % lower] = columns
                parts = roots(lower).reduce(parts - parts[-1])
            if parts[1:].any():
                break
            order, columns = lower, parts[0]
    return columns, order


def up_to_roots(values: Sequence[Any], order: int) -> tuple[list[tuple[int, int]], list[Any]]:
    """
    Return for each value an (i, j) such that it is ``leaders[i]`` e(j/order), and the leaders.

    The first leaders are 0 and 1, and no two differ by such a root. The values lie in one field,
    which holds those roots. A prime proposes each pair, and a product confirms it.

    EXAMPLES::

        sage: from sage_patseq._numbers.cyclotomic import up_to_roots
        sage: i = CyclotomicField(4).gen()
        sage: up_to_roots([-i, 1 + i, 1 - i], 4r)
        ([(1, 3), (2, 0), (2, 3)], [0, 1, zeta4 + 1])
    """
    field = values[0].parent().fraction_field()
    n = order_of(field)
    prime = next(modular.primes(full := lcm(2, n)))
    root = modular.root_of_unity(full, prime)  # the image of e(1/full)
    powers = np.array([pow(root, i * full // n, prime) for i in range(field.degree())])
    numbers = [field.zero(), field.one(), *values]
    residues = powers @ (coordinates(numbers, field)[0] % prime).astype(np.int64) % prime
    turns = [pow(root, j * full // order, prime) for j in range(order)]
    proposals: dict[int, list[tuple[int, int]]] = defaultdict(list)
    places, leaders = [], list[Any]()
    for number, residue in iter_uninterrupted(zip(numbers, residues.tolist())):
        tried = proposals[residue]
        found = ((i, j) for i, j in tried if leaders[i] * root_power(field, j, order) == number)
        places.append(next(found, (len(leaders), 0)))
        if places[-1][0] == len(leaders):
            for j, turn in enumerate(turns if number else turns[:1]):
                proposals[residue * turn % prime].append((len(leaders), j))
            leaders.append(number)
    return places[2:], leaders


def turn_of(number: Any) -> Any:
    """Return the rational t in [0, 1) with e(t) equal to ``number``, if there is one."""
    if number.is_rational():
        return QQ((1 - int(number), 4)) if number in (1, -1) else None
    order = lcm(2, order_of(number.parent()))
    ((leader, exponent),), _ = up_to_roots([number], order)
    return QQ((exponent, order)) if leader == 1 else None

"""
The law of the differences at one shift, as a product of matrices of Laurent polynomials.

Each digit of the shift gives a sparse matrix, on the pairs of states that occur there. After n
digits a polynomial has about n terms of n digits each, so going digit by digit takes the time n^3.
Instead the digits are halved again and again, and the products of the halves are multiplied by
FLINT, in about the time n^2. Those products are dense, so halving pays only if the pairs are few.

A first pass carries only the least and the greatest exponents. It finds the pairs and the sizes,
from which the cheaper way is chosen and too much work is refused.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cache, lru_cache
from math import log2
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_patseq._limits import require
from sage_patseq._numbers.interrupts import iter_uninterrupted
from sage_patseq._progress import Progress, tracked

LAURENT = LaurentPolynomialRing(ZZ, "z")
SUBJECT = "the law of the differences"

#: A Laurent polynomial for each position at which it is not zero.
Vector = dict[Any, Any]
#: For a position and a digit, each position that it feeds, with the exponent of z on the way.
Moves = Callable[[Any, int], Iterable[tuple[Hashable, int]]]

# Costs are rough nanoseconds: of any operation on polynomials, of each of their terms, and of each
# word of their coefficients in a sum and in a product.
CALL_COST, _TERM_COST, _SUM_COST, _PRODUCT_COST = 5000, 100, 8, 150
_WORKSPACE = 16  # times the size of a product, that FLINT takes to compute it
_CHECKED = 32  # digits of the first pass between two looks at the limits


class Sizes(NamedTuple):
    """The base, the mean number of positions, and the terms that a digit adds to a polynomial."""

    k: int
    positions: float
    terms: float

    def words(self, length: int) -> float:
        """Return the size of a polynomial that comes from so many digits."""
        return (1 + self.terms * length) * (1 + length * log2(self.k) / 64)

    def _operation(self, length: int, word_cost: float) -> float:
        """Return the cost of a sum or a product whose result comes from so many digits."""
        return CALL_COST + _TERM_COST * self.terms * length + word_cost * self.words(length)

    def stepping(self, length: int, rows: float, columns: float) -> float:
        """Return the cost of a product of this shape, digit by digit from its narrower side."""
        # The size grows as a square, so its mean is 4/3 of the size halfway.
        sums = min(rows, columns) * self.positions * self.k * length
        return sums * self._operation(length // 2, _SUM_COST * 4 / 3)

    def halving(self, length: int, rows: float, columns: float) -> float:
        """Return the cost of a product of this shape, from the products of its two halves."""
        if length < 2:
            return float("inf")
        half, inner = length // 2, self.positions
        parts = _cost(self, half, rows, inner) + _cost(self, half, inner, columns)
        return parts + rows * inner * columns * self._operation(length, _PRODUCT_COST)


@lru_cache(maxsize=256)
def _cost(sizes: Sizes, length: int, rows: float, columns: float) -> float:
    """Return the cost of a product of this shape, by the cheaper way."""
    return min(sizes.stepping(length, rows, columns), sizes.halving(length, rows, columns))


class Descent:
    """
    The way from the vector ``root`` along the digits ``path`` in the base ``k``.

    EXAMPLES:

    With one position, and a digit d that multiplies by 1 + z^d::

        sage: from sage_patseq._uniformity.long_shifts import LAURENT, Descent
        sage: moves = lambda position, digit: [(position, 0r), (position, digit)]
        sage: Descent(2r, {'p': LAURENT.one()}, moves, [1r, 0r, 1r]).total(lambda position: True)
        2 + 4*z + 2*z^2
    """

    def __init__(self, k: int, root: Vector, moves: Moves, path: list[int]) -> None:
        self._root, self._moves, self._path = root, cache(moves), path
        self._positions = [tuple(root)]  # those that occur after each number of digits
        self._sizes = Sizes(k, len(root), 0)
        ranges = {position: (int(x.valuation()), int(x.degree())) for position, x in root.items()}
        count = 0
        for done, digit in enumerate(tracked(path, "digits of the shift", len(path)), 1):
            ranges = self._next_ranges(ranges, digit)
            self._positions.append(tuple(ranges))
            count += len(ranges)
            if done % _CHECKED == 0 or done == len(path):
                # The terms so far are taken for all, so this underestimates until the last digit.
                terms = sum(high - low for low, high in ranges.values()) / len(ranges)
                self._sizes = Sizes(k, count / done, terms / len(path))
                self._require_room()

    def _next_ranges(self, ranges: Vector, digit: int) -> Vector:
        """Return the least and greatest exponents after a digit, as if no terms cancelled."""
        result: Vector = {}
        for position, (low, high) in ranges.items():
            for target, exponent in self._moves(position, digit):
                least, greatest = result.get(target, (low + exponent, high + exponent))
                result[target] = min(least, low + exponent), max(greatest, high + exponent)
        return result

    def _require_room(self) -> None:
        sizes, length = self._sizes, len(self._path)
        words = (sizes.positions + _WORKSPACE) * sizes.words(length) + sizes.positions * length
        require("closure_size", int(words), SUBJECT, "words or more")
        require("walk_size", int(_cost(sizes, length, 1, 1)), SUBJECT, "steps or more")

    def total(self, is_counted: Callable[[Any], bool]) -> Any:
        """Return the sum of the last vector over the positions that are counted."""
        last = {position: LAURENT.one() for position in self._positions[-1] if is_counted(position)}
        with Progress("digits of the shift", len(self._path)) as self._progress:
            return self._product([self._root], 0, len(self._path), [last])[0][0]

    def _product(
        self, rows: list[Vector] | None, start: int, stop: int, columns: list[Vector] | None
    ) -> list[list[Any]]:
        """
        Return ``rows`` times the matrices of some digits times ``columns``.

        Each of the two is a list of one vector, or else ``None`` for the identity matrix.
        """
        first, last = self._positions[start], self._positions[stop]
        inner = self._sizes.positions
        shape = stop - start, 1 if rows else inner, 1 if columns else inner
        if self._sizes.halving(*shape) < self._sizes.stepping(*shape):
            middle = (start + stop) // 2
            left = self._product(rows, start, middle, None)
            right = list(zip(*self._product(None, middle, stop, columns)))
            return [[self._scalar_product(zip(row, other)) for other in right] for row in left]
        if columns and not rows:
            (column,) = columns
            for place in reversed(range(start, stop)):
                column = self._step_back(column, place)
                self._progress.advance()
            return [[column.get(position, LAURENT.zero())] for position in first]
        rows = rows or [{position: LAURENT.one()} for position in first]
        for digit in self._path[start:stop]:
            rows = [self._step(row, digit) for row in rows]
            self._progress.advance()
        if columns:
            (row,), (column,) = rows, columns
            return [[self._scalar_product((row[x], column[x]) for x in column)]]
        return [[row.get(position, LAURENT.zero()) for position in last] for row in rows]

    def _scalar_product(self, factors: Iterable[tuple[Any, Any]]) -> Any:
        total = LAURENT.zero()
        for x, y in iter_uninterrupted(factors):
            total += x * y
        self._progress.advance(0)  # which lets the bar appear during long products
        return total

    def _step(self, row: Vector, digit: int) -> Vector:
        result: Vector = defaultdict(LAURENT.zero)
        for position, entry in iter_uninterrupted(row.items()):
            for target, exponent in self._moves(position, digit):
                result[target] += entry.shift(exponent)
        return result

    def _step_back(self, column: Vector, place: int) -> Vector:
        result: Vector = defaultdict(LAURENT.zero)
        for position in iter_uninterrupted(self._positions[place]):
            for target, exponent in self._moves(position, self._path[place]):
                if target in column:
                    result[position] += column[target].shift(exponent)
        return result

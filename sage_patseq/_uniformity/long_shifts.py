"""
Products of many matrices of Laurent polynomials, for the law of the differences at a long shift.

The module ``differences.py`` finds the distribution of c(n + m) - c(n), where c counts patterns.
Its generating function is a row vector, times one sparse matrix for each digit of the shift m,
times a column vector. The entries are Laurent polynomials in z. The indices of the entries of a
vector are called *positions* here, and they stand for the pairs of states that occur.

After t digits, a polynomial has about t terms of about t digits each. There are two ways to compute
the product.

- *Stepping* multiplies a vector by one matrix after another, which takes about t^3 steps.
- *Halving* splits the digits into two halves, computes the product of each half recursively, and
  multiplies the two results with FLINT, which takes about t^2 steps. The products of the halves are
  dense matrices, so halving is quicker only if there are few positions.

A first pass over the digits keeps only the least and the greatest exponent of each polynomial. It
finds the positions that occur and the sizes of the polynomials. These are used to choose the
cheaper method, and to check the size limits before the real work starts.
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

#: A sparse vector, which maps positions to Laurent polynomials.
Vector = dict[Any, Any]
#: The matrices of the digits, as a function of a position and a digit. It returns pairs (target,
#: j), each of which adds z^j to the entry (position, target) of the matrix of that digit.
Moves = Callable[[Any, int], Iterable[tuple[Hashable, int]]]

# Rough costs in nanoseconds. In order, they are the fixed cost of an operation on polynomials, the
# cost for each term, the cost for each machine word of the coefficients in a sum, and the cost for
# each machine word in a product.
CALL_COST, _TERM_COST, _SUM_COST, _PRODUCT_COST = 5000, 100, 8, 150
# To compute a product, FLINT needs about this many times the memory of the result.
_WORKSPACE = 16
# The first pass checks the size limits each time that it has read this many digits.
_CHECKED = 32


class Sizes(NamedTuple):
    """
    The sizes from which the cost of a product of the matrices of digits is estimated.

    The field ``k`` is the base, ``positions`` is the mean number of positions in a vector, and
    ``terms`` is the mean number of terms that one digit adds to a polynomial.

    In the methods, ``length`` is the number of digits in the product, and ``rows`` and ``columns``
    are the dimensions of the resulting matrix.
    """

    k: int
    positions: float
    terms: float

    def words(self, length: int) -> float:
        """Return the number of machine words in a polynomial after ``length`` digits."""
        return (1 + self.terms * length) * (1 + length * log2(self.k) / 64)

    def _operation(self, length: int, word_cost: float) -> float:
        """Return the cost of one sum or product of polynomials after ``length`` digits."""
        return CALL_COST + _TERM_COST * self.terms * length + word_cost * self.words(length)

    def stepping(self, length: int, rows: float, columns: float) -> float:
        """Return the cost of stepping through the digits, once for each row or for each column."""
        # The size of a polynomial grows as the square of the number of digits, so its mean is 4/3
        # of its size after half of the digits.
        sums = min(rows, columns) * self.positions * self.k * length
        return sums * self._operation(length // 2, _SUM_COST * 4 / 3)

    def halving(self, length: int, rows: float, columns: float) -> float:
        """Return the cost of computing the products of the two halves and multiplying them."""
        if length < 2:
            return float("inf")
        half, inner = length // 2, self.positions
        parts = _cost(self, half, rows, inner) + _cost(self, half, inner, columns)
        return parts + rows * inner * columns * self._operation(length, _PRODUCT_COST)


@lru_cache(maxsize=256)
def _cost(sizes: Sizes, length: int, rows: float, columns: float) -> float:
    """Return the cost of a product by stepping or by halving, whichever is cheaper."""
    return min(sizes.stepping(length, rows, columns), sizes.halving(length, rows, columns))


class MatrixProduct:
    """
    The product of the row vector ``root`` with the matrices of the digits in ``path``.

    The base is ``k``, and the function ``moves`` describes the matrices. The constructor makes the
    first pass, and :meth:`total` computes the product.

    EXAMPLES:

    Here there is only one position, and the digit d multiplies its entry by 1 + z^d::

        sage: from sage_patseq._uniformity.long_shifts import LAURENT, MatrixProduct
        sage: moves = lambda position, digit: [(position, 0r), (position, digit)]
        sage: result = MatrixProduct(2r, {'p': LAURENT.one()}, moves, [1r, 0r, 1r])
        sage: result.total(lambda position: True)
        2 + 4*z + 2*z^2
    """

    def __init__(self, k: int, root: Vector, moves: Moves, path: list[int]) -> None:
        self._root, self._moves, self._path = root, cache(moves), path
        # Entry i of this list has the positions that occur after i digits.
        self._positions = [tuple(root)]
        self._sizes = Sizes(k, len(root), 0)
        ranges = {position: (int(x.valuation()), int(x.degree())) for position, x in root.items()}
        count = 0
        for done, digit in enumerate(tracked(path, "digits of the shift", len(path)), 1):
            ranges = self._next_ranges(ranges, digit)
            self._positions.append(tuple(ranges))
            count += len(ranges)
            if done % _CHECKED == 0 or done == len(path):
                # So far the polynomials have about ``terms`` terms each. We estimate the cost as if
                # they had the same size after the whole path, and so we pass ``terms / len(path)``
                # as the number of terms that one digit adds. Assuming further growth could
                # overestimate the work, and so refuse a product that is within the size limits.
                terms = sum(high - low for low, high in ranges.values()) / len(ranges)
                self._sizes = Sizes(k, count / done, terms / len(path))
                self._require_room()

    def _next_ranges(self, ranges: Vector, digit: int) -> Vector:
        """
        Return the least and greatest exponent at each position after one more ``digit``.

        The argument ``ranges`` gives these exponents before the digit. Cancellation is ignored.
        """
        result: Vector = {}
        for position, (low, high) in ranges.items():
            for target, exponent in self._moves(position, digit):
                least, greatest = result.get(target, (low + exponent, high + exponent))
                result[target] = min(least, low + exponent), max(greatest, high + exponent)
        return result

    def _require_room(self) -> None:
        """Raise a ``LimitError`` if the estimated memory or work exceeds its size limit."""
        sizes, length = self._sizes, len(self._path)
        words = (sizes.positions + _WORKSPACE) * sizes.words(length) + sizes.positions * length
        require("closure_size", int(words), SUBJECT, "words of memory or more")
        require("walk_size", int(_cost(sizes, length, 1, 1)), SUBJECT, "steps or more")

    def total(self, is_counted: Callable[[Any], bool]) -> Any:
        """
        Return the sum of the entries of the product at the positions where ``is_counted`` holds.
        """
        last = {position: LAURENT.one() for position in self._positions[-1] if is_counted(position)}
        with Progress("digits of the shift", len(self._path)) as self._progress:
            return self._product([self._root], 0, len(self._path), [last])[0][0]

    def _product(
        self, rows: list[Vector] | None, start: int, stop: int, columns: list[Vector] | None
    ) -> list[list[Any]]:
        """
        Return ``rows``, times the matrices of the digits ``path[start:stop]``, times ``columns``.

        Each of ``rows`` and ``columns`` is either a list with a single vector, or ``None`` for the
        identity matrix.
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
        # Advancing by 0 lets the progress bar appear during a long product.
        self._progress.advance(0)
        return total

    def _step(self, row: Vector, digit: int) -> Vector:
        """Return the vector ``row`` times the matrix of ``digit``."""
        result: Vector = defaultdict(LAURENT.zero)
        for position, entry in iter_uninterrupted(row.items()):
            for target, exponent in self._moves(position, digit):
                result[target] += entry.shift(exponent)
        return result

    def _step_back(self, column: Vector, place: int) -> Vector:
        """Return the matrix of the digit ``path[place]`` times the vector ``column``."""
        result: Vector = defaultdict(LAURENT.zero)
        for position in iter_uninterrupted(self._positions[place]):
            for target, exponent in self._moves(position, self._path[place]):
                if target in column:
                    result[position] += column[target].shift(exponent)
        return result

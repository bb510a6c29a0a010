"""
All the aperiodic correlations of a finite word, from a product of integer polynomials.

The aperiodic correlation of a word x of length N at the shift m is the sum of x(n) conj(x(n + m))
over n < N - m. Read the word as the coefficients of a polynomial, and do the same with the reversed
word of its complex conjugates. The correlations are then coefficients of the product of the two
polynomials.

FLINT multiplies polynomials over the integers. So a value in a number field of degree d is written
as its d coordinates, followed by d - 1 zeros (Kronecker substitution). The product of two values
has 2d - 1 coefficients before it is reduced, and the zeros keep it from overlapping the next
product.

Ctrl-C cannot interrupt a multiplication in FLINT. So a long word is cut into blocks, which are
multiplied two at a time.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, compress
from typing import Any

import numpy as np
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_patseq._limits import require
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.arrays import exact_dtype, in_safe_dtype, largest, product
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._numbers.roots_of_unity import roots
from sage_patseq._progress import Progress

# The approximate bit size of the polynomial of one block. Multiplying two polynomials of this size
# takes about a second.
_BLOCK_BITS = 2**25


class AperiodicCorrelations:
    """
    The aperiodic correlations of the nonempty word x with x(n) = ``values[labels[n]]``.

    The ``values`` must be rational or cyclotomic, unless their complex ``conjugates`` are given. In
    that case the values and the conjugates may lie in any one number field.

    The attribute ``scale`` is the common denominator of the coordinates of the values.

    EXAMPLES:

    The correlations and the merit factor of the Barker sequence 1, 1, 1, -1, 1::

        sage: import numpy as np
        sage: from sage_patseq._correlation.aperiodic import AperiodicCorrelations
        sage: barker = AperiodicCorrelations([1, -1], np.array([0r, 0r, 0r, 1r, 0r]))
        sage: barker.values(), 1 / barker.demerit()
        ([5, 0, 1, 0, 1], 25/4)
    """

    def __init__(
        self, values: Sequence[Any], labels: np.ndarray, conjugates: Sequence[Any] = ()
    ) -> None:
        self._ring, self._field = values[0].parent(), values[0].parent().fraction_field()
        # Only the values that occur in the word are converted to coordinates.
        occurring = np.bincount(labels, minlength=len(values)) > 0
        values, self._labels = [*compress(values, occurring)], (occurring.cumsum() - 1)[labels]
        mirrored = [*compress(conjugates, occurring)] or list_uninterrupted(
            map(cyclotomic.conjugate, values)
        )
        both, degree = [*values, *mirrored], int(self._field.degree())
        columns, self.scale = cyclotomic.coordinates(both, self._field)
        # This bounds the absolute values of the coefficients of the product.
        self._bound = len(labels) * degree * largest(columns) ** 2
        size = len(labels) * degree * (1 + self._bound.bit_length() // 128)
        require("list_length", size, "the list of correlations")
        # There is a row for each value and for each conjugate, and a last row of zeros that pads a
        # short block.
        padded = np.zeros((len(both) + 1, 2 * degree - 1), dtype=object)
        padded[:-1, :degree] = columns.T
        self._table = np.frompyfunc(Integer, 1, 1)(padded)
        # Row j of `_reduction` holds the coordinates of the j-th power of the field's generator.
        if order := cyclotomic.order_of(self._field):
            self._reduction = roots(order).powers.T[np.arange(2 * degree - 1) % order]
        else:
            powers = list_uninterrupted(self._field.gen() ** j for j in range(2 * degree - 1))
            self._reduction = cyclotomic.coordinates(powers, self._field)[0].T

    def _blocks(self) -> Iterator[np.ndarray]:
        """
        Yield the correlations in the order of their shifts, as arrays with one row for each shift.

        A row holds the coordinates of a correlation, multiplied by ``scale**2``.
        """
        ring, size, stride = PolynomialRing(ZZ, "x"), len(self._labels), len(self._reduction)
        dtype = exact_dtype(
            self._bound * int(abs(in_safe_dtype(self._reduction, stride)).sum(axis=0).max())
        )
        count = -(-size * stride * (self._bound.bit_length() + 1) // _BLOCK_BITS)
        width = -(-size // count)
        left, right, last = [], [], np.zeros(0)
        for at in range(0, size, width):
            block = self._labels[at : at + width].astype(np.int64)
            mirror = np.full(width, -1)
            mirror[width - len(block) :] = block[::-1] + len(self._table) // 2
            with uninterrupted():
                left.append(ring(self._table[block].ravel().tolist()))
                right.append(ring(self._table[mirror].ravel().tolist()))

        def rows(polynomial: Any, length: int) -> np.ndarray:
            """
            Return the coordinates of the first ``length`` numbers packed in ``polynomial``, in
            reverse order.
            """
            with uninterrupted():
                coefficients = polynomial.padded_list(length * stride)
            array = np.fromiter(map(int, coefficients), dtype, length * stride)
            return product(array.reshape(length, stride)[::-1], self._reduction).astype(dtype)

        with Progress("multiplying", len(left) * (len(left) + 1) // 2) as progress:
            # Each round multiplies the block i by the block i + gap, for all i, and adds the
            # products. A term of the first block and a term of the second are gap * width positions
            # apart, give or take less than `width`. So a round contributes to two runs of `width`
            # shifts each. The lower run is completed by adding `last` from the previous round, and
            # the upper run becomes the next `last`. The round with gap = 0 has only the upper run.
            for gap in range(len(left)):
                total, length = ring.zero(), 2 * width if gap else width
                for first, second in zip(left, right[gap:]):
                    with uninterrupted():
                        total += first.multiplication_trunc(second, length * stride)
                    progress.advance()
                shifts = rows(total, length)
                if gap:
                    yield last + shifts[:width]
                last = shifts[-width:]
        yield last[: size - (len(left) - 1) * width]

    def first(self, count: int) -> np.ndarray:
        """
        Return the first ``count`` correlations times ``scale**2``, as one row of coordinates each.
        """
        found: list[np.ndarray] = []
        for block in self._blocks():
            found.append(block)
            if sum(map(len, found)) >= count:
                break
        return np.concatenate(found)[:count]

    def values(self) -> list[Any]:
        """
        Return the correlations at the shifts 0, ..., N - 1, as elements of the ring of the values.
        """
        blocks = (
            cyclotomic.from_coordinates(rows.T, self.scale**2, self._ring)
            for rows in self._blocks()
        )
        return list(chain.from_iterable(blocks))

    def demerit(self) -> Any:
        """
        Return the reciprocal of the merit factor, or ``None`` if every term of the word is 0.

        The values must be rational or cyclotomic.
        """
        peak, gram = None, np.zeros((1, 1), dtype=object)
        for rows in self._blocks():
            peak = rows[0].tolist() if peak is None else peak
            gram = gram + product(rows.T, rows).astype(object)
        if not (peak and any(peak)):
            return None
        order = cyclotomic.order_of(self._field)
        # In the sum of the squared moduli of the correlations, the coefficient of zeta^j is the sum
        # of the j-th diagonal of the Gram matrix of their coordinates.
        terms = {j + order: gram.trace(j) for j in range(1 - len(gram), len(gram))}
        with uninterrupted():
            energy, first = (
                cyclotomic.at_root(cyclotomic.POLYNOMIALS(x), order) for x in (terms, [*peak, 0])
            )
            return 2 * energy / first**2 - 2

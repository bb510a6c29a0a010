"""
The correlation function of two pattern sequences.

The recurrence in ``recurrence.py`` computes the vector g_m of the correlations at the shift m
restricted to residue classes. The correlation gamma(m) is the mean of the entries of g_m. This
module converts the integer arrays of the recurrence into Sage's numbers.
"""

from typing import Any

import numpy as np

from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.recurrence import Pair
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._numbers.cyclotomic import field_of_order, from_coordinates, root_power
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._progress import Progress


class TableCorrelation(Correlation):
    """
    The correlation function that a ``TableRecurrence`` computes, with its values in ``field``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: gamma = PatternSequence('1')._engines.table.autocorrelation(False)
        sage: gamma.values(4r), gamma.restricted(1r, 1r)
        ([1, -1/3, -1/3, 1/3], 1/3)
    """

    recurrence: TableRecurrence

    def __init__(self, recurrence: TableRecurrence, field: Any) -> None:
        self.recurrence, self.field = recurrence, field
        self._own_field = field_of_order(recurrence.order)

    def _numbers(self, numerators: np.ndarray, denominator: int) -> list[Any]:
        """
        Return ``numerators / denominator`` as a list of elements of ``field``.

        The array ``numerators`` is either a row of integers, or has the coordinates of one
        cyclotomic integer in each column.
        """
        numbers = from_coordinates(np.atleast_2d(numerators), denominator, self._own_field)
        if self.field is self._own_field:
            return numbers
        return list_uninterrupted(map(self.field, numbers))

    def value(self, pair: Pair, prec: int = 53) -> Any:
        total = np.add.reduce(pair.low, axis=-1, keepdims=True)
        return self._numbers(total, pair.scale * self.recurrence.classes)[0]

    def vanishes(self, pair: Pair) -> bool:
        return not self.recurrence.total(pair)

    def starts_as_an_autocorrelation(self) -> bool:
        """Return whether every entry of g_0 is 1, as it must be for the mean of |a(n)|^2."""
        _, scale, low, _ = self.recurrence.root
        return self.recurrence.sparse(low) == dict.fromkeys(range(self.recurrence.classes), scale)

    def weights(self) -> list[Any]:
        classes, units = self.recurrence.classes, np.eye(self._own_field.degree(), dtype=int)
        return self._numbers(units.repeat(classes, axis=1), classes)

    def values(self, stop: int) -> list[Any]:
        result: list[Any] = []
        with Progress("coefficients", stop) as progress:
            for numerators, denominator in self.recurrence.totals(stop):
                result += self._numbers(numerators.T, denominator)
                progress.advance(len(numerators))
        return result

    def restricted(self, residue: int, shift: int) -> Any:
        """
        Return the mean of a(n) conj(a(n + shift)) over the n congruent to ``residue`` modulo K.

        Here K is the size of the table. This is formula (1) of ``recurrence.py``, and it is valid
        only for an autocorrelation.
        """
        k, order, table = self.recurrence.k, self.recurrence.order, self.recurrence.table
        parent = self.recurrence.at((residue % k + shift) // k)
        (mean,) = self._numbers(parent.low[..., residue // k, None], parent.scale)
        exponent = int(table[residue]) - int(table[(residue + shift) % len(table)])
        return mean * self.field(root_power(self._own_field, exponent, order))

"""
The one explorer behind the moments and the sums over cubes.

Both are real sums of products of terms, half of them conjugated, over the solutions of some linear
equations. Reading a digit of every unknown turns such a sum into sums of the same shape, with other
carries and other states of the sequence. States that differ by a root of unity are one, and the
product of those roots is carried along as an exponent. So the explorer meets finitely many *sums*,
each a row of integers that ends in that exponent, and stands for a real part.
"""

from collections.abc import Callable, Iterable, Sequence
from math import lcm, prod
from typing import Any

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.rotations import rotations
from sage_patseq._correlation.automaton.tuples import Tally, merged
from sage_patseq._limits import afford, require
from sage_patseq._numbers.cyclotomic import conjugate, coordinates, order_of, root_power
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import Progress

_SUMS = 2**10  # that are expanded at once, so that NumPy has enough to do

#: Terms of the expansions of some sums: the place of each sum among those, the digit of the bound
#: that the term is for, the new sums as columns, and how often they occur.
Terms = tuple[np.ndarray, int, np.ndarray, np.ndarray]
#: The orbits of the plain factors and of the conjugated ones, and the exponent; ``None`` for 0.
End = tuple[tuple[int, ...], tuple[int, ...], int] | None


class Explorer:
    """
    The sums of a sequence. Its ``dfao`` has labels, and the exponent ``half`` stands for -1.

    EXAMPLES:

    A sum that is twice itself, turned by -1::

        sage: import numpy as np
        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.explorer import Explorer
        sage: explorer = Explorer(PatternSequence('1')._dfao(), "the sums")
        sage: expand = lambda sums: [(np.array([0r]), 0r, np.array([[1r]]), np.array([2r]))]
        sage: sums, (matrix,) = explorer.explore((0r,), expand)
        sage: sums, matrix.entries
        ([(0,)], array([-2]))
    """

    def __init__(self, dfao: DFAO, subject: str, budget: float | None = None) -> None:
        self.field, self.subject = dfao.outputs[0].parent().fraction_field(), subject
        self.half, self._budget, self._work = lcm(order_of(self.field), 2) // 2, budget, 0
        labelled, _, self._leaders = rotations(dfao, 2 * self.half)
        self.dfao = labelled.minimal()

    def spend(self, terms: int) -> None:
        """Count terms that are about to be computed."""
        self._work += terms
        require("table_size", self._work, self.subject, "entries or more")
        afford(self._work, self._budget)

    def explore(
        self,
        start: tuple[int, ...],
        expand: Callable[[np.ndarray], Iterable[Terms]],
        digits: int = 1,
        terms: int = 0,
    ) -> tuple[list[Any], list[SparseMatrix]]:
        """
        Return the sums that ``start`` leads to, and for each digit the matrix of the steps.

        If every sum has so many ``terms``, they are counted as soon as it is met.
        """
        sums: list[Any] = [start]
        numbers, done = {start: 0}, 0
        edges = [[Tally(np.zeros((2, 0), np.int64), np.zeros(0, np.int64))] for _ in range(digits)]
        with Progress("states") as progress:
            while batch := sums[done : done + _SUMS]:
                for sources, digit, columns, counts in expand(np.array(batch).T):
                    laps, columns[-1] = np.divmod(columns[-1], self.half)
                    targets = [numbers.setdefault(x, len(numbers)) for x in zip(*columns.tolist())]
                    places = np.array([done + sources, targets], np.int64)
                    edges[digit].append(merged([Tally(places, counts * (1 - 2 * (laps & 1)))]))
                    require("automaton_states", len(numbers), self.subject, "states or more")
                    require("table_size", terms * len(numbers), self.subject, "entries or more")
                    progress.advance()
                done, sums = done + len(batch), list(numbers)
        require("table_size", self.field.degree() * len(sums), self.subject)
        shape = len(sums), len(sums)
        return sums, [SparseMatrix(shape, at[:, x != 0], x[x != 0]) for at, x in map(merged, edges)]

    def weights(self, ends: Sequence[End]) -> tuple[SparseMatrix, int]:
        """Return the coordinates of each sum when no digit is left, as rows, and a denominator."""

        def real_part(end: End) -> Any:
            if end is None:
                return self.field.zero()
            left, right, exponent = end
            value = prod(
                self._leaders[i] * conjugate(self._leaders[j]) for i, j in zip(left, right)
            )
            value *= root_power(self.field, exponent, 2 * self.half)
            return (value + conjugate(value)) / 2

        distinct = list(set(ends))
        known = dict(zip(distinct, list_uninterrupted(map(real_part, distinct))))
        columns, scale = coordinates([known[end] for end in ends], self.field)
        return SparseMatrix.of_array(columns.T), scale

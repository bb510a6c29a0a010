"""
The construction of the linear recurrences for moments and for Gowers norms.

A moment (``moments.py``) and a sum over cubes (``_uniformity/cubes.py``) have the same form. Each
is a sum of products of terms of the sequence, half of them conjugated, over all the solutions below
a bound N of some linear equations. For example, the fourth moment of a sequence x is

    the sum of x(a) x(b) conj(x(c) x(d)) over all a, b, c, d < N with a + b = c + d.

Fix one digit of every unknown. What remains is a sum of the same form, whose unknowns have one
digit fewer. Its equations may contain a carry, as in a + b = c + d + 1, and its factors may come
from other states of the automaton of the sequence. Repeating this step gives only finitely many
different sums. This module finds them all, and builds the matrices that express each sum through
the others.

Two states of the automaton are identified if their outputs on all words differ by one constant root
of unity. The product of these roots of unity is then carried along as a factor zeta^j of the sum,
where zeta generates the roots of unity in the field of the values. The values of the sequence are
treated likewise. Among the values that differ only by a power of zeta, one *representative* is
chosen, and a value is recorded by the index of its representative in the list of all of them.

A sum is encoded as a tuple of integers. The last entry is the exponent j, and the caller chooses
the meaning of the other entries. The original sum is real, so only the real part of each sum is
needed.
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

# The number of sums that are expanded at once, which is large enough for NumPy to be efficient.
_SUMS = 2**10

#: Some terms of the expansions of a batch of sums. To *expand* a sum is to fix one digit of every
#: unknown, and each term of the expansion is an integer times another sum. The entries are:
#:
#: 0. an array that says, for each term, which sum of the batch it comes from;
#: 1. the digit of the bound N, which is the same for all these terms;
#: 2. an array with a column for each term, which encodes the sum in that term;
#: 3. an array with the integer coefficient of each term.
Terms = tuple[np.ndarray, int, np.ndarray, np.ndarray]
#: The value of a sum when no digit is left to read, or ``None`` if this value is 0. The value is a
#: product of representatives, half of them conjugated, times zeta^j. The entries are:
#:
#: 0. the indices of the representatives that are not conjugated;
#: 1. the indices of the representatives that are conjugated;
#: 2. the exponent j.
End = tuple[tuple[int, ...], tuple[int, ...], int] | None


class Explorer:
    """
    The search for all the sums that arise from one sum of products of terms of a sequence.

    The attribute ``dfao`` is the automaton of the sequence with its states identified up to roots
    of unity. The output of each of its states is a named tuple with two entries (see
    ``_automata/rotations.py``).

    - ``orbit`` is the index of the representative of the value at this state. The name refers to
      the orbit of the value under multiplication by zeta.
    - ``steps`` lists the exponent of zeta that each digit contributes. The exponent is ``None`` if
      the digit leads to a state from which all outputs are 0.

    The attribute ``half`` is half of the order of zeta, so zeta^``half`` is -1.

    EXAMPLES:

    Here a sum expands into two copies of itself with the factor zeta = -1, so the matrix is (-2)::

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
        labelled, _, self._representatives = rotations(dfao, 2 * self.half)
        self.dfao = labelled.minimal()

    def spend(self, terms: int) -> None:
        """
        Record that ``terms`` more terms will be computed, and check the size limit and budget.
        """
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
        Return the list of all the sums that arise from the sum ``start``, and a list of matrices.

        The function ``expand`` takes a batch of sums as the columns of an array, and yields the
        terms of their expansions. There is one matrix for each of the ``digits`` possible last
        digits of the bound N. Row i of a matrix expresses sum number i, taken with the bound N, as
        a linear combination of the sums with the bound N // k.

        If the number of terms in the expansion of a sum is known in advance, pass it as ``terms``.
        The size limit is then checked as soon as a sum is found, before the sum is expanded.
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
        """
        Return the real parts of the values ``ends``, which the sums take when no digit is left.

        The result is a matrix with a row of coordinates for each sum, and the common denominator.
        """

        def real_part(end: End) -> Any:
            if end is None:
                return self.field.zero()
            left, right, exponent = end
            value = prod(
                self._representatives[i] * conjugate(self._representatives[j])
                for i, j in zip(left, right)
            )
            value *= root_power(self.field, exponent, 2 * self.half)
            return (value + conjugate(value)) / 2

        distinct = list(set(ends))
        known = dict(zip(distinct, list_uninterrupted(map(real_part, distinct))))
        columns, scale = coordinates([known[end] for end in ends], self.field)
        return SparseMatrix.of_array(columns.T), scale

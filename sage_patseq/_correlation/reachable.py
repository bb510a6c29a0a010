"""
The span of the pairs (g_m, g_{m+1}) at all shifts m, and the matrices of the digits on this span.

Pairs whose shifts lie in different classes (see ``recurrence.py``) are placed in different blocks
of coordinates, so that appending a digit to the shift is a single linear map. Restricting these
maps to the span is the first stage of minimising a linear representation.
"""

from collections import Counter
from collections.abc import Iterator
from math import isqrt

import numpy as np
from sage.rings.rational_field import QQ

from sage_patseq._correlation.independent import growing_sizes
from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._limits import limits, require
from sage_patseq._numbers.span import Sparse
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._numbers.stable import require_span, stable_span
from sage_patseq._progress import tracked

# The memory, in machine words, that one nonzero matrix entry takes while the entries are collected.
_WORDS_PER_ENTRY = 24
_SUBJECT = "the linear representation"


def _least_dimension(recurrence: Recurrence, with_steps: bool) -> int:
    """
    Return a lower bound on the dimension of the span, found by sparse elimination.

    Raise a ``LimitError`` as soon as the bound shows that the span exceeds a size limit. If
    ``with_steps`` is true, the matrices of the digits must be within their size limit too.
    """
    rank = 0
    for rank, width in tracked(growing_sizes(recurrence), "independent vectors"):
        require_span(rank, width, _SUBJECT)
        if with_steps:
            require("table_size", recurrence.k * rank**2, _SUBJECT, "entries or more")
    return rank


class Reachable:
    """
    The span of all the pairs of a recurrence, in its reduced echelon basis.

    Only the coordinates that the recurrence can reach from the pair at the shift 0 are stored. In
    the echelon basis, the pair at the shift 0 is the row vector ``start / recurrence.root.scale``.
    Appending the digit j to a shift multiplies its row vector by the matrix ``steps()[j] /
    growth``.

    A caller that is going to call :meth:`steps` should pass ``with_steps=True``. If the matrices
    would exceed a size limit, the ``LimitError`` can then be raised before the span is computed.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: gamma = PatternSequence('1')._engines.table.autocorrelation(False)
        sage: gamma.reachable.start, gamma.reachable.steps()
        (array([3, -1], dtype=object),
         [array([[ 2, -1], [ 0, -1]]), array([[-1,  0], [-1,  2]])])
    """

    def __init__(self, recurrence: Recurrence, with_steps: bool = False) -> None:
        self._recurrence = recurrence
        root = recurrence.coordinates(recurrence.root)
        self._positions = positions = list(root)
        place = {position: i for i, position in enumerate(positions)}
        room = limits.closure_size // _WORDS_PER_ENTRY
        most = limits.matrix_dimension  # the largest dimension that the size limits allow
        if with_steps:
            most = min(most, isqrt(limits.table_size // recurrence.k))
        # A lower bound on the dimension. It is computed only if more than `most` coordinates are
        # found, since otherwise the dimension cannot exceed `most`.
        rank = 0
        entries: list[tuple[int, int, int, int]] = []
        # This is a breadth-first search: `positions` grows while the generator runs through it.
        moves = ((i, *move) for i, x in enumerate(positions) for move in recurrence.moves(x))
        for source, digit, target, factor in tracked(moves, "pairs of states"):
            if place.setdefault(target, len(positions)) == len(positions):
                positions.append(target)
                if len(positions) > most:
                    rank = rank or _least_dimension(recurrence, with_steps)
                    require_span(rank, len(positions), _SUBJECT)
            entries.append((digit, source, place[target], factor))
            if len(entries) > room:
                require(
                    "closure_size",
                    _WORDS_PER_ENTRY * len(entries),
                    _SUBJECT,
                    "words of memory or more",
                )
        table, shape = np.array(entries, dtype=object).reshape(-1, 4).T, (len(positions),) * 2
        digits, places = table[0].astype(int), table[1:3].astype(int)
        masks = (digits == digit for digit in range(recurrence.k))
        self._steps = [SparseMatrix(shape, places[:, mask], table[3, mask]) for mask in masks]
        seed = np.array([*root.values(), *[0] * (len(positions) - len(root))], dtype=object)
        self._space = stable_span(seed[None, None], self._steps, QQ, _SUBJECT)
        self.start = seed[self._space.pivots]
        self.growth = recurrence.growth * self._space.denominator

    def steps(self) -> list[np.ndarray]:
        """
        Return the matrix of each digit in the echelon basis, as integers to be divided by
        ``growth``.
        """
        require("table_size", len(self._steps) * len(self.start) ** 2, _SUBJECT)
        return [self._space.restricted(step)[0] for step in self._steps]

    def basis(self) -> Iterator[Pair]:
        """
        Yield the basis vectors as pairs, so that gamma can be evaluated on them.

        A vector of the span has a block for each class of shifts. The vector of an actual shift m
        has the pair (g_m, g_{m+1}) in one block, and zeros in the others. So adding up the blocks
        is a linear map that recovers the pair, whatever the class of m is. This method applies that
        map to each basis vector. The resulting pairs belong to no shift, and their field ``shift``
        is set to 0.
        """
        positions = np.array(self._positions, dtype=np.int64) % (2 * self._recurrence.width)
        for row in self._space.rows[0]:
            places = np.flatnonzero(row)
            entries: Sparse = Counter()
            for position, entry in zip(positions[places].tolist(), row[places].tolist()):
                entries[position] += entry
            yield self._recurrence.pair(0, entries)._replace(scale=self._space.denominator)

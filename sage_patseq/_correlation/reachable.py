"""The span of the pairs (g_m, g_{m+1}) at all shifts, and the steps on it."""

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

_ENTRY = 24  # the words that an entry of a step takes while they are collected
_SUBJECT = "the linear representation"


def _least_dimension(recurrence: Recurrence, with_steps: bool) -> int:
    """Return a lower bound on the dimension, or refuse if sparse elimination passes a limit."""
    rank = 0
    for rank, width in tracked(growing_sizes(recurrence), "independent vectors"):
        require_span(rank, width, _SUBJECT)
        if with_steps:
            require("table_size", recurrence.k * rank**2, _SUBJECT, "entries or more")
    return rank


class Reachable:
    """
    The span of the pairs, in its reduced echelon basis, on the coordinates that are ever nonzero.

    In this basis the pair at 0 is ``start`` over the scale of the root, and the digit j multiplies
    a row by ``steps()[j]`` over ``growth``. If the caller will go on ``with_steps``, a span whose
    steps are past a limit may be refused at once.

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
        room = limits.closure_size // _ENTRY
        most = limits.matrix_dimension  # the largest dimension that is admitted
        if with_steps:
            most = min(most, isqrt(limits.table_size // recurrence.k))
        rank = 0  # a lower bound on the dimension, sought only if there are more coordinates
        entries: list[tuple[int, int, int, int]] = []
        moves = ((i, *move) for i, x in enumerate(positions) for move in recurrence.moves(x))
        for source, digit, target, factor in tracked(moves, "pairs of states"):
            if place.setdefault(target, len(positions)) == len(positions):
                positions.append(target)
                if len(positions) > most:
                    rank = rank or _least_dimension(recurrence, with_steps)
                    require_span(rank, len(positions), _SUBJECT)
            entries.append((digit, source, place[target], factor))
            if len(entries) > room:
                require("closure_size", _ENTRY * len(entries), _SUBJECT, "words or more")
        table, shape = np.array(entries, dtype=object).reshape(-1, 4).T, (len(positions),) * 2
        digits, places = table[0].astype(int), table[1:3].astype(int)
        masks = (digits == digit for digit in range(recurrence.k))
        self._steps = [SparseMatrix(shape, places[:, mask], table[3, mask]) for mask in masks]
        seed = np.array([*root.values(), *[0] * (len(positions) - len(root))], dtype=object)
        self._space = stable_span(seed[None, None], self._steps, QQ, _SUBJECT)
        self.start = seed[self._space.pivots]
        self.growth = recurrence.growth * self._space.denominator

    def steps(self) -> list[np.ndarray]:
        """Return an integer matrix for each digit."""
        require("table_size", len(self._steps) * len(self.start) ** 2, _SUBJECT)
        return [self._space.restricted(step)[0] for step in self._steps]

    def basis(self) -> Iterator[Pair]:
        """Yield the basis as pairs at no particular shift; gamma reads every class alike."""
        positions = np.array(self._positions, dtype=np.int64) % (2 * self._recurrence.width)
        for row in self._space.rows[0]:
            places = np.flatnonzero(row)
            entries: Sparse = Counter()
            for position, entry in zip(positions[places].tolist(), row[places].tolist()):
                entries[position] += entry
            yield self._recurrence.pair(0, entries)._replace(scale=self._space.denominator)

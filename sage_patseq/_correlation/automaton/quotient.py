"""
The part of the pair recurrence that the values can see.

A letter matters only through its *future*: the values that it leads to, word by word. If futures
are linearly dependent, as those of two letters with opposite signs are, then the frequency of one
letter can be booked on the others. No correlation changes, and what cancels is gone for good.

Relations with many terms would fill the vectors and lengthen their entries. Then, and among very
many letters, only futures that differ by a root of unity are related. Stored certificates depend on
this rule.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from sage.rings.rational_field import QQ

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import Transitions, refine
from sage_patseq._automata.rotations import rotations
from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._correlation.recurrence import Pair
from sage_patseq._numbers.cyclotomic import coordinates, order_of, root_power
from sage_patseq._numbers.span import Sparse
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._numbers.stable import stable_span

_MOST_LETTERS = 2**10  # among which all relations are sought, by dense linear algebra
_MOST_MULTIPLES = 2**20  # of letters by roots of unity; past that, only by signs
_MOST_TERMS = 2  # in a relation, on average


class Futures(NamedTuple):
    """
    For each letter, its future as a combination of those of the first letters that will do.

    EXAMPLES:

    The second letter of Thue-Morse is booked on the first, with the factor -1::

        sage: from sage_patseq._correlation.automaton.quotient import Futures
        sage: Futures.of([(0r, 1r), (1r, 0r)], [0r, 0r], [QQ(1), QQ(-1)])
        Futures(combinations=[[(0, 1)], [(0, -1)]], denominator=1)
    """

    combinations: list[list[tuple[int, int]]]
    denominator: int

    @classmethod
    def of(cls, images: Transitions, phases: list[int], values: list[Any]) -> Futures:
        """Return them within each phase, for letters with these values in one field."""
        if len(images) <= _MOST_LETTERS:
            futures = cls._linear(images, phases, coordinates(values, values[0].parent())[0])
            if sum(map(len, futures.combinations)) <= _MOST_TERMS * len(images):
                return futures
        return cls._by_rotation(images, phases, values)

    @classmethod
    def _linear(cls, images: Transitions, phases: list[int], values: np.ndarray) -> Futures:
        size = len(images)
        moves = ({(q, p): 1 for p, q in enumerate(x)} for x in dict.fromkeys(zip(*images)))
        steps = [SparseMatrix.square(size, entries) for entries in moves]
        masked = (values * (np.array(phases) == phase) for phase in set(phases))
        return cls._of_span(np.concatenate([x[(x != 0).any(axis=1)] for x in masked]), steps)

    @classmethod
    def _by_rotation(cls, images: Transitions, phases: list[int], values: list[Any]) -> Futures:
        """Relate only the letters whose futures differ by a root of unity."""
        field = values[0].parent()
        order = lcm(2, order_of(field))
        order = order if order * len(images) <= _MOST_MULTIPLES else 2
        labelled, turns, _ = rotations(DFAO(len(images[0]), images, tuple(values)), order)
        blocks = refine(images, zip(phases, labelled.outputs))
        orbits: dict[int, dict[int, int]] = defaultdict(dict)  # the exponent of each member
        for letter in sorted(turns):
            orbits[blocks[letter]][letter] = turns[letter]
        columns, _ = coordinates([root_power(field, j, order) for j in range(order)], field)
        shapes = {tuple(orbit.values()) for orbit in orbits.values()}
        relations = {shape: cls._of_span(columns[:, list(shape)], []) for shape in shapes}
        denominator = lcm(*(relation.denominator for relation in relations.values()))
        combinations: list[list[tuple[int, int]]] = [[] for _ in images]
        for orbit in orbits.values():
            members, (terms, divisor) = list(orbit), relations[tuple(orbit.values())]
            for letter, row in zip(members, terms):
                combinations[letter] = [(members[i], x * denominator // divisor) for i, x in row]
        return cls(combinations, denominator)

    @classmethod
    def _of_span(cls, seeds: np.ndarray, steps: list[SparseMatrix]) -> Futures:
        """Return the relations between the columns of the stable span of ``seeds``."""
        pivots, (rows,), denominator = stable_span(seeds[None], steps, QQ, "comparing states")
        combinations = [[(pivots[i], int(x[i])) for i in np.flatnonzero(x)] for x in rows.T]
        return cls(combinations, denominator)


class QuotientRecurrence(PairRecurrence):
    """The recurrence ``full``, with every vector booked on the letters that are kept."""

    def __init__(self, full: PairRecurrence, left: Futures, right: Futures) -> None:
        super().__init__(full.images, {}, full.right_images)
        self._full, self._left, self._right = full, left.combinations, right.combinations
        self._denominator = left.denominator * right.denominator
        self.growth = self.k * self._denominator
        _, scale, low, _ = full.origin
        self.origin = Pair(0, scale * self._denominator, self._booked(low), None)

    @cached_property
    def root(self) -> Pair:  # type: ignore[override]
        _, scale, low, high = self._full.root
        return Pair(0, scale * self._denominator, self._booked(low), self._booked(high))

    def advance(self, pair: Pair, offset: int) -> Sparse:
        return self._booked(super().advance(pair, offset))

    def _booked_pair(self, p: int, q: int) -> list[tuple[int, int]]:
        return [(i * self.letters + j, x * y) for i, x in self._left[p] for j, y in self._right[q]]

    def _booked(self, vector: Sparse) -> Sparse:
        """Book the first letters and then the second, which is cheaper than pair by pair."""
        letters = self.letters
        halfway: Sparse = defaultdict(int)
        for position, entry in vector.items():
            p, q = divmod(position, letters)
            for letter, factor in self._left[p]:
                halfway[letter * letters + q] += factor * entry
        result: Sparse = defaultdict(int)
        for position, entry in halfway.items():
            if entry:
                q = position % letters
                for letter, factor in self._right[q]:
                    result[position - q + letter] += factor * entry
        return {position: entry for position, entry in result.items() if entry}

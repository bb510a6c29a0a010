"""
A smaller recurrence on pairs of letters that gives the same correlations.

A *letter* is a state of an automaton together with a cyclic class; see ``correlation.py``. Like a
state, a letter has a value, and each digit leads from it to another letter. The *residual* of a
letter is the function that sends each word of digits to the value of the letter which that word
leads to. A pair of letters contributes to the correlations only through its two residuals, and it
does so bilinearly.

Suppose that the residual of a letter p is a rational linear combination of the residuals of other
letters of its cyclic class. Then p can be *rewritten* as that combination in every vector of
frequencies, and no correlation changes. For example, if p and p' have opposite residuals, then the
frequency of p is subtracted from the frequency of p'. Contributions that cancel in this way drop
out of all later steps of the recurrence.

Normally all the linear relations between the residuals are used. This is not done if there are too
many letters for dense linear algebra. Nor is it done if the relations have many terms, since they
would then make the vectors dense and their entries large. In these two cases, a letter is rewritten
only in terms of letters whose residuals equal its own residual times a root of unity.

Stored certificates hold vectors of this recurrence. So changing the rule that selects the
relations, or its constants, would invalidate them.

See "The quotient" in ``docs/mathematics/automatic.rst``.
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

# The largest number of letters for which all relations are computed, by dense linear algebra.
_MOST_LETTERS = 2**10
# If the number of letters times the number of roots of unity in the field exceeds this bound, then
# the only roots of unity that are used are 1 and -1.
_MOST_MULTIPLES = 2**20
# The full set of relations is used only if a relation has at most this number of terms on average.
_MOST_TERMS = 2


class ResidualRelations(NamedTuple):
    """
    The residual of each letter, as a linear combination of the residuals of the letters that are
    kept.

    A letter is kept if its residual is not expressed by the residuals of earlier letters. The list
    ``combinations[p]`` holds pairs (letter, coefficient) for the letter p. The coefficients are
    integers, which are to be divided by ``denominator``.

    EXAMPLES:

    In the Thue-Morse sequence, the residual of the letter 1 is -1 times that of the letter 0::

        sage: from sage_patseq._correlation.automaton.quotient import ResidualRelations
        sage: ResidualRelations.of([(0r, 1r), (1r, 0r)], [0r, 0r], [QQ(1), QQ(-1)])
        ResidualRelations(combinations=[[(0, 1)], [(0, -1)]], denominator=1)
    """

    combinations: list[list[tuple[int, int]]]
    denominator: int

    @classmethod
    def of(
        cls, images: Transitions, cyclic_classes: list[int], values: list[Any]
    ) -> ResidualRelations:
        """
        Return the relations between the residuals of letters that lie in the same cyclic class.

        For each letter, ``images`` lists the letters that the digits lead to, ``cyclic_classes``
        gives the number of its cyclic class, and ``values`` gives its value. All the values must
        lie in one field.
        """
        if len(images) <= _MOST_LETTERS:
            relations = cls._linear(
                images, cyclic_classes, coordinates(values, values[0].parent())[0]
            )
            if sum(map(len, relations.combinations)) <= _MOST_TERMS * len(images):
                return relations
        return cls._by_rotation(images, cyclic_classes, values)

    @classmethod
    def _linear(
        cls, images: Transitions, cyclic_classes: list[int], values: np.ndarray
    ) -> ResidualRelations:
        """
        Return all the rational relations. Column p of ``values`` holds the coordinates of the value
        of p.
        """
        size = len(images)
        moves = ({(q, p): 1 for p, q in enumerate(x)} for x in dict.fromkeys(zip(*images)))
        steps = [SparseMatrix.square(size, entries) for entries in moves]
        masked = (
            values * (np.array(cyclic_classes) == cyclic_class)
            for cyclic_class in set(cyclic_classes)
        )
        return cls._of_span(np.concatenate([x[(x != 0).any(axis=1)] for x in masked]), steps)

    @classmethod
    def _by_rotation(
        cls, images: Transitions, cyclic_classes: list[int], values: list[Any]
    ) -> ResidualRelations:
        """Return only the relations between letters whose residuals differ by a root of unity."""
        field = values[0].parent()
        order = lcm(2, order_of(field))
        order = order if order * len(images) <= _MOST_MULTIPLES else 2
        labelled, turns, _ = rotations(DFAO(len(images[0]), images, tuple(values)), order)
        blocks = refine(images, zip(cyclic_classes, labelled.outputs))
        # An orbit consists of letters whose residuals are multiples of one function by roots of
        # unity. It maps each of these letters to the exponent of its root of unity.
        orbits: dict[int, dict[int, int]] = defaultdict(dict)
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
    def _of_span(cls, seeds: np.ndarray, steps: list[SparseMatrix]) -> ResidualRelations:
        """
        Return the linear relations between the columns of a matrix that has a column for each
        letter.

        The rows of the matrix span the smallest subspace that contains the rows of ``seeds`` and is
        stable under the matrices ``steps``. The callers choose these arguments so that the columns
        satisfy the same linear relations as the residuals of the letters.

        The matrix is computed in reduced echelon form. Its pivot columns are the letters that are
        kept, and the column of any letter holds the coefficients that express it by the kept
        letters.
        """
        pivots, (rows,), denominator = stable_span(seeds[None], steps, QQ, "comparing states")
        combinations = [[(pivots[i], int(x[i])) for i in np.flatnonzero(x)] for x in rows.T]
        return cls(combinations, denominator)


class QuotientRecurrence(PairRecurrence):
    """
    The recurrence ``full``, with each vector rewritten in terms of the letters that are kept.

    The relations ``left`` apply to the first letter of a pair, and the relations ``right`` to the
    second letter.
    """

    def __init__(
        self, full: PairRecurrence, left: ResidualRelations, right: ResidualRelations
    ) -> None:
        super().__init__(full.images, {}, full.right_images)
        self._full, self._left, self._right = full, left.combinations, right.combinations
        self._denominator = left.denominator * right.denominator
        self.growth = self.k * self._denominator
        _, scale, low, _ = full.origin
        self.origin = Pair(0, scale * self._denominator, self._rewritten(low), None)

    @cached_property
    def root(self) -> Pair:  # type: ignore[override]
        _, scale, low, high = self._full.root
        return Pair(0, scale * self._denominator, self._rewritten(low), self._rewritten(high))

    def advance(self, pair: Pair, offset: int) -> Sparse:
        return self._rewritten(super().advance(pair, offset))

    def _rewritten_pair(self, p: int, q: int) -> list[tuple[int, int]]:
        """
        Return the pair of letters (p, q) as a combination of kept pairs, listed as (position,
        factor).
        """
        return [(i * self.letters + j, x * y) for i, x in self._left[p] for j, y in self._right[q]]

    def _rewritten(self, vector: Sparse) -> Sparse:
        """
        Return ``vector`` rewritten in terms of the letters that are kept.

        One pass rewrites the first letter of every pair, and another pass rewrites the second
        letter. This is cheaper than expanding both letters of each pair at once.
        """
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

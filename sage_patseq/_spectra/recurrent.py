"""
The closed classes of an automaton, and the masses of the parts of their spectral measures.

Take the blocks of a high level whose terms are outputs of the states of one cyclic class. As the
level grows, the averages over these blocks tend to correlations, which define the spectral measure
of the cyclic class. The measure of a closed class is the average of the measures of its cyclic
classes. If the sequence has a spectral measure, all these measures are equal to it.

We use two terms from ``columns.py``. A *column* is a smallest set of states onto which a word maps
a cyclic class. The *orbit* of two states of a column is the set of the pairs of states that they
reach by reading the same digits. A random walk on an orbit has a stationary distribution.

A measure has a pure point, a singular continuous and an absolutely continuous part. Fix one column
M. The space of the functions on M is an orthogonal sum of three subspaces, one for each part, and
the mass of a part is computed from the orthogonal projection onto its subspace.

Such a projection is a matrix whose rows and columns are indexed by M. Its entry (p, q) depends only
on the orbit of (p, q). Every orbit occurs in the first row, so the first row determines the whole
matrix, and only this row is stored.

To find the mass of a part, let P be its projection, and let s be the first state of M. For each
state q of M, multiply the stationary distribution on the orbit of (s, q) by the entry P(s, q). The
sum over all q is a signed distribution on pairs of states. The mass is the integral of the function
(p, q) -> value(p) conj(value(q)) against this distribution. The proof is in
``docs/mathematics/masses.rst``.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from math import lcm
from typing import Any

from sage.rings.rational_field import QQ

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import labels
from sage_patseq._correlation.automaton.closed_classes import (
    ClosedClass,
    closed_classes,
    stationary,
)
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import conjugate, sum_of_products
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._spectra.columns import Orbits, States, map_onto_columns
from sage_patseq._spectra.height import labelling


class RecurrentPart:
    """
    A closed class of an automaton, with its states renumbered from 0.

    - ``k`` is the base, and ``period`` is the number of cyclic classes.
    - ``number`` maps each state of the class, as numbered in the whole automaton, to its number
      here.
    - ``rows`` is the table of transitions, and ``values`` lists the outputs of the states.
    - ``cyclic_class_of`` lists the number of the cyclic class of each state.
    - ``height`` is Dekking's height, and ``labels`` lists the labels of the states modulo the
      height (see ``height.py``).
    - ``orbits`` contains the orbits of pairs of states that have been explored.
    """

    def __init__(self, dfao: DFAO, closed: ClosedClass) -> None:
        self.k, self.period, self._closed = dfao.k, closed.period, closed
        cyclic_class_of = closed.cyclic_class_of
        self.number = {state: i for i, state in enumerate(cyclic_class_of)}
        self.rows = tuple(
            tuple(self.number[q] for q in dfao.transitions[p]) for p in cyclic_class_of
        )
        self.values = [dfao.outputs[state] for state in cyclic_class_of]
        self.cyclic_class_of = list(cyclic_class_of.values())
        self.height, self.labels = labelling(self.rows)
        self.orbits = Orbits(self.rows)
        self._visits: dict[int, list[int]] = {}

    @property
    def frequencies(self) -> tuple[list[int], int]:
        """The frequency of each state within its cyclic class, as numerators and a denominator."""
        numerators, denominator = self._closed.frequencies
        return [numerators[state] for state in self.number], denominator

    @cached_property
    def column_map(self) -> list[int]:
        """The image of each state under one word that maps every cyclic class onto a column."""
        require("matrix_dimension", len(self.rows), "the spectral measure", "recurrent states")
        return map_onto_columns(self.rows, list(zip(self.cyclic_class_of, self.labels)))

    @cached_property
    def column(self) -> list[int]:
        """The states of the column M that we fix, which lies in the cyclic class 0."""
        return sorted({state for state in self.column_map if self.cyclic_class_of[state] == 0})

    def identity(self) -> list[Any]:
        """Return the first row of the identity, which is the projection for the whole measure."""
        return [QQ(state == self.column[0]) for state in self.column]

    def continuous(self) -> list[Any]:
        """
        Return the first row of the projection for the continuous part of the measure.

        The pure point part corresponds to the functions on the column that depend only on the label
        of a state. This is the projection onto their orthogonal complement.
        """
        share, label = QQ((self.height, len(self.column))), self.labels[self.column[0]]
        return [x - share * (self.labels[p] == label) for x, p in zip(self.identity(), self.column)]

    def _stationary(self, number: int) -> list[int]:
        """Return the stationary distribution on the orbit ``number``, scaled to integers."""
        if number not in self._visits:
            pairs, transitions = self.orbits.known[number]
            # Every state is the first state of some pair of the orbit. So if there are only as many
            # pairs as states, the first state of a pair determines the second, and each pair is as
            # frequent as its first state.
            if len(pairs) == len(self.rows):
                visits, _ = self.frequencies
                self._visits[number] = [visits[p] for p, _ in pairs]
            else:
                self._visits[number] = stationary(transitions)
        return self._visits[number]

    def joint_law(self, projection: Sequence[Any]) -> tuple[dict[States, int], int]:
        """
        Return the signed distribution on pairs of states that belongs to a projection.

        The argument is the first row of the projection. The result is a dictionary from pairs of
        states to numerators, and the common denominator.
        """
        weights: dict[int, Any] = defaultdict(int)
        for state, entry in zip(self.column, projection):
            if entry:
                weights[self.orbits.number(self.column[0], state)] += entry
        weights = {number: x / sum(self._stationary(number)) for number, x in weights.items()}
        denominator = lcm(*(int(x.denominator()) for x in weights.values()))
        law: dict[States, int] = {}
        for number, weight in weights.items():
            factor, pairs = int(weight * denominator), self.orbits.known[number].pairs
            law.update(zip(pairs, (factor * visits for visits in self._stationary(number))))
        return law, denominator

    def mass(self, projection: Sequence[Any]) -> Any:
        """Return the mass of one part of the measure, given the first row of its projection."""
        law, denominator = self.joint_law(projection)
        codes, weights = labels(self.values), Counter[States]()
        for (p, q), weight in law.items():
            weights[codes[p], codes[q]] += weight
        values = list(dict(zip(codes, self.values)).values())
        return sum_of_products(
            weights, (values, list_uninterrupted(map(conjugate, values))), denominator
        )


def recurrent_parts(dfao: DFAO) -> list[RecurrentPart]:
    """
    Return the closed classes of ``dfao``.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: s = AutomaticSequence.from_morphism('s->sa, a->ab, b->ba', dict(s=5, a=1, b=0))
        sage: (part,) = recurrent_parts(s._dfao())
        sage: part.values, part.mass(part.identity()), part.mass(part.continuous())
        ([1, 0], 1/2, 1/4)
    """
    dfao = dfao.mapped(dfao.outputs[0].parent().fraction_field())
    return [RecurrentPart(dfao, closed) for closed in closed_classes(dfao.transitions)]

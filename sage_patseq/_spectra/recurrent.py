"""
The closed classes of an automaton, each with the spectral measure that its phases have on average.

The parts of that measure answer to orthogonal projections on the functions on a column. Such a
projection is constant on each orbit of pairs, so it is known from its first row. That row also
weighs the stationary laws of the orbits, and the resulting signed law on pairs gives the mass.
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
from sage_patseq._spectra.columns import Orbits, States, squeeze
from sage_patseq._spectra.height import labelling


class RecurrentPart:
    """A closed class, numbered anew; ``number`` translates the states of the whole automaton."""

    def __init__(self, dfao: DFAO, closed: ClosedClass) -> None:
        self.k, self.period, self._closed = dfao.k, closed.period, closed
        phases = closed.phases
        self.number = {state: i for i, state in enumerate(phases)}
        self.rows = tuple(tuple(self.number[q] for q in dfao.transitions[p]) for p in phases)
        self.values = [dfao.outputs[state] for state in phases]
        self.phases = list(phases.values())
        self.height, self.labels = labelling(self.rows)
        self.orbits = Orbits(self.rows)
        self._visits: dict[int, list[int]] = {}

    @property
    def frequencies(self) -> tuple[list[int], int]:
        """The frequency of each state within its phase: the numerators, and their denominator."""
        numerators, denominator = self._closed.frequencies
        return [numerators[state] for state in self.number], denominator

    @cached_property
    def squeezed(self) -> list[int]:
        """The action of a word that sends each phase onto a column."""
        require("matrix_dimension", len(self.rows), "the spectral measure", "recurrent states")
        return squeeze(self.rows, list(zip(self.phases, self.labels)))

    @cached_property
    def column(self) -> list[int]:
        """The states of one column."""
        return sorted({state for state in self.squeezed if self.phases[state] == 0})

    def identity(self) -> list[Any]:
        """Return the first row of the identity, which answers to the whole measure."""
        return [QQ(state == self.column[0]) for state in self.column]

    def continuous(self) -> list[Any]:
        """Return the first row of the projection away from the functions of the label."""
        share, label = QQ((self.height, len(self.column))), self.labels[self.column[0]]
        return [x - share * (self.labels[p] == label) for x, p in zip(self.identity(), self.column)]

    def _stationary(self, number: int) -> list[int]:
        """Return integers in the proportions of the visits to the pairs of an orbit."""
        if number not in self._visits:
            pairs, transitions = self.orbits.known[number]
            if len(pairs) == len(self.rows):  # the first state decides the second
                visits, _ = self.frequencies
                self._visits[number] = [visits[p] for p, _ in pairs]
            else:
                self._visits[number] = stationary(transitions)
        return self._visits[number]

    def joint_law(self, projection: Sequence[Any]) -> tuple[dict[States, int], int]:
        """Return the signed law on pairs for a first row: numerators, and their denominator."""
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
        """Return the mass of the part of the measure that answers to a projection."""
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

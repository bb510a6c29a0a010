"""
The projection that answers to the absolutely continuous part of a spectral measure.

Let the terms at n and n + m read a long common tail of digits. The orbit in which they end defines
a matrix z(m) on a column, and the projection is on the common kernel of the z(m) for m >= 1. Start
from all that is continuous. Either every z(m) vanishes there, or some combination of them does
not, and the search goes on in its kernel, with the fewer states that this can tell apart.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_patseq._automata.dfao import DFAO
from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._correlation.reachable import Reachable
from sage_patseq._numbers.equations import solve
from sage_patseq._numbers.span import Sparse
from sage_patseq._sage import plain_session
from sage_patseq._spectra.columns import Orbits, States, require_pairs
from sage_patseq._spectra.eigenvalues import is_surely_singular
from sage_patseq._spectra.recurrent import RecurrentPart

_FIRST_SHIFTS = 8  # which show most singular parts before any span is needed


class _Quotient:
    """A closed class in which states are one if common tails always lead them to one group."""

    def __init__(self, part: RecurrentPart, groups: Sequence[int]) -> None:
        self._part, group = part, dict(zip(part.column, groups))
        outputs = tuple((part.phases[state], group.get(state)) for state in part.squeezed)
        dfao = DFAO(part.k, part.rows, outputs)
        both = [x.with_outputs(range(len(x.outputs))) for x in (dfao, dfao.minimal())]
        self.rows, self._places = both[1].transitions, dict(both[0].paired(both[1]).outputs)
        self._orbits = Orbits(self.rows)

    def vectors(self, projection: Any) -> Iterator[Sparse]:
        """Yield vectors that span the g_m, m >= 1, that start from the law of a projection."""
        start: dict[States, int] = defaultdict(int)
        for (p, q), weight in self._part.joint_law(projection)[0].items():
            start[self._places[p], self._places[q]] += weight
        recurrence = PairRecurrence(self.rows, start)
        first = [pair.high for pair in recurrence.pairs_below(max(_FIRST_SHIFTS, recurrence.k))]
        if any(first):  # or else all later ones vanish too
            yield from first
            yield from (pair.high for pair in Reachable(recurrence).basis())

    @cached_property
    def _numbers(self) -> list[list[int]]:
        """The number of the orbit of each pair in the column."""
        require_pairs(len(self.rows) ** 2 // self._part.period)
        column = [self._places[state] for state in self._part.column]
        return [[self._orbits.number(p, q) for q in column] for p in column]

    @cached_property
    def _absorption(self) -> tuple[dict[int, int], Any, Any]:
        """The block of each pair, its chance to end in each orbit, and their denominators."""
        part, rows, size = self._part, self.rows, len(self.rows)
        ends = max(self._numbers[0]) + 1
        phases = defaultdict(set)
        for state, place in self._places.items():
            phases[part.phases[state]].add(place)
        successors = {
            p * size + q: [i * size + j for i, j in zip(rows[p], rows[q])]
            for phase in phases.values()
            for p, q in product(phase, phase)
        }
        closed = {
            p * size + q: number
            for number, orbit in enumerate(self._orbits.known)
            for p, q in orbit.pairs
        }
        blocks = _lump(successors, closed, ends)
        equations: list[Sparse] = [{block: 1} for block in range(ends)]
        members = {block: pair for pair, block in blocks.items() if block >= ends}
        for block, pair in sorted(members.items()):
            row = Counter({block: part.k})
            row.subtract(blocks[successor] for successor in successors[pair])
            equations.append(dict(row))
        sides = [[int(block == end) for block in range(len(equations))] for end in range(ends)]
        numerators, denominators = zip(*solve(equations, sides, "the spectral measure"))
        return blocks, matrix(ZZ, numerators), denominators

    def groups(self, projection: Any) -> list[int]:
        """Return for each state of the column the first that has the same row in a projection."""
        alike = {i for i, entry in zip(self._numbers[0], projection) if entry == projection[0]}
        return [next(j for j, i in enumerate(row) if i in alike) for row in self._numbers]

    def ending(self, law: Sparse) -> Any:
        """Return the matrix on the column that a signed law on pairs tends to, or ``None`` if 0."""
        if not law:
            return None
        blocks, chances, denominators = self._absorption
        weights = [0] * chances.ncols()
        for pair, weight in law.items():
            weights[blocks[pair]] += weight
        if not (shares := chances * vector(ZZ, weights)):
            return None
        sizes = Counter(self._numbers[0])
        entries = {i: shares[i] / (denominators[i] * size) for i, size in sizes.items()}
        return matrix(QQ, [[entries[number] for number in row] for row in self._numbers])


def _lump(successors: dict[int, list[int]], closed: dict[int, int], ends: int) -> dict[int, int]:
    """Return blocks, numbered after the ``closed`` ones, whose members move to blocks alike."""
    transient = [pair for pair in successors if pair not in closed]
    blocks, count = dict.fromkeys(transient, ends) | closed, 1
    while True:
        numbers: dict[tuple[int, ...], int] = {}
        keys = ((blocks[i], *sorted([blocks[j] for j in successors[i]])) for i in transient)
        finer = [ends + numbers.setdefault(key, len(numbers)) for key in keys]
        if len(numbers) <= count:
            return blocks
        blocks, count = dict(zip(transient, finer)) | closed, len(numbers)


def lebesgue_projection(part: RecurrentPart) -> list[Any]:
    """
    Return the first row of the projection.

    EXAMPLES:

    For Rudin-Shapiro it is the projection on the functions that change with the sign::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.lebesgue import lebesgue_projection
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: lebesgue_projection(*recurrent_parts(PatternSequence('11')._dfao()))
        [1/2, -1/2]
    """
    projection, groups = vector(QQ, part.continuous()), list(range(len(part.column)))
    while projection:
        quotient = _Quotient(part, groups)
        if is_surely_singular(quotient.rows, part.period):
            return list(0 * projection)
        endings = map(quotient.ending, quotient.vectors(projection))
        if (ending := next(filter(None, endings), None)) is None:
            break
        with plain_session():
            singular = ending.row_space().basis_matrix()
            projection -= (singular * singular.T).solve_left(singular.column(0)) * singular
        groups = quotient.groups(projection)
    return list(projection)

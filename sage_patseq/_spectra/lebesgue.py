"""
The projection that corresponds to the absolutely continuous part of a spectral measure.

Columns and orbits are defined in ``columns.py``, and ``recurrent.py`` explains how a projection on
the functions on a column M gives the mass of a part of the measure.

A measure is a multiple of the Lebesgue measure exactly if its Fourier coefficients vanish at all
m >= 1. The method applies this criterion to matrices Z(m), which are the Fourier coefficients of a
measure whose values are matrices.

The rows and columns of Z(m) are indexed by M. To define the entries, take the states at n and n + m
for a random n, and let both read the same long random word. The pair ends in one of the orbits. If
the pair (p, q) has the orbit O, and O contains c pairs of states of M, then

    Z(m)(p, q) = (|M| / c) * (the probability of ending in O).

The projection that we want is the orthogonal projection onto the common kernel of the Z(m) for all
m >= 1.

The search for this kernel keeps a projection P whose range contains the kernel. At first, P is the
projection for the whole continuous part. If P Z(m) = 0 for all m >= 1, then P is the result.
Otherwise some linear combination of the matrices P Z(m) is not 0, and we shrink the range of P to
its intersection with the kernel of this combination. States that have equal rows in the new P are
then identified, and the search is repeated on the smaller automaton. The proof is in
``docs/mathematics/masses.rst``.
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

# The number of shifts that are examined before a basis for all shifts is computed. Most singular
# parts are already detected at these shifts.
_FIRST_SHIFTS = 8


class _Quotient:
    """
    A quotient of the closed class ``part``, in which the search for the projection is cheaper.

    The states of the column M are divided into *groups*, such that the states of one group have
    equal rows in the current projection. The list ``groups`` gives the number of the group of each
    state of M.

    The quotient is constructed in three steps.

    - Move each state p to the state p' = ``part.column_map[p]``, which lies in a column.
    - Give p a new output, which records the cyclic class of p'. If p' lies in M, the output also
      records the group of p'.
    - Minimise the automaton with these outputs.

    The attribute ``rows`` is the table of transitions of the quotient.
    """

    def __init__(self, part: RecurrentPart, groups: Sequence[int]) -> None:
        self._part, group = part, dict(zip(part.column, groups))
        outputs = tuple(
            (part.cyclic_class_of[state], group.get(state)) for state in part.column_map
        )
        dfao = DFAO(part.k, part.rows, outputs)
        both = [x.with_outputs(range(len(x.outputs))) for x in (dfao, dfao.minimal())]
        self.rows, self._places = both[1].transitions, dict(both[0].paired(both[1]).outputs)
        self._orbits = Orbits(self.rows)

    def vectors(self, projection: Any) -> Iterator[Sparse]:
        """
        Yield signed distributions on pairs of states that span all the g_m with m >= 1.

        Here g_m is the distribution of the pair of states at n and n + m. It is computed by the
        usual recurrence for pairs, but g_0 is replaced by the signed distribution that belongs to
        ``projection``.
        """
        start: dict[States, int] = defaultdict(int)
        for (p, q), weight in self._part.joint_law(projection)[0].items():
            start[self._places[p], self._places[q]] += weight
        recurrence = PairRecurrence(self.rows, start)
        first = [pair.high for pair in recurrence.pairs_below(max(_FIRST_SHIFTS, recurrence.k))]
        # If these first vectors are all 0, the recurrence makes all the later vectors 0 as well.
        if any(first):
            yield from first
            yield from (pair.high for pair in Reachable(recurrence).basis())

    @cached_property
    def _numbers(self) -> list[list[int]]:
        """
        The matrix whose entry (i, j) is the number of the orbit of states i and j of the column.
        """
        require_pairs(len(self.rows) ** 2 // self._part.period)
        column = [self._places[state] for state in self._part.column]
        return [[self._orbits.number(p, q) for q in column] for p in column]

    @cached_property
    def _absorption(self) -> tuple[dict[int, int], Any, Any]:
        """
        The probabilities with which a pair of states that reads random digits ends in each orbit.

        These probabilities solve a linear system. To make the system smaller, :func:`_lump` first
        divides the pairs into *lumps*, such that all the pairs of a lump have the same
        probabilities. The result has three entries:

        - a dictionary that maps each pair to the number of its lump;
        - the numerators of the probabilities, as a matrix with a row for each orbit and a column
          for each lump;
        - the denominator of each row.
        """
        part, rows, size = self._part, self.rows, len(self.rows)
        ends = max(self._numbers[0]) + 1
        members = defaultdict(set)
        for state, place in self._places.items():
            members[part.cyclic_class_of[state]].add(place)
        successors = {
            p * size + q: [i * size + j for i, j in zip(rows[p], rows[q])]
            for cyclic_class in members.values()
            for p, q in product(cyclic_class, cyclic_class)
        }
        closed = {
            p * size + q: number
            for number, orbit in enumerate(self._orbits.known)
            for p, q in orbit.pairs
        }
        lumps = _lump(successors, closed, ends)
        equations: list[Sparse] = [{lump: 1} for lump in range(ends)]
        representatives = {lump: pair for pair, lump in lumps.items() if lump >= ends}
        for lump, pair in sorted(representatives.items()):
            row = Counter({lump: part.k})
            row.subtract(lumps[successor] for successor in successors[pair])
            equations.append(dict(row))
        sides = [[int(lump == end) for lump in range(len(equations))] for end in range(ends)]
        numerators, denominators = zip(*solve(equations, sides, "the spectral measure"))
        return lumps, matrix(ZZ, numerators), denominators

    def groups(self, projection: Any) -> list[int]:
        """
        Group the states of the column by their rows in the matrix of ``projection``.

        The result gives, for each state, the index of the first state that has the same row.
        """
        alike = {i for i, entry in zip(self._numbers[0], projection) if entry == projection[0]}
        return [next(j for j, i in enumerate(row) if i in alike) for row in self._numbers]

    def ending(self, law: Sparse) -> Any:
        """
        Return the analogue of the matrix Z(m) for ``law``, a signed distribution on pairs of
        states.

        Let the pairs read random digits. For each orbit O, let w(O) be the part of the mass of
        ``law`` that ends in O. For a state p of the column, let n(O) be the number of states q of
        the column for which (p, q) lies in O. This number is the same for all p. The matrix has the
        entry w(O)/n(O) at every pair (p, q) in O.

        If the matrix is 0, the result is ``None``.
        """
        if not law:
            return None
        lumps, chances, denominators = self._absorption
        weights = [0] * chances.ncols()
        for pair, weight in law.items():
            weights[lumps[pair]] += weight
        if not (shares := chances * vector(ZZ, weights)):
            return None
        sizes = Counter(self._numbers[0])
        entries = {i: shares[i] / (denominators[i] * size) for i, size in sizes.items()}
        return matrix(QQ, [[entries[number] for number in row] for row in self._numbers])


def _lump(successors: dict[int, list[int]], closed: dict[int, int], ends: int) -> dict[int, int]:
    """
    Lump the Markov chain on pairs of states, and return the number of the lump of each pair.

    The dictionary ``closed`` maps each pair that lies in an orbit to the number of its orbit, which
    is less than ``ends``. Each orbit is one lump. The remaining pairs are divided into lumps with
    numbers from ``ends`` on, such that two pairs of one lump have equally many ``successors`` in
    every lump.
    """
    transient = [pair for pair in successors if pair not in closed]
    lumps, count = dict.fromkeys(transient, ends) | closed, 1
    while True:
        numbers: dict[tuple[int, ...], int] = {}
        keys = ((lumps[i], *sorted([lumps[j] for j in successors[i]])) for i in transient)
        finer = [ends + numbers.setdefault(key, len(numbers)) for key in keys]
        if len(numbers) <= count:
            return lumps
        lumps, count = dict(zip(transient, finer)) | closed, len(numbers)


def lebesgue_projection(part: RecurrentPart) -> list[Any]:
    """
    Return the first row of the projection for the absolutely continuous part of ``part``.

    EXAMPLES:

    A column of the Rudin-Shapiro automaton has two states. The projection is onto the functions
    that take opposite values at these two states::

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

"""
The eigenvalues of an automatic sequence, read off its automaton.

A closed class that gives no periodic sequence has the eigenvalues (1/h) Z[1/k], where h is a height
(Dekking). The height of the minimal automaton can be too large. Two states may differ only on words
of some lengths, and then the blocks of the other lengths do not tell them apart. So at each level
we merge the states whose blocks are equal, and take the height of the merged automaton.
"""

from collections.abc import Iterator, Sequence
from math import lcm

from sage.arith.misc import prime_divisors

from sage_patseq._automata.partitions import Transitions, labels
from sage_patseq._correlation.automaton.closed_classes import closed_classes
from sage_patseq._diffraction.group import Group
from sage_patseq._morphic.components import orbit
from sage_patseq._progress import tracked
from sage_patseq._spectra.height import labelling
from sage_patseq._spectra.recurrent import RecurrentPart


def _is_period(
    rows: Transitions, codes: Sequence[int], cycle: list[int], level: int, p: int
) -> bool:
    """Return whether p is a period of the word that repeats the blocks of a ``cycle`` of states."""
    k, size = len(rows[0]), len(cycle)
    whole, rest = divmod(p, k**level)
    # In a triple, the block of the first state is compared with a window on the other two blocks.
    triples = {(x, *(cycle[(i + whole + j) % size] for j in (0, 1))) for i, x in enumerate(cycle)}
    for lower in reversed(range(level)):
        digit, rest = divmod(rest, k**lower)
        windows = ((rows[x], (*rows[y], *rows[z])[digit:]) for x, y, z in triples)
        triples = {triple for row, window in windows for triple in zip(row, window, window[1:])}
    return all(codes[x] == codes[y] for x, y, _ in triples)


def _least_period(rows: Transitions, codes: Sequence[int], cycle: list[int], level: int) -> int:
    """Return the least period of the word that repeats the blocks of a ``cycle`` of states."""
    period = len(cycle) * len(rows[0]) ** level
    for p in map(int, prime_divisors(len(rows[0]))):
        for _ in tracked(iter(int, 1), "periods"):
            if period % p or not _is_period(rows, codes, cycle, level, period // p):
                break
            period //= p
    return period


def _denominators(part: RecurrentPart) -> Iterator[tuple[int, bool]]:
    """Yield a least period or a height for each minimal shift, and whether it is periodic."""
    rows, codes = part.rows, labels(part.values)

    def level_above(blocks: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(labels([tuple(map(blocks.__getitem__, row)) for row in rows]))

    partitions, start = orbit(tuple(codes), level_above, len(rows) * part.k)
    layers, number = len(partitions) - start, dict[tuple[int, int], int]()
    members: list[
        tuple[int, int]
    ] = []  # a level and a state for each vertex of the merged automaton
    for level in range(start, len(partitions)):
        for state, block in enumerate(partitions[level]):
            if number.setdefault((level, block), len(members)) == len(members):
                members.append((level, state))
    merged = []
    for level, state in members:
        lower = level - 1 if level > start else len(partitions) - 1
        merged.append([number[lower, partitions[lower][child]] for child in rows[state]])
    for closed in closed_classes(merged):
        place = {vertex: i for i, vertex in enumerate(closed.states)}
        height, residues = labelling([[place[x] for x in merged[v]] for v in closed.states])
        phase = [vertex for vertex in closed.states if not closed.phases[vertex]]
        if len(phase) > height:
            yield height, False
            continue
        cycle = [members[x][1] for x in sorted(phase, key=lambda x: residues[place[x]])]
        first = members[phase[0]][0]
        for level in range(first, first + closed.period, layers):
            yield _least_period(rows, codes, cycle, level), True


def automatic_eigenvalues(parts: Sequence[RecurrentPart]) -> Group:
    """
    Return the group that the eigenvalues of all the closed classes generate.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._diffraction.automatic import automatic_eigenvalues
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: s = PatternSequence('1', k=3) + PatternSequence('2', k=3)
        sage: group = automatic_eigenvalues(recurrent_parts(s._dfao()))
        sage: group.generators, group.inverted
        ([1/2], 3)
    """
    denominators, periodic = zip(*(found for part in parts for found in _denominators(part)))
    return Group.of_rationals(lcm(*denominators), 1 if all(periodic) else parts[0].k)

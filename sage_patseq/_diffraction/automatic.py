"""
The eigenvalues of an automatic sequence, computed from its automaton.

Let k be the base, and consider one closed class of the automaton. If the sequences that it
generates are periodic with the least period p, its eigenvalues are (1/p) Z. Otherwise they are
(1/h) Z[1/k], where h is the height of Dekking [Dek1978]_.

The height h cannot be read off the minimal automaton. Its height describes the sequence of the
states, which may have eigenvalues that the sequence of the outputs lacks. The reason is as follows.
The *block* of a state at the level j is the list of its outputs on all words of j digits. Two
different states can have equal blocks at infinitely many levels. For example, they may differ only
on words of odd length, and then their blocks are equal at every even level.

So we build a *merged automaton*, whose states are the distinct blocks of each level. Which states
have equal blocks is an eventually periodic function of the level, so one period of levels is
enough. The height h is taken in the merged automaton.

See ``docs/mathematics/diffraction.rst``.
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
    """
    Return whether p is a period of the infinite word that repeats the blocks of ``cycle``.

    ``cycle`` is a list of states, whose blocks are taken at the given level. ``rows`` has the
    transitions of the automaton, and ``codes`` has a number for the output of each state.
    """
    k, size = len(rows[0]), len(cycle)
    whole, rest = divmod(p, k**level)
    # A triple (x, y, z) of states is the claim that the block of x occurs at the position ``rest``
    # in the block of y followed by the block of z. Each round replaces the claims by equivalent
    # claims one level lower, and at level 0 they compare single outputs.
    triples = {(x, *(cycle[(i + whole + j) % size] for j in (0, 1))) for i, x in enumerate(cycle)}
    for lower in reversed(range(level)):
        digit, rest = divmod(rest, k**lower)
        windows = ((rows[x], (*rows[y], *rows[z])[digit:]) for x, y, z in triples)
        triples = {triple for row, window in windows for triple in zip(row, window, window[1:])}
    return all(codes[x] == codes[y] for x, y, _ in triples)


def _least_period(rows: Transitions, codes: Sequence[int], cycle: list[int], level: int) -> int:
    """
    Return the least period of the word that repeats the blocks of ``cycle``, as in ``_is_period``.
    """
    period = len(cycle) * len(rows[0]) ** level
    for p in map(int, prime_divisors(len(rows[0]))):
        for _ in tracked(iter(int, 1), "periods"):
            if period % p or not _is_period(rows, codes, cycle, level, period // p):
                break
            period //= p
    return period


def _denominators(part: RecurrentPart) -> Iterator[tuple[int, bool]]:
    """
    Yield a pair for each minimal subshift that a recurrent part of an automaton generates.

    The pair is ``(least period, True)`` for a periodic subshift, and ``(height, False)`` otherwise.
    """
    rows, codes = part.rows, labels(part.values)

    def level_above(blocks: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(labels([tuple(map(blocks.__getitem__, row)) for row in rows]))

    partitions, start = orbit(tuple(codes), level_above, len(rows) * part.k)
    layers, number = len(partitions) - start, dict[tuple[int, int], int]()
    # For each state of the merged automaton, its level and one original state that has its block.
    members: list[tuple[int, int]] = []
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
        cyclic_class = [vertex for vertex in closed.states if not closed.cyclic_class_of[vertex]]
        # Decide whether the subshift is periodic. Each state of the merged automaton is a block,
        # and a sequence of the subshift is a concatenation of the blocks of one cyclic class.
        # ``residues`` gives each block a residue modulo the height, which increases by 1 from each
        # block of the concatenation to the next.
        #
        # If the cyclic class has just one block for each residue, then each block determines the
        # next, and the subshift is periodic. If it has more blocks, the subshift is not periodic.
        if len(cyclic_class) > height:
            yield height, False
            continue
        cycle = [members[x][1] for x in sorted(cyclic_class, key=lambda x: residues[place[x]])]
        first = members[cyclic_class[0]][0]
        for level in range(first, first + closed.period, layers):
            yield _least_period(rows, codes, cycle, level), True


def automatic_eigenvalues(parts: Sequence[RecurrentPart]) -> Group:
    """
    Return the group generated by the eigenvalues of all the closed classes of an automaton.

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

"""
Deciding whether an automatic sequence is eventually periodic, a problem that Honkala first solved.

Write a period as d times a divisor of a power of k, where d is prime to k. The state after a long
expansion of n then tells n modulo d, and is told by that residue and the last few digits. So merge
the states that every long word takes to one state. The sequence is eventually periodic exactly if
what remains is the automaton of the residues modulo some d.
"""

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import merged_by_long_words, sources


def eventual_period(dfao: DFAO) -> tuple[int, int] | None:
    """
    Return a place from which on the sequence of a minimal automaton is periodic, and a period.

    Neither need be the least. If the sequence is not eventually periodic, return ``None``.

    EXAMPLES::

        sage: from sage_patseq._automata.dfao import DFAO
        sage: from sage_patseq._automata.periods import eventual_period
        sage: sixth = DFAO.build(2r, 0r, lambda n, d: (2*n + d) % 6, lambda n: n == 0).minimal()
        sage: eventual_period(sixth), eventual_period(DFAO(2r, ((0r, 1r), (1r, 0r)), (1, -1)))
        ((2, 6), None)
    """
    k, rows, _ = dfao
    # Peel off the states that only finitely many n reach. Leading zeros do not count as a way back.
    edges = [rows[0][1:], *rows[1:]]
    waiting, digits = list(map(len, sources(edges))), [0] * len(rows)
    rare = [] if waiting[0] else [0]
    for state in rare:
        for target in set(edges[state]):
            waiting[target] -= 1
            digits[target] = max(digits[target], digits[state] + 1)
            if not waiting[target]:
                rare.append(target)
    place = {state: i for i, state in enumerate(x for x in range(len(rows)) if waiting[x])}
    blocks, length = merged_by_long_words([[place[x] for x in rows[state]] for state in place])
    modulus = len(set(blocks))
    residue_of: dict[int, int] = {}
    pairs, seen = [(0, 0)], {(0, 0)}
    for state, residue in pairs:
        if state in place and residue_of.setdefault(blocks[place[state]], residue) != residue:
            return None
        fresh = {(x, (k * residue + digit) % modulus) for digit, x in enumerate(rows[state])} - seen
        pairs += fresh
        seen |= fresh
    if len(set(residue_of.values())) < modulus:
        return None
    return k ** (max(digits) + length), modulus * k**length

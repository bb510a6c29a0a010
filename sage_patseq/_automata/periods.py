"""
Deciding whether an automatic sequence is eventually periodic.

Honkala [Hon1986]_ first proved that this is decidable. The method used here is proved in
``docs/mathematics/words.rst``.

Suppose that the sequence is eventually periodic. Let d be the largest divisor of its least period
that is prime to the base k. For large n, the state of the minimal automaton at n then determines n
modulo d. Conversely, n modulo d and the last few digits of n determine the state.

So keep only the states that infinitely many n reach, and identify two of them if every long enough
word sends both to the same state. The sequence is eventually periodic exactly if the resulting
automaton is the automaton that computes n modulo d, for some d.
"""

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import merged_by_long_words, sources


def eventual_period(dfao: DFAO) -> tuple[int, int] | None:
    """
    Return a pair (N, p) such that the sequence s of a minimal DFAO has s(n + p) = s(n) for n >= N.

    Neither N nor p need be the least possible. If the sequence is not eventually periodic, return
    ``None``.

    EXAMPLES::

        sage: from sage_patseq._automata.dfao import DFAO
        sage: from sage_patseq._automata.periods import eventual_period
        sage: sixth = DFAO.build(2r, 0r, lambda n, d: (2*n + d) % 6, lambda n: n == 0).minimal()
        sage: eventual_period(sixth), eventual_period(DFAO(2r, ((0r, 1r), (1r, 0r)), (1, -1)))
        ((2, 6), None)
    """
    k, rows, _ = dfao
    # Call a state rare if only finitely many n reach it. We remove the rare states in topological
    # order: a state is rare once all its predecessors have been removed. The loop on the digit 0 at
    # the initial state is ignored, since leading zeros give no new n.
    edges = [rows[0][1:], *rows[1:]]
    # For each state, the number of its predecessors that have not been removed. In the end, this
    # number is zero exactly at the rare states.
    waiting = list(map(len, sources(edges)))
    # For each state, the length of the longest word that leads to it through rare states. In the
    # end, no n with ``max(digits)`` or more digits reaches a rare state.
    digits = [0] * len(rows)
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
    # Run the automaton together with n modulo ``modulus``, and check that the blocks of states
    # correspond one to one to the residues.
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

"""
Testing whether the vectors g_m of a pattern sequence die out, that is, are zero for all large m.

The compiled walk in ``walk.py`` answers the same question much faster. But it stops at a correlated
shift, and it works only if the numerators fit into 16 bits. The test in this module has neither
restriction.
"""

from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._limits import require
from sage_patseq._progress import tracked

# The test gives up at _LIFE times the size of the table. Vectors that have not died out by this
# shift are unlikely to die out later.
_LIFE = 64
# The approximate time in nanoseconds to compute a pair: a fixed cost, and a cost for each entry.
_PAIR_COST, _ENTRY_COST = 20_000, 20


def vectors_die_out_early(recurrence: TableRecurrence) -> bool:
    """
    Return whether g_m = 0 for every m >= 64 * K, where K is the size of the table.

    In the tree of shifts, all the descendants of a zero pair (g_m, g_{m+1}) are zero. So it is
    enough to check the shifts m with 64 * K <= m < 64 * K * k, since every larger shift is a
    descendant of one of them.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.lifetime import vectors_die_out_early
        sage: tables = [PatternSequence(x)._engines.table for x in ('11', '1')]
        sage: [vectors_die_out_early(table.autocorrelation(False).recurrence) for table in tables]
        [True, False]
    """
    size = len(recurrence.table)
    life, cost = _LIFE * size, _PAIR_COST + _ENTRY_COST * size * recurrence.order
    pairs = recurrence.pairs_below(recurrence.k * life, zeros=False)
    for count, pair in enumerate(tracked(pairs, "shifts")):
        require("walk_size", count * cost, "the verdict", "steps or more")
        if pair.shift >= life and not recurrence.is_zero(pair):
            return False
    return True

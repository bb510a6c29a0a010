"""Whether the vectors g_m of a table die out, in exact integers of any size."""

from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._limits import require
from sage_patseq._progress import tracked

_LIFE = 64  # vectors that are not zero by this many times K are unlikely ever to be
_PAIR_COST, _ENTRY_COST = 20_000, 20  # about the nanoseconds for a pair, and for each entry


def are_seen_to_die(recurrence: TableRecurrence) -> bool:
    """
    Return whether every vector is zero from the shift 64 K on.

    The compiled walk answers much faster, but only if the entries fit into 16 bits. All the pairs
    below a zero pair are zero, so it is enough to look at the shifts from 64 K to k times as much.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.lifetime import are_seen_to_die
        sage: tables = [PatternSequence(x)._engines.table for x in ('11', '1')]
        sage: [are_seen_to_die(table.autocorrelation(False).recurrence) for table in tables]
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

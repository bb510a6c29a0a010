"""
A quick test for noncorrelation of a pattern sequence, by a depth-first walk over the shifts.

The notation is that of ``recurrence.py``: the table has K = kL entries, and g_m is the vector of
the correlations at the shift m restricted to the residue classes modulo L. The vectors *die out* if
g_m = 0 for all large m.

The general test for noncorrelation is the closure (``Recurrence.closure``). It stores the pair
(g_m, g_{m+1}) unless the pair depends linearly on pairs at earlier shifts that are congruent to m
modulo L. A shift m < L has no such earlier shift. So the closure stores every nonzero pair with
m < L, which takes much memory.

The walk visits the same tree of shifts depth first, and stores only one pair for each digit of the
current shift. It does no linear algebra, and skips a subtree only if the pair at its root is zero.
So it can prove noncorrelation only if the vectors die out. It gives up if a pair is still nonzero
near the shift 64 * K, or if the numerators do not fit into 16-bit integers. The caller then runs
the closure.

The inner loop is compiled from ``walker.pyx``. See "The walk" in
``docs/mathematics/correlation.rst``.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._correlation.table.walker import Walker
from sage_patseq._limits import afford, require
from sage_patseq._numbers.roots_of_unity import roots
from sage_patseq._progress import Progress

# A first round visits only the shifts below this bound. Without it, a depth-first walk could take
# long to reach a small correlated shift.
_FIRST_STOP = 256
# The walk gives up at the shift _LIFE * K. Vectors that have not died out by then are unlikely to
# die out later.
_LIFE = 64
# The number of entries that the compiled loop computes before it returns to Python, where Ctrl-C
# and the size limits are checked.
_SLICE = 2**24


class Outcome(NamedTuple):
    """
    The result of a walk that has reached a decision.

    If ``shift`` is not ``None``, then gamma is not zero at that shift. Otherwise no correlated
    shift was found, and g_m = 0 for all m >= ``bound``. The field ``work`` is about the number of
    entries that were computed.
    """

    shift: int | None
    bound: int = 0
    work: int = 0


@lru_cache(maxsize=16)
def _powers(order: int) -> np.ndarray:
    """Return an array whose row j holds the coordinates of zeta^j, for 0 <= j < 2 * ``order``."""
    return np.ascontiguousarray(np.tile(roots(order).powers, 2).T, dtype=np.int16)


def _walker(recurrence: TableRecurrence, multiple_of: int) -> Walker | None:
    """
    Return a ``Walker`` for ``recurrence``, or ``None`` if g_0 and g_1 do not fit into 16 bits.

    The walker stores all vectors over one fixed denominator. Each step divides the numerators by k,
    and the walk gives up if a division leaves a remainder. The more factors k the denominator has,
    the more of these divisions are exact. So the denominator of g_0 and g_1 is multiplied by the
    largest power of k for which no sum can overflow.
    """
    k, order, root = recurrence.k, recurrence.order, recurrence.root
    if root.low.dtype == object or order >= 2**15:
        return None
    # Let D be the denominator, and let c bound the coordinates of the roots of unity. A coordinate
    # of an entry is then at most cD. A sum in the recurrence has k phi(q) terms, each of which is
    # such a coordinate times a coordinate of a root of unity. So D must keep k phi(q) c^2 D below
    # 2^15.
    ceiling = (2**15 - 1) // (k * roots(order).degree * roots(order).largest ** 2)
    content = int(np.gcd.reduce(root.high[root.high != 0], initial=root.scale))
    scale, factor = root.scale // content, 1
    if scale > ceiling:
        return None
    while scale * factor * k <= ceiling:
        factor *= k
    table = np.concatenate((recurrence.table, recurrence.table), dtype=np.int16)
    pair = np.array((root.low // content, root.high // content), dtype=np.int16).reshape(2, -1)
    return Walker(k, table, _powers(order), pair * np.int16(factor), multiple_of)


def walk(
    recurrence: TableRecurrence, multiple_of: int = 1, budget: float | None = None
) -> Outcome | None:
    """
    Search an autocorrelation for a shift m >= 1 with gamma(m) != 0, and return an ``Outcome``.

    Return ``None`` if the walk gives up without a decision.

    By default all shifts are tested, and the shift in the outcome is the least correlated shift. If
    ``multiple_of`` is greater than 1, only its multiples are tested. The shift in the outcome is
    then some correlated multiple, and not necessarily the least.

    If a ``budget`` is given, ``OverBudget`` is raised once the number of computed entries exceeds
    it. An entry takes about a nanosecond.

    EXAMPLES:

    All vectors of this sequence are zero from the shift 2 on::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._correlation.table.walk import walk
        sage: walk(PatternSequence('10, 1**')._engines.table.autocorrelation(False).recurrence)
        Outcome(shift=None, bound=2, work=...)
    """
    if multiple_of == 1 and recurrence.total(recurrence.at(1)):
        return Outcome(1)
    if (walker := _walker(recurrence, multiple_of)) is None:
        return None
    last = _LIFE * len(recurrence.table)
    stops = [_FIRST_STOP, last] if multiple_of == 1 and last > _FIRST_STOP else [last]
    with Progress("walk") as progress:
        for stop in stops:
            walker.start(stop)
            while walker.run(_SLICE):
                progress.advance()
                afford(walker.work, budget)
                require("closure_size", walker.held, "the verdict", "entries or more")
                require("walk_size", walker.work, "the verdict", "steps or more")
            if walker.inexact:
                return None
            if walker.witness or not walker.cut_short:
                return Outcome(walker.witness or None, walker.reach + 1, walker.work)
    return None

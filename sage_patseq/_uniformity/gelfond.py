"""
Bounds on the Gelfond exponent of an automatic sequence a.

The *Gelfond exponent* is the least c such that, for every epsilon > 0, the sum of a(n) e(nt) over
n < N is O(N^(c + epsilon)), uniformly in t. Gelfond [Gel1968]_ found it for the Thue-Morse
sequence.

Lower bounds come from single frequencies t. Let v be the vector of the outputs of the states, let
T_d be the transition matrix of the digit d, and let T(t) be the sum of e(dt) T_d over all digits.
The exponential sums of the blocks of k^j terms are the entries of Q v, where

    Q = T(k^(j-1) t) ... T(kt) T(t).

Let t = b/(k^j - 1) for an integer b. Then k^j t = t modulo 1, so the factors repeat with the period
j, and the exponential sums of the blocks of k^(jn) terms are the entries of Q^n v. Hence Q^n v
grows with n at most at the rate k^(cj).

The same holds if v is replaced by its image under a product of the T_d, since this amounts to
summing along an arithmetic progression. These images span the smallest space that contains v and is
stable under all the T_d. So on this space the spectral radius of Q is at most k^(cj), which bounds
c from below. A search with floats chooses t, and ball arithmetic then proves the bound.

Upper bounds come from moments. If the moment of order p of the first N terms grows like N^r, then c
is at most (1 + r)/p. The proofs are in ``docs/mathematics/uniformity.rst``.

The user's argument ``effort`` is a positive integer that multiplies the work spent on both bounds.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from sage_patseq._automata.dfao import DFAO
from sage_patseq._limits import LimitError, OverBudget, limits
from sage_patseq._numbers.cyclotomic import approximations, coordinates, field_matrix
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.interrupts import iter_uninterrupted, uninterrupted
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._numbers.stable import stable_span
from sage_patseq._progress import tracked
from sage_patseq._spectra.growth import GrowthRate
from sage_patseq._spectra.moments import moment_series

_SUBJECT = "the Gelfond exponent"
# The orders of the moments that are tried after the orders 2 and 4.
_ORDERS = (6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128, 192, 256)
# The budget for one moment when ``effort`` is 1, which amounts to a few seconds.
_MOMENT_WORK = 2**28
# A moment of higher order has longer integers, so each step takes longer. The budget for the order
# p is therefore divided by 1 + p // _SLOWER_BY.
_SLOWER_BY = 16
# The number of matrix entries that the search for t computes when ``effort`` is 1. This takes a
# fraction of a second.
_SEARCH_WORK = 2**25
# The number of matrix entries that the search for t has in memory at the same time.
_BATCH = 2**18
# No further moments are tried once the bounds differ by at most this number divided by ``effort``.
_WIDTH = QQ((1, 10**7))
# The spectral radius of Q is bounded from below by the traces of Q^(2^i), for all i below this
# number.
_SQUARINGS = 48
_BALLS = ComplexBallField(256)


def _digit_matrices(dfao: DFAO) -> list[Any]:
    """Return the matrices T_d, restricted to the smallest stable space that contains v."""
    field, size = dfao.outputs[0].parent().fraction_field(), len(dfao.outputs)
    columns = np.array(dfao.transitions).T
    steps = [SparseMatrix((size, size), (x, np.arange(size)), np.ones(size, int)) for x in columns]
    space = stable_span(coordinates(dfao.outputs, field)[0][:, None], steps, field, _SUBJECT)
    return [field_matrix(space.restricted(step), space.denominator, field) for step in steps]


def _candidates(steps: list[Any], effort: int) -> Iterator[tuple[float, int, int]]:
    """
    Yield candidates for the frequency t = b/(k^j - 1), as triples (growth, -j, b).

    The number ``growth`` approximates the j-th root of the spectral radius of Q. The frequencies
    are examined in batches, and the best of each batch is yielded. The largest triple has the
    largest growth, and among those the shortest period j.
    """
    k, size = len(steps), steps[0].nrows()
    floats = np.array([approximations(step.list()).reshape(size, size) for step in steps])
    most_points = min(_SEARCH_WORK * effort // (4 * (size + k) ** 2), limits.table_size)
    longest = max(len(digits(most_points, k)) - 1, 1)
    for j in tracked(range(1, longest + 1), "frequencies", longest):
        modulus = max(k**j - 1, 1)
        points = rotated = np.arange(modulus)
        # The frequencies t and kt give the same eigenvalues, so keep one frequency from each orbit.
        for _ in range(j - 1):
            rotated = rotated * k % modulus
            points, rotated = points[points <= rotated], rotated[points <= rotated]
        for part in np.array_split(points, 1 + len(points) * (size**2 + k) // _BATCH):
            total: Any = np.eye(size)
            for i in range(j):
                phases = np.exp(2j * np.pi / modulus * np.outer(part * k**i % modulus, range(k)))
                total = total @ np.tensordot(phases, floats, 1)
            growth = abs(np.linalg.eigvals(total)).max(axis=1) ** (1 / j)
            yield round(float(growth.max()), 10), -j, int(part[growth.argmax()])


def lower_bound(dfao: DFAO, effort: int) -> Any:
    """
    Return a real ball whose lower end is at most the Gelfond exponent.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._uniformity.gelfond import lower_bound
        sage: lower_bound(PatternSequence('1')._dfao(), 1r).overlaps(RBF(3).log(4))
        True
    """
    steps, k = _digit_matrices(dfao), dfao.k
    with np.errstate(all="ignore"):
        _, j, b = max(_candidates(steps, effort))
    j, size = -j, steps[0].nrows()
    power, best = matrix.identity(_BALLS, size), RBF(0)
    with uninterrupted():
        steps = [step.change_ring(_BALLS) for step in steps]
        for t in (QQ((b * k**i, k**j - 1)) for i in range(j)):
            power *= sum(step * _BALLS(2 * digit * t).exppii() for digit, step in enumerate(steps))
    # The n-th power of the spectral radius of Q is at least |trace(Q^n)|/size, since the trace is
    # the sum of the n-th powers of the eigenvalues.
    for i in iter_uninterrupted(range(_SQUARINGS)):
        if (mean := (power.trace() / size).abs()) > 0:
            bound = RBF(mean.log() / (j * 2**i)) / RBF(k).log()
            best = bound if bound.lower() > best.lower() else best
        power *= power
    return best


def gelfond_exponent(dfao: DFAO, effort: int) -> Any:
    """Return a ball that contains the Gelfond exponent. The sequence must not be identically 0."""
    k = dfao.k

    def rate(p: int, budget: int | None = None) -> Any:
        """Return the exponent r_p for which the moment of order p grows like N^r_p."""
        series = moment_series(dfao, p, _SUBJECT, budget)
        return RBF(GrowthRate([series], k ** (p - 1)).logarithm(k, 53))

    # Let M_p be the moment of order p, and let S be the largest modulus of the exponential sum.
    # Up to a constant factor, M_2 is the number of terms that are not 0, and so it bounds S from
    # above. Also M_2 <= S^2. Hence r_2/2 <= c <= r_2.
    # For p > q we have M_p <= M_q S^(p - q), and hence c >= (r_p - r_q)/(p - q).
    second, last, order = rate(2), rate(4), 4
    lows = [second / 2, (last - second) / 2, lower_bound(dfao, effort)]
    highs = [second, (1 + last) / 4]
    with suppress(LimitError, OverBudget):
        for p in _ORDERS:
            if min(x.upper() for x in highs) - max(x.lower() for x in lows) <= _WIDTH / effort:
                break
            found = rate(p, _MOMENT_WORK * effort // (1 + p // _SLOWER_BY))
            lows.append((found - last) / (p - order))
            highs.append((1 + found) / p)
            last, order = found, p
    return RBF(max(x.lower() for x in lows)).union(RBF(min(x.upper() for x in highs)))

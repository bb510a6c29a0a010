"""
Bounds on the Gelfond exponent c, the growth of the exponential sums at their worst frequency.

The sums of the blocks below the states are T(k^(j-1) t) ... T(t) times the outputs, where T(t) is
the sum of e(dt) times the matrix of the digit d. At t = p/(k^j - 1) that product repeats, and each
of its eigenvalues on the span of the futures bounds c from below. Floats choose t, and balls give
the bound. The p-th moments, if they grow at the rate k^r, bound c from above by (1 + r)/p.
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
_ORDERS = (6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128, 192, 256)  # of the moments past 4
_MOMENT_WORK = 2**28  # for each order, at the effort 1: some seconds
_SLOWER_BY = 16  # with so many orders more, the longer numbers take that time once again
_SEARCH_WORK = 2**25  # entries of matrices, at the effort 1: a fraction of a second
_BATCH = 2**18  # entries of matrices that the search holds
_WIDTH = QQ((1, 10**7))  # that is narrow enough, at the effort 1
_SQUARINGS = 48  # the last of the traces that bound the spectral radius
_BALLS = ComplexBallField(256)


def _steps(dfao: DFAO) -> list[Any]:
    """Return the matrices of the digits on the span of the futures, over the values' field."""
    field, size = dfao.outputs[0].parent().fraction_field(), len(dfao.outputs)
    columns = np.array(dfao.transitions).T
    steps = [SparseMatrix((size, size), (x, np.arange(size)), np.ones(size, int)) for x in columns]
    space = stable_span(coordinates(dfao.outputs, field)[0][:, None], steps, field, _SUBJECT)
    return [field_matrix(space.restricted(step), space.denominator, field) for step in steps]


def _candidates(steps: list[Any], effort: int) -> Iterator[tuple[float, int, int]]:
    """Yield about the growth for a digit, with -j and p, at the best p/(k^j - 1) of each batch."""
    k, size = len(steps), steps[0].nrows()
    floats = np.array([approximations(step.list()).reshape(size, size) for step in steps])
    most_points = min(_SEARCH_WORK * effort // (4 * (size + k) ** 2), limits.table_size)
    longest = max(len(digits(most_points, k)) - 1, 1)
    for j in tracked(range(1, longest + 1), "frequencies", longest):
        modulus = max(k**j - 1, 1)
        points = rotated = np.arange(modulus)
        for _ in range(j - 1):  # keep one point of each orbit of t -> kt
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
    Return a ball whose lower end is at most c.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._uniformity.gelfond import lower_bound
        sage: lower_bound(PatternSequence('1')._dfao(), 1r).overlaps(RBF(3).log(4))
        True
    """
    steps, k = _steps(dfao), dfao.k
    with np.errstate(all="ignore"):
        _, j, p = max(_candidates(steps, effort))
    j, size = -j, steps[0].nrows()
    power, best = matrix.identity(_BALLS, size), RBF(0)
    with uninterrupted():
        steps = [step.change_ring(_BALLS) for step in steps]
        for t in (QQ((p * k**i, k**j - 1)) for i in range(j)):
            power *= sum(step * _BALLS(2 * digit * t).exppii() for digit, step in enumerate(steps))
    # The n-th power of the spectral radius is at least the mean of those of the eigenvalues.
    for i in iter_uninterrupted(range(_SQUARINGS)):
        if (mean := (power.trace() / size).abs()) > 0:
            bound = RBF(mean.log() / (j * 2**i)) / RBF(k).log()
            best = bound if bound.lower() > best.lower() else best
        power *= power
    return best


def gelfond_exponent(dfao: DFAO, effort: int) -> Any:
    """Return a ball that holds c, for a sequence that is not 0."""
    k = dfao.k

    def rate(p: int, budget: int | None = None) -> Any:
        series = moment_series(dfao, p, _SUBJECT, budget)
        return RBF(GrowthRate([series], k ** (p - 1)).logarithm(k, 53))

    # The second moment counts the terms that are not 0, and so bounds c on both sides. Each later
    # moment is at most the last one times a power of the largest sum.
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

"""
The merit factor along N = k^t, from the leading terms of the second and fourth moments.

Each moment is t^b rate^t times an almost periodic factor, up to smaller terms, and that factor
stays away from 0; the manual has the proof. The factor is read off the poles nearest to the origin,
in a number field that holds the rate.
"""

from math import factorial, lcm
from typing import Any

from sage.libs.pari import pari
from sage.rings.infinity import Infinity
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from sage_patseq._correlation.errors import NoLimitError
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._numbers.interrupts import iter_uninterrupted, list_uninterrupted, uninterrupted
from sage_patseq._sage import plain_session
from sage_patseq._spectra.growth import GrowthRate
from sage_patseq._spectra.series import Series, X, elements, generator

_SMALL_DEGREE = 32  # up to this, Sage puts a number into AA in its simplest form at once


def from_demerit(demerit: Any, embedding: Any = None) -> Any:
    """Return the inverse of a real element of a field, in ``QQ`` or else ``AA``, or infinity."""
    first, *others = demerit.list()
    if not any(others):
        return 1 / QQ(first) if first else Infinity
    if embedding is not None or demerit.parent().degree() <= _SMALL_DEGREE:
        with uninterrupted():
            return AA((embedding or QQbar)(1 / demerit))
    # Sage is slow to invert in a large field, and to prove the result real. This defers both.
    root, total = QQbar.zeta(order_of(demerit.parent())), QQbar.zero()
    for coefficient in iter_uninterrupted(reversed(demerit.list())):
        total = total * root + coefficient
    return 1 / total.real()


class _LeadingTerm:
    """The poles on the unit circle of a series with no pole inside it, and one at 1."""

    def __init__(self, numerator: Any, denominator: Any, field: Any) -> None:
        self._function, self._field = numerator / denominator, field
        self.order, common = 1, denominator
        while not (deeper := common.gcd(common.deriv())).subst("x", 1):
            self.order, common = self.order + 1, deeper
        circle = common.gcd(common.polrecip())  # 1/z is a pole along with z only on the circle
        norm = circle / circle.pollead()
        if field is not QQ:
            norm = generator(field).mod().polresultant(norm.liftpol(), "y")
        table = norm.factor()
        with uninterrupted():
            #: Of the poles of the highest order; it is 0 unless they are roots of unity.
            self.period = lcm(*(int((f / f.pollead()).poliscyclo()) for f in table[0]))

    def factors(self, period: int) -> list[Any]:
        """Return the limits of the t-th coefficient over t^(order - 1), for t modulo ``period``."""
        cycle = 1 - X**period
        regular = self._function * cycle**self.order * pari.Mod(1, cycle)
        scale = period ** (self.order - 1) * factorial(self.order - 1)
        return elements(self._field, regular.lift() / scale)  # none is 0, so none is left out


@plain_session()
def limit(second: Series, fourth: Series, k: int) -> Any:
    """
    Return the limit of the merit factor of a sequence that is not 0, from its moments.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.merit import limit
        sage: moments = PatternSequence('11')._engines.automaton.moments
        sage: limit(moments(2r), moments(4r), 2r)
        3
    """
    slow, fast = GrowthRate([second], k), GrowthRate([fourth], k**3)
    if fast.enclosure(64)[0] > slow.enclosure(64)[1] ** 2:
        return QQ.zero()
    rate, other = slow.algebraic(), fast.algebraic()
    field, root, embedding = second.field, second.field.gen(), None
    with uninterrupted():
        if rate**2 != other:
            return QQ.zero()
        if slow.polynomial().degree() == 1:
            rate = QQ(rate)
        else:
            numbers = [QQbar(rate), QQbar(root)]
            field, (rate, root), embedding = number_field_elements_from_algebraics(numbers)
        rate, root = (pari.Polrev(x.list()).subst("x", generator(field)) for x in (rate, root))

    def leading_term(series: Series, unit: Any) -> _LeadingTerm:
        # Unless simplified, a rational stays a polynomial in y, and PARI takes its slowest gcd.
        sides = (side.liftpol().subst("y", root) for side in series.terms())
        numerator, denominator = (side.subst("x", X / unit).simplify() for side in sides)
        return _LeadingTerm(numerator, pari.Pol(denominator), field)

    low, high = leading_term(second, rate), leading_term(fourth, rate**2)
    if high.order > 2 * low.order - 1:
        return QQ.zero()
    missing = f"the merit factor has no limit along N = {k}^t"
    if not (period := lcm(low.period, high.period)):
        raise NoLimitError(f"{missing}: its limit points fill finitely many intervals")
    demerits = list_uninterrupted(
        y / x**2 - 1 for x, y in zip(low.factors(period), high.factors(period))
    )
    period = next(d for d in range(1, period + 1) if demerits == demerits[d:] + demerits[:d])
    points = [from_demerit(demerit, embedding) for demerit in demerits[:period]]
    if period == 1:
        return points[0]
    shown = ", ".join(list_uninterrupted(map(str, points[:12]))) + ", ..." * (period > 12)
    error = NoLimitError(f"{missing}: by the residue of t modulo {period}, it tends to {shown}")
    error.limit_points = points
    raise error

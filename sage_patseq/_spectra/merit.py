"""
The limit of the merit factor of the first N = k^t terms, as t tends to infinity.

Let B_t and E_t be the moments of orders 2 and 4 of the first k^t terms (see ``moments.py``). The
merit factor is B_t^2/(E_t - B_t^2), and its reciprocal E_t/B_t^2 - 1 is called the *demerit
factor*.

For each of the two moments there are a positive number r, called its *rate*, an integer b >= 0 and
an almost periodic function g that is bounded away from 0, such that the moment equals

    t^b r^t (g(t) + o(1)).

The square B_t^2 has this form too. So the limit is 0 unless E_t and B_t^2 have the same r and the
same b. If they do, the two functions g decide the limit. Each g is computed from the generating
series of the moment, namely from its poles of modulus 1/r, in a number field that contains r.

The proof is in ``docs/mathematics/moments.rst``.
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

# In a field of at most this degree, Sage quickly converts a number to its simplest form in ``AA``.
_SMALL_DEGREE = 32


def from_demerit(demerit: Any, embedding: Any = None) -> Any:
    """
    Return the merit factor ``1 / demerit``, where ``demerit`` is a real element of a number field.

    The result lies in ``QQ`` if it is rational, is infinity if ``demerit`` is 0, and otherwise lies
    in ``AA``. A field that is not cyclotomic needs its ``embedding`` into ``QQbar``.
    """
    first, *others = demerit.list()
    if not any(others):
        return 1 / QQ(first) if first else Infinity
    if embedding is not None or demerit.parent().degree() <= _SMALL_DEGREE:
        with uninterrupted():
            return AA((embedding or QQbar)(1 / demerit))
    # In a large field, Sage is slow to invert a number and to prove that the result is real.
    # Arithmetic in ``QQbar`` is lazy, so the following expression postpones both steps.
    root, total = QQbar.zeta(order_of(demerit.parent())), QQbar.zero()
    for coefficient in iter_uninterrupted(reversed(demerit.list())):
        total = total * root + coefficient
    return 1 / total.real()


class _LeadingTerm:
    """
    The leading term of the t-th coefficient of the series ``numerator / denominator``, for large t.

    The series must have a pole at 1, whose order is stored as the attribute ``order``. It must have
    no pole inside the unit circle, and every pole on the circle must have an order of at most
    ``order``. The *leading poles* are the poles on the circle whose order is exactly ``order``.
    They determine the leading term.
    """

    def __init__(self, numerator: Any, denominator: Any, field: Any) -> None:
        self._function, self._field = numerator / denominator, field
        self.order, common = 1, denominator
        while not (deeper := common.gcd(common.deriv())).subst("x", 1):
            self.order, common = self.order + 1, deeper
        # No pole lies inside the unit circle, so z and 1/z are both poles only if z is on the
        # circle.
        circle = common.gcd(common.polrecip())
        norm = circle / circle.pollead()
        if field is not QQ:
            norm = generator(field).mod().polresultant(norm.liftpol(), "y")
        table = norm.factor()
        with uninterrupted():
            #: The least n such that all the leading poles are n-th roots of unity, or 0 if there is
            #: no such n.
            self.period = lcm(*(int((f / f.pollead()).poliscyclo()) for f in table[0]))

    def factors(self, period: int) -> list[Any]:
        """
        Return the limit of c_t/t^(order - 1) along each residue class of t modulo ``period``.

        Here c_t is the t-th coefficient of the series, and ``period`` must be a multiple of
        ``self.period``. Each limit is the constant factor in the leading term of c_t, for the t in
        one residue class.
        """
        cycle = 1 - X**period
        regular = self._function * cycle**self.order * pari.Mod(1, cycle)
        scale = period ** (self.order - 1) * factorial(self.order - 1)
        # The limits are the coefficients of a polynomial, and all of them are nonzero. So the
        # polynomial has the degree ``period`` - 1, and the list has ``period`` entries.
        return elements(self._field, regular.lift() / scale)


@plain_session()
def limit(second: Series, fourth: Series, k: int) -> Any:
    """
    Return the limit of the merit factor along N = k^t, for a sequence that is not identically 0.

    The arguments ``second`` and ``fourth`` are the generating series of the moments of orders 2 and
    4. If the limit does not exist, a ``NoLimitError`` is raised.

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
        """Return the leading term of ``series``, after dividing its t-th term by ``unit``^t."""
        # Without ``simplify``, a rational coefficient stays a constant polynomial in y, and PARI
        # then uses its slowest algorithm for the gcd.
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
    error = NoLimitError(
        f"{missing}: depending on the residue of t modulo {period}, it tends to {shown}"
    )
    error.limit_points = points
    raise error

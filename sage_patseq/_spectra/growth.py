"""
The exponential growth rate of the coefficients of a rational series, as an exact algebraic number.

The coefficients must not be negative. The rate is then the inverse of the least positive pole of
the series, by Pringsheim's theorem. Let D be the monic polynomial that has a simple root at 1/z for
each pole z. The rate is the largest real root of D.

The coefficients of D lie in a cyclotomic field, but D divides a known polynomial F that has integer
coefficients and no repeated factors. PARI counts the real roots of F exactly, and approximates
them. Around each approximation we take a small interval, and confirm in exact arithmetic that F
changes sign on it. The root of F in such an interval is a root of D exactly if D changes sign on
the interval too. See ``docs/mathematics/moments.rst``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import gcd, prod
from typing import Any

from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.rings.real_mpfi import RealIntervalField

from sage_patseq._numbers.cyclotomic import coordinates
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._spectra.series import Series, elements

# The number of extra bits in a ball, so that it is still precise after a little arithmetic.
_GUARD_BITS = 16


def _squarefree_reverse(polynomial: Any) -> Any:
    """Return the monic polynomial with a simple root at 1/z for each root z of ``polynomial``."""
    reverse = (polynomial / polynomial.gcd(polynomial.deriv())).Pol().polrecip()
    return reverse / reverse.pollead()


class _Signs:
    """The exact sign of a PARI polynomial whose coefficients are real elements of ``field``."""

    def __init__(self, polynomial: Any, field: Any) -> None:
        coefficients, self._field = elements(field, polynomial), field
        with uninterrupted():
            self._rows = coordinates(coefficients[::-1], field)[0].tolist()

    def at(self, point: Any) -> int:
        """Return the sign at ``point``, a rational number whose denominator is a power of two."""
        numerator, bits = point.numerator(), point.denominator().nbits() - 1
        totals = [ZZ.zero()] * len(self._rows)
        for j, row in enumerate(self._rows):
            for i, coefficient in enumerate(row):
                totals[j] = totals[j] * numerator + (ZZ(coefficient) << bits * i)
        if not any(totals[1:]):
            return int(totals[0].sign())
        with uninterrupted():
            value, prec = self._field(totals), 64
            while (ball := ComplexBallField(prec)(value).real()).contains_zero():
                prec *= 2
            return 1 if ball > 0 else -1

    def change(self, low: Any, high: Any) -> bool:
        """Return whether the signs at ``low`` and ``high`` differ. Neither point may be a root."""
        return self.at(low) != self.at(high)


class GrowthRate:
    """
    The largest growth rate of the coefficients of several ``series``.

    This rate must be positive and at most ``ceiling``.

    If ``unit`` is given, the object stands for the rate divided by ``unit``. For example, the rate
    that defines the correlation dimension is the rate of some fourth moments divided by k^2.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.growth import GrowthRate
        sage: rate = GrowthRate([PatternSequence('1')._engines.automaton.moments(4r)], 8r)
        sage: rate.polynomial(), rate.algebraic()
        (x^2 - 2*x - 16, 5.123105625617660?)
    """

    def __init__(self, series: Sequence[Series], ceiling: int, unit: int = 1) -> None:
        self._ceiling, self._unit = ceiling, unit
        # The signs of the polynomial D of each series.
        self._denominators = [_Signs(_squarefree_reverse(x.terms()[1]), x.field) for x in series]
        # The polynomial F, which is a multiple of every D. It is monic and has integer
        # coefficients, so each of its rational roots is an integer.
        self._multiple = _squarefree_reverse(prod(x.multiple for x in series))
        self._signs = _Signs(self._multiple, QQ)
        self._enclosures: dict[int, tuple[Any, Any]] = {}

    @classmethod
    @uninterrupted()
    def integer(cls, rate: int) -> GrowthRate:
        """Return the :class:`GrowthRate` whose value is the positive integer ``rate``."""
        denominator = pari.Polrev([1, -rate])
        return cls([Series(QQ, 1 / denominator, denominator)], rate)

    def _search(self, bits: int) -> tuple[Any, Any] | None:
        """
        Return an interval that isolates the rate, before its division by ``unit``.

        The width of the interval is about 2^-bits, or 0 if the rate is an integer. The result is
        ``None`` if this precision is too low to separate the roots. The search goes downwards from
        the ceiling, and roughly halves the lower end of its range in each round.
        """
        top = self._ceiling + QQ((1, 2))
        while True:
            bottom = (top / 2).floor() + QQ((1, 2)) if top > 1 else top / 2
            precision = bits + self._ceiling.bit_length() + 64
            roots = self._multiple.polrootsreal([bottom, top], precision=precision)
            centres = list_uninterrupted(2 * ZZ((root * 2**bits).round()) for root in roots)[::-1]
            intervals = [[QQ((c + j, 2 ** (bits + 1))) for j in (-3, 3)] for c in centres]
            for low, high in intervals:
                if not (bottom < low < high < top and self._signs.change(low, high)):
                    return None
                top = low
            # The intervals are disjoint, each contains a root, and there are as many intervals as
            # roots. So each interval contains exactly one root.
            for low, high in intervals:
                if any(signs.change(low, high) for signs in self._denominators):
                    whole = QQ(high.floor())
                    exact = low < whole and not self._signs.at(whole)
                    return (whole, whole) if exact else (low, high)
            top = bottom

    def enclosure(self, prec: int) -> tuple[Any, Any]:
        """
        Return rational lower and upper bounds on the rate that differ by at most 2^-prec.

        The two bounds are equal if the rate is rational.
        """
        bits = max(prec + 2, 128)
        if (ends := self._enclosures.get(bits)) is None:
            more = bits
            while (ends := self._search(more)) is None:
                more *= 2
            self._enclosures[bits] = ends
        return ends[0] / self._unit, ends[1] / self._unit

    def logarithm(self, k: int, prec: int) -> Any:
        """
        Return a ball around the logarithm of the rate to the base ``k``.

        The ball has a few more than ``prec`` bits. It is exact if the rate is k^j for an integer
        j >= 0.
        """
        balls = RealBallField(prec + _GUARD_BITS)
        low, high = self.enclosure(balls.precision())
        with uninterrupted():
            if low == high and low in ZZ and k ** (whole := ZZ(low).exact_log(k)) == low:
                return balls(whole)
            return balls(low).union(high).log() / balls(k).log()

    @cached_property
    def _minimal(self) -> list[int]:
        """The integer coefficients of the minimal polynomial of the rate, lowest first."""
        low, high = (end * self._unit for end in self.enclosure(64))
        if low == high:
            coefficients = [-low, 1]
        else:
            table = self._multiple.factor()
            with uninterrupted():
                factors = list(table[0])
            (factor,) = (f for f in factors if _Signs(f, QQ).change(low, high))
            coefficients = elements(QQ, factor)
        scaled = [int(c) * self._unit**i for i, c in enumerate(coefficients)]
        content = gcd(*scaled)
        return [c // content for c in scaled]

    def polynomial(self) -> Any:
        """Return the minimal polynomial of the rate over the integers."""
        coefficients = self._minimal
        with uninterrupted():
            return PolynomialRing(ZZ, "x")(coefficients)

    def algebraic(self) -> Any:
        """Return the rate as an element of ``AA``."""
        low, high = self.enclosure(64)
        if low == high:
            return AA(low)
        polynomial = self.polynomial()
        with uninterrupted():
            interval = RealIntervalField(low.denominator().nbits() + 64)(low, high)
            return AA.polynomial_root(polynomial, interval)

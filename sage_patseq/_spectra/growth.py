"""
The rate of growth of the coefficients of a rational series, as an exact algebraic number.

They are not negative, so by Pringsheim's theorem the rate is the largest real root of the reversed
denominator. PARI counts the real roots of an integer multiple of that exactly, and locates them.
Changes of sign confirm each place, and tell which roots the denominator itself has.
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

_GUARD_BITS = 16  # so that a ball is still precise after a little arithmetic


def _squarefree_reverse(polynomial: Any) -> Any:
    reverse = (polynomial / polynomial.gcd(polynomial.deriv())).Pol().polrecip()
    return reverse / reverse.pollead()


class _Signs:
    """The signs of a polynomial of PARI whose coefficients are real elements of ``field``."""

    def __init__(self, polynomial: Any, field: Any) -> None:
        coefficients, self._field = elements(field, polynomial), field
        with uninterrupted():
            self._rows = coordinates(coefficients[::-1], field)[0].tolist()

    def at(self, point: Any) -> int:
        """Return the sign at a rational whose denominator is a power of two."""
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
        """Return whether the signs at two points that are not roots differ."""
        return self.at(low) != self.at(high)


class GrowthRate:
    """
    The largest rate of some series, divided by ``unit``; it is above 0 and at most ``ceiling``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.growth import GrowthRate
        sage: rate = GrowthRate([PatternSequence('1')._engines.automaton.moments(4r)], 8r)
        sage: rate.polynomial(), rate.algebraic()
        (x^2 - 2*x - 16, 5.123105625617660?)
    """

    def __init__(self, series: Sequence[Series], ceiling: int, unit: int = 1) -> None:
        self._ceiling, self._unit = ceiling, unit
        self._own = [_Signs(_squarefree_reverse(x.terms()[1]), x.field) for x in series]
        # It is monic, so a rational root is an integer.
        self._multiple = _squarefree_reverse(prod(x.multiple for x in series))
        self._signs = _Signs(self._multiple, QQ)
        self._enclosures: dict[int, tuple[Any, Any]] = {}

    @classmethod
    @uninterrupted()
    def integer(cls, rate: int) -> GrowthRate:
        """Return a rate that is known to be this positive integer."""
        denominator = pari.Polrev([1, -rate])
        return cls([Series(QQ, 1 / denominator, denominator)], rate)

    def _search(self, bits: int) -> tuple[Any, Any] | None:
        """Return an interval that isolates the rate, unless so few bits cannot tell it apart."""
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
            for low, high in intervals:  # they are apart, and as many as the roots
                if any(own.change(low, high) for own in self._own):
                    whole = QQ(high.floor())
                    exact = low < whole and not self._signs.at(whole)
                    return (whole, whole) if exact else (low, high)
            top = bottom

    def enclosure(self, prec: int) -> tuple[Any, Any]:
        """Return rationals around the rate, at most 2^-prec apart, and equal if it is rational."""
        bits = max(prec + 2, 128)
        if (ends := self._enclosures.get(bits)) is None:
            more = bits
            while (ends := self._search(more)) is None:
                more *= 2
            self._enclosures[bits] = ends
        return ends[0] / self._unit, ends[1] / self._unit

    def logarithm(self, k: int, prec: int) -> Any:
        """Return a ball around log_k of the rate, a little more precise than asked, or exact."""
        balls = RealBallField(prec + _GUARD_BITS)
        low, high = self.enclosure(balls.precision())
        with uninterrupted():
            if low == high and low in ZZ and k ** (whole := ZZ(low).exact_log(k)) == low:
                return balls(whole)
            return balls(low).union(high).log() / balls(k).log()

    @cached_property
    def _minimal(self) -> list[int]:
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

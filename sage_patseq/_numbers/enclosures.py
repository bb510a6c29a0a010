"""
Exact comparison of algebraic numbers that may lie in different number fields.

Each number is enclosed in balls of increasing precision. Disjoint balls prove that two numbers
differ, and for real numbers they show which is larger. Balls alone can never prove that two numbers
are equal. To prove equality, we find a polynomial of which both numbers are roots, and a ball that
contains both numbers and only one root. In this way no common field of the two numbers is ever
constructed.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_patseq._limits import LimitError
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, conjugate, order_of
from sage_patseq._numbers.interrupts import iter_uninterrupted, uninterrupted
from sage_patseq._numbers.values import algebraic, exact, fingerprint, plain
from sage_patseq._private import exact_form
from sage_patseq._sage import plain_session

# The precision in bits of the first ball that is computed for a number.
_FIRST_PRECISION = 128
# The hash of a number depends on this many bits after the binary point. Numbers that agree to this
# precision may have the same hash.
_HASHED_BITS = 64
# A ball must have this many more correct bits than the float that is computed from it.
_GUARD_BITS = 32


def _precisions() -> Iterator[int]:
    return (_FIRST_PRECISION << doublings for doublings in count())


@lru_cache(maxsize=256)
def _generator_ball(field: Any, bits: int) -> Any:
    """Return a complex ball around the generator of an embedded number field."""
    balls = ComplexBallField(bits)
    if order := order_of(field):
        return (balls(2) / order).exppii()
    with plain_session():
        return balls(field.gen_embedding())


@lru_cache(maxsize=256)
def has_exact_embedding(field: Any) -> bool:
    """
    Return whether the elements of a number field have exactly known complex values.

    This is true for a cyclotomic field with the usual embedding, and for an absolute field that is
    embedded into ``AA`` or ``QQbar``.
    """
    if order_of(field):
        return True
    image = field.gen_embedding() if field.is_field() and field.is_absolute() else None
    return image is not None and image.parent() in (AA, QQbar)


def isolates(polynomial: Any, box: Any) -> bool:
    """Return whether the complex ball ``box`` is proved to contain at most one root."""
    # If the ball that encloses the derivative avoids 0, the derivative stays in a half plane. The
    # polynomial is then injective on the box, because the box is convex.
    with uninterrupted():
        return not polynomial.derivative()(box).contains_zero()


class ExactNumber:
    """
    An exact algebraic number whose equality and hash depend on its value, and not on its field.

    The constructor raises a ``TypeError`` if ``value`` is not an exact algebraic number.

    EXAMPLES::

        sage: from sage_patseq._numbers.enclosures import ExactNumber
        sage: z = CyclotomicField(5).gen()
        sage: len({ExactNumber(1 + 2*z + 2*z^4), ExactNumber(AA(5).sqrt())})
        1
        sage: ExactNumber(z + z^4).compare(ExactNumber(5/8)), ExactNumber(z).is_real()
        (-1, False)
    """

    def __init__(self, value: Any) -> None:
        #: The number, as an element of ``QQ``, of ``QQbar``, or of an embedded number field. An
        #: element of a number field is always irrational here.
        self.value: Any
        if isinstance(value, NumberFieldElement) and value.is_rational():
            self.value = QQ(value)
        elif isinstance(value, NumberFieldElement) and has_exact_embedding(value.parent()):
            self.value = plain(value)
        else:
            number = algebraic(value)
            self.value = QQ(number) if number.parent() is ZZ else number

    def ball(self, bits: int) -> Any:
        """Return a complex ball around the number, computed with a precision of ``bits`` bits."""
        return self._first_ball if bits == _FIRST_PRECISION else self._evaluated(bits)

    @cached_property
    def _first_ball(self) -> Any:
        return self._evaluated(_FIRST_PRECISION)

    def _evaluated(self, bits: int) -> Any:
        ring = self.value.parent()
        if ring is QQ:
            return ComplexBallField(bits)(self.value)
        if ring is QQbar:
            with plain_session():
                return ComplexBallField(bits)(self.value)
        generator = _generator_ball(ring, bits)
        with uninterrupted():
            return self.value.polynomial()(generator)

    @cached_property
    def element(self) -> Any:
        """
        The number as an element of ``QQ`` if it is rational, and otherwise of a number field.

        If :attr:`value` lies in ``QQbar``, the number field is usually Sage's internal field for
        that value. Such a field need not have an embedding into the complex numbers. So use this
        element for exact arithmetic, and use :meth:`ball` for the complex value.
        """
        if self.value.parent() is not QQbar:
            return self.value
        with plain_session():
            element = exact_form(self.value)[1]
        if element in QQ:
            return QQ(element)
        if pari(element.parent().polynomial()).poliscyclo():
            # Cyclotomic numbers are quick to compare. If the field exceeds the size limit, the
            # comparison uses the minimal polynomial instead, which is only slower.
            with suppress(LimitError):
                return exact(self.value)
        return element

    @cached_property
    def minimal_polynomial(self) -> Any:
        """The minimal polynomial over the rationals."""
        with plain_session():
            return POLYNOMIALS(self.element.minpoly().list())

    def is_real(self) -> bool:
        """Return whether the number is real."""
        return self.value.parent() is QQ or self._is_real

    @cached_property
    def _is_real(self) -> bool:
        ring = self.value.parent()
        if order_of(ring):
            with uninterrupted():
                return conjugate(self.value) == self.value
        if ring is QQbar:
            with plain_session():
                return not self.value.imag()
        if ring.coerce_embedding().codomain() is AA:
            return True
        for bits in _precisions():
            ball = self.ball(bits)
            if not ball.imag().contains_zero():
                return False
            if isolates(self.minimal_polynomial, ball.union(ball.conjugate())):
                break
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExactNumber):
            return NotImplemented
        if self.value.parent() is other.value.parent() is not QQbar:
            return self.value == other.value
        if not self.ball(_FIRST_PRECISION).overlaps(other.ball(_FIRST_PRECISION)):
            return False
        small, large = sorted((self, other), key=lambda x: x.element.parent().degree())
        if small.element.parent() is QQ:
            return large.element.parent() is QQ and small.element == large.element
        if small._is_cyclotomic() and large._is_cyclotomic():
            return fingerprint(small.element) == fingerprint(large.element)
        polynomial, residue = small.minimal_polynomial, large.element.parent().zero()
        for coefficient in iter_uninterrupted(reversed(polynomial.list())):  # Horner's rule
            residue = residue * large.element + coefficient
        if residue:
            return False
        # Both numbers are roots of the polynomial. It remains to see if they are the same root.
        for bits in _precisions():
            ours, theirs = self.ball(bits), other.ball(bits)
            if not ours.overlaps(theirs):
                return False
            if isolates(polynomial, ours.union(theirs)):
                break
        return True

    def _is_cyclotomic(self) -> bool:
        """Return whether :attr:`element` lies in a cyclotomic field with the usual embedding."""
        return bool(order_of(self.element.parent()))

    @cached_property
    def _cell(self) -> tuple[int, ...]:
        """The coordinates of the square that contains the number, in a fine grid on the plane."""
        # The grid is translated by pi, so that no algebraic number lies on a grid line. Therefore a
        # sufficiently precise ball lies inside one square, and the loop ends.
        for bits in _precisions():
            ball = self.ball(bits)
            parts = [(x << _HASHED_BITS) + x.parent().pi() for x in (ball.real(), ball.imag())]
            floors = [part.floor() for part in parts]
            if all(floor.is_exact() for floor in floors):
                break
        return tuple(int(ZZ(floor)) for floor in floors)

    def __hash__(self) -> int:
        return hash(self._cell)

    def compare(self, other: ExactNumber) -> int:
        """Return the sign of ``self - other``, which is -1, 0 or 1. Both numbers must be real."""
        for bits in _precisions():
            ours, theirs = self.ball(bits).real(), other.ball(bits).real()
            if not ours.overlaps(theirs):
                break
            if bits == _FIRST_PRECISION and self == other:
                return 0
        return 1 if ours > theirs else -1

    def parts(self, bits: int) -> tuple[Any, Any]:
        """
        Return rational approximations of the real part and of the imaginary part.

        Each approximation has at least ``bits`` correct significant bits. In particular, it is 0
        only if the part is exactly 0. The number must lie in ``QQ`` or in a number field.
        """
        if self.value.parent() is QQ:
            return self.value, QQ.zero()
        first = self.ball(_FIRST_PRECISION)
        is_zero = (
            first.real().contains_zero() and self._is_imaginary(),
            first.imag().contains_zero() and self.is_real(),
        )
        for precision in _precisions():
            ball = self.ball(precision)
            parts = list(zip((ball.real(), ball.imag()), is_zero))
            if all(zero or part.accuracy() > bits + _GUARD_BITS for part, zero in parts):
                break
        real, imag = (QQ.zero() if zero else part.mid().exact_rational() for part, zero in parts)
        return real, imag

    def _is_imaginary(self) -> bool:
        """Return whether the number is purely imaginary and not 0."""
        if self.is_real():
            return False
        with uninterrupted():
            square = self.value**2
        return ExactNumber(square).is_real()


def exact_key(value: Any) -> Hashable:
    """
    Return a hashable key for an algebraic number.

    Two keys are equal exactly if the numbers are equal, even if they lie in different fields. The
    key of an integer is an ``int``, and the key of any other rational is an element of ``QQ``. A
    ``TypeError`` is raised if ``value`` is not an exact algebraic number.

    EXAMPLES::

        sage: from sage_patseq._numbers.enclosures import exact_key
        sage: x = polygen(QQ)
        sage: a, b = (NumberField(x^3 - n, 'theta', embedding=1).gen() for n in (2, 3))
        sage: exact_key(a) == exact_key(AA(2).nth_root(3)), exact_key(a) == exact_key(b)
        (True, False)
        sage: exact_key(a^3)
        2
    """
    number = ExactNumber(value)
    if (element := number.element).parent() is not QQ:
        return number
    return int(element) if element.is_integer() else element

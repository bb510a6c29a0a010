"""
Exact algebraic numbers of any fields, told apart by balls of growing precision.

Balls prove that two numbers differ, and show which is the larger. They never prove an equality.
That takes a polynomial that both numbers satisfy, and a ball that holds only one of its roots. No
field that holds both numbers is ever made.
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

_FIRST_PRECISION = 128
_HASHED_BITS = 64  # after the point; numbers that share so many may share a hash
_GUARD_BITS = 32  # that a ball has beyond those of the float that is read off it


def _precisions() -> Iterator[int]:
    return (_FIRST_PRECISION << doublings for doublings in count())


@lru_cache(maxsize=256)
def _generator_ball(field: Any, bits: int) -> Any:
    balls = ComplexBallField(bits)
    if order := order_of(field):
        return (balls(2) / order).exppii()
    with plain_session():
        return balls(field.gen_embedding())


@lru_cache(maxsize=256)
def has_exact_embedding(field: Any) -> bool:
    """Return whether a number field is a standard cyclotomic one, or knows its exact generator."""
    if order_of(field):
        return True
    image = field.gen_embedding() if field.is_field() and field.is_absolute() else None
    return image is not None and image.parent() in (AA, QQbar)


def isolates(polynomial: Any, box: Any) -> bool:
    """Return whether a complex ball is proved to hold at most one root of a polynomial."""
    # A map is one to one on a box where its derivative stays in a half plane.
    with uninterrupted():
        return not polynomial.derivative()(box).contains_zero()


class ExactNumber:
    """
    An exact algebraic number, whose equality and hash depend on its value alone.

    Any other value is refused with a ``TypeError``.

    EXAMPLES::

        sage: from sage_patseq._numbers.enclosures import ExactNumber
        sage: z = CyclotomicField(5).gen()
        sage: len({ExactNumber(1 + 2*z + 2*z^4), ExactNumber(AA(5).sqrt())})
        1
        sage: ExactNumber(z + z^4).compare(ExactNumber(5/8)), ExactNumber(z).is_real()
        (-1, False)
    """

    def __init__(self, value: Any) -> None:
        #: The number in ``QQ``, in ``QQbar``, or as an irrational element of an embedded field.
        self.value: Any
        if isinstance(value, NumberFieldElement) and value.is_rational():
            self.value = QQ(value)
        elif isinstance(value, NumberFieldElement) and has_exact_embedding(value.parent()):
            self.value = plain(value)
        else:
            number = algebraic(value)
            self.value = QQ(number) if number.parent() is ZZ else number

    def ball(self, bits: int) -> Any:
        """Return a complex ball that holds the number, computed at this precision."""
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
        """The number in ``QQ`` if it is rational, or else in a field, perhaps not embedded."""
        if self.value.parent() is not QQbar:
            return self.value
        with plain_session():
            element = exact_form(self.value)[1]
        if element in QQ:
            return QQ(element)
        if pari(element.parent().polynomial()).poliscyclo():
            with suppress(LimitError):  # the minimal polynomial serves too, only more slowly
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
        """The square of a fine grid that holds the number."""
        # The grid is moved by pi, so that no algebraic number lies on one of its lines.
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
        """Return the sign of this real number less another."""
        for bits in _precisions():
            ours, theirs = self.ball(bits).real(), other.ball(bits).real()
            if not ours.overlaps(theirs):
                break
            if bits == _FIRST_PRECISION and self == other:
                return 0
        return 1 if ours > theirs else -1

    def parts(self, bits: int) -> tuple[Any, Any]:
        """
        Return rationals that have the first bits of the real and of the imaginary part.

        A part is 0 only if it truly is. The number must lie in ``QQ`` or in a number field.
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
        if self.is_real():
            return False
        with uninterrupted():
            square = self.value**2
        return ExactNumber(square).is_real()


def exact_key(value: Any) -> Hashable:
    """
    Return a key that is equal exactly for equal algebraic numbers, whatever fields they lie in.

    It is an ``int`` for an integer, and an element of ``QQ`` for any other rational. A value that
    is no exact algebraic number is refused with a ``TypeError``.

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

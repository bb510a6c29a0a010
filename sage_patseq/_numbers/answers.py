"""
The exact numbers that users get, which compare and round by their numerical values.

Sage orders the elements of a complex number field without regard to their values, and evaluates
those of any number field at a fixed precision, where large coordinates cancel. So a method returns
an *answer*: an element of the same field, whose class is a subclass of Sage's. When an answer
meets a plain element, Python tries the method of the subclass first, on either side of the
operator. Sage's own classes and fields stay as they are.

Put :func:`returns_answers` on each public method that returns exact numbers. The package computes
with Sage's own elements, which ``values.plain`` gives back.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, partial, wraps
from typing import Any, TypeVar, cast

from sage.arith.numerical_approx import digits_to_bits
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA, AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF, RealDoubleElement
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RR, RealField, RealNumber
from sage.structure.element import Element, Expression, Vector, parent

from sage_patseq._checks import quote, warn
from sage_patseq._numbers.coercion import Coordinates, sharpened
from sage_patseq._numbers.collector import collector_paused
from sage_patseq._numbers.enclosures import ExactNumber, has_exact_embedding
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._numbers.values import is_number, plain
from sage_patseq._sage import plain_session

Method = TypeVar("Method", bound=Callable[..., Any])

_BATCH = 2**12  # numbers of a list that are copied between two chances to stop
_FORMULA_BITS = 64, 512, 4096  # that are tried on a constant such as pi, before it is left to Sage
_CONTAINERS = Vector, Polynomial, FractionFieldElement
_ARITHMETIC = [
    f"__{side}{name}__" for name in ("add", "sub", "mul", "truediv") for side in ("", "r")
]


def _exact(value: Any) -> ExactNumber | None:
    """Return a value as an exact algebraic number, if it is one."""
    if isinstance(value, Answer):
        return value._exact()
    try:
        return ExactNumber(value)
    except (TypeError, NotImplementedError):  # an infinity has no characteristic
        return None


def _real(number: ExactNumber) -> ExactNumber:
    """Return a number that must be real."""
    if not number.is_real():
        raise TypeError(
            f"{quote(number.value)} is not real, so it has no order and no sign; take abs(x) or "
            "QQbar(x).real()"
        )
    return number


@lru_cache(maxsize=256)
def _is_ordered(field: Any) -> bool:
    """Return whether Sage's own order of a field is that of the real numbers."""
    return field.coerce_embedding().codomain() is AA


def _ordered(order: Callable[[Any, Any], Any], x: Any, other: Any) -> Any:
    """Return how an answer compares with any other value."""
    field = x.parent()
    if _is_ordered(field) and parent(other) in (field, ZZ, QQ, int):
        return getattr(Element, f"__{order.__name__}__")(x, field(other))
    if not is_number(other):
        return NotImplemented
    ours, theirs = x._exact(), _exact(other)
    if isinstance(other, Answer) and not (ours.is_real() and other._exact().is_real()):
        # Lists of terms must still sort, as they do in Sage's words and in its display of a set.
        warn(
            "numbers that are not real are sorted by their real parts, and then by their imaginary "
            "parts, which is no inequality; sort with key=abs, or with key=QQbar for this order"
        )
        with plain_session():
            return order(QQbar(x), QQbar(other))
    _real(ours)
    if theirs is not None:
        return order(ours.compare(_real(theirs)), 0)
    if isinstance(other, Expression) and not other.variables():
        for bits in _FORMULA_BITS:
            with suppress(TypeError, ValueError):  # Sage has no real interval for it
                bound = RealIntervalField(bits)(other)
                box = bound.parent()(ours.ball(bits).real())
                if box < bound or box > bound:
                    return order(box, bound)
    if x.is_rational():
        return order(ours.value, other)
    if isinstance(other, float | RealNumber | RealDoubleElement):
        bound = other if isinstance(other, RealNumber) else RR(other)
        if bound.is_NaN() or bound.is_infinity():
            return order(0.0, float(bound))
        return order(ours.compare(ExactNumber(bound.exact_rational())), 0)
    if isinstance(other, Element):  # a ball, an infinity or a formula, which AA knows how to meet
        return order(QQbar(ours.value).real(), other)
    return NotImplemented


class Answer:
    r"""
    What an answer does otherwise than the other elements of its number field.

    EXAMPLES::

        sage: from sage_patseq._numbers.answers import answer
        sage: z = CyclotomicField(5).gen()
        sage: x = answer(z^2 + z^3)
        sage: x < 0, -2 < x, x == z^2 + z^3, x.parent() is z.parent()
        (True, True, True, True)
        sage: answer(z) > 0
        Traceback (most recent call last):
        ...
        TypeError: zeta5 is not real, so it has no order and no sign; take abs(x) or QQbar(x).real()
    """

    __slots__ = ()

    def _exact(self: Any) -> ExactNumber:
        """Return this number with its first ball, which is kept for the rest of a sort."""
        try:
            return object.__getattribute__(self, "_known")  # Sage would search its categories
        except AttributeError:
            self._known = ExactNumber(self)
            return self._known

    def __lt__(self, other: Any) -> Any:
        return _ordered(operator.lt, self, other)

    def __le__(self, other: Any) -> Any:
        return _ordered(operator.le, self, other)

    def __gt__(self, other: Any) -> Any:
        return _ordered(operator.gt, self, other)

    def __ge__(self, other: Any) -> Any:
        return _ordered(operator.ge, self, other)

    def _is_foreign(self: Any, other: Any) -> bool:
        """Return whether ``other`` lies in another field, which Sage may fail to compare."""
        is_element = isinstance(other, NumberFieldElement | AlgebraicNumber_base)
        return is_element and other.parent() is not self.parent() and _exact(other) is not None

    def __eq__(self, other: Any) -> Any:
        if self._is_foreign(other):
            return self._exact() == _exact(other)
        return super().__eq__(other)

    def __ne__(self, other: Any) -> Any:
        return not self == other if self._is_foreign(other) else super().__ne__(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return as_answer, (plain(self),)

    def polynomial(self: Any, *args: Any, **kwds: Any) -> Any:
        r"""
        Return the polynomial that gives this number from the generator of its field.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.Tribonacci().mean().polynomial()
            -x^2 + 4
        """
        number = plain(self)
        polynomial = number.polynomial(*args, **kwds)
        return polynomial if number.is_rational() else Coordinates(polynomial, number)

    def sign(self) -> int:
        r"""
        Return the sign of a real number.

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: MorphicSequence('a->ab, b->a', 'a->i, b->-i').correlation(1).sign()
            -1
        """
        return _real(self._exact()).compare(ExactNumber(0))

    def abs(self: Any, prec: Any = None, i: Any = None) -> Any:
        r"""
        Return the absolute value: as in Sage, exactly in a real field, and otherwise as a float.

        INPUT:

        - ``prec`` -- the precision in bits of a float, which is then returned for any number
        - ``i`` -- the index of another complex embedding of the field, as in Sage

        EXAMPLES::

            sage: from sage_patseq import WeightedPatternSequence
            sage: one, z = WeightedPatternSequence('1:1', k=2, order=5)[:2]
            sage: (z^2 + z^3).abs(), (one + z).abs()
            (1.61803398874989, 1.61803398874989)
        """
        if i is not None:
            return plain(self).abs(prec, i)
        if prec is None and _is_ordered(self.parent()):
            return -self if self < 0 else self
        return self.numerical_approx(prec).abs()

    def __abs__(self: Any) -> Any:
        # In a quadratic field, Sage's own absolute value is exact for every number.
        return answer(abs(plain(self))) if self.parent().degree() == 2 else self.abs()

    def floor(self: Any) -> Any:
        r"""
        Return the largest integer that does not exceed a real number.

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: (10^20 * MorphicSequence('a->ab, b->a', 'a->i, b->-i').correlation(1)).floor()
            -52786404500042060719
        """
        number = _real(self._exact())
        size = number.parts(1)[0].abs().ceil().nbits()
        nearest = number.parts(size)[0].round()
        return nearest - 1 if self < nearest else nearest

    def ceil(self: Any) -> Any:
        r"""
        Return the least integer that a real number does not exceed.

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: MorphicSequence('a->ab, b->a', 'a->i, b->-i').correlation(1).ceil()
            0
        """
        return -(-self).floor()

    def __round__(self: Any, ndigits: Any = None) -> Any:
        return int(self.round()) if ndigits is None else round(float(self), ndigits)

    def numerical_approx(self, prec: Any = None, digits: Any = None, algorithm: Any = None) -> Any:
        r"""
        Return a float, however much the coordinates cancel. It is real if the number is.

        INPUT:

        - ``prec``, ``digits`` -- the precision, in bits or in decimal digits (default: 53 bits)
        - ``algorithm`` -- ignored

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: (1 - morphic_sequences.Fibonacci().correlation(fibonacci(100))).n(digits=3)
            5.05e-21
        """
        bits = ZZ(digits_to_bits(digits) if prec is None else prec)
        real, imag = map(RealField(bits), self._exact().parts(bits))
        return ComplexField(bits)(real, imag) if imag else real

    def _algebraic_(self, ring: Any) -> Any:
        return sharpened(plain(self)._algebraic_(ring), self)

    def _mpfr_(self, ring: Any) -> Any:
        real, imag = self._exact().parts(ring.precision())
        if imag:
            raise TypeError(f"cannot convert {quote(self)} to a real float, as it is not real")
        return ring(real)

    def _real_double_(self, ring: Any) -> Any:
        return RDF(float(self))

    def __float__(self) -> float:
        return float(self._mpfr_(RR))

    def __complex__(self) -> complex:
        return complex(self.numerical_approx())

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        return format(self.numerical_approx(), specification)


def _returning_an_answer(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Return one of Sage's operations, whose result may take its class from the other operand."""

    @wraps(operation)
    def method(self: Any, *others: Any) -> Any:
        result = operation(self, *others)
        return _number(result) if isinstance(result, NumberFieldElement) else result

    return method


@cache
def _answer_class(base: Any) -> Any:
    """Return the class of answers among the elements of one of Sage's classes."""
    names = [*_ARITHMETIC, "__pow__", "conjugate"]
    members: dict[str, Any] = {name: _returning_an_answer(getattr(base, name)) for name in names}
    members |= {"__slots__": ("_known",), "__hash__": base.__hash__, "__doc__": Answer.__doc__}
    return type("Answer", (Answer, base), members | {"__module__": __name__})


@lru_cache(maxsize=256)
def _copier(field: Any) -> Callable[[Any], Any]:
    """Return the function that makes an answer of an element of this field."""
    if not has_exact_embedding(field):
        return plain  # no method returns such numbers, but a user's letters may be any
    # Sage gives a sum the class of its first term. That is much quicker than any constructor.
    return partial(Element.__add__, _answer_class(field.zero().__class__)(field, 0))


def _number(number: Any) -> Any:
    return number if isinstance(number, Answer) else _copier(number.parent())(number)


def _list(values: list[Any]) -> list[Any]:
    """Return the answers for a list, which may hold millions of numbers."""
    kinds = set(map(type, values))
    if kinds <= {type(ZZ.zero()), type(QQ.zero())}:
        return values
    if not all(issubclass(kind, NumberFieldElement) for kind in kinds):
        return list(map(answer, values))
    answers: list[Any] = []
    with collector_paused():
        for start in range(0, len(values), _BATCH):
            batch = values[start : start + _BATCH]
            field = batch[0].parent()
            is_uniform = all(map(partial(operator.is_, field), map(Element.parent, batch)))
            with uninterrupted():
                answers += map(_copier(field) if is_uniform else _number, batch)
    return answers


def answer(value: Any) -> Any:
    r"""
    Return a value with answers in place of its elements of number fields.

    The numbers may stand in lists, tuples, dictionaries (as keys too), vectors, polynomials and
    rational functions. Anything else is returned as it is.

    EXAMPLES::

        sage: from sage_patseq._numbers.answers import answer
        sage: z = CyclotomicField(5).gen()
        sage: sorted(answer([z + z^4, z^2 + z^3, 1/2]))
        [zeta5^3 + zeta5^2, 1/2, -zeta5^3 - zeta5^2 - 1]
        sage: [(key < 0, value < 0) for key, value in answer({z^2 + z^3: z + z^4}).items()]
        [(True, False)]
    """
    if isinstance(value, NumberFieldElement):
        return _number(value)
    if type(value) is list:
        return _list(value)
    if isinstance(value, tuple):
        parts = tuple(map(answer, value))
        return parts if type(value) is tuple else type(value)(*parts)  # which is a named tuple
    if type(value) is dict:
        return {answer(key): answer(entry) for key, entry in value.items()}
    if not isinstance(value, _CONTAINERS):
        return value
    if not isinstance(value.base_ring().zero(), NumberFieldElement):
        return value
    if isinstance(value, FractionFieldElement):
        parts = answer(value.numerator()), answer(value.denominator())
        return type(value)(value.parent(), *parts, coerce=False, reduce=False)
    result = value.parent()(_list(value.list()))
    if isinstance(value, Vector) and value.is_immutable():
        result.set_immutable()
    return result


def as_answer(x: Any) -> Any:
    r"""
    Return an element of a number field as one that compares and rounds by its value.

    The numbers that this package returns are such *answers* already. Use this function on the
    entries of a matrix, or on numbers of your own. The pickle of an answer is a call to it.

    INPUT:

    - ``x`` -- a number, or a list, tuple, dictionary, vector or polynomial of numbers. Whatever
      holds no element of a number field is returned as it is.

    EXAMPLES::

        sage: from sage_patseq import as_answer
        sage: z = CyclotomicField(5).gen()
        sage: x = as_answer(z^2 + z^3)
        sage: x < 0, floor(x), x.n(digits=5)
        (True, -2, -1.6180)
    """
    return answer(x)


as_answer.__module__ = "sage_patseq"  # the name that pickles record


def returns_answers(method: Method) -> Method:
    """Return a public method whose result goes through :func:`answer`."""

    @wraps(method)
    def wrapper(*args: Any, **kwds: Any) -> Any:
        return answer(method(*args, **kwds))

    return cast(Method, wrapper)

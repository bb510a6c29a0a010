"""
The exact numbers that the package returns, which compare and round by their numerical values.

Sage's own elements of number fields have two drawbacks. In a complex field, their order has nothing
to do with their values. And in any field they are converted to floats at a fixed precision, so the
result can be wrong if large coordinates nearly cancel.

A public method therefore returns an *answer*: an element of the same field, whose class is a
subclass of Sage's class and corrects these operations. When an operator has an answer on one side
and an ordinary element on the other, Python tries the method of the subclass first. Sage's own
classes and fields are not modified.

Decorate each public method that returns exact numbers with :func:`returns_answers`. Internally the
package computes with ordinary elements, and ``values.plain`` converts an answer back to an ordinary
element.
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
from sage_patseq._numbers.coercion import Coordinates, refined_away_from_zero
from sage_patseq._numbers.collector import collector_paused
from sage_patseq._numbers.enclosures import ExactNumber, has_exact_embedding
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._numbers.values import is_number, plain
from sage_patseq._sage import plain_session

Method = TypeVar("Method", bound=Callable[..., Any])

# The number of entries of a list that are converted to answers before Ctrl-C can take effect.
_BATCH = 2**12
# The precisions at which an answer is compared with a symbolic constant such as pi. If none of them
# decides, the comparison is left to Sage.
_FORMULA_BITS = 64, 512, 4096
_CONTAINERS = Vector, Polynomial, FractionFieldElement
_ARITHMETIC = [
    f"__{side}{name}__" for name in ("add", "sub", "mul", "truediv") for side in ("", "r")
]


def _exact(value: Any) -> ExactNumber | None:
    """Return ``value`` as an :class:`ExactNumber`, or ``None`` if it is not exact and algebraic."""
    if isinstance(value, Answer):
        return value._exact()
    try:
        return ExactNumber(value)
    except (TypeError, NotImplementedError):
        # The second error comes from an infinity, whose ring does not implement ``characteristic``.
        return None


def _real(number: ExactNumber) -> ExactNumber:
    """Return ``number`` if it is real, and raise a ``TypeError`` otherwise."""
    if not number.is_real():
        raise TypeError(
            f"{quote(number.value)} is not real, so it has no order and no sign; take abs(x) or "
            "QQbar(x).real()"
        )
    return number


@lru_cache(maxsize=256)
def _is_ordered(field: Any) -> bool:
    """Return whether Sage already orders the elements of ``field`` as real numbers."""
    return field.coerce_embedding().codomain() is AA


def _ordered(order: Callable[[Any, Any], Any], x: Any, other: Any) -> Any:
    """Return ``order(x, other)`` for an answer ``x``, where ``order`` is a comparison operator."""
    field = x.parent()
    if _is_ordered(field) and parent(other) in (field, ZZ, QQ, int):
        return getattr(Element, f"__{order.__name__}__")(x, field(other))
    if not is_number(other):
        return NotImplemented
    ours, theirs = x._exact(), _exact(other)
    if isinstance(other, Answer) and not (ours.is_real() and other._exact().is_real()):
        # A list of complex terms must still be sortable, because Sage sorts the letters of a word,
        # and the elements of a set that it displays. So this case is a warning and not an error.
        warn(
            "numbers that are not real have no natural order, so they are compared by their real "
            "parts and then by their imaginary parts; sort with key=QQbar to get this order "
            "without a warning, or with key=abs to sort by modulus"
        )
        with plain_session():
            return order(QQbar(x), QQbar(other))
    _real(ours)
    if theirs is not None:
        return order(ours.compare(_real(theirs)), 0)
    if isinstance(other, Expression) and not other.variables():
        for bits in _FORMULA_BITS:
            # Sage raises an error if it cannot enclose the expression in a real interval.
            with suppress(TypeError, ValueError):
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
    # What remains is a ball, an infinity or a symbolic expression, which Sage can compare with an
    # element of ``AA``.
    if isinstance(other, Element):
        return order(QQbar(ours.value).real(), other)
    return NotImplemented


class Answer:
    r"""
    An element of a number field that compares, rounds and converts to a float by its complex value.

    In all other respects it behaves like any element of its field.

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
        """Return this number as an :class:`ExactNumber`, which is cached to speed up sorting."""
        try:
            # An ordinary look-up of a missing attribute would make Sage search its categories.
            return object.__getattribute__(self, "_known")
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
        """
        Return whether ``other`` is an exact algebraic number in a different field.

        Sage's own test of equality may fail for such a pair of numbers.
        """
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
        Return this number as a polynomial in the generator of its field.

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
        Return the sign of this number, which must be real.

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: MorphicSequence('a->ab, b->a', 'a->i, b->-i').correlation(1).sign()
            -1
        """
        return _real(self._exact()).compare(ExactNumber(0))

    def abs(self: Any, prec: Any = None, i: Any = None) -> Any:
        r"""
        Return the absolute value of this number.

        As in Sage, the result is exact if the field is real, and is a float otherwise.

        INPUT:

        - ``prec`` -- (optional) a precision in bits; if it is given, the result is a float of this
          precision, even in a real field
        - ``i`` -- (optional) the index of another complex embedding of the field, as in Sage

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
        Return the largest integer that is at most this number, which must be real.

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
        Return the least integer that is at least this number, which must be real.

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
        Return this number as a float, which is real if the number is real.

        The result is accurate even if the coordinates of the number are huge and nearly cancel.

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
        return refined_away_from_zero(plain(self)._algebraic_(ring), self)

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
    """
    Wrap an arithmetic method of Sage's elements, so that its result is an answer.

    Without the wrapper, the result could take the class of the other operand.
    """

    @wraps(operation)
    def method(self: Any, *others: Any) -> Any:
        result = operation(self, *others)
        return _element_as_answer(result) if isinstance(result, NumberFieldElement) else result

    return method


@cache
def _answer_class(base: Any) -> Any:
    """Return the subclass for answers of ``base``, one of Sage's classes of field elements."""
    names = [*_ARITHMETIC, "__pow__", "conjugate"]
    members: dict[str, Any] = {name: _returning_an_answer(getattr(base, name)) for name in names}
    members |= {"__slots__": ("_known",), "__hash__": base.__hash__, "__doc__": Answer.__doc__}
    return type("Answer", (Answer, base), members | {"__module__": __name__})


@lru_cache(maxsize=256)
def _converter(field: Any) -> Callable[[Any], Any]:
    """Return the function that converts an element of ``field`` to an answer."""
    if not has_exact_embedding(field):
        # The elements of this field have no exact complex values, so they stay ordinary elements.
        # No computation produces them, but a user may have chosen them as letters.
        return plain
    # Sage gives a sum the class of its first term. So if the number 0 has the class for answers,
    # then 0 + x is x with that class. This addition is much quicker than any constructor.
    return partial(Element.__add__, _answer_class(field.zero().__class__)(field, 0))


def _element_as_answer(number: Any) -> Any:
    return number if isinstance(number, Answer) else _converter(number.parent())(number)


def _list_as_answers(values: list[Any]) -> list[Any]:
    """Apply :func:`answer` to each entry of a list, quickly enough for millions of numbers."""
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
                answers += map(_converter(field) if is_uniform else _element_as_answer, batch)
    return answers


def answer(value: Any) -> Any:
    r"""
    Return ``value`` with every element of a number field in it converted to an answer.

    The elements may be inside lists, tuples, dictionaries (as keys or values), vectors, polynomials
    and rational functions. Any other object is returned unchanged.

    EXAMPLES::

        sage: from sage_patseq._numbers.answers import answer
        sage: z = CyclotomicField(5).gen()
        sage: sorted(answer([z + z^4, z^2 + z^3, 1/2]))
        [zeta5^3 + zeta5^2, 1/2, -zeta5^3 - zeta5^2 - 1]
        sage: [(key < 0, value < 0) for key, value in answer({z^2 + z^3: z + z^4}).items()]
        [(True, False)]
    """
    if isinstance(value, NumberFieldElement):
        return _element_as_answer(value)
    if type(value) is list:
        return _list_as_answers(value)
    if isinstance(value, tuple):
        parts = tuple(map(answer, value))
        return parts if type(value) is tuple else type(value)(*parts)  # a named tuple
    if type(value) is dict:
        return {answer(key): answer(entry) for key, entry in value.items()}
    if not isinstance(value, _CONTAINERS):
        return value
    if not isinstance(value.base_ring().zero(), NumberFieldElement):
        return value
    if isinstance(value, FractionFieldElement):
        parts = answer(value.numerator()), answer(value.denominator())
        return type(value)(value.parent(), *parts, coerce=False, reduce=False)
    result = value.parent()(_list_as_answers(value.list()))
    if isinstance(value, Vector) and value.is_immutable():
        result.set_immutable()
    return result


def as_answer(x: Any) -> Any:
    r"""
    Convert an element of a number field, so that it compares and rounds by its complex value.

    Such a number is called an *answer*. The numbers that this package returns are already answers.
    Use this function on the entries of a matrix, or on numbers of your own. Loading a pickled
    answer also calls this function.

    INPUT:

    - ``x`` -- a number, or a list, tuple, dictionary, vector or polynomial of numbers. An object
      that contains no element of a number field is returned unchanged.

    EXAMPLES::

        sage: from sage_patseq import as_answer
        sage: z = CyclotomicField(5).gen()
        sage: x = as_answer(z^2 + z^3)
        sage: x < 0, floor(x), x.n(digits=5)
        (True, -2, -1.6180)
    """
    return answer(x)


# Pickles refer to the function by its public name, which does not depend on this module.
as_answer.__module__ = "sage_patseq"


def returns_answers(method: Method) -> Method:
    """Decorate a public method, so that its result is passed through :func:`answer`."""

    @wraps(method)
    def wrapper(*args: Any, **kwds: Any) -> Any:
        return answer(method(*args, **kwds))

    return cast(Method, wrapper)

"""
Number fields inside the complex numbers, for the values, frequencies and correlations of morphic
sequences.

The package computes in a fixed family of fields, called the *standard fields* here:

- ``QQ`` and the cyclotomic fields;
- real quadratic fields, whose generator is a square root with a name such as ``sqrt5``;
- other real fields, whose generator is called ``theta``;
- other fields that are not real, whose generator is called ``alpha``.

A field of the last three kinds has a monic integer polynomial and an embedding into ``AA`` or
``QQbar``. This module constructs the standard fields, and moves numbers into a common one.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import count
from math import lcm
from typing import Any

from sage.arith.misc import euler_phi, fundamental_discriminant
from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.number_field.number_field_base import NumberField as AnyNumberField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.structure.element import parent

from sage_patseq._limits import limits, require
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, order_of
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._numbers.values import (
    NotCyclotomicError,
    algebraic,
    common_values,
    exact,
    in_least_field,
    plain,
)
from sage_patseq._sage import plain_session

#: A function that takes a field of complex balls, and returns a ball of that precision around one
#: fixed number.
Enclosure = Callable[[Any], Any]

# Square factors are removed from d in sqrt(d) by trial division up to this bound. The square of a
# larger prime may remain in d, which does no harm.
_TRIAL_DIVISORS = 10**6
# For d up to this bound, the common field of sqrt(d) and a cyclotomic field is taken to be a larger
# cyclotomic field.
_LARGEST_SQUARE = 17
# Finding a field of degree m inside a field of degree n is estimated to take 4 n^4 + C (m n)^2
# steps. This is the constant C.
_ROOT_STEPS = 200
# In a field of at most this degree, Sage inverts any number immediately.
_SMALL_DEGREE = 16


def _precisions() -> Iterable[Any]:
    """Yield complex ball fields with the precisions of 64, 128, 256, ... bits."""
    return (ComplexBallField(2**bits) for bits in count(6))


def is_real(field: Any) -> bool:
    """Return whether a standard field lies in the real numbers."""
    return field.fraction_field() is QQ or (not order_of(field) and field.gen_embedding() in AA)


def isolating_box(polynomial: Any, enclosure: Enclosure) -> Any:
    """
    Return a complex interval that contains one given root of ``polynomial`` and no other root.

    The root must be simple. It is given by the function ``enclosure``, which returns a ball around
    it at any precision.
    """
    for balls in _precisions():
        with uninterrupted():
            box = ComplexIntervalField(balls.precision())(enclosure(balls))
            # If the derivative stays in a half plane, the polynomial is injective on the box.
            if not polynomial.derivative()(balls(box)).contains_zero():
                break
    return box


def isolated_root(polynomial: Any, enclosure: Enclosure, real: bool) -> Any:
    """
    Return the simple root of ``polynomial`` that the function ``enclosure`` approximates.

    The result lies in ``AA`` if ``real`` is true, and otherwise in ``QQbar``.
    """
    box = isolating_box(polynomial, enclosure)
    if real:
        return AA.polynomial_root(polynomial, box.real())
    return QQbar.polynomial_root(polynomial, box)


@lru_cache(maxsize=256)
def largest_root(polynomial: Any) -> Any:
    """Return the largest real root of an irreducible polynomial, or 0 if none is positive."""

    def roots(bits: int) -> list[Any]:
        return list(pari(polynomial).polrootsreal([0, pari("+oo")], precision=bits))

    # PARI isolates the real roots in exact arithmetic, and only then rounds them.
    def enclosure(balls: Any) -> Any:
        root = RealBallField(balls.precision())(QQ(roots(2 * balls.precision())[-1].sage()))
        return balls(root.add_error(root >> balls.precision() // 2))

    if polynomial.degree() == 1:
        return AA(max(-polynomial[0] / polynomial[1], 0))
    return isolated_root(polynomial, enclosure, True) if roots(64) else AA.zero()


@uninterrupted()
@plain_session()
def generator(polynomial: Any, root: Any) -> Any:
    """
    Return ``root`` as an element of the standard field that it generates.

    The argument ``root`` lies in ``AA`` or ``QQbar``, and ``polynomial`` is its minimal polynomial,
    which must be monic with integer coefficients.

    EXAMPLES::

        sage: from sage_patseq._numbers.fields import generator, largest_root
        sage: x = polygen(QQ)
        sage: [generator(p, largest_root(p)) for p in (x - 2, x^2 - x - 1, x^3 - x - 1)]
        [2, 1/2*sqrt5 + 1/2, theta]
    """
    require("field_degree", polynomial.degree(), "the number field", "dimensions")
    if polynomial.degree() == 1:
        return -QQ(polynomial[0])
    real = root.parent() is AA
    if real and polynomial.degree() == 2:
        discriminant, middle = ZZ(polynomial.discriminant()), -polynomial[1] / 2
        rest = discriminant.squarefree_part(_TRIAL_DIVISORS)
        rest = rest if (discriminant / rest).is_square() else discriminant
        field = QuadraticField(rest, f"sqrt{rest}", embedding=AA(rest).sqrt())
        half = field.gen() * (discriminant // rest).isqrt() / 2
        return middle + half if root > middle else middle - half
    # Without this call, Sage checks the embedding with an expression that is nested too deeply for
    # the stack.
    root.exactify()
    name = "theta" if real else "alpha"
    return NumberField(POLYNOMIALS(polynomial), name, embedding=root, check=False).gen()


def inverse(number: Any) -> Any:
    """
    Return ``1 / number``.

    In a large field the inverse is left to PARI, which is quicker than Sage and can be interrupted.
    """
    field = number.parent()
    if field.degree() <= _SMALL_DEGREE:
        with uninterrupted():
            return 1 / number
    residue = pari(POLYNOMIALS(number.list())).Mod(_in_pari(field))
    reciprocal = (1 / residue).lift()
    with uninterrupted():
        return field(POLYNOMIALS(reciprocal))


@uninterrupted()
def image_of(number: Any, image: Any) -> Any:
    """
    Write ``number`` as a polynomial in the generator of its field, and evaluate it at ``image``.

    The result is the image of ``number`` under the embedding that sends the generator to ``image``.
    """
    if number.is_rational():
        return image.parent()(QQ(number))
    return number if image is number.parent().gen() else number.polynomial()(image)


def _degree(field: Any) -> int:
    return int(field.degree())


def _in_pari(field: Any) -> Any:
    """Return the defining polynomial of ``field`` as a PARI polynomial in x."""
    return pari(POLYNOMIALS(field.polynomial().list()))


@lru_cache(maxsize=64)
@plain_session()
def _inside(small: Any, large: Any) -> Any:
    """
    Return the generator of the field ``small`` as an element of the field ``large``.

    The result is ``None`` if ``large`` does not contain ``small``.
    """
    images = _in_pari(small).nfisincl(_in_pari(large)) or []
    roots, slope = (
        list_uninterrupted(large(POLYNOMIALS(x)) for x in images),
        small.polynomial().derivative(),
    )
    for balls in _precisions():
        target = balls(small.gen())
        roots = [root for root in roots if balls(root).overlaps(target)]
        if not roots or not slope(target.union(balls(roots[0]))).contains_zero():
            break
    return roots[0] if roots else None


@lru_cache(maxsize=64)
@plain_session()
def _composite(first: Any, second: Any) -> tuple[Any, Any]:
    """Return the generators of two fields, as elements of the smallest field that contains both."""
    left, right = map(_in_pari, (first, second))
    # Let x and y be roots of the two polynomials. For each possible compositum, PARI chooses a
    # generator z = y + kx, where k is an integer. It gives the minimal polynomial of z, the
    # expressions of x and y in terms of z, and k. Balls then select the compositum that agrees
    # with the embeddings of the two fields.
    ways = [(POLYNOMIALS(p), x, y, ZZ(k)) for p, x, y, k in left.polcompositum(right, 1)]

    def enclosure(k: Any) -> Enclosure:
        return lambda balls: balls(second.gen()) + k * balls(first.gen())

    for balls in _precisions():
        ways = [way for way in ways if way[0](enclosure(way[3])(balls)).contains_zero()]
        if len(ways) == 1:
            break
    polynomial, x, y, k = ways[0]
    real = is_real(first) and is_real(second)
    root = generator(polynomial, isolated_root(polynomial, enclosure(k), real))
    return tuple(list_uninterrupted(POLYNOMIALS(image.lift())(root) for image in (x, y)))


def composite(first: Any, second: Any) -> tuple[Any, Any]:
    """Return the generators of two standard fields, as elements of a common standard field."""
    if first is second or QQ in (first, second):
        field = second if first is QQ else first
        return tuple(field.gen() if x is field else field.one() for x in (first, second))
    if _have_small_cyclotomic_field(first, second):
        return tuple(common_values([first.gen(), second.gen()]))
    subject, (small, large) = "joining two number fields", sorted((second, first), key=_degree)
    size = _degree(small) * _degree(large)
    if _degree(large) % _degree(small) == 0:
        require("field_steps", 4 * _degree(large) ** 4 + _ROOT_STEPS * size**2, subject, "steps")
        if (image := _inside(small, large)) is not None:
            return (image, large.gen()) if small is first else (large.gen(), image)
    require("field_degree", size, subject, "dimensions")
    require("field_steps", 4 * size**4, subject, "steps")
    return _composite(first, second)


def _have_small_cyclotomic_field(first: Any, second: Any) -> bool:
    """
    Return whether a cyclotomic field should serve as the common field of two standard fields.

    It should if both fields are cyclotomic. It also should if one is cyclotomic and the other is
    QQ(sqrt(d)) for a small positive d, provided that the common cyclotomic field is within the size
    limit on the degree.
    """
    orders = order_of(first), order_of(second)
    other = second if orders[0] else first
    if all(orders) or not any(orders) or other.degree() > 2 or not is_real(other):
        return all(orders)
    square = ZZ(other.gen() ** 2)
    if square > _LARGEST_SQUARE:
        return False
    return euler_phi(lcm(max(orders), fundamental_discriminant(square))) <= limits.field_degree


def _number(value: Any) -> Any:
    """Return an exact algebraic number as an element of a standard field."""
    ring = parent(value)
    if isinstance(ring, AnyNumberField) and not order_of(ring) and ring.coerce_embedding():
        if value.is_rational():
            return QQ(value)
        if ring.is_absolute() and (root := _generator_in_standard_field(ring)) is not None:
            return image_of(plain(value), root)
    number = algebraic(value)
    if parent(number) is not QQbar:
        return number
    with plain_session():
        if number.imag():
            with suppress(NotCyclotomicError):
                return exact(number)
        scale = number.minpoly().denominator()
        root = number * scale if number.imag() else AA(number * scale)
        return generator(root.minpoly(), root) / scale


@lru_cache(maxsize=64)
def _generator_in_standard_field(field: Any) -> Any:
    """
    Return the generator of any embedded number field as an element of a standard field.

    The result is ``None`` unless the field has a monic integer polynomial and is embedded into
    ``AA`` or ``QQbar``.
    """
    polynomial, image = POLYNOMIALS(field.polynomial().list()), field.gen_embedding()
    if not (
        polynomial.is_monic() and polynomial.denominator() == 1 and parent(image) in (AA, QQbar)
    ):
        return None
    return generator(polynomial, image if image.imag() else AA(image))


def in_one_field(values: Iterable[Any]) -> list[Any]:
    """
    Return exact algebraic numbers as elements of one ring, which is ``ZZ`` or a standard field.

    EXAMPLES::

        sage: from sage_patseq._numbers.fields import in_one_field
        sage: in_one_field([1/2, AA(8).sqrt()])
        [1/2, 2*sqrt2]
        sage: x, y = in_one_field([AA(2).nth_root(3), QQbar.zeta(3)])
        sage: x.parent().degree(), QQbar(x * y)
        (6, -0.6299605249474365? + 1.091123635971722?*I)
    """
    numbers = list(map(_number, values))
    if all(order_of(number.parent()) for number in numbers):
        return in_least_field(common_values(numbers))
    images = {QQ: QQ.one()}
    for ring in dict.fromkeys(number.parent().fraction_field() for number in numbers):
        old, new = composite(images[QQ].parent(), ring)
        images = {field: image_of(image, old) for field, image in images.items()} | {ring: new}
    return list_uninterrupted(
        image_of(number, images[number.parent().fraction_field()]) for number in numbers
    )


def as_cyclotomic(values: Sequence[Any]) -> list[Any] | None:
    """Return ``values`` in one cyclotomic field, or ``None`` if no such field contains them."""
    try:
        return common_values(values)
    except NotCyclotomicError:
        return None


def conjugates(values: Sequence[Any]) -> list[Any]:
    """
    Return the complex conjugates of ``values``, which lie in one standard field.

    If that field is neither real nor cyclotomic, the results lie in its complex conjugate field.
    """
    field = values[0].parent()
    if order_of(field):
        return list_uninterrupted(map(cyclotomic.conjugate, values))
    if is_real(field):
        return list(values)
    mirror = generator(field.polynomial(), field.gen_embedding().conjugate())
    return list_uninterrupted(image_of(value, mirror) for value in values)

"""The values of automatic sequences: exact numbers in QQ or in one cyclotomic field."""

import cmath
import numbers
from collections.abc import Hashable, Iterable, Sequence
from math import lcm, tau
from typing import Any

import numpy as np
from sage.arith.misc import euler_phi
from sage.libs.pari import pari
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, RingElement, parent

from sage_patseq._checks import quote
from sage_patseq._limits import limits, refusal, require
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._numbers.modular import primes
from sage_patseq._private import exact_form
from sage_patseq._sage import plain_session


class NotCyclotomicError(ValueError):
    """An algebraic number lies in no cyclotomic field, and so is no value of an automaton."""


def is_number(value: Any) -> bool:
    """Return whether ``value`` is a number of Python, NumPy or Sage, exact or not."""
    return isinstance(value, numbers.Number | np.bool_ | RingElement | Expression)


def plain(value: Any) -> Any:
    """Return an answer as Sage's own element of its field, and any other value as it is."""
    if isinstance(value, NumberFieldElement) and type(value) is not type(value.parent().zero()):
        return Element.__add__(value.parent().zero(), value)  # a sum has its first term's class
    return value


def exact(value: Any) -> Any:
    """Return ``value`` as a rational, or else as an element of a cyclotomic field."""
    number = algebraic(value)
    return _from_algebraic(number, value) if number.parent() is QQbar else number


def algebraic(value: Any) -> Any:
    """Return ``value`` in ``QQbar``, unless it is plainly rational or cyclotomic."""
    ring = parent(value)
    if ring is ZZ or ring is QQ:
        return value
    if isinstance(value, np.bool_):
        return ZZ(bool(value))
    if isinstance(value, numbers.Rational):
        return ZZ(int(value.numerator)) / ZZ(int(value.denominator))
    if cyclotomic.order_of(ring):
        return cyclotomic.plainest(plain(value))
    if hasattr(value, "to_cyclotomic_field"):  # E(n), in the universal cyclotomic field
        field = cyclotomic.field_of_order(int(value.conductor()))
        return QQ(value) if field is QQ else value.to_cyclotomic_field(field)
    symbolic = hasattr(value, "is_exact")
    if not (value.is_exact() if symbolic else hasattr(ring, "is_exact") and ring.is_exact()):
        raise TypeError(
            f"the value {quote(value)} is not an exact number; use integers, rationals or "
            "elements of a CyclotomicField"
        )
    if hasattr(ring, "characteristic") and ring.characteristic():
        raise TypeError(
            f"the value {quote(value)} lies in {quote(ring)}, whose elements are not complex "
            "numbers; lift it with ZZ(x), or use a root of unity such as (-1)^ZZ(x)"
        )
    try:
        return QQbar(value)
    except (TypeError, ValueError, NotImplementedError):
        raise TypeError(_not_cyclotomic(value)) from None


def _not_cyclotomic(value: Any) -> str:
    return f"the value {quote(value)} is not in QQ or in a cyclotomic field"


@plain_session()
def _from_algebraic(number: Any, value: Any) -> Any:
    """Return an element of ``QQbar``, which was given as ``value``, in its least field."""
    generator, element = exact_form(number)
    if element in QQ:
        return QQ(element)
    if order := int(pari(generator.field().polynomial()).poliscyclo()):
        turn = round(cmath.phase(complex(generator.root_as_algebraic())) * order / tau)
        terms = {power * turn % order: c for power, c in enumerate(element.list())}
        rest = cyclotomic.POLYNOMIALS(terms) % cyclotomic.POLYNOMIALS.cyclotomic_polynomial(order)
        row, denominator = cyclotomic.coordinates(rest.padded_list(euler_phi(order)), QQ)
        column, order = cyclotomic.least_field(row.T, order)  # before a field too large is made
        return cyclotomic.from_coordinates(column, denominator, cyclotomic.field_of_order(order))[0]
    minimal = number.minpoly()
    require("field_degree", minimal.degree(), f"the field of {quote(value)}", "dimensions")
    integral = pari(minimal * minimal.denominator()).polredbest()
    group = integral.galoisinit()
    if not (group and group.galoisisabelian(1)):
        raise NotCyclotomicError(_not_cyclotomic(value))
    # A prime p that divides the conductor gives the cyclotomic field a degree of p - 1 or more.
    bound = limits.field_degree + 2
    rationals = pari("bnfinit('y)")
    conductor = rationals.rnfconductor([integral, bound])
    if not conductor and max(integral.poldisc().factor(bound)[0]) < 2**64:
        conductor = rationals.rnfconductor(integral)  # PARI 2.15 fails when it is given a bound
    order = int(conductor[0][0].Mat()[0, 0]) if conductor else 1
    field = cyclotomic.field_of_order(order)
    residues = _fixing_residues(integral, order)
    # Their Gauss period generates the field that they fix, and the number is a polynomial in it.
    period = cyclotomic.POLYNOMIALS(dict.fromkeys(residues, 1))
    generators = [pari.Mod(residue, order) for residue in residues]
    images = residues and pari(minimal).nfisisom(pari(order).galoissubcyclo(generators))
    if not images:
        raise refusal("field_degree", f"the value {quote(value)} needs a field of higher degree")
    roots, precision = list(map(cyclotomic.POLYNOMIALS, images)), 64
    while len(roots) > 1:  # these give the conjugates of the number, and intervals tell them apart
        intervals = ComplexIntervalField(precision)
        point = period(intervals(0, 2 * intervals.pi().real() / order).exp())
        target = number.interval(intervals)
        roots = [root for root in roots if intervals(root(point)).overlaps(target)]
        precision *= 2
    root = roots[0](field(period))
    assert minimal(root) == 0
    return root


def _fixing_residues(polynomial: Any, order: int) -> set[int]:
    """Return the residues of the primes that split in an abelian field of that conductor."""
    size, remainder = divmod(int(euler_phi(order)), int(polynomial.poldegree()))
    group, candidates, discriminant = {1}, primes(), order * ZZ(polynomial.poldisc())
    while len(group) < size:
        prime = next(candidates)
        if discriminant % prime and prime % order not in group and polynomial.polrootsmod(prime):
            while not group.issuperset(coset := {prime * residue % order for residue in group}):
                group |= coset
    return group if len(group) == size and not remainder else set()


def in_least_field(values: Sequence[Any]) -> list[Any]:
    """Return numbers of one ring in the least field that holds them all."""
    field = values[0].parent()
    if field is ZZ or field is QQ:
        return list(values)
    columns, denominator = cyclotomic.coordinates(values, field)
    columns, order = cyclotomic.least_field(columns, cyclotomic.order_of(field))
    return cyclotomic.from_coordinates(columns, denominator, cyclotomic.field_of_order(order))


def fingerprint(value: Any) -> Hashable:
    """Return plain data that is equal exactly for equal numbers, whatever fields they lie in."""
    number = exact(value)
    if not number.is_rational():
        column, denominator = cyclotomic.coordinates([number], number.parent())
        column, order = cyclotomic.least_field(column, cyclotomic.order_of(number.parent()))
        return order, denominator, *column.ravel().tolist()
    return int(number) if number.is_integer() else number


def common_values(values: Iterable[Any]) -> list[Any]:
    """
    Return ``values`` as elements of one ring: ZZ, QQ or a cyclotomic field.

    EXAMPLES::

        sage: from sage_patseq._numbers.values import common_values
        sage: common_values([1/2, AA(2).sqrt(), QQbar.zeta(4)])
        [1/2, -zeta8^3 + zeta8, zeta8^2]
    """
    given = list(values)
    distinct = {id(value): value for value in given}
    found = list(map(exact, distinct.values()))
    rings = {id(number.parent()): number.parent() for number in found}
    ring = cyclotomic.field_of_order(lcm(*map(cyclotomic.order_of, rings.values())))
    if ring is QQ and all(number.is_integer() for number in found):
        ring = ZZ
    converted = dict(zip(distinct, list_uninterrupted(map(ring, found))))
    return [converted[id(value)] for value in given]

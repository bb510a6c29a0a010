"""
The values of automatic sequences, which are exact numbers in ``QQ`` or in one cyclotomic field.

A user may give a value as almost any exact number of Python, NumPy or Sage. This module converts
such a number to a rational or to an element of a cyclotomic field, or explains why it cannot.
"""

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
    """
    The error for an algebraic number that lies in no cyclotomic field.

    Such a number cannot be a value of an automatic sequence.
    """


def is_number(value: Any) -> bool:
    """Return whether ``value`` is a number of Python, NumPy or Sage, exact or not."""
    return isinstance(value, numbers.Number | np.bool_ | RingElement | Expression)


def plain(value: Any) -> Any:
    """
    Convert an answer back to an ordinary element of its number field.

    An *answer* is a number as the package returns it to users, whose class is a subclass of Sage's
    class of elements; see ``answers.py``. Any other value is returned unchanged.
    """
    if isinstance(value, NumberFieldElement) and type(value) is not type(value.parent().zero()):
        # Sage gives a sum the class of its first term, so adding to 0 changes only the class.
        return Element.__add__(value.parent().zero(), value)
    return value


def exact(value: Any) -> Any:
    """Return ``value`` as a rational, or else as an element of a cyclotomic field."""
    number = algebraic(value)
    return _from_algebraic(number, value) if number.parent() is QQbar else number


def algebraic(value: Any) -> Any:
    """
    Return ``value`` as an exact algebraic number, or raise a ``TypeError`` if it is not one.

    If the type of ``value`` shows that it is rational or cyclotomic, the result lies in ``ZZ``, in
    ``QQ`` or in a cyclotomic field. Otherwise the result lies in ``QQbar``.
    """
    ring = parent(value)
    if ring is ZZ or ring is QQ:
        return value
    if isinstance(value, np.bool_):
        return ZZ(bool(value))
    if isinstance(value, numbers.Rational):
        return ZZ(int(value.numerator)) / ZZ(int(value.denominator))
    if cyclotomic.order_of(ring):
        return cyclotomic.rational_if_possible(plain(value))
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
    """
    Return the element ``number`` of ``QQbar`` in the smallest cyclotomic field that contains it.

    A rational number is returned in ``QQ``. The argument ``value`` is the number as the user gave
    it, and is quoted in errors.
    """
    generator, element = exact_form(number)
    if element in QQ:
        return QQ(element)
    if order := int(pari(generator.field().polynomial()).poliscyclo()):
        # Sage has written the number as a polynomial in the root of unity e(turn/order).
        turn = round(cmath.phase(complex(generator.root_as_algebraic())) * order / tau)
        terms = {power * turn % order: c for power, c in enumerate(element.list())}
        rest = cyclotomic.POLYNOMIALS(terms) % cyclotomic.POLYNOMIALS.cyclotomic_polynomial(order)
        row, denominator = cyclotomic.coordinates(rest.padded_list(euler_phi(order)), QQ)
        # Reduce the order first, so that a field beyond the size limit is not built needlessly.
        column, order = cyclotomic.least_field(row.T, order)
        return cyclotomic.from_coordinates(column, denominator, cyclotomic.field_of_order(order))[0]
    # By the Kronecker-Weber theorem, a number is cyclotomic exactly if its field is abelian. The
    # order of the smallest cyclotomic field that contains the number is the conductor of its field.
    minimal = number.minpoly()
    require("field_degree", minimal.degree(), f"the field of {quote(value)}", "dimensions")
    integral = pari(minimal * minimal.denominator()).polredbest()
    group = integral.galoisinit()
    if not (group and group.galoisisabelian(1)):
        raise NotCyclotomicError(_not_cyclotomic(value))
    # If a prime p divides the conductor, the cyclotomic field has a degree of at least p - 1. The
    # degree must not exceed ``limits.field_degree``, so PARI needs to look only for the primes
    # p < ``limits.field_degree`` + 2.
    bound = limits.field_degree + 2
    rationals = pari("bnfinit('y)")
    conductor = rationals.rnfconductor([integral, bound])
    if not conductor and max(integral.poldisc().factor(bound)[0]) < 2**64:
        # PARI 2.15 fails when it is given a bound on the primes, so try again without the bound.
        conductor = rationals.rnfconductor(integral)
    order = int(conductor[0][0].Mat()[0, 0]) if conductor else 1
    field = cyclotomic.field_of_order(order)
    residues = _fixing_residues(integral, order)
    # Let zeta = e(1/order). The set ``residues`` consists of the r for which the automorphism
    # zeta -> zeta^r fixes the number. The sum of zeta^r over all r in this set is called a Gauss
    # period. It generates the same field as the number, so the number is a polynomial in the
    # period.
    period = cyclotomic.POLYNOMIALS(dict.fromkeys(residues, 1))
    generators = [pari.Mod(residue, order) for residue in residues]
    images = residues and pari(minimal).nfisisom(pari(order).galoissubcyclo(generators))
    if not images:
        raise refusal("field_degree", f"the value {quote(value)} needs a field of higher degree")
    roots, precision = list(map(cyclotomic.POLYNOMIALS, images)), 64
    # Each polynomial in ``roots`` expresses one Galois conjugate of the number in terms of the
    # period. Intervals of increasing precision single out the polynomial for the number itself.
    while len(roots) > 1:
        intervals = ComplexIntervalField(precision)
        point = period(intervals(0, 2 * intervals.pi().real() / order).exp())
        target = number.interval(intervals)
        roots = [root for root in roots if intervals(root(point)).overlaps(target)]
        precision *= 2
    root = roots[0](field(period))
    assert minimal(root) == 0
    return root


def _fixing_residues(polynomial: Any, order: int) -> set[int]:
    """
    Return the residues r modulo ``order`` for which zeta -> zeta^r fixes the field of
    ``polynomial``.

    Here zeta = e(1/order). The field must be abelian, and ``order`` should be its conductor.

    The wanted residues form a group. A prime that splits in the field has its residue in this
    group, and the residues of such primes generate the group. By Galois theory, the size of the
    group is phi(``order``) divided by the degree of ``polynomial``. If the group that is found has
    another size, then ``order`` is not the conductor, and the empty set is returned.
    """
    size, remainder = divmod(int(euler_phi(order)), int(polynomial.poldegree()))
    group, candidates, discriminant = {1}, primes(), order * ZZ(polynomial.poldisc())
    while len(group) < size:
        prime = next(candidates)
        if discriminant % prime and prime % order not in group and polynomial.polrootsmod(prime):
            while not group.issuperset(coset := {prime * residue % order for residue in group}):
                group |= coset
    return group if len(group) == size and not remainder else set()


def in_least_field(values: Sequence[Any]) -> list[Any]:
    """
    Return ``values``, which share one ring, in the smallest cyclotomic field that has them all.
    """
    field = values[0].parent()
    if field is ZZ or field is QQ:
        return list(values)
    columns, denominator = cyclotomic.coordinates(values, field)
    columns, order = cyclotomic.least_field(columns, cyclotomic.order_of(field))
    return cyclotomic.from_coordinates(columns, denominator, cyclotomic.field_of_order(order))


def fingerprint(value: Any) -> Hashable:
    """
    Return a hashable key for a rational or cyclotomic number.

    Two keys are equal exactly if the numbers are equal, even if they are given in different fields.
    """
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

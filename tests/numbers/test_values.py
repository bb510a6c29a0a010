"""Exact values of many Sage types, compared with their complex approximations."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_patseq import AutomaticSequence, LimitError, PatternSequence, from_data, limits
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._numbers.values import exact, fingerprint


def sequence(value, first=1):
    return AutomaticSequence.from_morphism("a->ab, b->ba", {"a": first, "b": value})


@cache
def zeta(order):
    return CyclotomicField(order).gen()


def approximation(number):
    root = np.exp(2j * np.pi / order_of(number.parent()))
    return np.polyval([float(c) for c in number.list()[::-1]], root)


def test_values_from_anywhere():
    i = zeta(4)
    spellings = [i, QQbar(i), QuadraticField(-1).gen(), zeta(12) ** 3]
    assert {sequence(value) for value in spellings} == {sequence(i)}
    assert sequence(-i) != sequence(i)
    assert sequence(Fraction(1, 2)) == sequence(QQ("1/2"))
    assert sequence(np.int8(-1)).as_pattern_sequence() == PatternSequence("1")
    assert sequence(QQbar(2).sqrt()).correlation(0) == QQ("3/2")
    assert sequence(QQbar(2).sqrt() ** 2)[1].parent() == sequence(2)[1].parent()


@pytest.mark.parametrize(
    ("make", "order"),
    [
        (lambda: QQbar(1009).sqrt(), 1009),
        (lambda: -QQbar(-3).sqrt() / 5, 3),
        (lambda: AA(2).sqrt() - AA(3).sqrt() / 2, 24),
        (lambda: (2 - AA(2).sqrt()).sqrt(), 16),
        (lambda: QuadraticField(-15).gen() + 1, 15),
        (lambda: QQbar.zeta(101) ** 7 + 2, 101),
        (lambda: QQbar.zeta(1009), 1009),
        (lambda: QQbar.zeta(30) ** 3, 5),
        (lambda: (QQbar.zeta(13) ** 2).real(), 13),
        (lambda: CyclotomicField(7, embedding=QQbar.zeta(7) ** 3).gen(), 7),
    ],
)
def test_algebraic_numbers_land_in_their_least_field(make, order):
    value = make()
    number = exact(value)
    assert number.parent() is CyclotomicField(order)
    assert approximation(number) == pytest.approx(complex(QQbar(value)))


def test_the_universal_cyclotomic_field(python):
    field = pytest.importorskip("sage.rings.universal_cyclotomic_field")
    if python("-c", "from sage.all import E; E(5)").returncode:
        pytest.skip("needs a GAP that starts, or E(n) crashes Sage")
    assert exact(field.E(101) ** 3 / 2) == zeta(101) ** 3 / 2
    assert exact(field.E(6) ** 3).parent() is QQ
    with pytest.raises(LimitError, match="field_degree"):
        exact(field.E(2003))


def test_fingerprints_do_not_depend_on_the_field(rng):
    seen = {}
    for order in (3, 4, 5, 6, 10, 12, 15):
        for _ in range(10):
            terms = [(rng.choice([-1, 1]), rng.randrange(order)) for _ in range(3)]
            number, *others = (
                sum(sign * zeta(field) ** (e * field // order) for sign, e in terms)
                for field in (order, 60, 180)
            )
            (key,) = set(map(fingerprint, [number, *others]))
            value = approximation(number)
            assert value == pytest.approx(seen.setdefault(key, value))
    assert len(seen) > 30


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        (0.5, TypeError, "0.5 is not an exact number"),
        ("1/2", TypeError, "'1/2' is not an exact number"),
        (GF(2)(0), TypeError, "0 lies in Finite Field of size 2.*ZZ"),
        (QQ["x"].gen(), TypeError, "x is not in QQ or in a cyclotomic field"),
        (QQbar(2) ** QQ("1/3"), ValueError, "not in QQ or in a cyclotomic field"),
        (QQbar(1033).sqrt(), LimitError, "field_degree"),
        (QQbar(5 * (10**30 + 57)).sqrt(), LimitError, "field_degree"),
        (QQbar(101 * 103).sqrt(), LimitError, "field_degree"),
    ],
    ids=range(8),
)
def test_bad_values(value, error, message):
    with pytest.raises(error, match=message):
        sequence(value)


def test_the_degree_is_limited_wherever_a_field_is_made():
    s, t = sequence(zeta(5)), sequence(zeta(7))
    kind, version, data = s.__reduce__()[1]
    calls = [
        lambda: sequence(zeta(11)),
        lambda: sequence(zeta(5), zeta(7)),
        lambda: s * t,
        lambda: AutomaticSequence.from_morphism("a->aa", "a->zeta11"),
        lambda: from_data(kind, version, data | {"order": 11}),
        lambda: from_data(kind, version, data | {"order": 10**100 + 267}),
    ]
    with limits(field_degree=6):
        assert s != t
        for call in calls:
            with pytest.raises(LimitError, match="field_degree"):
                call()

"""The numbers in the report of ``describe``."""

import re
from decimal import Decimal, localcontext

import pytest
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_patseq import AutomaticSequence, MorphicSequence, limits

FIBONACCI = "0->01, 1->0"


def rows(s, count=3):
    return dict(line.split(": ", 1) for line in repr(s.describe(count)).splitlines()[1:])


def constant(value):
    return MorphicSequence(FIBONACCI, [value, value])


def test_a_long_number_is_shown_as_a_decimal_and_stays_exact_as_data():
    mean = QQ((10**22 + 1, 3 * 10**22 + 7))
    s = AutomaticSequence.from_morphism("0->01, 1->10", [2 * mean, 0])
    assert rows(s)["mean"] == "about 0.333333"
    assert rows(s)["correlations"] == "about 0.222222, 0.0740741, 0.0740741, ..."
    assert max(map(len, rows(s).values())) < 120
    assert s.describe()._fields["mean"] == str(mean)
    assert s.describe(3)._fields["correlations"] == list(map(str, s.correlations(3)))
    assert rows(constant(QQ((1234, 56789))))["mean"] == "1234/56789 (about 0.0217296)"


@pytest.mark.parametrize("power", [31, 100, 1001])
def test_decimals_are_right_where_coordinates_cancel(power):
    root = MorphicSequence(FIBONACCI, [1, 0]).mean().parent().gen()
    zeta = CyclotomicField(5).gen()
    with localcontext() as context:
        context.prec = 50
        expected = f"about {(2 - Decimal(5).sqrt()) ** power:.5e}"
    for sqrt5 in (root, 1 + 2 * (zeta + zeta**4)):
        assert rows(constant((2 - sqrt5) ** power))["mean"] == expected


def test_only_a_part_that_is_exactly_zero_is_left_out():
    i, cube_root = QQbar.zeta(4), AA(2).nth_root(3)
    s = MorphicSequence(FIBONACCI, [i * cube_root, -i * cube_root])
    gamma, mean = (2 * 5**0.5 - 5) * 2 ** (2 / 3), (5**0.5 - 2) * 2 ** (1 / 3)
    assert rows(s)["verdict"].rstrip(")").endswith(f"about {gamma:.6g}")
    assert rows(s)["mean"].rstrip(")").endswith(f"about {mean:.6g}*I")
    assert rows(constant(1 - CyclotomicField(4).gen() / 10**50))["mean"] == "about 1 - 1e-50*I"


def test_two_generators_have_two_names():
    s = MorphicSequence("0->01, 1->02, 2->0", [AA(2).nth_root(3), 0, 1])
    fields = s.describe(2)._fields
    assert fields["terms"][0] == "theta" and fields["generators"]["theta"] == "x^3 - 2"
    assert rows(s)["theta is"] == "a root of x^3 - 2 (about 1.25992)"
    (name,) = set(re.findall(r"theta\w*", fields["mean"]))
    assert name != "theta"
    field = s.mean().parent()
    assert QQ["x"](fields["generators"][name]) == field.polynomial()
    assert QQ[name](fields["mean"])(field.gen()) == s.mean()


def test_a_generator_that_a_reader_sees_is_explained():
    root = AA(2).nth_root(4)
    lines = rows(MorphicSequence(FIBONACCI, [root, -root]).image(lambda x: [x, -x]), 1)
    assert lines["theta is"] == "a root of x^4 - 2 (about 1.18921)"
    names = set(re.findall(r"theta\d*", " ".join(lines.values())))
    assert {f"{name} is" for name in names} <= set(lines)


def test_a_refused_search_for_a_base_is_given_as_the_reason():
    s = MorphicSequence("0->01, 1->0110")
    with limits(automaton_states=3):
        report = s.describe(2)
    assert "limits.automaton_states is 3" in report._fields["unanswered"]["spectral_masses"]
    assert (report._fields["base"], report._fields["mean"]) == (None, "1/2")
    assert rows(s)["automatic"] == "in base 3"

"""Values in large cyclotomic fields, compared with sums of floats. Speed is not tested here."""

import numpy as np
import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from samples import M

from sage_patseq import LimitError, PatternSequence, WeightedPatternSequence, automatic_sequences
from sage_patseq._limits import limits, require
from sage_patseq._numbers import cyclotomic

R = PatternSequence("11")


@pytest.fixture(autouse=True)
def without_the_slow_calls(monkeypatch):
    """Sage's ``conjugate`` lists all the embeddings of the field, which can take a minute."""

    def refuse(field, *_):
        raise AssertionError(f"{field} was asked for its automorphisms")

    for name in ("complex_conjugation", "automorphisms"):
        monkeypatch.setattr(type(CyclotomicField(1021)), name, refuse)


def approximately(number):
    return pytest.approx(complex(ComplexBallField(200)(number).mid()))


def digit_sums(order, size):
    return np.exp(2j * np.pi / order * np.array([n.bit_count() for n in range(size)]))


@pytest.mark.slow
def test_finite_sums():
    w, terms = WeightedPatternSequence("1:1", 2, 1021), digit_sums(1021, 103)
    assert terms[:100] @ terms[3:].conj() == approximately(w.correlation_sum(3, 100))
    expected = [terms[: 4 - m] @ terms[m:4].conj() for m in range(4)]
    assert expected == list(map(approximately, w.aperiodic_correlations(4)))


def test_correlations():
    zeta = np.exp(2j * np.pi / 1021)
    gamma = automatic_sequences.ThueMorse(2, order=1021).correlation(1)
    assert 1 / zeta / (2 - zeta) == approximately(gamma)
    assert (R * AA(1009).sqrt()).is_noncorrelated()


def test_a_merit_factor():
    terms = digit_sums(251, 10)
    energy = sum(abs(terms[:-m] @ terms[m:].conj()) ** 2 for m in range(1, 10))
    merit = WeightedPatternSequence("1:1", 2, 251).merit_factor(10)
    assert merit.parent() is AA and float(merit) == pytest.approx(50 / energy)


def test_the_dimension_is_refused_under_a_limit_that_says_why():
    with pytest.raises(LimitError, match=r"field of degree 1020, .*limits\.moment_size"):
        WeightedPatternSequence("1:1", 2, 1021).correlation_dimension()


def test_the_limit_of_a_merit_factor_whose_series_has_a_high_degree():
    z = CyclotomicField(8).gen()
    s = M("0->01, 1->12, 2->32, 3->41, 4->03", [1, 2, z, z, 2]) * R
    assert float(s.merit_factor()) == pytest.approx(float(s.merit_factor(2**15)), rel=0.02)


@pytest.mark.parametrize("order", [3, 4, 5, 6, 12, 15, 30, 105])
def test_the_replacements_of_sage_s_methods(order, rng):
    field = CyclotomicField(order)
    x = field([QQ((rng.randint(-9, 9), rng.randint(1, 4))) for _ in range(field.degree())])
    assert cyclotomic.conjugate(x) == x.polynomial()(1 / field.gen())
    assert cyclotomic.turn_of(x) is None
    for j in range(0, order, 1 + order // 9):
        assert cyclotomic.turn_of(-(field.gen() ** j)) == QQ(
            ((2 * j + order) % (2 * order), 2 * order)
        )


def test_the_fields_have_a_limit_of_their_own():
    with limits(field_steps=10), pytest.raises(LimitError, match=r"limits\.field_steps is 10;"):
        PatternSequence("111").partial_sum_growth_rate()
    with limits(moment_size=10):
        require("field_steps", 2**30, "a field")


@pytest.mark.parametrize("name", ["field_steps", "algebra_steps"])
def test_raising_moment_size_admits_what_it_admitted_in_release_1_2(name):
    with limits(moment_size=2**31):
        require(name, 2**31, "this work")
        with pytest.raises(LimitError, match=name):
            require(name, 2**31 + 1, "this work")

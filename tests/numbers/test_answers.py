"""Answers compare and round by their numerical values. The reference is Sage's field ``AA``."""

import operator
import pickle
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.rings.cc import CC
from sage.rings.complex_double import CDF
from sage.rings.complex_mpfr import ComplexField
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.rings.real_double import RDF
from sage.rings.real_mpfi import RIF
from sage.rings.real_mpfr import RR, RealField

from sage_patseq import (
    AutomaticSequence,
    MorphicSequence,
    PatternSequence,
    WeightedPatternSequence,
    morphic_sequences,
)

ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]
FIBONACCI = "a->ab, b->a"
Z = CyclotomicField(5).gen()
GOLDEN = Z + Z**4  # 0.618...
F_100 = 354224848179261915075


def doubling():
    return AutomaticSequence.from_morphism("0->01, 1->00", [GOLDEN, -1])


def in_alpha():
    """The terms are real, but lie in a field that is neither real nor cyclotomic."""
    root = AA(2).nth_root(3)
    return MorphicSequence("a->abc, b->a, c->b", {"a": root, "b": -root, "c": QQbar.zeta(3)})


def as_sage_makes_it(x):
    return x.parent()(x.list())


def real_value(x):
    return QQbar(as_sage_makes_it(x)).real()


REAL = {
    "a term": lambda: doubling()[1],
    "a term by a call": lambda: doubling()(0),
    "a term of a slice": lambda: doubling()[:4][1],
    "a term of a sparse slice": lambda: doubling()[1:2000:1000][0],
    "a term of an iterator": lambda: next(iter(doubling())),
    "a letter of the word": lambda: doubling().word()[1],
    "a value of the morphism": lambda: doubling().morphism()[1][2],
    "an output of the automaton": lambda: doubling().automaton()([1])[0],
    "a term of the regular sequence": lambda: doubling().regular_sequence()[1],
    "a weighted term": lambda: WeightedPatternSequence("1:1", 2, 10)[:32][31],
    "a term in alpha": lambda: in_alpha()[:2][1],
    "a mean": lambda: doubling().mean(),
    "a correlation": lambda: doubling().centered().correlation(1),
    "a morphic correlation": lambda: MorphicSequence(FIBONACCI, "a->i, b->-i").correlation(1),
    "a correlation in theta": lambda: morphic_sequences.Tribonacci().correlation(2),
    "a correlation in sqrt5": lambda: morphic_sequences.Fibonacci().correlation(1),
    "a listed correlation": lambda: doubling().correlations(3)[1],
    "a restricted correlation": lambda: WeightedPatternSequence(
        "1:5, 11:1", 2, 10
    ).restricted_correlation(0, 1),
    "a regular correlation": lambda: doubling().correlation_sequence()[1],
    "a higher correlation": lambda: doubling().higher_correlation([1, 2]),
    "a partial sum": lambda: doubling().partial_sum(2),
    "a correlation sum": lambda: doubling().correlation_sum(1, 100),
    "an aperiodic correlation": lambda: doubling().aperiodic_correlations(8)[1],
    "a mass": lambda: doubling().spectral_masses().pure_point,
    "an atom": lambda: doubling().atom(QQ((1, 2))),
    "a Fourier coefficient": lambda: doubling().fourier_coefficient(QQ((1, 2))),
    "an exponential sum": lambda: doubling().exponential_sum(QQ((1, 2)), 11),
    "a cube sum": lambda: doubling().cube_sum(2, 5),
    "a coefficient of a density": lambda: (PatternSequence("110, 111") * GOLDEN).spectral_density()[
        1
    ],
    "a coefficient of moments": lambda: doubling().moment_series(2).numerator()[0],
    "a coefficient of cube sums": lambda: doubling().gowers_series(1).numerator()[0],
    "a rational in a quadratic field": lambda: WeightedPatternSequence("1:1", 2, 4)[:4][3],
}


def assert_compares_as(x, value):
    below = QQ((value * 8).ceil() - 1) / 8
    for bound in (-100, 0, 100, below, below + QQ((1, 4))):
        fraction = Fraction(int(QQ(bound).numerator()), int(QQ(bound).denominator()))
        kinds = [bound, QQ(bound), fraction, float(bound), np.float64(float(bound)), RR(bound)]
        kinds += [QQbar(bound), x.parent()(bound), ZZ(bound) if bound in ZZ else bound]
        for other, order in product(kinds, ORDERS):
            assert order(x, other) == order(value, bound), (order, other, type(other))
            assert order(other, x) == order(bound, value), (order, other, type(other))


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL)
def test_a_real_answer_compares_as_its_value(name):
    if "regular" in name:
        pytest.importorskip("sage.combinat.regular_sequence")
    x = REAL[name]()
    value, plain = real_value(x), as_sage_makes_it(x)
    assert_compares_as(x, value)
    assert (x == plain, plain == x, x != plain, hash(x)) == (True, True, False, hash(plain))
    assert (x + plain, plain - x, repr(x)) == (2 * plain, 0, repr(plain))
    assert x <= plain <= x and not x < plain and not plain < x
    assert (x.sign(), x.floor()) == (value.sign(), value.floor())
    assert float(abs(x)) == pytest.approx(float(abs(value)), rel=1e-15)
    assert x.ceil() == value.ceil() and float(x) == pytest.approx(float(value), rel=1e-15)


@pytest.mark.parametrize("name", ["a mean", "a morphic correlation", "a term in alpha"])
def test_arithmetic_keeps_the_order(name):
    x = REAL[name]()
    value = real_value(x)
    operations = [operator.add, operator.sub, operator.mul, operator.truediv]
    for operation, y in product(operations, (3, ZZ(3), QQ((-2, 3)), x.parent()(5))):
        for result, expected in (
            (operation(x, y), operation(value, QQ(y))),
            (operation(y, x), operation(QQ(y), value)),
        ):
            assert (result < 0, result > 0) == (expected < 0, expected > 0), (operation, y)
    for result in (-x * x.sign(), -(x**2), -(x**-2), -(x**0), x * ~x - 2, sum([x, -x, -1])):
        assert result < 0


def test_answers_of_different_fields_are_sorted_together():
    answers = [REAL[name]() for name in REAL if name.startswith(("a corr", "a term of a s"))]
    answers += [REAL["a morphic correlation"](), REAL["a term in alpha"](), QQ((1, 3)), 0]
    values = [real_value(x) if x not in QQ else AA(QQ(x)) for x in answers]
    for (x, u), (y, v) in product(zip(answers, values), repeat=2):
        assert (x < y, x == y, x >= y) == (u < v, u == v, u >= v)
    assert max(answers) is answers[values.index(max(values))]


def test_close_and_equal_numbers_of_different_fields():
    tiny = QQ((1, 10**200))
    cube_root = MorphicSequence(FIBONACCI, {"a": AA(2).nth_root(3), "b": 0})[:1][0]
    golden = MorphicSequence(FIBONACCI, {"a": 1, "b": 0}).mean()
    for x, y in ((cube_root, in_alpha()[:1][0]), (golden, doubling()[:1][0])):
        assert x == y and x <= y and y <= x and not x < y and (x != y) is False
        assert x - tiny < y < x + tiny and x + tiny != y
        assert x <= real_value(y) and x + tiny > real_value(y) and y == real_value(x)


def test_infinities_intervals_and_floats_that_are_no_numbers():
    x = doubling()[:1][0]
    assert x < Infinity and x > -Infinity and -np.inf < x < float("inf")
    assert not any(order(x, float("nan")) for order in ORDERS)
    assert x > RBF(0.6) and x < RIF(0.7, 0.8) and not x < RIF(0, 1) and not x > RIF(0, 1)
    assert (x > float(x)) == (real_value(x) > RR(float(x)).exact_rational()) != (x < float(x))
    with pytest.raises(TypeError):
        operator.lt(x, "1")


def test_symbolic_constants():
    pi = pytest.importorskip("sage.symbolic.constants").pi
    x = 1 - MorphicSequence(FIBONACCI, "a->i, b->-i").correlation(F_100)
    assert x < pi / 10**21 * 2 and x > pi / 10**21 and x < ZZ(2).sqrt()


@pytest.mark.parametrize("order", [3, 4, 5])
def test_a_number_that_is_not_real_has_no_order(order):
    one, z = WeightedPatternSequence("1:1", 2, order)[:2]
    for compare, other in product(ORDERS, (0, ZZ(0), QQ(1), 0.5)):
        for pair in ((z, other), (other, z)):
            with pytest.raises(TypeError, match=f"zeta{order} is not real"):
                compare(*pair)
    with pytest.raises(TypeError, match="is not real"):
        operator.lt(one, QQbar.zeta(3))
    with pytest.raises(TypeError, match="is not real"):
        float(z)
    assert z * z.conjugate() < 2 and -(z.conjugate() ** order) < 0


@pytest.mark.parametrize("order", [3, 4, 5])
def test_numbers_that_are_not_real_are_sorted_with_a_warning(order):
    terms = set(WeightedPatternSequence("1:1", 2, order)[:32])
    with pytest.warns(UserWarning, match="not real have no natural order"):
        assert sorted(terms) == sorted(terms, key=lambda x: (QQbar(x).real(), QQbar(x).imag()))


@pytest.mark.parametrize("values", ["a->1, b->-1", "a->i, b->-i", "a->zeta3, b->-zeta3"])
def test_decimals_survive_cancellation(values):
    x = 1 - MorphicSequence(FIBONACCI, values).correlation(F_100)
    expected = real_value(1 - morphic_sequences.Fibonacci().correlation(F_100)).n(400)
    assert 504 < expected * 10**23 < 506
    assert x.n() == RR(expected) == float(x) == complex(x) and x.n().parent() is RR
    assert x.n(200) == RealField(200)(expected) and x.n(digits=5) == expected.n(digits=5)
    assert RR(0) < x and RR(5e-21) < x and RDF(6e-21) > x and RR(0) > -x
    for approximation in (RR(x), RDF(x), CC(x), CDF(x), RR(1) * x, AA(x).n()):
        assert abs(approximation / expected - 1) < 1e-15
    assert 0 < x < 1e-20 and x > RR(0) and f"{x:.2e}" == "5.05e-21" and f"{x}" == str(x)


def test_decimals_of_numbers_that_are_not_real():
    z = WeightedPatternSequence("1:1", 2, 20)[:2][1]
    small = (z**4 + z**16) ** 150
    for x in (small * z, small * z**5, 1 + small * z**5, small + z**5):
        exact = QQbar(as_sage_makes_it(x))
        parts = [part.n(200) if part else 0 for part in (exact.real(), exact.imag())]
        assert x.n() == ComplexField(53)(*parts) == complex(x)
        assert float(abs(x)) == pytest.approx(float(abs(exact).n(200)), rel=1e-15, abs=0)


def test_a_function_of_the_terms_gets_numbers_that_compare():
    assert doubling().map(lambda x: x > 0) == AutomaticSequence.from_morphism(
        "0->01, 1->00", [1, 0]
    )
    assert doubling().map(lambda x: max(x, -x))[:2] == [GOLDEN, 1]


@pytest.mark.parametrize("name", ["a mean", "a correlation in sqrt5", "a term in alpha"])
def test_a_pickled_answer_is_still_an_answer(name):
    x = REAL[name]()
    for copy in (loads(dumps(x)), pickle.loads(pickle.dumps(x))):
        assert (copy, copy.parent(), type(copy)) == (x, x.parent(), type(x))
        assert_compares_as(copy, real_value(x))


def test_a_pickle_opens_in_a_new_session(python, tmp_path):
    data = pickle.dumps(doubling()[:2], protocol=0)
    assert b"csage_patseq\nas_answer\n" in data  # saved files depend on this name
    (tmp_path / "terms").write_bytes(data)
    run = python("-c", "import pickle; print(sorted(pickle.load(open('terms', 'rb')))[0])")
    assert run.stdout == "-1\n", run.stderr


def test_sage_works_with_answers_as_with_its_own_numbers():
    answers = WeightedPatternSequence("1:1", 2, 5)[:4]
    field = answers[0].parent()
    t = field["t"].gen()
    for work in (
        lambda v: (matrix(field, 2, v) + 1).inverse().charpoly(),
        lambda v: ((t - v[1]) * (t - v[3])).factor(),
        lambda v: (v[1].minpoly(), v[1].norm(), v[1].multiplicative_order(), v[3].sqrt()),
        lambda v: (CyclotomicField(15)(v[1]), QQbar(v[1]), QQ(v[0])),
        lambda v: (loads(dumps(v[1].polynomial())), v[1].polynomial()(2), v[1].polynomial() ** 2),
    ):
        assert work(answers) == work(list(map(as_sage_makes_it, answers)))
    assert type(field.gen()) is type(field.one()) is type(field(2)) is not type(answers[0])
    assert type(field.gen()).__module__.startswith("sage.")


def test_a_word_of_numbers_that_are_not_real_keeps_its_methods():
    word = WeightedPatternSequence("1:1", 2, 3).word()[:12]
    assert word.number_of_factors(1) == 3
    assert [len(x) for x in word.lyndon_factorization()] == [11, 1]

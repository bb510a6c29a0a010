"""
Sequences with the same terms behave alike, however they were constructed.

They agree under ``==``, ``hash`` and ``in``, and every method gives them the same answer.
"""

import inspect
import pickle
from fractions import Fraction

import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.combinat.finite_state_machine import Transducer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from samples import M, every_kind, random_automatic

import sage_patseq as sp
from sage_patseq import AutomaticSequence, automatic_sequences, census, limits
from sage_patseq import PatternSequence as P
from sage_patseq import WeightedPatternSequence as W
from sage_patseq._sequences.classes.digital import DigitalSequence

T, R = P("1"), P("11")
I4, ZETA = CyclotomicField(4).gen(), CyclotomicField(3).gen()


def assert_same(s, u):
    assert s == u and u == s and not s != u and not u != s  # noqa: SIM202
    assert hash(s) == hash(u)


def test_true_identities():
    assert_same(T.subsequence(2, 0), T)
    assert_same((T + 1) - 1, T)
    assert_same(automatic_sequences.ThueMorse(), T)
    assert_same(T.subsequence(2, 1), -T)
    assert_same(automatic_sequences.RudinShapiro(3), W("11:1, 12:2, 21:2, 22:1", 3))
    assert_same(automatic_sequences.ThueMorse(2, 3) * -ZETA, W("1:2", 2, 6, 5))
    assert_same(P("1, 2", 4), T.subsequence(1))  # the same terms in two bases
    assert automatic_sequences.ThueMorse(4, 2) != T


@pytest.mark.parametrize("one", [1, ZZ(1), QQ(1), Fraction(1), np.int64(1), AA(1), ZETA**3, 1.0])
def test_a_number_equals_its_constant_sequence(one):
    for s in (T * T, T + 1 - T, W("{}", 2, 5)):
        assert s == one and one == s and not s != one and not one != s  # noqa: SIM202
    for s in (T, -T * T, T + 1, T - T):
        assert s != one and one != s and not s == one and not one == s  # noqa: SIM201


def test_constant_sequences_hash_as_their_numbers():
    for number in (ZZ(1), ZZ(-1), ZZ(0), QQ((2, 3)), ZETA, 1 + I4):
        assert_same(T * T * number, number)
    assert (T - T).is_zero() and not any(s.is_zero() for s in (T, -T, T * T, T + 1, W("1:1", 3)))
    assert (T * T).is_one()
    assert all(other != T * T for other in (None, "1", [1]))
    assert_same(P("{}", 3), T * T)


def test_values_are_found_in_any_spelling():
    root = AA(2).sqrt()
    assert all(x in T for x in (Fraction(1), QQbar(-1), np.int64(1), 1.0, ZETA**3))
    assert root in T * root and -root in T * root and Fraction(1, 2) in T / 2
    assert QQbar.zeta(3) in W("1:1", 2, 3) and CyclotomicField(12).gen() ** 4 in W("1:1", 2, 3)
    assert not any(x in T * root for x in (1, AA(3).sqrt(), AA(2) ** QQ((1, 3)), "1", None, T))


def test_a_periodic_sequence_need_not_take_a_whole_group_of_values():
    for length in (1, 40):
        s = W({"1" * length + "0": 1}, 2, 4).invariant_decomposition()[1]
        values = set(AutomaticSequence(s).morphism()[1].values())
        assert len(values) < 4 and all((I4**j in s) == (I4**j in values) for j in range(4))


def test_membership_of_the_finite_sets():
    r = automatic_sequences.RudinShapiro()
    for found in (
        census(2),
        sp.crisp_census(3),
        R.noncorrelated_multiples(3),
        sp.PatternSequences(2, 2),
    ):
        assert r in found and found(r) == R and found[found.rank(r)] == r
        assert not any(
            s in found for s in (-r, r + 1, r.subsequence(3), AutomaticSequence(P("1**1")))
        )
    assert automatic_sequences.RudinShapiro(3) in census(2, k=3, order=3)
    assert 1 in sp.PatternSequences(2, 2) and -1 not in sp.PatternSequences(2, 2)
    assert 1 not in census(2)


def test_sets_of_patterns_are_compared_with_no_table_and_no_automaton():
    long, dense = ["1" * 500, "10" * 40], ["1" + "*" * 15]
    pairs = [(P(A), W(dict.fromkeys(A, 2), 2, 4)) for A in (long, dense, ["11"], [])]
    with limits(table_size=1, automaton_states=1):
        for s, u in pairs:
            assert_same(s, u)
        assert len({s for pair in pairs for s in pair}) == len(pairs)


@pytest.mark.slow
def test_long_and_dense_patterns_equal_their_automata():
    for s in (
        P("1" * 300 + "0"),
        P("1" + "*" * 13),
        sp.pattern_sequences.CorrelatedInvariantPart(),
    ):
        assert_same(pickle.loads(pickle.dumps(AutomaticSequence(s))), s)
        assert AutomaticSequence(s) != s * P("1" * 9)


def test_a_small_automaton_with_countless_patterns_is_hashed():
    """
    The term at n is -1 if the last 90 digits of n contain a 1 but no block 11.

    Each letter of the morphism is a pair: the distances back to the last 1 and to the last 11.
    """

    def after(letter, digit):
        one, two = letter
        return (0 if digit else min(one + 1, 90), 1 if digit and not one else min(two + 1, 90))

    letters = [(one, two) for one in range(91) for two in range(91)]
    images = {letter: [after(letter, 0), after(letter, 1)] for letter in letters}
    s = M(images, lambda x: -1 if x[0] < 90 == x[1] else 1, start=(90, 90))
    assert_same(s, s * -1 * -1)
    assert s != P("1" + "0" * 89)


def test_the_hash_of_patterns_is_that_of_their_terms(rng):
    for k, length, order in [(2, 4, 2), (2, 15, 2), (3, 9, 3), (5, 7, 4), (200, 2, 2), (2, 16, 6)]:
        for _ in range(4):
            words = [[rng.randrange(1, k), *rng.choices(range(k), k=n)] for n in (length - 1,) * 3]
            words += [[1, *rng.choices(range(k), k=rng.randrange(length))]] * rng.randrange(2)
            s = W({tuple(x): rng.randrange(order) for x in words}, k, order, rng.randrange(order))
            assert hash(s) == hash(AutomaticSequence(s)) == hash(sp.MorphicSequence(s))


def test_distinct_sequences_seldom_share_a_hash(rng):
    assert len(set(map(hash, sp.PatternSequences(2, 3)))) == 128
    for length, size in ((7, 40), (12, 3), (30, 1)):
        numbers = range(2 ** (length - 1), 2**length)
        pool = {frozenset(rng.sample(numbers, size)) for _ in range(300)}
        assert len({hash(P([f"{n:b}" for n in words])) for words in pool}) == len(pool)


def test_a_constant_has_one_hash_in_every_field():
    root, f = AA(2).sqrt(), sp.MorphicSequence("0->01, 1->0")
    assert_same(f.map([root, root]), T * T * root)
    assert_same(f * root * root, f * 2)
    assert_same(sp.MorphicSequence("0->01, 1->10", [root, -root]), T * root)


def test_equality_goes_by_the_terms(rng):
    pool = [s for _ in range(3) for s in every_kind(rng, 2)]
    pool += [AutomaticSequence(s) for s in pool] + [s * ZETA for s in pool]
    prefixes = [[complex(x) for x in s[:256]] for s in pool]
    for s, ours in zip(pool, prefixes):
        for u, theirs in zip(pool, prefixes):
            assert (s == u) == np.allclose(ours, theirs)
            assert s != u or hash(s) == hash(u)


def test_a_result_has_the_least_order():
    g = W("11:1, 12:2, 21:2, 22:1", k=3, order=3)
    assert (-g).order() == 6 and (-(-g)).order() == 3  # noqa: B002
    assert (-(-g)).is_uncorrelated()  # noqa: B002
    assert (R * I4 / I4).noncorrelated_multiples(3).cardinality() == 4
    given = W("11:2", order=4)
    assert given.order() == 4 and "of order 4" in repr(given) and not given.is_uncorrelated()
    results = [given * 1, given**1, given.conjugate(), given.invariant_decomposition()[0]]
    assert all(isinstance(s, P) for s in [*results, given.kernel()[1]])
    assert ((T + 1) * I4 / I4)[0].parent() is ZZ
    assert ((T + ZETA) * I4 * I4)[0].parent() is ZETA.parent()
    twelfth = CyclotomicField(12).gen()
    assert M("0->01, 1->10", [1, twelfth**4]).correlation(1).parent() is twelfth.parent()


def outcome(question):
    """Return the result of calling ``question``, or the class of the error that it raises."""
    try:
        return question()
    except (sp.NoLimitError, sp.LimitError) as error:
        return type(error)
    except (ValueError, TypeError) as error:  # as when a question is about patterns
        assert "pattern" in str(error) or isinstance(error, ValueError)
        return type(error)


def ball(value):
    return value if value.parent().is_exact() else str(value)


def walnut_text(s, path):
    s.to_walnut(path)
    return path.read_text()


def drawn(picture):
    """Return the contents of a picture: the text of each label, and the points of other parts."""
    return [
        getattr(part, "string", None) or np.nan_to_num(np.array(list(part))).round(6).tolist()
        for part in picture
    ]


QUESTIONS = {
    "aperiodic_correlations": lambda s: s.aperiodic_correlations(9),
    "atom": lambda s: s.atom(QQ((1, s.base()))),
    "atoms": lambda s: s.atoms(3),
    "automaton": lambda s: [s.automaton("lsd")(ZZ(n).digits(s.base())) for n in (0, 5, 11)],
    "base": lambda s: s.base(),
    "centered": lambda s: s.centered(),
    "conjugate": lambda s: s.conjugate(),
    "correlation": lambda s: (s.correlation(10**9), s.correlation(-3, s.subsequence(s.base(), 1))),
    "correlation_dimension": lambda s: str(s.correlation_dimension()),
    "correlation_growth_polynomial": lambda s: s.correlation_growth_polynomial(),
    "correlation_growth_rate": lambda s: str(s.correlation_growth_rate(logarithmic=True)),
    "correlation_representation": lambda s: [x.list() for x in s.correlation_representation()[1]],
    "correlation_sum": lambda s: s.correlation_sum(3, 10**6),
    "correlations": lambda s: s.correlations(9),
    "cube_sum": lambda s: s.cube_sum(2, 1000),
    "eigenvalues": lambda s: repr(s.eigenvalues()),
    "exponential_sum": lambda s: s.exponential_sum(QQ((1, 6)), 1000),
    "first_correlated_shift": lambda s: s.first_correlated_shift(),
    "first_correlated_shifts": lambda s: [s.first_correlated_shifts(r) for r in (2, 3, 4)],
    "fourier_coefficient": lambda s: s.fourier_coefficient(QQ((1, s.base() ** 2))),
    "gowers_exponent": lambda s: str(s.gowers_exponent(2)),
    "gowers_norm": lambda s: str(s.gowers_norm(2, 9)),
    "gowers_series": lambda s: s.gowers_series(1).numerator().list(),
    "hadamard_matrices": lambda s: [x.list() for x in s.hadamard_matrices(False).values()],
    "height": lambda s: s.height(),
    "higher_correlation": lambda s: s.higher_correlation([1, 7], [4]),
    "invariant_decomposition": lambda s: s.invariant_decomposition(),
    "is_dilation_invariant": lambda s: s.is_dilation_invariant(),
    "is_noncorrelated": lambda s: s.is_noncorrelated(certificate=True),
    "is_saturated": lambda s: s.is_saturated(),
    "is_uncorrelated": lambda s: s.is_uncorrelated(),
    "is_zero": lambda s: s.is_zero(),
    "kernel": lambda s: s.kernel(),
    "length": lambda s: s.length(),
    "map": lambda s: s.map(lambda x: x**2 + x),
    "mean": lambda s: (ball(s.mean(logarithmic=True)), outcome(s.mean)),
    "merit_factor": lambda s: (str(s.merit_factor(9)), str(s.merit_factor())),
    "moment_series": lambda s: [x.list() for x in (s.moment_series(2).numerator(),)],
    "morphism": lambda s: s.morphism(),
    "noncorrelated_multiples": lambda s: s.noncorrelated_multiples().cardinality(),
    "partial_sum": lambda s: s.partial_sum(10**20),
    "partial_sum_exponent": lambda s: str(s.partial_sum_exponent()),
    "partial_sum_growth_rate": lambda s: str(s.partial_sum_growth_rate()),
    "plot": lambda s: drawn(s.plot(9)),
    "plot_correlations": lambda s: drawn(s.plot_correlations(9)),
    "plot_spectrum": lambda s: drawn(s.plot_spectrum(16)),
    "pure_point_mass": lambda s: s.pure_point_mass(),
    "restricted_correlation": lambda s: s.restricted_correlation(1, 3),
    "spectral_density": lambda s: s.spectral_density().dict(),
    "spectral_masses": lambda s: s.spectral_masses(),
    "spectral_type": lambda s: s.spectral_type(),
    "subsequence": lambda s: s.subsequence(3, 1),
    "weights": lambda s: s.weights(),
    "plot_automaton": lambda s: len(s.plot_automaton()),
    "describe": lambda s: repr(s.describe(3)).splitlines()[1:],
    "image": lambda s: s.image(lambda x: [x, 0] if x == s[0] else [x]),
    "graphviz_string": lambda s: s.graphviz_string().count("->"),
    "block_code": lambda s: s.block_code(lambda x, y: x + 2 * y, 2),
    "replace": lambda s: s.replace({(s[0], s[1]): (5, 7)}),
    "transduce": lambda s: s.transduce(
        Transducer([(0, 0, x, [x, 1]) for x in s.word().parent().alphabet()], [0])
    ),
    "factor_set": lambda s: s.factor_set(3),
    "number_of_factors": lambda s: s.number_of_factors(9),
    "factor_complexity": lambda s: s.factor_complexity(5),
    "frequency": lambda s: s.frequency({0: s[0], 9: s[1]}),
    "factor_frequencies": lambda s: dict(s.factor_frequencies(2)),
    "is_eventually_periodic": lambda s: s.is_eventually_periodic(),
    "word": lambda s: list(s.word()[:9]),
}


def test_every_method_is_asked():
    methods = {name for name, _ in inspect.getmembers(DigitalSequence, callable) if name[0] != "_"}
    # These methods only wrap a linear representation, take several seconds, or need a file. So they
    # are not in QUESTIONS, and the tests below cover them.
    assert methods - set(QUESTIONS) == {
        "correlation_sequence",
        "regular_sequence",
        "gelfond_exponent",
        "to_walnut",
    }


@pytest.mark.slow
def test_equal_sequences_have_one_gelfond_exponent():
    assert P("111").gelfond_exponent().identical(((P("111") + I4) - I4).gelfond_exponent())


def test_equal_sequences_write_one_file_and_give_one_regular_sequence(tmp_path):
    pytest.importorskip("sage.combinat.regular_sequence")
    s, u = P("110"), (P("110") + I4) - I4
    assert walnut_text(s, tmp_path / "s.txt") == walnut_text(u, tmp_path / "u.txt")
    assert list(map(u.regular_sequence().__getitem__, range(99))) == s[:99]
    assert s.correlation_sequence().mu.list() == u.correlation_sequence().mu.list()


def from_its_morphism(s):
    morphism, coding = s.morphism()
    return M(morphism, {letter: QQbar(value) for letter, value in coding.items()}, start=1)


DETOURS = [
    AutomaticSequence,
    from_its_morphism,
    lambda s: -(-s),  # noqa: B002
    lambda s: s * I4 / I4,
    lambda s: (s + ZETA) - ZETA,
    lambda s: s.subsequence(1, 0),
    lambda s: s.conjugate().conjugate(),
    lambda s: s.map(lambda x: x * I4**4),
    lambda s: s * W("1:1", s.base(), 5) / W("1:1", s.base(), 5),
    lambda s: pickle.loads(pickle.dumps(s + s)) / 2,
]


@st.composite
def sequences(draw):
    k, length, order = draw(
        st.sampled_from([(2, 3, 2), (2, 2, 2), (3, 2, 3), (2, 2, 4), (3, 1, 2)])
    )
    if draw(st.integers(0, 3)) == 0:
        return random_automatic(draw(st.randoms(use_true_random=True)), k, 3, order) * 1
    exponents = st.integers(0, order - 1)
    weights = {word: draw(exponents) for word in oracles.words(k, length)}
    return W(weights, k, order, draw(exponents)) * 1  # at its least order


@pytest.mark.slow
@settings(max_examples=40)
@given(sequences(), st.sampled_from(DETOURS), st.sampled_from(DETOURS))
def test_equal_sequences_give_equal_answers(s, first, second):
    u = second(first(s))
    assert_same(s, u)
    for name, question in QUESTIONS.items():
        assert outcome(lambda: question(s)) == outcome(lambda: question(u)), name  # noqa: B023

"""
The table and the automaton give the same answers, and a question is refused only if both refuse it.
"""

import gc
import weakref

import oracles
import pytest
from sage.rings.rational_field import QQ
from samples import M, random_weighted

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    automatic_sequences,
    limits,
    pattern_sequences,
    saturated_sequence,
)
from sage_patseq import PatternSequence as P

T, R = P("1"), P("11")


def both_engines(s):
    return s._engines.table, s._engines.automaton


def test_the_engines_have_the_same_operations():
    table, automaton = ({x for x in dir(type(e)) if x[0] != "_"} for e in both_engines(T))
    assert table - automaton == {
        "outcome",
        "period",
        "first_correlated_triple",
        "has_correlated_triple",
    }
    assert automaton - table == {
        "moments",
        "growth_rate",
        "has_atom",
        "cubes",
        "gowers_series",
        "partial_sums",
        "partial_sum",
        "partial_sum_exponent",
        "correlation_sum",
        "exponential_sum",
        "eventual_period",
    }


@pytest.mark.parametrize(("k", "length", "order"), [(2, 3, 2), (2, 2, 4), (3, 2, 3), (4, 1, 6)])
def test_the_engines_agree(k, length, order, rng):
    questions = [
        lambda e: (e.term(10**9), e.values[e.labels(5, 50)].tolist(), set(e.alphabet())),
        lambda e: (e.mean(False, 53), e.autocorrelation(False).values(9)),
        lambda e: e.higher_correlation([0, 1, 9], [4], False, 53),
        lambda e: e.representation(None, False),
        lambda e: e.verdict(e.algorithm, False, False).shift,
        lambda e: (e.masses(), e.has_singular_part(), e.height(), e.support_bound() is None),
        lambda e: [(e.atom(t), e.fourier_coefficient(t)) for t in (QQ((1, k)), QQ((2, 3)))],
    ]
    for _ in range(3):
        a = random_weighted(rng, k, length, order)
        for s in (a, -a.invariant_decomposition()[1], a.kernel()[-1]):
            table, automaton = both_engines(s)
            for place, question in enumerate(questions):
                assert question(table) == question(automaton), place


def test_long_patterns_need_no_table():
    ones = P("1" * 25)
    assert ones.is_noncorrelated(certificate=True) == (False, 1)
    # Adding 1 completes a pattern with the chance 2^-24, and ends an odd number with 2^-24/3.
    assert ones.correlation(1) == (1 - QQ((1, 2**23))) * (1 - QQ((1, 3 * 2**23)))
    assert (ones.mean(), ones.spectral_type()) == (0, "singular continuous")
    assert ones.higher_correlation([1, 1, 3]) == ones.correlation(3)
    assert ones.correlation(2, P("1" * 24)) == 0
    a = P("1101101")
    left, mu, right = a.correlation_representation()
    assert left * mu[1] * mu[0] * mu[1] * right == a._engines.table.autocorrelation(False).value_at(
        5
    )


def test_the_cheaper_engine_is_the_only_one_asked(rng):
    sparse, dense = P("1" * 22), P(oracles.random_set(rng, 2, 12))
    automatic = AutomaticSequence(P(oracles.random_set(rng, 2, 11)))
    for s in (sparse, dense, automatic):
        s.correlation(10**18)
    assert "_gamma" not in vars(sparse._engines.table)
    assert "automaton" not in vars(dense._engines)
    assert not automatic._engines.automaton.known


def test_a_question_is_refused_only_if_both_engines_refuse(rng):
    patterns = oracles.random_set(rng, 2, 6)
    expected = P(patterns).correlation(12345)
    for s in (P(patterns), AutomaticSequence(P(patterns))):
        with limits(closure_size=1):
            assert s.correlation(12345) == expected
    sparse = P("1" * 12)
    with limits(table_size=1000):
        found = sparse.correlation(5)
        with limits(closure_size=1), pytest.raises(LimitError):
            P("1" * 12).correlation(5)
    assert found == P("1" * 12).correlation(5)


def test_an_automaton_answers_the_questions_about_patterns():
    r = automatic_sequences.RudinShapiro()
    assert r.is_saturated() and r.length() == 2 and r.is_noncorrelated(algorithm="konieczny")
    assert AutomaticSequence(P("1" * 200)).as_pattern_sequence() == P("1" * 200)
    with pytest.raises(ValueError, match="not a pattern sequence: it takes the value 2"):
        (r + 1).length()


def test_a_product_that_is_too_large_as_an_automaton_keeps_its_patterns():
    large = saturated_sequence(2, 12)
    with limits(automaton_states=100):
        assert automatic_sequences.ThueMorse() * large == T * large


def test_a_proof_by_either_engine_verifies():
    long = pattern_sequences.CorrelatedInvariantPart()
    for s in (R, AutomaticSequence(R), long, AutomaticSequence(long)):
        verdict, proof = s.is_noncorrelated(certificate=True)
        assert verdict and proof.verify() and proof.sequence == s
    periodic = P("1" * 39 + "0").invariant_decomposition()[1]
    assert (periodic * R).is_noncorrelated(True, "closure")[0] == (periodic * R).is_noncorrelated()


def test_a_long_walk_is_tried_once(monkeypatch):
    a = pattern_sequences.CorrelatedInvariantPart()
    assert a.is_noncorrelated()
    monkeypatch.delattr("sage_patseq._engines.table.walk")
    assert a.first_correlated_shift() is None


def test_what_a_sequence_has_found_goes_with_it():
    """
    Deleting a sequence frees its cached results at once, without the garbage collector.

    A reference cycle would leave PARI's objects to the collector, which may run on a thread of a
    census.
    """
    gc.disable()
    try:
        for make in (lambda: P("110"), lambda: P("1"), lambda: P("1") + 1):
            s = make()
            s.correlation_dimension(), s.merit_factor(), s.is_noncorrelated(), s.moment_series(2)
            engine = weakref.ref(s._engines.automaton)
            del s
            assert engine() is None
    finally:
        gc.enable()


def test_an_atom_needs_no_field_for_its_point():
    point = QQ((1, 4096))
    assert AutomaticSequence(T).atom(point) == (T + 1).atom(point) == 0
    assert automatic_sequences.PeriodDoubling().atom(point) == QQ((16, 9)) / 4**12


def test_the_vectors_of_a_higher_correlation_count_against_the_limit(rng):
    a, shifts = P(oracles.random_set(rng, 2, 10)), [10**j for j in range(1, 12)]
    with limits(closure_size=2**12, automaton_states=1), pytest.raises(LimitError):
        a.higher_correlation(shifts)


def test_a_density_with_a_far_term():
    density = (R + R.subsequence(1, 100)).spectral_density()
    z = density.parent().gen()
    assert density == z**-100 + 2 + z**100


def in_a_power_of_the_base(s, exponent):
    morphism, coding = s.morphism()
    return M(morphism**exponent, coding, start=1)


@pytest.mark.parametrize(
    "s", [T.subsequence(17), R.subsequence(3) + T, automatic_sequences.ThueMorse(2, 3) + 1]
)
def test_a_word_given_several_digits_at_a_time(s):
    wide = in_a_power_of_the_base(s, 5)
    with limits(closure_size=2**22):
        left, mu, right = wide.correlation_representation()
    assert len(mu) == 32 and len(left) <= len(s.correlation_representation()[0])
    assert left * mu[7] * mu[30] * mu[2] * right == s.correlation(7 + 30 * 32 + 2 * 32**2)


def test_grouping_digits_gives_the_direct_representation():
    from sage_patseq._correlation.minimal import minimal_representation

    thirds = M("0->01, 1->20, 2->12", [1, 0, 0])
    for s in (thirds, automatic_sequences.PeriodDoubling(), automatic_sequences.Paperfolding()):
        wide = in_a_power_of_the_base(s, 4)
        direct = wide._engines.automaton.autocorrelation(False)
        assert wide.correlation_representation() == minimal_representation(direct)

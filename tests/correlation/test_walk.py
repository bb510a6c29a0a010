"""The compiled walk, compared with the closure and with the recurrence in Python's integers."""

import pickle

import oracles
import pytest

from sage_patseq import (
    LimitError,
    PatternSequence,
    WeightedPatternSequence,
    limits,
    pattern_sequences,
    saturated_sequence,
)
from sage_patseq._correlation.table.walk import walk
from sage_patseq._engines import table


def random_sequence(rng, k, length, q):
    return WeightedPatternSequence({v: rng.randrange(q) for v in oracles.words(k, length)}, k, q)


def assert_walk_is_right(a):
    recurrence = a._engines.table.autocorrelation(False).recurrence
    outcome = walk(recurrence)
    assert outcome.shift == a._engines.table.system("closure", False).search()[0]
    if outcome.shift is None:
        pairs = recurrence.pairs_below(2 * recurrence.k * outcome.bound)
        assert outcome.bound == 1 + max(pair.shift for pair in pairs if pair.low.any())
    return outcome


@pytest.mark.parametrize(
    ("k", "length", "q"),
    [(2, 4, 2), (2, 10, 2), (4, 5, 2), (3, 3, 3), (3, 7, 3), (2, 9, 4), (6, 3, 6), (5, 3, 15)],
)
def test_sequences_whose_vectors_live_for_a_while(k, length, q, rng):
    shifts = set()
    for short in (2, 2, min(length - 1, 5)):
        periodic = random_sequence(rng, k, length, q).invariant_decomposition()[1]
        a = saturated_sequence(k, short, order=q)
        shifts.add(assert_walk_is_right(a * periodic).shift)
        longer = a * WeightedPatternSequence({(1,) * length: 1}, k, q)
        shifts.add(assert_walk_is_right(longer).shift)
    full = saturated_sequence(k, length, order=q) * periodic
    assert assert_walk_is_right(full).shift is None


@pytest.mark.parametrize(("k", "length", "q"), [(2, 5, 2), (3, 2, 3), (4, 2, 2), (2, 4, 4)])
def test_least_shifts(k, length, q, rng):
    shifts = {assert_walk_is_right(random_sequence(rng, k, length, q)).shift for _ in range(150)}
    assert len(shifts) > 1


def test_vectors_that_live_long():
    for a in (pattern_sequences.Unsaturated(), pattern_sequences.CorrelatedInvariantPart(4)):
        assert assert_walk_is_right(a).bound > 2


def test_only_multiples_may_count():
    recurrence = PatternSequence("110, 111")._engines.table.autocorrelation(False).recurrence
    assert (walk(recurrence).shift, walk(recurrence, 4).shift) == (1, None)
    assert (
        walk(PatternSequence("110")._engines.table.autocorrelation(False).recurrence, 4).shift == 4
    )


def test_a_remainder_or_an_endless_life_leaves_it_to_the_closure():
    for a in (PatternSequence("110"), PatternSequence("01, 10")):
        assert walk(a._engines.table.autocorrelation(False).recurrence, 10**6 + 3) is None
    a = WeightedPatternSequence({(1, 1): 1, (2, 2): 5}, 3, 101)  # g_1 has a huge denominator
    assert walk(a._engines.table.autocorrelation(False).recurrence, 3) is None


def test_a_bound_as_certificate(monkeypatch):
    monkeypatch.setattr(table, "_LARGEST_BASIS", -(10**6))
    _, proof = pattern_sequences.Unsaturated().is_noncorrelated(certificate=True)
    assert proof.bases == {}
    assert f"shift {proof.bound} on" in repr(proof)
    assert pickle.loads(pickle.dumps(proof)) == proof
    assert proof.verify()
    proof.bound -= 1
    assert not proof.verify()
    proof.bound, proof.sequence = 10**9, proof.sequence * PatternSequence("111111")
    assert not proof.verify()


@pytest.mark.parametrize("name", ["walk_size", "closure_size"])
def test_limits(name, monkeypatch):
    monkeypatch.setattr("sage_patseq._correlation.table.walk._SLICE", 100)
    with limits(**{name: 100}), pytest.raises(LimitError, match=name):
        pattern_sequences.Unsaturated()._engines.table.outcome()


def test_the_limit_of_the_closure():
    a = pattern_sequences.Unsaturated()
    with limits(closure_size=100), pytest.raises(LimitError, match="the closure needs"):
        a._engines.table.system("closure", False).search()


def test_a_long_walk_gives_way_to_a_small_automaton():
    a = pattern_sequences.CorrelatedInvariantPart()
    verdict, proof = a.is_noncorrelated(certificate=True)
    assert (verdict, proof.algorithm, proof.verify()) == (True, "quotient", True)
    assert a.invariant_decomposition()[0].first_correlated_shift() == 2


@pytest.mark.long
def test_the_walk_at_length_18():
    _, proof = pattern_sequences.CorrelatedInvariantPart().is_noncorrelated(True, "closure")
    assert proof.bound == 290816
    assert proof.verify()

"""Patterns with weights, against the definition and against the same sequences as automata."""

import pickle
from itertools import product

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    PatternSequence,
    WeightedPatternSequence,
    automatic_sequences,
    saturated_sequence,
)

SIZES = [(2, 3, 3), (2, 3, 4), (3, 2, 3), (2, 2, 5), (4, 2, 4), (3, 1, 6), (2, 2, 12)]


@st.composite
def weighted_sets(draw):
    k, q = draw(st.sampled_from([2, 3, 4])), draw(st.sampled_from([2, 3, 4, 6, 7, 100]))
    word = st.lists(st.integers(0, k - 1), min_size=1, max_size=3).filter(any).map(tuple)
    return draw(st.dictionaries(word, st.integers(-9, 9), max_size=5)), k, q


def exponents(weights, k, size):
    counts = (w * oracles.counts(pattern, size, k) for pattern, w in weights.items())
    return sum(counts, np.zeros(size, dtype=int))


def terms(weights, k, q, size):
    powers = CyclotomicField(q).gen().powers(q)
    return [powers[e] for e in exponents(weights, k, size) % q]


def random_weights(rng, k, length, q):
    return {word: rng.randrange(q) for word in oracles.words(k, length)}


@given(weighted_sets(), st.integers(0, 10**30))
def test_terms_and_canonical_forms(given_set, n):
    weights, k, q = given_set
    w, expected = WeightedPatternSequence(*given_set), terms(weights, k, q, 80)
    assert w[:80] == expected
    total = sum(x * oracles.count([pattern], n, k) for pattern, x in weights.items())
    assert w[n] == w[n : n + 1][0] == CyclotomicField(q).gen() ** total
    assert all(word[0] and 0 < x < q for word, x in w.weights().items())
    assert all(len(word) == 3 for word in w.weights(3))
    for form in (w.weights(), w.weights(3), w._form.spelled()):
        assert {WeightedPatternSequence(form, k, q)} == {w}
    assert pickle.loads(pickle.dumps(w)) == w


@pytest.mark.parametrize(("k", "length", "q"), [(2, 8, 2), (2, 8, 3), (3, 5, 4), (2, 7, 100)])
def test_dense_sets_go_through_their_table(k, length, q, rng):
    weights = random_weights(rng, k, length, q) | random_weights(rng, k, 2, q)
    w = WeightedPatternSequence(weights, k, q)
    assert w[:600] == terms(weights, k, q, 600)
    b, p = w.invariant_decomposition()
    assert b[:300] == w[: 300 * k**length : k**length]
    assert b * p == w


@given(weighted_sets(), st.integers(-7, 7), st.sampled_from([2, 3, 4]))
def test_products_powers_and_the_decomposition(given_set, j, other_order):
    w, k = WeightedPatternSequence(*given_set), given_set[1]
    v = WeightedPatternSequence({"10": 1, "1": 2}, k, other_order, constant=1)
    field = CyclotomicField(12 * given_set[2])
    assert (w**j)[:30] == [x**j for x in w[:30]]
    assert w.conjugate() == ~w == w**-1
    assert [*map(field, (w * v)[:30])] == [field(x) * field(y) for x, y in zip(w[:30], v[:30])]
    assert w * v / v == w
    b, p = w.invariant_decomposition()
    period = k ** max(w.length() - 1, 0)
    assert (b * p, b[: 40 * k : k], p[period : period + 40]) == (w, b[:40], p[:40])
    assert w.is_dilation_invariant() == (w == b)


@pytest.mark.parametrize(("k", "length", "q"), SIZES)
def test_against_the_same_sequence_as_an_automaton(k, length, q, rng):
    w = WeightedPatternSequence(random_weights(rng, k, length, q), k, q, constant=1)
    s, kernel = AutomaticSequence(w), w.kernel()
    assert s[:200] == w[:200]
    assert [x[:40] for x in kernel] == [x[:40] for x in s.kernel()]
    assert set(w[:3000]) <= set(w.word().parent().alphabet()) == set(w.morphism()[1].values())
    assert w.correlations(12) == s.correlations(12) == [w.correlation(m) for m in range(12)]
    assert w.mean() == s.mean()
    for m in (-3, 0, 2, 10**20 + 7):
        assert w.correlation(m) == s.correlation(m)
        assert w.correlation(m, kernel[-1]) == s.correlation(m, kernel[-1])
    assert w.first_correlated_shift() == s.first_correlated_shift()


@pytest.mark.parametrize(("k", "length", "q"), SIZES[:4])
def test_correlations_against_long_sums(k, length, q, rng):
    weights = random_weights(rng, k, length, q)
    w, size = WeightedPatternSequence(weights, k, q), k ** (16 if k == 2 else 10)
    x = np.exp(2j * np.pi / q * exponents(weights, k, size + 6))
    for m in range(6):
        products = x[:size] * x[m : size + m].conj()
        assert complex(w.correlation(m)) == pytest.approx(products.mean(), abs=0.003)
        r = rng.randrange(k**length)
        restricted = w.restricted_correlation(r, m, length)
        assert complex(restricted) == pytest.approx(products[r :: k**length].mean(), abs=0.01)
        assert w.restricted_correlation((r + m) % k**length, -m, length) == restricted.conjugate()
    left, mu, right = w.correlation_representation()
    assert left * mu[1] * mu[0] * mu[1] * right == w.correlation(k**2 + 1)


def test_orders_mix_in_cross_correlations():
    t = PatternSequence("110")
    w = t * WeightedPatternSequence("1:1, 10:2, 11:2", order=3, constant=2)  # a periodic factor
    assert w.order() == 6
    values = w.correlations(6, -t)
    assert any(values)
    assert values == AutomaticSequence(w).correlations(6, -t)


def test_order_two_keeps_its_types():
    assert type(WeightedPatternSequence("11:3, 1:2", order=2)) is type(PatternSequence("11"))
    assert WeightedPatternSequence("11", constant=1) == -PatternSequence("11")
    lifted = WeightedPatternSequence(PatternSequence("11"), order=6)
    assert ({lifted}, lifted.order(), lifted.weights()["11"]) == ({PatternSequence("11")}, 6, 3)


def test_other_kinds_convert_or_say_why_not():
    a, lifted = PatternSequence("11"), WeightedPatternSequence("11:2", order=4)
    assert type(PatternSequence(lifted)) is type(PatternSequence(AutomaticSequence(a))) is type(a)
    assert PatternSequence(lifted) == a.parent()(lifted) == a
    assert lifted in a.parent()
    for other in (-a, WeightedPatternSequence("11:1", order=4)):
        assert other not in a.parent()
        with pytest.raises(ValueError, match="not a sequence of signs that starts with 1"):
            PatternSequence(other)
    with pytest.raises(TypeError, match="dictionary of weights"):
        WeightedPatternSequence(a + 1)
    assert WeightedPatternSequence(AutomaticSequence(a), order=4).order() == 4


def test_the_catalogue_agrees():
    products = {(i, j): i * j for i, j in product(range(3), repeat=2)}
    w = WeightedPatternSequence(products, 3)
    assert AutomaticSequence(w) == automatic_sequences.RudinShapiro(3)


@pytest.mark.parametrize(("k", "length", "q"), [(2, 2, 4), (3, 2, 3), (2, 3, 4), (2, 2, 3)])
def test_both_algorithms_agree_and_their_certificates_verify(k, length, q, rng):
    sequences = [
        WeightedPatternSequence(random_weights(rng, k, length, q), k, q) for _ in range(12)
    ]
    if q % k == 0:
        periodic = sequences[0].invariant_decomposition()[1]
        sequences.append(saturated_sequence(k, length, order=q) * periodic)
        assert sequences[-1].is_noncorrelated()
    for w in sequences:
        (verdict, ours), (other, theirs) = (
            w.is_noncorrelated(True, algorithm) for algorithm in ("closure", "konieczny")
        )
        assert verdict == other == (not any(w.correlations(40)[1:]))
        if not verdict:
            assert ours == theirs == next(m for m in range(1, 40) if w.correlation(m))
        for proof in (ours, theirs) if verdict else ():
            assert pickle.loads(pickle.dumps(proof)).verify()
            proof.sequence = WeightedPatternSequence({(1,) * length: 1}, k, q)
            assert not proof.verify()


def test_uncorrelated_means_every_power(rng):
    found = set()
    for k, q in [(2, 4), (3, 3), (4, 4), (2, 6), (6, 3)]:
        w = saturated_sequence(k, 2, order=q, extra=random_weights(rng, k, 1, q))
        shifts = [(j, (w**j).first_correlated_shift()) for j in range(1, q)]
        witness = next((pair for pair in shifts if pair[1]), None)
        verdict, proofs = w.is_uncorrelated(certificate=True)
        assert verdict == w.is_uncorrelated() == (witness is None)
        assert all(proof.verify() for proof in proofs.values()) if verdict else proofs == witness
        found.add(verdict)
    assert found == {True, False}


@pytest.mark.parametrize(
    ("k", "q"),
    [(3, 3), (2, 4), (4, 4), (6, 3), (6, 4), (9, 3), (10, 5), (12, 6), (18, 3), (12, 10)],
)
def test_butson_matrices_are_found(k, q):
    w = saturated_sequence(k, 2, order=q)
    (M,) = w.hadamard_matrices().values()
    assert k == M * M.conjugate_transpose()
    assert (w.is_saturated(), w.is_noncorrelated()) == (True, True)
    assert saturated_sequence(k, 2, M, order=q) == w


def test_matrices_as_roots_or_exponents():
    zeta, powers = CyclotomicField(3).gen(), [[1, 1, 1], [2, 0, 1], [0, -1, 4]]
    w = saturated_sequence(3, 3, powers, extra="12:1", order=3)
    roots = [[CyclotomicField(12)(zeta**e) for e in row] for row in powers]
    assert w == saturated_sequence(3, 3, lambda u: roots, {"12": 1}, 3)
    assert w.is_uncorrelated()
    assert saturated_sequence(2, 2, [[0, 0], [0, 1]]) == PatternSequence("11")
    assert saturated_sequence(2, 2, [[1, 1], [1, -1]], order=6) == PatternSequence("11")


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((2, 2, None, (), 3), ValueError, "no Butson matrix of size 2"),
        ((7, 2, None, (), 15), ValueError, "sum of primes"),
        ((15, 2, None, (), 3), NotImplementedError, "cannot construct a Butson"),
        ((3, 2, [[0, 0, 0], [0, 1, 2], [0, 1, 1]], (), 3), ValueError, "rows 0 and 2"),
        ((2, 2, [[1, 1], [1, CyclotomicField(8).gen()]], (), 4), ValueError, "entry zeta8"),
        ((2, 2, None, (), 1), ValueError, "order must be at least 2"),
    ],
)
def test_bad_constructions(arguments, error, message):
    with pytest.raises(error, match=message):
        saturated_sequence(*arguments)


@pytest.mark.parametrize(
    "weights",
    [
        "11:1, 12:2",
        "{11: 1; 12 : -1}",
        "w = {'11': 1, \"12\": +2}",
        "11:1 11:1\n12:\N{MINUS SIGN}1 # twice",
        "*11:1, 12:2, 00:0",
        [("11", 1), ([1, 2], np.int8(2))],
        ["11", "12:2"],
    ],
)
def test_spellings(weights):
    assert WeightedPatternSequence(weights, 3) == WeightedPatternSequence({"11": 1, (1, 2): 2}, 3)


@pytest.mark.parametrize(
    ("weights", "error", "message"),
    [
        ({"11": QQ(1) / 2}, TypeError, "weight of '11' must be an integer, not 1/2"),
        ({"11": 1.0}, TypeError, "1.0"),
        ("11:1.5", ValueError, "weight of '11' must be an integer, not '1.5'"),
        ("11:1,5", ValueError, "'5' in '11:1,5' has no weight"),
        ("11:", ValueError, "not ''"),
        ("11:1, 11:2", ValueError, "'11' is given twice, with the weights 1 and 2"),
        ({"1*": 1, (1, 2): 2}, ValueError, "'12' is given twice"),
        ({11: 1}, TypeError, "the number 11"),
        ("00:1", ValueError, "all zeros"),
        ("13:1", ValueError, "digit 3"),
        (":1", ValueError, "expected 'pattern:weight'"),
        ("", ValueError, "no pattern"),
        (7, TypeError, "not 7"),
    ],
)
def test_bad_weights(weights, error, message):
    with pytest.raises(error, match=message):
        WeightedPatternSequence(weights, 3)


def test_a_huge_order_is_refused_at_once():
    for order in (10007, 10**40 + 1):
        with pytest.raises(LimitError, match="field_degree"):
            WeightedPatternSequence("1:1", order=order)

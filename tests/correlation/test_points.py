"""Equidistribution at three points and more, and the first tuple of shifts that fails."""

from collections import Counter
from itertools import product
from math import gcd

import numpy as np
import pytest
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from samples import random_weighted
from three_points import late_failure, mean, periodic, tuples_in_order, with_random_factor

import sage_patseq as sp
from sage_patseq import LimitError, PatternSequence, WeightedPatternSequence, limits
from sage_patseq._correlation.table.lifetime import vectors_die_out_early
from sage_patseq._correlation.weyl import powers_to_try

RUDIN_SHAPIRO = PatternSequence("11")
CORRELATED_AT_6 = PatternSequence("11, 111, 1001, 1111, 10010, 10011, 11100, 11101")
# Both sequences are 2-uncorrelated. The ternary one is equidistributed at every pair of shifts
# before (3, 4).
QUATERNARY = WeightedPatternSequence("11:1, 101:2, 111:2", 2, 4)
TERNARY = late_failure(3, 3)


def first_by_frequencies(a, points, stop):
    """The first tuple that fails below ``stop``, from the frequencies of the factors."""
    law = [(list(word), x) for word, x in a.factor_frequencies(stop).items()]
    uniform = QQ((1, a._form.order**points))
    for shifts in tuples_in_order(points, stop):
        totals = Counter()
        for word, frequency in law:
            totals[tuple(word[m] for m in (0, *shifts))] += frequency
        if set(totals.values()) != {uniform}:
            return shifts
    return None


def first_by_means(a, p):
    """The first pair that fails, for a prime order p and a sequence with no periodic power."""
    triples = [(1, v, -(1 + v) % p) for v in range(p)] + [(0, 1, p - 1)]
    return next(x for x in tuples_in_order(3) if any(mean(a, x, powers) for powers in triples))


def assert_agrees_with_frequencies(a, points):
    shifts = a.first_correlated_shifts(points)
    assert shifts == first_by_frequencies(a, points, shifts[-1] + 1 if shifts else 8), (a, points)
    assert a.is_uncorrelated(points=points) == (shifts is None)
    return shifts


@pytest.mark.parametrize(
    ("a", "answers"),
    [
        (RUDIN_SHAPIRO, [None, None, (1, 2, 3), (1, 2, 3, 4)]),
        (CORRELATED_AT_6, [(6,), (1, 6), (1, 2, 3)]),
        (QUATERNARY, [None, (1, 2)]),
        (TERNARY, [None, (3, 4)]),
        # De Bruijn words are uniform on short windows, and a power of each is periodic.
        (periodic([0, 0, 0, 1, 0, 1, 1, 1], 2, 2), [(3,), (1, 3), (1, 2, 3)]),
        (periodic([0, 0, 1, 0, 2, 1, 1, 2, 2], 3, 3), [(2,), (1, 2)]),
        (WeightedPatternSequence("11:2", order=4), [(1,), (1, 2), (1, 2, 3)]),
        (PatternSequence([]), [(1,), (1, 2)]),
    ],
)
def test_examples_against_the_frequencies_of_factors(a, answers):
    assert [assert_agrees_with_frequencies(a, r) for r in range(2, len(answers) + 2)] == answers


@pytest.mark.slow
def test_random_sequences_against_the_frequencies_of_factors(rng):
    pool = [random_weighted(rng, *size) for size in [(2, 3, 2), (2, 2, 6), (3, 2, 3)] * 5]
    for a, length in [(RUDIN_SHAPIRO, 5), (PatternSequence("1**1"), 5), (QUATERNARY, 4)]:
        pool += [with_random_factor(rng, a, length) for _ in range(25)]
    pool += [with_random_factor(rng, TERNARY, 3) for _ in range(10)]
    for k, order, size in [(2, 2, 16), (2, 2, 32), (2, 4, 16), (3, 3, 9)]:
        for _ in range(15):  # balanced, so that the search gets past one point
            rest = rng.sample([n % order for n in range(1, size)], size - 1)
            pool.append(periodic([0, *rest], k, order))
    answers = {assert_agrees_with_frequencies(a, points) for a in pool for points in (2, 3, 4, 5)}
    assert len(answers) > 12


def test_a_cross_correlation_of_two_powers_can_come_first():
    """Every power is uncorrelated at the shift 1, but the pairs there are not uniform."""
    a = periodic([0, 0, 1, 1, 3, 2, 3, 2], 2, 4)
    assert not any((a**j).correlation(1) or (a**j).mean() for j in (1, 2, 3))
    assert a.first_correlated_shifts(2) == first_by_frequencies(a, 2, 2) == (1,)


def test_against_counting_the_terms():
    """The counts of the first 3^9 terms, from the digits alone."""
    size, n = 3**9, np.arange(3**9 + 4)
    x = [n // 3**i % 3 for i in range(12)]
    c = sum(x[i] * x[i + 2] + x[i] ** 2 * x[i + 1] for i in range(10)) % 3
    errors = {}
    for m, last in tuples_in_order(3, 5):
        triples = 9 * c[:size] + 3 * c[m:][:size] + c[last:][:size]
        errors[m, last] = abs(27 * np.bincount(triples, minlength=27) / size - 1).mean()
    assert [shifts for shifts, error in errors.items() if error > 0.1] == [(3, 4)]
    assert TERNARY.first_correlated_shifts(3) == (3, 4)


@pytest.mark.parametrize(("length", "distance", "expected"), [(3, 4, (1, 4)), (5, 9, (2, 4))])
def test_two_points_or_three_may_fail_first(length, distance, expected):
    """A periodic factor takes one product of two digits out of the sum that defines the terms."""
    exponents = [-(n // 9 % 3) * (n // 3 ** (length + 1)) % 3 for n in range(3 ** (length + 2))]
    a = late_failure(3, length) * periodic(exponents, 3, 3)
    assert (a.first_correlated_shifts(2), a.first_correlated_shifts(3)) == ((distance,), expected)
    assert first_by_means(a, 3) == expected


@pytest.mark.parametrize(
    ("p", "length", "expected"),
    [
        (3, 4, (6, 10)),
        (5, 3, (4, 6)),
        pytest.param(3, 6, (42, 82), marks=pytest.mark.long),
        pytest.param(5, 4, (14, 26), marks=pytest.mark.slow),
    ],
)
def test_sequences_that_fail_late(p, length, expected):
    a = late_failure(p, length)
    assert a.is_uncorrelated() and not a.is_uncorrelated(points=3)
    assert a.first_correlated_shifts(3) == first_by_means(a, p) == expected


def test_vectors_that_die_out_give_the_verdict_without_the_first_pair():
    a = late_failure(3, 7)
    with limits(walk_size=10**7):
        assert not a.is_uncorrelated(points=3)
        with pytest.raises(LimitError, match="closure on pairs of shifts"):
            a.first_correlated_shifts(3)


def test_vectors_are_seen_to_die_where_the_walk_has_too_few_bits():
    a = late_failure(13, 3) * WeightedPatternSequence({(12,): 1}, 13, 13)
    assert a._engines.table.outcome() is None
    with limits(walk_size=5 * 10**7):
        assert not a.is_uncorrelated(points=3)
        with pytest.raises(LimitError, match="closure on pairs of shifts"):
            a.first_correlated_shifts(3)


def test_which_vectors_die():
    """
    The vectors of the last two sequences do not die out, since their gamma has infinite support.
    """
    sequences = [RUDIN_SHAPIRO, sp.pattern_sequences.Unsaturated(), PatternSequence("110, 111")]
    sequences += [PatternSequence("1"), PatternSequence("110")]
    recurrences = [a._engines.table.autocorrelation(False).recurrence for a in sequences]
    assert list(map(vectors_die_out_early, recurrences)) == [True, True, True, False, False]
    with limits(walk_size=10**4), pytest.raises(LimitError, match="walk_size"):
        vectors_die_out_early(recurrences[1])


def test_the_closure_gives_the_verdict_if_the_vectors_live_on(monkeypatch):
    """
    No 3-uncorrelated sequence of order above 2 is known, so the test simulates one.

    It restricts the search to one triple of powers, whose product always has the mean 0.
    """
    monkeypatch.setattr("sage_patseq._engines.table.TableEngine._vectors_die_out", lambda _: False)
    assert not late_failure(3, 4).is_uncorrelated(points=3)
    monkeypatch.setattr("sage_patseq._engines.table.powers_to_try", lambda *_: [(1, 2, 1)])
    a = WeightedPatternSequence(QUATERNARY.weights(), 2, 4)
    assert a.is_uncorrelated(points=3) and a.first_correlated_shifts(3) is None


def test_the_powers_that_are_tried_stand_for_all_up_to_a_unit():
    for size, (order, step) in product((1, 2, 3), [(2, 1), (6, 2), (6, 6), (8, 4), (9, 3)]):
        units = [unit for unit in range(order) if gcd(unit, order) == 1]
        tried = powers_to_try(size, order, step)
        reached = {tuple(unit * e % order for e in powers) for powers in tried for unit in units}
        assert reached == {x for x in product(range(1, order), repeat=size) if sum(x) % step == 0}


def test_a_product_has_the_mean_zero_unless_its_total_power_has_the_period_of_the_table():
    a = PatternSequence("110") * periodic([0, 1, 1, 1], 2, 4)  # its square is periodic
    products = product([(1, 3), (2, 4)], product(range(1, 4), repeat=3))
    assert {sum(powers) % 4 for shifts, powers in products if mean(a, shifts, powers)} == {0, 2}


@pytest.mark.parametrize(("k", "length", "order"), [(2, 3, 2), (3, 2, 3), (2, 2, 5), (4, 1, 4)])
def test_a_parallelogram_is_nearly_perfectly_correlated(k, length, order, rng):
    a = random_weighted(rng, k, length, order)
    for j in (length, length + 1, length + 5):
        error = a.higher_correlation([k**j + 1], conjugated=[1, k**j]) - 1
        assert error * error.conjugate() <= QQ((2, k ** (j + 1 - length))) ** 2


def test_every_kind_of_sequence_answers():
    for a in (-RUDIN_SHAPIRO, sp.automatic_sequences.RudinShapiro(), RUDIN_SHAPIRO + 1 - 1):
        assert [a.first_correlated_shifts(r) for r in (2, 3, 4)] == [None, None, (1, 2, 3)]
    for a in (sp.AutomaticSequence(TERNARY), TERNARY * TERNARY[1]):
        assert a.first_correlated_shifts(3) == (3, 4)
    assert all(type(m) is Integer for m in TERNARY.first_correlated_shifts(3))


def test_a_long_pattern_needs_no_table():
    a = WeightedPatternSequence({"1" * 40: 1}, order=3)
    assert [a.first_correlated_shifts(r) for r in (2, 3, 4)] == [(1,), (1, 2), (1, 2, 3)]


def test_many_points():
    assert RUDIN_SHAPIRO.first_correlated_shifts(1000) == tuple(range(1, 1000))
    assert RUDIN_SHAPIRO.is_uncorrelated(points=10**100) is False
    with pytest.raises(LimitError, match="list_length"):
        RUDIN_SHAPIRO.first_correlated_shifts(10**100)


def test_certificates():
    verdict, proofs = RUDIN_SHAPIRO.is_uncorrelated(True, "konieczny", 3)
    assert verdict and proofs[1].algorithm == "konieczny" and proofs[1].verify()
    assert CORRELATED_AT_6.is_uncorrelated(True) == (False, (1, 6))
    assert CORRELATED_AT_6.is_uncorrelated(True, points=4) == (False, (1, 2, 3))
    assert PatternSequence("1").is_uncorrelated(True, points=3) == (False, (1, 2))
    assert TERNARY.is_uncorrelated(True, points=3) == (False, (3, 4))


@pytest.mark.parametrize(
    "call", [lambda a, r: a.is_uncorrelated(points=r), lambda a, r: a.first_correlated_shifts(r)]
)
def test_bad_input(call):
    with pytest.raises(ValueError, match="points must be at least 2, but is 1"):
        call(RUDIN_SHAPIRO, 1)
    with pytest.raises(TypeError, match=r"points must be an integer, not \[1, 2\]"):
        call(RUDIN_SHAPIRO, [1, 2])
    for points in (2, 3, 4):
        with pytest.raises(ValueError, match="not a pattern sequence"):
            call(sp.automatic_sequences.Paperfolding(), points)
    with pytest.raises(AttributeError, match="needs a pattern sequence or an automatic sequence"):
        call(sp.morphic_sequences.Fibonacci(), 3)


def test_an_unknown_algorithm_is_refused_even_where_none_is_needed():
    with pytest.raises(ValueError, match="not 'walk'"):
        RUDIN_SHAPIRO.is_uncorrelated(algorithm="walk", points=4)


def test_the_search_for_tuples_is_limited():
    with limits(walk_size=10**5), pytest.raises(LimitError, match="correlated shifts needs"):
        RUDIN_SHAPIRO.first_correlated_shifts(4)

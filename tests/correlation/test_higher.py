"""Correlations at several points."""

import tracemalloc
from math import prod

import oracles
import pytest
from oracles import fraction
from sage.rings.rational_field import QQ
from samples import M, random_automatic, random_weighted

from sage_patseq import AutomaticSequence, LimitError, NoLimitError, PatternSequence, limits


def test_thue_morse_at_four_points():
    values = [PatternSequence("1").higher_correlation((t, 2 * t, 3 * t)) for t in range(1, 9)]
    assert values == [QQ(x) for x in ["1/3", "1/3", "-1/6", "1/3", "1/6", "-1/6", "1/12", "1/3"]]


@pytest.mark.parametrize(("k", "length"), [(2, 1), (2, 3), (2, 4), (3, 2)])
def test_higher_correlations_against_sums(k, length, rng):
    digits = 2 * length + len(oracles.expansion(16, k))
    size = k ** (digits + 2)
    a = PatternSequence(oracles.random_set(rng, k, length), k)
    periodic = a.invariant_decomposition()[1]
    for b, counts in ((a, (1, 3, 3, 5)), (-a, (3,)), (periodic, (0, 2, 3, 4)), (-periodic, (2,))):
        x = oracles.integers(b[: size + 17])
        for number in counts:
            points = [0, *(rng.randint(-8, 8) for _ in range(number))]
            products = prod(x[m - min(points) :][:size] for m in points)
            assert fraction(b.higher_correlation(points[1:])) == oracles.exact_mean(
                products, k, digits
            )


def test_odd_and_distant_higher_correlations():
    a, m = PatternSequence("110, 1011"), 10**18 + 9
    assert a.higher_correlation([]) == a.higher_correlation([1, 5]) == 0
    assert a.higher_correlation([m, 7, 7]) == a.correlation(m) != 0
    assert a.higher_correlation([1, m, m + 3]) == a.higher_correlation([-m, 1 - m, 3])
    with pytest.raises(TypeError, match="not 3"):
        a.higher_correlation(3)


def random_shifts(rng, most, size):
    return [rng.randint(-size, size) for _ in range(rng.randint(0, most))]


@pytest.mark.parametrize(
    ("k", "length", "order"), [(2, 3, 2), (3, 2, 2), (2, 1, 3), (2, 2, 4), (3, 2, 3), (4, 1, 6)]
)
def test_tables_against_automata(k, length, order, rng):
    w = random_weighted(rng, k, length, order)
    values = []
    for a in (w, w.kernel()[-1], w.invariant_decomposition()[1]):
        s = AutomaticSequence(a)
        for size in (2, 9, 10**12):
            plain = random_shifts(rng, 3 if order == 2 else 1, size)
            others = [rng.randint(-size, size) for _ in range((len(plain) + 1) % order)]
            for conjugated in (others, others[1:]):
                values.append(a.higher_correlation(plain, conjugated))
                assert values[-1] == s.higher_correlation(plain, conjugated)
        assert a.higher_correlation([], conjugated=[-7]) == a.correlation(-7)
    assert any(values)


@pytest.mark.parametrize(("k", "order"), [(2, 1), (2, 4), (3, 3)])
def test_automata_against_the_mean_of_the_product(k, order, rng):
    for _ in range(3):
        s = random_automatic(rng, k, 3, order)
        plain, others = ([m + 5 for m in random_shifts(rng, 2, 5)] for _ in range(2))
        factors = [s.subsequence(1, m) for m in plain]
        product = prod(factors + [s.subsequence(1, m).conjugate() for m in others], start=s)
        expected = product.mean(logarithmic=True)
        found = s.higher_correlation(plain, others, logarithmic=True)
        assert found.overlaps(expected) if hasattr(found, "overlaps") else found == expected


def test_more_points_than_a_word_can_pack():
    a = PatternSequence("110")
    shifts = [3 * m for m in range(1, 40)]
    assert AutomaticSequence(a).higher_correlation(shifts) == a.higher_correlation(shifts) != 0


def test_a_higher_correlation_may_be_missing_where_gamma_exists():
    t = PatternSequence("1")
    odd_length = M("s->sa, a->bb, b->aa", {"s": 0, "a": 1, "b": -1})
    s = odd_length * (t + 1)
    assert s.correlation(1) == QQ((2, 3))
    assert s.higher_correlation([1, 2]) == 0
    with pytest.raises(NoLimitError, match=r"at \[0, 0, 1\] does not exist.* -4/3 .* 4/3 "):
        s.higher_correlation([0, 1])
    assert s.higher_correlation([0, 1], logarithmic=True) == 0


def test_too_many_tuples_are_refused(rng):
    s = random_automatic(rng, 2, 30, 1)
    with limits(table_size=10**4), pytest.raises(LimitError, match="at these points"):
        s.higher_correlation([3**40, 5**30, 7**20])
    with pytest.raises(TypeError, match="conjugated must be a list"):
        s.higher_correlation([1], 2)


def test_the_levels_of_long_shifts_are_not_kept():
    t, shifts = PatternSequence("1"), [3**200, 5**135, 7**115]
    t.higher_correlation([1, 2, 3])
    tracemalloc.start()
    try:
        t.higher_correlation(shifts)
        assert tracemalloc.get_traced_memory()[1] < 100_000
    finally:
        tracemalloc.stop()

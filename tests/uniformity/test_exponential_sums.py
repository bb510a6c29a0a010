"""Exponential sums, and the exponents of their growth."""

from functools import cache

import numpy as np
import pytest
from sage.matrix.constructor import matrix
from sage.rings.cc import CC
from sage.rings.complex_arb import ComplexBallField
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from samples import M, every_kind, random_automatic, random_weighted

import sage_patseq as sp
from sage_patseq import PatternSequence, WeightedPatternSequence
from sage_patseq._uniformity import gelfond

T, R = PatternSequence("1"), PatternSequence("11")
NEWMAN = RBF(3).log(4)


@pytest.mark.parametrize("k", [2, 3, 5])
def test_sums_follow_the_definition(rng, k):
    field = CyclotomicField(60)
    for s in every_kind(rng, k):
        terms = [field(x) for x in s[:130]]
        for t in map(QQ, ("0", "1/2", "-1/3", "7/4", "2/5", "5/12", "3")):
            root = field.gen() ** int(60 * t)
            for stop in (0, 1, k**2, 47, 130):
                expected = sum(x * root**n for n, x in enumerate(terms[:stop]))
                assert field(s.exponential_sum(t, stop)) == expected


def test_a_long_sum_is_a_partial_sum_of_a_product():
    s, zeta = PatternSequence("110, 1"), CyclotomicField(7).gen()
    character = M({i: [2 * i % 7, (2 * i + 1) % 7] for i in range(7)}, zeta.powers(7), 0)
    assert s.exponential_sum(QQ((1, 7)), 10**60) == (s * character).partial_sum(10**60)


def test_bad_points_and_lengths():
    with pytest.raises(TypeError, match=r"0\.25"):
        T.exponential_sum(0.25, 4)
    with pytest.raises(ValueError, match="-4"):
        T.exponential_sum(0, -4)
    with pytest.raises(sp.LimitError):
        T.exponential_sum(QQ((1, 10**9 + 7)), 4)
    with pytest.raises(ValueError, match=r"effort.*0"):
        T.gelfond_exponent(0)


def largest_visible_eigenvalue(s):
    """Compute the reference value from the morphism, with Sage's linear algebra."""
    morphism, coding = s.morphism()
    letters, field = list(coding), CyclotomicField(12)
    counts = matrix([[list(morphism.image(a)).count(b) for b in letters] for a in letters])
    # A value is a row of rational coordinates, since Sage multiplies rational matrices far faster.
    krylov = [matrix(QQ, [field(coding[letter]).list() for letter in letters])]
    for _ in range(counts.minpoly().degree()):
        krylov.append(counts * krylov[-1])
    columns = matrix(field, [[field(row.list()) for row in step] for step in krylov]).transpose()
    # The first column that depends on the earlier columns gives the least relation.
    echelon = columns.echelon_form()
    rank = len(echelon.pivots())
    polynomial = field["x"]([*(-echelon.column(rank)[:rank]), 1]).radical()
    return max([1, *(abs(root) for root in np.roots([complex(CC(c)) for c in polynomial][::-1]))])


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("order", [1, 3, 4])
def test_the_growth_rate_is_an_eigenvalue_that_the_values_see(rng, k, order):
    for states in (2, 3, 4):
        base = random_automatic(rng, k, states, order)
        for s in (
            base,
            base * WeightedPatternSequence("11:1", k, 3),
            base * PatternSequence("1", k),
        ):
            expected = largest_visible_eigenvalue(s)
            assert float(s.partial_sum_growth_rate()) == pytest.approx(expected, rel=1e-6)
            assert k ** float(s.partial_sum_exponent()) == pytest.approx(expected, rel=1e-6)


def test_known_exponents_of_partial_sums():
    assert T.subsequence(3).partial_sum_exponent().overlaps(NEWMAN)
    assert T.subsequence(3).partial_sum_exponent(200).accuracy() > 190
    assert R.partial_sum_growth_rate() == AA(2).sqrt()
    # The exponent 0 does not mean bounded sums: those of paperfolding grow like log N.
    slow = [T, 0 * T, sp.automatic_sequences.Paperfolding().centered()]
    exponents = [s.partial_sum_exponent() for s in (*slow, R, T * T)]
    assert exponents == [0, 0, 0, QQ((1, 2)), 1]  # balls are equal only if they are exact


def test_conjugate_fields_have_their_own_rates():
    for weight in (1, 2):
        s = WeightedPatternSequence({"1": weight}, 2, 5)
        expected = max(1, abs(1 + np.exp(2j * np.pi * weight / 5)))
        assert float(s.partial_sum_growth_rate()) == pytest.approx(expected)


@pytest.mark.slow
def test_published_gelfond_exponents():
    c = T.gelfond_exponent()
    assert c.overlaps(NEWMAN)
    assert c.diameter() < 1e-6
    c = WeightedPatternSequence("1:1", 2, 4).gelfond_exponent()
    assert c.overlaps(RBF("[0.74422760662 +/- 1e-11]"))
    assert c.diameter() < 1e-2


@pytest.mark.slow
def test_bounds_are_at_least_those_of_the_eighth_moment():
    for pattern, least, most in (("111", 0.82317, 0.82319), ("110", 0.62638, 0.67394)):
        low, high = PatternSequence(pattern).gelfond_exponent().endpoints()
        assert least <= low <= high <= most


@pytest.mark.slow
@pytest.mark.parametrize("seed", [7, 10])  # the order of the matrices matters for these
def test_the_lower_bound_is_the_growth_at_the_best_frequency(rng, monkeypatch, seed):
    rng.seed(seed)
    s = random_weighted(rng, 2, 4, 4)
    monkeypatch.setattr(gelfond, "_SEARCH_WORK", 2**4 * (8 + 2) ** 2 * 4)  # periods up to 4
    points = {QQ((p, 2**j - 1)) for j in (3, 4) for p in range(2**j - 1)}
    sums = (s.exponential_sum(t, 2**600 + 2**599 + 2**598) for t in points)
    growth = max(float(ComplexBallField(1500)(x).abs().log(2)) for x in sums if x) / 600
    assert float(gelfond.lower_bound(s._dfao(), 1)) == pytest.approx(growth, abs=0.005)


def test_more_effort_narrows_the_ball(monkeypatch):
    monkeypatch.setattr(gelfond, "_MOMENT_WORK", 2**12)
    monkeypatch.setattr(gelfond, "_SEARCH_WORK", 2**8)
    wide, narrow = (PatternSequence("110").gelfond_exponent(effort) for effort in (1, 2**10))
    assert wide.overlaps(narrow)
    assert narrow.diameter() < wide.diameter() / 2


def test_exponents_that_a_theorem_gives():
    fourier = sp.automatic_sequences.RudinShapiro(3)
    for s in (
        R,
        -R,
        PatternSequence("1*1"),
        PatternSequence("10"),
        fourier,
        R / 7,
        R.subsequence(3),
    ):
        assert s.gelfond_exponent() == QQ((1, 2))
    for s in (T + 1, T * T, sp.automatic_sequences.Paperfolding(), PatternSequence("1", 3)):
        assert s.gelfond_exponent() == 1
    assert (0 * T).gelfond_exponent() == 0


@pytest.mark.slow
def test_a_flat_spectrum_does_not_see_a_sparse_part():
    no_digit_3 = M({0: [0, 0, 0, 1], 1: [1, 1, 1, 1]}, [1, 0], 0)
    s = sp.saturated_sequence(4, 2) + no_digit_3
    assert s.is_noncorrelated()
    assert s.gelfond_exponent().overlaps(NEWMAN)  # 3^j of the first 4^j terms


@pytest.mark.slow
def test_sparse_and_transient_parts_count():
    powers_of_two = M({0: [0, 1], 1: [1, 2], 2: [2, 2]}, [0, 1, 0], 0)
    assert powers_of_two.gelfond_exponent().contains_exact(0)
    cantor = M({0: [0, 1, 0], 1: [1, 1, 1]}, [1, 0], 0)
    c = cantor.gelfond_exponent()
    assert c.overlaps(RBF(2).log(3))
    assert c.diameter() < 1e-6
    assert (T + powers_of_two).gelfond_exponent().overlaps(NEWMAN)
    assert (T + R).gelfond_exponent().overlaps(NEWMAN)


@pytest.mark.slow
def test_the_ball_is_near_the_growth_of_the_largest_sums():
    s = WeightedPatternSequence("1:1, 2:1", 3, 4)
    terms = np.array([*map(cache(lambda x: complex(CC(x))), s[: 3**9])])
    short, long = (abs(np.fft.fft(terms[: 3**j], 16 * 3**j)).max() for j in (5, 9))
    c = s.gelfond_exponent()
    assert c.diameter() < 0.02
    assert np.log(long / short) / np.log(3**4) == pytest.approx(float(c), abs=0.02)

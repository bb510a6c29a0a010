"""Sums over cubes, and Gowers norms."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from pathlib import Path

import pytest
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from samples import M, every_kind, random_automatic

import sage_patseq as sp
from sage_patseq import PatternSequence, WeightedPatternSequence

T, R = PatternSequence("1"), PatternSequence("11")


@cache
def cubes(size, d):
    """All cubes of dimension d below this size, as lists of corners with their parities."""
    if d == 0:
        return [[(n, False)] for n in range(size)]
    doubled = (
        face + [(x + h, not odd) for x, odd in face]
        for face, h in product(cubes(size, d - 1), range(1 - size, size))
    )
    return [corners for corners in doubled if all(0 <= x < size for x, _ in corners)]


def by_definition(terms, d):
    conjugates = [x.conjugate() for x in terms]
    return sum(
        prod(conjugates[x] if odd else terms[x] for x, odd in corners)
        for corners in cubes(len(terms), d)
    )


def coefficients(series, count):
    ring = PowerSeriesRing(series.base_ring(), "x", default_prec=count)
    return (ring(series.numerator()) / ring(series.denominator())).padded_list(count)


def check(s, d, most):
    for size in range(most + 1):
        assert s.cube_sum(d, size) == by_definition(s[:size], d), (s, d, size)
    series = coefficients(s.gowers_series(d), 8)
    assert series == [s.cube_sum(d, s.base() ** t) for t in range(8)]


@pytest.mark.parametrize("k", [2, 3])
@pytest.mark.parametrize("d", [1, 2])
def test_every_kind_follows_the_definition(rng, k, d):
    for s in every_kind(rng, k):
        check(s, d, 10)


THIRD = {
    "110": lambda _: PatternSequence("110"),
    "cube roots": lambda _: WeightedPatternSequence("10:1", 2, 3),
    "fifth roots, base 3": lambda _: WeightedPatternSequence("1:1, 2:3", 3, 5),
    "zeros": lambda _: M({0: [0, 1], 1: [0, 2], 2: [2, 2]}, [1, CyclotomicField(4).gen(), 0], 0),
    "random": lambda rng: random_automatic(rng, 2, 2, 4),
}


@pytest.mark.parametrize("name", THIRD)
def test_dimension_three_follows_the_definition(rng, name):
    check(THIRD[name](rng), 3, 7)


def test_higher_dimensions_follow_the_definition():
    for s, d in ((T, 5), (R, 4)):
        assert coefficients(s.gowers_series(d), 3) == [by_definition(s[:n], d) for n in (1, 2, 4)]
    check(T, 4, 5)
    check(WeightedPatternSequence("1:1", 2, 3), 4, 5)


@pytest.mark.parametrize("k", [2, 3])
def test_dimension_two_is_the_fourth_moment(rng, k):
    for s in every_kind(rng, k):
        assert s.gowers_series(2) == s.moment_series(4)
        energy = sum(abs2(c) for c in s.aperiodic_correlations(50)[1:])
        assert s.cube_sum(2, 50) == abs2(s.correlation_sum(0, 50)) + 2 * energy
        assert s.cube_sum(1, 10**20) == abs2(s.partial_sum(10**20))


def abs2(x):
    return x * x.conjugate()


def test_known_values():
    assert coefficients(T.gowers_series(3), 6) == [1, 8, 96, 896, 9728, 96256]
    assert coefficients(R.gowers_series(3), 6) == [1, 8, 80, 832, 8320, 79616]
    rate = 2 + RBF(68).sqrt()  # the larger root of x^2 - 4x - 64
    assert T.gowers_exponent(3).overlaps((4 - rate.log(2)) / 8)
    assert T.gowers_exponent(2).overlaps(RBF("[0.160745 +/- 1e-6]"))
    assert R.gowers_exponent(2) == QQ((1, 4))
    assert T.gowers_exponent(3, prec=300).accuracy() > 290


def test_norms_that_do_not_decay_or_that_vanish():
    for s in (T + 1, sp.automatic_sequences.Paperfolding(), PatternSequence("1", 3)):
        assert s.gowers_exponent(2) == 0
    assert T.gowers_exponent(1) == (0 * T).gowers_exponent(3) == Infinity
    assert (0 * T).gowers_norm(3, 100) == 0


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_norm_divides_by_the_number_of_cubes(d):
    s = WeightedPatternSequence("11:1", 2, 4)
    mean = QQ(s.cube_sum(d, 7)) / by_definition([ZZ(1)] * 7, d)
    assert (s.gowers_norm(d, 7, 100) ** 2**d).contains_exact(mean)
    assert s.gowers_norm(d, 7, 100).accuracy() > 95
    assert (2 * T * T).gowers_norm(d, 10**9) == 2


@pytest.mark.parametrize("pattern", ["1", "11", "10"])
def test_the_exponent_is_the_rate_of_the_norms(pattern):
    s = PatternSequence(pattern)
    slope = (s.gowers_norm(3, 2**150) / s.gowers_norm(3, 2**300)).log(2) / 150
    assert float(slope) == pytest.approx(float(s.gowers_exponent(3)), abs=1e-3)


@pytest.mark.long
def test_the_table_of_the_manual():
    text = (Path(__file__).parents[2] / "docs" / "results.rst").read_text()
    rows = text.split("`U^4`\n\n")[1].split("\n\n")[0].splitlines()
    sequences = [*map(PatternSequence, ("1", "11", "111", "110"))]
    for s, row in zip([*sequences, WeightedPatternSequence("1:1", 2, 4)], rows, strict=True):
        balls = [s.partial_sum_exponent(), s.gelfond_exponent(), *map(s.gowers_exponent, (2, 3, 4))]
        for ball, cell in zip(balls, row.split(", ")[1:], strict=True):
            ends = [float(Fraction(end)) for end in cell.split(" to ")]
            slack = 5e-7 * (len(ends) == 1)
            assert ends[0] - slack <= ball.lower() <= ball.upper() <= ends[-1] + slack, row


def test_bad_dimensions():
    for d, error in ((0, ValueError), (2.5, TypeError), (7, sp.LimitError), (10**9, sp.LimitError)):
        with pytest.raises(error, match=str(d)):
            T.gowers_exponent(d)
    with pytest.raises(ValueError, match="0"):
        T.gowers_norm(2, 0)

"""The long computations behind docs/results.rst."""

import subprocess
from itertools import combinations, permutations, product
from pathlib import Path

import numpy as np
import pytest

from sage_patseq import PatternSequence, WeightedPatternSequence, census, limits
from sage_patseq._census import worker


@pytest.mark.parametrize("length", [3, 4, pytest.param(5, marks=pytest.mark.long)])
def test_count_by_trying_every_table(length, tmp_path):
    source, program = Path(__file__).with_name("every_table.c"), tmp_path / "every_table"
    subprocess.run(["cc", "-O3", f"-DLENGTH={length}", "-o", program, source], check=True)
    count, undecided = map(int, subprocess.check_output([program]).split())
    assert (count, undecided) == (census(length).cardinality(), 0)


def counterexamples():
    """The 1024 sets as the manual describes them."""
    free = ["1", "11", "101", "111", "1001", "1101", "1111"]
    subsets = [subset for size in range(8) for subset in combinations(free, size)]
    for x, y, subset in product([False, True], [False, True], subsets):
        patterns = ["1*01*1", "10001", "11001", "11101", "11111", *subset]
        patterns += ["1*011"] * x + ["101*1"] * y + ["1011"] * (not (x and y))
        yield PatternSequence(patterns)
        yield PatternSequence([pattern[::-1] for pattern in patterns])


def test_the_described_sets_are_counterexamples():
    found = set(counterexamples())
    assert len(found) == 1024
    assert all(a.is_dilation_invariant() and a.is_noncorrelated() for a in found)
    assert not any(a.is_saturated() for a in found)


@pytest.mark.long
def test_binary_length_six(rng):
    c = census(6)
    assert c.cardinality() == 141054214190080
    assert set(c.unsaturated()) == set(counterexamples())
    assert c.correlated_invariant_parts() == []
    assert sum(c.counts_by_length()[length] for length in range(6)) == census(5).cardinality()
    assert all(c.random_element().is_noncorrelated() for _ in range(2000))


@pytest.mark.long
def test_base_six():
    assert census(2, 6).cardinality() == 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("k", "order", "length", "count", "invariant", "unsaturated"),
    [
        (2, 3, 5, 0, 0, 0),
        (2, 4, 4, 4231680, 276, 0),
        (2, 4, 5, 70389313477120, 65812, 0),
        (2, 5, 5, 0, 0, 0),
        (2, 6, 4, 363499488, 1338, 0),
        (2, 8, 4, 8595447808, 4168, 0),
        (3, 3, 3, 38272500, 5850, 0),
        (3, 4, 2, 0, 0, 0),
        (3, 4, 3, 0, 0, 0),
        (3, 5, 3, 0, 0, 0),
        (3, 6, 2, 2592, 72, 0),
        (4, 3, 2, 0, 0, 0),
        (4, 4, 2, 98816, 1568, 32),
        (4, 5, 2, 0, 0, 0),
        (4, 6, 2, 1962144, 9144, 72),
        (4, 7, 2, 0, 0, 0),
        (4, 8, 2, 15736832, 30848, 128),
        (4, 9, 2, 0, 0, 0),
        (4, 10, 2, 78020000, 78200, 200),
        (4, 11, 2, 0, 0, 0),
        (5, 3, 2, 0, 0, 0),
        (5, 4, 2, 0, 0, 0),
    ],
)
def test_roots_of_unity(k, order, length, count, invariant, unsaturated, rng):
    with limits(census_size=2**42):
        c = census(length, k, order=order)
    assert (c.cardinality(), len(c._families)) == (count, invariant)
    assert (len(c.unsaturated()), c.correlated_invariant_parts()) == (unsaturated, [])
    width = k ** (length - 1)
    for _ in range(200 if count else 0):
        # A member, and a sequence that differs from it on one class modulo L.
        a = c.unrank(c._ends[rng.choice([0, rng.randrange(invariant)])])
        residue = np.base_repr(rng.randrange(1, width), k).zfill(length - 1)
        near = a * WeightedPatternSequence({residue: 1, residue + "*": -1}, k, order)
        assert a.is_noncorrelated()
        assert near.invariant_decomposition()[0] == a.invariant_decomposition()[0]
        if near.is_noncorrelated():
            assert c.unrank(c.rank(near)) == near != a


@pytest.mark.parametrize(
    "order", [4, *(pytest.param(order, marks=pytest.mark.slow) for order in (6, 8, 10))]
)
def test_the_unsaturated_sequences_in_base_4(order):
    """These are as the manual describes them, and as many as the table of counts has."""
    half = order // 2
    found = {
        WeightedPatternSequence({**dict.fromkeys(long, half), "1": x, "2": y, "3": z}, 4, order)
        for long in (["21", "23", "31", "33"], ["12", "32", "13", "33"])
        for x, y, z in product(range(order), repeat=3)
        if (x + y - z) % order == half
    }
    assert len(found) == 2 * order**2
    assert all(a.is_noncorrelated() and not a.is_saturated() for a in found)


def balanced_on_each_fibre(table):
    """The sufficient test in the program of Jugé and Marcovici, for ternary sequences of rank 3."""
    f = table.reshape(3, 3, 3).astype(int)
    for x, y in permutations(range(3), 2):
        for lower in (0, *(f[:, x, u] - f[:, y, v] for u, v in product(range(3), repeat=2))):
            if (np.bincount(((f[..., x] - f[..., y] + lower) % 3).ravel(), minlength=3) != 3).any():
                return False
    return True


def test_an_uncorrelated_sequence_that_is_not_balanced_on_each_fibre():
    a = WeightedPatternSequence("1:1, 10:2, 12:1, 22:1, 21*:2", 3, 3)
    assert a.is_uncorrelated()
    assert not balanced_on_each_fibre(a._form.exponents())
    u = a._form.term_exponents(0, 3**11).astype(int)
    for m in range(1, 30):
        assert abs(np.bincount(3 * u[m:] + u[:-m]) / len(u) - 1 / 9).max() < 0.01


@pytest.mark.long
def test_the_ternary_sequences_that_are_balanced_on_each_fibre(rng):
    c = census(3, 3, order=3)
    short = [family for family in c._families if family.members < 3**8]
    forms = [worker.member(c._params, f.number, rank) for f in short for rank in range(f.members)]
    assert sum(not balanced_on_each_fibre(form.exponents(3)) for form in forms) == 5832
    for _ in range(300):
        a = c.random_element()
        assert a.is_uncorrelated()
        if a.invariant_decomposition()[0].length() == 3:
            assert balanced_on_each_fibre(a._form.exponents())

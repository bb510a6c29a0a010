"""The census, against testing one sequence at a time."""

import csv
import json
from collections import Counter
from itertools import islice, product

import numpy as np
import oracles
import pytest
from sage.misc.sage_unittest import TestSuite as SageSuite

from sage_patseq import LimitError, PatternSequence, PatternSequences, census, limits
from sage_patseq._census import worker
from sage_patseq._census.candidates import candidates
from sage_patseq._census.periodic_factors import Solutions
from sage_patseq._sequences.wrapping import of_form


@pytest.mark.parametrize(
    ("k", "length"),
    [(2, 0), (2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (4, 1), (8, 1), (12, 1)]
    + [pytest.param(*size, marks=pytest.mark.slow) for size in [(2, 4), (4, 2)]],
)
def test_equals_testing_every_sequence(k, length):
    expected = {a for a in PatternSequences(k, length) if a.is_noncorrelated()}
    invariant = {a for a in expected if a.is_dilation_invariant()}
    c = census(length, k)
    assert set(c) == expected
    assert c.cardinality() == len(list(c)) == len(expected)
    assert [c.rank(a) for a in c] == list(range(len(expected)))
    assert +Counter(c.counts_by_length()) == Counter(a.length() for a in expected)
    assert set(c.unsaturated()) == {a for a in invariant if not a.is_saturated()}
    parts = {a.invariant_decomposition()[0] for a in expected}
    assert set(c.correlated_invariant_parts()) == parts - expected
    assert set(census(length, k, dilation_invariant=True)) == invariant


@pytest.mark.parametrize(
    ("k", "length", "number"), [(2, 4, 2272), (2, 5, 8536000), (3, 3, 0), (4, 2, 416), (5, 2, 0)]
)
def test_counts(k, length, number):
    c = census(length, k)
    assert c.cardinality() == number
    assert c.correlated_invariant_parts() == []
    assert len(c.unsaturated()) == (8 if k == 4 else 0)
    SageSuite(c).run(raise_on_failure=True)


def mirror(numbering, index):
    (orbit,) = numbering.orbits(np.array([index], dtype=np.uint64))
    return orbit.mirrors[0]


def assert_family_is_right(size, number, rng):
    """Check random members of one family, and sequences that differ from them in one sign of p."""
    family, width = worker.examine(size, number), size.k ** (size.length - 1)
    for _ in range(8):
        rank = rng.randrange(family.members)
        a = of_form(worker.member(size, number, rank))
        assert a.is_noncorrelated()
        assert worker.locate(size, a._form) == (number, rank)
        residue = format(rng.randrange(1, width), f"0{size.length - 1}b")
        flip = PatternSequence(residue) * PatternSequence(residue + "*")
        near = a * flip
        found = worker.member(size, number, worker.locate(size, near._form)[1] % family.members)
        assert (found == near._form) == near.is_noncorrelated()


@pytest.mark.parametrize("length", [5, 6])
def test_random_members_and_near_misses(length, rng):
    size, numbering = worker.Parameters(2, length, False), candidates(2, length)
    sets = ["11", "1, 1*1", "11, 1**1", "101, 1***1"]
    if length == 6:
        sets += ["1****1, 1011", "1011, 10001, 11001, 11101, 11111, 1*01*1"]
    for patterns in sets:
        b = PatternSequence(patterns)
        number = numbering.index(b._form)
        assert_family_is_right(size, number, rng)
        for near in [number, *(number ^ 1 << bit for bit in range(size.places))]:
            least = min(near, mirror(numbering, near))
            kinds = {f.number: f.kind for f in worker.search(size, least, least + 1)[1]}
            sequence = of_form(numbering.form(near))
            assert (kinds.get(near, "correlated") != "correlated") == sequence.is_noncorrelated()


def test_sampling_is_uniform(rng):
    c = census(3)
    counts = Counter(c.random_element() for _ in range(4000))
    assert len(counts) == 40
    assert sum((count - 100) ** 2 / 100 for count in counts.values()) < 80  # 39 degrees of freedom


def test_queries_and_laziness():
    c = census(5)
    assert all(a in c for a in islice(c, 5))
    assert PatternSequence("1****1") not in c
    assert PatternSequence("1", 3) not in c
    assert PatternSequence("10") not in census(3, dilation_invariant=True)
    assert 5 not in c
    with limits(list_length=1000), pytest.raises(LimitError):
        list(c)
    with pytest.raises(ValueError, match="empty"):
        census(2, 3).random_element()


def test_solutions_against_listing(rng):
    for _ in range(40):
        width = rng.randint(2, 9)
        equations = [
            (rng.randint(1, 11), [rng.choice([0, 0, 0, 2, -2, 4]) for _ in range(width)])
            for _ in range(rng.randint(0, 3))
        ]
        expected = [
            sum(1 << s for s in range(width) if p[s] < 0)
            for p in product([1], *[[1, -1]] * (width - 1))
            if not any(
                sum(c[s] * p[s] * p[(s + m) % width] for s in range(width)) for m, c in equations
            )
        ]
        solutions = Solutions(width, equations)
        found = [solutions.unrank(rank) for rank in range(solutions.count)]
        assert sorted(found) == sorted(expected)
        assert [solutions.rank(mask) for mask in found] == list(range(len(found)))


@pytest.mark.parametrize(("k", "length"), [(2, 5), (3, 3), (6, 2)])
def test_mirror_keeps_the_sieved_coefficients(k, length, rng):
    numbering, width = candidates(k, length), k ** (length - 1)
    for _ in range(10):
        index = rng.getrandbits(len(numbering.words))
        a, b = (of_form(numbering.form(i)) for i in (index, mirror(numbering, index)))
        assert mirror(numbering, mirror(numbering, index)) == index
        assert a.correlations(6 * width)[::width] == b.correlations(6 * width)[::width]


@pytest.mark.parametrize(("k", "length"), [(2, 3), (4, 2), (3, 2)])
def test_exports(k, length, tmp_path):
    c = census(length, k)
    c.to_csv(tmp_path / "c.csv")
    c.to_json(tmp_path / "c.json")
    with (tmp_path / "c.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    document = json.loads((tmp_path / "c.json").read_text())
    assert document["count"] == c.cardinality()
    for column in ("patterns", "constant_length_patterns"):
        for entries in (rows, document["sequences"]):
            assert [PatternSequence(entry[column], k) for entry in entries] == list(c)
    words = {word for entry in document["sequences"] for word in entry["constant_length_patterns"]}
    assert words <= {"".join(map(str, word)) for word in oracles.words(k, length)}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((7,), LimitError, r"2\^64 candidates, about \d+ years.*limits.census_size"),
        ((2, 7), LimitError, r"2\^42 candidates, about \d+ minutes"),
        ((10**9,), LimitError, "the sieve cannot index more than"),
        ((-1,), ValueError, "-1"),
        ((3, 1), ValueError, "base"),
        ((3, 2, False, "tcp://127.0.0.1:1"), TypeError, "Executor"),
        ((3, 2, False, None, None, None, 1), ValueError, "order must be at least 2, but is 1"),
        ((3, 2, False, None, None, None, 2.5), TypeError, "order must be an integer"),
        ((6, 2, False, None, None, None, 3), LimitError, r"of order 3 sieves 3\^32 candidates"),
        ((7, 2, False, None, None, None, 3), LimitError, "the sieve cannot index more than"),
        ((0, 2, False, None, None, None, 10**30), LimitError, "field_degree"),
        ((2, 2, False, None, None, None, 1412), LimitError, "prime .* 1 modulo 1412"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        census(*arguments)

"""The census with values in the roots of unity, against trying every sequence."""

import csv
import json
from collections import Counter
from math import gcd
from types import SimpleNamespace

import numpy as np
import pytest
from sage.misc.sage_unittest import TestSuite as SageSuite

from sage_patseq import (
    PatternSequence,
    WeightedPatternSequence,
    census,
    from_data,
    pattern_sequences,
)
from sage_patseq._census import candidates as numbering_module
from sage_patseq._census import worker
from sage_patseq._census.candidates import Candidates, candidates
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.wrapping import of_form


def coefficients(k, order, tables):
    """Yield gamma(1), gamma(2), ... of many tables, in floats, by the paper's recurrence."""
    h = np.exp(2j * np.pi * tables / order)
    r = np.arange(h.shape[1])
    means = {0: np.ones((len(h), len(r) // k)), 1: np.zeros((len(h), len(r) // k))}
    for m in [1] * 25 + list(range(2, len(r) + 1)):  # the map for m = 1 contracts
        carries = (r % k + m % k) // k
        low, high = means[m // k], means[-(-m // k)]
        restricted = (
            h * np.roll(h, -m, 1).conj() * np.where(carries, high[:, r // k], low[:, r // k])
        )
        means[m] = restricted.reshape(len(h), k, -1).mean(axis=1)
        yield m, means[m].mean(axis=1)


def every_noncorrelated(k, length, order):
    """Floats narrow down all the tables, and the exact verdict decides the rest."""
    tables = np.indices([1] + [order] * (k**length - 1)).reshape(k**length, -1).T
    values = dict(coefficients(k, order, tables)).values()
    likely = tables[np.all([abs(value) < 1e-5 for value in values], axis=0)]
    found = (of_form(Form.from_exponents(k, order, table)) for table in likely)
    return {a for a in found if a.is_noncorrelated()}


@pytest.mark.parametrize(
    ("k", "length", "order"),
    [
        *[(2, 1, 4), (2, 2, 4), (2, 3, 3), (2, 3, 4), (2, 2, 6), (3, 2, 3), (4, 1, 12)],
        pytest.param(2, 2, 20, marks=pytest.mark.long),
        pytest.param(2, 3, 6, marks=pytest.mark.long),
        pytest.param(3, 2, 4, marks=pytest.mark.long),
    ],
)
def test_equals_trying_every_sequence(k, length, order):
    expected = every_noncorrelated(k, length, order)
    invariant = {a for a in expected if a.is_dilation_invariant()}
    c = census(length, k, order=order)
    members = list(c)
    assert set(members) == expected
    assert c.cardinality() == len(members) == len(expected)
    assert all(type(a) is WeightedPatternSequence and a.order() == order for a in members)
    assert [c.rank(a) for a in members[::7]] == list(range(0, len(members), 7))
    assert +Counter(c.counts_by_length()) == Counter(a.length() for a in expected)
    assert set(c.unsaturated()) == {a for a in invariant if not a.is_saturated()}
    parts = {a.invariant_decomposition()[0] for a in expected}
    assert set(c.correlated_invariant_parts()) == parts - expected
    assert set(census(length, k, dilation_invariant=True, order=order)) == invariant


@pytest.mark.parametrize(
    ("k", "order", "length", "count", "invariant"),
    [(3, 3, 2, 162, 18), (2, 4, 2, 16, 4), (2, 4, 3, 1088, 20), (2, 3, 4, 0, 0), (2, 5, 0, 0, 0)],
)
def test_counts(k, order, length, count, invariant, rng):
    c = census(length, k, order=order)
    assert c.cardinality() == count
    assert census(length, k, True, order=order).cardinality() == invariant
    SageSuite(c).run(raise_on_failure=True)


def test_membership_is_by_the_terms():
    c, signs = census(3, order=4), census(3)
    assert {a for a in c if a in signs} == set(signs)
    assert all(c.unrank(c.rank(a)) == a and signs.unrank(signs.rank(c(a))) == a for a in signs)
    assert WeightedPatternSequence("11:4, 1:2", order=8) in c
    for stranger in (
        WeightedPatternSequence("11:4, 1:1", order=8),
        WeightedPatternSequence("11:2", order=4, constant=1),
        WeightedPatternSequence("11:1", order=4),
        PatternSequence("1**1"),
        -PatternSequence("11"),
    ):
        assert stranger not in c
        with pytest.raises(ValueError, match="not in this census"):
            c.rank(stranger)


def test_sampling_is_uniform(rng):
    c = census(2, order=4)
    counts = Counter(c.random_element() for _ in range(800))
    assert len(counts) == 16
    assert sum((count - 50) ** 2 / 50 for count in counts.values()) < 40  # 15 degrees of freedom


def test_exports(tmp_path):
    c = census(2, 3, order=3)
    c.to_csv(tmp_path / "c.csv")
    c.to_json(tmp_path / "c.json")
    with (tmp_path / "c.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    document, members = json.loads((tmp_path / "c.json").read_text()), list(c)
    assert (document["count"], document["order"], rows[0]["order"]) == (162, 3, "3")
    for column in ("patterns", "constant_length_patterns"):
        assert [WeightedPatternSequence(row[column], 3, 3) for row in rows] == members
        texts = (", ".join(entry[column]) for entry in document["sequences"])
        assert [WeightedPatternSequence(text, 3, 3) for text in texts] == members


@pytest.mark.parametrize(("k", "length", "order"), [(2, 4, 4), (3, 3, 3), (4, 2, 5)])
def test_symmetries_keep_the_zeros_at_multiples(k, length, order, rng):
    numbering, width = candidates(k, length, order), k ** (length - 1)
    index = rng.randrange(order ** len(numbering.words))
    (orbit,) = numbering.orbits(np.array([index], dtype=np.uint64))
    b = of_form(numbering.form(index))
    assert {of_form(numbering.form(i)) for i in orbit.conjugates} == {
        b**unit for unit in range(order) if gcd(unit, order) == 1
    }
    ours, theirs = (
        {tuple(of_form(numbering.form(i)).correlations(4 * width)[::width]) for i in half}
        for half in orbit
    )
    assert ours == theirs


@pytest.mark.parametrize(("k", "length", "order"), [(2, 4, 3), (3, 2, 4), (6, 1, 5), (4, 2, 2)])
@pytest.mark.parametrize("block", [1, 100, 2**16])
def test_every_index_is_in_one_orbit_of_one_range(k, length, order, block, monkeypatch):
    monkeypatch.setattr(numbering_module, "_BLOCK", block)
    numbering = Candidates(k, length, order)
    total = order ** len(numbering.words)
    found = []
    for start in range(0, total, 1001):
        ranges = numbering.ranges_with_leaders(start, min(start + 1001, total))
        indices = np.array([i for part in ranges for i in range(*part)], dtype=np.uint64)
        for orbit in numbering.orbits(numbering.leaders(indices)):
            assert start <= orbit.conjugates[0] <= min(orbit.mirrors[0], start + 1000)
            found += {*orbit.conjugates, *orbit.mirrors}
    assert sorted(found) == list(range(total))


def test_a_correlated_invariant_part_is_seen(monkeypatch):
    """No census that can be run has one, so this examines a single orbit."""
    b = pattern_sequences.CorrelatedInvariantPart(4).invariant_decomposition()[0]
    size, numbering = worker.Parameters(4, 3, False), candidates(4, 3)
    (orbit,) = numbering.orbits(np.array([numbering.index(b._form)], dtype=np.uint64))
    families = tuple(map(tuple, worker.examine_orbit(size, orbit)))
    data = {"k": 4, "length": 3, "dilation_invariant": False, "families": families}
    c = from_data("Census", 1, data)
    assert b in c.correlated_invariant_parts()
    assert {members for _, members, _ in families} == {32}
    assert all(a.is_noncorrelated() for a in c)

    # At order 4 its index has too many bits for the sieve.
    form = b._form.at_order(4)
    monkeypatch.setattr(worker, "numbering", lambda _: SimpleNamespace(form=lambda _: form))
    assert worker.equations(form, 3)
    assert worker.examine(worker.Parameters(4, 3, True, 4), 0) is None

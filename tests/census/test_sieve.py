"""The stages of the sieve, against exact coefficients and against evaluating term by term."""

from itertools import pairwise

import numpy as np
import pytest
from sage.rings.number_field.number_field import CyclotomicField

from sage_patseq import PatternSequence, WeightedPatternSequence, pattern_sequences
from sage_patseq._census import survivors, transform, worker
from sage_patseq._census.candidates import candidates
from sage_patseq._census.characters import Expansion
from sage_patseq._census.residues import Residues, field_with_roots
from sage_patseq._census.transform import Transform
from sage_patseq._sequences.wrapping import of_form


def weights_of(indices, order, places):
    """The digits of each index, lowest first, in a column."""
    indices = np.array(indices, dtype=np.uint64)
    rows = [indices // np.uint64(order**place) % np.uint64(order) for place in range(places)]
    return np.array(rows, dtype=np.int64)


def term_by_term(field, coefficients, exponents, indices):
    """The residue of a sum of characters at each index."""
    weights = weights_of(indices, field.order, exponents.shape[1])
    return coefficients @ field.powers[exponents @ weights % field.order] % field.prime


@pytest.mark.parametrize("order", [2, 3, 4, 6, 40, 64, 256, 257, 1021, 4620])
def test_the_root_has_the_exact_order(order):
    _, prime, powers = field_with_roots(order)
    assert 65 < prime < 2**15  # so the base is a unit, and two residues add up within 16 bits
    assert all(prime % factor for factor in range(2, prime))
    assert powers.tolist() == [pow(int(powers[1]), e, prime) for e in range(order)]
    assert [e for e in range(1, order + 1) if pow(int(powers[1]), e, prime) == 1] == [order]


@pytest.mark.parametrize(
    ("k", "length", "order"),
    [
        *[(2, 1, 2), (2, 4, 2), (2, 7, 2), (3, 3, 2), (4, 3, 2), (8, 2, 2), (65, 1, 2)],
        *[(2, 6, 4), (3, 3, 3), (2, 5, 6), (6, 2, 3), (41, 1, 3), (4, 2, 40), (2, 3, 65)],
    ],
)
def test_both_stages_compute_the_residues_of_the_exact_coefficients(k, length, order, rng):
    numbering, field = candidates(k, length, order), field_with_roots(order)
    indices = [0, numbering.total - 1, *(rng.randrange(numbering.total) for _ in range(4))]
    forms = [numbering.form(index) for index in indices]
    tables = numbering.tables(np.array(indices, dtype=np.uint64))
    assert tables.T.tolist() == [form.exponents(length).tolist() for form in forms]

    def exact_residue(form, shift):
        coordinates = CyclotomicField(order)(of_form(form).correlation(shift)).list()
        value = sum(c % field.prime * int(power) for c, power in zip(coordinates, field.powers))
        last = int(field.powers[form.exponents(length)[-1]])
        return numbering.width * (k - last) * value % field.prime

    residues = Residues(k, field, tables)
    expansion = Expansion(k, field.prime, numbering.characters())
    for shift in (1, numbering.width, numbering.width + k + 1):
        expected = [exact_residue(form, shift) for form in forms]
        _, coefficients, exponents = expansion.vector(shift)
        assert residues.total(shift).tolist() == expected
        assert term_by_term(field, coefficients, exponents, indices).tolist() == expected
    far = 23 * numbering.width
    assert residues.total(far).tolist() == [exact_residue(form, far) for form in forms]


@pytest.mark.parametrize(
    ("order", "places"),
    [
        (2, 1),
        (2, 8),
        (2, 14),
        (2, 64),
        (3, 9),
        (4, 32),
        (5, 6),
        (6, 24),
        (12, 5),
        (65, 3),
        (257, 7),
    ],
)
@pytest.mark.parametrize("span", [2**10, 2**24])
def test_the_transform_finds_exactly_the_zeros(order, places, span, rng, monkeypatch):
    monkeypatch.setattr(transform, "_SPAN", span)
    field, total = field_with_roots(order), order**places
    exponents = np.array([[rng.randint(-2, 2) for _ in range(places)] for _ in range(12)])
    coefficients = np.array([rng.randrange(field.prime) for _ in exponents])
    # The sum times 1 - (a character) is zero wherever that character is 1, and seldom elsewhere.
    character = [1, *(rng.randrange(order) for _ in range(places - 1))]
    exponents = np.concatenate((exponents, exponents + character))
    coefficients = np.concatenate((coefficients, -coefficients % field.prime))
    # The ranges touch, leave gaps, cross the end of a span, and reach the last index.
    middle = order ** (places - 1)
    near = [rng.randint(-2000, 2000) + base for base in (0, middle, total) for _ in range(4)]
    edges = sorted({0, total, *(edge for edge in near if 0 < edge < total)})
    ranges = [(a, b) for i, (a, b) in enumerate(pairwise(edges)) if b - a <= 4000 and i % 4 != 1]
    indices = [index for start, stop in ranges for index in range(start, stop)]
    values = term_by_term(field, coefficients, exponents, indices)
    expected = [index for index, value in zip(indices, values) if value == 0]
    found = np.concatenate(list(Transform(field, coefficients, exponents).zeros(ranges)))
    assert found.tolist() == expected != []


def test_a_sum_whose_terms_cancel_is_zero_everywhere():
    field = field_with_roots(3)
    exponents = np.array([[1, 0, 2, 1, 1, 0, 2], [-2, 3, -1, 1, 1, 0, 2]])
    (found,) = Transform(field, np.array([5, field.prime - 5]), exponents).zeros([(7, 3**7)])
    assert found.tolist() == list(range(7, 3**7))


UNSATURATED = "1011, 10001, 11001, 11101, 11111, 1*01*1"


@pytest.mark.parametrize(
    ("length", "build"),
    [
        (6, lambda: PatternSequence(UNSATURATED)),
        (6, lambda: PatternSequence("1****1, 1011")),
        (3, lambda: pattern_sequences.CorrelatedInvariantPart(4).invariant_decomposition()[0]),
        (5, lambda: WeightedPatternSequence("1***1:3, 101:1", order=6)),
        (5, lambda: WeightedPatternSequence("1**1:2, 11:1", order=4)),
        pytest.param(7, lambda: PatternSequence("1*****1, 111"), marks=pytest.mark.slow),
    ],
)
def test_a_search_equals_examining_each_leader(length, build):
    """These sizes are too large to try everything, so this looks around one known sequence."""
    form = build()._form
    size = worker.Parameters(form.k, length, False, form.order)
    numbering = worker.numbering(size)
    (orbit,) = numbering.orbits(np.array([numbering.index(form)], dtype=np.uint64))
    leader = min(orbit.conjugates[0], orbit.mirrors[0])
    start, stop = max(leader - 6, 0), leader + 6
    expected, found = [], []
    for orbit in numbering.orbits(np.arange(start, stop, dtype=np.uint64)):
        if start <= min(orbit.conjugates[0], orbit.mirrors[0]):
            for index in {*orbit.conjugates, *orbit.mirrors}:
                expected.append(worker.examine(size, index))
    while start < stop:
        start, families = worker.search(size, start, stop)
        found += families
    assert sorted(found) == sorted(set(filter(None, expected)))
    assert numbering.index(form) in {family.number for family in found}


@pytest.mark.parametrize(
    "constants",
    [{"_MOST_TERMS": 0, "_BATCH": 7}, {"_MOST_SHIFTS": 1}, {"_LEAST_RUN_TO_TEST": 1}],
    ids=str,
)
def test_the_tuning_of_the_sieve_changes_no_survivor_that_matters(constants, monkeypatch):
    """Whatever the constants, each b whose gamma(Lm) all vanish is kept, and is labelled truly."""
    for name, value in constants.items():
        monkeypatch.setattr(survivors, name, value)
    numbering, kept = candidates(2, 4), set()
    steps = list(survivors.Sieve(numbering, field_with_roots(2)).steps(0, 256))
    assert [step.reached for step in steps] == sorted(step.reached for step in steps)
    for step in filter(lambda step: step.orbit, steps):
        for index in (*step.orbit.conjugates, *step.orbit.mirrors):
            kept.add(index)
            b = of_form(numbering.form(index))
            assert not step.is_saturated or (b.is_saturated() and b.length() == 4)
    assert kept >= {i for i in range(256) if of_form(numbering.form(i)).is_noncorrelated()}

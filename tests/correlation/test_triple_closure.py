"""The closure on pairs of shifts and its recurrence, compared with ``higher_correlation``."""

from collections import Counter
from itertools import product

import numpy as np
import oracles
import pytest
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from samples import random_weighted
from three_points import ClosureAtMultiples, late_failure, mean, tuples_in_order, with_random_factor

from sage_patseq import LimitError, PatternSequence, WeightedPatternSequence, limits
from sage_patseq._correlation.table.squares import OFFSETS, Square, SquareRecurrence
from sage_patseq._correlation.table.triples import TripleClosure

CORRELATED_AT_6 = PatternSequence("11, 111, 1001, 1111, 10010, 10011, 11100, 11101")
QUATERNARY = WeightedPatternSequence("11:1, 101:2, 111:2", 2, 4)
TERNARY = late_failure(3, 3)


def square_at(recurrence, powers, middle, last):
    if last == 0:
        return recurrence.origin(powers)
    (m, i), (n, j) = divmod(middle, recurrence.k), divmod(last, recurrence.k)
    parent = square_at(recurrence, powers, m, n)
    return Square(last, middle, powers, [recurrence.step(parent, i + x, j + y) for x, y in OFFSETS])


@pytest.mark.parametrize(
    ("k", "length", "order", "powers"),
    [(2, 3, 3, (1, 1, 1)), (3, 2, 6, (2, 1, 3)), (2, 2, 12, (1, 4, 7)), (4, 1, 5, (1, 2, 2))],
)
def test_the_corners_of_a_square_are_the_means_up_to_one_positive_factor(
    k, length, order, powers, rng
):
    """At the long shifts, the numerators no longer fit into 64 bits."""
    a = random_weighted(rng, k, length, order)
    recurrence, zeta = SquareRecurrence(a._form), a.correlation(1).parent().gen()
    for bound in (9, 100, 10**25):
        middle, last = sorted([rng.randrange(1, bound), rng.randrange(1, bound)])
        corners = square_at(recurrence, powers, middle, last).corners
        ours = [sum(int(v) * zeta ** int(e) for e, _, v in zip(*x)) for x in corners]
        theirs = [mean(a, (middle + x, last + y), powers) for x, y in OFFSETS]
        assert [recurrence.has_nonzero_mean(x) for x in corners] == list(map(bool, theirs))
        (factor,) = {x / y for x, y in zip(ours, theirs) if y}
        assert factor.is_rational() and factor > 0


def test_a_vector_is_the_means_on_the_classes():
    """The means over a long prefix are close to the limits."""
    n = np.arange(2**15)
    c = oracles.counts("110", len(n) + 5) + oracles.counts("1", len(n) + 5)
    means = (1j ** (c[n] + c[n + 2] + 2 * c[n + 5])).reshape(-1, 4).mean(axis=0)
    recurrence = SquareRecurrence(WeightedPatternSequence("110:1, 1:1", 2, 4)._form)
    exponents, classes, values = square_at(recurrence, (1, 1, 2), 2, 5).corners[0]
    ours = np.zeros(4, complex)
    np.add.at(ours, classes, values * 1j**exponents)
    assert np.allclose(ours * abs(means).max() / abs(ours).max(), means, atol=0.002)


def assert_closure_agrees_with_single_means(rng, a, powers):
    first = TripleClosure(a._form, [powers]).first_correlated()
    pairs = tuples_in_order(3, first[1] + 1 if first else 7)
    assert first == next((shifts for shifts in pairs if mean(a, shifts, powers)), None)
    for _ in range(0 if first else 5):
        assert mean(a, sorted(rng.sample(range(1, 10 ** rng.randrange(2, 9)), 2)), powers) == 0
    return first


def test_a_closure_that_has_to_finish(rng):
    """One product at three points has the mean 0 at all pairs of shifts, and the others do not."""
    triples = [(1, 2, 1), (1, 1, 2), (2, 1, 1), (2, 3, 3)]
    firsts = [assert_closure_agrees_with_single_means(rng, QUATERNARY, x) for x in triples]
    assert firsts == [None, (1, 2), (1, 2), (1, 2)]
    assert TripleClosure(QUATERNARY._form, triples).first_correlated() == (1, 2)


@pytest.mark.parametrize(
    ("a", "powers"),
    [
        (WeightedPatternSequence("1:5, 2:4, 11:4, 12:2, 21:2, 22:4", 3, 6), (3, 1, 2)),
        (WeightedPatternSequence("1:3, 11:3, 101:2, 111:2", 2, 4), (0, 2, 2)),
    ],
)
def test_a_closure_that_finishes_although_its_squares_never_die(a, powers, rng):
    """Only the linear algebra can end this closure, since it has nonzero squares at every depth."""
    assert assert_closure_agrees_with_single_means(rng, a, powers) is None
    recurrence = SquareRecurrence(a._form)
    assert recurrence.sparse(square_at(recurrence, powers, 10**12, 10**12 + 1))


@pytest.mark.parametrize("length", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_the_kept_squares_span_every_square_of_their_class(length, rng, monkeypatch):
    """With no test to stop it, the closure of any table has to finish."""
    monkeypatch.setattr(TripleClosure, "_is_correlated", lambda *_: False)
    triples = [(1, 1, 2), (2, 1, 1)]
    closure = TripleClosure(random_weighted(rng, 2, length, 4)._form, triples)
    assert closure.first_correlated() is None
    width = 2 ** (length - 1)

    def class_of(square):
        last, middle, powers, _ = square
        return powers, middle % width, last % width, middle == 0, middle == last

    def rank(squares):
        rows = map(closure.recurrence.sparse, squares)
        return matrix(ZZ, [[row.get(i, 0) for i in range(8 * width)] for row in rows]).rank()

    kept = [square for squares in closure._kept.values() for square in squares]
    for last in [*range(1, 12), *rng.sample(range(12, 10**4), 15)]:
        for middle, powers in product({0, rng.randrange(last), last}, triples):
            square = square_at(closure.recurrence, powers, middle, last)
            basis = [x for x in kept if class_of(x) == class_of(square) and x[:2] <= square[:2]]
            assert rank([*basis, square]) == len(basis)


@pytest.mark.parametrize("a", [CORRELATED_AT_6, PatternSequence("11"), PatternSequence("10, 1**")])
def test_with_one_power_zero_the_closure_is_the_verdict_at_two_points(a):
    m = a.first_correlated_shift()
    expected = {(1, 0, 1): (1, m), (1, 1, 0): m and (m, m + 1), (0, 1, 1): m and (1, m + 1)}
    for powers, pair in expected.items():
        assert TripleClosure(a._form, [powers]).first_correlated() == (m and pair)


@pytest.mark.slow
def test_closures_of_random_multiples_against_single_means(rng):
    firsts = Counter()
    for a, length, triples in [
        (QUATERNARY, 4, [(1, 2, 1), (1, 1, 2), (2, 3, 3), (1, 0, 3)]),
        (TERNARY, 4, [(1, 1, 1), (0, 1, 2)]),
        (PatternSequence("11"), 4, [(1, 1, 0), (1, 0, 1), (0, 1, 1)]),
    ]:
        for _ in range(20):
            b = with_random_factor(rng, a, length)
            firsts.update(assert_closure_agrees_with_single_means(rng, b, x) for x in triples)
    assert firsts[None] > 20 and len(firsts) > 3


@pytest.mark.slow
def test_the_first_pair_is_found_among_classes_with_several_squares():
    """This sequence is uncorrelated at many multiples of 9, so a class gets several squares."""
    pairs = tuples_in_order(3)
    expected = next((m, n) for m, n in pairs if mean(TERNARY, (9 * m, 9 * n), (1, 1, 1)))
    assert ClosureAtMultiples(TERNARY._form, [(1, 1, 1)]).first_correlated() == expected == (23, 28)


def test_the_closure_stops_where_it_is_told():
    closure = TripleClosure(TERNARY._form, [(1, 1, 1)])
    assert [closure.first_correlated(stop) for stop in (4, 5)] == [None, (3, 4)]


@pytest.mark.parametrize(("name", "value"), [("closure_size", 500), ("walk_size", 10**5)])
def test_limits(name, value):
    with limits(**{name: value}), pytest.raises(LimitError, match=f"pairs of shifts .*{name}"):
        TripleClosure(TERNARY._form, [(1, 1, 1)]).first_correlated()

"""Correlation coefficients and their linear representations."""

from fractions import Fraction
from itertools import chain
from math import prod

import numpy as np
import oracles
import pytest
from oracles import fraction
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from sage_patseq import PatternSequence, saturated_sequence
from sage_patseq._numbers import modular

SIZES = [(2, 1), (2, 2), (2, 3), (2, 4), (2, 5), (3, 1), (3, 2), (3, 3), (4, 2), (5, 1), (11, 1)]


@pytest.mark.parametrize(
    ("patterns", "k", "values"),
    [
        ("110", 2, "1/2 3/8 3/16 1/8 1/32 1/16"),
        ("011", 2, "1/4 -1/8 -1/16 1/8 -1/32 -1/8"),
        ("111", 2, "5/12 3/8 17/48 5/24 19/96 3/16"),
        ("12, 2", 3, "1/9 -5/27 -1/27 25/81 17/81 -11/81"),
    ],
)
def test_known_values(patterns, k, values):
    a = PatternSequence(patterns, k)
    expected = [1, *map(QQ, values.split())]
    assert a.correlations(7) == [a.correlation(m) for m in range(7)] == expected
    assert type(a.correlation(0)) is type(a.correlations(1)[0]) is Rational


def test_known_large_shift():
    assert PatternSequence("110").correlation(10**18 + 9) == QQ("2879381039/4611686018427387904")


def test_thue_morse_recurrence_past_machine_integers():
    gamma = PatternSequence("1").correlation
    for m in [*range(1, 20), *(2**t + 5 for t in range(55, 66)), 10**200 + 1]:
        assert gamma(2 * m) == gamma(m)
        assert gamma(2 * m + 1) == -(gamma(m) + gamma(m + 1)) / 2


def test_largest_entries_do_not_overflow():
    periodic = PatternSequence("11011").invariant_decomposition()[1] * PatternSequence("01, 10")
    for t in range(48, 68):
        assert periodic.correlation(2**t + 1) == -1


@pytest.mark.parametrize(("k", "length"), SIZES)
def test_against_sums_from_the_definition(k, length, rng):
    patterns = oracles.random_set(rng, k, length)
    a, digits = PatternSequence(patterns, k), 2 * length + len(oracles.expansion(10, k))
    size, modulus = k ** (digits + 2), k**length
    x = oracles.terms(patterns, size + 11, k)
    for m in range(11):
        products = x[:size] * x[m : size + m]
        assert fraction(a.correlation(m)) == oracles.exact_mean(products, k, digits)
        assert a.correlation(-m) == a.correlation(m)
        r = rng.randrange(modulus)
        expected = modulus * oracles.exact_mean(
            products * (np.arange(size) % modulus == r), k, digits
        )
        assert fraction(a.restricted_correlation(r, m, length)) == expected
        assert fraction(a.restricted_correlation((r + m) % modulus, -m, length)) == expected


@pytest.mark.parametrize(("k", "length"), [(2, 2), (2, 3), (3, 2)])
def test_cross_correlations_of_kernel_members_and_other_lengths(k, length, rng):
    a = PatternSequence(oracles.random_set(rng, k, length), k)
    periodic = PatternSequence([[1] * length + [0]], k).invariant_decomposition()[1]
    digits = 2 * length + 4
    size = k ** (digits + 2)
    for b in [*a.kernel()[:4], -a, a * periodic]:
        x, y = oracles.integers(a[: size + 5]), oracles.integers(b[: size + 5])
        for m in range(5):
            forward = oracles.exact_mean(x[:size] * y[m : size + m], k, digits)
            backward = oracles.exact_mean(x[m : size + m] * y[:size], k, digits)
            assert fraction(a.correlation(m, b)) == forward
            assert fraction(a.correlation(-m, b)) == backward
        assert a.correlations(5, b) == [a.correlation(m, b) for m in range(5)]


@pytest.mark.parametrize(("first", "second"), [("1", "11"), ("110", "01"), ("10", "{}")])
def test_different_invariant_parts_are_orthogonal(first, second):
    a, b = PatternSequence(first), PatternSequence(second)
    x, y = oracles.integers(a[: 2**18]), oracles.integers(b[: 2**18 + 3])
    for m in range(4):
        assert a.correlation(m, b) == 0
        assert abs((x * y[m : m + 2**18]).mean()) < 0.1


def test_means():
    periodic = PatternSequence("1000").invariant_decomposition()[1]
    assert fraction(periodic.mean()) == Fraction(int(sum(periodic[:8])), 8) != 0
    assert (-periodic).mean() == -periodic.mean()
    assert PatternSequence("110").mean() == 0


@pytest.mark.parametrize(("k", "length", "size"), [(2, 4, 70000), (3, 2, 500), (40, 2, 700)])
def test_lists_agree_with_single_values(k, length, size, rng):
    a = PatternSequence(oracles.random_set(rng, k, length), k)
    values = a.correlations(size)
    assert len(values) == size
    assert a.correlations(0) == []
    for m in [0, 1, size - 1, *rng.sample(range(size), 60)]:
        assert values[m] == a.correlation(m)


@pytest.mark.parametrize("minimal", [True, False])
@pytest.mark.parametrize(("k", "length"), [(2, 1), (2, 3), (2, 4), (3, 2), (4, 2)])
def test_representation(k, length, minimal, rng):
    a = PatternSequence(oracles.random_set(rng, k, length), k)
    left, mu, right = a.correlation_representation(minimal)
    assert mu[0] * right == right
    assert mu[0].base_ring() is QQ
    assert mu[0].is_immutable()
    for m in map(Integer, [*range(30), 10**6 + 3]):
        assert left * prod(mu[d] for d in m.digits(k)) * right == a.correlation(m)


@pytest.mark.parametrize(("k", "length"), [(2, 1), (2, 2), (2, 3), (3, 1), (3, 2)])
def test_minimal_dimension_against_sage(k, length, rng):
    ring = pytest.importorskip("sage.combinat.regular_sequence").RegularSequenceRing(k, QQ)
    for _ in range(3):
        a = PatternSequence(oracles.random_set(rng, k, length), k)
        left, mu, right = a.correlation_representation(minimal=False)
        gamma = a.correlation_sequence()
        assert gamma.dimension() == ring(mu, left, right).minimized().dimension()
        assert [gamma[m] for m in range(20)] == a.correlations(20)


def test_an_unlucky_prime_changes_nothing(monkeypatch):
    a = PatternSequence("110, 1011")
    dimension = len(a.correlation_representation()[0])
    unlucky, primes = iter([3, 5, 7]), modular.primes
    monkeypatch.setattr(modular, "primes", lambda *order: chain(unlucky, primes(*order)))
    a = PatternSequence("110, 1011")
    left, mu, right = a.correlation_representation()
    assert len(left) == dimension
    assert left * mu[1] * mu[0] * mu[1] * right == a.correlation(5)
    assert next(unlucky, None) != 3


def test_extreme_representations():
    assert len(saturated_sequence(2, 10).correlation_representation()[0]) == 1
    zero = PatternSequence("1").correlation_representation(other=PatternSequence("11"))
    assert len(zero[0]) == 0

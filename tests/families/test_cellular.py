"""Sequences of cellular automata, and the closing test."""

import re
from itertools import combinations, product
from math import prod

import numpy as np
import pytest
from oracles import exact_mean, expansion, fraction, integers
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer

from sage_patseq import (
    LimitError,
    PatternSequence,
    cellular_sequence,
    closing_delay,
    limits,
    pattern_sequences,
    saturated_sequence,
)

H2 = [[1, 1], [1, -1]]
H4 = np.kron(H2, H2).tolist()


def table_of(number, width, k=2):
    return {y: number // k**i % k for i, y in enumerate(product(range(k), repeat=width))}


def number_of(rule, width, k=2):
    return sum(rule(*y) * k**i for i, y in enumerate(product(range(k), repeat=width)))


def outputs(F, word):
    width = len(next(iter(F)))
    return [F[tuple(word[i : i + width])] for i in range(len(word) - width + 1)]


def by_definition(F, gap, H, reverse, n):
    """The product over every window of the padded expansion, each divided by that of zeros."""
    zeros = next(iter(F))
    padding = [0] * (len(zeros) + gap + 1)
    word = (padding + expansion(n, len(H)) + padding)[:: -1 if reverse else 1]
    return prod(H[x][o] * H[0][F[zeros]] for x, o in zip(word, outputs(F, word[gap + 1 :])))


def delay_by_search(F, k=2):
    """Follow the pairs of windows with equal outputs forwards, until they end, merge or recur."""
    pairs = {(u, v) for u, v in combinations(F, 2) if u[:-1] == v[:-1] and F[u] == F[v]}
    history = []
    while pairs and pairs not in history and all(u[1:] != v[1:] for u, v in pairs):
        history.append(pairs)
        steps = product(pairs, range(k), range(k))
        pairs = {((*u[1:], a), (*v[1:], b)) for (u, v), a, b in steps}
        pairs = {(u, v) for u, v in pairs if F[u] == F[v]}
    return Infinity if pairs else len(history)


def has_a_free_digit(F, gap):
    """The hypothesis of the lemma in the manual, for a binary closing rule."""
    width = len(next(iter(F)))

    def holds(u, v):
        if outputs(F, u) == outputs(F, v):
            return all(holds([*u, a], [*v, b]) for a, b in product(range(2), repeat=2))
        x = len(u) - width - gap - 1
        if not 0 <= x < width - 1:
            return x < 0
        u[x] = v[x] = 1 - u[x]
        return outputs(F, u[:-1]) == outputs(F, v[:-1])

    return all(holds([*s, 0], [*s, 1]) for s in product(range(2), repeat=width - 1))


def check_refusal(number, width, k=2):
    """The two inputs in the error fork after a whole state, and have the same outputs."""
    with pytest.raises(ValueError, match="not closing") as error:
        cellular_sequence(number, width, k=k)
    found = re.findall(r"(\d+)\((\d+)\)", str(error.value))
    u, v = ([*map(int, head + cycle * (width + 1))] for head, cycle in found)
    assert [*map(len, found[0])] == [*map(len, found[1])]
    assert u[: width - 1] == v[: width - 1] and u[width - 1] != v[width - 1]
    assert outputs(table_of(number, width, k), u) == outputs(table_of(number, width, k), v)


def check_binary_rule(number, width):
    """Check all that the manual says of one rule, and return its delay."""
    F = table_of(number, width)
    delay = closing_delay(number, width)
    assert delay == delay_by_search(F)
    if delay == Infinity:
        check_refusal(number, width)
        return delay
    gaps = range(delay + 2)
    expected = [has_a_free_digit(F, gap) for gap in gaps]
    assert all(expected[max(delay - 1, 0) :])
    for reverse in (False, True):
        built = [cellular_sequence(number, width, gap, reverse=reverse) for gap in gaps]
        assert [a.is_noncorrelated() for a in built] == expected
        a = cellular_sequence(number, width, reverse=reverse)
        gap = expected.index(True)
        assert a == built[gap]
        size = 2 ** (width + gap + 1)
        assert a.length() <= width + gap + 1
        assert a[:size] == [by_definition(F, gap, H2, reverse, n) for n in range(size)]
    return delay


@pytest.mark.parametrize(
    "width, by_delay",
    [
        (1, [2]),
        (2, [4, 2]),
        (3, [16, 4, 2]),
        pytest.param(4, [256, 16, 36, 2, 4], marks=pytest.mark.long),
    ],
)
def test_every_binary_rule(width, by_delay):
    delays = [check_binary_rule(number, width) for number in range(2**2**width)]
    assert np.bincount([int(d) for d in delays if d < Infinity]).tolist() == by_delay


def flip(a, b, c, d):
    return (c + (1 - a) * b * (1 - d)) % 2


def test_some_rules_of_four_digits(rng):
    balanced = [sum(1 << i for i in ones) for ones in combinations(range(16), 8)]
    delays = {number: closing_delay(number, 4) for number in rng.sample(balanced, 1500)}
    chosen = [number for number, delay in delays.items() if 0 < delay < Infinity]
    assert len(chosen) > 3
    for number in [*chosen, *list(delays)[:60]]:
        check_binary_rule(number, 4)
    assert check_binary_rule(number_of(flip, 4), 4) == 2


@pytest.mark.long
def test_no_binary_rule_works_unless_it_is_closing():
    for width in range(1, 5):
        for number in range(0, 2**2**width, 2):  # the rules that send 0...0 to 0
            if closing_delay(number, width) == Infinity:
                for gap, reverse in product(range(5), (False, True)):
                    a = cellular_sequence(number, width, gap, reverse=reverse)
                    assert not a.is_noncorrelated()


def scrambled(H, rng):
    """A Hadamard matrix that is neither normalised nor symmetric."""
    rows = [[sign * x for x in row] for row, sign in zip(H, rng.choices([1, -1], k=len(H)))]
    columns = [[sign * x for x in c] for c, sign in zip(zip(*rows), rng.choices([1, -1], k=len(H)))]
    return rng.sample(columns, len(H))


@pytest.mark.parametrize("H, width", [(H2, 1), (H2, 3), (H4, 1), (H4, 2)])
def test_any_rule_and_matrix_give_the_invariant_product(H, width, rng):
    k = len(H)
    for gap, reverse, _ in product(range(3), (False, True), range(3)):
        number, given = rng.randrange(k**k**width), scrambled(H, rng)
        F = table_of(number, width, k)
        a = cellular_sequence(number, width, gap, k, given, reverse)
        assert isinstance(a, PatternSequence) and a.is_dilation_invariant()
        assert a == cellular_sequence(lambda *y, F=F: F[y], width, gap, k, matrix(given), reverse)
        for n in [*range(20), *(rng.getrandbits(30) for _ in range(10))]:
            assert a[n] == by_definition(F, gap, given, reverse, n)


def half_shifts(k, rng):
    """A rule of delay 1: half of its first digit, and a half of the second that the first picks."""
    halves = [rng.sample(range(k // 2), k // 2) for _ in range(2 * k)]
    names = rng.sample(range(k), k)
    return lambda u, v: names[u % 2 + 2 * halves[2 * u + v % 2][v // 2]]


@pytest.mark.parametrize("k", [4, 8, 12])
@pytest.mark.parametrize("reverse", [False, True])
def test_the_theorem_in_larger_bases(k, reverse, rng):
    for _ in range(24 // k):
        rule = half_shifts(k, rng)
        H = scrambled(saturated_sequence(k, 2).hadamard_matrices()[""].rows(), rng)
        assert closing_delay(rule, 2, k) == 1
        built = [cellular_sequence(rule, 2, gap, k, H, reverse) for gap in (0, 1)]
        shorter = PatternSequence([rng.choices(range(1, k), k=2), [1, 0]], k)
        assert built[1].is_noncorrelated() and (built[1] * shorter).is_noncorrelated()
        least = built[0] if built[0].is_noncorrelated() else built[1]
        assert cellular_sequence(rule, 2, None, k, H, reverse) == least


@pytest.mark.parametrize("reverse, shift", [(False, 1), (True, 6)])
def test_a_gap_one_below_the_delay_can_fail_in_base_four(reverse, shift):
    def rule(u, v):
        return 2 * (u % 2) + (v // 2 + v * (u == 0)) % 2

    assert closing_delay(rule, 2, 4) == 1
    a = cellular_sequence(rule, 2, 0, 4, H4, reverse)
    terms = integers(a[: 4**7 + shift])
    assert a.first_correlated_shift() == shift
    assert exact_mean(terms[:-shift] * terms[shift:], 4, 5) == fraction(a.correlation(shift))
    assert cellular_sequence(rule, 2, None, 4, H4, reverse).length() == 4


@pytest.mark.parametrize("reverse", [False, True])
def test_shorter_patterns_are_free(reverse, rng):
    for gap in range(1, 5):
        length = 4 + gap - 2
        words = [word for word in product("01", repeat=length) if "1" in word]
        for _ in range(5):
            shorter = PatternSequence(
                ["".join(word) for word in rng.sample(words, len(words) // 2)]
            )
            assert (cellular_sequence(flip, 4, gap, reverse=reverse) * shorter).is_noncorrelated()


def after_01(p_from, q_from):
    """The rule that replaces the digits p q after each 01 by two linear forms in them."""

    def rule(a, b, c, d, e):
        if (b, c) == (0, 1):
            return np.dot(p_from, (d, e)) % 2
        return np.dot(q_from, (c, d)) % 2 if (a, b) == (0, 1) else d

    return rule


FORMS = [((0, 1), (1, 0)), ((0, 1), (1, 1)), ((1, 1), (1, 0)), ((1, 1), (0, 1))]


def test_four_rules_give_all_the_counterexamples_of_length_six():
    """With the manual's description of the 1024, which the census confirms."""
    described = []
    for x, y in product([0, 1], repeat=2):
        patterns = ["1*01*1", "10001", "11001", "11101", "11111"]
        described.append(patterns + ["1*011"] * x + ["101*1"] * y + ["1011"] * (1 - x * y))
    rules = [after_01(*pair) for pair in FORMS]
    for step in (1, -1):
        expected = {PatternSequence([word[::step] for word in A]) for A in described}
        assert {cellular_sequence(rule, 5, reverse=step < 0) for rule in rules} == expected
    assert all(has_a_free_digit(table_of(int(number_of(rule, 5)), 5), 0) for rule in rules)
    assert cellular_sequence(rules[0], 5) == pattern_sequences.Unsaturated()


@pytest.mark.long
def test_only_the_exchange_needs_five_digits():
    def longest(a):
        return frozenset(word for word in a.patterns() if len(word) > 4)

    closing = [number for number in range(2**16) if closing_delay(number, 4) < Infinity]
    known = {longest(cellular_sequence(n, 4, 1, reverse=r)) for n in closing for r in (False, True)}
    for reverse in (False, True):
        built = [cellular_sequence(after_01(*pair), 5, reverse=reverse) for pair in FORMS]
        assert [longest(a) in known for a in built] == [False, True, True, True]


def test_the_closing_test_in_other_bases(rng):
    rules = [(rng.sample([0, 1, 2] * 3, 9), 3) for _ in range(150)]
    rules += [(rng.sample([0, 1, 2, 3] * 4, 16), 4) for _ in range(30)]
    for digits, k in rules:
        number = sum(digit * k**i for i, digit in enumerate(digits))
        delay = closing_delay(number, 2, k)
        assert delay == delay_by_search(table_of(number, 2, k), k)
        if k == 4 and delay == Infinity:
            check_refusal(number, 2, k)
    assert [closing_delay(lambda *y, i=i: y[i], 4, 3) for i in range(4)] == [3, 2, 1, 0]


@pytest.mark.parametrize("k", [2, 4, 12, 20])
def test_the_identity_gives_the_saturated_sequence(k):
    assert cellular_sequence(lambda y: y, 1, k=k) == saturated_sequence(k, 2)


def test_the_ways_to_give_a_rule():
    ways = [6, Integer(6), np.int64(6), lambda a, b: a ^ b, lambda a, b: a != b]
    ways += [lambda a, b: Zmod(2)(a + b), lambda *y: np.sum(y) == 1, sum(Zmod(2)["a, b"].gens())]
    assert {cellular_sequence(rule, 2) for rule in ways} == {PatternSequence("11, 1*1")}


@pytest.mark.parametrize(
    "arguments, error, message",
    [
        (("30", 3), TypeError, "a rule that is not a function must be an integer, not '30'"),
        ((-1, 3), ValueError, "must not be negative"),
        ((4**4, 1, 0, 4), ValueError, r"below 4\^4, but is 256"),
        ((2, 0), ValueError, "the width must be at least 1"),
        ((2, 1, -1), ValueError, "the gap must not be negative"),
        ((2, 1, 0, 3), ValueError, "no Hadamard matrix of order 3"),
        ((2, 1, 0, 2, [[1, 1], [1, 1]]), ValueError, "not orthogonal"),
        ((lambda y: y / 1, 1), TypeError, r"gives 0.0 at \(0,\)"),
        ((lambda y: -y, 1), ValueError, r"gives -1 at \(1,\)"),
        ((2, 10**9), LimitError, "table_size"),
        ((2, 1, 10**9), LimitError, "table_size"),
        ((2, 13), LimitError, "the closing test of width 13"),
    ],
)
def test_what_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        cellular_sequence(*arguments)


def test_a_rule_that_permutes_its_last_digit_needs_no_pairs():
    with limits(table_size=2**9):
        assert cellular_sequence(lambda *y: (y[-1] + prod(y[:-1])) % 2, 8).is_saturated()

"""Shifts, progressions, block codes and replacements, against the same work on a long prefix."""

import pytest
from fixed_points import prefix, seeded_sequences
from sage.combinat.words.word import Word
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from samples import random_automatic

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    PatternSequence,
    UndecidedError,
    limits,
    morphic_sequences,
)

M = MorphicSequence
F, T = M("0->01, 1->0"), AutomaticSequence.from_morphism("0->01, 1->10")
TRIBONACCI = morphic_sequences.Tribonacci()


def replaced(terms, rules):
    result, place = [], 0
    while place < len(terms) - 4:
        copy = terms[place : place + 1]
        matches = (rule for rule in rules if terms[place : place + len(rule[0])] == rule[0])
        left, right = next(matches, (copy, copy))
        result, place = result + right, place + len(left)
    return result


def random_rules(rng):
    lefts = {tuple(rng.choices([0, 1], k=rng.randint(1, 3))) for _ in range(rng.randint(1, 3))}
    ordered = sorted(lefts, key=lambda left: (-len(left), left))
    return [(list(left), rng.choices([0, 1, 2], k=rng.randint(1, 3))) for left in ordered]


def test_every_operation_on_seeded_morphisms(rng):
    for images, words, f in seeded_sequences(rng, 60):
        terms, a, b = prefix(images, words, 400), rng.randint(0, 4), rng.randint(0, 9)
        expected = terms[b::a][:60] if a else terms[b : b + 1] * 9
        assert f.subsequence(a, b)[: len(expected)] == expected
        width = rng.randint(1, 5)
        coded = f.block_code(lambda *block: int("".join(map(str, block)), 2), width)
        blocks = [terms[n : n + width] for n in range(len(terms) - width)]
        assert coded[: len(blocks)] == [int("".join(map(str, block)), 2) for block in blocks]
        expected = replaced(terms, rules := random_rules(rng))
        assert f.replace(rules)[: len(expected)] == expected
        difference = f.subsequence(1, b) - f
        assert difference[: len(terms) - b] == [y - x for x, y in zip(terms, terms[b:])]
        morphism, coding = f.morphism()
        assert M(morphism, coding, start=1)[: len(terms)] == terms


def test_the_morphism_is_one_that_sage_can_iterate():
    for f in (F.image("0->011, 1->"), TRIBONACCI.subsequence(2, 5), M("0->0010, 1->1")):
        morphism, coding = f.morphism()
        assert [coding[letter] for letter in morphism.fixed_point(1)[:300]] == f[:300]


@pytest.mark.parametrize("f", [F, TRIBONACCI, M("0->0010, 1->1"), M("0->001, 1->1")], ids=range(4))
@pytest.mark.parametrize("shift", [70, 1000, 10**18])
def test_long_shifts(f, shift):
    with limits(table_size=2**18):
        g = f.subsequence(1, shift)
    assert g[:500] == f[shift : shift + 500] and g[10**30] == f[10**30 + shift]
    assert g.correlation(3) == f.correlation(3)


def test_a_shift_is_combined_with_its_sequence():
    for f in (F, TRIBONACCI):
        assert (f * f.subsequence(1, 1000)).mean() == f.correlation(1000)
        assert f.correlation(5, f.subsequence(1, 100)) == f.correlation(105)


def test_a_progression_has_the_frequencies_of_the_whole():
    """
    The Fibonacci word has no rational eigenvalue outside Z, so all residue classes look alike.
    """
    assert F.subsequence(10, 3).correlations(3) == [F.correlation(10 * m) for m in range(3)]
    chacon = M("0->0010, 1->1")  # its bounded letter is then empty at 15 levels out of 16
    assert chacon.subsequence(17, 2).correlation(1) == chacon.correlation(17)


def test_automatic_sequences_stay_automatic_if_lengths_change_evenly(rng):
    for _ in range(12):
        s = random_automatic(rng, k := rng.choice([2, 3]), 4, 2)
        terms, values = s[:500], sorted(set(s[:500]) | set(s.morphism()[1].values()))
        coded = s.block_code(lambda x, y, z: x + 2 * y * z, 3)
        assert coded.base() == k
        assert coded[:400] == [terms[n] + 2 * terms[n + 1] * terms[n + 2] for n in range(400)]
        for size in (1, 2, 3):
            rules = [([x, y], [x - y, y, 7][:size]) for x in values for y in values]
            expected = replaced(terms, rules)
            assert s.replace(rules).base() == k and s.replace(rules)[: len(expected)] == expected
    assert isinstance(T.replace("00->11"), AutomaticSequence)
    assert isinstance(T.replace("00->1"), MorphicSequence)
    assert T.block_code(lambda *block: sum(block), 100)[:50] == [
        sum(T[n : n + 100]) for n in range(50)
    ]


@pytest.mark.parametrize(
    "rules",
    [
        "00->2, 1->",
        "00->2 1->ε",
        "0 0 -> 2; 1 -> null",
        "[00->2, 1->]",
        "(0,0)->(2), 1->()",
        r"$00 \mapsto 2$, $1 \mapsto$",
        {"00": 2, 1: []},
        {(0, 0): "2", Word([1]): ""},
        [([0, 0], [2]), ("1", ())],
    ],
    ids=str,
)
def test_ways_to_write_rules(rules):
    expected = replaced(F[:300], [([0, 0], [2]), ([1], [])])
    assert F.replace(rules)[: len(expected)] == expected


def test_rules_on_other_numbers(tmp_path):
    t, w = PatternSequence("1"), CyclotomicField(3).gen()
    expected = replaced(t[:200], [([1, -1], [10]), ([-1], [QQ((1, 2)), w])])
    (tmp_path / "rules.txt").write_text("1-1 -> [10]  # ten\n-1 -> 1/2 zeta3\n")
    for rules in ("1 -1->[10], -1->1/2 zeta3", tmp_path / "rules.txt"):
        assert t.replace(rules)[: len(expected)] == expected
    root = AA(2).nth_root(3)
    assert F.map([root, 1]).replace({(root, root): 5}).map({root: 0, 1: 1, 5: 2}) == F.replace(
        "00->2"
    )
    assert F.block_code("00->10, 01->-1, 10->1/2", 2)[:3] == [-1, QQ((1, 2)), 10]
    assert F.block_code({(0, 0): 1, (0, 1): 0, (1, 0): 0, (1, 1): 9}, 2) == F.block_code(
        max, 2
    ).map([1, 0])


def test_the_first_rule_that_matches_is_taken():
    assert F.replace("00->2, 0->0, 1->1")[:9] == [0, 1, 2, 1, 0, 1, 2, 1, 2]
    with pytest.warns(UserWarning, match="'0 0' never applies.*put the longer rule first"):
        assert F.replace("0->0, 1->1, 00->2") == F


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: F.replace("0->, 1->"), ValueError, "not an infinite sequence"),
        (lambda: F.replace("->1"), ValueError, "empty left side"),
        (lambda: F.replace("0,0->1"), ValueError, "'0' in '0,0->1' is not one rule"),
        (lambda: F.replace("0a->1"), ValueError, "letter 'a' of '0a' is not a number"),
        (lambda: F.replace({0: 0.5}), TypeError, "0.5 is not an exact number"),
        (lambda: F.replace(3), TypeError, "the rules must be text"),
        (lambda: F.map([1, 10]).replace("10->0"), ValueError, r"write \[10\] or 1 0"),
        (lambda: F.block_code("00->1, 01->0", 2), ValueError, "no value for the block '1 0'"),
        (lambda: F.block_code("00->1", 3), ValueError, "has 2 values, but the width is 3"),
        (lambda: F.block_code("00->1 1", 2), ValueError, "use the method replace"),
        (lambda: F.block_code("00->1, 00->2", 2), ValueError, "two values, 1 and 2"),
        (lambda: F.block_code(sum, 3), TypeError, "must take 3 arguments"),
        (lambda: F.block_code(max, 0), ValueError, "at least 1, but is 0"),
        (lambda: F.block_code(max, 10**12), LimitError, "table_size"),
        (lambda: F.subsequence(1, -1), ValueError, "must not be negative"),
        (lambda: F.subsequence(10**9), LimitError, "automaton_states"),
        (lambda: F + T, UndecidedError, "generate both with one morphism"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (F, M("0->010, 1->01")),
        (F, M("0->010, 1->01").subsequence(1, 3)),
        (F, M("0->10, 1->0", start=1)),
        (F, F.replace("01->0, 0->1").map([5, 7])),
        (F, M("0->00", [3])),
        (F, PatternSequence("01, 10")),
        (F, M("0->012, 1->1, 2->2")),
        (M("0->01, 1->0011"), M("0->01, 1->0011").as_automatic_sequence()),
        (M("0->0110, 1->1001"), PatternSequence("11")),
        (M("0->0010, 1->1"), M("a->aba, b->abb", "a->0, b->1").image("0->0, 1->01")),
    ],
    ids=range(10),
)
def test_sums_and_products_of_sequences_with_other_morphisms(f, g):
    ours, theirs = f[:2000], g[:2000]
    assert (f - g)[:2000] == [x - y for x, y in zip(ours, theirs)]
    assert (g * f)[:2000] == [x * y for x, y in zip(ours, theirs)]
    assert f.correlation_sum(7, 1000, g) == sum(x * y for x, y in zip(ours[:1000], theirs[7:]))
    assert f.correlations(4, g) == [f.correlation(m, g) for m in range(4)]
    assert f.correlation(0, g) == (f * g).mean()

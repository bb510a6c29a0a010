"""Factors and their frequencies, against published values, Sage's languages and long prefixes."""

import pickle
from collections import Counter

import pytest
from fixed_points import prefix, primitive_morphism, seeded_sequences
from sage.combinat.words.morphism import WordMorphism
from sage.combinat.words.word import Word
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from samples import random_automatic

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    NoLimitError,
    PatternSequence,
    automatic_sequences,
    morphic_sequences,
)

M = MorphicSequence
F, T = M("0->01, 1->0"), AutomaticSequence.from_morphism("0->01, 1->10")


def factors(terms, n):
    return Counter(tuple(terms[i : i + n]) for i in range(len(terms) - n + 1))


@pytest.mark.parametrize(
    ("s", "counts"),
    [
        (T, [2, 4, 6, 10, 12, 16, 20, 22, 24, 28]),  # OEIS A005942
        (PatternSequence("11"), [2, 4, 8, 16, 24, 36, 46, *range(56, 9000, 8)]),  # A005943
        (automatic_sequences.Paperfolding(), [2, 4, 8, 12, 18, 23, *range(28, 900, 4)]),  # A337120
        (F, list(range(2, 3000))),
        (morphic_sequences.Tribonacci(), list(range(3, 3000, 2))),
        (M("0->001, 1->1"), [2, 4, 6, 9, 13, 17, 22, 28, 35, 43]),  # A006697
        (M("0->0010, 1->1"), [2, *range(3, 900, 2)]),  # Chacon, by Ferenczi
    ],
    ids=range(7),
)
def test_published_complexities(s, counts):
    assert s.factor_complexity(len(counts) + 1) == [1, *counts]
    assert s.number_of_factors(len(counts)) == counts[-1]
    assert [len(s.factor_set(n)) for n in range(6)] == [1, *counts[:5]]


def test_against_the_language_in_sage(rng):
    for _ in range(10):
        images, n = primitive_morphism(rng, rng.randint(2, 4)), rng.randint(2, 7)
        theirs = WordMorphism(images).language(n)
        assert M(images, start=0).factor_set(n) == set(theirs)


def factors_by_levels(images, words, n):
    """Apply the morphism 40 times, and keep of each supertile its ends and its factors."""
    supertiles, found = [tuple(word) for word in words], set()
    occurring = {0}
    for _ in images:
        occurring |= {b for a in occurring for b in images[a]}
    for _ in range(40):
        found |= {x for a in occurring for x in factors(supertiles[a], n) if None not in x}
        supertiles = [x if len(x) <= 2 * n else (*x[:n], None, *x[-n:]) for x in supertiles]
        supertiles = [sum((supertiles[b] for b in images[a]), ()) for a in range(len(images))]
    return found


def test_the_factors_of_seeded_morphisms(rng):
    for images, words, f in seeded_sequences(rng, 80):
        expected = [factors_by_levels(images, words, n) for n in (1, 2, 3, 7)]
        assert [set(map(tuple, f.factor_set(n))) for n in (1, 2, 3, 7)] == expected
        assert expected[-1] >= set(factors(prefix(images, words, 300), 7))
        assert [f.factor_complexity(8)[n] for n in (1, 2, 3, 7)] == list(map(len, expected))


def test_a_factor_that_occurs_once_and_far_out():
    late = {n: [n + 1, "c"] for n in range(1, 70)}
    images = {0: [0, 1], **late, 70: ["c", "c"], "c": ["c", "c"]}
    f = M(images, lambda letter: int(letter == 70), 0)
    assert f[: 10**4] == [0] * 10**4
    assert set(map(tuple, f.factor_set(2))) == {(0, 0), (0, 1), (1, 0)}
    assert f.factor_frequencies(2)["01"] == 0 == f.frequency("1")


def test_the_frequencies_in_thue_morse():
    assert (T.frequency("01"), T.frequency("00")) == (QQ((1, 3)), QQ((1, 6)))
    assert Counter(T.factor_frequencies(6).values()) == {QQ((1, 12)): 8, QQ((1, 24)): 8}


def test_frequencies_against_sums_over_very_long_prefixes(rng):
    outcomes = Counter()
    for _, _, f in seeded_sequences(rng, 40):
        n, stop = rng.randint(1, 4), rng.randrange(10**150, 10**151)
        try:
            table = f.factor_frequencies(n)
        except NoLimitError:
            outcomes["no limit"] += 1
            continue
        assert sum(table.values()) == 1 and set(table) == f.factor_set(n)
        word = rng.choice(list(table))
        places = f.block_code(lambda *block: int(list(block) == list(word)), n)  # noqa: B023
        assert abs(float(places.partial_sum(stop) / stop) - float(table[word])) < 0.03
        assert f.frequency(word) == table[word] and AA(places.mean()) == AA(table[word])
        gapped = {-2: word[0], n - 3: word[-1]}
        assert f.frequency(gapped) == sum(
            x for w, x in table.items() if w[:: n - 1 or 1] == word[:: n - 1 or 1]
        )
    assert outcomes["no limit"] < 10


def test_frequencies_against_the_correlations_of_an_automaton(rng):
    compared = 0
    for _ in range(15):
        s = random_automatic(rng, rng.choice([2, 3]), 4, 2).map(lambda x: int(x == 1))
        shifts = [rng.randrange(1, 10**9) for _ in range(2)]
        try:
            expected = s.higher_correlation(shifts)
        except NoLimitError:
            with pytest.raises(NoLimitError):
                s.frequency(dict.fromkeys([0, *shifts], 1))
            continue
        assert s.frequency(dict.fromkeys([0, *shifts], 1)) == expected
        assert M(s).higher_correlation(shifts) == expected
        compared += 1
    assert compared > 10


def test_four_distant_places_in_the_fibonacci_word():
    """The term n is 1 if (n + 2) alpha lies in [0, alpha) modulo 1, so the places share an arc."""
    alpha, offsets = (3 - AA(5).sqrt()) / 2, [0, 10**18, 10**18 + 89, 679891637638612258]
    starts = [m * alpha - (m * alpha).round() for m in offsets]
    shared = max(alpha - (max(starts) - min(starts)), 0)
    assert shared > 0 and AA(F.frequency(dict.fromkeys(offsets, 1))) == shared


def test_ways_to_write_a_word():
    t = PatternSequence("1")
    for word in ("1 -1", "1-1", "1, -1", "(1,-1)", [1, -1], Word([1, -1]), {5: 1, 6: "-1"}):
        assert t.frequency(word) == QQ((1, 3))
    assert t.frequency(-1) == t.frequency("-1") == QQ((1, 2))
    assert (t.frequency(""), t.frequency({}), t.frequency([1, 7])) == (1, 1, 0)
    assert F.frequency(Word("01")) == F.frequency("01") == F.mean()
    table = t.factor_frequencies(2)
    assert table["1 1"] == table[1, 1] == table[Word([1, 1])] == QQ((1, 6)) and "1 7" not in table
    assert pickle.loads(pickle.dumps(table)) == table
    assert t.factor_frequencies(0) == {Word(): 1} and t.factor_complexity(0) == []


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: F.frequency("0a"), ValueError, "'a' of '0a' is not a number"),
        (lambda: F.frequency([0.5]), TypeError, "not an exact number"),
        (lambda: F.frequency(F), TypeError, "expected a finite word"),
        (lambda: F.frequency({"a": 1}), TypeError, "each offset must be an integer, not 'a'"),
        (lambda: F.factor_set(-1), ValueError, "must not be negative, but is -1"),
        (lambda: F.factor_set(10**4), LimitError, "listing the factors of length 10000"),
        (lambda: F.number_of_factors(10**18), LimitError, "list_length"),
        (lambda: M("2->201, 0->000, 1->111").factor_frequencies(1), NoLimitError, "of the word: 0"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_factor_is_found_however_it_is_written():
    found = F.factor_set(3)
    assert all(x in found for x in ("010", "0 1 0", [0, 1, 0], (0, 1, 0), Word("010")))
    assert not any(x in found for x in ("110", "01", [0, 2, 0], Word("aba"), None))
    assert pickle.loads(pickle.dumps(found)) == found == set(found)

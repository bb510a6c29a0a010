"""The word to which the iterates of a morphism tend, and Sage's own infinite words."""

import warnings

import oracles
import pytest
from sage.combinat.words.morphism import WordMorphism
from sage.combinat.words.word_generators import words

from sage_patseq import AutomaticSequence, MorphicSequence, PatternSequence

FIBONACCI = WordMorphism("0->01,1->0")


def iterate(images, start, times, size=60):
    """The beginning of an iterate. It is cut far later, since letters may yet be erased."""
    word = [start]
    for _ in range(times):
        word = [new for letter in word for new in images[letter]][: 20 * size]
    return word[:size]


def test_a_limit_that_does_not_begin_with_the_start():
    with pytest.warns(UserWarning, match=r"begins with '2', and not with the start 1"):
        s = MorphicSequence("1->2, 2->21", start=1)
    assert s[:60] == iterate({1: [2], 2: [2, 1]}, 1, 12)
    with pytest.warns(UserWarning, match=r"begins with '0', and not with the start '1'"):
        s = AutomaticSequence.from_morphism("0->01, 1->00", start="1")
    assert s[:60] == iterate({0: [0, 1], 1: [0, 0]}, 1, 8)


def test_a_fixed_point_that_begins_with_an_erased_letter():
    coding, terms = {"a": 0, "b": 1, "c": 2}, iterate([[2, 0, 1], [0], []], 0, 12)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        s = MorphicSequence("a->cab, b->a, c->", coding)
        assert s[:60] == MorphicSequence("a->cab, b->a, c->", coding, "c")[:60] == terms
    with pytest.warns(UserWarning, match="begins with 'c'"):
        assert MorphicSequence("a->cab, b->a, c->", coding, "a")[:60] == terms
    image = MorphicSequence("0->01, 1->0").image("0->201, 1->0")
    assert (s.mean(), s.correlation(3)) == (image.mean(), image.correlation(3))


def test_an_ordinary_fixed_point_stays_the_default():
    assert MorphicSequence("0->201, 1->11, 2->")[:5] == [1] * 5


def test_random_morphisms_against_their_iterates(rng):
    """On four letters, every cycle has a length that divides 12."""
    elsewhere = refused = 0
    for _ in range(250):
        images = {a: rng.choices(range(4), k=rng.choice([0, 1, 1, 2, 2, 3])) for a in range(4)}
        terms = iterate(images, 0, 36, 12)
        if len(terms) < 12:
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                s = MorphicSequence(images, start=0)
            except ValueError:
                refused += 1
                is_periodic = any(terms[p:] == terms[:-p] for p in (1, 2, 3, 4))
                assert terms != iterate(images, 0, 37, 12) or is_periodic, images
                continue
        assert s[:12] == terms, images
        assert len(caught) == (terms[0] != 0)
        elsewhere += len(caught)
    assert elsewhere > 20 and refused > 10


def test_iterates_that_have_no_limit():
    with pytest.raises(ValueError, match=r"no fixed point starts with 2; choose start= from"):
        MorphicSequence("0->10, 1->01, 2->00", start=2)


@pytest.mark.parametrize(
    "word",
    [
        FIBONACCI.fixed_point("0"),
        words.FibonacciWord(construction_method="fixed point"),
        words.FixedPointOfMorphism("0->01,1->10", "1"),
        words.FixedPointOfMorphism("1->123,2->,3->31", "3"),
        words.ThueMorseWord(),
        words.ThueMorseWord([5, 3, 4], base=2),
        words.ThueMorseWord([1, -1], base=5),
    ],
    ids=repr,
)
def test_words_that_know_their_morphism(word):
    assert MorphicSequence(word)[:200] == [int(letter) for letter in word[:200]]


def test_uniform_words_are_automatic():
    coding, from_morphism = {"a": 1, "b": -1}, AutomaticSequence.from_morphism
    assert from_morphism(words.ThueMorseWord("ab"), coding) == PatternSequence("1")
    word = WordMorphism("a->ab,b->ba").fixed_point("b")
    assert from_morphism(word, coding) == -PatternSequence("1")
    with pytest.raises(ValueError, match="use MorphicSequence"):
        from_morphism(FIBONACCI.fixed_point("0"))
    with pytest.raises(ValueError, match="takes no start"):
        from_morphism(word, coding, "a")


def test_a_word_keeps_its_own_coding():
    plain = FIBONACCI.fixed_point("0")
    word = type(plain)(words.FibonacciWord("xy").parent(), FIBONACCI, "0", {"0": "y", "1": "x"})
    terms = oracles.fixed_point({0: [0, 1], 1: [0]}, 0, 50)
    assert MorphicSequence(word, {"y": 0, "x": 1})[:50] == terms


@pytest.mark.parametrize(
    "word",
    [
        words.FibonacciWord(),
        words.KolakoskiWord(),
        words.ThueMorseWord()[1:],
        words.ThueMorseWord()[:64],
        FIBONACCI.fixed_point("0")[1:],
        WordMorphism("0->1,1->0")(FIBONACCI.fixed_point("0")),
        WordMorphism("0->01,1->").fixed_point("0"),
    ],
    ids=repr,
)
def test_other_words_are_sent_to_the_catalogue_and_to_guess(word):
    for constructor in (MorphicSequence, AutomaticSequence.from_morphism):
        with pytest.raises(ValueError, match=r"morphic_sequences.*guess"):
            constructor(word)

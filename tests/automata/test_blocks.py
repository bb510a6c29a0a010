"""A rule for a block of letters can never apply to a single term, so it is never ignored."""

import warnings

import oracles
import pytest
from sage.combinat.words.morphism import WordMorphism
from sage.combinat.words.word import Word

from sage_patseq import MorphicSequence, PatternSequence

FIBONACCI = MorphicSequence("0->01, 1->0")
TERMS = oracles.fixed_point({0: [0, 1], 1: [0]}, 0, 40)
SAME = {0: [0], 1: [1]}


@pytest.mark.parametrize(
    "rules",
    [
        "0->0, 1->1, 00->2",
        "00->2, 1->",
        "0->0, 1->1, 10->2",
        "0->0, 1->1, 02->2",
        "0->0, 1->1, 0^2->2",
        "0->0, 1->1, [0][1]->2",
        "0->0, 1->1, [0,0]->2",
        "g(0) = 0, g(1) = 1, g(11) = 2",
        {**SAME, "00": [2]},
        {**SAME, "10": [2]},
        {**SAME, "0 1": [2]},
        {**SAME, (0, 0): [2]},
        {**SAME, Word([0, 1]): [2]},
        WordMorphism({"0": ["0"], "1": ["1"], "00": ["2"]}),
        WordMorphism({(0, 1): [0], (0, 0): [1]}),
    ],
    ids=repr,
)
def test_an_image_refuses_a_rule_for_a_block(rules):
    with pytest.raises(ValueError, match=r"block.*replace"):
        FIBONACCI.image(rules)


@pytest.mark.parametrize("block", ["11", "1-1", "-11", "-1-1", "1[-1]"])
def test_blocks_of_signs(block):
    with pytest.raises(ValueError, match=r"block.*replace"):
        PatternSequence("1").image(f"1->0, -1->1, {block}->2")


@pytest.mark.parametrize(
    "rules",
    [
        *(f"0->0, 1->1, {value}->2" for value in ["2", "-1", "12", "[10]", "1/2", "zeta3^2", "a"]),
        ", ".join(f"{n}->[{n}]" for n in range(12)),
        {**SAME, 10: [2], "7": [3], "-12": [4]},
        {str(n): [n] for n in range(12)},
        WordMorphism({**SAME, 10: [2]}),
    ],
    ids=repr,
)
def test_a_rule_for_a_value_that_does_not_occur_is_harmless(rules):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert FIBONACCI.image(rules)[:40] == TERMS


def test_a_value_of_several_digits_is_no_block_where_it_occurs():
    s = MorphicSequence("a->abc, b->a, c->b", {"a": 0, "b": 1, "c": 10})
    assert s.image("0->0, 1->1, 10->2")[:40] == [min(x, 2) for x in s[:40]]


def test_blocks_in_a_walnut_file(tmp_path):
    """Walnut writes the value ten as 10, with no brackets, on the left of a rule."""
    path = tmp_path / "g.txt"
    path.write_text("0 -> 0\n1 -> 1\n00 -> 2\n")
    with pytest.raises(ValueError, match=r"'00'.*block.*replace"):
        FIBONACCI.image(path)
    path.write_text("0 -> 0\n1 -> 1\n10 -> 2\n")
    with pytest.warns(UserWarning, match=r"'10'.*block.*replace"):
        assert FIBONACCI.image(path)[:40] == TERMS
    path.write_text("".join(f"{n} -> [{n}]\n" for n in range(12)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert FIBONACCI.image(path)[:40] == TERMS


@pytest.mark.parametrize("block", ["ab", ("a", "b")], ids=repr)
def test_a_fixed_point_refuses_a_rule_for_a_block_among_letters(block):
    with pytest.raises(ValueError, match=r"block.*replace"):
        MorphicSequence({"a": "ab", "b": "a", block: "b"}, {"a": 0, "b": 1})


def test_a_long_name_is_a_letter_if_an_image_has_it():
    rules = {"a": ["a", "aa"], "aa": ["a"], "unused": ["a"]}
    assert MorphicSequence(rules, {"a": 0, "aa": 1})[:40] == TERMS

"""Patterns as people type and save them."""

from fractions import Fraction

import numpy as np
import pytest
from sage.combinat.words.word import Word
from sage.rings.integer import Integer

from sage_patseq import LimitError, PatternSequence, limits, pattern_count

EXPECTED = PatternSequence([[0, 1, 1], [1, 0]])


@pytest.mark.parametrize(
    "patterns",
    [
        "011, 10",
        "{011, 10}",
        " { 011 ,10, } ",
        "011 10",
        "011;10",
        "011\n10 # comment",
        "'011', \"10\"",
        "011 10 011",
        ["011", "10"],
        ["011, 10", "10"],
        {"011", "10"},
        frozenset({(0, 1, 1), (1, 0)}),
        (word for word in ("011", "10")),
        [Word("011"), Word([1, 0])],
        [["0", "1", "1"], (Integer(1), np.int8(0))],
        [np.array([0, 1, 1]), "10"],
        np.array(["011", "10"]),
        ["*011", "10"],
        [["*", 1, 0], "011"],
    ],
)
def test_spellings(patterns):
    assert PatternSequence(patterns) == EXPECTED


def test_one_word_is_one_pattern():
    assert (
        PatternSequence(Word("011")) == PatternSequence(Word([0, 1, 1])) == PatternSequence("011")
    )


def test_a_repeat_counts_once():
    assert pattern_count("11, 11, 1*", 3) == 1


@pytest.mark.parametrize("patterns", ["1.11, 10.", "{1b a}", "1B\nA", [[1, 11], Word([10])]])
def test_spellings_above_base_ten(patterns):
    a = PatternSequence(patterns, 12)
    assert [list(word) for word in a.patterns()] == [[1, 11], [10]]
    assert "{10., 1.11}" in repr(a)


def test_patterns_too_long_for_int():
    assert PatternSequence("12" * 3000, 3).length() == 6000


@pytest.mark.parametrize(
    ("patterns", "k", "error", "message"),
    [
        (11, 2, TypeError, "the number 11 .*011"),
        ([Integer(11)], 2, TypeError, "the number 11"),
        ([1, 0], 2, TypeError, "list of their own"),
        (1.5, 2, TypeError, "1.5"),
        (None, 2, TypeError, "None"),
        (b"11", 2, TypeError, "b'11'"),
        ([{0, 1}], 2, TypeError, r"\{0, 1\}"),
        ([[1, 0.0]], 2, TypeError, "0.0"),
        (Word(lambda n: 1), 2, TypeError, "finite"),
        ("102", 2, ValueError, "digit 2 in the pattern '102'"),
        ([[1, -1]], 2, ValueError, "digit -1"),
        ("1.12", 12, ValueError, "digit 12"),
        ("00", 2, ValueError, "'00' is all zeros"),
        ("0*", 2, ValueError, r"'0\*' includes .* all zeros"),
        ("", 2, ValueError, "empty pattern"),
        (["1", ""], 2, ValueError, "empty pattern"),
        ([[]], 2, ValueError, "empty pattern"),
        ("1,,11", 2, ValueError, "empty pattern"),
        ("11", 12, ValueError, "'11' is ambiguous"),
        ("1, 2", 12, ValueError, "'1, 2' is ambiguous"),
        ("1,11", 12, ValueError, "ambiguous"),
        ("1..2", 12, ValueError, "not a digit"),
        ("1.0", 2, ValueError, "not a digit"),
        ("1_1", 2, ValueError, "'_' in the pattern"),
        ("\N{ARABIC-INDIC DIGIT ONE}", 2, ValueError, "not a digit"),
        ("[1, 1]", 2, ValueError, "not a digit"),
        ("{11", 2, ValueError, "braces"),
        ("1{0,1}1", 2, ValueError, r"1\*1 stands for"),
        ("__import__('os')", 2, ValueError, "not a digit"),
        ("1", 1, ValueError, "at least 2, but is 1"),
        ("1", 2.0, TypeError, "2.0"),
    ],
)
def test_bad_input(patterns, k, error, message):
    with pytest.raises(error, match=message):
        PatternSequence(patterns, k)


def test_mixed_bases_and_negative_indices():
    a, b = PatternSequence("1"), PatternSequence("1", 3)
    for call in (lambda: a * b, lambda: a.correlation(0, b), lambda: PatternSequence(b)):
        with pytest.raises(ValueError, match=r"in base . with one in base"):
            call()
    for call in (lambda: a[-1], lambda: a(-1), lambda: a[-1:3], lambda: pattern_count("1", -1)):
        with pytest.raises(ValueError, match="negative, but is -1"):
            call()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files(tmp_path, encoding, newline):
    path = tmp_path / "patterns.txt"
    text = '# Mendès France …\n\n011\xa0 # first\n\t"10",,\n'
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert PatternSequence.from_file(str(path)) == PatternSequence(path) == EXPECTED


def test_open_file(tmp_path):
    path = tmp_path / "patterns.txt"
    path.write_text("{011,\n\n 10}\n")
    with path.open() as file:
        assert PatternSequence(file) == EXPECTED


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"11\n\n12\n", r"patterns.txt, line 3: the digit 2"),
        (b"11,#N/A,101\n", "line 1: '#' in the pattern '#N/A'"),
        (b",,\n,,\n", "holds no pattern"),
        (b"# nothing\n", "empty set is written"),
        (b"PK\x03\x04\x14\x00\x00", "not a text file"),
    ],
)
def test_bad_files(tmp_path, data, message):
    path = tmp_path / "patterns.txt"
    path.write_bytes(data)
    with pytest.raises(ValueError, match=message):
        PatternSequence.from_file(path)


def test_file_past_the_limit(tmp_path):
    path = tmp_path / "patterns.txt"
    path.write_text("11\n" * 10)
    with limits(file_size=10), pytest.raises(LimitError, match="30 bytes"):
        PatternSequence.from_file(path)


@pytest.mark.parametrize(
    "text",
    [
        r"\{011, 10\}",
        "A = {011, 10}",
        "A_1 := 011 10",
        r"$B_{2} = \left\{ \mathtt{011},\ \mathtt{10} \right\}$",
        r"\{\mathtt 011, \texttt{10}\}",
        "A =\n{011,\n10}",
    ],
)
def test_sets_as_papers_write_them(text):
    assert PatternSequence(text) == EXPECTED
    assert PatternSequence(r"A = \emptyset") == PatternSequence([])


@pytest.mark.parametrize(
    ("patterns", "k"), [("1 1", 2), ("1, 2, 1", 3), (["1", "1"], 2), ("b b", 12)]
)
def test_a_repeated_lone_digit_gets_a_warning(patterns, k):
    with pytest.warns(UserWarning, match="given twice, and counts once") as caught:
        assert PatternSequence(patterns, k).length() == 1
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_other_repeats_get_none():
    assert PatternSequence("11 11 1") == PatternSequence([[1], [1], [1, 1]])


@pytest.mark.parametrize("value", [[[1, 10**5000]], [{10**5000}], {1: (Fraction(10**5000, 3),)}])
def test_huge_integers_are_quoted_anywhere(value):
    with pytest.raises((TypeError, ValueError), match="pattern") as caught:
        PatternSequence(value)
    assert len(str(caught.value)) < 300


def test_dictionaries_of_words_answer_to_every_spelling():
    matrices = PatternSequence("1*1").hadamard_matrices()
    for key in ("0", (0,), [0], Word("0"), Word([0])):
        assert key in matrices
        assert matrices.get(key) is matrices.copy()[key] is matrices[key]
    for key in ("00", "2", 0, None, "*"):
        assert key not in matrices
        with pytest.raises(KeyError):
            matrices[key]

"""Guessing an automaton from terms."""

import re
from itertools import count, product
from math import isqrt

import numpy as np
import oracles
import pytest
from sage.combinat.words.word import Word
from sage.combinat.words.word_generators import words
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from sage_patseq import AutomaticSequence, LimitError, PatternSequence, automatic_sequences, limits
from sage_patseq._automata.smallest import Tree

S = AutomaticSequence(PatternSequence("110"))
B_FILE = "# A000000 (b-file synthesized from sequence entry)\n"
B_FILE += "".join(f"{n} {S[n]}\n" for n in range(1, 400))


def guess(*arguments, says="this is a guess", **options):
    with pytest.warns(UserWarning, match=says):
        return AutomaticSequence.guess(*arguments, **options)


def test_every_kind_of_input():
    terms = oracles.terms(["110"], 500)
    for given in (terms, terms.tolist(), iter(terms), Word(terms.tolist()), dict(enumerate(terms))):
        assert guess(given, says=r"from 247 terms, and checked on the next 253; no other") == S
    assert guess(lambda n: (-1) ** n.popcount(), length=32) == AutomaticSequence(
        PatternSequence("1")
    )
    signs = {"a": 1, "b": -1}
    for word in (words.ThueMorseWord("ab"), Word("abbabaabbaababbabaababbaabbabaab")):
        assert guess(word, coding=signs).as_pattern_sequence() == PatternSequence("1")
    assert guess(Word("01" * 20), 3)[:50] == [0, 1] * 25
    assert guess(map(GF(3), count()), coding=ZZ, length=99)[:9] == [0, 1, 2] * 3
    t = automatic_sequences.RudinShapiro(3)
    assert guess(t[:1000], 3) == t
    assert guess(S, 4, length=2000)[:5000] == S[:5000]


@pytest.mark.parametrize("k", [2, 3])
def test_random_automata_are_recovered(k, rng):
    for _ in range(8):
        images = {a: [rng.randrange(6) for _ in range(k)] for a in range(6)}
        images[0][0] = 0
        coding = rng.choices(range(3), k=6)
        terms = [coding[letter] for letter in oracles.fixed_point(images, 0, 6000)]
        assert guess(terms, k) == AutomaticSequence.from_morphism(images, coding, start=0)


def test_a_small_kernel_needs_few_terms(rng):
    rows = [[1, 2], [3, 0], [4, 1], [2, 5], [0, 5], [5, 3]]

    def term(n):
        state = 0
        for digit in oracles.expansion(n, 2)[::-1]:
            state = rows[state][digit]
        return state % 3

    s = guess(term, length=600)
    assert int(re.search(r"(\d+) states", repr(s))[1]) > 600 / 4
    assert all(s[n] == term(n) for n in (rng.randrange(2**40) for _ in range(100)))


def test_a_function_is_asked_for_more_when_a_guess_fails():
    assert guess(lambda n: int(n % 101 == 0), says="found from 32768").mean() == ZZ(1) / 101


@pytest.mark.slow
def test_no_guess_passes_without_the_check(rng):
    wrong_at_the_end = [*S[:499], -S[499]]
    squares = [int(isqrt(n) ** 2 == n) for n in range(3000)]
    noise = [rng.choices([0, 1], k=size) for size in (32, 33, 64, 100, 2000) for _ in range(5)]
    for terms in (wrong_at_the_end, squares, words.FibonacciWord()[:2000], range(500), *noise):
        with pytest.raises(ValueError, match=r"too few, or the sequence is not 2-automatic"):
            AutomaticSequence.guess(terms)
    with pytest.raises(ValueError, match="not 3-automatic"):
        AutomaticSequence.guess(S[:3000], 3)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([0] * 31,), ValueError, "31 terms are too few"),
        (([0] * 99, 10**30), ValueError, "99 terms are too few"),
        (([0] * 99, 1), ValueError, "at least 2"),
        (([0.5] * 99,), TypeError, "0.5 is not an exact number"),
        (([[0]] * 99,), TypeError, "each term must be a number"),
        ((Word("ab" * 99),), ValueError, "pass a coding"),
        (("b010060.txt",), TypeError, r"Path\(name\)"),
        ((set(range(99)),), TypeError, "must be a list"),
        (({10**n: 0 for n in range(99)},), LimitError, "list_length"),
        ((abs, 2, None, 2**40), LimitError, "list_length"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        AutomaticSequence.guess(*arguments)


@pytest.mark.parametrize(
    "text",
    [
        B_FILE,
        B_FILE.replace("\n", " \r\n").replace(" ", "\t") + "\n\n\x1a",
        "\ufeffn,a(n)\n" + B_FILE.replace(" ", ",").replace("-", "\N{MINUS SIGN}") + ",\n",
        "-1 7\n" + B_FILE.replace("\n5 ", "\n#5 ").replace("\n40 ", "\n#40 ") + "6 -1 # again",
        "\n".join(reversed(B_FILE.splitlines())),
    ],
    ids=range(5),
)
def test_b_files_keep_their_indices(tmp_path, text):
    (tmp_path / "b.txt").write_bytes(text.encode())
    assert guess(tmp_path / "b.txt", says="no term was given at n = 0") == S


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "holds no terms"),
        ("<html>\n" + B_FILE, "line 1: expected two integers"),
        (B_FILE + "400", "line 401: expected two integers"),
        (B_FILE + "1,000 1", "line 401: expected two integers"),
        (B_FILE + "400 1.5", "line 401: expected two integers"),
        (B_FILE + "6 1", "line 401: the index 6 is given twice, with the terms -1 and 1"),
    ],
    ids=range(6),
)
def test_bad_b_files(tmp_path, text, message):
    (tmp_path / "b.txt").write_text(text)
    with pytest.raises(ValueError, match=message):
        AutomaticSequence.guess(tmp_path / "b.txt")


def test_the_smallest_automaton_is_found():
    terms = [(3 * n).bit_count() % 2 for n in range(5000)]
    assert guess(terms[:300], says="at most 6 states")[:5000] == terms
    for size in (80, 101, 103):  # here a wrong one of 5 states fits too
        with pytest.raises(ValueError, match="of 5 states in base 2, but also too many others"):
            AutomaticSequence.guess(terms[:size])


@pytest.mark.parametrize("order", ["msd", "lsd"])
def test_backtracking_finds_what_trying_every_automaton_finds(order, rng):
    def fits(rows, data):
        outputs = {}
        for n, term in enumerate(data):
            words = [oracles.expansion(n, 2) if n else []]
            words += [[0] * (4 - len(words[0])) + words[0][:]][: order == "lsd"]
            for word in words:
                state = 0
                for digit in word if order == "msd" else word[::-1]:
                    state = rows[state][digit]
                if outputs.setdefault(state, term) != term:
                    return False
        return order == "lsd" or rows[0][0] == 0

    tables = [list(zip(x[::2], x[1::2])) for x in product(range(3), repeat=6)]
    outcomes = set()
    for _ in range(30):
        data = rng.choices([0, 1], [3, 1], k=rng.randint(9, 12))
        found = any(True for _ in Tree(np.array(data), 2, order).automata(3))
        assert found or not any(fits(rows, data) for rows in tables)
        for dfao in Tree(np.array(data), 2, order).automata(3):
            assert fits([[max(x, 0) for x in row] for row in dfao.transitions], data)
        outcomes.add(found)
    assert outcomes == {True, False}


def test_a_guess_with_close_rivals_is_refused():
    with pytest.raises(ValueError, match="too many others that are about as small"):
        AutomaticSequence.guess([int(n == 37) for n in range(80)])


def test_a_function_is_checked_far_out(monkeypatch):
    monkeypatch.setattr("sage_patseq._automata.guessing._FAR_SECONDS", 900)  # whatever the machine

    def both_divisible(n):
        return all(sum(map(int, str(x))) % 7 == 0 for x in (n, n + 1))

    with pytest.raises(ValueError, match=r"wrong at n = |gives the next"):
        AutomaticSequence.guess(both_divisible, k=10)
    with pytest.raises(ValueError, match=r"wrong at n = \d+"):
        AutomaticSequence.guess(lambda n: n.popcount() in (2, 3, 5, 7, 11, 13, 17, 19, 23))
    assert guess(lambda n: S[n], says=r"also gives \d+ scattered terms up to n = ") == S
    assert guess(S[: 2**14].__getitem__, says="the function fails beyond those") == S


def test_an_offset():
    with pytest.raises(ValueError, match=r"fails at n = 0, with .*pass offset=1"):
        AutomaticSequence.guess(lambda n: n.valuation(2) % 2)
    s = guess(lambda n: n.valuation(2) % 2, offset=1, says="no term was given at n = 0")
    assert s[1:200] == [ZZ(n).valuation(2) % 2 for n in range(1, 200)]
    assert guess(S[3:500], offset=3) == S


@pytest.mark.parametrize("size", [100, 1000, 20000])
@pytest.mark.parametrize("offset", [1, 2])
def test_the_first_terms_may_be_missing(size, offset):
    s = AutomaticSequence.from_morphism("0->010, 1->011")
    says = r"a\(0\) = 0 was chosen since it gives the fewest states"
    assert guess(s[offset:size], 3, offset=offset, says=says) == s


@pytest.mark.parametrize("size", [400, 20000])
def test_random_morphisms_are_recovered_without_their_first_term(rng, size):
    for _ in range(12):
        k = rng.choice([2, 3])
        images = {a: [rng.randrange(3) for _ in range(k)] for a in range(3)}
        images[0][0] = 0
        terms = list(oracles.fixed_point(images, 0, 3 * size))
        assert guess(terms[1:size], k, offset=1)[1 : 3 * size] == terms[1:]


@pytest.mark.parametrize("size", [300, 20000])
@pytest.mark.parametrize("morphism", ["0->01, 1->21, 2->21", "0->012, 1->312, 2->003, 3->312"])
def test_letters_with_one_image_are_kept_apart_without_the_first_term(morphism, size):
    s = AutomaticSequence.from_morphism(morphism, start="0")
    found = guess(s[1:size], s.base(), offset=1, says=r"a\(0\) = \d")
    assert found[1 : 3 * size] == s[1 : 3 * size]
    assert len(found.automaton().states()) <= len(s.automaton().states())


@pytest.mark.parametrize("size", [300, 20000])
def test_a_first_term_that_nothing_decides_is_called_arbitrary(size):
    powers = [int(n.bit_count() == 1) + 2 * (n % 2) for n in range(1, size)]
    assert guess(powers, offset=1, says=r"a\(0\) = \d is arbitrary")[1:size] == powers


@pytest.mark.parametrize(
    "layout",
    [
        lambda terms: ", ".join(terms),
        lambda terms: " ".join(terms).replace("-", "\N{MINUS SIGN}"),
        lambda terms: "[" + ",".join(terms) + ", ...]",
        lambda terms: "# a remark\n" + ", ".join(terms[:50]) + ",\n" + ", ".join(terms[50:]) + ".",
        lambda terms: "\n".join(terms),
        lambda terms: "\n".join(f"{n} {term}" for n, term in enumerate(terms)),
    ],
    ids=range(6),
)
def test_pasted_terms(layout):
    assert guess(layout(list(map(str, S[:400])))) == S


def test_pasted_terms_take_an_offset_and_a_coding():
    assert guess(str(S[1:400]), offset=1) == S
    assert guess(str(S[:400]), coding=lambda x: -x) == -S
    assert guess(", ".join(words.ThueMorseWord("ab")[:64]), coding={"a": 1, "b": -1}) == (
        PatternSequence("1")
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1, 1, 0, 1", "4 terms are too few"),
        ("1, 0,, 1" + ", 0" * 50, "a term is missing after '1, 0'"),
        ("1, 0, ..., 1" + ", 0" * 50, "a term is missing after '1, 0'"),
        ("1, 0.5" + ", 0" * 50, "0.5"),
    ],
    ids=range(4),
)
def test_bad_pasted_terms(text, message):
    with pytest.raises(ValueError, match=message):
        AutomaticSequence.guess(text)


@pytest.mark.parametrize("size", [100, 10000])
def test_a_failure_names_a_base_that_fits(size):
    s = AutomaticSequence.from_morphism("0->010, 1->011")
    with pytest.raises(ValueError, match="not 2-automatic; the terms do fit base 3, so pass k=3"):
        AutomaticSequence.guess(s[:size])
    with pytest.raises(ValueError, match="so pass k=2"):
        AutomaticSequence.guess(PatternSequence("1")[1:size], 3, offset=1)
    with pytest.raises(ValueError, match=r"not 2-automatic$"):
        AutomaticSequence.guess(words.FibonacciWord()[:size])


def test_a_low_limit_does_not_turn_the_best_fit_into_its_own_rival():
    s = AutomaticSequence.from_morphism("0->01, 1->20, 2->12", [1, 0, 0])
    with limits(automaton_states=2), pytest.raises(LimitError, match="automaton_states"):
        AutomaticSequence.guess(s[:100])
    assert guess(s[:100]) == s

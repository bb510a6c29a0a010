"""Word automata in the numerations of Fibonacci, Pell and Ostrowski, as Walnut writes them."""

import shutil
import warnings
from itertools import product

import pytest
from walnut import run_walnut

from sage_patseq import AutomaticSequence, MorphicSequence, morphic_sequences

FIBONACCI = "msd_fib\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n"
NO_ELEVEN = "{0, 1}\n0 1\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n"
RECURRENCES = {"fib": ([1, 2], [1, 1]), "trib": ([1, 2, 4], [1, 1, 1]), "pell": ([1, 2], [1, 2])}


def greedy(n, name):
    """The expansion by the greedy rule, with leading zeros."""
    first, factors = RECURRENCES[name]
    places, word = list(first), ""
    while len(places) < 200:
        places.append(sum(x * y for x, y in zip(factors, places[-len(factors) :])))
    for place in reversed(places):
        word, n = word + str(n // place), n % place
    return word


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "W.txt").write_text(text)
        return MorphicSequence.from_walnut(tmp_path / "W.txt", **options)

    return read


@pytest.mark.parametrize("name", RECURRENCES)
@pytest.mark.parametrize("patterns", [["1"], ["10", "001"], ["0100", "101"]])
def test_patterns_against_greedy_expansions(name, patterns):
    f = MorphicSequence.from_patterns(patterns, name)
    for n in [*range(150), 10**30 + 7]:
        word = greedy(n, name)
        count = sum(word.startswith(x, i) for x in patterns for i in range(len(word)))
        assert f[n] == (-1) ** count


def test_invalid_words_do_not_matter(read):
    expected = MorphicSequence("0->01, 1->0")
    assert read(FIBONACCI) == read(FIBONACCI + "1 -> 2\n2 7\n* -> 2") == expected
    assert read(FIBONACCI.replace("msd_fib", "MSD_Fib") + "1 -> 9") == expected
    assert read(FIBONACCI, coding="0->1, 1->-1") == morphic_sequences.Fibonacci()
    last_digit = "lsd_fib\n0 0\n0 -> 1\n1 -> 2\n1 0\n* -> 1\n2 1\n* -> 2"
    assert read(last_digit) == expected


def test_a_numeration_from_a_file(read, tmp_path):
    text, expected = FIBONACCI.replace("fib", "mine"), read(FIBONACCI)
    with pytest.raises(ValueError, match=r"line 1: .*'mine' is not built in.*numeration="):
        read(text)
    (tmp_path / "Custom Bases").mkdir()
    (path := tmp_path / "Custom Bases" / "msd_mine.txt").write_text(
        NO_ELEVEN + "1 -> 2\n2 0\n* -> 2"
    )
    assert read(text) == read(text.replace("mine", "other"), numeration=path) == expected
    assert MorphicSequence.from_patterns("10", str(path)) == MorphicSequence.from_patterns("10")
    for bad, message in [
        (NO_ELEVEN.replace("0, 1", "-1, 0, 1"), "line 1: .* is not the header of a numeration"),
        (NO_ELEVEN.replace("0 -> 0\n1 ->", "1 ->"), "ignore leading zeros"),
        (NO_ELEVEN.replace("1 -> 1", "1 -> 5"), "line 4: state 5 is never declared"),
    ]:
        path.write_text(bad)
        with pytest.raises(ValueError, match=f"msd_mine.txt.*{message}"):
            read(text)
    path.with_name("msd_mine_less_than.txt").write_text("")
    with pytest.raises(ValueError, match="an order of its own"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIBONACCI.replace("fib", "neg_fib"), "line 1: .*is negative"),
        (FIBONACCI.replace("fib", "trib"), "line 5: state 1 has no transition on the digit 1"),
        (FIBONACCI.replace("msd", "lsd"), "line 6: the value depends on leading zeros"),
        (FIBONACCI.replace("fib", "2") + "2 -> 0", "line 7: 2 is not a digit"),
        (FIBONACCI.replace("msd_fib", "msd_fib msd_fib"), "several inputs"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_what_walnut_writes(tmp_path):
    """Walnut adds in each numeration, and we only list valid words; both must give n mod 3."""
    systems = ["msd_fib", "lsd_fib", "msd_pell", "lsd_pell", "msd_ost", "lsd_ost", "msd_3"]
    commands = ["ost fib [0 2] [1];", "ost pell [0] [2];", "ost ost [0 3] [1 2];"]
    for i, system in enumerate(systems):
        commands += [f'def r{i}{r} "?{system} Ex n=3*x+{r}";' for r in (1, 2)]
        commands += [f"combine M{i} r{i}1=1 r{i}2=2;", f'def small{i} "?{system} n<7";']
    run_walnut(tmp_path, commands)
    for i in range(len(systems)):
        f = MorphicSequence.from_walnut(tmp_path / "Word Automata Library" / f"M{i}.txt")
        assert f[:999] == [0, 1, 2] * 333 and f[10**30] == 1
        assert [3 * x for x in f.correlations(4)] == [5, 2, 2, 5] and f.correlation(
            10**20 + 2
        ) * 3 == 5
        small = MorphicSequence.from_walnut(
            tmp_path / "Automata Library" / f"small{i}.txt", None, 0
        )
        assert small[:99] == [1] * 7 + [0] * 92 and small.mean() == 0
    (tmp_path / "Custom Bases" / "msd_pell.txt").write_text("{0, 1, 2}\n0 1\n* -> 0")
    with pytest.raises(ValueError, match=r"do not count 0, 1, 2, \.\.\.: \d+ is not \d+ plus 1"):
        MorphicSequence.from_walnut(tmp_path / "Word Automata Library" / "M2.txt")
    shutil.rmtree(tmp_path / "Custom Bases")
    path = tmp_path / "Word Automata Library" / "M0.txt"
    assert MorphicSequence.from_walnut(path)[:99] == [0, 1, 2] * 33
    with pytest.raises(
        ValueError, match=r"'msd_fib' is not a base; use MorphicSequence.from_walnut"
    ):
        AutomaticSequence.from_walnut(path)


def test_a_digit_that_the_numeration_never_uses(read):
    with pytest.warns(UserWarning, match=r"W.txt, line 7: .*digit 2.* ignored"):
        assert read(FIBONACCI + "2 -> 0\n3 -> 8") == read(FIBONACCI)


def adder(order, wrong=None):
    """Addition in base 2, which fails if ``wrong`` digits in a row give a carry."""
    lines, states = ["{0, 1} {0, 1} {0, 1}"], range(wrong or 2)
    for carries in states:
        lines.append(f"{carries} {int(not carries)}")
        for x, y, other in product(range(2), range(2), states):
            low, high = (carries, other) if order == "lsd" else (other, carries)
            total = x + y + bool(low)
            if high == total // 2 * (low + 1 if wrong else 1):
                lines.append(f"{x} {y} {total % 2} -> {other}")
    return "\n".join(lines)


@pytest.fixture
def bases(tmp_path):
    (folder := tmp_path / "Custom Bases").mkdir()
    return folder


ORDERS = ["msd", "lsd"]
EVERY_WORD, PARITY = "{0, 1}\n0 1\n* -> 0", "\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0"


@pytest.mark.parametrize(("header", "words", "other"), list(product(ORDERS, repeat=3)))
def test_the_order_and_the_adder_are_found_under_either_prefix(read, bases, header, words, other):
    text, path = f"{header}_x{PARITY}", bases / f"{words}_x.txt"
    (bases / f"{other}_x_addition.txt").write_text(adder(other))
    path.write_text(EVERY_WORD)
    assert read(text)[:64] == [n.bit_count() % 2 for n in range(64)]
    path.write_text(NO_ELEVEN)
    for options in ({}, {"numeration": path}):
        with pytest.raises(ValueError, match="100 is not 10 plus 1"):
            read(text, **options)
    path.write_text(EVERY_WORD)
    (bases / f"{other}_x_less_than.txt").write_text("")
    for options in ({}, {"numeration": path}):
        with pytest.raises(ValueError, match=f"an order of its own.*{other}_x_less_than"):
            read(text, **options)


def test_the_prefix_of_the_header_comes_first(read, bases):
    (bases / "lsd_x.txt").write_text(EVERY_WORD)
    (bases / "msd_x.txt").write_text(NO_ELEVEN)
    assert read(f"lsd_x{PARITY}")[:5] == [0, 1, 1, 0, 1]
    assert read(f"msd_x{PARITY}")[:5] == [0, 1, 1, 1, 0]


@pytest.mark.parametrize("order", ORDERS)
def test_an_adder_is_compared_on_all_words(read, bases, order):
    (bases / "msd_x.txt").write_text(EVERY_WORD)
    (bases / f"{order}_x_addition.txt").write_text(adder(order, wrong=20))
    with pytest.raises(ValueError, match=f": 1{'0' * 20} is not {'1' * 20} plus 1"):
        read(f"msd_x{PARITY}")


def test_an_empty_adder_is_named(read, bases):
    (bases / "msd_fib_addition.txt").write_text("")
    with pytest.raises(ValueError, match=r"msd_fib_addition.txt has no state"):
        read(FIBONACCI)


def test_files_that_redefine_a_base_or_a_built_in_numeration(read, bases, tmp_path):
    (bases / "lsd_fib_addition.txt").write_text(adder("lsd"))
    with pytest.raises(ValueError, match="do not count"):
        read(FIBONACCI)
    (bases / "lsd_2_addition.txt").write_text(adder("lsd"))
    assert read(f"msd_2{PARITY}") == AutomaticSequence.from_walnut(tmp_path / "W.txt")
    (bases / "lsd_2_less_than.txt").write_text("")
    for kind in (MorphicSequence, AutomaticSequence):
        with pytest.raises(ValueError, match="an order of its own"):
            kind.from_walnut(tmp_path / "W.txt")
    (bases / "lsd_3.txt").write_text("{0, 1, 2}\n0 1\n0 -> 0\n1 -> 0")
    assert read(f"msd_3{PARITY}")[:8] == [0, 1, 1, 0, 1, 0, 0, 1]
    with pytest.raises(ValueError, match=r"lsd_3.txt redefines.*use MorphicSequence"):
        AutomaticSequence.from_walnut(tmp_path / "W.txt")


def test_numerations_that_reject_the_empty_word(tmp_path):
    """Their first state is entered again, so it would be wrong to make it accept."""
    fractions = {"x": "[0 2] [3]", "y": "[0 2 1] [2]", "z": "[0 3 1] [3]"}
    systems = [f"{order}_{name}" for name in fractions for order in ORDERS]
    commands = [f"ost {name} {fraction};" for name, fraction in fractions.items()]
    for i, system in enumerate(systems):
        commands += [f'def r{i}{r} "?{system} Ex n=3*x+{r}";' for r in (0, 1)]
        commands += [f"combine M{i} r{i}0=1 r{i}1=2;", f'eval first{i} "?{system} M{i}[0]=@1";']
    run_walnut(tmp_path, commands)
    for i, system in enumerate(systems):
        assert (tmp_path / "Custom Bases" / f"m{system[1:]}.txt").read_text().split("\n")[
            2
        ] == "0 0"
        assert (tmp_path / "Result" / f"first{i}.txt").read_text().strip() == "true"
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*on the empty word")
            f = MorphicSequence.from_walnut(tmp_path / "Word Automata Library" / f"M{i}.txt")
        assert f[:999] == [1, 2, 0] * 333 and f[10**30] == 2 and f.mean() == 1
    signs = MorphicSequence.from_patterns("1", tmp_path / "Custom Bases" / "msd_x.txt")
    expansions = ["0", "1", "10", "11", "20", "21", "30", "100", "101", "110"]  # places 7, 2, 1
    assert signs[:10] == [(-1) ** word.count("1") for word in expansions]

"""Walnut files: as people save them, and as Walnut itself reads them."""

import oracles
import pytest
from walnut import run_walnut

from sage_patseq import AutomaticSequence, LimitError, PatternSequence, automatic_sequences, limits

# The sequence of the pattern 10, with states in no order.
TEXT = """\
msd_2

7 1
0 -> 7
1 -> 3

0 -1
0 -> 0
1 -> 12

12 -1
0 -> 7
1 -> 12

3 1
0 -> 0
1 -> 3
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "W.txt").write_bytes(text.encode(encoding))
        return AutomaticSequence.from_walnut(tmp_path / "W.txt", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r").rstrip(),
        TEXT.upper(),
        TEXT.replace(" -> ", "->").replace("\n\n", "\n"),
        TEXT.replace(" ", " \t\xa0").replace("\n", "  \n  "),
        "# Mendès\n\n" + TEXT.replace("\n", " # note\n"),
        TEXT.replace("7 1", "07 +1").replace("-1", "\N{MINUS SIGN}1"),
        TEXT + "\n99 5\n* -> 99\n",
    ],
)
def test_ways_to_save_one_file(read, text, encoding):
    assert read(text, encoding).as_pattern_sequence() == PatternSequence("10")


def test_both_orders_of_digits(read):
    last_digit = "lsd_3\n0 0\n0 -> 1\n1 -> 2\n2 -> 3\n1 0\n* -> 1\n2 1\n* -> 2\n3 2\n* -> 3"
    assert read(last_digit)[:20] == [n % 3 for n in range(20)]
    with pytest.raises(ValueError, match=r"line 3: .*leading zeros.* '1' and '01'"):
        read(last_digit.replace("lsd", "msd"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "is empty"),
        ("msd_2\n", "line 1: no state"),
        (
            TEXT.replace("msd_2", "msd_fib"),
            "line 1: the numeration 'msd_fib' is not a base; use Morphic",
        ),
        (TEXT.replace("msd_2", "msd_neg_2"), "line 1: the numeration 'msd_neg_2'"),
        (TEXT.replace("msd_2", "msd_1"), "line 1: the numeration 'msd_1'"),
        (TEXT.replace("msd_2", "msd_2 msd_2"), "line 1: .*several inputs"),
        (TEXT.replace("msd_2", "{0, 1}"), "line 1: the alphabet .* order"),
        ("true", "line 1: .*no free variable"),
        ("0 -> 01\n1 -> 10", "line 1: .*from_morphism"),
        (TEXT.replace("msd_2", ""), "line 3: the header is missing"),
        (TEXT.replace("msd_2", "lsd_2"), "line 16: the value depends on leading zeros"),
        (TEXT.replace("1 -> 12\n", "", 1), "line 7: state 0 has no transition on the digit 1"),
        (TEXT.replace("1 -> 3", "1 -> 4"), "line 5: state 4 is never declared"),
        (TEXT.replace("1 -> 3", "2 -> 3"), "line 5: 2 is not a digit in base 2"),
        (TEXT.replace("1 -> 3", "1 -> 3 7"), "line 5: .*more than one state"),
        (TEXT.replace("1 -> 3", "* -> 3"), "line 5: .*more than one state"),
        (TEXT.replace("3 1", "7 1"), "line 15: state 7 was declared on line 3"),
        (TEXT.replace("7 1", "7 1.5"), "line 3: expected .* '7 1.5'"),
        (TEXT.replace("7 1", ""), "line 4: .*before any state"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "msd_2\n0 9\n0 -> 1\n1 -> 2\n1 0\n0 -> 1\n1 -> 2\n2 1\n0 -> 2\n1 -> 1",
        "lsd_2\n0 9\n0 -> 1\n1 -> 2\n1 0\n0 -> 1\n1 -> 2\n2 1\n0 -> 2\n1 -> 1",
    ],
)
def test_the_first_term_is_the_value_on_0(read, text):
    with pytest.warns(UserWarning, match=r"W.txt, line 2: .* 9 on the empty word.* 0 on '0'"):
        assert read(text)[:64] == [n.bit_count() % 2 for n in range(64)]
    with pytest.raises(ValueError, match="leading zeros"):
        read(text.replace("1 0\n0 -> 1", "1 0\n0 -> 0"))


def test_missing_transitions_need_a_value(read):
    odd = "lsd_2\n0 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 1"
    with pytest.raises(ValueError, match=r"line 2: .*digit 0; pass missing=0 if .* acceptor"):
        read(odd)
    assert read(odd, missing=0)[:20] == [0, 1] * 10
    with pytest.raises(ValueError, match=r"line 2: .*leading zeros.* from 0 to 5"):
        read(odd, missing=5)
    small = "msd_2\n0 1\n0 -> 0\n1 -> 1\n1 2"
    assert read(small, missing=-1)[:4] == [1, 2, -1, -1]
    assert read(small, missing=0, coding="0->7, 1->8, 2->9")[:4] == [8, 9, 7, 7]
    with pytest.raises(ValueError, match="no value for the output 0"):
        read(small, missing=0, coding={1: 1, 2: 1})
    with pytest.raises(ValueError, match=r"line 2: .*leading zeros"):
        read(small.replace("0 -> 0", ""), missing=0)
    with pytest.raises(TypeError, match=r"0\.0 is not an exact number"):
        read(small, missing=0.0)


@pytest.mark.parametrize(
    "coding", [{"1": 0, -1: 1}, "1->0 -1->1", lambda x: (1 - x) / 2, lambda x: int(x == -1)]
)
def test_codings(read, coding):
    assert read(TEXT, coding=coding)[:99] == [oracles.count(["10"], n) % 2 for n in range(99)]


def test_limits(read):
    with limits(automaton_states=3), pytest.raises(LimitError):
        read(TEXT)
    with pytest.raises(LimitError):
        read("msd_99999999999\n0 0\n* -> 0")


def test_a_refused_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "W.txt"
    path.write_text("old")
    halves = AutomaticSequence.from_morphism(
        "0->00", lambda _: PatternSequence("110").correlation(1)
    )
    for s, quoted in ((automatic_sequences.ThueMorse(3), "zeta3"), (halves, "1/2")):
        with pytest.raises(ValueError, match=quoted):
            s.to_walnut(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


WRITING = [
    'def odd "?lsd_2 Ex n=2*x+1";',
    'def small "?msd_3 n<5";',
    'def never "n<0";',
    'def three "Ex n=3*x";',
    'reg power msd_2 "0*10*";',
    "combine MIX power=2 three=-1;",
    'morphism h "0->01 1->23 2->45 3->67 4->89 5->[10]0 6->12 7->34 8->56 9->78 10->9[10]";',
    "promote H h;",
    'morphism f "0->01 1->20 2->11";',
    "promote F f;",
    'morphism g "0->011 1->2[10]0 2->100";',
    "image G g F;",
    "reverse MIRROR G;",
    'morphism fibonacci "0->01 1->0";',
    "promote PARTIAL fibonacci;",
]


def check_what_walnut_wrote(folder):
    def terms(name, library="Word Automata Library", **options):
        return AutomaticSequence.from_walnut(folder / library / f"{name}.txt", **options)[:600]

    power = [int(n.bit_count() == 1) for n in range(600)]
    acceptors = {"odd": [0, 1] * 300, "small": [1] * 5 + [0] * 595, "never": [0] * 600}
    for name, expected in (acceptors | {"power": power}).items():
        assert terms(name, "Automata Library", missing=0) == expected
        with pytest.raises(ValueError, match="missing=0"):
            terms(name, "Automata Library")
    assert terms("MIX") == [-1 if n % 3 == 0 else 2 * power[n] for n in range(600)]
    residues = AutomaticSequence.from_morphism(folder / "Morphism Library" / "h.txt")
    assert terms("H") == residues[:600] == [n % 11 for n in range(600)]
    word = oracles.fixed_point({0: [0, 1], 1: [2, 0], 2: [1, 1]}, 0, 200)
    image = [new for letter in word for new in [[0, 1, 1], [2, 10, 0], [1, 0, 0]][letter]]
    assert terms("G") == terms("MIRROR") == image
    with pytest.raises(ValueError, match="not uniform"):
        terms("PARTIAL")


def test_walnut_reads_our_files_and_we_read_its(tmp_path):
    (library := tmp_path / "Word Automata Library").mkdir()
    sequences = [PatternSequence("110"), PatternSequence("011, 10"), PatternSequence("12, 2", 3)]
    sequences += [PatternSequence("1.11", 12), automatic_sequences.BaumSweet()]
    expected, commands = {}, []
    for i, s in enumerate(sequences):
        for order in ("msd", "lsd"):
            name = f"W{i}{order}"
            s.to_walnut(library / f"{name}.txt", order)
            assert AutomaticSequence.from_walnut(library / f"{name}.txt") == AutomaticSequence(s)
            claims = " & ".join(f"{name}[{n}]=@{s[n]}" for n in [*range(28), 1001, 123456])
            for label, claim in (("true", claims), ("false", f"{name}[6]!=@{s[6]}")):
                expected[name + label] = label
                commands.append(f'eval {name}{label} "?{order}_{s.base()} {claim}";')
    # Walnut also writes a file for us to read: where the first sequence changes sign.
    commands += ['def change "W0msd[n]!=W0msd[n+1]";', "combine CHANGE change=5;"]
    run_walnut(tmp_path, commands + WRITING)
    results = {name: (tmp_path / "Result" / f"{name}.txt").read_text().strip() for name in expected}
    assert results == expected
    change, a = AutomaticSequence.from_walnut(library / "CHANGE.txt"), sequences[0]
    assert change[:500] == [5 * (a[n] != a[n + 1]) for n in range(500)]
    assert change.mean() == 5 * (1 - a.correlation(1)) / 2
    check_what_walnut_wrote(tmp_path)

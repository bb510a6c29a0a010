"""``sage-patseq describe``."""

import json

import pytest

from sage_patseq import PatternSequence
from sage_patseq._cli import main

ODD_NUMBERS = "lsd_2\n0 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 1\n"


@pytest.fixture
def describe(capsys):
    return lambda *words: (main(["describe", *map(str, words)]), *capsys.readouterr())


def test_patterns(describe):
    assert describe("1", "--coefficients", 4)[1].splitlines() == [
        "Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...",
        "mean: 0",
        "correlations: 1, -1/3, -1/3, 1/3, ...",
        "verdict: correlated at shift 1, gamma(1) = -1/3",
        "spectral masses: pure point 0, singular continuous 1, absolutely continuous 0",
    ]


def test_weights_and_codings(describe):
    output = describe("11:1", "12:2", "21:2", "22:1", "-k", 3, "--order", 3)[1]
    assert "verdict: noncorrelated\n" in output
    assert "mean: 1/2\n" in describe("1", "--coding", "1->0, -1->1")[1]


def test_a_word_of_zeros_and_ones(describe, tmp_path):
    ((1 - PatternSequence("11")) / 2).to_walnut(tmp_path / "RS.txt")
    result = json.loads(describe("--walnut", tmp_path / "RS.txt", "--json")[1])
    assert (result["mean"], result["correlations"][:2]) == ("1/2", ["1/2", "1/4"])
    assert (result["noncorrelated"], result["centered_noncorrelated"]) == (False, True)
    assert list(result["spectral_masses"].values()) == ["1/4", "0", "1/4"]
    coded = describe("--walnut", tmp_path / "RS.txt", "--coding", "0->1, 1->-1")[1]
    assert "verdict: noncorrelated\n" in coded


def test_density_zero_is_remarked_on(describe):
    output = describe("--morphism", "a->ab b->bc c->cc", "--coding", "a->0, b->1, c->0")[1]
    assert "noncorrelated, but only since almost every term is 0" in output


def test_a_missing_limit_leaves_the_other_answers(describe):
    words = ["--morphism", "s->sa, a->bb, b->aa", "--coding", "s->0, a->1, b->-1", "--json"]
    status, output, _ = describe(*words)
    result = json.loads(output)
    assert (status, result["mean"], result["spectral_type"]) == (0, None, "pure point")
    assert "does not exist" in result["unanswered"]["mean"]


def test_an_acceptor(describe, tmp_path):
    (path := tmp_path / "odd.txt").write_text(ODD_NUMBERS)
    assert "--missing=0" in describe("--walnut", path)[2]
    assert "mean: 1/2" in describe("--walnut", path, "--missing", 0)[1]


def test_morphisms_of_any_lengths_as_text_or_in_files(describe, tmp_path):
    (tmp_path / "f.txt").write_text("0 -> 01\n1 -> 0\n")
    (tmp_path / "F.txt").write_text("msd_fib\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0\n")
    sources = [("--morphism", "0->01, 1->0"), ("--morphism", tmp_path / "f.txt")]
    for source in (*sources, ("--walnut", tmp_path / "F.txt")):
        result = json.loads(describe(*source, "--coding", "0->1, 1->-1", "--json")[1])
        assert (result["base"], result["correlation"]) == (None, "2*sqrt5 - 5")
    output = describe("--morphism", "0->01, 1->02, 2->0")[1]
    assert "theta is: a root of x^3 - x^2 - x - 1 (about 1.83929)" in output
    assert "automatic: in base 3" in describe("--morphism", "0->01, 1->0110")[1]


def test_a_b_file_gives_a_guess_that_says_so(describe, tmp_path):
    (path := tmp_path / "b.txt").write_text(
        "".join(f"{n} {n.bit_count() % 2}\n" for n in range(80))
    )
    status, output, _ = describe("--b-file", path)
    assert status == 0 and "mean: 1/2\n" in output and "warning: this is a guess" in output
    assert "guess" in json.loads(describe("--b-file", path, "--json")[1])["warnings"][0]
    assert "not 3-automatic" in describe("--b-file", path, "-k", 3)[2]


@pytest.mark.parametrize(
    ("words", "quoted"),
    [
        ([], "give one sequence"),
        (["11", "--morphism", "0->01, 1->10"], "give one sequence"),
        (["11", "--missing", 0], "--missing can only be used with --walnut"),
        (["--morphism", "0->01, 1->10", "-k", 3], "not in base 3"),
        (["--morphism", "a->ab, b->ba"], "--coding"),
        (["--morphism", "0->01, 1->0", "-k", 2], "not automatic in any base"),
        (["--morphism", "no-such-file"], "no-such-file"),
        (["--morphism", "0->10, 1->0"], "--start"),
        (["11", "--numeration", "msd_fib.txt"], "--numeration can only be used with --walnut"),
        (["--morphism", "0->01, 1->10", "--coding", "0->0.5, 1->1"], "0.5"),
        (["--walnut", "no-such-file"], "no-such-file"),
        (["11:x", "--order", 3], "'x'"),
        (["11", "--coefficients", 0], "but is 0"),
    ],
)
def test_bad_input_gets_one_line(describe, words, quoted):
    status, output, complaint = describe(*words)
    assert (status, output, complaint.count("\n")) == (2, "", 1)
    assert quoted in complaint

"""The command line."""

import json

import pytest

from sage_patseq._cli import main


@pytest.fixture
def run(capsys):
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


@pytest.mark.parametrize(
    ("words", "line"),
    [
        (["1"], "{1} in base 2: correlated at shift 1, gamma(1) = -1/3"),
        (["01"], "{1, 11} in base 2: noncorrelated"),
        (["{101,", "111}"], "{101, 111} in base 2: noncorrelated"),
        (["12", "-k", "3", "2"], "{2, 12} in base 3: correlated at shift 1, gamma(1) = 1/9"),
        (["1*1", "--limit", "table_size=2^3"], "{101, 111} in base 2: noncorrelated"),
    ],
)
def test_check(run, words, line):
    assert run("check", *words) == (0, line + "\n", "")


def test_check_file_as_json(run, tmp_path):
    (tmp_path / "A.txt").write_text("# one\n011\n", encoding="utf-16")
    _, output, _ = run("check", "011", "--file", tmp_path / "A.txt", "--json")
    assert json.loads(output) == {
        "base": 2,
        "length": 3,
        "patterns": ["11", "111"],
        "noncorrelated": False,
        "first_correlated_shift": 1,
        "correlation": "1/4",
    }


def test_census(run, tmp_path):
    assert run("census", 4)[1].startswith("2272 noncorrelated")
    _, output, _ = run(
        "census", 2, "-k", 4, "--invariant", "--json", "--output", tmp_path / "c.csv"
    )
    result = json.loads(output)
    assert ["3", "21", "23", "31", "33"] in result["unsaturated"]
    assert len((tmp_path / "c.csv").read_text().splitlines()) == result["count"] + 1 == 57


@pytest.mark.parametrize(
    ("words", "quoted"),
    [
        ([], "required"),
        (["check"], "PATTERN"),
        (["check", "12"], "'12'"),
        (["check", "1", "-k", "x"], "'x'"),
        (["check", "1", "-k", "1"], "but is 1"),
        (["check", "1", "--jason"], "--jason"),
        (["check", "--file", "no-such-file"], "no-such-file"),
        (["check", "--file", "."], "directory"),
        (["check", "1" * 60], "--limit table_size=N"),
        (["check", "1", "--limit", "size=3"], "'size'"),
        (["census", "7"], "--limit census_size=N"),
        (["census", "-1"], "-1"),
        (["census", "3", "4"], "4"),
        (["census", "3", "--output", "list.xls"], "list.xls"),
        (["census", "3", "--checkpoint", "."], "directory"),
    ],
)
def test_bad_input_gets_one_line(run, words, quoted):
    status, output, complaint = run(*words)
    assert (status, output, complaint.count("\n")) == (2, "", 1)
    assert quoted in complaint


def test_as_a_module(python):
    run = python("-m", "sage_patseq", "check", "11")
    assert (run.returncode, run.stdout, run.stderr) == (0, "{11} in base 2: noncorrelated\n", "")


def test_bad_scheduler(run):
    pytest.importorskip("distributed")
    status, _, complaint = run("census", 3, "--scheduler", "nonsense://127.0.0.1:1")
    assert (status, complaint.count("\n")) == (2, 1)
    assert "nonsense" in complaint


def test_the_count_is_not_lost_when_the_list_is_too_long(run, tmp_path):
    status, output, _ = run("census", 4, "--output", tmp_path / "c.csv", "--limit", "list_length=9")
    assert (status, output.split()[0], list(tmp_path.iterdir())) == (2, "2272", [])

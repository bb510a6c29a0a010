"""The command line."""

import json
import os
import shlex
import socket
import subprocess
import sys

import pytest

import sage_patseq
from sage_patseq._census import cluster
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
        (["01:1", "--order", "2"], "{1, 11} in base 2: noncorrelated"),
        (
            ["11:1", "12:2", "21:2", "22:1", "-k", "3", "--order", "3"],
            "{11:1, 12:2, 21:2, 22:1} in base 3, of order 3: noncorrelated",
        ),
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


def test_check_of_another_order_as_json(run):
    result = json.loads(run("check", "1:1", "--order", 4, "--json")[1])
    assert (result["order"], result["patterns"]) == (4, ["1:1"])
    assert result["correlation"] == "-2/5*zeta4 + 1/5"  # the sum of i^(j - 1) / 2^(j + 1)


@pytest.mark.parametrize("command", [[], ["check"], ["describe"], ["census"]], ids=repr)
def test_the_examples_of_the_help_run(run, capsys, command):
    with pytest.raises(SystemExit):
        run(*command, "--help")
    examples = capsys.readouterr().out.partition("examples:\n")[2].splitlines()
    assert len(examples) > 1
    for example in examples:
        program, *words = shlex.split(example, comments=True)
        assert (program, words[: len(command)], run(*words)[0]) == ("sage-patseq", command, 0)


def test_census(run, tmp_path):
    assert run("census", 4)[1].startswith("2272 noncorrelated")
    _, output, _ = run(
        "census", 2, "-k", 4, "--invariant", "--json", "--output", tmp_path / "c.csv"
    )
    result = json.loads(output)
    assert ["3", "21", "23", "31", "33"] in result["unsaturated"]
    assert len((tmp_path / "c.csv").read_text().splitlines()) == result["count"] + 1 == 57


def test_census_of_another_order(run):
    assert run("census", 2, "-k", 3, "--order", 3)[1].startswith("162 noncorrelated")
    result = json.loads(run("census", 3, "--order", 4, "--json")[1])
    assert (result["order"], result["counts_by_length"]["3"]) == (4, 1088 - 16)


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
        (["check", "1" + "*" * 60], "--limit table_size=N"),
        (["check", "1", "--limit", "size=3"], "'size'"),
        (["check", "1", "--jason"], "did you mean --json?"),
        (["check", "1", "--k", "3"], "did you mean -k?"),
        (["check", "1", "--modulus=3"], "did you mean --order?"),
        (["check", "1", "--jason"], "'sage-patseq check --help'"),
        (["check", "--morphism", "0->01"], "--morphism is an option of describe"),
        (["check", "11:1"], "--order"),
        (["check", "1", "--order", "1"], "but is 1"),
        (["describe", "0->01, 1->0"], "--morphism"),
        (["-k", "3", "check", "11"], "the command comes first"),
        (["census", "--length", "3"], "give LENGTH directly, without --length"),
        (["census", "7"], "--limit census_size=N"),
        (["census", "-1"], "-1"),
        (["census", "3", "4"], "4"),
        (["census", "3", "--order", "1"], "but is 1"),
        (["census", "6", "--order", "4"], "4^32"),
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


def test_closed_port(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_ANSWER_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
    status, output, complaint = run("census", 3, "--scheduler", address)
    assert (status, output, complaint.count("\n")) == (2, "", 1)
    assert f"cannot reach a Dask scheduler at '{address}'" in complaint


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("read-only.csv", "read-only"),
        ("folder.csv", "directory"),
        ("missing/c.csv", "no folder"),
        ("old.json", "checkpoint"),
        ("new.json", "same file"),
        ("link.json", "same file"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(run, tmp_path, monkeypatch, name, cause):
    monkeypatch.chdir(tmp_path)
    run("census", 2, "--checkpoint", "old.json")
    (tmp_path / "read-only.csv").touch(0o444)
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "link.json").symlink_to("new.json")
    before = set(tmp_path.iterdir())
    monkeypatch.setattr(sage_patseq, "census", None)
    status, output, complaint = run("census", 3, "--checkpoint", "new.json", "--output", name)
    assert (status, output, set(tmp_path.iterdir())) == (2, "", before)
    assert name in complaint
    assert cause in complaint


@pytest.mark.skipif(os.geteuid() == 0, reason="the superuser writes in any folder")
def test_a_read_only_folder_is_refused_before_the_work(run, tmp_path):
    (tmp_path / "shut").mkdir(0o555)
    path = tmp_path / "shut" / "c.csv"
    assert run("census", 3, "--output", path) == (
        2,
        "",
        f"sage-patseq: {path}: Permission denied\n",
    )


@pytest.mark.parametrize(("room", "counted"), [(0, False), (100, True)])
def test_a_file_with_no_room_is_named(run, tmp_path, room, counted):
    resource, path = pytest.importorskip("resource"), tmp_path / "c.csv"
    path.write_text("kept")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        status, output, complaint = run("census", 3, "--output", path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (status, bool(output)) == (2, counted)
    assert complaint == f"sage-patseq: {path}: File too large\n"
    assert (path.read_text(), list(tmp_path.iterdir())) == ("kept", [path])


def test_the_list_is_written_though_nobody_reads_the_counts(tmp_path):
    ours, theirs = os.pipe()
    os.close(ours)
    command = [sys.executable, "-m", "sage_patseq", "census", "3", "--output", tmp_path / "c.csv"]
    done = subprocess.run(command, stdout=theirs, stderr=subprocess.PIPE, timeout=600)
    os.close(theirs)
    assert (done.returncode, done.stderr) == (141, b"")
    assert len((tmp_path / "c.csv").read_text().splitlines()) == 41


INTERRUPTED_START = """
import os, signal, sys
module = sys.argv[1]
def interrupt(event, arguments):
    global module
    if event == "import" and arguments[0] == module:
        module = None
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(interrupt)
from sage_patseq._cli import main
sys.exit(main(["census", "3"]))
"""


@pytest.mark.parametrize("module", ["argparse", "numpy", "datetime", "sage.rings.integer"])
def test_ctrl_c_while_starting(python, module):
    done = python("-c", INTERRUPTED_START, module)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "sage-patseq: interrupted\n")

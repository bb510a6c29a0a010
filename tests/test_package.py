"""The shape of the package: its layers, its docstrings, and how it starts."""

import ast
import inspect
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import sage_patseq

ROOT = Path(sage_patseq.__file__).parent
ORDER = ["_source_folder", "_checks", "_usage", "_limits", "_progress", "_sage", "_private"]
ORDER += [
    "_files",
    "_storage",
    "_numbers",
    "_patterns",
    "_automata",
    "_correlation",
    "_spectra",
    "_uniformity",
    "_morphic",
    "_diffraction",
    "_pictures",
    "_engines",
    "_sequences",
]
ORDER += ["_families", "_census", "_cli", "__main__", "__init__"]


def imported(source):
    """The parts of the package that some source code imports, however it spells that."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, *rest = (prefix + alias.name).split(".")
                if package == "sage_patseq" and rest and rest[0] in ORDER:
                    yield rest[0]


def test_every_spelling_of_an_import_is_seen():
    source = "import os, sage_patseq._cli\nfrom sage_patseq import _files as f\n"
    source += "def f():\n    from sage_patseq._census.worker import search"
    assert list(imported(source)) == ["_cli", "_files", "_census"]


def test_imports_run_one_way():
    for path in ROOT.rglob("*.py"):
        place = ORDER.index(path.relative_to(ROOT).parts[0].removesuffix(".py"))
        assert all(ORDER.index(part) <= place for part in imported(path.read_text())), path


def test_the_modules_of_the_sequences_import_each_other_in_no_circle():
    """Imports for annotations, and those inside functions, count too."""
    needs = {}
    for path in (ROOT / "_sequences").rglob("[!_]*.py"):
        module = ".".join(path.relative_to(ROOT.parent).with_suffix("").parts)
        nodes = [x for x in ast.walk(ast.parse(path.read_text())) if isinstance(x, ast.ImportFrom)]
        needs[module] = {x.module for x in nodes}
        needs[module] |= {f"{x.module}.{alias.name}" for x in nodes for alias in x.names}
    assert set(TopologicalSorter(needs).static_order()) >= set(needs)


def test_one_module_looks_classes_up_by_their_public_names():
    """Such a lookup reaches upwards, where ``test_imports_run_one_way`` cannot see it."""
    paths = (ROOT / "_sequences").rglob("*.py")
    assert [x.name for x in paths if "\nimport sage_patseq\n" in x.read_text()] == ["wrapping.py"]


@pytest.mark.parametrize("name", sage_patseq.__all__)
def test_every_public_name_has_examples(name):
    value = getattr(sage_patseq, name)
    assert "EXAMPLES:" in value.__doc__ and "sage: " in value.__doc__
    for member in dir(value):
        function = getattr(value, member, None) if member[0] != "_" else None
        if inspect.isroutine(function) and "sage_patseq" in str(
            getattr(function, "__module__", "")
        ):
            assert "EXAMPLES:" in (function.__doc__ or ""), member


def test_importing_the_package_does_not_start_sage(python):
    run = python("-c", "import sys, sage_patseq._census.schedule; print('sage' in sys.modules)")
    assert run.stdout == "False\n"


def test_without_sage_the_error_says_how_to_get_it(python):
    hide = "import sys; sys.modules['sage'] = None; "
    run = python("-c", hide + "from sage_patseq import PatternSequence")
    assert "ImportError: sage_patseq needs SageMath" in run.stderr
    run = python("-c", hide + "from sage_patseq._cli import main; sys.exit(main(['check', '1']))")
    assert (run.returncode, run.stderr.count("\n")) == (1, 1)
    assert "[passagemath]" in run.stderr


def test_sage_is_not_started_off_the_main_thread(python):
    thread = "threading.Thread(target=lambda: sage_patseq.census).start()"
    assert "main thread" in python("-c", f"import threading, sage_patseq; {thread}").stderr

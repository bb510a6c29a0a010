"""The shape of the package: its layers, its docstrings, and how it starts."""

import ast
import inspect
from pathlib import Path

import pytest

import sage_patseq

ROOT = Path(sage_patseq.__file__).parent
LAYERS = ["_checks", "_limits", "_progress", "_sage", "_kernels", "_io", "_maths", "_objects"]
LAYERS += ["_cli", "__main__"]


def test_imports_run_downwards():
    for path in ROOT.rglob("*.py"):
        layer = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                package, _, rest = node.module.partition(".")
                assert not (package == "sage" and layer == "_kernels"), path
                if package == "sage_patseq" and rest:
                    assert LAYERS.index(rest.split(".")[0]) <= LAYERS.index(layer), path


@pytest.mark.parametrize("name", sage_patseq.__all__)
def test_every_public_name_has_examples(name):
    value = getattr(sage_patseq, name)
    assert "EXAMPLES::" in value.__doc__
    for member in dir(value):
        function = getattr(value, member, None) if member[0] != "_" else None
        if inspect.isroutine(function) and "sage_patseq" in str(
            getattr(function, "__module__", "")
        ):
            assert "EXAMPLES::" in function.__doc__, member


def test_importing_the_package_does_not_start_sage(python):
    run = python("-c", "import sys, sage_patseq._kernels.schedule; print('sage' in sys.modules)")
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

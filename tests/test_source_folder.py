"""Which copy of the package runs in the source folder; ``test_installs.py`` has real installs."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import sage_patseq

PACKAGE = Path(sage_patseq.__file__).parent
WALKER = Path("sage_patseq", "_correlation", "table", "walker.pyx")

# This prints the version, and the folders from which Python files and compiled modules came.
ORIGINS = """
import pathlib, sys
sys.path += sys.argv[1:]
import sage_patseq._census.crisp_search, sage_patseq._limits
assert sage_patseq.LimitError is sage_patseq._limits.LimitError
files = [x.__file__ for name, x in sys.modules.items() if name.startswith("sage_patseq")]
folders = {pathlib.Path(x.rpartition("sage_patseq")[0]).name for x in files}
print(sage_patseq.__version__, *sorted(folders))
"""


def copy(folder, compiled, is_source):
    left_out = shutil.ignore_patterns("__pycache__", "*.c", *([] if compiled else ["*.so"]))
    shutil.copytree(PACKAGE, folder / "sage_patseq", ignore=left_out)
    if is_source:
        (folder / "pyproject.toml").touch()
    return folder


@pytest.fixture
def source(tmp_path):
    return copy(tmp_path / "source", compiled=False, is_source=True)


@pytest.fixture
def built(tmp_path):
    return copy(tmp_path / "built", compiled=True, is_source=True)


@pytest.fixture
def site(tmp_path):
    return copy(tmp_path / "site", compiled=True, is_source=False)


def origins(folder, *path):
    """Import the package in a folder, with a Python that has nothing installed but ``path``."""
    command = [sys.executable, "-B", "-E", "-S", "-c", ORIGINS, *path]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)


def touch_later(path):
    os.utime(path, (time.time() + 60,) * 2)


def test_an_unbuilt_source_gives_way_to_the_installed_package(source, site):
    run = origins(source, site)
    assert (run.stdout, run.stderr) == (f"{sage_patseq.__version__} site\n", "")


def test_another_version_runs_as_a_whole_and_with_a_warning(source, site):
    with (site / "sage_patseq" / "__init__.py").open("a") as file:
        file.write("__version__ = '0.9'\n")
    run = origins(source, site)
    assert run.stdout == "0.9 site\n"
    assert f"installed in {site / 'sage_patseq'}, which differs from" in run.stderr


def test_a_built_source_runs_itself(built, site):
    run = origins(built, site)
    assert (run.stdout, run.stderr) == (f"{sage_patseq.__version__} built\n", "")


@pytest.mark.parametrize("changed", [WALKER, Path("sage_patseq", "_census", "rows.pxi")], ids=str)
def test_an_outdated_build_never_runs_in_silence(built, site, changed):
    touch_later(built / changed)
    run = origins(built, site)
    assert (run.stdout, run.stderr) == (f"{sage_patseq.__version__} site\n", "")
    run = origins(built)
    assert run.stdout == f"{sage_patseq.__version__} built\n"
    assert ".pyx has changed since it was compiled" in run.stderr


def test_with_nothing_built_or_installed_the_error_says_what_to_run(source, tmp_path):
    for path in ([], [copy(tmp_path / "other", compiled=False, is_source=True)]):
        error = origins(source, *path).stderr.splitlines()[-1]
        assert error.startswith("ImportError: sage_patseq is neither installed nor compiled")
        assert f"In {source}, run 'pip install .'" in error

"""What the manual must say, where the code or the packaging decides it."""

import re
import runpy
from pathlib import Path

import pytest

import sage_patseq
from sage_patseq._sequences.classes.digital import DigitalSequence

ROOT = Path(__file__).parent.parent


def text(name):
    return " ".join((ROOT / name).read_text(encoding="utf-8").split())


def test_the_oldest_python_is_that_of_the_package():
    oldest = re.search(r'requires-python = ">=([\d.]+)"', text("pyproject.toml"))[1]
    assert f"You need Python {oldest} or later" in text("docs/install.rst")


def test_the_citation_has_this_version():
    assert f" version: {sage_patseq.__version__} " in text("CITATION.cff")


def test_every_exit_status_is_listed():
    sources = (path.read_text() for path in (ROOT / "sage_patseq" / "_cli").glob("*.py"))
    statuses = {status for source in sources for status in re.findall(r"return (\d+)\b", source)}
    assert "141" in statuses
    assert all(f" {status}, " in text("docs/tutorial.rst") for status in statuses)


@pytest.mark.parametrize("name", ["README.md", "docs/bibliography.rst"])
def test_the_published_classification_is_credited(name):
    assert "10.1051/ita/2024008" in text(name)


def test_every_limit_is_listed_with_its_default():
    for name, value in vars(type(sage_patseq.limits)()).items():
        assert f"``{name}``, by default `2^{{{value.bit_length() - 1}}}`" in text("docs/limits.rst")


def test_every_public_name_and_method_is_in_the_reference():
    pages = " ".join(map(text, (ROOT / "docs" / "reference").glob("*.rst")))
    assert set(sage_patseq.__all__) <= set(re.findall(r":: (\w+)", pages))
    methods = {name for name in dir(DigitalSequence) if name[0] != "_"}
    assert methods <= set(re.findall(r":: DigitalSequence\.(\w+)", pages))


def test_the_rows_of_the_manual_are_those_that_the_benchmark_names():
    titles = runpy.run_path(str(ROOT / "benchmarks" / "manual.py"))["TITLES"].values()
    rows = re.findall(r'^   "([^"]+)", ', (ROOT / "docs" / "performance.rst").read_text(), re.M)
    assert len(rows) > 20 and rows == list(titles)


def test_every_work_in_the_bibliography_is_cited():
    """Sphinx checks the converse for the manual, but does not read the internal docstrings."""
    listed = set(re.findall(r"\.\. \[(\w+)\]", text("docs/bibliography.rst")))
    paths = [*(ROOT / "docs").rglob("*.rst"), *(ROOT / "sage_patseq").rglob("*.py")]
    assert {key for path in paths for key in re.findall(r"\[([A-Z]\w+)\]_", text(path))} == listed

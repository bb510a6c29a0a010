"""Everything in ``examples`` runs; and each notebook gives the outputs that it has saved."""

import json
import sys
from pathlib import Path

import pytest
from runs import PATIENCE

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"

# A small installation has no Sage kernel and no `sage` command, so this stands in for both.
SAGE_PROMPT = f"""
import sys
sys.path.insert(0, {str(ROOT / "doctests")!r})
from environment import *
from sage.repl.preparse import preparse_file
"""
SAGE_KERNEL = """
get_ipython().input_transformers_post.append(
    lambda lines: preparse_file("".join(lines)).splitlines(keepends=True)
)
from sage.repl.rich_output import get_display_manager
from sage.repl.rich_output.backend_ipython import BackendIPythonNotebook
get_display_manager().switch_backend(BackendIPythonNotebook(), shell=get_ipython())
from sage.repl.display.formatter import SageDisplayFormatter
get_ipython().display_formatter = SageDisplayFormatter(config=get_ipython().config)
from sage.repl.ipython_extension import SageMagics
get_ipython().register_magics(SageMagics(get_ipython()))
"""


def test_verdicts(python):
    assert python(EXAMPLES / "verdicts.py").stdout.splitlines() == [
        "Thue-Morse: correlated at shift 1, gamma(1) = -1/3",
        "Rudin-Shapiro: noncorrelated, certificate verified: True",
        "Hadamard, base 12: noncorrelated, certificate verified: True",
    ]


def test_sage_script(python):
    script = "exec(preparse_file(open(sys.argv[1]).read()))"
    run = python("-c", SAGE_PROMPT + script, EXAMPLES / "hadamard.sage")
    assert run.returncode == 0, run.stderr
    assert run.stdout.count("gamma(10^50) = 0") == 3


def shown(output):
    """The text of an output, and whether it is a picture; a bar that has gone shows nothing."""
    data = output.get("data", {})
    text = "".join((output.get("text") or data.get("text/plain", "")).split())
    return text and (text, "image/png" in data, "text/html" in data)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebooks(path, tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    kernel = tmp_path / "kernels" / "here"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "here"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    notebook = nbformat.read(path, as_version=4)

    def results():
        return [list(map(shown, cell.outputs)) for cell in notebook.cells if "outputs" in cell]

    saved = results()
    notebook.cells.insert(0, nbformat.v4.new_code_cell(SAGE_PROMPT + SAGE_KERNEL))
    patience = {"timeout": PATIENCE, "startup_timeout": PATIENCE, "iopub_timeout": PATIENCE}
    nbclient.execute(notebook, cwd=str(tmp_path), kernel_name="here", **patience)
    assert [list(filter(None, x)) for x in results()[1:]] == [list(filter(None, x)) for x in saved]
    assert not any("assert" in cell.source for cell in notebook.cells)

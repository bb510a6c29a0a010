"""Installing as users do, beside the Sage that runs these tests, and running in any folder."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.installs

ROOT = Path(__file__).resolve().parent.parent
MAIN_JOB = """
from sage_patseq import *
import sage_patseq as sp
print(sp.__file__, sp.PatternSequence('1').correlation(1), sp.census(4).cardinality())
"""


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The committed project as a folder, a git URL, and the sdist and the wheel built from it."""
    folder = tmp_path_factory.mktemp("sources")
    subprocess.run(["git", "clone", "-q", ROOT, folder / "clone"], check=True)
    subprocess.run([sys.executable, "-m", "build", "-o", folder, folder / "clone"], check=True)
    (wheel,), (sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")
    clone = folder / "clone"
    return {"folder": clone, "wheel": wheel, "sdist": sdist, "git": f"git+{clone.as_uri()}"}


@pytest.mark.parametrize("kind", ["folder", "wheel", "sdist", "git"])
def test_the_main_job_runs(kind, sources, python, tmp_path):
    target = tmp_path / "site"
    install = python("-m", "pip", "install", "--no-deps", "--target", target, sources[kind])
    assert install.returncode == 0, install.stderr
    environment = {**os.environ, "PYTHONPATH": str(target)}
    expected = [str(target / "sage_patseq" / "__init__.py"), "-1/3", "2272"]
    # The manual leaves the user in the source folder, where Python finds the unbuilt source first.
    for folder in (tmp_path, sources["folder"]):
        run = python("-c", MAIN_JOB, env=environment, cwd=folder)
        assert run.stdout.split() == expected, run.stderr
        assert "differs from" not in run.stderr
        for command in ([target / "bin" / "sage-patseq"], ["-m", "sage_patseq"]):
            run = python(*command, "check", "11", env=environment, cwd=folder)
            assert run.stdout == "{11} in base 2: noncorrelated\n", run.stderr


def test_the_install_leaves_sage_alone(sources, python):
    plan = python("-m", "pip", "install", "-q", "--dry-run", "--report", "-", sources["wheel"])
    assert {item["metadata"]["name"] for item in json.loads(plan.stdout)["install"]} <= {
        "sage-patseq"
    }
    with zipfile.ZipFile(sources["wheel"]) as wheel:
        assert all(name.startswith("sage_patseq") for name in wheel.namelist())
        (metadata,) = (name for name in wheel.namelist() if name.endswith("METADATA"))
        lines = wheel.read(metadata).decode().splitlines()
    required = [line for line in lines if line.startswith("Requires-Dist") and "extra" not in line]
    assert required == [f"Requires-Dist: {x}" for x in ("numpy>=1.21", "scipy>=1.7", "tqdm>=4.60")]

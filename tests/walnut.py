"""Running Walnut, which `make test` fetches."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

FOLDERS = ["Automata Library", "Command Files", "Custom Bases", "Macro Library"]
FOLDERS += ["Morphism Library", "Result", "Transducer Library", "Word Automata Library"]


def run_walnut(folder, commands):
    jar = os.environ.get("WALNUT_JAR", "")
    if not (Path(jar).is_file() and shutil.which("java")):
        assert not os.environ.get("CI"), "CI must run Walnut"
        pytest.skip("needs Java and WALNUT_JAR")
    for name in FOLDERS:
        (folder / name).mkdir(exist_ok=True)
    java = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", str(Path(jar).resolve())]
    script = "\n".join([*commands, "exit;\n"])
    subprocess.run(java, input=script, cwd=folder, text=True, check=True, timeout=300)

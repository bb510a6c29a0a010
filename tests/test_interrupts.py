"""Ctrl-C at a random moment of a long call must stop it, and leave the session sound."""

import random
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from runs import PATIENCE

pytestmark = pytest.mark.slow
CHILD = Path(__file__).with_name("interrupted.py")


def next_line(process, seconds):
    ready = select.select([process.stdout], [], [], seconds)[0]
    return process.stdout.readline().decode() if ready else None


def interrupt(process):
    """Python drops an interrupt that lands in a finaliser, so a user would press again."""
    for seconds in (15, 15, 15, PATIENCE):
        process.send_signal(signal.SIGINT)
        if (line := next_line(process, seconds)) is not None:
            return line
    return None


@pytest.mark.parametrize("rounds", [2, pytest.param(40, marks=pytest.mark.long)])
def test_every_long_call_survives(rounds, tmp_path):
    rng, calls = random.Random(rounds), []
    command, pipe = [sys.executable, CHILD, str(rounds)], subprocess.PIPE
    with (
        (tmp_path / "errors").open("w") as errors,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, bufsize=0) as process,
    ):
        try:
            while (line := next_line(process, PATIENCE)) and line != "done\n":
                if line != "stopped\n":
                    seconds, name = line.split(maxsplit=1)
                    calls.append(name)
                    time.sleep(rng.uniform(0, min(float(seconds), 1)))
                    if (line := interrupt(process)) != "stopped\n":
                        break
                    process.stdin.write(b"\n")
            assert line == "done\n", (calls[-1:], (tmp_path / "errors").read_text()[-3000:])
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
    assert len(calls) > 20 * rounds

"""
Measure speed and memory, and print a row for each case, with its target.

    python benchmarks/run.py [WORD ...]
    python benchmarks/run.py --manual

The first runs the cases whose names contain every WORD, and the second those of the manual.
Each runs in a process of its own, so that its peak memory, which includes Sage's, is its own.
Inputs are seeded, and starting Sage is not timed.
A remark reports a silence of over 5 s with no progress bar, or a hold on Ctrl-C of over 1 s.
"""

import gc
import json
import resource
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from harness import CASES, WATCHES, duration
from manual import NAMES

import sage_patseq as sp

for path in sorted(Path(__file__).with_name("cases").glob("*.py")):
    import_module(f"cases.{path.stem}")


def measure(name):
    for public in sp.__all__:
        getattr(sp, public)
    gc.collect()  # or else a first pass over all of Sage falls into one of the timed calls
    seconds, remark = CASES[name][1]()
    for kind, most in (("silence", 5), ("hold", 1)):
        if (worst := max((getattr(watch, kind) for watch in WATCHES), default=0)) > most:
            remark += f" ({kind} of {duration(worst)})"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak // (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([duration(seconds), f"{megabytes} MB", remark]))


def main(words):
    is_manual = words == ["--manual"]
    for name in NAMES if is_manual else (x for x in CASES if all(word in x for word in words)):
        output = subprocess.check_output([sys.executable, __file__, "--measure", name])
        seconds, memory, remark = json.loads(output)
        target = "" if is_manual else f'"{CASES[name][0]}", '
        print(f'   "{name}", {target}{seconds}, {memory}, "{remark}"', flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        main(sys.argv[1:])

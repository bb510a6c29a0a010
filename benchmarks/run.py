"""
Measure speed and memory, and print a row for each case, with its target.

    python benchmarks/run.py [WORD ...]
    python benchmarks/run.py --manual

The first form runs the cases whose names contain every WORD. The second form prints the rows of
docs/performance.rst. Each case runs in a process of its own, so that its peak memory, which
includes the memory of Sage, is measured alone. Inputs are seeded, and starting Sage is not timed.

A warning on the standard error reports a case that went for more than 5 s without a progress bar,
or that would have delayed Ctrl-C by more than 1 s.
"""

import gc
import json
import resource
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from harness import CASES, WATCHES, duration
from manual import TITLES

import sage_patseq as sp

for path in sorted(Path(__file__).with_name("cases").glob("*.py")):
    import_module(f"cases.{path.stem}")


def measure(name):
    for public in sp.__all__:
        getattr(sp, public)
    gc.collect()  # or else a first pass over all of Sage falls into one of the timed calls
    seconds, remark = CASES[name][1]()
    if (silence := max((watch.silence for watch in WATCHES), default=0)) > 5:
        print(f"{name}: no progress bar was shown for {duration(silence)}", file=sys.stderr)
    if (hold := max((watch.hold for watch in WATCHES), default=0)) > 1:
        print(f"{name}: Ctrl-C would have waited for {duration(hold)}", file=sys.stderr)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak // (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([duration(seconds), f"{megabytes} MB", remark]))


def main(words):
    is_manual = words == ["--manual"]
    for name in TITLES if is_manual else (x for x in CASES if all(word in x for word in words)):
        output = subprocess.check_output([sys.executable, __file__, "--measure", name])
        seconds, memory, remark = json.loads(output)
        heading = f'"{TITLES[name]}"' if is_manual else f'"{name}", "{CASES[name][0]}"'
        print(f'   {heading}, {seconds}, {memory}, "{remark}"', flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        main(sys.argv[1:])

"""What the commands share: reading a set of patterns, and printing a result."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

import sage_patseq
from sage_patseq._checks import as_base, as_order, flagged
from sage_patseq._files import as_path


def add_patterns(parser: ArgumentParser) -> None:
    """Let a command take the arguments that :func:`pattern_sequence` reads."""
    add = parser.add_argument
    add("patterns", nargs="*", metavar="PATTERN", help="such as 11 or '1**1'")
    add("--file", action="append", default=[], metavar="F", help="a file of patterns for the set")
    add("--order", type=int, metavar="Q", help="patterns are PATTERN:WEIGHT, modulo Q")


def pattern_sequence(arguments: Namespace) -> Any:
    """Return the sequence of all the patterns that were typed or given in files."""
    k, typed = as_base(arguments.k), arguments.patterns
    if not typed and not arguments.file:
        raise ValueError("give at least one PATTERN, or --file")
    files = list(map(as_path, arguments.file))
    try:
        if arguments.order is not None:
            weights = [" ".join(typed)] * bool(typed) + files
            return sage_patseq.WeightedPatternSequence(weights, k, as_order(arguments.order))
        if any(text.count("{") != text.count("}") for text in typed):  # the shell split a set
            typed = [" ".join(typed)]
        return sage_patseq.PatternSequence([*typed, *files], k)
    except ValueError as error:
        if any("->" in text for text in typed):
            flagged(error, "a morphism goes after describe --morphism")
        elif arguments.order is None and any(":" in text for text in typed):
            flagged(error, "weights need --order Q")
        raise


def report(arguments: Namespace, result: dict[str, Any], lines: list[str]) -> None:
    """Print ``lines``, or with ``--json`` the ``result``."""
    try:
        print(json.dumps(result) if arguments.json else "\n".join(lines), flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        raise OSError(error.errno, error.strerror, "standard output") from None

"""The code that the commands share: reading a set of patterns, and printing a result."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

import sage_patseq
from sage_patseq._checks import as_base, as_order, with_cli_hint
from sage_patseq._files import as_path


def add_patterns(parser: ArgumentParser) -> None:
    """
    Add to ``parser`` the arguments that define a pattern sequence; see :func:`pattern_sequence`.
    """
    add = parser.add_argument
    add(
        "patterns",
        nargs="*",
        metavar="PATTERN",
        help="a pattern, such as 11 or '1**1', where * is any digit",
    )
    add("--file", action="append", default=[], metavar="F", help="read patterns from the file F")
    add(
        "--order",
        type=int,
        metavar="Q",
        help="use Q-th roots of unity; write each pattern as PATTERN:WEIGHT",
    )


def pattern_sequence(arguments: Namespace) -> Any:
    """
    Return the sequence defined by all the patterns on the command line and in ``--file`` files.
    """
    k, typed = as_base(arguments.k), arguments.patterns
    if not typed and not arguments.file:
        raise ValueError("give at least one PATTERN, or --file")
    files = list(map(as_path, arguments.file))
    try:
        if arguments.order is not None:
            weights = [" ".join(typed)] * bool(typed) + files
            return sage_patseq.WeightedPatternSequence(weights, k, as_order(arguments.order))
        # The shell splits a set such as {1, 11} at its spaces, so we join the pieces again.
        if any(text.count("{") != text.count("}") for text in typed):
            typed = [" ".join(typed)]
        return sage_patseq.PatternSequence([*typed, *files], k)
    except ValueError as error:
        if any("->" in text for text in typed):
            with_cli_hint(error, "use describe --morphism to give a morphism")
        elif arguments.order is None and any(":" in text for text in typed):
            with_cli_hint(error, "add --order Q to use weights")
        raise


def report(arguments: Namespace, result: dict[str, Any], lines: list[str]) -> None:
    """
    Print ``result`` as JSON if ``--json`` was given, and otherwise print the ``lines`` of text.
    """
    try:
        print(json.dumps(result) if arguments.json else "\n".join(lines), flush=True)
    except OSError as error:
        # Python flushes standard output again at exit, which would report the same error twice.
        # Redirecting the output to the null device prevents that.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise OSError(error.errno, error.strerror, "standard output") from None

"""The command ``sage-patseq census``, which counts the noncorrelated pattern sequences."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import sage_patseq
from sage_patseq._census.cluster import connected
from sage_patseq._census.listings import require_not_checkpoint
from sage_patseq._census.parameters import feasible_parameters
from sage_patseq._checks import quote
from sage_patseq._cli.common import report
from sage_patseq._files import as_path, require_writable

HELP = "count the noncorrelated pattern sequences up to a given length"
EXAMPLES = ["census 4", "census 2 -k 3 --order 3 --invariant"]

# The largest number of sequences that are printed from each list, so that the report fits a screen.
_MOST_LISTED = 10
# The methods of ``Census`` whose results the report lists, each with its heading.
_LISTS = {
    "unsaturated": "dilation-invariant but not saturated",
    "correlated_invariant_parts": "correlated invariant parts of noncorrelated sequences",
}


def configure(parser: ArgumentParser) -> None:
    """Add the arguments of this command."""
    add = parser.add_argument
    add("length", type=int, metavar="LENGTH", help="the largest number of digits in a pattern")
    add("--invariant", action="store_true", help="count only the sequences with a(kn) = a(n)")
    add("--checkpoint", metavar="F", help="save progress to the file F, and resume from it")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--output", metavar="F", help="write the sequences to F, a .csv or .json file")
    add(
        "--order",
        type=int,
        default=2,
        metavar="Q",
        help="count sequences of Q-th roots of unity (default: 2)",
    )


def _output(arguments: Namespace) -> Path | None:
    """Return the path given by ``--output``, if any, after checking that it is safe to write."""
    if arguments.output is None:
        return None
    output, checkpoint = as_path(arguments.output), arguments.checkpoint
    if output.suffix.lower() not in (".csv", ".json"):
        raise ValueError(f"--output needs a .csv or .json file, not {quote(str(output))}")
    if checkpoint and os.path.realpath(output) == os.path.realpath(as_path(checkpoint)):
        raise ValueError(f"--output and --checkpoint are the same file, {output}")
    require_not_checkpoint(output)
    require_writable(output)
    return output


def _summary(c: Any) -> tuple[dict[str, Any], list[str]]:
    """
    Return the report on the census ``c`` in two forms: as data for JSON, and as lines of text.
    """
    counts = {str(n): int(count) for n, count in c.counts_by_length().items()}
    result = {**c._header(), "counts_by_length": counts}
    lines = [repr(c).removeprefix("The ")]
    lines += [f"  of length {n}: {count}" for n, count in counts.items() if count]
    for key, title in _LISTS.items():
        found = getattr(c, key)()
        result[key] = [a._form.spelled() for a in found]
        lines.append(f"{title}: {len(found)}")
        lines += [f"  {{{', '.join(patterns)}}}" for patterns in result[key][:_MOST_LISTED]]
        if len(found) > _MOST_LISTED:
            lines.append("  ... (--json lists them all)")
    return result, lines


def run(arguments: Namespace) -> None:
    """
    Run the census, print the counts, and write the sequences to the ``--output`` file, if any.
    """
    params = feasible_parameters(
        arguments.length, arguments.k, arguments.invariant, arguments.order
    )
    output, address, file = _output(arguments), arguments.scheduler, arguments.checkpoint
    # Sage must start before Dask starts its threads. The first use of ``sage_patseq.census`` starts
    # Sage, so we look the function up before connecting to the cluster.
    census = sage_patseq.census
    with nullcontext() if address is None else connected(address) as client:
        c = census(params.length, params.k, params.invariant, client, file, order=params.order)
    result, lines = _summary(c)
    printing_error = None
    try:
        report(arguments, result, lines)
    except OSError as error:  # write the output file even if the counts could not be printed
        printing_error = error
    if output:
        (c.to_csv if output.suffix.lower() == ".csv" else c.to_json)(output)
    if printing_error:
        raise printing_error

"""``sage-patseq census``."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import sage_patseq
from sage_patseq._census.cluster import connected
from sage_patseq._census.listings import spare_checkpoint
from sage_patseq._census.size import feasible_size
from sage_patseq._checks import quote
from sage_patseq._cli.common import report
from sage_patseq._files import as_path, require_writable

HELP = "count noncorrelated sequences"
EXAMPLES = ["census 4", "census 2 -k 3 --order 3 --invariant"]

_MOST_LISTED = 10  # of each list, so that the report fits a screen
_LISTS = {
    "unsaturated": "dilation-invariant but not saturated",
    "correlated_invariant_parts": "correlated invariant parts",
}


def configure(parser: ArgumentParser) -> None:
    """Add the arguments of this command."""
    add = parser.add_argument
    add("length", type=int, metavar="LENGTH", help="the greatest length")
    add("--invariant", action="store_true", help="dilation-invariant ones only")
    add("--checkpoint", metavar="F", help="a file to resume from and to save to")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    add("--output", metavar="F", help="list the members in a .csv or .json file")
    add("--order", type=int, default=2, metavar="Q", help="of the roots of unity (default: 2)")


def _output(arguments: Namespace) -> Path | None:
    """Return where the list is to go, once it is clear that it can."""
    if arguments.output is None:
        return None
    output, checkpoint = as_path(arguments.output), arguments.checkpoint
    if output.suffix.lower() not in (".csv", ".json"):
        raise ValueError(f"--output needs a .csv or .json file, not {quote(str(output))}")
    if checkpoint and os.path.realpath(output) == os.path.realpath(as_path(checkpoint)):
        raise ValueError(f"--output and --checkpoint are the same file, {output}")
    spare_checkpoint(output)
    require_writable(output)
    return output


def _summary(c: Any) -> tuple[dict[str, Any], list[str]]:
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
    """Print the counts, and write the list."""
    size = feasible_size(arguments.length, arguments.k, arguments.invariant, arguments.order)
    output, address, file = _output(arguments), arguments.scheduler, arguments.checkpoint
    census = sage_patseq.census  # Sage starts before Dask's threads do
    with nullcontext() if address is None else connected(address) as client:
        c = census(size.length, size.k, size.invariant, client, file, order=size.order)
    result, lines = _summary(c)
    unheard = None
    try:
        report(arguments, result, lines)
    except OSError as error:  # the file is wanted even if nobody reads the counts
        unheard = error
    if output:
        (c.to_csv if output.suffix.lower() == ".csv" else c.to_json)(output)
    if unheard:
        raise unheard

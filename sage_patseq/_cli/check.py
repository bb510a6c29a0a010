"""The command ``sage-patseq check``, which decides whether a pattern sequence is noncorrelated."""

from argparse import ArgumentParser, Namespace

from sage_patseq._cli.common import add_patterns, pattern_sequence, report

HELP = "decide whether the sequence of a set of patterns is noncorrelated"
EXAMPLES = ["check 101 111", "check 11:1 12:2 21:2 22:1 -k 3 --order 3"]


def configure(parser: ArgumentParser) -> None:
    """Add the arguments of this command."""
    add_patterns(parser)


def run(arguments: Namespace) -> None:
    """Print that the sequence is noncorrelated, or else the least shift where it is correlated."""
    k, a = arguments.k, pattern_sequence(arguments)
    from sage_patseq._sequences.results.description import as_text, verdict  # this starts Sage

    fields, line = verdict(a)
    patterns = a._form.spelled() if arguments.json else None
    result = {"base": k, "length": int(a.length()), "patterns": patterns, **fields}
    if (order := a._form.order) > 2:
        result["order"] = order
        name = f"{{{a._shown_patterns('{}:{}')}}} in base {k}, of order {order}"
    else:
        name = f"{{{a._shown_patterns()}}} in base {k}"
    report(arguments, result, [f"{name}: {as_text(line)}"])

"""``sage-patseq check``."""

from argparse import ArgumentParser, Namespace

from sage_patseq._cli.common import add_patterns, pattern_sequence, report

HELP = "test one set of patterns"


def configure(parser: ArgumentParser) -> None:
    """Add the arguments of this command."""
    add_patterns(parser)


def run(arguments: Namespace) -> None:
    """Print the verdict, with the first correlated shift."""
    k, a = arguments.k, pattern_sequence(arguments)
    from sage_patseq._sequences.results.description import as_text, verdict  # this starts Sage

    fields, line = verdict(a)
    patterns = a._form.spelled() if arguments.json else None
    result = {"base": k, "length": int(a.length()), "patterns": patterns, **fields}
    report(arguments, result, [f"{{{a._shown_patterns()}}} in base {k}: {as_text(line)}"])

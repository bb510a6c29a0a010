"""The command ``sage-patseq describe``, which prints the main properties of one sequence."""

import os
import warnings
from argparse import ArgumentParser, Namespace
from typing import Any

import sage_patseq
from sage_patseq._checks import as_base, as_integer
from sage_patseq._cli.common import add_patterns, pattern_sequence, report
from sage_patseq._files import as_path

HELP = "give the mean, correlations and spectrum of a sequence"
EXAMPLES = ["describe 110", "describe --morphism 'a->ab, b->a' --coding 'a->1, b->-1'"]

# The options that apply to only one kind of input, each with the input that it requires.
_REQUIRED_INPUT = {
    "order": "patterns",
    "start": "--morphism",
    "missing": "--walnut",
    "numeration": "--walnut",
}


def configure(parser: ArgumentParser) -> None:
    """Add the arguments of this command."""
    add_patterns(parser)
    parser.set_defaults(k=None)
    add = parser.add_argument
    add(
        "--morphism",
        metavar="TEXT",
        help="a morphism such as 'a->ab, b->a', or the name of a file that contains a morphism",
    )
    add("--start", metavar="LETTER", help="the first letter of the fixed point of the morphism")
    add("--walnut", metavar="FILE", help="a file with a Walnut word automaton or acceptor")
    add(
        "--missing",
        type=int,
        metavar="N",
        help="the output to use where the Walnut automaton lacks a transition",
    )
    add("--coding", metavar="TEXT", help="values for the letters, such as '0->1, 1->-1'")
    add(
        "--coefficients",
        type=int,
        default=8,
        metavar="N",
        help="the number of correlations to print (default: 8)",
    )
    add(
        "--numeration",
        metavar="FILE",
        help="for --walnut: a file with an automaton that accepts the valid expansions",
    )
    add(
        "--b-file",
        metavar="FILE",
        help="guess an automatic sequence from the terms in this OEIS b-file",
    )


def _sequence(arguments: Namespace) -> Any:
    """Return the sequence that the arguments define. Exactly one kind of input must be given."""
    given = {
        "patterns": bool(arguments.patterns or arguments.file),
        "--morphism": arguments.morphism is not None,
        "--walnut": arguments.walnut is not None,
        "--b-file": arguments.b_file is not None,
    }
    if sum(given.values()) != 1:
        raise ValueError(
            "give one sequence: as PATTERNs or --file, as --morphism, as --walnut or as --b-file"
        )
    for option, source in _REQUIRED_INPUT.items():
        if vars(arguments)[option] is not None and not given[source]:
            raise ValueError(f"--{option} can only be used with {source}")
    if given["patterns"]:
        s = _patterns(arguments)
        return s if arguments.coding is None else s.map(arguments.coding)
    if given["--b-file"]:
        return _guessed(arguments)
    morphic, coding = sage_patseq.MorphicSequence, arguments.coding
    if given["--morphism"]:
        s = morphic(_text_or_file(arguments.morphism), coding, arguments.start)
    else:
        s = morphic.from_walnut(arguments.walnut, coding, arguments.missing, arguments.numeration)
    # We convert s to an automatic sequence in two cases: if its morphism has constant length, or if
    # the user gave a base. In the second case, the result must have the given base.
    is_uniform = all(len(set(map(len, parts))) == 1 for parts in s._substitution())
    if is_uniform or arguments.k is not None:
        s = s.as_automatic_sequence()
        if arguments.k not in (None, s.base()):
            raise ValueError(f"the sequence is in base {s.base()}, not in base {arguments.k}")
    return s


def _text_or_file(text: str) -> Any:
    """
    Return the value of ``--morphism`` as text if it spells out rules, and otherwise as a path.
    """
    from sage_patseq._automata.notation import has_rule

    return text if has_rule(text) and not os.path.exists(text) else as_path(text)


def _patterns(arguments: Namespace) -> Any:
    """Return the pattern sequence that the arguments define, in base 2 by default."""
    arguments.k = as_base(2 if arguments.k is None else arguments.k)
    return pattern_sequence(arguments)


def _guessed(arguments: Namespace) -> Any:
    """Return an automatic sequence that is guessed from the terms in the ``--b-file``."""
    k = as_base(2 if arguments.k is None else arguments.k)
    return sage_patseq.AutomaticSequence.guess(as_path(arguments.b_file), k, arguments.coding)


def run(arguments: Namespace) -> None:
    """
    Print the description of the sequence, followed by any warnings from reading the input.

    If one quantity does not exist or exceeds a size limit, the other quantities are still printed.
    """
    count = as_integer(arguments.coefficients, "--coefficients", least=1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        s = _sequence(arguments)
    notes = [str(warning.message) for warning in caught if warning.category is UserWarning]
    description = s.describe(count)
    lines = [repr(description), *(f"warning: {note}" for note in notes)]
    report(arguments, {**description._fields, **({"warnings": notes} if notes else {})}, lines)

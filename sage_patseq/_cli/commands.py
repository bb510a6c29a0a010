"""
Parsing the command line, running the chosen command, and reporting any failure in one line.

Each command is a module that defines four names: the summary ``HELP``, the list ``EXAMPLES`` of
sample calls, the function ``configure(parser)``, and the function ``run(arguments)``.
"""

import argparse
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, NoReturn

import sage_patseq
from sage_patseq._checks import quote
from sage_patseq._cli import census, check, describe
from sage_patseq._limits import limits

_COMMANDS = {"check": check, "describe": describe, "census": census}
# Flags that users are likely to try, each with the flag to suggest instead. A search for similar
# spellings would not find these suggestions.
_SYNONYMS = {"--k": "-k", "-b": "--base", "-q": "--order", "--modulus": "--order", "-o": "--output"}


class _Parser(argparse.ArgumentParser):
    """
    An argument parser whose help ends with examples, and which raises errors instead of exiting.
    """

    def __init__(self, examples: Sequence[str], **options: Any) -> None:
        self.names: list[str] = []  # the names of all flags and positional arguments
        self.commands: dict[str, _Parser] = {}
        epilog = "examples:" + "".join(f"\n  sage-patseq {example}" for example in examples)
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(epilog=epilog, formatter_class=layout, **options)

    def add_argument(self, *names: str, **options: Any) -> argparse.Action:
        self.names += names
        return super().add_argument(*names, **options)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")


def _limit(text: str) -> tuple[str, int]:
    """Parse a value of ``--limit``, such as "table_size=2^26", into a name and an integer."""
    name, _, value = text.partition("=")
    base, power, exponent = value.partition("^")
    if name not in vars(limits):
        known = ", ".join(vars(limits))
        raise argparse.ArgumentTypeError(f"there is no limit {quote(name)}; the limits are {known}")
    if not base.isdecimal() or (power and not (exponent.isdecimal() and len(exponent) <= 3)):
        raise argparse.ArgumentTypeError(f"expected NAME=N or NAME=2^N, not {quote(text)}")
    return name, int(base) ** int(exponent or 1)


def parser() -> _Parser:
    """Return the parser of the whole command line."""
    examples = [example for module in _COMMANDS.values() for example in module.EXAMPLES]
    description = "Exact correlations of pattern, automatic and morphic sequences."
    whole = _Parser(examples, prog="sage-patseq", description=description)
    whole.add_argument("--version", action="version", version=sage_patseq.__version__)
    commands = whole.add_subparsers(required=True, metavar="{" + ",".join(_COMMANDS) + "}")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.HELP, examples=module.EXAMPLES)
        command.set_defaults(run=module.run, command=name)
        whole.commands[name] = command
        add, example = command.add_argument, "change a size limit, as in table_size=2^26"
        add("-k", "--base", dest="k", type=int, default=2, help="the base (default: 2)")
        add("--json", action="store_true", help="print the result as JSON")
        add("--limit", type=_limit, action="append", default=[], metavar="NAME=N", help=example)
        module.configure(command)
    return whole


def _advice(whole: _Parser, command: str, flag: str) -> str:
    """
    Return a hint to append to the error for a ``flag`` that ``command`` does not accept.

    The parser ``whole`` is the parser of the whole program. The hint is empty if we have no guess.
    """
    names, bare = whole.commands[command].names, flag.lstrip("-")
    if bare in names or f"{bare}s" in names:
        return f"; give {bare.upper()} directly, without {flag}"
    if owners := [name for name, other in whole.commands.items() if flag in other.names]:
        return f"; {flag} is an option of {' and '.join(owners)}"
    flags = [name for name in names if name.startswith("-")]
    meant = [name for name in flags if name == _SYNONYMS.get(flag)]
    meant += get_close_matches(flag, flags, cutoff=0.7)
    return f"; did you mean {meant[0]}?" if meant else ""


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse ``argv``, which defaults to the arguments of this process."""
    whole, words = parser(), sys.argv[1:] if argv is None else argv
    first = words[0].partition("=")[0] if words else ""
    flags = [x for command in whole.commands.values() for x in command.names if x.startswith("-")]
    if first in flags and first not in whole.names:
        whole.error(f"the command comes first: put {first} after the name of the command")
    arguments, leftover = whole.parse_known_args(words)
    # In "check 11 -k 3 12", argparse does not consume the pattern 12, which follows an option. We
    # add such patterns ourselves. Any other leftover word is an error.
    if leftover:
        unknown = [word.partition("=")[0] for word in leftover if word.startswith("-")]
        if unknown or "patterns" not in arguments:
            advice = _advice(whole, arguments.command, unknown[0]) if unknown else ""
            message = f"unrecognized arguments: {' '.join(leftover)}{advice}"
            whole.commands[arguments.command].error(message)
        arguments.patterns += leftover
    return arguments


def _error_line(error: Exception) -> str:
    """
    Return the message of ``error`` on one line, with its hint for the command line, if any.
    """
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    message = " ".join(str(error).split())
    flag = vars(error).get("_flag")
    return f"{message} (on the command line: {flag})" if flag else message


def run(argv: Sequence[str] | None) -> int:
    """Run a command, and return the exit status."""
    try:
        arguments = _arguments(argv)
        with limits(**dict(arguments.limit)):
            arguments.run(arguments)
    except BrokenPipeError:
        return 141
    except (ValueError, OSError, ImportError) as error:
        print(f"sage-patseq: {_error_line(error)}", file=sys.stderr)
        return 1 if isinstance(error, ImportError) else 2
    return 0

"""
The command line program ``sage-patseq``. Each of its commands has a module in this folder.

Imports take time, and the user may press Ctrl-C during them. So this module imports the rest of the
program only inside :func:`main`, which turns Ctrl-C into a one-line message.
"""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False  # stands in for typing.TYPE_CHECKING, to avoid the time of importing typing
if TYPE_CHECKING:
    from argparse import ArgumentParser
    from collections.abc import Sequence

_INTERRUPTED = "sage-patseq: interrupted\n"


def _parser() -> ArgumentParser:
    """Return the argument parser of the program, so that the tests can inspect its options."""
    from sage_patseq._cli.commands import parser

    return parser()


def _quit(*_: object) -> None:
    """Handle Ctrl-C by printing one line and ending the process immediately."""
    os.write(2, _INTERRUPTED.encode())
    os._exit(130)


def main(argv: Sequence[str] | None = None) -> int:
    """
    Run the program with the arguments ``argv``, and return its exit status.

    The status is 0 for success, 1 if a required package is missing or has the wrong version, 2 for
    bad input or another reported error, 130 after Ctrl-C, and 141 if the output pipe was closed.
    """
    try:
        import signal
        from contextlib import suppress

        # A module that is being imported may swallow a KeyboardInterrupt, or convert it to another
        # error. So we install the handler ``_quit``, which ends the process without raising an
        # exception. No work is lost in this way: Sage starts before any computation, and replaces
        # our handler with its own.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            with suppress(ValueError):  # raised if this is not the main thread
                signal.signal(signal.SIGINT, _quit)
        try:
            from sage_patseq._cli.commands import run

            return run(argv)
        finally:
            if signal.getsignal(signal.SIGINT) is _quit:
                signal.signal(signal.SIGINT, signal.default_int_handler)
    except KeyboardInterrupt:
        sys.stderr.write(_INTERRUPTED)
        return 130

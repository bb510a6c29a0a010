"""
Tools that postpone Ctrl-C until it is safe to stop.

Sage interrupts a call into a C library by jumping out of the library. At that moment FLINT may be
inside ``malloc``, and so may NTL, which does the arithmetic of number fields. The session then
crashes later. PARI can be interrupted safely while it computes, but not while Python does the
bookkeeping for its results, and in a series of small calls the bookkeeping takes most of the time.

So the package divides such work into short pieces, and postpones an interrupt until the current
piece is finished.
"""

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from time import monotonic
from typing import TypeVar

from cysignals.pysignals import changesignal  # type: ignore[import-untyped]

from sage_patseq._progress import Progress

T = TypeVar("T")

# The number of seconds for which a loop runs before it lets an interrupt through. This is much
# longer than it takes to change the signal handlers, and too short for a user to notice.
_STRETCH = 0.05
# Work on polynomials whose coefficients consist of at most this many rationals takes under a
# second.
_SMALL_POLYNOMIAL = 100


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Postpone Ctrl-C and Sage's ``alarm`` until the block, or the decorated function, ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []

    def hold(number: int, _: object) -> None:
        held.append(number)

    try:
        with changesignal(signal.SIGINT, hold), changesignal(signal.SIGALRM, hold):
            yield
    finally:
        if held:
            signal.raise_signal(held[0])


def uninterrupted_if_small(size: int) -> AbstractContextManager[None]:
    """
    Postpone Ctrl-C during work on polynomials in PARI, if the polynomials are small.

    The argument ``size`` is the number of rationals that are needed to write the coefficients of
    one polynomial. For small polynomials, the work ends soon, and much of it is the bookkeeping
    between calls into PARI, where Ctrl-C is unsafe. For large polynomials, nearly all the time is
    spent inside PARI, which can be interrupted safely.
    """
    return uninterrupted() if size <= _SMALL_POLYNOMIAL else nullcontext()


def iter_uninterrupted(items: Iterable[T], label: str = "numbers") -> Iterator[T]:
    """
    Yield ``items`` to a ``for`` loop, so that Ctrl-C takes effect only between two iterations.

    The loop must not be left with ``break`` or ``return``, since interrupts stay postponed for as
    long as this generator is suspended. A long loop shows a progress bar with the text ``label``.
    """
    source = iter(items)
    with Progress(label) as progress:
        while True:
            with uninterrupted():
                deadline = monotonic() + _STRETCH
                for item in source:
                    yield item
                    if monotonic() > deadline:
                        break
                else:
                    return
            progress.advance()


def list_uninterrupted(items: Iterable[T]) -> list[T]:
    """Return the list of ``items``, letting Ctrl-C take effect only between two items."""
    return list(iter_uninterrupted(items))

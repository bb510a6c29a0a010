"""
Calls that Ctrl-C must not cut short.

Sage stops a call into a C library by jumping out of it. FLINT, or NTL in the arithmetic of a number
field, may then be inside ``malloc``, and the session crashes later. PARI is safe while it computes,
but not while Python keeps track of its results, which is most of the time in a run of small calls.
So such work is done in short stretches, and the interrupt waits for the end of one.
"""

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

from cysignals.pysignals import changesignal  # type: ignore[import-untyped]

from sage_patseq._progress import Progress

T = TypeVar("T")

_STRETCH = 0.05  # seconds: long beside a change of handlers, and too short to be noticed


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and Sage's ``alarm`` until the block, or the decorated function, ends."""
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


def iter_uninterrupted(items: Iterable[T], label: str = "numbers") -> Iterator[T]:
    """Yield ``items`` to a loop that Ctrl-C stops only between rounds, and that never breaks."""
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
    """Return the list of ``items``, each of which is computed without a break."""
    return list(iter_uninterrupted(items))

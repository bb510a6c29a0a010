"""Python's collector of cycles, which takes most of the time when millions of numbers are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the collector during a block that leaves no cycles behind."""
    restore = gc.enable if gc.isenabled() else gc.disable
    try:
        gc.disable()
        yield
    finally:
        restore()

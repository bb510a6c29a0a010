"""
Progress bars. By default they appear in terminals and notebooks, but not in pipes or doctests.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import Any, TypeVar

T = TypeVar("T")

_PATIENCE = 1.0  # the seconds that a computation runs before a bar appears by default
_REDRAW = 0.25  # the least number of seconds between two updates of a bar in a notebook
_LONGEST = 1e12  # the largest estimate of the remaining time that a notebook shows, in seconds


def _in_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


def _is_watched() -> bool:
    """Return whether a person is likely to be looking at standard error."""
    return _in_notebook() or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


class _NotebookBar:
    """
    A progress bar for Jupyter notebooks, drawn as an HTML ``<progress>`` element.

    A text bar is unsuitable in a notebook: it is written to standard error, which notebooks display
    in the colour of error messages. If ``stays`` is false, the bar is erased when it is closed.
    """

    def __init__(self, label: str, total: int | None, done: int, stays: bool) -> None:
        from IPython.display import DisplayHandle

        self._label, self._total, self._stays = label, total, stays
        self._first = self._done = done
        self._start = self._drawn = time.monotonic()
        self._handle = DisplayHandle()
        self._handle.display(self._content(), raw=True)

    def _content(self) -> dict[str, str]:
        """Return the current state of the bar, as HTML and as plain text."""
        from tqdm import tqdm

        seconds, done, total = time.monotonic() - self._start, self._done, self._total
        # If the total is unknown, ``size`` stays empty, and the browser draws an indeterminate bar.
        times, size = f"{tqdm.format_interval(seconds)} elapsed", ""
        if total:
            size = f' max="1" value="{done / total:.4f}"'
        if total and done > self._first:
            left = seconds * ((total - done) / (done - self._first))
            times += f", {tqdm.format_interval(min(left, _LONGEST))} left"
        html = f"{self._label} <progress{size}></progress> {times}"
        return {"text/html": html, "text/plain": f"{self._label}: {times}"}

    def update(self, amount: int) -> None:
        self._done += amount
        if time.monotonic() > self._drawn + _REDRAW:
            self._drawn = time.monotonic()
            self._handle.update(self._content(), raw=True)

    def close(self) -> None:
        gone = {"text/html": "", "text/plain": ""}
        self._handle.update(self._content() if self._stays else gone, raw=True)


class Progress:
    """
    A progress bar, for use in a ``with`` statement. It costs almost no time while it is hidden.

    The work has ``total`` units, of which ``done`` are finished at the start. If ``show`` is
    ``True``, the bar appears at once, and if it is ``False``, the bar never appears. If ``show`` is
    ``None``, the bar appears after one second, provided that the output goes to a terminal or a
    notebook.
    """

    def __init__(
        self, label: str, total: int | None = None, done: int = 0, show: bool | None = None
    ) -> None:
        self._label, self._total, self._done, self._show = label, total, done, show
        self._due: float | None = time.monotonic() + _PATIENCE if show is None else None
        self._bar = self._open() if show else None

    def _open(self) -> Any:
        """Create and return the visible bar."""
        if _in_notebook():
            return _NotebookBar(self._label, self._total, self._done, bool(self._show))
        from tqdm import tqdm

        class Bar(tqdm):
            # Disable the monitoring thread of tqdm, because threads are unsafe when Sage forks.
            monitor_interval = 0

        layout = "{l_bar}{bar}| {elapsed} elapsed, {remaining} left" if self._total else None
        style: Any = {"bar_format": layout, "unit": " steps", "miniters": 1, "smoothing": 0.05}
        style["leave"] = bool(self._show)
        return Bar(desc=self._label, total=self._total, initial=self._done, **style)

    def advance(self, amount: int = 1) -> None:
        """Record that ``amount`` more units of the work are done."""
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif self._due is not None and time.monotonic() > self._due:
            self._due = None
            if _is_watched():
                self._bar = self._open()

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()


def tracked(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Yield the ``items``, and show a progress bar if the iteration takes longer than a second."""
    # The caller may abandon this generator before its end. If the generator is then inside a
    # ``with`` block, the clean-up code of the block runs during garbage collection, where Python
    # ignores Ctrl-C. To make a lost Ctrl-C rare, the outer loop runs without a ``with`` block. Only
    # when a bar has appeared, and so must be closed, does the inner loop take over the remaining
    # items.
    progress, source = Progress(label, total), iter(items)
    for item in source:
        yield item
        progress.advance()
        if progress._bar is not None:
            with progress:
                for item in source:
                    yield item
                    progress.advance()


def rounds(waiting: Sized, label: str, total: int | None = None) -> Iterator[int]:
    """
    Yield the length of the container ``waiting`` again and again, until the container is empty.

    The loop ``for _ in rounds(waiting, label)`` acts as ``while waiting``, with a progress bar.
    """
    return tracked(iter(waiting.__len__, 0), label, total)

"""
The function that a census sends to its executor.

An executor may run the search in another process, or on another machine. The result must be the
same as in the process that started the census. So the task carries the release number and the size
limits of that process. The worker checks the release, and searches under those size limits.
"""

import os
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

import sage_patseq
from sage_patseq._census.parameters import Parameters
from sage_patseq._census.worker import Family, search
from sage_patseq._limits import limits

# A random identifier, which distinguishes this process from processes on other machines.
_SESSION = uuid.uuid4().hex
# The size limits of each task from another process that is currently running in this process.
_RUNNING_LIMITS: list[dict[str, int]] = []
# Guards ``_RUNNING_LIMITS``, and wakes the waiting tasks whenever a task finishes.
_TASK_FINISHED = threading.Condition()


def _this_process() -> tuple[str, int]:
    """Return a value that identifies the current process."""
    # A forked process inherits ``_SESSION`` from its parent, so the process id is needed too.
    return _SESSION, os.getpid()


def require_release(ours: str, theirs: str, worker: str) -> None:
    """
    Raise an ``ImportError`` if ``theirs``, the release on a ``worker``, differs from ``ours``.

    A different release might number the candidates or count the sequences differently.
    """
    if theirs != ours:
        raise ImportError(
            f"{worker} has sage_patseq {theirs}, but the census was started with {ours}; "
            "install the same release on both"
        )


@contextmanager
def _with_caller_limits(wanted: dict[str, int]) -> Iterator[None]:
    """
    Run a block under the size limits ``wanted``, which come from the process that sent the task.

    All threads of a process share one set of size limits. So tasks can run at the same time only if
    they want the same size limits, and a task that wants different values waits for them to finish.
    """
    with _TASK_FINISHED:
        _TASK_FINISHED.wait_for(lambda: all(running == wanted for running in _RUNNING_LIMITS))
        _RUNNING_LIMITS.append(wanted)
    try:
        with limits(**wanted):
            yield
    finally:
        with _TASK_FINISHED:
            _RUNNING_LIMITS.remove(wanted)
            _TASK_FINISHED.notify_all()


class SearchTask:
    """
    A picklable wrapper of ``worker.search`` that records the caller's release and size limits.
    """

    def __init__(self) -> None:
        self._origin, self._release = _this_process(), sage_patseq.__version__
        self._limits = dict(vars(limits))

    def __call__(self, params: Parameters, start: int, stop: int) -> tuple[int, list[Family]]:
        if self._origin == _this_process():
            return search(params, start, stop)
        require_release(self._release, sage_patseq.__version__, "a worker")
        with _with_caller_limits(self._limits):
            return search(params, start, stop)

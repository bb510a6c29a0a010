"""Handing the ranges of a census to an executor, and collecting what comes back."""

import gc
import os
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, nullcontext
from queue import Empty, SimpleQueue
from typing import Any

from sage_patseq._census.cluster import Cluster, is_dask
from sage_patseq._census.errand import Errand
from sage_patseq._census.ledger import Ledger, Range
from sage_patseq._census.worker import Family
from sage_patseq._checks import quote
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._progress import Progress

_Outcome = Future[tuple[int, list[Family]]]

_LARGEST_TASK = 2**24  # some hundredths of a second
_IN_FLIGHT = 512  # tasks, enough to keep a large cluster busy
_POLL_SECONDS = 0.1  # between two looks at Ctrl-C and at the bar
_SAVE_SECONDS = 2.0  # the most work that a crash loses


def as_executor(executor: Any) -> Executor | None:
    """Return the executor that an argument stands for, and refuse anything else."""
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not (executor is None or isinstance(executor, Executor)):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {quote(executor)}")
    return Cluster(executor) if is_dask(executor) else executor


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def complete(
    ledger: Ledger, executor: Executor | None, save: Callable[[], None], show_progress: bool | None
) -> None:
    """
    Do what is left of ``ledger``, calling ``save`` now and then, and however the run ends.

    Saving may add the work of another run to the ledger, which is then not done again.
    """
    size, errand, in_flight = ledger.size, Errand(), _IN_FLIGHT
    step = min(_LARGEST_TASK, max(size.total // 8, 2**12))
    tasks = (task for task in ledger.left(step) if not ledger.holds(*task))
    running: dict[_Outcome, Range] = {}
    finished: SimpleQueue[_Outcome] = SimpleQueue()

    def collect(future: _Outcome) -> Range:
        """Record what a task did, and return the rest of its range."""
        (start, stop), (reached, families) = running[future], future.result()
        ledger.record([(start, reached)], families)
        return reached, stop

    def wind_up() -> None:
        for future in running:
            if not future.cancel() and future.done() and not future.exception():
                collect(future)

    with ExitStack() as cleanup:
        cleanup.callback(save)
        # Sage leaves objects of PARI in cycles, and they must not be freed on a worker's thread.
        cleanup.callback(gc.enable if gc.isenabled() else gc.disable)
        gc.disable()
        shield: Callable[[], AbstractContextManager[None]] = nullcontext
        if executor is None:
            # Ctrl-C inside a pool's submit() can leave a lock held, on which its threads then hang.
            # Another executor may do the work inside submit(), and so must not be shielded.
            shield = uninterrupted
            executor = ThreadPoolExecutor(_cores(), thread_name_prefix="census")
            in_flight = 2 * _cores()
            cleanup.callback(executor.shutdown, wait=False)
        cleanup.callback(wind_up)
        shown, saved = ledger.covered, time.monotonic()
        progress = cleanup.enter_context(Progress("census", size.total, shown, show_progress))
        cluster = executor if isinstance(executor, Cluster) else None

        def submit(task: Range) -> None:
            with shield():
                future = executor.submit(errand, size, *task)
                running[future] = task
                future.add_done_callback(finished.put)

        while ledger.covered < size.total:
            if cluster:
                cluster.watch()
            # Results come first: an executor may do the work inside submit().
            while finished.empty() and len(running) < in_flight and (task := next(tasks, None)):
                submit(task)
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except Empty:
                pass
            else:
                if cluster:
                    cluster.explain(future)
                rest = collect(future)
                del running[future]
                if not ledger.holds(*rest):
                    submit(rest)
            if time.monotonic() > saved + _SAVE_SECONDS:
                save()
                gc.collect(1)
                saved = time.monotonic()
            progress.advance(ledger.covered - shown)
            shown = ledger.covered

"""
Running a census in parallel: dividing its candidates into tasks, and collecting the results.

A *task* is a search through one range of candidates. The results are recorded in a ``Ledger``.
"""

import gc
import os
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, nullcontext
from queue import Empty, SimpleQueue
from typing import Any

from sage_patseq._census.cluster import Cluster, is_dask
from sage_patseq._census.ledger import Ledger, Range
from sage_patseq._census.search_task import SearchTask
from sage_patseq._census.worker import Family
from sage_patseq._checks import quote
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._progress import Progress

# The future result of a task: the pair that ``worker.search`` returns.
_Outcome = Future[tuple[int, list[Family]]]

# The largest number of candidates in one task. Sieving them takes a few hundredths of a second.
_LARGEST_TASK = 2**24
# The number of tasks that are submitted but not yet collected, enough to keep a large cluster busy.
_IN_FLIGHT = 512
# The longest wait for a result, after which we handle Ctrl-C and update the progress bar.
_POLL_SECONDS = 0.1
# The interval between two saves of the checkpoint, which bounds the work that a crash can lose.
_SAVE_SECONDS = 2.0


def as_executor(executor: Any) -> Executor | None:
    """
    Convert the ``executor`` argument of ``census`` to an ``Executor``, or to ``None`` for the
    default.

    A Dask client or a Dask executor becomes a ``Cluster``.
    """
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not (executor is None or isinstance(executor, Executor)):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {quote(executor)}")
    return Cluster(executor) if is_dask(executor) else executor


def _cores() -> int:
    """Return the number of processor cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def complete(
    ledger: Ledger, executor: Executor | None, save: Callable[[], None], show_progress: bool | None
) -> None:
    """
    Search all the candidates that ``ledger`` does not cover yet, and record the results in it.

    If ``executor`` is ``None``, use one thread for each core. The function ``save`` is called every
    few seconds, and once more at the end, even after an error or Ctrl-C.

    If another run shares the checkpoint file, then ``save`` may add the results of that run to the
    ledger. We skip any task whose candidates the other run has already searched.
    """
    params, search_task, in_flight = ledger.params, SearchTask(), _IN_FLIGHT
    step = min(_LARGEST_TASK, max(params.total // 8, 2**12))
    tasks = (task for task in ledger.remaining(step) if not ledger.holds(*task))
    running: dict[_Outcome, Range] = {}
    finished: SimpleQueue[_Outcome] = SimpleQueue()

    def collect(future: _Outcome) -> Range:
        """Record the results of a task, and return the part of its range that it did not reach."""
        (start, stop), (reached, families) = running[future], future.result()
        ledger.record([(start, reached)], families)
        return reached, stop

    def wind_up() -> None:
        """Cancel the tasks that have not started, and record the tasks that have succeeded."""
        for future in running:
            if not future.cancel() and future.done() and not future.exception():
                collect(future)

    with ExitStack() as cleanup:
        cleanup.callback(save)
        # Sage leaves PARI objects in reference cycles, and PARI objects must not be freed on a
        # worker thread. Automatic garbage collection can run on any thread, so we disable it during
        # the census, and collect explicitly on this thread in the loop below.
        cleanup.callback(gc.enable if gc.isenabled() else gc.disable)
        gc.disable()
        shield: Callable[[], AbstractContextManager[None]] = nullcontext
        if executor is None:
            # A Ctrl-C inside the submit() of a thread pool can leave a lock held, and the threads
            # of the pool then hang. So we defer Ctrl-C while submitting to our own pool. We do not
            # defer it for the user's executor, which might do the whole search inside submit().
            shield = uninterrupted
            executor = ThreadPoolExecutor(_cores(), thread_name_prefix="census")
            in_flight = 2 * _cores()
            cleanup.callback(executor.shutdown, wait=False)
        cleanup.callback(wind_up)
        shown, saved = ledger.covered, time.monotonic()
        progress = cleanup.enter_context(Progress("census", params.total, shown, show_progress))
        cluster = executor if isinstance(executor, Cluster) else None

        def submit(task: Range) -> None:
            with shield():
                future = executor.submit(search_task, params, *task)
                running[future] = task
                future.add_done_callback(finished.put)

        while ledger.covered < params.total:
            if cluster:
                cluster.watch()
            # Stop submitting as soon as a result is waiting. Otherwise an executor that does the
            # search inside submit() would run hundreds of tasks before any result was recorded.
            while finished.empty() and len(running) < in_flight and (task := next(tasks, None)):
                submit(task)
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except Empty:
                pass
            else:
                if cluster:
                    cluster.raise_cluster_failure(future)
                rest = collect(future)
                del running[future]
                if not ledger.holds(*rest):  # a slow task returns before the end of its range
                    submit(rest)
            if time.monotonic() > saved + _SAVE_SECONDS:
                save()
                gc.collect(1)
                saved = time.monotonic()
            progress.advance(ledger.covered - shown)
            shown = ledger.covered

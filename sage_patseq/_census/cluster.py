"""
Running a census on a Dask cluster, with clear errors when the cluster fails.

Dask's own executor waits silently if the cluster has no workers, or if its scheduler has died. The
class ``Cluster`` replaces that executor, and reports these situations.

The scheduler of Dask unpickles every task that it passes on, and would therefore need this package.
To avoid that, we send each task as a call of ``pickle.loads`` on a string of bytes, which only a
worker executes. All the functions that the scheduler unpickles then belong to Python's standard
library. So the scheduler needs neither this package nor the same version of Python.
"""

import asyncio
import logging
import pickle
import pkgutil
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

import sage_patseq
from sage_patseq._census.search_task import require_release
from sage_patseq._checks import quote
from sage_patseq._private import client_and_options

_WATCH_SECONDS = 1.0  # the interval at which we ask the scheduler for its workers
_ANSWER_SECONDS = 10.0  # the time after which a scheduler that does not answer counts as lost


def is_dask(executor: Any) -> bool:
    """Return whether ``executor`` comes from Dask's ``Client.get_executor``. Do not import Dask."""
    module = sys.modules.get("distributed.cfexecutor")
    return module is not None and isinstance(executor, module.ClientExecutor)


class _Call:
    """An object whose pickle, when it is loaded, calls ``function`` on ``arguments``."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._call


class Cluster(Executor):
    """An executor that uses the same client and options as the given Dask ``executor``."""

    def __init__(self, executor: Any) -> None:
        self._client, self._options = client_and_options(executor)
        if self._client.scheduler is None:
            raise ConnectionError("the Dask client is closed")
        self._name = f"the Dask scheduler at {self._client.scheduler.address}"
        self._checked: set[str] = set()
        self._due, self._is_waiting = 0.0, False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        """
        Send the call ``function(*arguments)`` to the cluster, and return a future for its result.

        This method does not wait for the scheduler, and neither does cancelling the future.
        """
        self._require_connection()
        task = pickle.dumps(_Call(function, arguments), protocol=4)

        async def outcome() -> Any:
            key = f"census-{uuid.uuid4().hex}"
            remote = self._client.submit(pickle.loads, task, key=key, **self._options)
            try:
                return await remote
            finally:
                remote.release()

        return asyncio.run_coroutine_threadsafe(outcome(), self._client.loop.asyncio_loop)

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise ConnectionError(f"lost {self._name}") from None

    def _workers(self) -> set[str]:
        """
        Return the addresses of the workers. Raise a ``ConnectionError`` if the scheduler is lost.
        """
        self._require_connection()
        try:
            return set(self._client.nthreads(callback_timeout=_ANSWER_SECONDS))
        except (OSError, asyncio.TimeoutError):
            raise ConnectionError(f"lost {self._name}: it does not answer") from None

    def _check(self, workers: set[str]) -> None:
        """
        Raise an ``ImportError`` if one of the ``workers`` lacks this release of the package.

        A worker that does not answer is ignored, since Dask itself handles unresponsive workers.
        """
        self._checked |= workers
        answers = {}
        with suppress(OSError, asyncio.TimeoutError):
            options = {"on_error": "return", "callback_timeout": _ANSWER_SECONDS}
            call = pkgutil.resolve_name, "sage_patseq:__version__"
            answers = self._client.run(*call, workers=list(workers), **options)
        for address, answer in sorted(answers.items()):
            worker = f"the Dask worker at {address}"
            if isinstance(answer, ImportError):
                raise ImportError(f"{worker} lacks sage_patseq; install it there") from None
            if isinstance(answer, str):
                require_release(sage_patseq.__version__, answer, worker)

    def watch(self) -> None:
        """
        Check the health of the cluster, unless it was checked within the last second.

        Raise an error if the scheduler does not answer, or if a worker that has joined lacks this
        release of the package. Print a notice if the cluster has no workers.
        """
        if time.monotonic() < self._due:
            return
        workers = self._workers()
        if not workers and not self._is_waiting:
            from tqdm import tqdm

            tqdm.write(f"waiting for a worker to join {self._name}", file=sys.stderr)
        self._is_waiting = not workers
        # The options "workers" and "resources" restrict the tasks to some of the workers. The other
        # workers do not need the package, so with these options we skip the check.
        if workers - self._checked and not {"workers", "resources"} & self._options.keys():
            self._check(workers - self._checked)
        self._due = time.monotonic() + _WATCH_SECONDS

    def raise_cluster_failure(self, future: Future[Any]) -> None:
        """
        If the finished task ``future`` failed because of the cluster, raise an error that says why.
        """
        from distributed import KilledWorker

        error = CancelledError() if future.cancelled() else future.exception()
        if isinstance(error, ImportError):
            self._check(self._workers())
            raise ImportError(f"a Dask worker cannot run this census: {error}") from None
        if isinstance(error, KilledWorker):
            raise ConnectionError(f"the workers of {self._name} keep dying") from None
        if isinstance(error, CancelledError | OSError):
            self._workers()  # raises a more precise error if the scheduler is lost
            raise ConnectionError(f"{self._name} has dropped a task of the census") from None


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """
    Connect to the Dask scheduler at ``address`` for the command line, and yield the client.

    Logging is disabled meanwhile, so that Dask's log does not bury our one-line error messages.
    """
    try:
        from distributed import Client
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install distributed") from None
    logging.disable()
    try:
        try:
            client = Client(address, timeout=_ANSWER_SECONDS)
        except (OSError, ValueError, TypeError) as error:
            cause = f"cannot reach a Dask scheduler at {quote(address)}: {error}"
            raise ValueError(cause) from None
        try:
            yield client
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.close(timeout=2)
    finally:
        logging.disable(logging.NOTSET)

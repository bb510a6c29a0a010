"""Censuses on real Dask clusters, on the loopback interface, and what goes wrong with them."""

import json
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import pytest
from runs import covered, wait_for

from sage_patseq import LimitError, census, limits
from sage_patseq._census import cluster, schedule
from sage_patseq._cli import main

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed")

NODE = """
import asyncio, os, pathlib, sys
from distributed import Scheduler, Worker
path, setup, *scheduler = sys.argv[1:]
exec(setup)
async def serve():
    options = {"host": "127.0.0.1", "port": 0, "dashboard_address": "127.0.0.1:0"}
    node = Worker(*scheduler, nthreads=1, **options) if scheduler else Scheduler(**options)
    async with node:
        pathlib.Path(path + ".new").write_text(node.address)
        os.rename(path + ".new", path)
        await node.finished()
asyncio.run(serve())
"""
WITHOUT_PACKAGE = "sys.modules['sage_patseq'] = None"
STUCK_AFTER_FIVE_TASKS = """
import itertools, time
from sage_patseq._census import search_task
search, tasks = search_task.search, itertools.count()
search_task.search = lambda *task: search(*task) if next(tasks) < 5 else time.sleep(600)
"""


@pytest.fixture
def node(tmp_path, monkeypatch):
    """Start a scheduler, which lacks the package, or a worker for one."""
    monkeypatch.setattr(schedule, "_LARGEST_TASK", 512)
    monkeypatch.setattr(schedule, "_IN_FLIGHT", 4)
    monkeypatch.setattr(schedule, "_SAVE_SECONDS", 0)
    monkeypatch.setattr(cluster, "_WATCH_SECONDS", 0.2)
    monkeypatch.setattr(cluster, "_ANSWER_SECONDS", 600)  # however busy the machine is
    with ExitStack() as stack:

        def start(scheduler=None, setup=""):
            path = tmp_path / f"address-{time.monotonic_ns()}"
            words = [setup, scheduler.address] if scheduler else [WITHOUT_PACKAGE]
            command = [sys.executable, "-c", NODE, path, *words]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            wait_for(path.exists)
            process.address = path.read_text()
            return process

        yield start


def once(condition, action):
    thread = threading.Thread(target=lambda: (wait_for(condition), action()))
    thread.start()
    return thread


def test_workers_may_come_and_go(node, tmp_path, capsys, monkeypatch):
    scheduler, path, messages = node(), tmp_path / "census.json", []
    monkeypatch.setattr("tqdm.tqdm.write", lambda message, file: messages.append(message))
    workers, seen = cluster.Cluster._workers, []
    monkeypatch.setattr(cluster.Cluster, "_workers", lambda x: seen.append(workers(x)) or seen[-1])

    def staff():
        first = node(scheduler, STUCK_AFTER_FIVE_TASKS)
        wait_for(lambda: any(seen) and covered(path))
        first.kill()
        wait_for(lambda: len(messages) == 2)
        node(scheduler)

    with distributed.Client(scheduler.address) as client:
        thread = once(lambda: messages, staff)
        result = census(5, executor=client.get_executor(), checkpoint=path)
        thread.join()
        waiting = f"waiting for a worker to join the Dask scheduler at {scheduler.address}"
        assert messages == [waiting, waiting]
        assert result == census(5)
        assert census(3, executor=client, order=4).cardinality() == 1088
        with limits(closure_size=1), pytest.raises(LimitError, match="closure_size is 1;"):
            census(4, executor=client)
        assert main(["census", "4", "--json", "--scheduler", scheduler.address]) == 0
        assert json.loads(capsys.readouterr().out)["count"] == 2272
        assert not any(client.run(eval, "'sage' in __import__('sys').modules").values())
    with pytest.raises(ConnectionError, match="closed"):
        census(3, executor=client)


def test_an_unfit_worker_is_named(node, tmp_path, capsys):
    scheduler, path = node(), tmp_path / "census.json"
    worker = node(scheduler, WITHOUT_PACKAGE)
    words = ["census", "5", "--scheduler", scheduler.address, "--checkpoint", str(path)]
    afresh = "import sys; del sys.modules['sage_patseq']; import sage_patseq; "
    older = afresh + "sage_patseq.__version__ = '0.9'"
    broken = afresh + "sys.modules['sage_patseq._census.search_task'] = None"
    with distributed.Client(scheduler.address) as client:
        for change, message in [
            ("", f"worker at {worker.address} lacks sage_patseq"),
            (older, f"worker at {worker.address} has sage_patseq 0.9, but"),
            (broken, "worker cannot run this census: .*sage_patseq._census"),
        ]:
            client.run(exec, change, {})
            for executor in (client, client.get_executor(workers=[worker.address])):
                with pytest.raises(ImportError, match=message):
                    census(5, executor=executor, checkpoint=path)
            assert main(words) == 1
            assert capsys.readouterr().err.count("\n") == 1
    assert json.loads(path.read_text())["done"] == []


def test_a_scheduler_that_hangs_or_dies(node, tmp_path, monkeypatch):
    scheduler, path = node(), tmp_path / "census.json"
    stuck = node(scheduler, STUCK_AFTER_FIVE_TASKS)

    def hang():
        patch.setattr(cluster, "_ANSWER_SECONDS", 2)
        wait_for(lambda: 2 in patience)  # no longer question is still on its way
        scheduler.send_signal(signal.SIGSTOP)

    def ask(self, workers=cluster.Cluster._workers):
        patience.append(cluster._ANSWER_SECONDS)
        return workers(self)

    patience = []
    with distributed.Client(scheduler.address) as client, monkeypatch.context() as patch:
        patch.setattr(cluster.Cluster, "_workers", ask)
        thread = once(lambda: covered(path), hang)
        with pytest.raises(
            ConnectionError, match=f"lost the Dask scheduler at {scheduler.address}"
        ):
            census(5, executor=client, checkpoint=path)
        thread.join()
        scheduler.send_signal(signal.SIGCONT)
    assert 0 < covered(path) < 2**16
    assert census(5, checkpoint=path) == census(5)

    stuck.kill()
    node(scheduler)
    path = tmp_path / "endless.json"
    command = [sys.executable, "-m", "sage_patseq", "census", "3", "-k", "4"]  # it takes days
    command += ["--limit", f"census_size={2**48}", "--checkpoint", path]
    thread = once(lambda: covered(path), scheduler.kill)
    done = subprocess.run(
        [*command, "--scheduler", scheduler.address], capture_output=True, text=True, timeout=300
    )
    thread.join()
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert f"lost the Dask scheduler at {scheduler.address}" in done.stderr
    assert 0 < covered(path) < 2**48

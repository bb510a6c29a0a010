"""Executors, progress bars and Ctrl-C."""

import fcntl
import gc
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import termios
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from runs import PATIENCE, Inline, covered, wait_for

import sage_patseq
from sage_patseq import LimitError, census, limits
from sage_patseq._census import worker


def test_tasks_that_run_out_of_time_are_continued(monkeypatch):
    expected = census(5)
    monkeypatch.setattr(worker, "_TASK_SECONDS", -1)
    assert census(5, executor=(executor := Inline(None))) == expected
    assert len(executor.ranges) > 100


def test_a_task_without_survivors_also_runs_out_of_time(monkeypatch):
    monkeypatch.setattr(worker, "_TASK_SECONDS", -1)
    size = worker.Parameters(6, 2, False)
    reached, families = worker.search(size, 0, size.total)
    assert 0 < reached < size.total
    assert families == []


def test_the_limit_can_be_overridden():
    with limits(census_size=2**64), pytest.raises(KeyboardInterrupt):
        census(7, dilation_invariant=True, executor=(executor := Inline(2)))
    assert len(executor.ranges) == 2


def test_process_pool(monkeypatch):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert census(2, 4, executor=pool) == census(2, 4)
        assert census(3, executor=pool, order=4) == census(3, order=4)
        with limits(table_size=16), pytest.raises(LimitError, match="table_size is 16"):
            census(5, executor=pool)
        own = "__import__('sage_patseq').limits.table_size, 'sage' in __import__('sys').modules"
        assert pool.submit(eval, own).result() == (limits.table_size, False)
        monkeypatch.setattr(sage_patseq, "__version__", "99.0")
        with pytest.raises(ImportError, match=r"started with 99\.0"):
            census(3, executor=pool)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_raised_limit_reaches_a_forked_pool():
    with ProcessPoolExecutor(1, mp_context=get_context("fork")) as pool:
        with limits(closure_size=1):
            pool.submit(int).result()
        assert census(4, executor=pool).cardinality() == 2272


def test_work_that_finished_beside_a_failure_is_kept(tmp_path, monkeypatch):
    class Failing(Inline):
        def submit(self, function, *arguments):
            self.ranges.append((Future(), function(*arguments)))
            if len(self.ranges) == 3:
                self.ranges[0][0].set_exception(MemoryError())
                for future, result in self.ranges[1:]:
                    future.set_result(result)
            return self.ranges[-1][0]

    monkeypatch.setattr(worker, "_TASK_SECONDS", PATIENCE)  # so that no task is cut short
    with pytest.raises(MemoryError):
        census(2, 5, executor=Failing(None), checkpoint=tmp_path / "c.json")
    assert covered(tmp_path / "c.json") == 2 * 2**17


def test_progress_only_when_asked_for_or_watched(capsys, monkeypatch):
    monkeypatch.setattr("sage_patseq._progress._PATIENCE", -1)
    census(5)
    assert capsys.readouterr() == ("", "")
    census(5, progress=True)
    output, bar = capsys.readouterr()
    assert output == ""
    assert "100%" in bar
    assert "left" in bar


@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_saves(tmp_path):
    path = tmp_path / "census.json"
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    command = [sys.executable, "-m", "sage_patseq", "census", "3", "-k", "4"]  # it takes days
    command += ["--limit", f"census_size={2**48}", "--checkpoint", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = bytearray()

        def is_under_way():
            if select.select([ours], [], [], 0)[0]:
                shown.extend(os.read(ours, 1000))
            return b"left" in shown and covered(path)

        try:
            wait_for(is_under_way)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=PATIENCE)[0] == b""
        finally:
            process.kill()
    os.close(ours)
    assert process.returncode == 130
    assert 0 < covered(path) < 2**48


def test_no_garbage_is_collected_on_the_thread_of_a_worker():
    threads = set()
    gc.callbacks.append(note := lambda *_: threads.add(threading.current_thread()))
    try:
        census(5)
    finally:
        gc.callbacks.remove(note)
    assert threads <= {threading.main_thread()} and gc.isenabled()

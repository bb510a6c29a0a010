"""Checkpoints and stored censuses: nothing finished is lost, and nothing damaged is believed."""

import fcntl
import hashlib
import json
import pickle
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from runs import Inline, covered, wait_for
from sage.misc.persist import load

from sage_patseq import census, from_data, limits
from sage_patseq._census import schedule
from sage_patseq._files import locked

STORED = Path(__file__).parent.parent / "stored"


def test_resuming_repeats_no_work(tmp_path):
    path = tmp_path / "census.json"
    first, second, third = Inline(3), Inline(None), Inline(0)
    with pytest.raises(KeyboardInterrupt):
        census(5, executor=first, checkpoint=path)
    assert 0 < covered(path) < 2**16
    assert census(5, executor=second, checkpoint=str(path)) == census(5)
    assert sum(stop - start for start, stop in first.ranges + second.ranges) == 2**16
    assert census(5, executor=third, checkpoint=path) == census(5)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (lambda data: data[: len(data) // 2], {}, "damaged"),
        (lambda data: b"", {}, "damaged"),
        (lambda data: b"\xff\xfe\x00", {}, "damaged"),
        (lambda data: b"[1, 2]", {}, "not a census checkpoint"),
        (lambda data: data.replace(b",128,", b",129,", 1), {}, "checksum"),
        (lambda data: data.replace(b'"version":1', b'"version":3'), {}, "version 3"),
        (lambda data: data, {"length": 3}, r"belongs to census\(4, k=2"),
        (lambda data: data, {"dilation_invariant": True}, "dilation_invariant=True"),
        (lambda data: data, {"order": 3}, "not to .*order=3"),
    ],
)
def test_bad_checkpoints_are_refused_and_untouched(tmp_path, change, arguments, message):
    path = tmp_path / "census.json"
    census(4, checkpoint=path)
    data = change(path.read_bytes())
    path.write_bytes(data)
    with pytest.raises(ValueError, match=message):
        census(**{"length": 4, **arguments}, checkpoint=path)
    assert path.read_bytes() == data


def test_an_unwritable_checkpoint_fails_before_the_work(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        census(5, executor=Inline(0), checkpoint=tmp_path / "missing" / "census.json")


# It stalls after 1000 tasks, so that it cannot finish however late it is killed.
SLOW_CENSUS = """
import itertools, sys, time
from sage_patseq import census
from sage_patseq._census import search_task, schedule
schedule._LARGEST_TASK, schedule._SAVE_SECONDS = 16, 0
search, tasks = search_task.search, itertools.count()
search_task.search = lambda *task: search(*task) if next(tasks) < 1000 else time.sleep(600)
census(5, checkpoint=sys.argv[1])
"""


@pytest.mark.slow
def test_resuming_after_kill(tmp_path):
    path = tmp_path / "census.json"
    for _ in range(3):
        before = covered(path)
        with subprocess.Popen([sys.executable, "-c", SLOW_CENSUS, path]) as process:
            wait_for(lambda before=before: covered(path) > before + 2000)
            process.kill()
        assert covered(path) < 2**16
    assert census(5, checkpoint=path) == census(5)


@pytest.mark.parametrize(
    ("name", "version", "arguments"),
    [
        ("1.0.0/part_of_length_5.json", 1, {"length": 5}),
        ("2/part_of_order_4.json", 2, {"length": 4, "order": 4}),
        ("2/killed_at_order_6.json", 2, {"length": 4, "order": 6}),
    ],
)
def test_stored_checkpoints_are_completed(tmp_path, name, version, arguments):
    path = Path(shutil.copy(STORED / name, tmp_path))
    expected, executor = census(**arguments), Inline(None)
    assert 0 < len(json.loads(path.read_text())["families"]) < len(expected._families)
    left = expected._params.total - covered(path)
    assert census(**arguments, executor=executor, checkpoint=path) == expected
    assert sum(stop - start for start, stop in executor.ranges) == left
    assert json.loads(path.read_text())["version"] == version


def test_pickles_take_the_oldest_version_that_holds_them():
    c = census(2, 3, order=3)
    assert load(str(STORED / "2" / "census.sobj")) == pickle.loads(pickle.dumps(c)) == c
    assert c != census(2, 3)
    assert (c.__reduce__()[1][1], census(2).__reduce__()[1][1]) == (2, 1)


def test_a_run_that_is_behind_does_not_undo_another(tmp_path):
    path = tmp_path / "census.json"
    with pytest.raises(KeyboardInterrupt):
        census(5, executor=Inline(2, lambda: census(5, checkpoint=path)), checkpoint=path)
    assert census(5, executor=Inline(0), checkpoint=path) == census(5)


def test_a_run_skips_what_another_has_saved(tmp_path, monkeypatch):
    class Overtaken(Inline):
        def submit(self, *arguments):
            census(5, checkpoint=path)
            return super().submit(*arguments)

    monkeypatch.setattr(schedule, "_SAVE_SECONDS", -1)
    path = tmp_path / "census.json"
    assert census(5, executor=Overtaken(1), checkpoint=path) == census(5)


def test_a_checkpoint_may_outgrow_the_limit_on_reading(tmp_path):
    with limits(file_size=1):
        census(4, checkpoint=tmp_path / "census.json")
    assert covered(tmp_path / "census.json") == 256


def test_the_lock_admits_one_at_a_time(tmp_path):
    path = tmp_path / "count"
    path.write_text("0")

    def count():
        for _ in range(100):
            with locked(path):
                path.write_text(str(int(path.read_text()) + 1))

    threads = [threading.Thread(target=count) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (path.read_text(), list(tmp_path.iterdir())) == ("400", [path])


def test_a_file_system_without_locks_will_do(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(37, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    census(3, checkpoint=tmp_path / "census.json")
    assert covered(tmp_path / "census.json") == 16


def test_a_list_does_not_replace_a_checkpoint(tmp_path):
    path = tmp_path / "census.json"
    c = census(5, dilation_invariant=True, checkpoint=path)
    for write in (c.to_json, c.to_csv):
        with pytest.raises(ValueError, match="is the checkpoint"):
            write(path)
    assert covered(path) == 2**16


def rewrite(path, field, change):
    """Change a field, and make the checksum match."""
    content = json.loads(path.read_text())
    del content["sha256"]
    content[field] = change(content.get(field))
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    path.write_text(json.dumps({**content, "sha256": hashlib.sha256(text.encode()).hexdigest()}))


DAMAGE = [
    ("length", lambda _: -1),
    ("length", lambda _: 10**9),
    ("length", lambda _: "2"),
    ("order", lambda _: 1),
    ("order", lambda _: 3.0),
    ("dilation_invariant", lambda _: 0),
    ("families", lambda _: None),
    ("families", lambda rows: [row[:2] for row in rows]),
    ("families", lambda rows: [*rows, rows[0]]),
    ("families", lambda rows: rows[1:]),
    ("families", lambda rows: [*rows, [3**6, 1, "saturated"]]),
    ("families", lambda rows: [*rows, [0, 9, "saturated"]]),
    ("families", lambda rows: [[number, 0, kind] for number, _, kind in rows]),
    ("families", lambda rows: [[number, 8, kind] for number, _, kind in rows]),
    ("families", lambda rows: [[number, 10, kind] for number, _, kind in rows]),
    ("families", lambda rows: [[*row[:2], "unsaturated"] for row in rows]),
    ("families", lambda rows: [[*row[:2], ["good"]] for row in rows]),
]


@pytest.mark.parametrize(("field", "change"), [*DAMAGE, ("k", lambda _: 1)])
def test_a_damaged_pickle_is_refused_by_its_field(field, change):
    kind, version, data = census(2, 3, order=3).__reduce__()[1]
    with pytest.raises(ValueError, match=f"damaged: its field '{field}' must"):
        from_data(kind, version, {**data, field: change(data[field])})


@pytest.mark.parametrize(
    ("field", "change"),
    [
        *DAMAGE,
        ("base", lambda _: True),
        ("done", lambda _: [[0, 500], [271, 500]]),
        ("done", lambda _: [[400, 729], [0, 400]]),
        ("done", lambda _: [[729, 0]]),
        ("done", lambda _: [[-1, 728]]),
        ("done", lambda _: [[0, 730]]),
        ("done", lambda _: [0, 729]),
        ("remark", lambda _: "merged"),
    ],
)
def test_a_damaged_checkpoint_is_refused_by_its_field(tmp_path, field, change):
    path = tmp_path / "census.json"
    census(2, 3, checkpoint=path, order=3)
    rewrite(path, field, change)
    data = path.read_bytes()
    with pytest.raises(ValueError, match=f"census.json is damaged: .*field '{field}'"):
        census(2, 3, checkpoint=path, order=3)
    assert path.read_bytes() == data


def test_families_outside_the_finished_ranges_are_found_again(tmp_path):
    path = tmp_path / "census.json"
    census(4, checkpoint=path)
    rewrite(path, "done", lambda _: [[1, 2], [2, 3]])
    rewrite(path, "families", lambda rows: [*rows, [0, 1, "correlated"]])
    assert census(4, checkpoint=path) == census(4)

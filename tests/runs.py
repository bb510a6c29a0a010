"""What the tests of long runs share."""

import json
import time
from concurrent.futures import Executor, Future

# Seconds to wait for something that must happen. Only a test that hangs ever waits this long.
PATIENCE = 900


class Inline(Executor):
    """Does the work at once, and is interrupted after some tasks, once ``meanwhile`` has run."""

    def __init__(self, allowed, meanwhile=lambda: None):
        self.allowed, self.meanwhile, self.ranges = allowed, meanwhile, []

    def submit(self, function, size, start, stop):
        if len(self.ranges) == self.allowed:
            self.meanwhile()
            raise KeyboardInterrupt
        future = Future()
        future.set_result(function(size, start, stop))
        self.ranges.append((start, future.result()[0]))
        return future


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def covered(path):
    done = json.loads(path.read_text())["done"] if path.exists() else []
    return sum(stop - start for start, stop in done)

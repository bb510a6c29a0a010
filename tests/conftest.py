import gc
import random
import subprocess
import sys

import pytest
from hypothesis import settings

from sage_patseq._sage import start

start()  # before any test module imports from Sage

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector from walking over all of Sage and all tests again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def rng():
    from sage.misc.randstate import set_random_seed

    set_random_seed(0)
    return random.Random(0)


@pytest.fixture
def python(tmp_path):
    """Run Python with some arguments in a new process, by default away from the checkout."""

    def run(*arguments, cwd=tmp_path, **options):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(
            command, cwd=cwd, capture_output=True, text=True, timeout=600, **options
        )

    return run

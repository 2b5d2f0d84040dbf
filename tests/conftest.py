"""Fixtures for all the tests."""

import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on another worker's core
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"
NO_SHARED = "the folder `shared` is not beside the project"
AUDIT_MISSED = pytest.StashKey[bool]()
NEW_OBJECTS_A_COLLECTION = 50_000  # Python's own 700 spends much of a test on looking for garbage


def pytest_configure():
    gc.set_threshold(NEW_OBJECTS_A_COLLECTION)


def pytest_collection_finish():
    """Spare the garbage collector the libraries and the tests, which stay to the end."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """The folder of public data and reference cases, which is not part of the project."""
    if not SHARED.is_dir():
        pytest.skip(NO_SHARED)
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Count a test as skipped if all its own assertions held but its audit could not run."""
    result = yield
    if item.stash.get(AUDIT_MISSED, False):
        pytest.skip(f"passed without the audit: {NO_SHARED}")
    return result


@pytest.fixture
def audit(request):
    """Fails the test unless the independent audit passes the plan exported to a folder.

    Without the folder `shared` the test goes on, and is skipped only when it has ended.
    """

    def run(mine, folder):
        if not SHARED.is_dir():
            request.node.stash[AUDIT_MISSED] = True
            return
        command = [sys.executable, SHARED / "tools" / "audit_plan.py", mine, folder]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        assert result.returncode == 0, result.stdout + result.stderr

    return run

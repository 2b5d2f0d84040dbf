"""Fixtures for all the tests."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public data and reference cases, which is not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("the folder `shared` is not beside the project")
    return SHARED


@pytest.fixture(scope="session")
def audit(shared):
    """Fails the test unless the independent audit passes the plan exported to a folder."""

    def run(mine, folder):
        command = [sys.executable, shared / "tools" / "audit_plan.py", mine, folder]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        assert result.returncode == 0, result.stdout + result.stderr

    return run

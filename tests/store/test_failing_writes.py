"""Whatever stops a save, the project opens whole, as it was before or after."""

import os
import sqlite3
import subprocess
import sys
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import pytest

from tests.store.kill_writer import SAVES, careless_writing, prepare, state_of
from workbench.errors import InputError
from workbench.exchange.exports.folder import write_files
from workbench.store import access, project_file
from workbench.store.project_file import load_project, save_project


@contextmanager
def failing_statement(number):
    made = count(1)

    def hindered(method):
        def call(*arguments):
            if next(made) == number:
                raise sqlite3.OperationalError("disk I/O error")
            return method(*arguments)

        return call

    class Failing(sqlite3.Connection):
        execute = hindered(sqlite3.Connection.execute)
        executemany = hindered(sqlite3.Connection.executemany)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(access, "connect", lambda path: Failing(path, isolation_level=None))
        yield


@contextmanager
def files_of_at_most(size):
    """The system cuts short any write beyond `size`, as a full disk does."""
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def states_until_saved(kind, folder, hindrance):
    """What each failed save leaves, as the hindrance comes later and later."""
    path, before, after = prepare(kind, folder)
    original, checked = path.read_bytes() if before else None, False
    for number in count(1):
        with suppress(InputError):
            with hindrance(number):
                save_project(path, after)
            break
        same = checked and path.exists() and path.read_bytes() == original
        yield "before" if same else state_of(path, before, after)
        checked = True
        assert not list(path.parent.glob(".*"))
    assert state_of(path, before, after) == "after"


@pytest.mark.parametrize("kind", SAVES)
def test_each_statement_fails_in_turn(kind, tmp_path):
    states = list(states_until_saved(kind, tmp_path, failing_statement))
    assert set(states) == {"before"}
    assert len(states) > 40


@pytest.mark.parametrize("kind", SAVES)
def test_writes_are_cut_short_at_growing_sizes(kind, tmp_path):
    states = list(states_until_saved(kind, tmp_path, lambda n: files_of_at_most(7001 * n)))
    assert set(states) == {"before"}
    assert len(states) > 10


def test_the_check_finds_a_save_that_has_no_transaction(tmp_path, monkeypatch):
    monkeypatch.setattr(project_file, "writing", careless_writing)
    states = states_until_saved("overwrite", tmp_path, failing_statement)
    assert any(state.startswith("LOST") for state in states)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_writer_is_killed_at_random_moments():
    command = [sys.executable, "-m", "tests.store.kill_writer", "16"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert result.returncode == 0, result.stdout + result.stderr
    assert sum(int(line.split()[0]) for line in result.stdout.splitlines()) == 16


def test_the_journal_of_a_deleted_project_does_not_spoil_a_new_one(project):
    saved = load_project(project).renamed("New")
    script = (
        "import os, sqlite3, sys; d = sqlite3.connect(sys.argv[1]); "
        "d.execute('PRAGMA cache_size = 1'); d.execute('DELETE FROM scenarios'); "
        "d.execute('UPDATE arrays SET data = zeroblob(9000)'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, project], check=True)
    project.unlink()
    save_project(project, saved)
    assert state_of(project, None, saved) == "after"


def test_an_export_to_a_full_disk_leaves_the_old_files(tmp_path):
    write_files(tmp_path, {"a.csv": b"old"})
    for folder in (tmp_path, tmp_path / "new"):
        with pytest.raises(InputError, match="disk is full"), files_of_at_most(5000):
            write_files(folder, {"a.csv": b"new", "b.csv": bytes(9000)})
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("a.csv", b"old")]

"""File handling under the rules of Windows, with stand-ins for the calls of `os`."""

import errno
import os
import shutil
import sqlite3
import stat
from pathlib import Path

import pytest
from filelock import FileLock, Timeout

from tests.store.stored import PRESENT_FORMAT
from workbench import file_system
from workbench.errors import InputError
from workbench.exchange.exports.folder import check_folder, write_files
from workbench.exchange.input_file import read_bytes
from workbench.progress import SILENT
from workbench.service import log
from workbench.service.autosave import Autosave
from workbench.service.file_manager import OpenedProject, ProjectFileManager
from workbench.service.session import Session
from workbench.store import access
from workbench.store.lock import Lock
from workbench.store.project_file import load_project, save_project

ACCESS_DENIED, SHARING_VIOLATION, LOCK_VIOLATION, LOGON_FAILURE = 5, 32, 33, 1326


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The waits between tries, which take no time here."""
    slept = []
    monkeypatch.setattr(file_system.time, "sleep", slept.append)
    return slept


@pytest.fixture
def windows(monkeypatch):
    for module in (file_system, access):
        monkeypatch.setattr(module, "is_windows", lambda: True)


@pytest.fixture(scope="module")
def project():
    return load_project(PRESENT_FORMAT)


def windows_error(code, path, number=errno.EACCES):
    error = OSError(number, "Refused by Windows", str(path))
    error.winerror = code
    return error


def fail(monkeypatch, name, code, times=10**9, where=lambda path: True, owner=os):
    """Make a call fail its first `times` on the paths chosen, and return the list of those."""
    real, failed = getattr(owner, name), []

    def stand_in(path, *arguments, **keywords):
        if len(failed) < times and where(Path(path)):
            failed.append(path)
            raise windows_error(code, path)
        return real(path, *arguments, **keywords)

    monkeypatch.setattr(owner, name, stand_in)
    return failed


def test_exports_are_staged_in_a_folder_that_inherits_its_access(tmp_path, monkeypatch):
    real, modes = os.mkdir, []

    def mkdir(path, mode=0o777):
        modes.append(mode)  # Windows answers 0o700 with an access list for the owner alone
        real(path, mode)

    monkeypatch.setattr(os, "mkdir", mkdir)
    write_files(tmp_path / "out", {"a.csv": b"1"})
    assert set(modes) == {0o777}
    assert [path.name for path in tmp_path.rglob("*")] == ["out", "a.csv"]


@pytest.mark.parametrize("below", ["", "new", "new/deeper"])
def test_a_folder_that_only_its_access_list_forbids_is_refused_at_once(
    tmp_path, monkeypatch, below
):
    tries = fail(monkeypatch, "mkdir", ACCESS_DENIED)
    assert os.access(tmp_path, os.W_OK)
    with pytest.raises(InputError, match="is read-only"):
        check_folder(tmp_path / below)
    assert len(tries) == 1


@pytest.mark.parametrize(("call", "name"), [("open", "a.haulback"), ("mkdir", "new/a.haulback")])
def test_a_project_is_refused_in_a_forbidden_folder(tmp_path, monkeypatch, project, call, name):
    fail(monkeypatch, call, ACCESS_DENIED, where=lambda path: path.parent == tmp_path)
    with pytest.raises(InputError, match="is read-only"):
        save_project(tmp_path / name, project)


def test_a_forbidden_folder_is_not_taken_for_another_windows_lock(tmp_path, monkeypatch):
    def time_out(lock):
        raise Timeout(lock.lock_file)

    monkeypatch.setattr(FileLock, "acquire", time_out)
    assert not Lock(tmp_path / "a.haulback").take()
    fail(monkeypatch, "open", ACCESS_DENIED)
    with pytest.raises(PermissionError):
        Lock(tmp_path / "a.haulback").take()


@pytest.fixture
def lost_drive(tmp_path, monkeypatch):
    """A folder of which no parent exists, as on a drive that is not connected."""
    monkeypatch.setattr(os.path, "lexists", lambda path: False)
    return tmp_path / "Z" / "plans"


def test_a_missing_drive_is_named(lost_drive, project):
    with pytest.raises(InputError, match="is not connected"):
        write_files(lost_drive, {"a.csv": b"1"})
    with pytest.raises(InputError, match="is not connected"):
        save_project(lost_drive / "a.haulback", project)
    assert not lost_drive.parent.exists()


@pytest.mark.parametrize("answers", [True, False])
def test_unsaved_work_of_a_missing_drive_is_restored_as_a_copy(
    tmp_path, monkeypatch, lost_drive, project, answers
):
    if not answers:
        fail(monkeypatch, "realpath", LOGON_FAILURE, where=lambda p: "Z" in p.parts, owner=os.path)
    copy = Autosave(tmp_path / "recovery" / "copy.haulback")
    copy.write(OpenedProject(project, lost_drive / "a.haulback", "stamp"))
    session = Session()
    ProjectFileManager(session, None).start(copy.read(SILENT))
    copy.remove()
    assert (session.path, session.modified) == (None, True)
    assert len(session.study.blocks) == len(project.study.blocks)
    assert "is not connected" in session.notices[0].message


@pytest.mark.parametrize("code", [SHARING_VIOLATION, LOCK_VIOLATION, ACCESS_DENIED])
def test_a_file_that_a_scanner_holds_for_a_moment_is_written(tmp_path, monkeypatch, project, code):
    write_files(tmp_path, {"a.csv": b"old"})
    held = fail(monkeypatch, "replace", code, times=3)
    write_files(tmp_path, {"a.csv": b"new"})
    assert (len(held), (tmp_path / "a.csv").read_bytes()) == (3, b"new")
    held.clear()
    save_project(tmp_path / "a.haulback", project)
    assert len(held) == 3
    assert load_project(tmp_path / "a.haulback").current == project.current


def test_a_held_file_is_read_though_open_gives_no_code(tmp_path, monkeypatch, windows, project):
    (tmp_path / "holes.csv").write_bytes(b"hole")
    shutil.copy(PRESENT_FORMAT, tmp_path / "a.haulback")
    held = fail(monkeypatch, "open", None, times=2, owner=Path)
    assert read_bytes(tmp_path / "holes.csv") == b"hole"
    held.clear()
    assert load_project(tmp_path / "a.haulback").current == project.current
    assert len(held) == 2


def test_a_file_that_stays_held_is_in_use_and_not_read_only(tmp_path, monkeypatch, project, waits):
    write_files(tmp_path, {"a.csv": b"old", "b.csv": b"old"})
    fail(monkeypatch, "replace", SHARING_VIOLATION, where=lambda path: "a.csv" not in path.name)
    with pytest.raises(InputError, match=r"another program is using b\.csv"):
        write_files(tmp_path, {"a.csv": b"new", "b.csv": b"new"})
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old", b"old"]
    assert 1 < sum(waits) < 2
    with pytest.raises(InputError, match="another program is using it"):
        save_project(tmp_path / "a.haulback", project)


def test_sqlite_cannot_tell_a_held_file_from_a_forbidden_one(tmp_path, windows):
    with (
        pytest.raises(InputError, match="another program is using it, or"),
        access.saving(tmp_path),
    ):
        sqlite3.connect(tmp_path / "no folder" / "a.haulback")


def test_another_failure_is_not_tried_again(tmp_path, waits):
    with pytest.raises(FileNotFoundError):
        file_system.with_retries((tmp_path / "none").unlink)
    assert not waits


def test_a_replaced_file_that_was_read_only_leaves_nothing_behind(tmp_path, monkeypatch):
    write_files(tmp_path, {"a.csv": b"old"})
    (tmp_path / "a.csv").chmod(stat.S_IREAD)
    real = os.unlink

    def unlink(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & stat.S_IWRITE:
            raise windows_error(ACCESS_DENIED, path)
        real(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", unlink)
    write_files(tmp_path, {"a.csv": b"new"})
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


@pytest.mark.parametrize("name", ["NUL", "aux.csv", "Com1", "plan?", 'my plan"', "12:30"])
def test_a_name_that_windows_cannot_write_is_refused(tmp_path, windows, project, name):
    for write in (
        lambda: write_files(tmp_path / name, {"a.csv": b""}),
        lambda: write_files(tmp_path, {name: b""}),
        lambda: save_project(tmp_path / f"{name}.haulback", project),
    ):
        with pytest.raises(InputError, match=r"Windows (allows no|keeps the name)"):
            write()
    assert not list(tmp_path.iterdir())
    write_files(tmp_path / "console", {"nullah.csv": b"", "com10": b""})


def test_a_path_that_is_too_long_is_called_so(tmp_path, monkeypatch, windows):
    real = Path.write_bytes

    def write_bytes(path, data):
        if len(str(path)) >= 260:
            raise FileNotFoundError(errno.ENOENT, "No such file or directory", str(path))
        return real(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(InputError, match="too long for Windows"):
        write_files(tmp_path / ("a" * 240), {"blocks.csv": b""})


def test_old_logs_stay_while_another_haulback_holds_the_log(tmp_path, monkeypatch):
    monkeypatch.setenv("HAULBACK_DATA", str(tmp_path))
    monkeypatch.setattr(log, "MOST_BYTES", 1)
    names = ["haulback.1.log", "haulback.2.log", "haulback.3.log", "haulback.log"]
    for name in names:
        (tmp_path / name).write_text(name)
    fail(monkeypatch, "replace", SHARING_VIOLATION, where=lambda path: path.name == "haulback.log")
    with log.logging_to_file():
        assert [(tmp_path / name).read_text() for name in names] == names


def test_threads_switch_at_no_less_than_a_millisecond(monkeypatch):
    from workbench.gui import app

    monkeypatch.setattr(app, "is_windows", lambda: True)
    assert int(app.switch_interval_s() * 1e6) // 1000 == 1  # as the interpreter cuts it there

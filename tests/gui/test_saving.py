"""Saving in the background, with a save that is held until the test lets it go."""

import shutil
from pathlib import Path
from threading import Event, Timer

import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from tests.store.stored import PRESENT_FORMAT
from workbench.gui.dialogs.problems import ProblemsDialog
from workbench.progress import SILENT
from workbench.service import jobs
from workbench.store.project_file import ProjectFile, load_project


@pytest.fixture
def path(window, tmp_path, monkeypatch):
    """An open project, whose scenario has been renamed First since it was saved."""
    monkeypatch.setenv("HAULBACK_DATA", str(tmp_path / "data"))
    path = Path(shutil.copy(PRESENT_FORMAT, tmp_path / "pit.haulback"))
    workflow = window.context.workflow
    workflow.files.start(jobs.read_project(path, SILENT))
    workflow.scenarios.rename("First")
    yield path
    workflow.files.release()


@pytest.fixture
def let_go(monkeypatch):
    event, save = Event(), ProjectFile.save

    def held(file, project):
        assert event.wait(10)
        save(file, project)

    monkeypatch.setattr(ProjectFile, "save", held)
    return event.set


def test_an_edit_during_a_save_stays_unsaved(window, qtbot, path, let_go):
    session, workflow = window.context.session, window.context.workflow
    window.file_menu.save(wait=False)
    workflow.scenarios.rename("Second")
    let_go()
    qtbot.waitUntil(lambda: workflow.files.saving_to is None)
    assert load_project(path).current == "First"
    assert (session.project.current, session.modified) == ("Second", True)
    assert "without the changes made since" in window.statusBar().currentMessage()
    session.undo()
    window.context.flush()
    assert not session.modified
    assert window.statusBar().currentMessage() == ""


def test_closing_waits_for_the_save(window, path, let_go, monkeypatch):
    monkeypatch.setattr(QMessageBox, "question", lambda *_: pytest.fail("Nothing is unsaved."))
    window.file_menu.save(wait=False)
    (timer := Timer(0.05, let_go)).start()
    assert window.close()
    assert load_project(path).current == "First"
    timer.join()


def test_a_save_during_a_save_as_goes_to_the_new_file(window, path, let_go, monkeypatch):
    other = path.with_name("other.haulback")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(other), ""))
    window.file_menu.save_as(wait=False)
    window.context.workflow.scenarios.rename("Second")
    let_go()
    assert window.file_menu.save()
    assert load_project(other).current == "Second"
    assert path.read_bytes() == PRESENT_FORMAT.read_bytes()


def test_a_failed_save_is_said_and_keeps_the_window_open(window, path, monkeypatch):
    session = window.context.session
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path / "a.haulback"), ""))
    window.file_menu.save_as(wait=False)
    assert not window.close()
    assert "cannot be written" in window.findChild(ProblemsDialog).list.toPlainText()
    assert (session.path, session.modified) == (path, True)
    assert window.file_menu.save()
    assert load_project(path).current == "First"


def test_a_message_does_not_outlive_its_project(window, block_study):
    context = window.context
    context.session.start(block_study)
    context.status_message.emit("Accepted")
    context.session.amend(block_study.without_waste_plan())
    context.flush()
    assert window.statusBar().currentMessage() == "Accepted"
    context.session.start(block_study)
    context.flush()
    assert window.statusBar().currentMessage() == ""

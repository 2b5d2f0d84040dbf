"""Saving in the background, with a save that is held until the test lets it go."""

import shutil
from pathlib import Path
from threading import Event, Timer

import pytest
from PySide6.QtWidgets import QFileDialog, QLabel, QMessageBox

from tests.store.stored import PRESENT_FORMAT
from workbench.gui.dialogs.problems import ProblemsDialog
from workbench.gui.views.run import commands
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


@pytest.fixture
def planned(window, block_study, tmp_path):
    """The path of an open, saved project with four months to accept."""
    window.context.session.start(block_study)
    window.context.workflow.save(path := tmp_path / "planned.haulback")
    yield path
    window.context.workflow.files.release()


def test_months_are_accepted_while_an_earlier_one_is_being_saved(window, qtbot, planned, let_go):
    context = window.context
    for _ in range(3):
        commands.accept(window, context)
    assert (context.session.study.accepted, context.session.modified) == (3, True)
    assert "saved" not in window.statusBar().currentMessage()
    let_go()
    qtbot.waitUntil(lambda: context.workflow.files.saving_to is None)
    assert (load_project(planned).study.accepted, context.session.modified) == (3, False)
    assert window.statusBar().currentMessage() == "Accepted month 3, and saved planned.haulback."


@pytest.mark.parametrize(
    ("edits_on", "heading"), [(False, "Nothing was"), (True, "could not save")]
)
def test_an_accept_that_cannot_be_saved_is_told_and_loses_no_later_edit(
    window, planned, let_go, edits_on, heading
):
    context = window.context
    planned.write_text("Another program's file")
    commands.accept(window, context)
    if edits_on:
        context.runs.lock([3])
    let_go()
    assert not window.close()
    assert any(heading in of.text() for of in window.findChild(ProblemsDialog).findChildren(QLabel))
    study = context.session.study
    expected = (1, (3,), True) if edits_on else (0, (), False)
    assert (study.accepted, study.locks.periods, context.session.modified) == expected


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

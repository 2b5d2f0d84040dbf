import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox

from workbench.gui.app import report_failures, run_window
from workbench.gui.dialogs.problems import ProblemsDialog
from workbench.gui.menus.file import FileMenu
from workbench.gui.theme import DARK, LIGHT
from workbench.gui.views.messages import MessagesView
from workbench.gui.views.run.report import ReportView
from workbench.service import jobs


@pytest.fixture
def settle(window, qtbot):
    def wait():
        qtbot.waitUntil(lambda: window.context.session.job is None, timeout=60_000)
        window.context.flush()

    return wait


@pytest.fixture
def solving(window, monkeypatch, block_study):
    """The session, during a solve that ends only when it is cancelled."""
    started = threading.Event()

    def endless(study, progress):
        started.set()
        while not progress.is_cancelled():
            threading.Event().wait(0.005)
        return replace(study)

    monkeypatch.setattr(jobs, "plan_mine", endless)
    window.context.session.start(block_study)
    window.context.workflow.plan()
    window.context.flush()
    assert started.wait(10)
    return window.context.session


def test_open_plan_save_export_and_reopen(window, qtbot, settle, monkeypatch, tmp_path, block_mine):
    files, session = window.menus[FileMenu], window.context.session
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(block_mine), ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "pit"), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "out"))
    files.choose_source()
    settle()
    sold_t = session.study.ledger.sold_t
    assert not session.modified
    assert files.save()
    files.export()
    qtbot.waitUntil(lambda: not window.context.workflow.exporter.busy, timeout=60_000)
    assert (tmp_path / "out" / "schedule.csv").exists()
    files.open_source(tmp_path / "pit.haulback")
    settle()
    assert session.study.ledger.sold_t == sold_t
    assert "pit.haulback" in window.windowTitle()


def test_bad_input_lists_every_problem_and_loses_nothing(window, settle, tmp_path, block_study):
    report_failures(window)
    window.context.session.start(block_study)
    (tmp_path / "mine.toml").write_text("nmae = 1\n[contract]\nmin_t = -1\nmax_t = 5")
    window.context.workflow.open(tmp_path / "mine.toml")
    settle()
    listed = window.findChild(ProblemsDialog).list.toPlainText()
    assert "nmae" in listed
    assert "min_t" in listed
    assert window.context.session.study is block_study


def test_cancel_keeps_the_study(window, qtbot, solving, block_study):
    status = window.statusBar()
    assert status.bar.isVisible()
    qtbot.mouseClick(status.cancel, Qt.MouseButton.LeftButton)
    window.context.solver.shut_down()
    qtbot.waitUntil(status.bar.isHidden)
    assert solving.study is block_study


def test_an_edit_drops_the_solve_that_began_before_it(window, qapp, solving, block_study):
    edited = replace(block_study)
    solving.apply("edit", edited)
    assert solving.job is None
    window.context.solver.shut_down()
    qapp.processEvents()
    assert solving.study is edited


def test_closing_during_a_solve_is_clean(window, solving):
    assert window.close()
    assert not window.context.solver.busy


def test_unsaved_changes_hold_the_window_open(window, monkeypatch, block_study):
    monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Cancel)
    window.context.session.start(block_study)
    window.context.session.apply("edit", replace(block_study))
    assert not window.close()
    window.context.session.undo()
    assert window.close()


def test_a_screenshot_and_its_exit_codes(tmp_path, capsys, block_mine):
    picture = tmp_path / "window.png"
    assert run_window(tmp_path / "absent.toml", picture) == 2
    assert "absent.toml" in capsys.readouterr().err
    impossible = block_mine.with_name("impossible.toml")
    impossible.write_text(block_mine.read_text().replace("max = 30.0", "max = 5.0"))
    assert run_window(impossible, picture) == 3
    assert not picture.exists()
    assert run_window(block_mine, picture) == 0
    assert QImage(str(picture)).width() == 1366


def test_the_window_opens_without_the_solvers():
    code = "import sys, workbench.gui.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"cvxpy", "scipy.sparse", "scipy.spatial", "shapely"} & set(loaded)


def test_a_change_of_theme_reaches_what_is_out_of_sight(window, show, block_study):
    hidden = show(ReportView, block_study).notice
    show(MessagesView)
    for theme in (DARK, LIGHT):
        window.context.set_theme(theme)
        window.context.flush()
        assert hidden.palette().windowText().color().name() == theme.faint_ink

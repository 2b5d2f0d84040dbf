"""Steering runs with the mouse and keys alone."""

import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QToolButton

from workbench.bundle import example_mine
from workbench.gui.views.benches.view import BenchesView
from workbench.gui.views.run.report import ReportView
from workbench.gui.views.run.view import RunView
from workbench.gui.views.summary import SummaryView
from workbench.progress import SILENT
from workbench.service import jobs
from workbench.store.project_file import load_study

LEFT, Key, Held = Qt.MouseButton.LeftButton, Qt.Key, Qt.KeyboardModifier


def pause(seconds):
    """Unlike QTest.qWait, this lets the solver thread run."""
    QApplication.processEvents()
    time.sleep(seconds)
    QApplication.processEvents()


class Planner:
    def __init__(self, window):
        self.window, self.session = window, window.context.session
        self.run, self.report = window.views[RunView], window.views[ReportView]
        self.benches, self.timeline = window.views[BenchesView], self.run.timeline
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)

    def wait(self, or_until=lambda: False):
        deadline = time.monotonic() + 200
        exporter = self.window.context.workflow.exporter
        while (self.session.job is not None or exporter.busy) and not or_until():
            assert time.monotonic() < deadline
            pause(0.01)
        pause(0)
        self.window.context.flush()

    def begin(self, mine):
        self.session.start(jobs.read_project(mine, SILENT).project.study)
        self.wait()
        self.press_tool("Start a run")

    def click(self, widget, *where):
        assert widget.isVisible()
        assert widget.isEnabled()
        QTest.mouseClick(widget, LEFT, Held.NoModifier, *where)
        self.wait()

    def press_tool(self, text):
        self.click(next(b for b in self.window.findChildren(QToolButton) if b.text() == text))

    def key(self, key, held=Held.NoModifier, on=None):
        QTest.keyClick(on or self.window, key, held)
        self.wait()

    def drag(self, widget, start, end, meanwhile=lambda: None):
        QTest.mouseMove(widget, start)
        QTest.mousePress(widget, LEFT, pos=start)
        for step in range(1, 5):
            pause(0.015)
            QTest.mouseMove(widget, start + (end - start) * step / 4)
        pause(0)
        meanwhile()
        QTest.mouseRelease(widget, LEFT, pos=end)
        self.wait()

    def drag_end(self, row, period, meanwhile=lambda: None):
        start, end = (
            self.timeline.cells(row, at, at).topRight().toPoint() + QPoint(-5, 8)
            for at in (self.timeline.bars[row].last, period)
        )
        self.drag(self.timeline, start, end, meanwhile)

    def drag_over(self, *blocks):
        plot, (x, y) = self.benches.plot, self.benches.cells.traced(np.array(blocks), 0.5, 0.5)
        ends = (plot.box.mapViewToScene(QPointF(*point)) for point in zip(x, y, strict=True))
        self.drag(plot.canvas.viewport(), *map(plot.canvas.mapFromScene, ends))

    def turn_to(self, page):
        tabs = self.run.pages.tabBar()
        self.click(tabs, tabs.tabRect(page).center())

    def paste(self, text, row, column):
        table = self.run.table
        self.turn_to(2)
        self.click(table.viewport(), table.visualRect(table.cell(row, column).index()).center())
        QGuiApplication.clipboard().setText(text)
        self.key(Key.Key_V, Held.ControlModifier, table)


@pytest.fixture
def planner(window):
    return Planner(window)


def test_three_runs_of_the_example_give_a_plan_that_can_be_dug(
    planner, monkeypatch, tmp_path, request
):
    session, project, out = planner.session, tmp_path / "pit.haulback", tmp_path / "out"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(project), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(project), ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(out))
    planner.begin(example_mine())
    assert session.run.can_accept

    planner.drag_end(0, 1)
    assert (session.run.frames.last[planner.timeline.bars[0].blocks] == 1).all()
    assert session.run.difference is not None
    planner.click(planner.run.accept)
    assert (session.study.accepted, session.run.first_period) == (5, 6)

    planner.paste("7\t11\n" * len(planner.timeline.bars), 0, 2)  # nothing is left to period 6
    assert session.infeasibility.proven
    assert planner.benches.marks.marked["trouble"]
    assert not planner.run.accept.isEnabled()
    planner.click(planner.report.infeasibility.remedies[0])
    assert session.infeasibility is None
    planner.key(Key.Key_S, Held.ControlModifier)
    planner.key(Key.Key_Return, Held.ControlModifier)
    second = session.study.accepted
    assert load_study(project).accepted == second > 5

    planner.press_tool("Undo")
    assert (session.study.accepted, session.run.can_accept) == (5, True)
    planner.press_tool("Redo")
    assert session.study.accepted == second

    planner.turn_to(1)
    planner.key(Key.Key_Right, Held.ShiftModifier, planner.timeline)
    planner.click(planner.run.accept)
    assert session.study.waste is not None
    accepted, decided = session.study.accepted, session.study.coal_state.history
    assert accepted == second + 5

    planner.press_tool("Plan the rest")
    sold_t = session.study.ledger.sold_t
    planner.key(Key.Key_S, Held.ControlModifier)
    planner.key(Key.Key_O, Held.ControlModifier)
    assert session.history.undo_label is None
    assert session.study.plan.whole_life
    assert (session.study.accepted, session.study.ledger.sold_t) == (accepted, sold_t)
    np.testing.assert_array_equal(session.study.coal_state.history.share, decided.share)

    planner.key(Key.Key_E, Held.ControlModifier)
    request.getfixturevalue("audit")(example_mine(), out)  # skipped here, if at all


def test_a_drag_shows_its_reach_at_once_and_is_one_step(planner, block_mine):
    planner.begin(block_mine)
    before, lines, seen = planner.session.study, planner.run.reach.lines, []
    row = max(
        range(6), key=lambda n: planner.timeline.bars[n].last - planner.timeline.bars[n].first
    )

    def look():
        seen.append((planner.session.study is before, planner.run.reach.lines != lines))

    planner.drag_end(row, planner.timeline.bars[row].first, look)
    assert seen == [(True, True)]
    assert planner.session.run.solved
    planner.key(Key.Key_Z, Held.ControlModifier)
    assert planner.session.study is before


def test_blocks_are_boxed_painted_and_pinned(planner, block_mine):
    planner.begin(block_mine)
    brush, session = planner.benches.brush, planner.session
    planner.drag_over(0, 4)
    assert session.focus.selection == {0, 1, 3, 4}
    planner.click(brush.apply)
    assert planner.benches.marks.marked["pinned"] == [0, 1, 3, 4]
    planner.key(Key.Key_Z, Held.ControlModifier)
    planner.key(Key.Key_Down, on=brush.tool)
    planner.key(Key.Key_R, on=brush.pin)
    planner.drag_over(12, 14)
    assert np.flatnonzero(session.run.frames.reject).tolist() == [12, 13, 14]
    planner.key(Key.Key_Z, Held.ControlModifier)
    assert not session.run.frames.reject.any()


def test_with_solving_off_a_contradiction_is_marked_and_nothing_is_solved(planner, block_mine):
    planner.begin(block_mine)
    planner.click(planner.run.auto, QPoint(8, planner.run.auto.height() // 2))
    planner.paste("A\t1\t2\t2\nB\t1\t1\t1", 0, 0)
    assert not planner.session.run.solved
    assert {12, 15} <= set(planner.benches.marks.marked["trouble"])
    planner.click(planner.run.solve)
    assert planner.session.infeasibility.proven


def test_a_seam_whose_name_was_guarded_is_pasted_back(planner, block_mine, tmp_path):
    for path in block_mine.parent.glob("*.*"):
        text = path.read_text().replace(",A,", ",+A,").replace('name = "A"', 'name = "+A"')
        (tmp_path / path.name).write_text(text)
    planner.begin(tmp_path / "mine.toml")
    planner.paste("'+A\t1\t2\t2", 0, 0)
    assert planner.session.run.frames.first[0] == 2


def test_the_table_takes_typing_and_refuses_a_bad_paste_whole(planner, block_mine):
    planner.begin(block_mine)
    before, table = planner.session.study, planner.run.table
    planner.paste("1\t1\n1\tsoon\n3\t2", 0, 2)
    assert planner.session.study is before
    assert "Row 2" in table.note.text()
    assert "Row 3" in table.note.text()
    planner.key(Key.Key_2, on=table)
    planner.key(Key.Key_Return, on=QApplication.focusWidget())
    assert planner.session.run.frames.first[0] == 2


def test_a_contract_with_no_plan_is_eased_with_one_click(planner, block_mine):
    impossible = block_mine.with_name("strict.toml")
    impossible.write_text(block_mine.read_text().replace("max = 30.0", "max = 20.0"))
    planner.window.context.workflow.open(impossible)
    planner.wait()
    QTest.mouseClick(planner.report.infeasibility.remedies[0], LEFT)
    planner.wait(or_until=lambda: planner.session.study.plan)
    planner.key(Key.Key_Escape)
    assert planner.session.study.plan.whole_life
    assert planner.session.study.settings.contract.quality["ash"].max >= 24


def test_a_forecast_is_accepted_in_part_and_reopened(planner, monkeypatch, block_study):
    planner.session.start(block_study)
    answers = [2, 2]
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (answers.pop(), True))
    standing = planner.window.views[SummaryView].standing
    commands = {
        action.text().replace("&", ""): action for action in planner.window.findChildren(QAction)
    }
    planner.wait()
    commands["Accept through month…"].trigger()
    planner.wait()
    assert standing["Accepted"].text() == "1–2"
    commands["Reopen from month…"].trigger()
    planner.wait()
    assert standing["Accepted"].text() == "1"
    assert standing["On trial"].text().startswith("2–")
    planner.key(Key.Key_Z, Held.ControlModifier)
    assert planner.session.study.plan is block_study.plan

"""Month end in the window, on a made-up pit whose blocks each hold 2,400 t."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog, QMessageBox

from tests.gui.test_importing import drop
from tests.study.test_month_end import BLOCK_T, written
from workbench import api
from workbench.gui.context import AppContext
from workbench.gui.month_end.dug_rows import DUG, DUG_T, REJECTED
from workbench.gui.views.run import commands
from workbench.gui.views.scenarios.commands import NameDialog
from workbench.gui.views.summary import SummaryView
from workbench.gui.window.main_window import MainWindow
from workbench.schedule.verify import verify
from workbench.store.project_file import load_study
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.runs.steering import accept_through

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    mine = written(tmp_path_factory.mktemp("pit"), west=140)
    return api.plan(api.build_model(api.load_mine(mine)))


@pytest.fixture
def window(tmp_path, planned):
    preferences = QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat)
    made = MainWindow(AppContext(preferences, synchronous=True))
    made.show()
    made.context.session.start(planned)
    return made


@pytest.fixture
def session(window):
    return window.context.session


def opened(window, period=1):
    window.month_end_menu.open_month(period)
    window.context.flush()
    return window.month_end_menu.dialog


def retype(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def finish(dialog):
    dialog.tabs.setCurrentWidget(dialog.review)
    assert dialog.finish.isEnabled(), dialog.problems.toPlainText()
    QTest.mouseClick(dialog.finish, LEFT)
    dialog.parent().context.workflow.files.finish_saving()


def column(table, at):
    return [table.cells.item(row, at).text() for row in range(table.cells.rowCount())]


def test_a_month_is_corrected_on_the_map_and_closed_in_one_saved_step(
    window, session, planned, tmp_path
):
    window.context.workflow.save(tmp_path / "pit.haulback")
    dialog = opened(window)
    page, as_planned = dialog.mined, dialog.mined.digging.planned.dug
    missed = int(np.flatnonzero(as_planned == 1)[-1])
    early = int(np.flatnonzero((as_planned == 0) & (planned.blocks.column <= 3))[0])
    for block in (missed, early):
        QTest.mouseClick(page.map, LEFT, pos=page.map.cell_of(block).center().toPoint())
    row = page.table.currentIndex().row()
    assert page.rows.setData(page.rows.index(row, DUG_T), "1,200")
    assert page.rows.setData(page.rows.index(row, REJECTED), "10")
    assert not page.rows.setData(page.rows.index(row, DUG), "101")
    assert "100 % left" in dialog.problems.toPlainText()
    retype(dialog.measured.shipped.clean_t, "12,500")
    dialog.tabs.setCurrentWidget(dialog.review)
    assert column(dialog.review.compliance, 1)[3:5] == [f"{BLOCK_T:,.0f}", "1,200"]
    assert session.study is planned
    finish(dialog)

    saved = load_study(tmp_path / "pit.haulback")
    (month,) = saved.closed
    shares = dict(
        zip(
            month.ground.blocks.name,
            zip(month.ground.dug, month.ground.rejected, strict=True),
            strict=True,
        )
    )
    assert shares[planned.blocks.name[missed]] == (0, 0)
    assert shares[planned.blocks.name[early]] == pytest.approx((0.5, 0.1))
    assert (month.shipped_as_given, month.stock_as_given) == (MeasuredCoal(12_500), MeasuredCoal())
    assert not month.waste.is_measured
    assert saved.plan.whole_life
    assert not session.modified
    session.undo()
    assert session.study is planned


def test_nothing_is_closed_if_the_file_cannot_be_written(window, session, planned, tmp_path):
    (tmp_path / "no folder").touch()
    session.mark_saved(tmp_path / "no folder" / "pit.haulback")
    dialog = opened(window)
    finish(dialog)
    assert dialog.isVisible()
    assert dialog.status.text() == "Nothing was recorded."
    assert (session.study, session.history.undo_label) == (planned, None)


def test_a_refused_file_or_figure_changes_nothing(window, planned, tmp_path):
    dialog, first = opened(window), planned.blocks.name[0]
    before = dialog.mined.digging
    (tmp_path / "mined.csv").write_text(f"block,share\n{first},0.5\nnowhere,1")
    dialog.read_table(tmp_path / "mined.csv")
    assert "mined.csv, row 3" in dialog.problems.toPlainText()
    assert dialog.mined.digging is before
    retype(dialog.measured.stock.quality["ash"], "351")
    dialog.tabs.setCurrentWidget(dialog.review)
    assert dialog.tabs.currentWidget() is dialog.measured
    assert "No coal has ash of 351" in dialog.problems.toPlainText()
    assert not dialog.finish.isEnabled()


def test_an_outline_and_tickets_fill_their_steps_and_a_shortfall_is_carried(
    window, session, tmp_path
):
    dialog = opened(window)
    (tmp_path / "dug.csv").write_text("x,y\n140,0\n165,0\n165,80\n140,80")
    (tmp_path / "trains.csv").write_text("train,clean_t,ash\nA,6000,28\nB,5000,29.1")
    dialog.read_outline(0, tmp_path / "dug.csv")
    dialog.read_tickets(tmp_path / "trains.csv")
    assert f"Dug {25 * 80 * 4 * 1.5:,.0f} raw t" in dialog.mined.totals.text()
    dialog.tabs.setCurrentWidget(dialog.review)
    assert "1,000 t short" in dialog.review.shortfall.text()
    dialog.review.carry.choose(2)
    finish(dialog)
    assert session.study.closed[0].shipped_as_given == MeasuredCoal(11_000, None, {"ash": 28.5})
    assert session.study.settings.contract.min_t == (12_000, 12_500, 12_500, 12_000)


def test_a_surveyed_surface_gives_the_coal_and_the_waste(window, session, tmp_path):
    """The first 40 m are dug to the seam's floor, which is 16 m down."""
    heights = [
        f"{x},{y},{84 if 140 < x < 180 and 0 < y < 80 else 100}"
        for x in range(101, 220, 2)
        for y in range(-19, 100, 2)
    ]
    (tmp_path / "survey.csv").write_text("\n".join(["x,y,z", *heights]))
    dialog = opened(window)
    dialog.read_surface(tmp_path / "survey.csv")
    assert dialog.mined.digging.actual.dug.sum() * BLOCK_T == pytest.approx(40 * 80 * 4 * 1.5)
    finish(dialog)
    assert session.study.closed[0].waste.is_surveyed


def test_a_dropped_file_is_closed_and_then_corrected_with_a_reason(
    window, session, qtbot, tmp_path, monkeypatch
):
    session.apply("accepting", accept_through(session.study, 2))
    (tmp_path / "january.toml").write_text("period = 1\nas_planned = true\nshipped.clean_t = 15000")
    drop(window.centralWidget(), tmp_path / "january.toml")
    qtbot.waitUntil(lambda: window.month_end_menu.dialog is not None)
    finish(window.month_end_menu.dialog)
    closed, asked = session.study, []
    assert closed.closed[0].stock_as_given == MeasuredCoal()
    monkeypatch.setattr(
        QInputDialog, "getInt", lambda *given: asked.append(given[-2:]) or (0, False)
    )
    commands.reopen(window, window.context)
    assert asked == [(2, 2)]

    dialog = opened(window)
    assert dialog.measured.shipped.clean_t.text() == "15000"
    retype(dialog.measured.shipped.clean_t, "15200")
    dialog.tabs.setCurrentWidget(dialog.review)
    assert not dialog.finish.isEnabled()
    retype(dialog.reason, "A late ticket")
    finish(dialog)
    month = session.study.closed[0]
    assert (month.shipped.clean_t, month.source) == (15_200, "january.toml")
    assert [made.reason for made in month.corrections] == ["A late ticket"]
    session.undo()
    assert session.study is closed


def test_with_no_plan_left_the_actuals_are_kept_and_a_way_out_repairs(window, session, monkeypatch):
    dialog = opened(window)
    retype(dialog.measured.stock.clean_t, "4000")
    retype(dialog.measured.stock.quality["ash"], "70")
    finish(dialog)
    assert session.study.closed[0].stock.quality["ash"] == 70
    assert not session.study.has_forecast
    monkeypatch.setattr(window.context.workflow, "plan", lambda **_: pytest.fail("Planned afresh"))
    window.context.runs.apply_remedy(session.infeasibility.remedies[0])
    assert session.study.has_forecast
    assert session.study.before is not None


def test_new_assays_can_leave_months_flagged_until_the_banner_repairs_them(
    window, session, planned, tmp_path
):
    written(tmp_path, west=140)
    with (tmp_path / "holes.csv").open("a") as file:
        file.write("\nNEW,150,40,100,A,12,16,42")
    accepted = accept_through(replace(planned, mine=replace(planned.mine, folder=str(tmp_path))), 2)
    session.start(accepted)
    window.file_menu.imports.import_again()
    window.context.flush()
    dialog = window.file_menu.imports.dialog
    dialog.finish.click()
    box = dialog.findChild(QMessageBox)
    next(each for each in box.buttons() if each.text() == "&Keep them flagged").click()
    window.context.flush()
    flagged, summary = session.study, window.views[SummaryView]
    assert flagged.plan.through(2).flows.is_same_as(accepted.plan.through(2).flows)
    assert flagged.has_forecast
    assert summary.banner.isVisible()
    assert summary.standing["Flagged"].text() == "1"
    QTest.mouseClick(summary.banner.repair, LEFT)
    window.context.flush()
    repaired = session.study
    assert (repaired.flags, repaired.accepted) == ((), 2)
    assert verify(repaired.blocks, repaired.settings, repaired.plan) == []
    assert not summary.banner.isVisible()
    session.undo()
    assert session.study is flagged


def test_an_edit_with_no_plan_is_not_dropped_unsaid(window, session):
    window.context.runs.set_auto_solve(False)
    window.context.runs.pin("pinning", [0], 3)
    dialog = opened(window)
    assert "are dropped" in dialog.problems.toPlainText()
    dialog.tabs.setCurrentWidget(dialog.review)
    assert "are dropped" in dialog.problems.toPlainText()


def test_the_menu_keeps_a_baseline(window, session):
    window.context.flush()
    next(one for one in window.month_end_menu.actions() if "baseline" in one.text()).trigger()
    window.findChild(NameDialog).accept()
    assert [kept.name for kept in session.study.baselines] == ["Budget"]

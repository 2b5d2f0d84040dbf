"""Sending blocks to months in the Plan and Benches views, and the account of each edit.

Blocks 0 to 5 of the block mine are seam A on bench 2, 6 to 11 are seam A under them, and 12 to 17
are seam B. Each six are row 1 and then row 2, by column. Every block has 5,000 clean t.
"""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.planner import LEFT, Held, Key, Planner, dug_in, months_of
from workbench.gui.colour_scales import YEAR_COLOURS
from workbench.gui.views.benches.view import BenchesView
from workbench.gui.views.changes.view import ALREADY_KEPT, NOTHING_BETTER
from workbench.gui.views.charts import ChartsView
from workbench.gui.views.seams.grid import SeamGrid
from workbench.gui.views.summary import SummaryView
from workbench.schedule.risk import chance_text


def figure(text):
    return float(text.removesuffix(" t").replace(",", ""))


def test_the_window_opens_on_the_plan_with_its_timeline_account_and_charts(planner):
    window, study = planner.window, planner.study
    assert window.centralWidget().currentWidget() is planner.plan
    for view in (planner.run, planner.changes, window.views[ChartsView]):
        assert not view.visibleRegion().isEmpty()
    assert (window.width(), len(planner.run.head.months)) == (1366, 12)
    assert planner.run.scroll_area.horizontalScrollBar().maximum() == 0
    picture, drawing = planner.canvas.grab().toImage(), planner.canvas.drawing
    for month in range(1, study.plan.periods + 1):
        for block in dug_in(study, month):
            if study.digs.rejected[study.digs.block == block].sum() == 0:
                beside_label = planner.at(block) + QPoint(25, 0)
                assert picture.pixelColor(beside_label).name() == YEAR_COLOURS[month - 1]
            assert drawing.texts(drawing.label[block]) == (str(month),)
    assert study.run is None


def test_the_benches_of_a_seam_are_stripes_with_the_lowest_first(block_study):
    grid = SeamGrid(block_study.blocks)
    assert grid.index[0, :, 0].tolist() == [6, 0, 9, 3]
    assert grid.index[1, :, 0].tolist() == [12, 12, 15, 15]
    x, y = grid.borders(1, np.isin(np.arange(18), [12, 13]).astype(int))
    assert (x.min(), x.max(), y.min(), y.max()) == (0.5, 2.5, 0.5, 1.5)
    assert np.hypot(np.diff(x)[::2], np.diff(y)[::2]).sum() == 6  # no line between the two


def test_blocks_are_clicked_boxed_and_taken_by_the_area(planner):
    session, study = planner.session, planner.study
    planner.select(0, 14, 7, 14)
    assert session.focus.selection == {0, 7}
    assert "10,000 clean t" in planner.plan.hint.text()
    assert "25" in planner.plan.hint.text()  # the ash of 24 and 26
    planner.drag(planner.canvas, planner.at(12), planner.at(16))
    assert session.focus.selection == {12, 13, 15, 16}
    QTest.mouseDClick(planner.canvas, LEFT, pos=planner.at(0))
    assert session.focus.selection == {block for block in dug_in(study, 1) if block < 12}
    planner.key(Key.Key_Escape, on=planner.canvas)
    assert not session.focus.selection


def test_an_edit_that_the_plan_keeps_says_so_and_costs_nothing(planner, block_study):
    block = dug_in(block_study, 2)[0]
    planner.select(block)
    planner.press_strip("2")
    assert planner.pinned_to(2) == [block]
    assert planner.study.plan is block_study.plan
    assert planner.changes.headline.text() == ALREADY_KEPT
    assert {text for line in planner.account.values() for text in line[1:]} == {"0"}


def test_the_account_agrees_with_the_header_the_timeline_and_the_marks(window, hole_study):
    planner, header = Planner(window, hole_study), window.views[SummaryView].figures
    sold_t = [figure(header["Sold"].text())]
    for block in dug_in(hole_study, 2)[:2]:
        before = planner.study
        planner.select(block)
        planner.key("r", on=planner.canvas)
        sold_t.append(figure(header["Sold"].text()))
    account, study = planner.account, planner.study
    assert sold_t[2] < sold_t[1] < sold_t[0]
    wanted = [sold_t[2], sold_t[2] - sold_t[1], sold_t[2] - sold_t[0]]
    assert [figure(text) for text in account["Sold"]] == wanted
    assert figure(account["Rejected"][0]) == figure(header["Rejected"].text())
    assert figure(account["Stripping"][0]) == round(study.waste.stripped_m3[1:].sum())
    delivery, _, risk, areas, _ = ([t for t in line.texts if t] for line in planner.run.head.lines)
    delivery, areas = map(figure, delivery), map(figure, areas)
    assert risk == [chance_text(chance) for chance in study.risks[0].chance]
    assert sum(delivery) == pytest.approx(sold_t[2], abs=2)
    assert sum(areas) == figure(account["Areas"][0])

    moves = planner.changes.moves
    listed = [moves.rows.block(row) for row in range(moves.rows.rowCount())]
    assert sorted(listed) == planner.canvas.drawing.marked.moved.tolist()
    assert all(months_of(before, n) == months_of(study, n) for n in range(35) if n not in listed)
    own = moves.rows.index(listed.index(block), 3)
    assert own.data().endswith("rejected")
    planner.key(Key.Key_Escape, on=planner.canvas)
    moves.scrollTo(own)
    planner.click(moves.viewport(), moves.visualRect(own).center())
    assert planner.session.focus.selection == {block}


def test_figures_that_need_the_waste_are_pending_and_keep_their_places(planner, hole_study):
    planner.session.start(hole_study)
    planner.wait()
    charts = planner.window.views[ChartsView].charts
    headings = [chart.heading.text() for chart in charts]
    planner.session._listeners.remove(planner.window.context.runs._complete_study)
    planner.session.amend(hole_study.without_waste_plan())
    planner.wait()
    assert planner.account["Stripping"][0] == planner.run.head.lines[-1].texts[0] == "…"
    assert [chart.heading.text() for chart in charts] == headings


@pytest.mark.parametrize("target", ["head", "timeline", "strip", "block"])
def test_a_drag_sends_the_selection_to_the_month_that_it_is_dropped_on(planner, target):
    block, strip = dug_in(planner.study, 2)[-1], planner.plan.strip
    widget, point = {
        "head": (planner.run.head, planner.run.head.strip(3).center()),
        "timeline": (planner.timeline, planner.timeline.cells(0, 3, 3).center()),
        "strip": (strip, strip.place_of(2).center()),
        "block": (planner.canvas, planner.canvas.cell_of(dug_in(planner.study, 3)[0]).center()),
    }[target]
    planner.select(block)
    end = planner.canvas.mapFromGlobal(widget.mapToGlobal(point.toPoint()))
    planner.drag(planner.canvas, planner.at(block), end)
    assert planner.pinned_to(3) == [block]
    assert months_of(planner.study, block) == {3}
    planner.key(Key.Key_Z, Held.ControlModifier)
    assert months_of(planner.study, block) == {2}


def test_keys_and_menus_send_free_and_lock(planner):
    block, canvas = dug_in(planner.study, 2)[-1], planner.canvas
    planner.select(block)
    QTest.keyClicks(canvas, "++")  # the second comes before the first has its plan
    planner.wait()
    assert planner.pinned_to(4) == [block]
    planner.key("3", on=canvas)
    assert months_of(planner.study, block) == {3}
    QTest.keyClicks(canvas, "99")
    planner.key(Key.Key_Return, on=canvas)
    assert "not to 99" in planner.window.statusBar().currentMessage()
    planner.command("Free")
    assert planner.pinned_to(3) == []
    planner.click(canvas, planner.at(0), button=Qt.MouseButton.RightButton)
    menu = QApplication.activePopupWidget()
    next(action for action in menu.actions() if action.text().startswith("Lock")).trigger()
    menu.close()
    planner.wait()
    assert planner.study.locks.blocks == (0,) == tuple(canvas.drawing.marked.locked)
    planner.press_strip("Unlock")
    assert not planner.study.locks


def test_the_bench_grids_take_the_same_gestures(planner):
    benches = planner.window.reveal(BenchesView)
    planner.wait()
    plot, (x, y) = benches.plot, benches.cells.traced(np.array([0, 4]), 0.5, 0.5)
    ends = (plot.box.mapViewToScene(QPointF(*point)) for point in zip(x, y, strict=True))
    planner.drag(plot.canvas.viewport(), *map(plot.canvas.mapFromScene, ends))
    assert planner.session.focus.selection == {0, 1, 3, 4}
    planner.key("1", on=plot.canvas)
    assert benches.marks.marked["pinned"] == planner.pinned_to(1) == [0, 1, 3, 4]


def test_an_edit_against_a_locked_month_is_refused_with_a_way_back(planner, block_study):
    planner.session.set_focus(period=2)
    planner.wait()
    planner.key(Key.Key_L, Held.ControlModifier)
    planner.select(dug_in(block_study, 2)[-1])
    planner.press_strip("3")
    assert planner.session.infeasibility is not None
    assert planner.study.plan is block_study.plan
    assert not planner.run.accept.isEnabled()
    planner.click(planner.changes.infeasibility.undo)
    assert (planner.session.infeasibility, planner.study.locks.periods) == (None, (2,))


def test_improve_changes_nothing_until_its_offer_is_kept(planner):
    planner.select(12)
    planner.press_strip("Reject")
    planner.press_strip("Free")
    steered, changes = planner.study, planner.changes
    planner.key(Key.Key_F7)
    gain_t = figure(planner.account["Sold"][1])
    assert gain_t > 0
    assert 12 in planner.canvas.drawing.marked.moved
    offer = planner.session.offer
    planner.click(changes.decline)
    assert planner.study is steered
    assert not changes.keep.isVisible()
    planner.session.set_offer(offer)  # as a second search would
    planner.wait()
    assert changes.table.cells.horizontalHeaderItem(1).text() == "Offer"
    planner.click(changes.keep)
    assert changes.table.cells.horizontalHeaderItem(1).text() == "Now"
    assert planner.study.ledger.sold_t == pytest.approx(steered.ledger.sold_t + gain_t, abs=1)
    planner.key(Key.Key_F7)
    assert changes.headline.text() == NOTHING_BETTER


def test_a_month_is_laid_out_from_nothing_and_completed(planner, block_study):
    panel, session = planner.changes.month_layout, planner.session
    planner.click(planner.run.lay_out)
    assert not panel.complete.isEnabled()
    planner.drag(planner.canvas, planner.at(0), planner.at(2))
    planner.click(planner.canvas, planner.at(2))
    assert session.focus.selection == {0, 1}
    assert "10,000 clean t short" in panel.flaws.text()
    planner.click(planner.canvas, planner.at(6))
    assert "= 15,000 t" in panel.figures.text()
    assert "24.67" in panel.figures.text()  # 24, 24 and 26
    in_the_way = set(planner.canvas.drawing.marked.trouble.tolist())
    assert in_the_way
    planner.click(panel.add_cover)
    chosen = session.focus.selection
    assert chosen == {0, 1, 6} | in_the_way
    assert planner.study is block_study
    planner.click(panel.complete)
    assert session.focus.laying_out is None
    assert chosen <= set(dug_in(planner.study, 1))


def test_coal_of_earlier_or_accepted_months_cannot_be_taken(planner, block_study):
    gone = dug_in(block_study, 1)[0]
    planner.session.set_focus(period=2)
    planner.wait()
    planner.click(planner.run.lay_out)
    planner.click(planner.canvas, planner.at(gone))
    assert not planner.session.focus.selection
    planner.click(planner.changes.month_layout.cancel)
    planner.session.start(accepted := replace(block_study, accepted=1))
    planner.wait()
    planner.select(gone)
    planner.press_strip("3")
    assert planner.study is accepted

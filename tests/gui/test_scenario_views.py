import multiprocessing
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication

from tests.plans import flows_of
from workbench.gui.views.scenarios.sweep_view import SweepView
from workbench.gui.views.scenarios.view import CURRENT, ScenariosView
from workbench.gui.widgets.table import copy_table


def test_a_copy_is_named_compared_and_mapped(show, window, block_study):
    view, session = show(ScenariosView, block_study), window.context.session
    dialog = view.commands.copy()
    dialog.name.setText("base")
    dialog.accept()
    assert "already" in dialog.error.text()
    dialog.name.setText("<b>None sold</b>")
    dialog.accept()
    digs = block_study.plan.digs
    digs = flows_of(digs.block, digs.period, 0, rejected=digs.removed)
    session.apply("a change", replace(block_study, plan=replace(block_study.plan, flows=digs)))
    show(ScenariosView)
    sold = [view.table.item(0, column).text() for column in (0, 1)]
    assert sold == [f"{block_study.ledger.sold_t:,.0f}", "0"]
    plot = view.map.plot
    colour = plot.canvas.grab().toImage().pixelColor(pixel_of(plot, 2, 2))
    assert {key.colour: key.text for key in view.map.legend.keys}[
        colour.name()
    ] == "Sold only in Base"
    for shown in ("timing", "delivery", "quality:ash"):
        view.shown.choose(shown)
    assert [key.text for key in view.chart.legend.keys] == ["Base", "<b>None sold</b>"]


def test_differences_are_signed_and_follow_the_chosen_base(show, window, block_study):
    def column(number):
        table = show(ScenariosView).table
        rows = range(table.rowCount())
        titles = (" ".join(table.verticalHeaderItem(row).text().split()) for row in rows)
        return dict(zip(titles, (table.item(row, number).text() for row in rows), strict=True))

    def selling(share, study):
        digs = flows_of(np.arange(4), np.ones(4, int), share, rejected=1 - share)
        return replace(study, plan=replace(study.plan, flows=digs))

    view, settings = show(ScenariosView, selling(1.0, block_study)), block_study.settings
    losses = settings.losses.model_copy(update={"roof_m": 0.07})
    changed = settings.model_copy(update={"losses": losses, "made_up": False})
    window.context.workflow.scenarios.copy("Half")
    study = replace(block_study, mine=replace(block_study.mine, settings=changed))
    window.context.session.apply("a change", selling(0.5, study))
    rows = "Sold (clean t)", "Rejected (clean t)", "Loader moves", "Lost at the roof (m)"
    # Four blocks of 5,000 t, of which the copy rejects half.
    assert [column(2)[row] for row in rows] == ["−10,000", "+10,000", "0", "+0.01"]
    assert column(2)["The data is made up"] == "differs"
    view.base.choose(CURRENT)
    assert [column(1)[row] for row in rows] == ["+10,000", "−10,000", "0", "−0.01"]
    copy_table(view.table)
    assert "Rejected (clean t)\t0\t-10000\t10000\n" in QGuiApplication.clipboard().text()


def test_a_click_opens_a_point_with_the_figures_plotted(show, window, qtbot, block_study):
    view, session = show(SweepView, block_study), window.context.session
    view.over.choose("ash.max")
    for box, value in ((view.first, 26), (view.last, 26)):
        box.setValue(value)
    view.go.click()
    qtbot.waitUntil(lambda: view.sweeps.job is None, timeout=60_000)
    plot = show(SweepView).plots[0]
    x, sold_kt = plot.places[0]
    for _ in range(2):
        at = pixel_of(plot.plot, x, sold_kt)
        qtbot.mouseClick(plot.plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert list(session.project.scenarios) == ["Base", "ash at most 26"]
    assert session.study.ledger.sold_t / 1000 == sold_kt < block_study.ledger.sold_t / 1000


def test_stop_ends_the_workers(show, qtbot, block_study):
    view = show(SweepView, block_study)
    view.go.click()
    qtbot.waitUntil(lambda: bool(multiprocessing.active_children()), timeout=30_000)
    view.go.click()
    qtbot.waitUntil(lambda: not multiprocessing.active_children(), timeout=30_000)
    assert "Stopped after 0 of 7" in show(SweepView).remark.text()


def pixel_of(plot, x, y):
    return plot.canvas.mapFromScene(plot.box.mapViewToScene(QPointF(x, y)))

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QLabel

from workbench import api
from workbench.errors import Problem
from workbench.gui.theme import DARK
from workbench.gui.views.base import DockArea
from workbench.gui.views.benches.view import BenchesView
from workbench.gui.views.charts import ChartsView
from workbench.gui.views.map.view import MapView
from workbench.gui.views.messages import MessagesView
from workbench.gui.views.model.view import ModelView
from workbench.gui.views.periods import PeriodsView
from workbench.gui.views.registry import VIEWS
from workbench.gui.views.risk import RiskView
from workbench.gui.views.summary import SummaryView
from workbench.gui.views.washing.view import WashingView
from workbench.gui.views.waste.fleet_view import FleetView
from workbench.gui.views.waste.waste_view import WasteView
from workbench.gui.views.weeks import WeeksView

KINDS = VIEWS


def pixel_of(plot, x, y):
    return plot.canvas.mapFromScene(plot.box.mapViewToScene(QPointF(x, y)))


def colour_at(plot, x, y):
    return plot.canvas.grab().toImage().pixelColor(pixel_of(plot, x, y))


def test_with_no_mine_every_view_says_what_to_do(show):
    for kind in KINDS:
        assert "File ▸ Open" in show(kind).notice.text()


def test_every_view_draws_each_kind_of_study_or_says_why_not(
    show, window, qtbot, block_study, hole_study
):
    for study in (block_study, hole_study, replace(hole_study, plan=None, waste=None)):
        window.context.session.start(study)
        window.context.session.set_focus(selection=frozenset({0}))
        for kind in KINDS:
            view = show(kind)
            in_background = kind is WeeksView or (kind is FleetView and study is hole_study)
            if in_background and study.plan is not None:
                qtbot.waitUntil(view.notice.isHidden)
            of_grids = issubclass(kind, (MapView, ModelView, WasteView, FleetView, RiskView))
            no_grids = of_grids and study is block_study
            lacks_data = no_grids or kind is WashingView  # none of these has float-sink tables
            assert view.notice.isVisible() == (lacks_data or (kind.needs_plan and not study.plan))
    assert window.minimumSizeHint().width() <= 1024
    assert window.minimumSizeHint().height() <= 700


def test_both_seams_of_a_cell_are_seen_and_can_be_selected(show, window, qtbot, block_study):
    session = window.context.session
    session.start(block_study)
    session.set_focus(bench=1, colouring="quality:ash")
    plot = show(BenchesView).plot
    upper, lower = colour_at(plot, 2, 1.25), colour_at(plot, 2, 0.75)
    assert upper.blue() > upper.red()
    assert lower.red() > lower.blue()
    at = pixel_of(plot, 2, 0.75)
    qtbot.mouseClick(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert [block_study.blocks.name[block] for block in session.focus.selection] == ["B1-1-2"]


def test_a_map_is_in_true_coordinates_and_blank_outside_the_seam(show, window, hole_study):
    plot = show(MapView, hole_study).plot
    assert colour_at(plot, 500_030, 4_400_100).name() != window.context.theme.paper
    assert colour_at(plot, 500_170, 4_400_170).name() == window.context.theme.paper
    window.context.set_theme(DARK)
    assert colour_at(show(MapView).plot, 500_170, 4_400_170).name() == DARK.paper


def test_the_table_sets_the_period_and_copies_its_row(show, window, qtbot, qapp, block_study):
    table = show(PeriodsView, block_study).table
    qtbot.keyClick(table, Qt.Key.Key_Down)
    assert window.context.session.focus.period == 2
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    row = qapp.clipboard().text().splitlines()[1].split("\t")
    assert row[0] == "2"
    assert float(row[1]) == pytest.approx(block_study.ledger.delivery.clean_t[1], abs=0.5)


def test_every_column_of_the_months_weeks_and_fleet_says_what_it_means(show, fleet, qtbot):
    months, weeks = show(PeriodsView), show(WeeksView)
    qtbot.waitUntil(lambda: bool(weeks.table.figures.columns))
    for view in (months, weeks, fleet):
        model = view.table.figures
        assert model.headerData(0, Qt.Orientation.Horizontal) == "Month"
        for place, column in enumerate(model.columns):
            tip = model.headerData(place, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
            assert tip.endswith(".</p>"), column.name  # a sentence, and not the heading again


def test_stripping_is_charted_only_where_there_is_waste(show, block_study, hole_study):
    view = show(ChartsView, hole_study)
    assert [chart.heading.text() for chart in view.charts] == [
        "Delivery",
        "Ash",
        "Stripping",
        "Working areas",
    ]
    assert not view.no_waste.isVisible()
    headings = [chart.heading.text() for chart in show(ChartsView, block_study).charts]
    assert headings == ["Delivery", "Ash", "Working areas"]
    assert view.no_waste.isVisible()


def test_a_limit_per_million_btu_is_charted(show, block_study):
    blocks = block_study.mine.source
    heated = replace(blocks, quality={**blocks.quality, "btu": np.full(len(blocks), 10_000.0)})
    study = api.build_model(replace(block_study.mine, source=heated))
    study = api.plan(
        api.change_settings(
            study, {"contract.per_million_btu.ash_lb": 28, "assay.quality.btu.kind": "heat"}
        )
    )
    assert "Ash per million Btu" in [
        chart.heading.text() for chart in show(ChartsView, study).charts
    ]


@pytest.mark.parametrize("kind", [MapView, MessagesView])
def test_a_hidden_view_is_drawn_once_when_shown(show, window, monkeypatch, hole_study, kind):
    drawn = []
    monkeypatch.setattr(window.views[kind], "refresh", lambda study, change: drawn.append(study))
    show(BenchesView, replace(hole_study))
    show(BenchesView, hole_study)
    assert drawn == []
    show(kind)
    assert drawn == [hole_study]


def test_many_changes_are_one_signal(show, window, qapp, block_study):
    show(BenchesView, block_study)
    heard = []
    window.context.changed.connect(heard.append)
    for bench in (1, 2, 1):
        window.context.session.set_focus(bench=bench, period=bench)
    qapp.processEvents()
    assert len(heard) == 1


def test_the_planners_text_stays_text(show, window, block_study):
    warning = Problem("<i>Odd</i>.", "Look.", "<u>a</u>.csv", severity="warning")
    study = replace(block_study, model=replace(block_study.model, warnings=(warning,)))
    summary = show(SummaryView, study)
    assert summary.name.text() == "<b>Pit</b> & co"
    assert "Made-up" in summary.caution.text()
    assert "in Messages" in summary.caution.text()
    assert "<u>a</u>.csv: <i>Odd</i>." in show(MessagesView).list.toPlainText()
    labels = [label for view in window.views.values() for label in view.findChildren(QLabel)]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
    plot = show(BenchesView).plot
    plot.reset(window.context.theme, "<b>x</b>", "y")
    assert plot.axis("bottom").label.toPlainText().strip() == "<b>x</b>"


def test_a_selection_does_not_outlive_its_blocks(window, block_study, hole_study):
    session = window.context.session
    session.start(block_study)
    session.set_focus(selection=frozenset({17}), seam=1, period=999)
    assert session.focus.period == np.max(block_study.plan.digs.period)
    session.apply("planning", replace(block_study))
    assert session.focus.selection == {17}
    session.apply("modelling", hole_study)
    assert (session.focus.selection, session.focus.seam) == (frozenset(), 0)


def test_a_dock_has_a_title_bar_when_no_tab_names_it(window, qtbot):
    charts, inspector = (
        v.parentWidget() for v in window.views.values() if v.place is DockArea.RIGHT
    )
    qtbot.waitUntil(lambda: charts.titleBarWidget() is not None)
    inspector.close()
    qtbot.waitUntil(lambda: charts.titleBarWidget() is None)

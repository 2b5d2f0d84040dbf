"""The waste plan and the fleet in the window."""

from dataclasses import replace

import numpy as np
import pytest

from tests.gui.test_linked_views import click
from workbench.gui.colour_scales import rgba
from workbench.gui.theme import SELECTED
from workbench.gui.views.map.view import MapView
from workbench.gui.views.section.cut import SectionLine
from workbench.gui.views.section.workings import Workings
from workbench.gui.views.waste.fleet_view import FleetView
from workbench.gui.views.waste.waste_view import WasteView
from workbench.waste.plan import PeakTradeOff


@pytest.mark.parametrize("along", [True, False])
def test_the_sections_together_hold_all_the_spoil_in_the_pit(hole_study, along):
    grid, waste, last = hole_study.model.terrain.grid, hole_study.waste, hole_study.plan.periods
    count, margin = (grid.rows, grid.margin_rows) if along else (grid.columns, grid.margin_columns)
    cuts = [
        Workings(waste.layout, grid, SectionLine(along, n + 1 - margin), last) for n in range(count)
    ]
    drawn_m3 = sum((cut.dump_m(last) - cut.pit_m(last)).sum() for cut in cuts) * 2 * 16 * 16
    in_pit_m3 = 1.3 * waste.stripped_m3.sum() - waste.outside_dump_m3.sum()
    assert drawn_m3 == pytest.approx(in_pit_m3, rel=0.02)


def test_the_map_of_the_pit_follows_the_period(show, window, hole_study):
    view = show(MapView, hole_study)
    view.subject.choose("pit")
    for period in (1, 3):
        window.context.session.set_focus(period=period)
        show(MapView)
        assert np.array_equal(view.surface.values, hole_study.waste.layout.dump_surface_m(period))


def test_a_bench_marks_the_cells_of_the_current_period(show, hole_study):
    bench, dug = show(WasteView, hole_study).places.waste, hole_study.waste.layout.stripped
    level = int(dug.bench[dug.period == 1][0])
    bench.level.choose(level)
    marked = np.flatnonzero((bench.image.image == rgba(SELECTED)).all(axis=-1))
    assert set(marked) == set(dug.cell[(dug.period == 1) & (dug.bench == level)])


def test_a_click_on_the_trade_replans_only_the_waste(show, window, qtbot, hole_study):
    trade = PeakTradeOff(np.array([0, 5000.0, 20_000]), np.array([90_000, 70_000, 60_000.0]), 0)
    session, study = (
        window.context.session,
        replace(hole_study, waste=replace(hole_study.waste, trade=trade)),
    )
    click(qtbot, show(WasteView, study).trade.plot, 6, 70)
    qtbot.waitUntil(lambda: session.study.settings.waste.extra_outside_m3 == 5000)
    assert session.study.plan is study.plan
    assert session.study.waste is not study.waste
    session.undo()
    assert session.study is study


def test_the_fleets_table_adds_up_to_the_stripping(fleet, hole_study):
    table = {c.name: c.values for c in fleet.table.figures.columns}
    dug_m3 = table["dozer_m3"] + table["shovel_m3"] + table["loader_m3"]
    assert dug_m3 == pytest.approx(hole_study.waste.stripped_m3, abs=0.1)


def test_a_year_of_the_fleet_is_level_and_keeps_its_peak_and_volume(show, fleet, monkeypatch):
    view, bars = fleet, {}
    table = {column.name: column.values[1:13] for column in view.table.figures.columns}
    assert np.ptp(table["shovel_m3"]) > 0
    trucks, volumes = view.machines.charts[3], view.work.charts[0]
    for chart in (trucks, volumes):
        monkeypatch.setattr(chart, "add_bars", lambda name, of, _: bars.update({name: of[1:13]}))
    monkeypatch.setattr(volumes, "finish", lambda *_: None)
    view.by_year.choose(True)
    show(FleetView)
    assert set(bars["Own"] + bars["Contracted"]) == {table["trucks_needed"].max()}
    assert 1000 * bars["Shovel"] == pytest.approx(table["shovel_m3"].mean())


@pytest.mark.parametrize("kind", [WasteView, FleetView])
def test_a_block_model_says_why_it_has_no_waste(show, block_study, kind):
    assert "block model" in show(kind, block_study).notice.text()

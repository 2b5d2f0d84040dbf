"""The fleet: the work of each kind of machine, how many are needed, and the hauls."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QVBoxLayout

from workbench.arrays import Floats
from workbench.exchange.exports.fleet_table import fleet_table
from workbench.exchange.exports.period_column import PeriodColumn
from workbench.exchange.reports.period_groups import PeriodGroups, months, years
from workbench.gui.background import BackgroundWorker
from workbench.gui.context import Steps
from workbench.gui.theme import DELIVERED, PARTLY_REJECTED, REJECTED, SPOIL, STRIPPED, Theme
from workbench.gui.views.base import REDRAW_ALL
from workbench.gui.views.waste.base import ChartSheet, WastePlanView
from workbench.gui.widgets.controls import Choice, tooltip
from workbench.gui.widgets.figure_table import FigureTable
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.service.session import Change
from workbench.study.steps import fleet_of
from workbench.study.study import Study

if TYPE_CHECKING:
    from workbench.waste.fleet import FleetPlan, Machines
    from workbench.waste.haul import Haul

STEPS = {True: "By year", False: "By month"}
ABOUT_YEARS = (
    "A year shows the machines that its busiest month needs, and the mean of its months' work."
)
MOST_MONTHS = 24  # in sight at first: more bars would be hairlines, so a longer plan opens by year


class FleetView(WastePlanView):
    """The charts and the table of the fleet that the waste plan needs."""

    title = "Fleet"
    without_terrain = (
        "A block model gives no ground, bench heights or hauls, so no fleet is sized. "
        "That needs drill holes."
    )

    def build(self, layout: QVBoxLayout) -> Steps:
        self.machines, self.work = ChartSheet(self.context), ChartSheet(self.context)
        for sheet in (self.machines, self.work):
            yield from sheet.build(4)
        self._sizing = BackgroundWorker(self)
        self._sizing.ready.connect(lambda: self._note_change(Change.STUDY))
        self.table = FigureTable()
        pages = {"Machines": self.machines, "Volumes and hauls": self.work, "Table": self.table}
        self.by_year = Choice("Step", lambda _: self._note_change(Change.STUDY))
        self.by_year.setToolTip(tooltip(ABOUT_YEARS))
        self.add_pages(layout, dict(pages), self.by_year)
        self.page.currentIndexChanged.connect(
            lambda: self.by_year.setHidden(self.table.isVisible())
        )

    def why_empty(self, study: Study) -> str:
        if notice := super().why_empty(study):
            return notice
        return "" if self._sized(study) else self._sizing.failure or "Sizing the fleet…"

    def _sized(self, study: Study) -> "tuple[FleetPlan, list[PeriodColumn]] | None":
        """Return the fleet and its table, or None while they are worked out in the background."""
        sized: tuple[FleetPlan, list[PeriodColumn]] | None = self._sizing.ask(
            (study.waste, study.settings), lambda _: (fleet_of(study), fleet_table(study))
        )
        return sized

    def refresh(self, study: Study, change: Change) -> Steps:
        if change & REDRAW_ALL:
            sized = self._sized(study)
            assert sized is not None
            fleet, columns = sized
            yield from self._draw_charts(study, fleet)
            self.table.show_columns(columns)
            owned = (f"{kind.name.lower()}s {kind.owned[-1]}" for kind in fleet.machines)
            self.remark.setText(f"To buy: {', '.join(owned)}. Rates are under Settings ▸ Fleet.")
        period = self.session.focus.period
        self.machines.mark(period)
        self.work.mark(period)
        self.table.selectRow(period)

    def _draw_charts(self, study: Study, fleet: "FleetPlan") -> Steps:
        count, chosen = len(fleet.truck.hours) - 1, self.by_year.last_chosen
        by_year = self.by_year.offer(STEPS, count > MOST_MONTHS if chosen is None else chosen)
        planning = study.settings.plan
        steps = years(planning, count) if by_year else months(planning, range(1, count + 1))
        steps = steps.after_pre_production()
        yield from self.machines.draw(
            study, [partial(_machines, kind, steps) for kind in fleet.machines]
        )
        work = (_volumes, _truck_hours, _distance, _lift)
        yield from self.work.draw(study, [partial(draw, fleet, steps) for draw in work])
        if not by_year and count > MOST_MONTHS:
            for sheet in (self.machines, self.work):
                sheet.show_periods(MOST_MONTHS, self.session.focus.period)


def _level(steps: PeriodGroups, values: Floats, weights: Floats | None = None) -> Floats:
    """Return for each period the mean of the values in its step."""
    return steps.mean(values, np.ones(len(values)) if weights is None else weights)[steps.row]


def _machines(kind: "Machines", steps: PeriodGroups, chart: PeriodChart, theme: Theme) -> None:
    needed, contracted, owned = (
        steps.peak(counts)[steps.row] for counts in (kind.needed, kind.contracted, kind.owned)
    )
    chart.begin(theme, f"{kind.name}s", "Needed", range(len(needed)))
    chart.add_bars("Own", needed - contracted, DELIVERED)
    chart.add_bars("Contracted", contracted, REJECTED)
    chart.add_limit("Bought", owned)
    chart.add_steps("Workload", _level(steps, kind.workload), PARTLY_REJECTED)
    chart.count_in_whole_numbers()


def _volumes(fleet: "FleetPlan", steps: PeriodGroups, chart: PeriodChart, theme: Theme) -> None:
    chart.begin(theme, "Dug a month", "Bank 10³ m³", range(len(steps.row)))
    for kind, colour in zip(fleet.diggers, (SPOIL, STRIPPED, PARTLY_REJECTED), strict=True):
        chart.add_bars(kind.name, _level(steps, kind.volume_m3) / 1000, colour)


def _hauls(fleet: "FleetPlan") -> tuple[tuple[str, "Haul", str], ...]:
    """Return the name, the haul and the colour of each of the two dumps."""
    return ("In the pit", fleet.in_pit, SPOIL), ("Outside", fleet.outside, REJECTED)


def _truck_hours(fleet: "FleetPlan", steps: PeriodGroups, chart: PeriodChart, theme: Theme) -> None:
    chart.begin(theme, "Truck time a month", "Hours", range(len(steps.row)))
    for name, haul, colour in _hauls(fleet):
        chart.add_bars(name, _level(steps, haul.truck_h), colour)


def _distance(fleet: "FleetPlan", steps: PeriodGroups, chart: PeriodChart, theme: Theme) -> None:
    chart.begin(theme, "Haul", "One way (m)", range(len(steps.row)))
    for name, haul, colour in _hauls(fleet):
        chart.add_steps(name, _level(steps, haul.distance_m, haul.loose_m3), colour)


def _lift(fleet: "FleetPlan", steps: PeriodGroups, chart: PeriodChart, theme: Theme) -> None:
    chart.begin(theme, "Lift", "Loaded (m)", range(len(steps.row)))
    for name, haul, colour in _hauls(fleet):
        chart.add_steps(name, _level(steps, haul.lift_m, haul.loose_m3), colour)

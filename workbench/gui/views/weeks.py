"""The current period in weeks: each week's feed, and where each loader works."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QVBoxLayout

from workbench.arrays import Bools
from workbench.exchange.exports.period_column import PeriodColumn
from workbench.exchange.exports.week_table import week_table
from workbench.gui.background import BackgroundWorker
from workbench.gui.views.base import DockArea, View
from workbench.gui.widgets.controls import paragraph
from workbench.gui.widgets.figure_table import FigureTable
from workbench.service.session import Change
from workbench.study.results.dig_list import WEEKS
from workbench.study.results.week_limits import OUTSIDE_LIMIT, advice, breaches
from workbench.study.results.weeks import Weeks
from workbench.study.study import Study


class WeeksView(View):
    """The table with one row for each week of the current period."""

    title = "Weeks"
    place = DockArea.BOTTOM
    watches = Change.PERIOD
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> None:
        self.table, self._worker = FigureTable(), BackgroundWorker(self)
        self._worker.ready.connect(lambda: self._note_change(Change.PERIOD))
        self.warning = paragraph(role="caution", padding=4)
        layout.addWidget(self.warning)
        layout.addWidget(self.table)

    def why_empty(self, study: Study) -> str:
        if (period := self.session.focus.period) <= len(study.closed):
            return f"Month {period} is closed, so it has no weeks to plan. See Reconciliation."
        if self.awaits_more(study):
            return "Working out the weeks…"
        return self._worker.failure if self._lacks_weeks(study) else super().why_empty(study)

    def awaits_more(self, study: Study) -> bool:
        """Have the weeks worked out in the background, and return whether that goes on."""
        weeks, period = study.weeks, self.session.focus.period
        if weeks is None or not self._lacks_weeks(study):
            return False
        self._worker.ask((weeks, period), lambda _: weeks.dig_list([period]))
        return self._worker.busy

    def _lacks_weeks(self, study: Study) -> bool:
        weeks, period = study.weeks, self.session.focus.period
        return weeks is not None and period in weeks.periods and not weeks.is_worked_out(period)

    def refresh(self, study: Study, change: Change) -> None:
        weeks, period = study.weeks, self.session.focus.period
        if weeks is None or period not in weeks.periods:  # a trial can end before its run does
            self.table.show_columns([])
            self.warning.hide()
            return
        settings, month = study.settings, range(period, period + 1)
        figures, feed = week_table(weeks, month), weeks.totals(month).feed
        self.warning.setText(advice(feed, settings))
        self.warning.setVisible(bool(self.warning.text()))
        by_heat = {limit.key: limit.column for limit in settings.heat_limits}
        broken: dict[str, Bools] = {}
        for breach in breaches(feed, settings):
            name = f"feed_{by_heat[breach.key] if breach.is_by_heat else breach.key}"
            broken[name] = breach.is_broken | broken.get(name, False)
        figures = [_marked(of, broken[of.name]) if of.name in broken else of for of in figures]
        limited = [f"feed_{name}" for name in (*settings.contract.quality, *by_heat.values())]
        chief = {"period", "week", "feed_raw_t", *limited}
        chief |= {"from_stock_raw_t", "washed_raw_t", "reclaimed_raw_t"}
        self.table.show_columns(
            [
                *(column for column in figures if column.name in chief),
                *_loader_columns(weeks, period),
                *(column for column in figures if column.name not in chief),
            ]
        )


def _marked(column: PeriodColumn, is_broken: Bools) -> PeriodColumn:
    """Return a column of blends with a mark before each one that breaks a limit."""
    figures = ("" if np.isnan(of) else f"{of:,.{column.decimals}f}" for of in column.values)
    texts = (
        f"{OUTSIDE_LIMIT} {figure}" if breaks else figure
        for figure, breaks in zip(figures, is_broken, strict=True)
    )
    return replace(column, texts=tuple(texts))


def _loader_columns(weeks: Weeks, period: int) -> list[PeriodColumn]:
    """Return for each loader a column of its raw tonnes and areas, as in "4,200 in area 2"."""
    listed, columns = weeks.dig_list([period]), []
    dug_t = (weeks.blocks.raw_t[listed.digs.block] * listed.digs.removed)[:, None] * listed.share
    for loader in np.unique(listed.loader[listed.loader > 0]).tolist():
        own, texts = listed.loader == loader, []
        for week in range(WEEKS):
            areas = dict.fromkeys(listed.area[own & (listed.share[:, week] > 0)].tolist())
            parts = (f"{dug_t[listed.area == of, week].sum():,.0f} in area {of}" for of in areas)
            texts.append(", ".join(parts))
        heading, name = f"Loader {loader} (raw t)", f"loader_{loader}_raw_t"
        columns.append(PeriodColumn(heading, name, dug_t[own].sum(axis=0), texts=tuple(texts)))
    return columns

"""Delivery, each limited quality, the piles, stripping and working areas, period by period."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QVBoxLayout, QWidget

from workbench.gui.context import Steps
from workbench.gui.theme import (
    DELIVERED,
    PARTLY_REJECTED,
    PILED,
    REJECTED,
    REQUIRED,
    STOCKPILED,
    STRIPPED,
    Theme,
)
from workbench.gui.views.base import DockArea, View
from workbench.gui.views.pile_charts import pile_drawings
from workbench.gui.widgets.controls import Choice, paragraph
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill, scrolling, tight_column
from workbench.gui.widgets.period_chart import PeriodChart
from workbench.gui.wording import quality_title
from workbench.schedule.areas import WorkingAreas
from workbench.schedule.explanation.words import capital
from workbench.schedule.ledger import Ledger
from workbench.service.session import Change
from workbench.settings.heat_limits import LB_PER_MMBTU, HeatLimit
from workbench.settings.mine import Settings
from workbench.settings.schedule import Contract
from workbench.settings.section import by_period
from workbench.study.study import Study
from workbench.waste.plan import WastePlan

Drawing = Callable[[PeriodChart, Theme], None]
SPANS = {None: "All months", 60: "60 months", 24: "24 months", 12: "12 months"}
MOST_AT_FIRST = 100  # periods; a longer plan opens on a part, since bars would be hairlines
NO_WASTE = "No stripping is planned, as the block model has no waste volumes."


class ChartsView(View):
    """A column of charts by period."""

    title = "Charts"
    place = DockArea.RIGHT
    watches = Change.PERIOD
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> None:
        self.charts: list[PeriodChart] = []
        sheet = QWidget()
        sheet.setBackgroundRole(QPalette.ColorRole.Base)
        self._column = tight_column(sheet)
        self.no_waste = paragraph(NO_WASTE, "faint", padding=8)
        self.span = Choice("Months shown", self._choose_span)
        # The choice is kept apart for short plans and for long ones.
        self._span_chosen: dict[bool, int | None] = {False: None, True: 24}
        self._long = False
        self._drawn: object = None  # all that the charts were drawn from
        fill(layout, control_row("Show", self.span, SPACE), Grow(scrolling(sheet)), self.no_waste)

    def refresh(self, study: Study, change: Change) -> Steps:
        given = study.mine, study.plan, study.waste, study.accepted, self.context.theme
        if given != self._drawn:  # an edit leaves all these as they are, until it has its plan
            self._drawn, drawings = None, _drawings(study)
            self._drop_charts_beyond(len(drawings))
            self._long = study.plan is not None and study.plan.periods > MOST_AT_FIRST
            self.span.offer(SPANS, self._span_chosen[self._long])
            self.no_waste.setVisible(not study.model.has_waste)
            for place, drawing in enumerate(drawings):
                yield from self._draw(place, drawing, study)
            self._drawn = given
        for chart in self.charts:
            chart.mark(self.session.focus.period)

    def _choose_span(self, count: int | None) -> None:
        self._span_chosen[self._long] = count
        for chart in self.charts:
            chart.show_periods(count, self.session.focus.period)

    def _drop_charts_beyond(self, count: int) -> None:
        while len(self.charts) > count:
            spare = self.charts.pop()
            spare.hide()
            spare.deleteLater()

    def _draw(self, place: int, drawing: Drawing, study: Study) -> Steps:
        """Draw the chart at `place`, which is made first if need be."""
        if place == len(self.charts):
            self.charts.append(PeriodChart())
            self.charts[-1].period_chosen.connect(lambda to: self.session.set_focus(period=to))
            self._column.addWidget(self.charts[-1], 1)
            yield
        chart, period = self.charts[place], self.session.focus.period
        chart.month = study.settings.plan.month
        drawing(chart, self.context.theme)
        chart.finish(study.accepted, len(study.closed))
        chart.show_periods(self._span_chosen[self._long], period)
        chart.mark(period)
        yield


def _drawings(study: Study) -> list[Drawing]:
    ledger, contract = study.ledger, study.settings.contract
    assert ledger is not None
    drawings: list[Drawing] = [partial(_delivery, ledger, contract, len(study.closed))]
    drawings += [partial(_quality, ledger, name, study) for name in contract.quality]
    drawings += [
        partial(_per_million_btu, ledger, limit, study) for limit in study.settings.heat_limits
    ]
    drawings += pile_drawings(ledger, study.settings)
    if study.waste is not None:
        drawings.append(partial(draw_stripping, study.waste, study.settings))
    elif study.model.has_waste:
        drawings.append(partial(_pending_stripping, ledger))
    if study.areas is not None:
        drawings.append(partial(_areas, study.areas, study.settings))
    return drawings


def _periods(ledger: Ledger) -> range:
    return range(1, len(ledger.delivery.clean_t) + 1)


def _delivery(
    ledger: Ledger, contract: Contract, closed: int, chart: PeriodChart, theme: Theme
) -> None:
    periods = _periods(ledger)
    shipped_t, direct_t, from_stock_t, reclaimed_t = ledger.delivery_parts_t(closed)
    chart.begin(theme, "Delivery", "Clean kt", periods)
    if closed:
        chart.add_bars("Shipped", shipped_t / 1000, theme.faint_ink)
    chart.add_bars("Direct", direct_t / 1000, DELIVERED)
    chart.add_bars("Stock", from_stock_t / 1000, STOCKPILED)
    if ledger.piles:
        chart.add_bars("Reclaimed", reclaimed_t / 1000, PILED)
    chart.hang_bars("Rejected", ledger.rejected.clean_t / 1000, REJECTED)
    for end in (contract.min_t, contract.max_t):
        chart.add_limit("Contract", by_period(end, len(periods)) / 1000)


def _add_likely_range(study: Study, key: str, chart: PeriodChart, theme: Theme) -> None:
    for risk in study.risks:
        if risk.key == key:
            chart.add_range("Likely range", risk.low, risk.high, theme.wash)


def _quality(ledger: Ledger, name: str, study: Study, chart: PeriodChart, theme: Theme) -> None:
    settings = study.settings
    chart.begin(theme, capital(name), quality_title(name, settings), _periods(ledger))
    chart.add_steps("Delivery", ledger.delivery.quality[name], theme.accent)
    _add_likely_range(study, name, chart, theme)
    limit = settings.contract.quality[name]
    for end, sign in limit.sides(tightened=False):
        chart.add_limit(f"At {'most' if sign > 0 else 'least'} {end:g}", end)
    for end, _ in limit.sides() if limit.safety_margin else ():
        chart.add_limit(f"Planned to {end:g}", end, STOCKPILED)


def _per_million_btu(
    ledger: Ledger, limit: HeatLimit, study: Study, chart: PeriodChart, theme: Theme
) -> None:
    chart.begin(theme, capital(limit.name), LB_PER_MMBTU, _periods(ledger))
    chart.add_steps("Delivery", ledger.delivery.lb_per_million_btu[limit.key], theme.accent)
    _add_likely_range(study, limit.column, chart, theme)
    chart.add_limit(f"At most {limit.most_lb:g}", limit.most_lb)


def _areas(areas: WorkingAreas, settings: Settings, chart: PeriodChart, theme: Theme) -> None:
    """Draw each period's working areas, parted into those that a loader moves to and the rest."""
    chart.begin(theme, "Working areas", "Areas", range(1, len(areas.count) + 1))
    chart.add_bars("Loader stays", (areas.count - areas.loader_moves).astype(float), DELIVERED)
    chart.add_bars("Loader moves", areas.loader_moves.astype(float), PARTLY_REJECTED)
    if (most := settings.sequence.max_areas) is not None:
        chart.add_limit("Most", by_period(most, len(areas.count)))
    chart.count_in_whole_numbers()


def _pending_stripping(ledger: Ledger, chart: PeriodChart, theme: Theme) -> None:
    """Keep the stripping's place in the column while it is being planned."""
    periods = range(len(ledger.delivery.clean_t) + 1)
    chart.begin(theme, "Stripping", "Bank 10³ m³", periods)
    chart.add_steps("Not planned yet", np.full(len(periods), np.nan), STRIPPED)


def draw_stripping(waste: WastePlan, settings: Settings, chart: PeriodChart, theme: Theme) -> None:
    """Draw on `chart` the stripping that is required and planned, with the capacity."""
    chart.begin(theme, "Stripping", "Bank 10³ m³", range(len(waste.stripped_m3)))
    chart.add_bars("Required", waste.required_m3 / 1000, REQUIRED)
    chart.add_steps("Stripped", waste.stripped_m3 / 1000, STRIPPED)
    if settings.capacity.waste_m3 is not None:
        cap_m3 = by_period(settings.capacity.waste_m3, len(waste.stripped_m3) - 1)
        chart.add_limit("Capacity", np.append(np.nan, cap_m3 / 1000))

"""The waste plan: its volumes, the trade with outside dumping, and its places."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from workbench.gui.context import Steps
from workbench.gui.theme import DELIVERED, REJECTED, SELECTED, SPOIL, STRIPPED, Theme
from workbench.gui.views.base import REDRAW_ALL
from workbench.gui.views.charts import draw_stripping
from workbench.gui.views.waste.base import ChartSheet, WastePlanView
from workbench.gui.views.waste.places import PlacesSheet
from workbench.gui.widgets.controls import label, paragraph
from workbench.gui.widgets.layouts import Grow, control_row, stacked, tight_column
from workbench.gui.widgets.period_chart import AXIS_WIDTH, PeriodChart
from workbench.gui.widgets.plot import Plot
from workbench.service.session import Change
from workbench.study.steps import with_extra_outside
from workbench.study.study import Study
from workbench.waste.plan import PeakTradeOff, WastePlan

NO_MAPS = "A table gives volumes of waste, but no ground or dump to map. That needs drill holes."


class WasteView(WastePlanView):
    """The charts and the maps of the waste plan."""

    title = "Waste"

    def build(self, layout: QVBoxLayout) -> Steps:
        self.places = PlacesSheet()
        yield from self.places.build()
        yield
        self.trade, self.volumes = TradeChart(), ChartSheet(self.context)
        yield
        yield from self.volumes.build(3, self.trade)
        self.trade.chosen.connect(self._accept_outside)
        self.maps = stacked(self.places, paragraph(NO_MAPS, "faint", centred=True))
        self.add_pages(layout, {"Volumes": self.volumes, "Blocks and dump cells": self.maps})

    def refresh(self, study: Study, change: Change) -> Steps:
        if change & REDRAW_ALL:
            yield from self._draw(study)
        self.volumes.mark(self.session.focus.period)
        if study.model.terrain is not None:
            self.places.mark(self.session.focus.period)

    def _draw(self, study: Study) -> Steps:
        waste, terrain, theme = study.waste, study.model.terrain, self.context.theme
        assert waste is not None
        drawings = [
            partial(draw_stripping, waste, study.settings),
            partial(_spoil, waste, study.settings.waste.swell),
            partial(_uncovered, waste),
        ]
        yield from self.volumes.draw(study, drawings)
        peak_m3 = float(waste.stripped_m3[1:].max())
        if waste.trade is not None:
            self.trade.draw(theme, waste.trade, study.settings.waste.extra_outside_m3, peak_m3)
        yield
        self.maps.setCurrentIndex(int(terrain is None))
        if terrain is not None and waste.layout is not None:
            self.places.draw(theme, terrain.grid, waste.layout, len(waste.stripped_m3) - 1)
        self.remark.setText(
            f"Pre-production {waste.stripped_m3[0]:,.0f} m³  ·  peak {peak_m3:,.0f} m³  ·  "
            f"outside dump {waste.outside_dump_m3.sum():,.0f} loose m³"
        )

    def _accept_outside(self, extra_m3: float) -> None:
        study = self.session.study
        if study is not None and extra_m3 != study.settings.waste.extra_outside_m3:
            work = partial(with_extra_outside, study, extra_m3)
            keep = partial(self.session.apply, "the change of outside dumping")
            self.context.workflow.start_job("Smoothing the stripping", work, keep)


def _spoil(waste: WastePlan, swell: float, chart: PeriodChart, theme: Theme) -> None:
    chart.begin(theme, "Spoil", "Loose 10³ m³", range(len(waste.stripped_m3)))
    in_pit_m3 = waste.in_pit_m3(swell).clip(0)
    chart.add_bars("In the pit", in_pit_m3 / 1000, SPOIL)
    chart.add_bars("Outside", waste.outside_dump_m3 / 1000, REJECTED)


def _uncovered(waste: WastePlan, chart: PeriodChart, theme: Theme) -> None:
    assert waste.uncovered_t is not None
    chart.begin(theme, "Uncovered coal", "Raw kt", range(len(waste.uncovered_t)))
    chart.add_bars("At the end of the month", waste.uncovered_t / 1000, DELIVERED)


class TradeChart(QWidget):
    """A plot of the stripping peak against extra outside dumping. A click chooses a point."""

    chosen = Signal(float)  # extra loose m³ outside

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.hint = Plot(), label(role="faint", yielding=True)
        self._trade: PeakTradeOff | None = None
        self.plot.axis("left").setWidth(AXIS_WIDTH)
        self.plot.box.setMouseEnabled(x=False, y=False)
        self.plot.clicked.connect(self._choose)
        tight_column(
            self, control_row(label("Peak stripping", "heading"), Grow(self.hint)), Grow(self.plot)
        )

    def draw(self, theme: Theme, trade: PeakTradeOff, extra_m3: float, peak_m3: float) -> None:
        """Draw the curve, and ring the plan, which may dump `extra_m3` and peaks at `peak_m3`."""
        self._trade = trade
        x, y = trade.extra_outside_m3 / 1000, trade.peak_m3 / 1000
        self.hint.setText(
            "Click a point to plan with it." if x[-1] else "More outside dumping cannot lower it."
        )
        self.plot.reset(theme, "Extra outside dumping (loose 10³ m³)", "Bank 10³ m³")
        self.plot.add_line(x, y, STRIPPED, 1.6)
        self.plot.add_dots(x, y, 2, size=5, pen=None, brush=STRIPPED)
        here = [min(extra_m3 / 1000, x[-1])], [peak_m3 / 1000]
        self.plot.add_dots(*here, size=12, pen=pg.mkPen(SELECTED, width=2), brush=None)
        width, height = x[-1] or 100.0, max(np.ptp(y), y[0] / 20, 1)
        self.plot.fit(QRectF(-0.04 * width, y.min() - 0.15 * height, 1.08 * width, 1.3 * height))

    def _choose(self, point: QPointF) -> None:
        if self._trade is not None and self._trade.extra_outside_m3[-1]:
            places_m3 = np.column_stack([self._trade.extra_outside_m3, self._trade.peak_m3])
            nearest = self.plot.nearest(places_m3 / 1000, point)
            self.chosen.emit(float(np.ceil(places_m3[nearest, 0])))

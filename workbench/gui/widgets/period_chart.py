"""A chart with one value a period, and a mark on the current one."""

import math
from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.gui.theme import NO_VALUE, SELECTED, Theme, translucent
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.widgets.layouts import Grow, control_row, tight_column
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import Plot, whole_ticks

MOST_SEPARATE_BARS = 70  # more would leave gaps under a pixel wide, which shimmer
AXIS_WIDTH = 62  # pixels, the same for all, so that charts one above another line up
MOST_COUNTS = 5  # ticks; more would overlap in a small chart
PRE_PRODUCTION = "The chart begins with pre-production: the stripping before month 1."
LEAST_HEIGHT = 140  # pixels; a column of charts scrolls rather than flatten them


class PeriodChart(QWidget):
    """A chart by period. Call `begin`, add bars, lines and limits, and call `finish`.

    Each array has one value for each of the chart's periods. NaN leaves a gap in a line.
    """

    period_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.legend, self.plot = label(role="heading"), Legend(tall=False), Plot()
        self.month: Callable[[int], str] = lambda period: ""
        self._mark: pg.LinearRegionItem | None = None  # until the chart is first begun
        self.plot.box.setMouseEnabled(y=False)
        self.plot.axis("left").setWidth(AXIS_WIDTH)
        self.plot.clicked.connect(self._choose)
        self.plot.box.sigXRangeChanged.connect(self._number_axis)
        self.plot.box.sigResized.connect(self._number_axis)
        self.setMinimumHeight(LEAST_HEIGHT)
        tight_column(self, control_row(self.heading, self.legend), Grow(self.plot))

    def begin(self, theme: Theme, heading: str, unit: str, periods: range) -> None:
        """Empty the chart, ready for values of `periods`."""
        self._theme, self._periods = theme, periods
        self._x = np.array(periods, dtype=float)
        self._edges = (self._x[:, None] + [-0.5, 0.5]).ravel()  # both of each period
        self._top = np.zeros(len(periods))
        self._drawn: list[Floats] = []
        self._keys: list[Swatch] = []
        self.heading.setText(heading)
        self.plot.reset(theme, "", unit)  # the ticks name the months
        self.plot.axis("left").setTicks(None)
        self.setToolTip("" if periods[0] else tooltip(PRE_PRODUCTION))
        shade, edge = translucent(SELECTED, 30), translucent(SELECTED, 130)
        self._mark = self.plot.add(pg.LinearRegionItem(brush=shade, pen=edge, movable=False), 3)

    def add_bars(self, name: str, values: Floats, colour: str) -> None:
        """Add bars that stand on those added before."""
        self._draw_bars(name, self._top, values, colour)
        self._top = self._top + values

    def hang_bars(self, name: str, values: Floats, colour: str) -> None:
        """Add bars below the axis, for an amount that is no part of those above it."""
        self._draw_bars(name, -values, values, colour)
        self.plot.signed = False

    def _draw_bars(self, name: str, foot: Floats, values: Floats, colour: str) -> None:
        if len(self._x) <= MOST_SEPARATE_BARS:
            shape = {"x": self._x, "y0": foot, "height": values, "width": 0.8}
            self.plot.add(pg.BarGraphItem(**shape, brush=colour, pen=pg.mkPen(None)))
        else:
            self.plot.add_band(self._edges, foot.repeat(2), (foot + values).repeat(2), colour)
        self._drawn += [foot, foot + values]
        self._keys.append(Swatch(name, colour))

    def add_steps(self, name: str, values: Floats, colour: str, dashed: bool = False) -> None:
        """Add a line that is level across each period."""
        self.plot.add_line(self._edges, values.repeat(2), colour, 1 if dashed else 1.6, dashed)
        self._drawn.append(values)
        key = Swatch(name, colour, "dash" if dashed else "line")
        if key not in self._keys:
            self._keys.append(key)

    def add_limit(self, name: str, value: Floats | float, colour: str = "") -> None:
        """Add a dashed line at one value, or at one for each period."""
        self.add_steps(name, np.zeros_like(self._x) + value, colour or self._theme.ink, dashed=True)

    def finish(self, accepted: int = 0, closed: int = 0) -> None:
        """Shade the first `accepted` periods, fit the axes and fill the legend.

        The first `closed` of those get a second shade.
        """
        shade = translucent(self._theme.faint_ink, 55)
        for last in filter(None, (accepted, closed)):
            span = (self._x[0] - 0.6, last + 0.5)
            self.plot.add(pg.LinearRegionItem(span, brush=shade, pen=shade, movable=False), -1)
        if closed:
            self._keys.append(Swatch("Closed", NO_VALUE))
        if accepted > closed:
            self._keys.append(Swatch("Accepted", self._theme.line))
        drawn = np.concatenate(self._drawn)
        drawn = drawn[np.isfinite(drawn)]
        low, high = (drawn.min(), drawn.max()) if drawn.size else (0.0, 1.0)
        padding = max(high - low, abs(high) / 20) * 0.08 or 1.0
        low = low - padding if low else 0.0  # bars stand on the axis
        left, width = self._x[0] - 0.6, len(self._x) + 0.2
        self.plot.box.setLimits(xMin=left, xMax=left + width, minXRange=1)
        self.plot.fit(QRectF(left, low, width, high + padding - low))
        self.legend.show_keys(None, self._keys)

    def mark(self, period: int) -> None:
        """Highlight a period, and pan to it if it is out of sight."""
        if self._mark is None:
            return
        left, right = self.plot.box.viewRange()[0]
        if not left <= period <= right:
            self.plot.box.translateBy(x=period - (left + right) / 2)
        self._mark.setRegion((period - 0.5, period + 0.5))

    def show_periods(self, count: int | None, current: int) -> None:
        """Zoom to `count` periods about the current one or, with None, to all."""
        if count is None:
            self.plot.fit()
        else:
            self.plot.box.setXRange(current - count / 2, current + count / 2, padding=0)

    def count_in_whole_numbers(self) -> None:
        """Mark only whole numbers on the axis of values, for things that are counted."""
        most = math.ceil(np.nanmax(np.concatenate(self._drawn), initial=1))
        ticks = whole_ticks(range(most + 1), MOST_COUNTS)
        self.plot.axis("left").setTicks([[(n, f"{n:,}") for n in ticks]])

    def _name(self, period: int) -> str:
        if not period:
            return "Pre"
        return f"{period} · {self.month(period)}" if self.month(period) else f"Month {period}"

    def _number_axis(self) -> None:
        left, right = self.plot.box.viewRange()[0]
        seen = range(math.ceil(left), max(math.ceil(left), math.floor(right)) + 1)
        room = self.fontMetrics().horizontalAdvance(f"{self._name(seen[-1])}  ")
        ticks = whole_ticks(seen, max(2, int(self.plot.box.width() // room)))
        self.plot.axis("bottom").setTicks([[(n, self._name(n)) for n in ticks]])

    def _choose(self, point: QPointF) -> None:
        self.period_chosen.emit(round(point.x()))

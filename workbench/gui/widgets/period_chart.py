"""A chart with one value a period, and a mark on the current one."""

import math
from collections.abc import Callable, Hashable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.gui.theme import NO_VALUE, SELECTED, Theme, translucent
from workbench.gui.widgets.controls import label, tooltip
from workbench.gui.widgets.layouts import Grow, control_row, tight_column
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import Plot, band, whole_ticks

Ticks = list[tuple[int, str]]  # each value on an axis, with its text
MOST_SEPARATE_BARS = 70  # more would leave gaps under a pixel wide, which shimmer
AXIS_WIDTH = 62  # pixels, the same for all, so that charts one above another line up
MOST_COUNTS = 5  # ticks; more would overlap in a small chart
PRE_PRODUCTION = "The chart begins with pre-production: the stripping before month 1."
LEAST_HEIGHT = 140  # pixels; a column of charts scrolls rather than flatten them


class PeriodChart(QWidget):
    """A chart by period. Call `begin`, add bars, lines and limits, and call `finish`.

    Each array has one value for each of the chart's periods. NaN leaves a gap in a line. A chart
    that is drawn again gives its graphics items new values, since making them takes far longer.
    """

    period_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.legend, self.plot = label(role="heading"), Legend(tall=False), Plot()
        self.month: Callable[[int], str] = lambda period: ""
        self._mark: pg.LinearRegionItem | None = None  # until the chart is first begun
        self._items: dict[Hashable, list[Any]] = {}  # of this drawing, by their look
        self._spare: dict[Hashable, list[Any]] = {}  # of earlier ones, until `finish`
        self._ticks: dict[str, Ticks | None] = {}  # by the side of their axis
        self.plot.box.setMouseEnabled(y=False)
        self.plot.axis("left").setWidth(AXIS_WIDTH)
        self.plot.clicked.connect(self._choose)
        self.plot.box.sigXRangeChanged.connect(self._number_axis)
        self.plot.box.sigResized.connect(self._number_axis)
        self.setMinimumHeight(LEAST_HEIGHT)
        tight_column(self, control_row(self.heading, self.legend), Grow(self.plot))

    def begin(self, theme: Theme, heading: str, unit: str, periods: range) -> None:
        """Start the chart afresh, for values of `periods`."""
        self._theme, self._periods = theme, periods
        self._x = np.array(periods, dtype=float)
        self._edges = (self._x[:, None] + [-0.5, 0.5]).ravel()  # both of each period
        self._top = np.zeros(len(periods))
        self._drawn: list[Floats] = []
        self._keys: list[Swatch] = []
        self.heading.setText(heading)
        self.plot.set_look(theme, "", unit)  # the ticks name the months
        self._is_signed, self._counts = True, False
        self.setToolTip("" if periods[0] else tooltip(PRE_PRODUCTION))
        for look, items in self._items.items():
            self._spare[look] = items + self._spare.get(look, [])
        self._items = {}
        if self._mark is None:
            shade, edge = translucent(SELECTED, 30), translucent(SELECTED, 130)
            self._mark = self.plot.add(pg.LinearRegionItem(brush=shade, pen=edge, movable=False), 3)

    def _item(self, look: Hashable, make: Callable[[], Any]) -> Any:
        """Return a spare item that has this look, or else the one that `make` adds to the plot."""
        item = spare.pop(0) if (spare := self._spare.get(look)) else make()
        self._items.setdefault(look, []).append(item)
        return item

    def _set_ticks(self, side: str, ticks: Ticks | None) -> None:
        """Mark an axis at these values or, with None, at round ones."""
        if ticks != self._ticks.get(side):  # setting them lays the axis out again
            self._ticks[side] = ticks
            self.plot.axis(side).setTicks(None if ticks is None else [ticks])

    def add_bars(self, name: str, values: Floats, colour: str) -> None:
        """Add bars that stand on those added before."""
        self._draw_bars(name, self._top, values, colour)
        self._top = self._top + values

    def hang_bars(self, name: str, values: Floats, colour: str) -> None:
        """Add bars below the axis, for an amount that is no part of those above it."""
        self._draw_bars(name, -values, values, colour)
        self._is_signed = False

    def _draw_bars(self, name: str, foot: Floats, values: Floats, colour: str) -> None:
        if len(self._x) <= MOST_SEPARATE_BARS:
            shape = {"x": self._x, "y0": foot, "height": values, "width": 0.8}
            style = {"brush": colour, "pen": pg.mkPen(None)}
            bars = self._item(
                ("bars", colour), lambda: self.plot.add(pg.BarGraphItem(**shape, **style))
            )
            bars.setOpts(**shape)
        else:
            outline = self._edges, foot.repeat(2), (foot + values).repeat(2)
            area = self._item(("band", colour), lambda: self.plot.add_band(*outline, colour))
            area.setPath(band(*outline))
        self._drawn += [foot, foot + values]
        self._keys.append(Swatch(name, colour))

    def add_steps(self, name: str, values: Floats, colour: str, dashed: bool = False) -> None:
        """Add a line that is level across each period."""
        x, y, width = self._edges, values.repeat(2), 1 if dashed else 1.6
        make = partial(self.plot.add_line, x, y, colour, width, dashed)
        self._item(("line", colour, dashed), make).setData(x, y)
        self._drawn.append(values)
        key = Swatch(name, colour, "dash" if dashed else "line")
        if key not in self._keys:
            self._keys.append(key)

    def add_range(self, name: str, low: Floats, high: Floats, colour: str) -> None:
        """Shade the span from `low` to `high` in each period."""
        known = np.isfinite(low).repeat(2)
        outline = self._edges[known], low.repeat(2)[known], high.repeat(2)[known]
        area = self._item(("band", colour), lambda: self.plot.add_band(*outline, colour))
        area.setPath(band(*outline))
        self._drawn += [low, high]
        self._keys.append(Swatch(name, colour))

    def add_limit(self, name: str, value: Floats | float, colour: str = "") -> None:
        """Add a dashed line at one value, or at one for each period."""
        self.add_steps(name, np.zeros_like(self._x) + value, colour or self._theme.ink, dashed=True)

    def finish(self, accepted: int = 0, closed: int = 0) -> None:
        """Shade the first `accepted` periods, fit the axes and fill the legend.

        The first `closed` of those get a second shade.
        """
        for last in filter(None, (accepted, closed)):
            shade = self._item(("shade", self._theme), self._add_shade)
            shade.setRegion((self._x[0] - 0.6, last + 0.5))
        for item in chain.from_iterable(self._spare.values()):
            self.plot.item.removeItem(item)
        self._spare = {}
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
        self.plot.set_signed(self._is_signed)
        counts = whole_ticks(range(math.ceil(max(high, 1)) + 1), MOST_COUNTS)
        self._set_ticks("left", [(n, f"{n:,}") for n in counts] if self._counts else None)
        self._number_axis()  # the calendar may have changed, where the range has not
        if self._keys != self.legend.keys:
            self.legend.show_keys(None, self._keys)

    def _add_shade(self) -> Any:
        shade = translucent(self._theme.faint_ink, 55)
        return self.plot.add(pg.LinearRegionItem(brush=shade, pen=shade, movable=False), -1)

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
        self._counts = True

    def _name(self, period: int) -> str:
        if not period:
            return "Pre"
        return f"{period} · {self.month(period)}" if self.month(period) else f"Month {period}"

    def _number_axis(self) -> None:
        left, right = self.plot.box.viewRange()[0]
        seen = range(math.ceil(left), max(math.ceil(left), math.floor(right)) + 1)
        room = self.fontMetrics().horizontalAdvance(f"{self._name(seen[-1])}  ")
        ticks = whole_ticks(seen, max(2, int(self.plot.box.width() // room)))
        self._set_ticks("bottom", [(n, self._name(n)) for n in ticks])

    def _choose(self, point: QPointF) -> None:
        self.period_chosen.emit(round(point.x()))

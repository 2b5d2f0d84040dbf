"""One figure of a sweep against the value swept."""

from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtWidgets import QWidget

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.gui.theme import Theme
from workbench.gui.widgets.controls import label
from workbench.gui.widgets.layouts import Grow, control_row, tight_column
from workbench.gui.widgets.plot import Plot

if TYPE_CHECKING:
    from workbench.study.sweeps.sweep import Sweep

REACH = 14  # pixels, from a point to the cursor
HEADINGS = {  # by the column's name, for its values in thousands
    "sold_t": "Sold (1,000 clean t)",
    "rejected_t": "Rejected (1,000 clean t)",
    "peak_m3": "Peak stripping (1,000 bank m³)",
}


class SweepPlot(QWidget):
    """A plot of a sweep, where no plan is a cross. Its signals give the index of a point."""

    chosen = Signal(int)
    hovered = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.heading, self.plot = label(role="heading", yielding=True), Plot()
        self.plot.box.setMouseEnabled(x=False, y=False)
        self.plot.clicked.connect(self._choose)
        self.plot.hovered.connect(self._hover)
        self.places = np.zeros((0, 2))
        tight_column(self, control_row(self.heading), Grow(self.plot))

    def draw(self, sweep: "Sweep", column: PeriodColumn, colour: str, theme: Theme) -> None:
        x, y = np.array([point.value for point in sweep.points]), column.values / 1000
        self.heading.setText(HEADINGS[column.name])
        self.plot.reset(theme, sweep.variable.title, "")
        planned = np.isfinite(y)
        low, high = (y[planned].min(), y[planned].max()) if planned.any() else (0.0, 1.0)
        rim = max(high - low, high / 200, 0.01) * 0.12
        foot = low - 1.5 * rim
        self.places = np.column_stack([x, np.where(planned, y, foot)])
        self.plot.axis("left").setStyle(showValues=bool(planned.any()))
        if planned.any():
            self.plot.add_line(x, y, colour, 1.4)
        self.plot.add_dots(*self.places[planned].T, size=10, brush=colour, pen=theme.paper)
        crosses = self.places[~planned].T
        self.plot.add_dots(*crosses, size=14, symbol="x", brush=theme.caution, pen=theme.paper)
        first, last = sweep.values[0], sweep.values[-1]
        side, bottom = (last - first) * 0.06 or 1.0, (low if planned.all() else foot) - rim
        self.plot.fit(QRectF(first - side, bottom, last - first + 2 * side, high + rim - bottom))
        ticks = sweep.values[:: (len(sweep.values) + 5) // 6]
        self.plot.axis("bottom").setTicks([[(value, f"{value:,.10g}") for value in ticks]])
        if (own := sweep.variable.value_in(sweep.base.settings)) is not None:
            pen = pg.mkPen(theme.faint_ink, style=Qt.PenStyle.DotLine)
            self.plot.add(pg.InfiniteLine(own, pen=pen))

    def _choose(self, point: QPointF) -> None:
        if (index := self.plot.nearest(self.places, point, REACH)) is not None:
            self.chosen.emit(index)

    def _hover(self, point: QPointF) -> None:
        index, shapes = self.plot.nearest(self.places, point, REACH), Qt.CursorShape
        shape = shapes.ArrowCursor if index is None else shapes.PointingHandCursor
        self.plot.canvas.viewport().setCursor(shape)
        if index is not None:
            self.hovered.emit(index)

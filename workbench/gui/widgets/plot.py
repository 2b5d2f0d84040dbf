"""A pyqtgraph plot in the window's theme, with plain numbers and plain titles on its axes."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtWidgets import QGraphicsPathItem, QWidget

from workbench.arrays import Floats
from workbench.gui.colour_scales import Colours
from workbench.gui.theme import LIGHT, Theme
from workbench.gui.widgets.layouts import tight_column
from workbench.rounding import round_step

MAP_AXES = ("Easting (m)", "Northing (m)")


class Plot(QWidget):
    """A plot whose signals give points in its own units. A higher layer is drawn over a lower."""

    hovered = Signal(QPointF)
    clicked = Signal(QPointF, object)  # with the keyboard's modifiers
    double_clicked = Signal(QPointF)
    cursor_left = Signal()

    def __init__(self, to_scale: bool = False) -> None:
        super().__init__()
        self.canvas = pg.PlotWidget(enableMenu=False)
        self.item = self.canvas.getPlotItem()
        self.box = self.item.getViewBox()
        self.item.hideButtons()
        self.destroyed.connect(self.item.ctrlMenu.deleteLater)  # which has no parent
        self.item.layout.setContentsMargins(6, 6, 12, 2)
        self.box.disableAutoRange()
        self.box.setAspectLocked(to_scale)
        self._whole = QRectF(0, 0, 1, 1)
        self.theme = LIGHT
        self._look: tuple[Theme, str, str] | None = None
        self._is_signed = True
        for side in ("left", "bottom"):
            self.axis(side).enableAutoSIPrefix(False)
            self.axis(side).setStyle(maxTickLevel=1, tickLength=3)
            self.axis(side).tickStrings = self._tick_strings
        tight_column(self, self.canvas)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)

    def leaveEvent(self, event: QEvent) -> None:
        self.cursor_left.emit()

    def axis(self, side: str) -> Any:
        return self.item.getAxis(side)

    def reset(self, theme: Theme, x_title: str, y_title: str) -> None:
        """Empty the plot, ready to be drawn afresh."""
        self.item.clear()
        self.set_look(theme, x_title, y_title)

    def set_look(self, theme: Theme, x_title: str, y_title: str) -> None:
        """Give the plot its theme and the titles of its axes, and leave what is drawn on it."""
        if (theme, x_title, y_title) == self._look:  # each title is laid out several times over
            return
        self.theme, self._look = theme, (theme, x_title, y_title)
        self.canvas.setBackground(theme.paper)
        for side, title in (("bottom", x_title), ("left", y_title)):
            self.axis(side).setPen(theme.line)
            self.axis(side).setTextPen(theme.faint_ink)
            self.axis(side).setLabel(escape(title) or None, color=theme.faint_ink)

    def set_signed(self, is_signed: bool) -> None:
        """Say whether what is below the axis is negative, or another amount and so has no sign."""
        if is_signed != self._is_signed:
            self._is_signed, self.axis("left").picture = is_signed, None
            self.axis("left").update()

    def add(self, item: Any, layer: int = 0) -> Any:
        """Add a graphics item on a layer, and return it."""
        item.setZValue(layer)
        self.item.addItem(item, ignoreBounds=True)
        return item

    def add_line(
        self, x: Floats, y: Floats, colour: str, width: float = 1, dashed: bool = False
    ) -> Any:
        """Draw a line, which NaN breaks, and return its item. `width` is in pixels."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=width * self.devicePixelRatioF(), style=style)
        return self.add(pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True), 2)

    def add_lines(self, lines: Sequence[Floats], colour: str, width: float) -> None:
        """Draw separate lines, each an array of vertices × (x, y), as one item."""
        if lines:
            x, y = np.vstack([part for line in lines for part in (line, [[np.nan] * 2])]).T
            self.add_line(x, y, colour, width)

    def add_empty_line(self, colour: str, width: float = 1) -> Any:
        """Return a line with no points yet, to be given them with `setData`."""
        return self.add_line(np.zeros(0), np.zeros(0), colour, width)

    def add_dots(self, x: Any, y: Any, layer: int = 3, **style: Any) -> Any:
        """Draw a symbol at each point, in a style of pyqtgraph's `ScatterPlotItem`."""
        return self.add(pg.ScatterPlotItem(x, y, **style), layer)

    def add_band(self, x: Floats, low: Floats, high: Floats, colour: str, layer: int = 0) -> Any:
        """Fill the area between two lines, and return an item that `setPath` can reshape."""
        item = QGraphicsPathItem(band(x, low, high))
        item.setPen(pg.mkPen(None))
        item.setBrush(pg.mkBrush(colour))
        return self.add(item, layer)

    def add_image(self, pixels: Colours | None = None) -> Any:
        """Draw an image of pixels [y, x, colour], and return its item."""
        return self.add(pg.ImageItem(pixels, axisOrder="row-major", levels=None), 1)

    def add_text(self, text: str, x: float, y: float, colour: str, **style: Any) -> Any:
        """Write plain text at a point, and return its item."""
        item = pg.TextItem(color=colour, **style)
        item.textItem.document().setDocumentMargin(1)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        item.setFont(font)
        item.setPlainText(text)
        item.setPos(x, y)
        return self.add(item, 4)

    def fit(self, whole: QRectF | None = None) -> None:
        """Show `whole`, or again what was last given."""
        self._whole = whole or self._whole
        self.box.setRange(self._whole, padding=0)

    def pixel_size(self) -> tuple[float, float]:
        """Return the width and the height of a pixel, in the plot's units."""
        seen, box = self.box.viewRect(), self.box
        return seen.width() / max(box.width(), 1), seen.height() / max(box.height(), 1)

    def nearest(self, places: ArrayLike, point: QPointF, reach: float = math.inf) -> int | None:
        """Return the index of the (x, y) nearest to `point`, if one is within `reach` pixels."""
        apart = (np.reshape(places, (-1, 2)) - (point.x(), point.y())) / self.pixel_size()
        pixels = np.hypot(*apart.T)
        return int(pixels.argmin()) if (pixels <= reach).any() else None

    def _tick_strings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, math.ceil(-math.log10(spacing) - 1e-9))
        return [f"{value if self._is_signed else abs(value):z,.{decimals}f}" for value in values]

    def _hover(self, position: QPointF) -> None:
        self.hovered.emit(self.box.mapSceneToView(position))

    def _click(self, event: Any) -> None:
        within = self.box.sceneBoundingRect().contains(event.scenePos())
        if within and event.button() == Qt.MouseButton.LeftButton:
            point = self.box.mapSceneToView(event.scenePos())
            if event.double():
                self.double_clicked.emit(point)
            else:
                self.clicked.emit(point, event.modifiers())


def band(x: Floats, low: Floats, high: Floats) -> Any:
    """Return the `QPainterPath` round the area between two lines."""
    return pg.arrayToQPath(np.r_[x, x[::-1]], np.r_[low, high[::-1]])


def rings(left: Floats, bottom: Floats, right: Floats, top: Floats) -> tuple[Floats, Floats]:
    """Return the x and y of a line round each rectangle, with NaN between them."""
    gap = np.full(len(left), np.nan)
    x, y = [left, right, right, left, left, gap], [bottom, bottom, top, top, bottom, gap]
    return np.ravel(x, order="F"), np.ravel(y, order="F")


def whole_ticks(numbers: range, most: int) -> list[int]:
    """Return up to about `most` round numbers from `numbers`, for an axis that counts."""
    step = round(round_step(max(len(numbers) / most, 1), "up"))
    return list(numbers[-numbers[0] % step :: step]) or [numbers[0]]

"""The key to a plot's colours and lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.gui.colour_scales import Ramp, Scale
from workbench.gui.wording import figure

RAMP_WIDTH = 190  # pixels, enough for five figures under it
GAP = 6  # pixels


@dataclass(frozen=True)
class Swatch:
    """One entry of a legend: a small shape in a colour, and what it means."""

    text: str
    colour: str
    shape: Literal["fill", "outline", "line", "dash", "dot"] = "fill"


class Legend(QWidget):
    """A colour scale followed by entries, which wrap. A `tall` one has room for ramp figures."""

    def __init__(self, tall: bool = True) -> None:
        super().__init__()
        self.scale: Scale | None = None
        self.keys: list[Swatch] = []
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        self.setFont(font)
        self._line = self.fontMetrics().height()
        self._least_lines = 2 if tall else 1
        self._arrange()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_keys(self, scale: Scale | None, keys: Sequence[Swatch] = ()) -> None:
        """Show `scale`, if there is one, and then `keys`."""
        named = () if scale is None or isinstance(scale, Ramp) else scale.named.items()
        self.scale, self.keys = scale, [*(Swatch(*entry) for entry in named), *keys]
        self._arrange()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Place the entries in lines, to the right of the scale's title and ramp."""
        width_of = self.fontMetrics().horizontalAdvance
        left = width_of(self.scale.title) + 2 * GAP if self.scale else 0
        left += RAMP_WIDTH + 4 * GAP if isinstance(self.scale, Ramp) else 0
        x, line = left, 0
        self._places: list[QPointF] = []
        for key in self.keys:
            width = 16 + width_of(key.text)
            if x > left and 8 + x + width > self.width():
                x, line = left, line + 1
            self._places.append(QPointF(8 + x, 2 + line * self._line))
            x += width + 2 * GAP
        self.setFixedHeight(self._line * max(self._least_lines, line + 1) + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(8, 2)
            if self.scale is not None:
                self._write(painter, self.scale.title)
            if isinstance(self.scale, Ramp):
                self._draw_ramp(painter, self.scale)
            for key, place in zip(self.keys, self._places, strict=True):
                painter.resetTransform()
                painter.translate(place)
                self._draw_symbol(painter, key)
                self._write(painter, key.text)

    def _write(self, painter: QPainter, text: str) -> None:
        painter.setPen(self.palette().text().color())
        painter.drawText(QPointF(0, self.fontMetrics().ascent()), text)
        painter.translate(self.fontMetrics().horizontalAdvance(text) + 2 * GAP, 0)

    def _draw_ramp(self, painter: QPainter, ramp: Ramp) -> None:
        gradient = QLinearGradient(0, 0, RAMP_WIDTH, 0)
        for step, colour in enumerate(ramp.stops):
            gradient.setColorAt(step / (len(ramp.stops) - 1), QColor(colour))
        painter.fillRect(QRectF(0, 2, RAMP_WIDTH, self._line - 4), gradient)
        for value in (ramp.marks[0], *(ramp.limits or ramp.marks[2:-2]), ramp.marks[-1]):
            x = float(ramp.place(np.array(value))) * RAMP_WIDTH
            text = f"limit {figure(value)}" if ramp.limits == (value,) else figure(value)
            painter.drawLine(QPointF(x, 2), QPointF(x, self._line + 1))
            box = QRectF(x - 60, self._line + 1, 120, self._line)
            painter.drawText(box, Qt.AlignmentFlag.AlignHCenter, text)

    def _draw_symbol(self, painter: QPainter, key: Swatch) -> None:
        colour, middle = QColor(key.colour), self._line / 2
        style = Qt.PenStyle.DotLine if key.shape == "dash" else Qt.PenStyle.SolidLine
        painter.setPen(QPen(colour, 1.6, style))
        painter.setBrush(Qt.BrushStyle.NoBrush if key.shape == "outline" else colour)
        if key.shape in ("line", "dash"):
            painter.drawLine(QPointF(0, middle), QPointF(12, middle))
        elif key.shape == "dot":
            painter.drawEllipse(QPointF(7, middle), 2, 2)
        else:
            painter.drawRect(QRectF(2, middle - 4.5, 9, 9))
        painter.translate(16, 0)

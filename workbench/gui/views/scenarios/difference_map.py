"""The map of what two scenarios do differently with one seam."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtWidgets import QWidget

from workbench.gui.colour_scales import BLUE_TO_RED, Classes, Colours, Ramp, Scale, rgba
from workbench.gui.theme import DELIVERED, REJECTED, Theme
from workbench.gui.widgets.layouts import Grow, tight_column
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.map_marks import MapMarks
from workbench.gui.widgets.plot import MAP_AXES, Plot
from workbench.study.results.overlay import Overlay, SeamOutcome, overlay
from workbench.study.study import Study

ALIKE_SOLD, ALIKE_REJECTED, IN_ONE = "#c9d1d9", "#566270", "#f3e9c6"
Named = tuple[str, Study]


class DifferenceMap(QWidget):
    """A map that compares two scenarios place by place."""

    status_message = Signal(str)  # the place under the cursor

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.legend = Plot(to_scale=True), Legend()
        self._marks = MapMarks(self.plot)
        self._overlay: Overlay | None = None
        self._names = "", ""
        self.plot.hovered.connect(self._describe)
        tight_column(self, Grow(self.plot), self.legend)

    def draw(self, this: Named, other: Named, seam: str, timing: bool, theme: Theme) -> None:
        """Map what is sold in each scenario or, with `timing`, how much later `this` digs it."""
        laid = self._overlay = overlay(this[1], other[1], seam)
        self._names = this[0], other[0]
        pixels, scale = _timing(laid) if timing else _sold_or_rejected(laid, this[0], other[0])
        both = np.isfinite(laid.first.period) & np.isfinite(laid.second.period)
        either = np.isfinite(laid.first.period) | np.isfinite(laid.second.period)
        pixels[~both] = rgba(IN_ONE)[0]
        pixels[~either] = 0
        has_coordinates = this[1].model.terrain is not None
        self.plot.reset(theme, *(MAP_AXES if has_coordinates else ("Column", "Row")))
        self._marks.setVisible(has_coordinates)
        north, east = both.shape
        whole = QRectF(laid.west, laid.south, east * laid.pixel, north * laid.pixel)
        self.plot.add_image(pixels).setRect(whole)
        rim = 20 * laid.pixel
        self.plot.fit(whole.adjusted(-rim, -rim, rim, rim))
        self.legend.show_keys(
            scale, [Swatch("In one only", IN_ONE)] if (either & ~both).any() else []
        )

    def _describe(self, point: QPointF) -> None:
        laid = self._overlay
        if laid is None or (at := laid.index(point.x(), point.y())) is None:
            return
        if laid.first.coal[at] or laid.second.coal[at]:
            pairs = zip(self._names, (laid.first, laid.second), strict=True)
            self.status_message.emit(
                "  ·  ".join(f"{name}: {_outcome_text(f, at)}" for name, f in pairs)
            )


def _outcome_text(outcome: SeamOutcome, at: tuple[int, int]) -> str:
    if np.isnan(outcome.period[at]):
        return "not dug" if outcome.coal[at] else "no block"
    return f"dug in month {outcome.period[at]:.0f}, {'sold' if outcome.sold[at] else 'not sold'}"


def _sold_or_rejected(laid: Overlay, this: str, other: str) -> tuple[Colours, Scale]:
    named = {
        f"Sold only in {this}": DELIVERED,
        f"Sold only in {other}": REJECTED,
        "Sold in both": ALIKE_SOLD,
        "Sold in neither": ALIKE_REJECTED,
    }
    first, second, scale = laid.first.sold, laid.second.sold, Classes("", named)
    kind = np.select([first & ~second, second & ~first, first], [0.0, 1.0, 2.0], 3.0)
    return scale.colours(kind), scale


def _timing(laid: Overlay) -> tuple[Colours, Scale]:
    later = laid.first.period - laid.second.period
    most = float(np.ceil(np.abs(later[np.isfinite(later)]).max(initial=1)))
    marks = (-most, -most / 2, 0, most / 2, most)
    scale = Ramp("Months later", BLUE_TO_RED, marks)
    return scale.colours(later), scale

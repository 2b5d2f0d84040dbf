"""The washability curves, in two plots that share the yield: against ash and against density."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from workbench.gui.theme import DELIVERED, REJECTED, SELECTED, STRIPPED, Theme
from workbench.gui.widgets.layouts import Grow, side_by_side, tight_column
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import Plot
from workbench.study.results.washability_curves import WashabilityCurves

YIELD_AXIS = "Floats (% of the feed)"
RIM = 3.0  # points of yield above and below the curves
LINE_WIDTH = 1.8  # pixels


@dataclass(frozen=True)
class ChosenCut:
    """A month's setting for a seam, and what the vessel makes with it, in %."""

    density: float
    plant_yield: float
    ash: float


class CurvesPage(QWidget):
    """The two plots over their legend. The yield grows downward, as is the custom."""

    def __init__(self) -> None:
        super().__init__()
        self.by_ash, self.by_density, self.legend = Plot(), Plot(), Legend(tall=False)
        for plot in (self.by_ash, self.by_density):
            plot.box.setMouseEnabled(x=False, y=False)
            plot.box.invertY()
        plots = side_by_side(Grow(self.by_ash, 3), Grow(self.by_density, 2))
        tight_column(self, Grow(plots), self.legend)

    def draw(
        self, theme: Theme, curves: WashabilityCurves, ash_title: str, cut: ChosenCut | None
    ) -> None:
        self._draw_ash(theme, curves, ash_title)
        self.by_density.reset(theme, "Density (t/m³)", "")
        self.by_density.add_line(curves.edges, curves.floats, theme.ink, LINE_WIDTH)
        self.by_density.add_dots(curves.edges[1:-1], curves.floats[1:-1], size=5, brush=theme.ink)
        ends = np.append(curves.edges, cut.density if cut else [])
        self.by_density.fit(QRectF(ends.min() - 0.02, -RIM, np.ptp(ends) + 0.04, 100 + 2 * RIM))
        keys = [
            Swatch("Cumulative floats", DELIVERED, "line"),
            Swatch("Cumulative sinks", REJECTED, "line"),
            Swatch("Elementary ash", STRIPPED, "line"),
            Swatch("Density", theme.ink, "line"),
        ]
        if cut is not None:
            self._mark(self.by_ash, cut.ash, cut.plant_yield)
            self._mark(self.by_density, cut.density, cut.plant_yield)
            keys.append(Swatch("The month's cut and its product", SELECTED, "dash"))
        self.legend.show_keys(None, keys)

    def _draw_ash(self, theme: Theme, curves: WashabilityCurves, title: str) -> None:
        plot, yields, is_held = self.by_ash, curves.fine_yields(), np.isfinite(curves.ash)
        plot.reset(theme, title, YIELD_AXIS)
        plot.fit(QRectF(0, -RIM, 100, 100 + 2 * RIM))
        if not is_held.any():
            return
        plot.add_line(curves.floats_ash(yields), yields, DELIVERED, LINE_WIDTH)
        plot.add_line(curves.sinks_ash(yields), yields, REJECTED, LINE_WIDTH)
        middles = (curves.floats[:-1] + curves.mass / 2)[is_held]
        plot.add_line(curves.ash[is_held], middles, STRIPPED, LINE_WIDTH)
        plot.add_dots(curves.ash[is_held], middles, size=5, pen=None, brush=STRIPPED)

    @staticmethod
    def _mark(plot: Plot, x: float, plant_yield: float) -> None:
        if np.isfinite(x):
            across, down = np.array([0, x, x]), np.array([plant_yield, plant_yield, 100 + RIM])
            plot.add_line(across, down, SELECTED, 1.2, dashed=True)
            plot.add_dots([x], [plant_yield], size=11, pen=pg.mkPen(SELECTED, width=2), brush=None)

"""One bench of waste and one lift of the dump from above, coloured by period."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats, Ints
from workbench.deposit.grid import Grid
from workbench.gui.colour_scales import VIRIDIS, Ramp, rgba
from workbench.gui.context import Steps
from workbench.gui.theme import SELECTED, Theme
from workbench.gui.widgets.controls import Choice, label
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, side_by_side, tight_column
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import Plot
from workbench.waste.layout import WasteLayout

FAINT = 50  # the opacity, out of 255, of what is still to come


class LevelMap(QWidget):
    """A map of one bench or lift, on which a cell has the colour of the period that finishes it."""

    def __init__(self, heading: str, noun: str) -> None:
        super().__init__()
        self.level, self.plot, self._noun = Choice(noun, self._choose), Plot(to_scale=True), noun
        self._chosen: int | None = None
        self._period = 1
        row = control_row(label(heading, "heading"), self.level, SPACE)
        tight_column(self, row, Grow(self.plot))

    def draw(
        self, theme: Theme, grid: Grid, scale: Ramp, places: tuple[Ints, Ints, Ints], size: Floats
    ) -> None:
        """Draw pieces of waste, whose level, cell and period are `places` and volume is `size`.

        Until the planner chooses a level, the fullest is shown.
        """
        self._places, self._scale, self._shape = places, scale, grid.cell_shape
        self.plot.reset(theme, "Along the advance (m)", "Across (m)")
        self.image = self.plot.add_image(np.zeros((*grid.cell_shape, 4), np.uint8))
        whole = QRectF(0, 0, grid.columns * grid.along_m, grid.rows * grid.across_m)
        whole.translate(-grid.margin_columns * grid.along_m, -grid.margin_rows * grid.across_m)
        self.image.setRect(whole)
        self.plot.fit(whole)
        levels = np.unique(places[0])[::-1].tolist() or [0]
        if self._chosen is None or self._chosen not in levels:
            self._chosen = int(np.bincount(places[0], size, 1).argmax())
        self.level.offer({n: f"{self._noun} {n + 1}" for n in levels}, self._chosen)
        self._choose(self._chosen)

    def mark(self, period: int) -> None:
        """Highlight the cells of `period`, and fade those that are finished later."""
        self._period, colours = period, self._colours.copy()
        colours[self._finished > period, 3] = FAINT
        colours[self._cells[self._periods == period]] = rgba(SELECTED)
        self.image.setImage(colours.reshape(*self._shape, 4), autoLevels=False)

    def _choose(self, chosen: int) -> None:
        level, cell, period = self._places
        self._chosen = chosen
        self._cells, self._periods = cell[level == chosen], period[level == chosen]
        self._finished = np.full(np.prod(self._shape), -1)
        np.maximum.at(self._finished, self._cells, self._periods)
        self._colours = self._scale.colours(self._finished.astype(float))
        self._colours[self._finished < 0] = 0
        self.mark(self._period)


class PlacesSheet(QWidget):
    """The maps of where waste is dug and where it is dumped, side by side."""

    def build(self) -> Steps:
        """Make the maps, one a step."""
        self.waste = LevelMap("Waste", "Bench")
        yield
        self.dump = LevelMap("Dump", "Lift")
        yield
        self.legend = Legend()
        tight_column(self, Grow(side_by_side(Grow(self.waste), Grow(self.dump))), self.legend)

    def draw(self, theme: Theme, grid: Grid, layout: WasteLayout, periods: int) -> None:
        scale, dug, tipped = Ramp("Month", VIRIDIS, (0, periods)), layout.stripped, layout.dumped
        self.waste.draw(theme, grid, scale, (dug.bench, dug.cell, dug.period), dug.bank_m3)
        places = tipped.lift, tipped.cell, tipped.period
        self.dump.draw(theme, grid, scale, places, tipped.loose_m3)
        keys = [
            Swatch("In the current month", SELECTED),
            Swatch("Faint: still to come", theme.line),
        ]
        self.legend.show_keys(scale, keys)

    def mark(self, period: int) -> None:
        self.waste.mark(period)
        self.dump.mark(period)

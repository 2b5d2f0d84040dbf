"""What the maps share: one seam in true coordinates, with contours and the survey over it."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from workbench.arrays import Bools, Floats
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.deposit.model import SeamGrids, Terrain
from workbench.deposit.survey import Survey
from workbench.gui.contours import label_places, trace_contours
from workbench.gui.scales import Ramp
from workbench.gui.theme import SELECTED
from workbench.gui.views.base import View
from workbench.gui.widgets.controls import Choice, button, control_row
from workbench.gui.widgets.legend import Key, Legend
from workbench.gui.widgets.plot import Plot
from workbench.gui.wording import figure
from workbench.service.session import Change
from workbench.study.state import Study

MAP_INK = "#1c2530"  # over the colours, which are the same in both themes


@dataclass(frozen=True, eq=False)
class Surface:
    values: Floats  # on the cells
    scale: Ramp


class SeamMap(View):
    """Another map is a subclass with a `title` and a `surface`."""

    watches = Change.SEAM

    def surface(self, study: Study, seam: SeamGrids) -> Surface:
        raise NotImplementedError

    def add_controls(self, row: QHBoxLayout) -> None:
        """For a map with choices of its own."""

    def build(self, layout: QVBoxLayout) -> None:
        self.seam, self.plot, self.legend = Choice("Seam"), Plot(to_scale=True), Legend()
        self.seam.chosen.connect(lambda seam: self.session.look_at(seam=seam))
        self.plot.hovered.connect(self._describe)
        self._terrain: Terrain | None = None
        fit = button("Fit", self.plot.fit)
        row = control_row("Seam", self.seam)
        self.add_controls(row)
        row.addWidget(fit)
        row.addStretch()
        layout.addLayout(row)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.legend)

    def lacks(self, study: Study) -> str:
        if study.model.terrain is not None:
            return ""
        return (
            "This mine comes from a block model, which has no seam grids to map.\n"
            "Colour the blocks under Benches, or open a mine.toml that has [holes]."
        )

    def refresh(self, study: Study, change: Change) -> None:
        terrain, index = study.model.terrain, self.session.focus.seam
        assert terrain is not None
        self.seam.offer(dict(enumerate(study.blocks.seam_names)), index)
        self._surface = self.surface(study, terrain.seams[index])
        self._inside = terrain.seams[index].share > 0
        self._extent = _coal_extent(terrain)
        self.plot.reset(self.desk.theme, "Easting (m)", "Northing (m)")
        self._draw_surface(terrain.grid, self._surface, self._inside)
        source = study.mine.source
        keys = self._draw_survey(source, study, index) if isinstance(source, Survey) else []
        self.legend.show_keys(self._surface.scale, keys)
        if terrain is not self._terrain:
            self._terrain = terrain
            self.plot.fit(self._extent)

    def _draw_surface(self, grid: Grid, surface: Surface, inside: Bools) -> None:
        self.image = self.plot.add_image(surface.scale.colours(surface.values) * inside[..., None])
        self.image.setTransform(_cells_to_world(grid))
        contours = trace_contours(grid, surface.values, inside)
        self._draw_lines([line.points for line in contours], MAP_INK + "90", 1)
        for level, (x, y) in label_places(contours):
            self.plot.add_text(figure(level), x, y, MAP_INK, anchor=(0.5, 0.5), fill="#ffffffc8")

    def _draw_survey(self, survey: Survey, study: Study, seam: int) -> list[Key]:
        theme, holes = self.desk.theme, survey.holes
        own = holes.seam == seam
        dots = pg.ScatterPlotItem(holes.x[own], holes.y[own], size=5, pen="w", brush=MAP_INK)
        self.plot.add(dots, 3)
        keys = [Key("Drill hole", theme.ink, "dot")]
        if rings := survey.boundaries.get(study.blocks.seam_names[seam]):
            self._draw_lines([np.vstack([ring, ring[:1]]) for ring in rings], theme.ink, 1.6)
            keys.append(Key("Boundary", theme.ink, "line"))
        if survey.faults:
            self._draw_lines(list(survey.faults.values()), SELECTED, 2)
            keys.append(Key("Fault", SELECTED, "line"))
        for name, trace in survey.faults.items():
            x, y = _northernmost_within(trace, self._extent)
            self.plot.add_text(name, x, y, SELECTED, anchor=(-0.1, 0))
        return keys

    def _draw_lines(self, lines: list[Floats], colour: str, width: float) -> None:
        if lines:
            x, y = np.vstack([part for line in lines for part in (line, [[np.nan] * 2])]).T
            self.plot.add_line(x, y, colour, width)

    def _describe(self, point: QPointF) -> None:
        if self._terrain is None:
            return
        cell = _cells_to_world(self._terrain.grid).inverted()[0].map(point)
        across, along = int(cell.y() // 1), int(cell.x() // 1)
        rows, columns = self._inside.shape
        text = f"{point.x():,.0f} m east, {point.y():,.0f} m north"
        if 0 <= across < rows and 0 <= along < columns and self._inside[across, along]:
            value = self._surface.values[across, along]
            text += f"  ·  {self._surface.scale.title}: {figure(value)}"
        self.desk.said.emit(text)


def _cells_to_world(grid: Grid) -> QTransform:
    along = np.array([0, grid.along_m, 0]) / CELLS_A_SIDE
    across = np.array([0, 0, grid.across_m]) / CELLS_A_SIDE
    x, y = grid.to_world(along, across)
    return QTransform(x[1] - x[0], y[1] - y[0], x[2] - x[0], y[2] - y[0], x[0], y[0])


def _northernmost_within(trace: Floats, extent: QRectF) -> Floats:
    """A point of a trace for its name, in sight although the trace may run off the map."""
    points = np.linspace(trace[:-1], trace[1:], 40).reshape(-1, 2)
    seen = np.array([extent.contains(x, y) for x, y in points])
    return np.asarray(points[np.lexsort((points[:, 1], seen))[-1]])


def _coal_extent(terrain: Terrain) -> QRectF:
    grid, coal = terrain.grid, np.any([seam.share > 0 for seam in terrain.seams], axis=0)
    x, y = (part[coal] for part in grid.to_world(*grid.cell_centres()))
    margin = np.ptp(y) / 16 + max(grid.along_m, grid.across_m)
    extent = QRectF(x.min(), y.min(), np.ptp(x), np.ptp(y))
    return extent.adjusted(-margin, -margin, margin, margin)

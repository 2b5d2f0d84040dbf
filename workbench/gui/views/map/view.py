"""The map: a surface in true coordinates, with the survey, the mined area and the selection."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QTransform
from PySide6.QtWidgets import QVBoxLayout

from workbench.arrays import Bools, Floats
from workbench.deposit.grid import CELLS_A_SIDE, Grid, block_sums
from workbench.deposit.model import Terrain
from workbench.deposit.survey import Survey
from workbench.gui.colour_scales import MonthScale
from workbench.gui.context import AppContext, Steps
from workbench.gui.theme import FAULT, FRESH_SPOIL, SELECTED, SPOIL
from workbench.gui.views.base import REDRAW_ALL, View, pick
from workbench.gui.views.benches.colourings import TRACE, share_gone
from workbench.gui.views.map.contours import label_places, trace_contours
from workbench.gui.views.map.surfaces import MapSurface, layout_of, month_layer, surfaces
from workbench.gui.views.messages import MessagesView
from workbench.gui.widgets.controls import Choice, button
from workbench.gui.widgets.hole_marks import HoleMarks
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, fill
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.map_marks import MapMarks
from workbench.gui.widgets.plot import MAP_AXES, Plot
from workbench.gui.widgets.survey_map import draw_survey_lines
from workbench.gui.wording import figure
from workbench.service.session import Change
from workbench.study.study import Study

MAP_INK = "#1c2530"  # over the colours, which are the same in both themes
MINED = (110, 116, 124, 205)


class MapView(View):
    """The map of one layer, on which blocks and holes can be chosen."""

    title = "Map"
    watches = Change.SEAM | Change.PERIOD | Change.SELECTION | Change.HOLE
    without_terrain = (
        "This mine comes from a block model, which has no seam grids to map.\n"
        "Colour the blocks under Benches, or start from drill holes."
    )

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        context.map_requested.connect(lambda: context.view_requested.emit(MapView))

    def build(self, layout: QVBoxLayout) -> None:
        self.subject = Choice("Map of", lambda _: self._note_change(Change.SEAM))
        self.seam = Choice("Seam", lambda seam: self.session.set_focus(seam=seam))
        self.plot, self.legend = Plot(to_scale=True), Legend()
        self.marks = MapMarks(self.plot)
        self.holes = HoleMarks(self.plot)
        self.plot.hovered.connect(self._describe)
        self.plot.cursor_left.connect(lambda: self.session.set_focus(hover=None))
        self.plot.clicked.connect(self._select)
        self._terrain: Terrain | None = None
        fit = button("Fit", self.plot.fit, "Show all of it again")
        row = control_row("Map of", self.subject, "Seam", self.seam, fit, SPACE)
        fill(layout, row, Grow(self.plot), self.legend)

    def refresh(self, study: Study, change: Change) -> Steps:
        terrain = study.model.terrain
        assert terrain is not None
        if change & (REDRAW_ALL | Change.SEAM):
            yield from self._draw(study, terrain)
        self.holes.mark(self.session.focus.hole)
        self.legend.show_keys(self.surface.scale, self._keys + self._mark(study, terrain.grid))

    def _draw(self, study: Study, terrain: Terrain) -> Steps:
        index, blocks, grid = self.session.focus.seam, study.blocks, terrain.grid
        offered = surfaces(terrain, index, study.settings, layout_of(study))
        if study.plan is not None:
            offered["month"] = month_layer(self.context.theme)
        titles = {key: entry.title for key, entry in offered.items()}
        key = self.subject.offer(titles, self.subject.last_chosen)
        self.seam.offer(dict(enumerate(blocks.seam_names)), index)
        self.surface = offered[key].measure(study, terrain, index)
        self._blocks, self._places = blocks, grid.index(blocks.row, blocks.column)
        self._mapped = (blocks.seam == index) | (not offered[key].of_a_seam)
        seams = [terrain.seams[index]] if offered[key].of_a_seam else terrain.seams
        self._with_coal = block_sums(np.array([seam.share for seam in seams])).any(axis=0)
        self._extent = _coal_extent(terrain)
        self.plot.reset(self.context.theme, *MAP_AXES)
        if terrain is not self._terrain:
            self._terrain = terrain
            self.plot.fit(self._extent)
        self._draw_surface(grid, self.surface, self.surface.inside)
        yield
        source = study.mine.source
        self._keys = self._draw_survey(source, study, index) if isinstance(source, Survey) else []
        self.mined = self.plot.add_image()
        self.mined.setTransform(_cells_to_world(grid))
        self._dug = self.plot.add_empty_line(SELECTED, 2)
        self._halo = self.plot.add_empty_line("#ffffff", 4)
        self._selected = self.plot.add_empty_line(MAP_INK, 2)

    def _mark(self, study: Study, grid: Grid) -> list[Swatch]:
        """Draw the mined area, the period's digging and the selection, and return their entries."""
        focus, keys = self.session.focus, []
        gone = share_gone(study, focus.period)
        cleared = self._with_coal & ~self._area(grid, self._mapped & (gone < 1 - TRACE))
        by_month = isinstance(self.surface.scale, MonthScale)
        if by_month:  # grey would hide the months that have passed
            cleared = np.zeros_like(cleared)
        if self.surface.after is not None:
            values, colours = self.surface.after(focus.period)
            self.surface, cleared = replace(self.surface, values=values), np.zeros_like(cleared)
            self.image.setImage(colours, autoLevels=False)
            keys += [Swatch("Dump", SPOIL), Swatch(f"Dumped in month {focus.period}", FRESH_SPOIL)]
        cells = cleared.repeat(CELLS_A_SIDE, 0).repeat(CELLS_A_SIDE, 1) & self.surface.inside
        self.mined.setImage(cells[..., None] * np.array(MINED, np.uint8), autoLevels=False)
        dug = self._mapped & (gone > share_gone(study, focus.period - 1) + TRACE)
        self._dug.setData(*_edges(grid, self._area(grid, dug)), connect="finite")
        chosen = np.isin(np.arange(len(gone)), list(focus.selection))
        for line in (self._halo, self._selected):
            line.setData(*_edges(grid, self._area(grid, chosen)), connect="finite")
        if (
            self.surface.after is None
            and not by_month
            and (study.plan is not None or cleared.any())
        ):
            keys.append(Swatch("Mined out", f"#{bytes(MINED[:3]).hex()}"))
        if study.plan is not None:
            keys.append(Swatch(f"Dug in month {focus.period}", SELECTED, "outline"))
        if focus.selection:
            keys.append(Swatch("Selected", self.context.theme.ink, "outline"))
        return keys

    def _area(self, grid: Grid, chosen: Bools) -> Bools:
        area = np.zeros((grid.rows, grid.columns), dtype=bool)
        area[self._places[0][chosen], self._places[1][chosen]] = True
        return area

    def _draw_surface(self, grid: Grid, surface: MapSurface, inside: Bools) -> None:
        self.image = self.plot.add_image(surface.scale.colours(surface.values) * inside[..., None])
        self.image.setTransform(_cells_to_world(grid))
        is_contoured = surface.after is None and not isinstance(surface.scale, MonthScale)
        contours = trace_contours(grid, surface.values, inside) if is_contoured else []
        self.plot.add_lines([line.points for line in contours], MAP_INK + "90", 1)
        for level, (x, y) in label_places(contours):
            self.plot.add_text(figure(level), x, y, MAP_INK, anchor=(0.5, 0.5), fill="#ffffffc8")

    def _draw_survey(self, survey: Survey, study: Study, seam: int) -> list[Swatch]:
        theme, holes = self.context.theme, survey.holes
        keys = self.holes.draw(holes, study.warnings, theme, holes.seam == seam)
        rings = survey.boundaries.get(study.blocks.seam_names[seam], ())
        keys += draw_survey_lines(self.plot, rings, list(survey.faults.values()))
        for name, trace in survey.faults.items():
            x, y = _northernmost_within(trace, self._extent)
            self.plot.add_text(name, x, y, FAULT, anchor=(-0.1, 0), fill=theme.paper + "d0")
        return keys

    def _cell_at(self, point: QPointF) -> tuple[int, int]:
        assert self._terrain is not None
        cell = _cells_to_world(self._terrain.grid).inverted()[0].map(point)
        return int(cell.y() // 1), int(cell.x() // 1)

    def _block_at(self, point: QPointF) -> int | None:
        """Return the block at a point: the current seam's, or else the highest that is mapped."""
        across, along = (index // CELLS_A_SIDE for index in self._cell_at(point))
        rows, columns = self._places
        here = np.flatnonzero(self._mapped & (rows == across) & (columns == along))
        own = here[self._blocks.seam[here] == self.session.focus.seam]
        return next((int(block) for block in (*own, *here)), None)

    def _select(self, point: QPointF, keys: Qt.KeyboardModifier) -> None:
        self.context.flush()
        pick(self.session, self._block_at(point), keys)
        self.session.set_focus(hole=self.holes.at(point))
        if self.session.focus.hole:
            self.context.view_requested.emit(MessagesView)

    def _describe(self, point: QPointF) -> None:
        self.context.flush()
        if self._terrain is None:
            return
        across, along = self._cell_at(point)
        rows, columns = self.surface.inside.shape
        text = f"{point.x():,.0f} m east, {point.y():,.0f} m north"
        if 0 <= across < rows and 0 <= along < columns and self.surface.inside[across, along]:
            value, scale = self.surface.values[across, along], self.surface.scale
            if isinstance(scale, MonthScale) and np.isfinite(value):
                text += f"  ·  {scale.title}: {scale.name(int(value))}"
            else:
                text += f"  ·  {scale.title}: {figure(value)}"
        if hole := self.holes.at(point):
            text += f"  ·  hole {hole}"
        self.session.set_focus(hover=self._block_at(point))
        self.context.status_message.emit(text)


def _edges(grid: Grid, area: Bools) -> tuple[Floats, Floats]:
    """Return the x and y of the outline of an area of blocks, with NaN between its pieces."""
    step, stay = np.array([0, 1, np.nan]), np.array([0, 0, np.nan])
    sides = np.argwhere(np.diff(area, axis=0, prepend=False, append=False))
    ends = np.argwhere(np.diff(area, axis=1, prepend=False, append=False))
    across = np.append(sides[:, :1] + stay, ends[:, :1] + step)
    along = np.append(sides[:, 1:] + step, ends[:, 1:] + stay)
    return grid.to_world(along * grid.along_m, across * grid.across_m)


def _cells_to_world(grid: Grid) -> QTransform:
    along = np.array([0, grid.along_m, 0]) / CELLS_A_SIDE
    across = np.array([0, 0, grid.across_m]) / CELLS_A_SIDE
    x, y = grid.to_world(along, across)
    return QTransform(x[1] - x[0], y[1] - y[0], x[2] - x[0], y[2] - y[0], x[0], y[0])


def _northernmost_within(trace: Floats, extent: QRectF) -> Floats:
    """Return a point for a trace's name, which is in sight even if the trace runs off the map."""
    points = np.linspace(trace[:-1], trace[1:], 40).reshape(-1, 2)
    seen = np.array([extent.contains(x, y) for x, y in points])
    return np.asarray(points[np.lexsort((points[:, 1], seen))[-1]])


def _coal_extent(terrain: Terrain) -> QRectF:
    grid, coal = terrain.grid, np.any([seam.share > 0 for seam in terrain.seams], axis=0)
    x, y = (part[coal] for part in grid.to_world(*grid.cell_centres()))
    padding = np.ptp(y) / 16 + max(grid.along_m, grid.across_m)
    extent = QRectF(x.min(), y.min(), np.ptp(x), np.ptp(y))
    return extent.adjusted(-padding, -padding, padding, padding)

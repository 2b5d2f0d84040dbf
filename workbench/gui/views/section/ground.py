"""The section of a modelled deposit: ground, seams, faults, benches and the pit."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainterPath

from workbench.arrays import Floats
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.deposit.model import Terrain
from workbench.deposit.survey import Survey
from workbench.gui.colour_scales import month_dug, month_scale
from workbench.gui.theme import (
    DARK,
    FAULT,
    FRESH_SPOIL,
    NO_VALUE,
    SELECTED,
    SPOIL,
    Theme,
    seam_colour,
)
from workbench.gui.views.section.cut import SectionLine
from workbench.gui.views.section.drawing import SectionDrawing
from workbench.gui.views.section.workings import Workings
from workbench.gui.widgets.legend import Swatch
from workbench.gui.widgets.plot import Plot, band
from workbench.service.focus import Focus
from workbench.study.study import Study

MOST_NAMED_BENCHES = 14  # more names would overlap


class GroundDrawing(SectionDrawing):
    """A section to scale, in metres. Without `workings` it shows no pit.

    The coal is coloured by its seam or, `by_month`, by the month in which it is dug.
    """

    def __init__(
        self,
        plot: Plot,
        theme: Theme,
        study: Study,
        cut: SectionLine,
        workings: Workings | None,
        by_month: bool = False,
    ) -> None:
        super().__init__(plot, theme, study, cut)
        terrain = study.model.terrain
        assert terrain is not None
        self._grid, self._workings = terrain.grid, workings
        self._x = cut.distances_m(terrain.grid)
        self._ground_m = self._profile(terrain.ground_m)
        axis = "along the advance, from column" if cut.along else "across the advance, from row"
        plot.reset(theme, f"Distance {axis} 1 (m)", "Elevation (m)")
        for side in ("left", "bottom"):
            plot.axis(side).setTicks(None)
        low_m, high_m = self._grid.base_m - self._grid.bench_m / 2, terrain.ground_m.max()
        high_m += study.settings.waste.over_ground_m
        self.whole = QRectF(self._x[0], low_m, np.ptp(self._x), (high_m - low_m) * 1.12)
        rock = "#4a453d" if theme is DARK else "#e4dccb"
        plot.add_band(self._x, np.full_like(self._x, low_m), self._ground_m, rock)
        self._keys = [Swatch("Rock", rock), *self._draw_seams(terrain, by_month)]
        if by_month:
            self._draw_months(terrain)
        self._air = plot.add_band(self._x, self._ground_m, self._ground_m, theme.paper + "e6", 1)
        self._taken = plot.add_band(self._x, self._ground_m, self._ground_m, SELECTED + "60", 1)
        self.spoil, self._tipped = (
            plot.add_band(self._x, self._ground_m, self._ground_m, colour, 1)
            for colour in (SPOIL, FRESH_SPOIL)
        )
        self._draw_benches()
        plot.add_line(self._x, self._ground_m, theme.faint_ink, 1.2)
        self._keys += [Swatch("Ground", theme.faint_ink, "line"), *self._draw_faults()]
        if workings is not None and study.plan is not None:
            plot.add_line(self._x, workings.final_m, theme.ink, dashed=True)
            is_final = study.plan.whole_life or not workings.has_dump
            title = "Final pit" if is_final else "End of the plan"
            self._keys.append(Swatch(title, theme.ink, "dash"))
        self.face, self._selected = self.add_outline(SELECTED, 2), self.add_outline(theme.ink, 2)

    def show(self, focus: Focus) -> list[Swatch]:
        keys = list(self._keys)
        if (workings := self._workings) is not None:
            before_m, now_m = (workings.pit_m(focus.period - n) for n in (1, 0))
            self._air.setPath(band(self._x, now_m, self._ground_m))
            self._taken.setPath(band(self._x, now_m, before_m))
            dug = np.convolve(now_m < self._ground_m - 0.01, np.ones(3), "same") > 0
            self.face.setData(self._x, np.where(dug, now_m, np.nan), connect="finite")
            keys.append(Swatch(f"Face after month {focus.period}", SELECTED, "line"))
            keys.append(Swatch("Dug in that month", "#60" + SELECTED[1:]))
            if workings.has_dump:
                dump_m = workings.dump_m(focus.period)
                older_m = (workings.dump_m(focus.period - 1) - before_m + now_m).clip(now_m, dump_m)
                self.spoil.setPath(band(self._x, now_m, dump_m))
                self._tipped.setPath(band(self._x, older_m, dump_m))
                keys += [Swatch("Dump", SPOIL), Swatch("Dumped in that month", FRESH_SPOIL)]
        return keys + self.outline_selection(self._selected, focus)

    def _profile(self, values: Floats) -> Floats:
        return self.cut.profile(self._grid, values)

    def _draw_seams(self, terrain: Terrain, by_month: bool) -> list[Swatch]:
        blocks, keys, block_m = self.study.blocks, [], self.cut.block_m(self._grid)
        right_m = self.cut.steps(blocks)[self.blocks] * block_m
        self.boxes = np.array([right_m - block_m, right_m, right_m, right_m], dtype=float)
        cells = np.searchsorted(self._x, right_m - block_m)[:, None] + np.arange(CELLS_A_SIDE)
        for index, (name, seam) in enumerate(zip(blocks.seam_names, terrain.seams, strict=True)):
            colour = NO_VALUE if by_month else seam_colour(index)
            roof_m = self._profile(seam.top_m)
            floor_m = roof_m - self._profile(seam.thickness_m)
            present = self.cut.strip(self._grid, seam.share).any(axis=0)
            ends = np.flatnonzero(np.diff(present, prepend=False, append=False))
            for start, stop in ends.reshape(-1, 2):
                on, half_m = self._x[start:stop], block_m / CELLS_A_SIDE / 2
                low, high = (np.pad(of[start:stop], 1, "edge") for of in (floor_m, roof_m))
                self.plot.add_band(np.r_[on[0] - half_m, on, on[-1] + half_m], low, high, colour)
            own = blocks.seam[self.blocks] == index
            self.boxes[1, own] = floor_m[cells[own]].min(axis=1)
            self.boxes[3, own] = roof_m[cells[own]].max(axis=1)
            keys.append(Swatch(f"Seam {name}", colour))
        return [] if by_month else keys

    def _draw_months(self, terrain: Terrain) -> None:
        """Paint each block's length of its seam in its month's colour, as one shape a colour."""
        self.scale = scale = month_scale(self.study, self.theme)
        roofs_m = [self._profile(seam.top_m) for seam in terrain.seams]
        thicknesses_m = [self._profile(seam.thickness_m) for seam in terrain.seams]
        seams, months = self.study.blocks.seam[self.blocks], month_dug(self.study)[self.blocks]
        shapes: dict[float, QPainterPath] = {}
        for seam, month, left_m, right_m in zip(
            seams, np.nan_to_num(months).tolist(), self.boxes[0], self.boxes[2], strict=True
        ):
            x = np.linspace(left_m, right_m, 2 * CELLS_A_SIDE + 1)
            roof_m = np.interp(x, self._x, roofs_m[seam])
            floor_m = roof_m - np.interp(x, self._x, thicknesses_m[seam])
            shapes.setdefault(month, QPainterPath()).addPath(band(x, floor_m, roof_m))
        for month, shape in shapes.items():
            shape.setFillRule(Qt.FillRule.WindingFill)  # a seam can cross two benches in a place
            colour = scale.colour(month or np.nan)
            self.plot.add_band(self._x, self._ground_m, self._ground_m, colour).setPath(shape)

    def _draw_benches(self) -> None:
        grid, theme = self._grid, self.theme
        floors_m = grid.base_m + grid.bench_m * np.arange(grid.benches)
        x = np.tile([self._x[0], self._x[-1], np.nan], grid.benches)
        self.plot.add_line(x, floors_m.repeat(3), theme.faint_ink + "50")
        for bench in range(0, grid.benches, 1 + grid.benches // MOST_NAMED_BENCHES):
            if floors_m[bench] < self._ground_m[-1] < floors_m[bench] + grid.bench_m:
                continue  # the ground's line would strike its name out
            place = self._x[-1], floors_m[bench]
            self.plot.add_text(f"Bench {bench + 1}", *place, theme.faint_ink, anchor=(1, 0.95))

    def _draw_faults(self) -> list[Swatch]:
        source = self.study.mine.source
        crossings = [
            (name, at_m)
            for name, trace in (source.faults if isinstance(source, Survey) else {}).items()
            for at_m in self.cut.crossings_m(self._grid, trace)
            if self._x[0] <= at_m <= self._x[-1]
        ]
        for name, at_m in crossings:
            top_m = float(np.interp(at_m, self._x, self._ground_m))
            self.plot.add_line(np.full(2, at_m), np.array([self.whole.top(), top_m]), FAULT, 1.6)
            backing = self.theme.paper + "d0"
            self.plot.add_text(name, at_m, top_m, FAULT, anchor=(0.5, 1), fill=backing)
        return [Swatch("Fault", FAULT, "line")] if crossings else []

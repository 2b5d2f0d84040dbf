"""Maps of how well the holes determine a variable."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtWidgets import QVBoxLayout

from workbench.gui.colour_scales import SANDS, plain_ramp
from workbench.gui.theme import FAULT
from workbench.gui.views.model.page import VariablePage
from workbench.gui.widgets.controls import Choice, button
from workbench.gui.widgets.layouts import Grow, control_row, fill
from workbench.gui.widgets.legend import Legend, Swatch
from workbench.gui.widgets.plot import MAP_AXES, Plot
from workbench.gui.wording import figure

if TYPE_CHECKING:
    from workbench.study.gridding import GriddedVariable, MapImage

VARIANCE, DISTANCE = "Kriging variance", "Distance from data (m)"


class CertaintyPage(VariablePage):
    """The page that maps the kriging variance or the distance from data."""

    title = "Certainty"

    def build(self, layout: QVBoxLayout) -> None:
        self.raster: MapImage | None = None
        self._extent = QRectF()
        self.subject, self.plot, self.legend = Choice("Map of"), Plot(to_scale=True), Legend()
        self.subject.offer({VARIANCE: VARIANCE, DISTANCE: DISTANCE})
        self.subject.currentIndexChanged.connect(self.redraw)
        self.plot.hovered.connect(self._describe)
        row = control_row(
            "Map of",
            self.subject,
            button("Fit", self.plot.fit, "Show all of it again"),
            Grow(self.legend),
        )
        fill(layout, row, Grow(self.plot))

    def draw(self, variable: "GriddedVariable") -> str:
        import shapely

        from workbench.study.gridding import distance_from_data, kriging_variance

        subject, theme, sampled = self.subject.value, self.context.theme, variable.sampled
        measure = kriging_variance if subject == VARIANCE else distance_from_data
        raster = self.raster = self.work.ask((variable, subject), partial(measure, variable))
        self.plot.reset(theme, *MAP_AXES)
        if raster is None:
            self.legend.show_keys(None)
            return self.work.failure or "Mapping…"
        scale = plain_ramp(" ", raster.values, SANDS)
        north, east = raster.step_m * np.array(raster.values.shape)
        extent = QRectF(raster.west_m, raster.south_m, east, north)
        pixels = scale.colours(raster.values) * np.isfinite(raster.values)[..., None]
        self.plot.add_image(pixels).setRect(extent)
        self.plot.add_dots(*sampled.points.T, size=5, pen="w", brush="k")
        traces = shapely.get_parts(sampled.faults.traces.intersection(variable.outline))
        self.plot.add_lines([shapely.get_coordinates(trace) for trace in traces], FAULT, 2)
        faults = [] if sampled.faults.traces.is_empty else [Swatch("Fault", FAULT, "line")]
        self.legend.show_keys(scale, [Swatch("Drill hole", theme.ink, "dot"), *faults])
        if extent != self._extent:
            self._extent, padding = extent, north / 20
            self.plot.fit(extent.adjusted(-padding, -padding, padding, padding))
        if subject == DISTANCE:
            return "To the nearest hole that gives this variable."
        method = sampled.gridding.method
        unused = "" if method == "kriging" else f" The grid itself is by {method}."
        return f"In the variable's unit squared. New holes help most where it is dark.{unused}"

    def _describe(self, point: QPointF) -> None:
        if (raster := self.raster) is None:
            return
        row = int((point.y() - raster.south_m) // raster.step_m)
        column = int((point.x() - raster.west_m) // raster.step_m)
        text = f"{point.x():,.0f} m east, {point.y():,.0f} m north"
        if 0 <= row < raster.values.shape[0] and 0 <= column < raster.values.shape[1]:
            text += f"  ·  {self.subject.currentText()}: {figure(raster.values[row, column])}"
        self.context.status_message.emit(text)

"""A map of what was mined as planned, planned and not mined, and mined and not planned."""

from collections.abc import Sequence

import numpy as np
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from workbench.arrays import Floats
from workbench.exchange.reports.colours import COMPLIANCE, GREY
from workbench.exchange.reports.drawing import new_figure, svg
from workbench.exchange.reports.maps import frame_map, label_in_feet
from workbench.study.month_end.compliance_map import CLASSES, ComplianceMap

HEIGHT_IN = 2.6  # so that three fit a page


def compliance_map_svg(shapes: ComplianceMap, is_imperial: bool) -> str:
    """Return a map of compliance as an SVG element."""
    figure = new_figure(HEIGHT_IN)
    axes = figure.subplots()
    for rings, colour in reversed(list(zip(shapes.by_class, COMPLIANCE, strict=True))):
        axes.add_artist(PathPatch(_path(rings), color=colour, linewidth=0))
    axes.add_artist(PathPatch(_path(shapes.outlines), fill=False, color=GREY, linewidth=0.4))
    axes.update_datalim(shapes.points)
    keys = [Patch(color=of, label=name) for name, of in zip(CLASSES, COMPLIANCE, strict=True)]
    figure.legend(handles=keys, loc="outside right upper")
    names = ("Easting (m)", "Northing (m)") if shapes.has_coordinates else ("Column", "Row")
    frame_map(axes, names)
    axes.set_aspect("equal", "datalim")
    if shapes.has_coordinates and is_imperial:
        label_in_feet(figure, axes)
    return svg(figure)


def _path(rings: Sequence[Floats]) -> Path:
    return Path.make_compound_path(*(Path(np.vstack([of, of[:1]]), closed=True) for of in rings))

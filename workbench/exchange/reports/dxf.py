"""Lines as a DXF drawing, with a layer for each period and kind."""

import io
from collections.abc import Sequence

import ezdxf
import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.units import FT, M

from workbench.exchange.reports.face_lines import FaceLine
from workbench.settings.units import FOOT

COLOURS = {"FACE": 1, "DUMP": 30, "COAL": 5, "AREA": 3}  # AutoCAD's red, orange, blue and green
NAME_HEIGHT = 0.12  # of the radius of the widest circle in an area, so that its name fits within it


def dxf_bytes(lines: Sequence[FaceLine], in_feet: bool = False) -> bytes:
    """Return the DXF file of some lines. The same lines give the same bytes."""
    options, text = ezdxf.options, io.StringIO()  # type: ignore[attr-defined]
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True  # no dates, and no random ids
    try:
        _drawing(lines, in_feet).write(text)
    finally:
        options.write_fixed_meta_data_for_testing = before
    return text.getvalue().encode()


def _drawing(lines: Sequence[FaceLine], in_feet: bool) -> Drawing:
    drawing, unit_m = new("R2000", units=FT if in_feet else M), FOOT.size if in_feet else 1
    space = drawing.modelspace()
    for line in sorted(lines, key=lambda line: (line.period, line.kind)):
        layer, points = f"P{line.period:03}_{line.kind}", (line.points / unit_m).round(3).tolist()
        if layer not in drawing.layers:
            drawing.layers.add(layer, color=COLOURS[line.kind[:4]])
        is_ring = points[0] == points[-1]
        attributes = {"layer": layer, "elevation": round(line.elevation_m / unit_m, 3)}
        corners = points[:-1] if is_ring else points
        space.add_lwpolyline(corners, close=is_ring, dxfattribs=attributes)
        if line.name:
            radius = shapely.maximum_inscribed_circle(shapely.Polygon(points))
            centre = (*shapely.get_coordinates(radius)[0].round(3), attributes["elevation"])
            height = round(NAME_HEIGHT * radius.length, 3)
            name = space.add_text(line.name, height=height, dxfattribs={"layer": layer})
            name.set_placement(centre, align=TextEntityAlignment.MIDDLE_CENTER)
    every = np.concatenate([line.points for line in lines]) / unit_m
    low, high = every.min(axis=0).round(), every.max(axis=0).round()
    drawing.set_modelspace_vport(1.1 * (high - low).max(), ((low + high) / 2).tolist())
    # ezdxf would add these in the order of a set, which changes from run to run.
    for kind in sorted(drawing.entitydb.dxf_types_in_use()):
        drawing.classes.add_class(kind)
    return drawing

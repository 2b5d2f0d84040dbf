"""Reading a surface from a grid, a mesh, contours or points."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import GivenSurface, Mesh, Raster, ScatteredPoints
from workbench.errors import Problem, note, warning
from workbench.exchange.grids.registry import holds_nothing, is_grid, read_grid
from workbench.exchange.grids.xyz import as_grid
from workbench.exchange.input_file import MAX_NUMBER, SAVE_AGAIN, refusal
from workbench.exchange.lines.choice import (
    CHOOSES,
    attribute_notes,
    quoted_listing,
    read_chosen,
    unit_note,
)
from workbench.exchange.lines.drawing import Drawing, Feature, report_unused
from workbench.exchange.lines.vertex_table import HEIGHT_COLUMNS
from workbench.exchange.maps.mesh_faces import mesh_of, with_faces
from workbench.exchange.qualities.mapped_values import mapped_quality, unit_in_heading
from workbench.exchange.tables.numerals import UNKNOWN_CODES
from workbench.exchange.tables.table import name_key
from workbench.settings.geometry import ELEVATIONS, LENGTHS, METRES_IN, SurfaceSource, SurveySource
from workbench.settings.mine import Settings
from workbench.settings.quality import PERCENTAGES
from workbench.settings.quality_kinds import unit_in

_BLANK_CODES = (-9999, -99999, -32768)  # usual for no data, though a file may not declare them
_GAP_STEPS = 3  # a contour's segment gains points if it is this many times the usual length
_MOST_ADDED = 20  # to one segment, so that a stray vertex cannot add thousands
_MOST_DRILLED = 2500  # more points than this on an even pattern are a grid, and not samples
# An elevation of just 0 means "none" if all others are this far off, in the file's unit and in the
# steps between their own levels.
_ZERO_APART, _ZERO_APART_STEPS = 20, 5


def read_surface(
    path: Path, source: SurfaceSource, problems: list[Problem], settings: Settings | None = None
) -> GivenSurface:
    """Return the surface in a file: in metres, or a quality in the unit of `settings`."""
    part = name_key(source.part) if name_key(source.part) in LENGTHS else source.part
    role = f"the {part} of seam {source.seam}" if source.seam else f"the {part}"
    data: Raster | Mesh | ScatteredPoints
    headed_m, heading = None, ""
    if holds_nothing(path):  # so nothing shows which format it should have
        raise refusal(path, "The file is empty.", SAVE_AGAIN)
    if is_grid(path):
        data = _grid(path, source, part, problems)
    else:
        drawing = read_chosen(path, source, role, problems, source.value)
        data = _drawn(path, _with_values(path, drawing, source, problems), part, problems)
        headed_m = drawing.z_headed_m or (None if source.z_unit else drawing.xy_headed_m)
        heading = drawing.z_heading or source.value or ""
    if part in LENGTHS:
        if source.value_unit:
            remedy = "Give the unit of heights and thicknesses as z_unit."
            raise refusal(path, f"value_unit is for qualities, and this is {role}.", remedy)
        unit = source.z_unit or source.unit
        if not headed_m:
            problems.append(unit_note(path, f"Values of {role}", unit, "z_unit"))
        unit_m = headed_m or METRES_IN[unit]
        data = replace(data, values=data.values * unit_m)
    else:
        part, written = _as_named(part, settings), source.value_unit or unit_in_heading(heading)
        values = mapped_quality(path, part, data.values, written, settings, problems)
        data = replace(data, values=values)
    low, high = np.nanmin(data.values), np.nanmax(data.values)
    stated = settings.data_unit(part) if settings else ""
    is_percentage = part.casefold() in PERCENTAGES and unit_in(stated) in ("", "%")
    if (low < 0 and (is_percentage or part == "thickness")) or (is_percentage and high > 100):
        message = f"Values from {low:g} to {high:g} cannot be {part}."
        raise refusal(path, message, "Correct them, or leave them blank.")
    span = f"from {low:,.6g} to {high:,.6g}{' m' if part in LENGTHS else ''}"
    problems.append(note(f"Used as {role}: {_form(data)}, {span}.", file=path.name, kind="surface"))
    return GivenSurface(part, source.seam, data)


def read_survey(path: Path, source: SurveySource, problems: list[Problem]) -> GivenSurface:
    """Return the surveyed surface of a pit, in metres."""
    found: list[Problem] = []
    try:
        as_ground = SurfaceSource(**source.model_dump(exclude={"tolerance_m"}))
        surface = read_surface(path, as_ground, found)
    finally:
        problems += [each for each in found if each.kind != "surface"]
    low_m, high_m = np.nanmin(surface.data.values), np.nanmax(surface.data.values)
    message = (
        f"Used as the pit's survey: {_form(surface.data)}, from {low_m:,.6g} to {high_m:,.6g} m."
    )
    problems.append(note(message, file=path.name, kind="surface"))
    return surface


def height_attribute(drawing: Drawing) -> str | None:
    """Return the attribute with a usual name for heights, if the vertices have none."""
    if np.nan_to_num(drawing.vertices[:, 2]).any():
        return None
    names = {name_key(name): name for name in drawing.attributes}
    return next((names[key] for key in (*HEIGHT_COLUMNS, "contour") if key in names), None)


def _as_named(quality: str, settings: Settings | None) -> str:
    """Return a quality's name as the settings spell it, if they need it."""
    names = settings.needed_qualities() if settings else ()
    return next((name for name in names if name_key(name) == name_key(quality)), quality)


def _form(data: Raster | Mesh | ScatteredPoints) -> str:
    """Return what a surface is made of, in words."""
    if isinstance(data, Raster):
        blank = np.isnan(data.values).sum()
        size = f"a grid of {len(data.x):,} by {len(data.y):,} nodes"
        return f"{size} ({blank:,} blank)" if blank else size
    if isinstance(data, ScatteredPoints):
        return f"{len(data.x):,} points"
    loose = len(data.x) - len(np.unique(data.triangles))
    size = f"a mesh of {len(data.triangles):,} triangles"
    return f"{size}, and {loose:,} points that count only beyond it" if loose else size


def _grid(
    path: Path, source: SurfaceSource, part: str, problems: list[Problem]
) -> Raster | ScatteredPoints:
    if source.where or source.value:
        raise refusal(path, "A grid has no attributes.", "Remove 'where' and 'value'.")
    grid, scale = read_grid(path, problems), METRES_IN[source.unit]
    if isinstance(grid, Raster) and (coded := np.isin(grid.values, _BLANK_CODES)).any():
        if (coded | np.isnan(grid.values)).all():
            raise refusal(path, "Every node of the grid is blank.", "Check the file.")
        message = f"{coded.sum():,} nodes of {grid.values[coded][0]:g} were read as blank."
        remedy = "Save the grid with that as its value for no data."
        problems.append(warning(message, remedy, path.name, kind="blank code"))
        grid = replace(grid, values=np.where(coded, np.nan, grid.values))
    if isinstance(grid, Raster) and part in ELEVATIONS and _zero_means_none(grid.values):
        zero = grid.values == 0
        message = f"{zero.sum():,} nodes of 0 lie far from all the rest, and were read as blank."
        remedy = "Save the grid with 0 as its value for no data."
        problems.append(warning(message, remedy, path.name, kind="blank code"))
        grid = replace(grid, values=np.where(zero, np.nan, grid.values))
    problems.append(unit_note(path, "Coordinates", source.unit, "unit"))
    return replace(grid, x=grid.x * scale, y=grid.y * scale)


def _zero_means_none(elevations: Floats) -> bool:
    """Return whether there are elevations of just 0 that lie far from all the others."""
    if not (elevations == 0).any():
        return False
    levels = np.unique(elevations[np.isfinite(elevations) & (elevations != 0)])
    if not len(levels) or levels[0] < 0 < levels[-1]:
        return False
    step = np.median(np.diff(levels)) if len(levels) > 1 else 0
    return bool(np.abs(levels).min() > max(_ZERO_APART, _ZERO_APART_STEPS * step))


def _drawn(
    path: Path, features: list[Feature], part: str, problems: list[Problem]
) -> Raster | Mesh | ScatteredPoints:
    """Return the mesh of any faces, with the other features as spot heights, or those alone."""
    features = with_faces(features)
    heights = np.concatenate([feature.vertices[:, 2] for feature in features])
    if part in ELEVATIONS and _zero_means_none(heights):
        raised = [of for of in features if len(of.faces) or of.vertices[:, 2].any()]
        unused = Counter({"shape drawn at a height of 0": len(features) - len(raised)})
        report_unused(path.name, unused, "Give their heights, or remove them.", problems)
        features = raised
    meshes = [feature for feature in features if len(feature.faces)]
    others = [feature for feature in features if not len(feature.faces)]
    points = _filled_in(others) if others else np.empty((0, 3))
    spots = _one_at_each_place(path, points[~np.isnan(points[:, 2])], problems)
    if meshes and (mesh := mesh_of(path, meshes, spots, part == "floor", problems)):
        return mesh
    if not len(spots.x):
        message = "The faces are all upright or have no values, so they make no surface."
        raise refusal(path, message, "Check that it is the right file.")
    if len(spots.x) > _MOST_DRILLED:
        return as_grid(spots.x, spots.y, spots.values) or spots
    return spots


def _with_values(
    path: Path, drawing: Drawing, source: SurfaceSource, problems: list[Problem]
) -> list[Feature]:
    """Return the features with the surface's values as their z, or refuse a file without any."""
    is_table = drawing.features[0].kind == "rows"
    attribute = (None if is_table else source.value) or height_attribute(drawing)
    features = [_valued(f, attribute) for f in drawing.features] if attribute else drawing.features
    given = np.concatenate([feature.vertices[:, 2] for feature in features])
    if np.isnan(given).all() or not (source.value or attribute or np.nan_to_num(given).any()):
        message = f"No number is given as '{source.value}'." if source.value else "It has no z."
        choices = "a column" if is_table else f"one of: {quoted_listing(list(drawing.attributes))}"
        raise refusal(path, message, f"Set 'value' to {choices}.")
    unused = Counter({"point with no value": int(np.isnan(given).sum())})
    report_unused(path.name, unused, "Give their values, or remove them.", problems)
    uses = dict.fromkeys(source.where, CHOOSES) | {attribute or "": f"Read as {source.part}."}
    problems += attribute_notes(path, features, uses)
    return list(features)


def _valued(feature: Feature, attribute: str) -> Feature:
    try:
        value = float(feature.attribute(attribute).replace(",", "."))
    except ValueError:
        value = np.nan
    vertices = feature.vertices.copy()
    vertices[:, 2] = value if abs(value) < MAX_NUMBER and value not in UNKNOWN_CODES else np.nan
    return replace(feature, vertices=vertices)


def _filled_in(features: list[Feature]) -> Floats:
    """Return all vertices, and more along long straight runs, so that a contour holds there."""
    points = [feature.vertices for feature in features]
    contours = [f.path for f in features if f.kind == "line" and np.ptp(f.vertices[:, 2]) == 0]
    if contours:
        starts = np.vstack([line[:-1] for line in contours])
        steps = np.vstack([np.diff(line, axis=0) for line in contours])
        lengths = np.hypot(*steps.T[:2])
        usual = np.median(lengths[lengths > 0]) if lengths.any() else 1
        for at in np.flatnonzero(lengths > _GAP_STEPS * usual):
            count = int(min(lengths[at] / usual, _MOST_ADDED))
            points.append(starts[at] + np.outer(np.arange(1, count) / count, steps[at]))
    return np.vstack(points)


def _one_at_each_place(path: Path, points: Floats, problems: list[Problem]) -> ScatteredPoints:
    points = np.unique(points, axis=0)
    places, place = np.unique(points[:, :2], return_inverse=True, axis=0)
    counts = np.bincount(place.ravel())
    if (counts > 1).any():
        x, y = places[counts.argmax()]
        message = (
            f"{(counts > 1).sum():,} places have several values, as at {x:.0f}, {y:.0f}. "
            "Their means were used."
        )
        remedy = "If the file holds several surfaces, choose one with 'where'."
        problems.append(warning(message, remedy, path.name, kind="several values at a place"))
    means = np.bincount(place.ravel(), points[:, 2]) / counts
    return ScatteredPoints(places[:, 0], places[:, 1], means)

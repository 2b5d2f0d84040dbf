"""The rows, columns and benches of a block model that gives its blocks' centroids."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.block_model.lattice import (
    OVERHANG,
    Lattice,
    LatticeAxis,
    find_lattice,
    find_parents,
    find_steps,
    parent_steps,
)
from workbench.exchange.blocks.amounts import Amounts
from workbench.exchange.blocks.block_words import FRAMEWORK, SIZE
from workbench.exchange.blocks.model_sheet import ModelSheet
from workbench.exchange.blocks.places import Places
from workbench.exchange.tables.headings import METRES_IN
from workbench.exchange.tables.table import MAX_INDEX, InputTable
from workbench.settings.deposit import Modelling

VERTICAL_AXIS = 3  # as Datamine numbers it
CLOSEST_LEVELS, WIDEST_LEVELS = 0.25, 2  # of a bench's height: other levels are not benches


def centroid_places(amounts: Amounts, sheet: ModelSheet, model: Modelling) -> Places:
    """Return the place of each row's block, which for a sub-block is that of its parent."""
    table, level = amounts.table, "z" if amounts.has("z") else "top_m"
    z = amounts.length_m(level) if amounts.has(level) else np.zeros(len(table))
    centroid = np.array([amounts.length_m("x"), amounts.length_m("y"), z])
    stated_m = np.array(sheet.parent_size) * METRES_IN[amounts.source.length_unit]
    size_m = _sizes_m(amounts, stated_m)
    centroid += sheet.to_centre * size_m
    numbers = np.zeros((3, len(table)), dtype=np.int64)
    known = np.isfinite([centroid, size_m]).all(axis=(0, 1))
    if not known.any():
        return Places(*numbers)
    has_parents = amounts.has("parent", *SIZE) and len(set(table.column("parent"))) > 1
    if has_parents and known.all():
        centroid, size_m = _of_parents(table, centroid, size_m)
    centroid = _in_world(amounts, centroid)
    (x, y, z), size_m = centroid[:, known], size_m[:, known]
    parent_m = stated_m if len(stated_m) else size_m.max(axis=1)
    is_divided = (size_m < (1 - OVERHANG) * parent_m[:, None]).any(axis=1)
    if is_divided[:2].any():
        lattice, centres = find_parents(x, y, size_m[:2], parent_m[:2], model.azimuth)
        centroid[:2, known] = centres.round(4)
    else:
        lattice = find_lattice(x, y, model.azimuth)
    if is_divided[2]:
        benches = _benches_of_cells(x, y, z, size_m[2], parent_m[2], bool(len(stated_m)), model)
    else:
        benches = _benches(z, model)
    numbers[:, known] = lattice.rows.number, lattice.columns.number, benches.number
    astray: Bools = np.zeros(len(table), dtype=bool)
    astray[known] = lattice.rows.astray | lattice.columns.astray
    _report_strays(table, astray, numbers, bool(is_divided[:2].any()))
    if np.isnan(benches.size_m) and parent_m[2]:
        benches = replace(benches, size_m=float(parent_m[2]))
    _report_lattice(table, lattice, benches)
    row, column, bench = numbers
    step_m = lattice.columns.size_m, lattice.rows.size_m
    return Places(row, column, bench, {"x": centroid[0], "y": centroid[1]}, step_m)


def spacing_m(amounts: Amounts, places: Places) -> Floats:
    """Return the room between centroids: along, across and upward. NaN where none shows it."""
    z = amounts.quiet().length_m("z", required=False)
    order = np.lexsort((z, places.row, places.column))
    is_stacked = (np.diff(places.row[order]) == 0) & (np.diff(places.column[order]) == 0)
    rise_m = np.diff(z[order])[is_stacked]
    rise_m = rise_m[rise_m > 0]
    return np.round([*places.step_m, np.median(rise_m) if len(rise_m) else np.nan], 3)


def _sizes_m(amounts: Amounts, stated_m: Floats) -> Floats:
    """Return [(x, y, z), row]: the rows' own sizes, or else the parent's, or else zeros."""
    size_m = np.zeros((3, len(amounts.table)))
    for axis, name in enumerate(SIZE):
        if amounts.has(name):
            size_m[axis] = amounts.length_m(name)
            wrong = size_m[axis] <= 0
            amounts.table.refuse(wrong, name, "A block's size must be over 0.", "Correct it.")
            size_m[axis, wrong] = np.nan
        elif len(stated_m):
            size_m[axis] = stated_m[axis]
    if not size_m[:2].all():
        size_m[:2] = 0
    return size_m


def _of_parents(table: InputTable, centroid: Floats, size_m: Floats) -> tuple[Floats, Floats]:
    """Return the centre and size, in plan, of the box around all the rows of each row's parent."""
    parent = np.unique(table.texts("parent"), return_inverse=True)[1]
    centroid, size_m = centroid.copy(), size_m.copy()
    for axis in (0, 1):
        low, high = np.full(parent.max() + 1, np.inf), np.full(parent.max() + 1, -np.inf)
        np.minimum.at(low, parent, centroid[axis] - size_m[axis] / 2)
        np.maximum.at(high, parent, centroid[axis] + size_m[axis] / 2)
        centroid[axis], size_m[axis] = ((low + high) / 2)[parent].round(6), (high - low)[parent]
    return centroid, size_m


def _in_world(amounts: Amounts, centroid: Floats) -> Floats:
    """Return the centroids on the map. Those of a rotated Datamine model are on its own grid."""
    table = amounts.table
    if not amounts.has(f"{FRAMEWORK} x0", f"{FRAMEWORK} y0", f"{FRAMEWORK} angle1"):
        return centroid

    def field(name: str) -> float:
        column = f"{FRAMEWORK} {name}"
        return float(np.nan_to_num(table.numbers(column, required=False)[0]))

    turns = [(field(f"angle{n}"), field(f"rotaxis{n}")) for n in (1, 2, 3)]
    if any(angle and axis not in (0, VERTICAL_AXIS) for angle, axis in turns):
        remedy = "Reblock it with level benches, and export that."
        table.report(None, f"{FRAMEWORK} angle1", "The model is tilted.", remedy)
    degrees = sum(angle for angle, axis in turns if axis == VERTICAL_AXIS)
    unit_m = METRES_IN[amounts.source.length_unit]
    local, world = (
        unit_m * np.array([[field(axis + suffix)] for axis in "xyz"]) for suffix in ("morig", "0")
    )
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    message = f"The centroids were turned {degrees:g}° clockwise, from the model's grid to the map."
    table.note("", message, kind="place")
    clockwise = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return np.asarray(world + clockwise @ (centroid - local)).round(4)


def _report_strays(table: InputTable, astray: Bools, numbers: Ints, has_sub_blocks: bool) -> None:
    if has_sub_blocks and astray.any():
        message = (
            "Sub-blocks overhang their parent blocks, and each went whole to the one that holds "
            f"its centroid: {astray.sum():,}."
        )
        remedy = "Check the sizes, or export the model regularised."
        table.warn(int(astray.argmax()), "x", message, remedy, "sub-blocks overhang")
        astray = np.zeros_like(astray)
    message = "This centroid is off the regular grid of the others."
    remedy = "Correct it. If the model has sub-blocks, export it with their sizes."
    table.refuse(astray | (numbers > MAX_INDEX).any(axis=0), "x", message, remedy)


def _report_lattice(table: InputTable, lattice: Lattice, benches: LatticeAxis) -> None:
    sizes = (lattice.columns.size_m, lattice.rows.size_m, benches.size_m)
    message = (
        f"The blocks were numbered from their centroids: {' × '.join(map(_size, sizes))} m along, "
        f"across and high, with the advance to {round(lattice.azimuth, 1) % 360:g}°."
    )
    remedy = "If the pit advances along another side of the blocks, set azimuth under [model]."
    table.warn(None, "", message, remedy, "numbered from centroids")


def _size(size_m: float) -> str:
    return "?" if np.isnan(size_m) else f"{size_m:.4g}"


def _benches(z: Floats, model: Modelling) -> LatticeAxis:
    """Return the model's own levels if it has them, or else benches of the height in `block_m`."""
    levels, height_m = find_steps(z), model.block_m[2]
    # A single level has NaN for a size, and so is neither too close nor too wide.
    is_unlike_bench = (
        levels.size_m < CLOSEST_LEVELS * height_m or levels.size_m > WIDEST_LEVELS * height_m
    )
    is_height_stated = "block_m" in model.model_fields_set
    if not (levels.astray.any() or is_unlike_bench or is_height_stated):
        return levels
    return _benches_of_height(z, height_m)


def _benches_of_cells(
    x: Floats,
    y: Floats,
    z: Floats,
    height_m: Floats,
    parent_m: float,
    is_stated: bool,
    model: Modelling,
) -> LatticeAxis:
    """Return the benches of cells of several heights, which may follow a seam and have no levels.

    The tallest cell is taken for a parent only if shorter ones fill such a parent somewhere.
    """
    levels, parent_z = parent_steps(z, height_m, parent_m)
    stack = np.unique(np.round([x, y, parent_z], 2), axis=1, return_inverse=True)[1].ravel()
    is_full = np.bincount(stack, height_m) > (1 - OVERHANG) * parent_m
    is_shown = (is_full & (np.bincount(stack) > 1)).any()
    if (is_stated or is_shown) and not levels.astray.any():
        return _benches(parent_z, model)
    return _benches_of_height(z, model.block_m[2])


def _benches_of_height(z: Floats, height_m: float) -> LatticeAxis:
    number = np.floor(z / height_m + 1e-9).astype(np.int64)
    return LatticeAxis(number - number.min() + 1, height_m, np.zeros(len(z), dtype=bool))

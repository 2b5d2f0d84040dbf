"""Maps of each seam, and a ready block model's section, coloured by when the coal is dug."""

import math
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.exchange.reports.colours import RED
from workbench.exchange.reports.drawing import WIDTH_IN, in_feet, new_figure, svg, with_commas
from workbench.exchange.reports.period_groups import years
from workbench.exchange.reports.placement import UNPLACED, Placement, placement, strips
from workbench.schedule.plan import Plan
from workbench.study.study import Study

MOST_CLASSES = 12  # more shades cannot be told apart
UNDUG, DUG_EARLIER = "#dde1e6", "#d9c9ac"
RIM_BLOCKS = 3  # shown round the blocks that are dug, so that the reader sees where the face is

Places = tuple[Ints, Ints]  # where each block is drawn, across and up the figure


@dataclass(frozen=True, eq=False)
class PeriodClasses:
    """The classes of a map's legend, and the class of each block."""

    names: list[str]
    colours: list[str]
    of_block: Ints  # index into both
    is_dug: Bools  # for each block: within the months of the map


def period_classes(study: Study, plan: Plan, periods: range) -> PeriodClasses:
    """Class each block by the first of `periods` that digs it, unless they reject most of that.

    Many periods are classed by years. A block that they do not dig is dug earlier, or not yet.
    """
    planning, count = study.settings.plan, len(study.blocks)
    digs = plan.digs.where(np.isin(plan.digs.period, periods))
    if len(periods) > 3 * MOST_CLASSES:
        groups = years(planning, periods[-1])
        row = groups.row[periods[0] - 1 :]
        heading, words = "Year ", [name.split()[0] for name in groups.names[row[0] :]]
    else:
        row = np.arange(len(periods))
        heading, words = "Month ", [planning.month(period) or str(period) for period in periods]
    step = math.ceil(len(words) / MOST_CLASSES)
    ends = [words[at : at + step] for at in range(0, len(words), step)]
    prefix = "" if planning.start else heading
    names = [prefix + "–".join(dict.fromkeys((run[0], run[-1]))) for run in ends]
    rejected, earlier, later = len(names) + np.arange(3)
    of_block = np.where(plan.dig_periods(count)[1] < periods[0], earlier, later)
    np.minimum.at(of_block, digs.block, (row - row[0])[digs.period - periods[0]] // step)
    of_block[np.bincount(digs.block, digs.rejected - digs.sold, count) > 0] = rejected
    shades = matplotlib.colormaps["viridis"](np.linspace(0.05, 0.97, len(names)))
    colours = [*map(to_hex, shades), RED, DUG_EARLIER, UNDUG]
    names += ["Mostly rejected", "Dug earlier", "Not yet dug"]
    return PeriodClasses(names, colours, of_block, of_block <= rejected)


def seam_map_svg(study: Study, classes: PeriodClasses, seam: int) -> str:
    """Return a seam's map about the dug blocks, in one frame for all. The upper bench shows."""
    blocks, place = study.blocks, placement(study.model)
    at = blocks.column, blocks.row
    near = _near(classes.is_dug, blocks.column)
    corners = place(strips(at[0][near], at[1][near])).reshape(-1, 2)
    width, height = np.ptp(corners, axis=0)
    figure = new_figure(float(np.clip((WIDTH_IN - 2) * height / width + 0.6, 2.6, 3.1)))
    axes = figure.subplots()
    depth = -blocks.bench - blocks.bench.max() * classes.is_dug  # what the months dig shows first
    _paint(axes, classes, _uppermost(near & (blocks.seam == seam), depth, at), at, place)
    axes.update_datalim(corners)
    frame_map(axes, ("Easting (m)", "Northing (m)") if place.is_true else ("Column", "Row"))
    if place.is_true:
        axes.set_aspect("equal", "datalim")
        _mark_section(axes, section_row(blocks), blocks.column[near], place)
        if study.settings.units.is_imperial:
            label_in_feet(figure, axes)
    return svg(figure)


def _near(chosen: Bools, column: Ints) -> Bools:
    """Return the blocks within `RIM_BLOCKS` of the columns of those `chosen`; all, if none is."""
    if not chosen.any():
        return ~chosen
    first, last = int(column[chosen].min()), int(column[chosen].max())
    return (column >= first - RIM_BLOCKS) & (column <= last + RIM_BLOCKS)


def section_row(blocks: Blocks) -> int:
    """Return the number of the row that holds the most coal."""
    rows, entry = np.unique(blocks.row, return_inverse=True)
    return int(rows[np.bincount(entry, blocks.clean_t).argmax()])


def block_section_svg(blocks: Blocks, classes: PeriodClasses) -> str:
    """Return the section of a ready block model through its richest row, as an SVG element."""
    figure, at = new_figure(2.6), (blocks.column, blocks.bench)
    axes, shown = figure.subplots(), _uppermost(blocks.row == section_row(blocks), blocks.seam, at)
    _paint(axes, classes, shown, at, UNPLACED)
    frame_map(axes, ("Column", "Bench"))
    return svg(figure)


def _uppermost(among: Bools, depth: Ints, at: Places) -> Bools:
    """Return which blocks show: of those `among` that share a place, the one of least `depth`."""
    order = np.flatnonzero(among)[np.argsort(depth[among], kind="stable")]
    first = np.unique(np.column_stack(at)[order], axis=0, return_index=True)[1]
    return np.isin(np.arange(len(among)), order[first])


def _paint(axes: Axes, classes: PeriodClasses, shown: Bools, at: Places, place: Placement) -> None:
    keys = []
    for number in np.unique(classes.of_block[shown]):
        chosen, colour = shown & (classes.of_block == number), classes.colours[number]
        quads: Floats = place(strips(at[0][chosen], at[1][chosen]))
        path = Path.make_compound_path_from_polys(quads)
        axes.add_artist(PathPatch(path, color=colour, linewidth=0.2))
        axes.update_datalim(quads.reshape(-1, 2))
        keys.append(Patch(color=colour, label=classes.names[number]))
    axes.figure.legend(handles=keys, loc="outside right upper")


def frame_map(axes: Axes, names: tuple[str, str]) -> None:
    """Fit the axes to what is drawn, and give them their names and round numbers."""
    axes.autoscale_view()
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        axis.set_label_text(name)
        axis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        with_commas(axis)


def label_in_feet(figure: Figure, axes: Axes) -> None:
    """Give a finished map, which is drawn in metres, its eastings and northings in feet."""
    figure.draw_without_rendering()  # which settles the limits
    in_feet(axes.xaxis, "Easting (ft)")
    in_feet(axes.yaxis, "Northing (ft)")


def _mark_section(axes: Axes, row: int, columns: Ints, place: Placement) -> None:
    ends = place(np.array([[columns.min() - 2.0, row], [columns.max() + 2.0, row]]))
    axes.plot(*ends.T, "-.", color="black", linewidth=0.7)
    for name, end in zip(("A", "B"), ends, strict=True):
        box = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "linewidth": 0.6}
        axes.text(end[0], end[1], name, ha="center", va="center", bbox=box)

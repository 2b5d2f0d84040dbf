"""Two scenarios' plans of one seam, laid over each other on the ground."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.study.results.piled_coal import share_left_on_piles
from workbench.study.study import Study

PIXELS = 600  # along the longer side


@dataclass(frozen=True, eq=False)
class SeamOutcome:
    """What one plan does with the coal at each pixel, as [north, east]."""

    coal: Bools
    sold: Bools  # of the coal that is dug there, at least half
    period: Floats  # the mean by tonnes; NaN where nothing is dug


@dataclass(frozen=True, eq=False)
class Overlay:
    """Two plans on the same pixels, in true coordinates or, for block models, columns and rows."""

    west: float
    south: float
    pixel: float
    first: SeamOutcome
    second: SeamOutcome

    def index(self, x: float, y: float) -> tuple[int, int] | None:
        """Return the pixel (north, east) at a point, or None outside the picture."""
        north, east = int((y - self.south) // self.pixel), int((x - self.west) // self.pixel)
        rows, columns = self.first.coal.shape
        return (north, east) if 0 <= north < rows and 0 <= east < columns else None


def can_overlay(first: Study, second: Study) -> bool:
    """Return whether both studies are in true coordinates, or both in columns and rows."""
    return (first.model.terrain is None) == (second.model.terrain is None)


def overlay(first: Study, second: Study, seam: str) -> Overlay:
    """Return what each of two plans does with one seam, on common pixels.

    Each plan is read on its own grid, so the two may differ in azimuth and block size.
    """
    x, y = np.hstack([_corners(first), _corners(second)])
    pixel = float(max(np.ptp(x), np.ptp(y))) / PIXELS
    east, north = np.meshgrid(*(np.arange(v.min() + pixel / 2, v.max(), pixel) for v in (x, y)))
    outcomes = (_seam_outcome(study, seam, east, north) for study in (first, second))
    return Overlay(float(x.min()), float(y.min()), pixel, *outcomes)


def _corners(study: Study) -> Floats:
    """Return the x and the y of every block's corners."""
    blocks = study.blocks
    row = np.concatenate([blocks.row + step for step in (0, 0, 1, 1)])
    column = np.concatenate([blocks.column + step for step in (0, 1, 0, 1)])
    if study.model.terrain is None:
        return np.array([column - 0.5, row - 0.5])
    grid = study.model.terrain.grid
    across, along = (places.astype(float) for places in grid.index(row, column))
    return np.array(grid.to_world(along * grid.along_m, across * grid.across_m))


def _places(study: Study, seam: int, x: Floats, y: Floats) -> tuple[Ints, Ints, Bools]:
    """Return the row and column at each point, and whether the seam may be there."""
    if (terrain := study.model.terrain) is None:
        return np.rint(y).astype(int), np.rint(x).astype(int), np.ones(x.shape, dtype=bool)
    grid = terrain.grid
    along, across = grid.to_frame(x, y)
    i = np.floor(across / grid.across_m * CELLS_A_SIDE).astype(int)
    j = np.floor(along / grid.along_m * CELLS_A_SIDE).astype(int)
    share = terrain.seams[seam].share
    within = share[i.clip(0, share.shape[0] - 1), j.clip(0, share.shape[1] - 1)] > 0
    return *grid.numbers(i // CELLS_A_SIDE, j // CELLS_A_SIDE), within


def _seam_outcome(study: Study, seam_name: str, x: Floats, y: Floats) -> SeamOutcome:
    blocks = study.blocks
    if seam_name not in blocks.seam_names or study.plan is None:
        nowhere = np.zeros(x.shape, bool)
        return SeamOutcome(nowhere, nowhere, np.full(x.shape, np.nan))
    seam, digs = blocks.seam_names.index(seam_name), study.plan.digs
    row, column, within = _places(study, seam, x, y)
    rows, columns = blocks.row.max() + 2, blocks.column.max() + 2  # with an empty rim
    at = row.clip(0, rows - 1) * columns + column.clip(0, columns - 1)
    place, raw_t = blocks.row * columns + blocks.column, blocks.raw_t * (blocks.seam == seam)

    def tonnes(block: Ints, share: Floats | float) -> Floats:
        by_place = np.bincount(place[block], raw_t[block] * share, rows * columns)
        return np.where(within, by_place[at], 0.0)

    dug_t = tonnes(digs.block, digs.removed)
    period = tonnes(digs.block, digs.removed * digs.period) / np.where(dug_t > 0, dug_t, np.nan)
    unsold_t = tonnes(np.arange(len(blocks)), share_left_on_piles(study.plan, len(blocks)))
    sold = (dug_t > 0) & (tonnes(digs.block, digs.sold) - unsold_t >= dug_t / 2)
    return SeamOutcome(tonnes(np.arange(len(blocks)), 1.0) > 0, sold, period)

"""The coal that a surveyed surface shows to be gone.

The survey is read at several *samples* in each cell. Arrays of samples are [across, along].
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError, cKDTree

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.pit import project_pit
from workbench.deposit.geology.evidence import gather_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.grid import CELLS_A_SIDE, Grid, Scalar, spread_to_cells
from workbench.deposit.gridding.continuous import read_continuous
from workbench.deposit.model import SeamGrids, Terrain
from workbench.deposit.survey import Mesh, Raster, ScatteredPoints, Survey
from workbench.errors import Problem, warning
from workbench.settings.deposit import Losses
from workbench.settings.mine import Settings

MOST_A_SIDE = 8  # samples of a cell: they place a face to a thirty-second of a block
MOST_SAMPLES = 1_000_000  # a mesh is read at this many in a few seconds
SURVEY_SLIVER = 0.04  # of a block: so little, at the toe of a face, is the survey's own blur


@dataclass(frozen=True, eq=False)
class SampledSurvey:
    """A survey's heights at the samples, with NaN beyond it."""

    height_m: Floats
    x: Floats
    y: Floats
    a_side: int  # samples along each side of a cell

    @property
    def on_cells_m(self) -> Floats:
        """The mean height of each cell, or NaN where less than half of it was surveyed."""
        count = _sums(np.isfinite(self.height_m).astype(float), self.a_side)
        mean_m = _sums(np.nan_to_num(self.height_m), self.a_side) / count.clip(1)
        return np.where(2 * count >= self.a_side**2, mean_m, np.nan)


def sample_survey(data: Raster | Mesh | ScatteredPoints, grid: Grid) -> SampledSurvey:
    """Return the survey at the samples, which lie no closer than its own points."""
    rows, columns = grid.cell_shape
    cell_m = min(grid.along_m, grid.across_m) / CELLS_A_SIDE
    most = min(MOST_A_SIDE, np.sqrt(MOST_SAMPLES / (rows * columns)))
    a_side = max(int(min(round(cell_m / _spacing_m(data)), most)), 1)
    across, along = (np.indices((rows * a_side, columns * a_side)) + 0.5) / (a_side * CELLS_A_SIDE)
    x, y = grid.to_world(along * grid.along_m, across * grid.across_m)
    points = np.column_stack([x.ravel(), y.ravel()])
    if isinstance(data, ScatteredPoints):
        height_m = _between_points(data, points)
    else:
        height_m = read_continuous([data], points)
    return SampledSurvey(height_m.reshape(x.shape), x, y, a_side)


def _spacing_m(data: Raster | Mesh | ScatteredPoints) -> float:
    """Return the usual distance between a survey's points; next to none for a mesh's faces."""
    least_m = 1e-3
    if isinstance(data, Mesh) or min(len(data.x), len(data.y)) < 2:
        return least_m
    if isinstance(data, Raster):
        return float(max(np.median(np.diff(data.x)), np.median(np.diff(data.y))))
    points = np.column_stack([data.x, data.y])
    return max(float(np.median(cKDTree(points).query(points, 2)[0][:, 1])), least_m)


def _between_points(data: ScatteredPoints, points: Floats) -> Floats:
    known = np.column_stack([data.x, data.y])
    middle = known.mean(axis=0)  # a mine's large coordinates would cost the triangles their digits
    try:
        return np.asarray(LinearNDInterpolator(known - middle, data.values)(points - middle))
    except QhullError:  # they are too few, or lie on one line
        return np.full(len(points), np.nan)


@dataclass(frozen=True, eq=False)
class SurveyedCoal:
    """Shares of each block's volume, [seam, across, along]."""

    bared: Floats  # gone, with the floor or a part of the seam to be seen
    buried: Floats  # gone, since spoil lies there
    unseen: Floats  # beyond the survey


def coal_under_survey(
    sampled: SampledSurvey,
    terrain: Terrain,
    survey: Survey,
    settings: Settings,
    tolerance_m: float,
    may_have_spoil: Bools,
) -> SurveyedCoal:
    """Return the coal that is gone. Spoil is looked for only in blocks that `may_have_spoil`.

    The dump follows the face, so what covers a seam behind its bared floor is taken for spoil.
    """
    a_side, height_m = sampled.a_side, sampled.height_m
    is_seen = np.isfinite(height_m)
    is_changed = np.abs(height_m - _at_samples(terrain.ground_m, a_side)) > tolerance_m
    is_past_rim = np.logical_or.accumulate(is_changed, axis=1)
    edges, shares = seam_outlines(survey, settings, gather_evidence(survey, settings)), []
    for seam, edge, is_likely in zip(terrain.seams, edges, may_have_spoil, strict=True):
        shapely.prepare(edge)
        is_inside = shapely.contains_xy(edge, sampled.x, sampled.y)
        volume = _volumes(seam, is_inside, a_side)
        gone = _share_gone(height_m, seam, settings.losses, tolerance_m, a_side)
        gone = np.where(is_past_rim, gone, 0.0)  # thin coal at the outcrop stands as it was
        is_covered = height_m > _at_samples(seam.top_m, a_side) + tolerance_m
        is_spoil = _spoil(gone * (volume > 0), is_covered & is_past_rim)
        is_spoil &= _repeated(spread_to_cells(is_likely), a_side)
        whole = _sums(volume, a_side * CELLS_A_SIDE).clip(1e-12)
        parts = gone, (1 - gone) * is_spoil, ~is_seen
        shares.append([_sums(volume * part, a_side * CELLS_A_SIDE) / whole for part in parts])
    return SurveyedCoal(*np.moveaxis(np.array(shares), 1, 0))


def _volumes(seam: SeamGrids, is_inside: Bools, a_side: int) -> Floats:
    """Return the coal that each sample stands for, as metres over a whole cell."""
    has_any = _repeated(_sums(is_inside.astype(float), a_side) > 0, a_side)
    counts = (is_inside | ~has_any).astype(float)
    each_m: Floats = seam.share * seam.thickness_m / _sums(counts, a_side)
    return np.asarray(counts * _repeated(each_m, a_side))


def _share_gone(
    height_m: Floats, seam: SeamGrids, losses: Losses, tolerance_m: float, a_side: int
) -> Floats:
    """Return the share of the minable thickness that lies over the surface; 0 where unseen."""
    roof_m = _at_samples(seam.top_m, a_side) - losses.roof_m
    floor_m = _at_samples(seam.top_m - seam.thickness_m, a_side) + losses.floor_m
    gone = np.nan_to_num((roof_m - height_m) / (roof_m - floor_m).clip(1e-6)).clip(0, 1)
    is_near = np.minimum(roof_m - height_m, height_m - floor_m) <= tolerance_m
    return np.asarray(np.where(is_near, gone.round(), gone))


def _spoil(gone: Floats, is_covered: Bools) -> Bools:
    """Return the covered samples that have bared floor ahead, with the toes of those heaps."""
    has_floor_ahead = np.logical_or.accumulate((gone == 1)[:, ::-1], axis=1)[:, ::-1]
    is_spoil, is_within_seam = is_covered & has_floor_ahead, (gone > 0) & (gone < 1)
    is_at_roof = (gone == 0) & ~is_covered
    is_toe = np.zeros_like(is_spoil)
    for along in range(1, gone.shape[1]):
        # A slope passes the roof's level within one sample. More of it is coal that was left.
        is_toe[:, along] = is_spoil[:, along - 1] & (
            is_at_roof[:, along] | is_within_seam[:, along]
        )
        is_toe[:, along] |= is_toe[:, along - 1] & is_within_seam[:, along]
    return np.asarray(is_spoil | (is_toe & has_floor_ahead))


def _at_samples(values: Floats, a_side: int) -> Floats:
    """Return a surface of the cells at the samples. A plane stays one, and a fault stays a step."""
    offsets = (np.arange(a_side) + 0.5) / a_side - 0.5
    sampled = _repeated(values, a_side)
    for axis in (0, 1):
        steps = np.moveaxis(np.diff(values, axis=axis), axis, 0)
        before, after = np.vstack([steps[:1], steps]), np.vstack([steps, steps[-1:]])
        gentler = np.where(np.abs(before) < np.abs(after), before, after) * (before * after > 0)
        offset = np.expand_dims(np.tile(offsets, values.shape[axis]), 1 - axis)
        sampled = sampled + _repeated(np.moveaxis(gentler, 0, axis), a_side) * offset
    return sampled


def _repeated(values: NDArray[Scalar], times: int) -> NDArray[Scalar]:
    return values.repeat(times, axis=0).repeat(times, axis=1)


def _sums(values: Floats, a_side: int) -> Floats:
    """Return the sum of each square of `a_side` by `a_side` entries."""
    rows = len(values)
    return np.asarray(values.reshape(rows // a_side, a_side, -1, a_side).sum(axis=(1, 3)))


def misfit_warnings(
    sampled: SampledSurvey, terrain: Terrain, settings: Settings, tolerance_m: float
) -> Iterator[Problem]:
    """Yield an error if the survey misses the coal, and a warning if it lies off the ground."""
    cells_m, has_coal = sampled.on_cells_m, np.array([seam.share > 0 for seam in terrain.seams])
    if not np.isfinite(cells_m[has_coal.any(axis=0)]).any():
        yield Problem("The survey covers none of the coal.", "Check its coordinates and its unit.")
        return
    pit = project_pit(terrain, settings.waste.wall_deg, has_coal)
    over_ground_m, is_seen = cells_m - terrain.ground_m, np.isfinite(cells_m)
    nearest_m = np.abs(over_ground_m[is_seen]).min()
    deepest_m = (terrain.ground_m - pit.floor_m).max()
    beside_m = over_ground_m[is_seen & ~pit.inside]
    if nearest_m > deepest_m + tolerance_m:
        message = f"The survey is nowhere within {nearest_m:,.0f} m of the ground."
        yield Problem(message, "Check the datum and the unit of its heights.")
    elif len(beside_m) and abs(usual_m := float(np.median(beside_m))) > tolerance_m:
        message = (
            f"Beside the pit, the survey lies {abs(usual_m):,.1f} m "
            f"{'over' if usual_m > 0 else 'under'} the model's ground, so its volumes are in doubt."
        )
        remedy = "Check its datum, or model the ground from a survey made before mining."
        yield warning(message, remedy, kind="survey off the ground")

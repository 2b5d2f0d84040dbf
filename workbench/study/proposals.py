"""First settings for a new mine, from its data. They are only a start."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from workbench.deposit.blocks import Blocks
from workbench.deposit.survey import Holes, Raster, Survey
from workbench.settings.proposed import USUAL_DENSITY
from workbench.settings.section import ByPeriod

COLUMNS_OF_BLOCKS = 1000  # in plan, over all seams: few enough to be planned in seconds
MOST_BENCHES = 15  # a deeper pit gets higher benches, to keep the model small
LEAST_SIDE_M, LEAST_BENCH_M = 20, 10  # of a block that a shovel can work
PERIODS, BLOCKS_A_PERIOD = 60, 12  # five years, or fewer if a period would have too few to blend
BAND = 0.1  # of the delivery, to either side
ROUND_LENGTHS_M = np.outer(10.0 ** np.arange(6), [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()


@dataclass(frozen=True)
class QualityRange:
    """One quality over the blocks, after cleaning."""

    least: float
    mean: float
    most: float


def outlines(survey: Survey, seam_names: Sequence[str]) -> list[BaseGeometry]:
    """Return the hull of each seam's boundary, or else of all that is known of it."""
    holes, found = survey.holes, []
    for index, name in enumerate(seam_names):
        points = [holes.points[holes.found(index)]]
        for data in (surface.data for surface in survey.surfaces if surface.seam == name):
            x, y = data.x, data.y
            if isinstance(data, Raster):
                x, y = x[[0, 0, -1, -1]], y[[0, -1, 0, -1]]
            points.append(np.column_stack([x, y]))
        known = np.vstack([*survey.boundaries.get(name, points)])
        found.append(shapely.MultiPoint(known[np.isfinite(known).all(axis=1)]).convex_hull)
    return found


def propose_density(holes: Holes, seam: int) -> float:
    """Return the mean density in a seam's holes, in t/m³, or a usual one if they give none."""
    if holes.density is None:
        return USUAL_DENSITY
    measured = holes.density[holes.seam == seam]
    measured = measured[(measured > 1) & (measured < 3)]  # others are not in t/m³
    return round(float(measured.mean()), 2) if len(measured) else USUAL_DENSITY


def propose_layout(survey: Survey, seam_names: Sequence[str]) -> tuple[float, list[float]] | None:
    """Return an azimuth and a block's size in metres, or None if the coal has no area.

    The azimuth runs along the coal's length, towards deeper cover.
    """
    hulls = outlines(survey, seam_names)
    coal = shapely.union_all([hull for hull in hulls if hull.area > 0])
    if not coal.area > 0:
        return None
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(coal))[:3], axis=0)
    east, north = sides[np.hypot(*sides.T).argmax()]
    holes = survey.holes
    depth_m = holes.collar_m - holes.top_m
    known = np.isfinite(depth_m + holes.x + holes.y) & (holes.thickness_m != 0)
    depth_m, ahead = depth_m[known], (holes.x * east + holes.y * north)[known]
    if len(ahead) and (ahead - ahead.mean()) @ depth_m < 0:
        east, north = -east, -north
    azimuth = 5.0 * round(np.degrees(np.arctan2(east, north)) / 5) % 360
    area_m2 = sum(hull.area for hull in hulls)
    side_m = _round_length(max(np.sqrt(area_m2 / COLUMNS_OF_BLOCKS), LEAST_SIDE_M))
    bench_m = _round_length(max(depth_m.max(initial=0) / MOST_BENCHES, LEAST_BENCH_M))
    return azimuth, [side_m, side_m, bench_m]


def propose_tonnage(
    blocks: Blocks, least_t: ByPeriod | None = None, most_t: ByPeriod | None = None
) -> tuple[float, float]:
    """Return the least and the most clean tonnes a period, in a band with any end that is given."""
    periods = np.clip(len(blocks) // BLOCKS_A_PERIOD, 1, PERIODS)
    rate_t = blocks.clean_t.sum() / periods
    if least_t:
        rate_t = np.max(least_t) / (1 - BAND)
    elif most_t is not None:
        rate_t = np.min(most_t) / (1 + BAND)
    return _rounded(rate_t * (1 - BAND), 2, up=False), _rounded(rate_t * (1 + BAND), 2, up=True)


def quality_ranges(blocks: Blocks) -> dict[str, QualityRange]:
    """Return each quality's range over the blocks, with its mean by clean tonnes."""
    weights = blocks.clean_t if blocks.clean_t.any() else None
    return {
        name: QualityRange(values.min(), np.average(values, weights=weights), values.max())
        for name, values in blocks.quality.items()
    }


def _round_length(length_m: float) -> float:
    return float(ROUND_LENGTHS_M[np.abs(np.log(ROUND_LENGTHS_M / length_m)).argmin()])


def _rounded(value: float, digits: int, up: bool) -> float:
    """Return the value rounded up or down to `digits` significant digits."""
    step = 10.0 ** (np.floor(np.log10(abs(value) or 1)) + 1 - digits)
    return float(f"{(np.ceil if up else np.floor)(round(value / step, 9)) * step:.12g}")

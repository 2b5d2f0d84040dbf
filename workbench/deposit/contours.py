"""Digitised contours as samples: the ridges, valleys and summits that their triangles miss."""

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from workbench.arrays import Floats, Ints
from workbench.deposit.faults import Faults

VERTICES_A_LEVEL = 10  # with fewer, the points are spot heights
SPLINE_SAMPLES = 40
MOST_ADDED = 5000
WITHIN_INTERVAL = 0.95


def are_contours(values: Floats) -> bool:
    return 1 < len(np.unique(values)) <= len(values) / VERTICES_A_LEVEL


def between_contours(points: Floats, values: Floats, faults: Faults) -> tuple[Floats, Floats]:
    """Points and values that break up the level triangles inside the bend of one contour."""
    block = faults.block_of(points)
    added = [_in_bends(points[block == own], values[block == own]) for own in np.unique(block)]
    places, levels = zip(*added, strict=True)
    return np.concatenate(places), np.concatenate(levels)


def _in_bends(points: Floats, values: Floats) -> tuple[Floats, Floats]:
    from scipy.interpolate import RBFInterpolator

    nothing = np.empty((0, 2)), np.empty(0)
    centre = points.mean(axis=0)
    points = points - centre
    try:
        corners = Delaunay(points).simplices
    except QhullError:
        return nothing
    edges = np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1)
    length_m = np.linalg.norm(np.diff(points[edges], axis=2)[:, :, 0], axis=-1)
    rise = np.ptp(values[edges], axis=-1)
    flat = ~rise.any(axis=1)
    if flat.all() or not flat.any():
        return nothing
    gap_m, interval = np.median(length_m[rise > 0]), np.median(rise[rise > 0])
    longest = edges[flat, length_m[flat].argmax(axis=1)]
    middle, level = points[longest].mean(axis=1), values[longest[:, 0]]
    clear = np.flatnonzero(KDTree(points).query(middle)[0] > gap_m / 8)
    chosen = clear[_one_a_square(middle[clear], level[clear], gap_m / 4)]
    if not chosen.size:
        return nothing
    chosen = chosen[:: len(chosen) // MOST_ADDED + 1]
    middle, level = middle[chosen], level[chosen]
    # Thinned, so that the nearest samples reach the next contours and show the slope.
    kept = _one_a_square(points, values, gap_m)
    try:
        spline = RBFInterpolator(points[kept] / gap_m, values[kept], SPLINE_SAMPLES, 1e-6)
        estimate = spline(middle / gap_m)
    except (np.linalg.LinAlgError, ValueError):  # too few samples, or all on one line
        return nothing
    reach = WITHIN_INTERVAL * interval
    return middle + centre, np.clip(estimate, level - reach, level + reach)


def _one_a_square(points: Floats, levels: Floats, side_m: float) -> Ints:
    squares = np.column_stack([np.floor(points / side_m), levels])
    return np.unique(squares, axis=0, return_index=True)[1]

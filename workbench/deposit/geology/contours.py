"""Digitised contours as samples: the ridges, valleys and summits that their triangles miss."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree, QhullError

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.gridding.faults import Faults

VERTICES_A_LEVEL = 10  # with fewer, the points are spot heights
SPLINE_SAMPLES = 40  # the nearest that shape each added point: enough to reach the next contours
SMOOTHING = 1e-6  # of the spline: just enough that close samples can be solved for
WIDE_ROOM = 0.9  # a quantile of the added points' distances from a contour, clear of the extremes
MOST_ADDED, MOST_TRIED = 5000, 200_000  # points, which bound the time and the memory
WITHIN_INTERVAL = 0.95  # a summit stays under the next contour, which would else have been drawn
# Added points lie a third of the gap between contours apart, and an eighth of it from any contour.
STEPS_A_GAP, CLEARANCES_A_GAP = 3, 8
FEWEST_LEVELS = 3  # two are a crest and a toe, and show no interval
# The middle of a round summit is at most 2.4 gaps from its top contour. Wider ground is a floor.
WIDEST_SUMMIT_GAPS = 3
BERM_SIDE_SHARE = 1 / 3  # a berm has at least this much of its edge under a wall, and over one


def are_contours(values: Floats) -> bool:
    """Return whether so many points share each level that they must be digitised contours."""
    return 1 < len(np.unique(values)) <= len(values) / VERTICES_A_LEVEL


def between_contours(points: Floats, values: Floats, faults: Faults) -> tuple[Floats, Floats]:
    """Return points and values that break up the level triangles inside the bend of one contour."""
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
        triangulation = Delaunay(points)
    except QhullError:
        return nothing
    corners = triangulation.simplices
    edges = np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1)
    length_m = np.linalg.norm(np.diff(points[edges], axis=2)[:, :, 0], axis=-1)
    rise = np.ptp(values[edges], axis=-1)
    flat = ~rise.any(axis=1)
    levels = (np.unique(values, return_counts=True)[1] >= VERTICES_A_LEVEL).sum()
    if levels < FEWEST_LEVELS or not flat.any():
        return nothing
    flat &= ~_truly_level(triangulation, values, flat)
    if not flat.any():
        return nothing
    gap_m, interval = np.median(length_m[rise > 0]), np.median(rise[rise > 0])
    inner, level = _inside(points[corners[flat]], values[corners[flat, 0]], gap_m / STEPS_A_GAP)
    room_m = KDTree(points).query(inner)[0]
    clear = room_m > gap_m / CLEARANCES_A_GAP
    if not clear.any():
        return nothing
    inner, level = inner[clear], level[clear]
    # Thinned, so that the nearest samples reach the next contours and show the slope.
    kept = _one_a_square(points, values, max(gap_m, np.quantile(room_m, WIDE_ROOM)))
    try:
        spline = RBFInterpolator(points[kept] / gap_m, values[kept], SPLINE_SAMPLES, SMOOTHING)
        estimate = spline(inner / gap_m)
    except (np.linalg.LinAlgError, ValueError):  # too few samples, or all on one line
        return nothing
    reach = WITHIN_INTERVAL * interval
    return inner + centre, np.clip(estimate, level - reach, level + reach)


def _truly_level(triangulation: Delaunay, values: Floats, flat: Bools) -> Bools:
    """Return which of the `flat` triangles are of a floor, a plateau or a berm, and not a bend."""
    points, corners, beside = triangulation.points, triangulation.simplices, triangulation.neighbors
    own, side = np.nonzero(flat[:, None] & (beside >= 0))
    other = beside[own, side]
    joins = flat[other]
    links = coo_array((np.ones(joins.sum()), (own[joins], other[joins])), (len(flat), len(flat)))
    count, patch = connected_components(links, directed=False)

    # Each edge round a patch of flat triangles is the foot or the crest of a sloping one.
    own, side, other = own[~joins], side[~joins], other[~joins]
    start, end = (points[corners[own, (side + turn) % 3]] for turn in (1, 2))
    edge_m = np.linalg.norm(end - start, axis=1)
    slope_m2 = shapely.area(shapely.polygons(points[corners[other]]))
    climbs = values[corners[other]].max(axis=1) > values[corners[own, 0]]
    round_m = np.bincount(patch[own], edge_m, count).clip(1e-9)
    under_wall = np.bincount(patch[own], edge_m * climbs, count) / round_m
    is_berm = np.minimum(under_wall, 1 - under_wall) >= BERM_SIDE_SHARE
    if is_berm[patch[flat]].mean() > 0.5:  # the crests and toes of a pit, in which all is as drawn
        return flat

    gap_m = np.bincount(patch[own], 2 * slope_m2, count) / round_m
    triangles = points[corners[flat]]
    middles = (triangles + np.roll(triangles, 1, axis=1)) / 2
    probes = np.concatenate([middles, triangles.mean(axis=1, keepdims=True)], axis=1)
    room_m = np.zeros(count)
    np.maximum.at(room_m, patch[flat], KDTree(points).query(probes)[0].max(axis=1))
    return np.asarray(flat & (room_m > WIDEST_SUMMIT_GAPS * gap_m)[patch])


def _inside(triangles: Floats, levels: Floats, step_m: float) -> tuple[Floats, Floats]:
    """Return the nodes of a lattice that lie in the triangles, each with its triangle's level."""
    areas = np.asarray(shapely.polygons(triangles))
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    least_m2 = max(shapely.area(areas).sum() / MOST_ADDED, np.prod(high - low) / MOST_TRIED)
    step_m = max(step_m, np.sqrt(least_m2))
    axes = [np.arange(start, end, step_m) for start, end in zip(low, high, strict=True)]
    nodes = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    node, triangle = shapely.STRtree(areas).query(shapely.points(nodes), "intersects")
    return nodes[node], levels[triangle]


def _one_a_square(points: Floats, levels: Floats, side_m: float) -> Ints:
    squares = np.column_stack([np.floor(points / side_m), levels])
    return np.unique(squares, axis=0, return_index=True)[1]

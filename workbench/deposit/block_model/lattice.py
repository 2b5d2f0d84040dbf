"""Rows and columns for blocks that are known by their centroids, rotated or not."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.grid import heading

ON_LATTICE = 0.1  # of a block: how far from its place a centroid may lie
SAME_PLACE_M = 0.05  # centroids closer than this in plan are of blocks above each other
USUAL_GAP = 0.4  # a quantile: under the median, since missing blocks only widen the gaps
OVERHANG = 0.02  # of a parent block: how far rounded numbers may put a sub-block outside it
MOST_EDGES = 24  # tried as the edge of a parent block, from those of the largest blocks


@dataclass(frozen=True, eq=False)
class LatticeAxis:
    """Where points lie along one axis of a lattice."""

    number: Ints  # from 1
    size_m: float
    astray: Bools


@dataclass(frozen=True, eq=False)
class Lattice:
    """The direction of a block model, and the row and column of each of its centroids."""

    azimuth: float  # of the axis along which the columns count
    columns: LatticeAxis
    rows: LatticeAxis  # which count to the left of the advance


def find_lattice(x: Floats, y: Floats, azimuth: float) -> Lattice:
    """Return the lattice on which the centroids lie, from their x and y in metres.

    The advance follows whichever axis of the blocks lies nearest to `azimuth`.
    """
    points = np.column_stack([x - x.min(), y - y.min()])
    places = points[np.unique((points / SAME_PLACE_M).round(), axis=0, return_index=True)[1]]
    turn = 0.0
    if len(places) > 1:
        east, north = (places[cKDTree(places).query(places, 2)[1][:, 1]] - places).T
        turns = (np.degrees(np.arctan2(east, north)) - azimuth + 45) % 90 - 45
        turn = float(np.sort(turns)[len(turns) // 2])
    for _ in range(3):  # neighbours fix the angle only roughly, and the whole extent fixes it well
        along, across = _projected(points, azimuth + turn)
        columns, rows = find_steps(along), find_steps(across)
        turn -= _twist(along, across, columns, rows)
    return Lattice((azimuth + turn) % 360, columns, rows)


def find_parents(
    x: Floats, y: Floats, size_m: Floats, parent_m: Floats, azimuth: float
) -> tuple[Lattice, Floats]:
    """Return the lattice of the parent blocks, and each sub-block's parent centre [(x, y), block].

    `size_m` is [(x, y), block] and `parent_m` (x, y), both along the model's own axes, which may be
    rotated. A block is astray if it overhangs its parent.
    """
    origin = np.array([x.min(), y.min()])
    points = np.column_stack([x, y]) - origin
    # Blocks of one size lie on a lattice of their own, which shows how the model is turned.
    _, size_class, counts = np.unique(
        size_m.round(2), axis=1, return_inverse=True, return_counts=True
    )
    area_m2 = size_m.prod(axis=0)
    samples = (area_m2 >= area_m2.max() * (1 - OVERHANG), size_class.ravel() == counts.argmax())
    unturned = 90 * np.round(azimuth / 90)
    advances = [unturned, *(find_lattice(x[at], y[at], azimuth).azimuth for at in samples)]
    trials = []
    for advance in advances:
        axes = (0, 1) if round(advance / 90) % 2 else (1, 0)
        for order in (axes, axes[::-1]):
            (columns, along), (rows, across) = (
                parent_steps(place_m, size_m[axis], parent_m[axis])
                for place_m, axis in zip(_projected(points, advance), order, strict=True)
            )
            east, north = heading(advance)
            centres = np.array([along * east - across * north, along * north + across * east])
            trials.append((Lattice(advance % 360, columns, rows), centres + origin[:, None]))
    return min(trials, key=lambda trial: (trial[0].columns.astray | trial[0].rows.astray).sum())


def parent_steps(place_m: Floats, size_m: Floats, parent_m: float) -> tuple[LatticeAxis, Floats]:
    """Return the parent of each sub-block along one axis, and the place of that parent's centre.

    The parents' edges are put where the fewest sub-blocks overhang them.
    """
    edges_m = (place_m - size_m / 2)[np.lexsort((place_m, -size_m.round(2)))]
    distinct = np.unique((edges_m % parent_m).round(2), return_index=True)[1]
    trials = []
    for edge_m in edges_m[np.sort(distinct)[:MOST_EDGES]]:
        number = np.floor((place_m - edge_m) / parent_m).astype(np.int64)
        centre_m = edge_m + (number + 0.5) * parent_m
        astray = np.abs(place_m - centre_m) + size_m / 2 > (0.5 + OVERHANG) * parent_m
        trials.append((LatticeAxis(number - number.min() + 1, float(parent_m), astray), centre_m))
    return min(trials, key=lambda trial: trial[0].astray.sum())


def find_steps(place_m: Floats) -> LatticeAxis:
    """Return the block's number at each of these places along one axis.

    The usual gap between neighbouring levels is taken as the size of a block.
    """
    ordered = np.sort(place_m)
    gaps = np.diff(ordered)
    starts = np.flatnonzero(gaps > max(SAME_PLACE_M, _jitter_m(gaps))) + 1
    levels = np.array([np.median(level) for level in np.split(ordered, starts)])
    if len(levels) < 2:
        return LatticeAxis(np.ones(len(place_m), np.int64), np.nan, np.zeros(len(place_m), bool))
    between = np.diff(levels)
    usual = np.quantile(between, USUAL_GAP, method="lower")
    size_m = float(np.ptp(levels) / max((between / usual).round().sum(), 1))
    steps = (place_m - levels[np.diff([0, *starts, len(ordered)]).argmax()]) / size_m
    number = steps.round().astype(np.int64)
    return LatticeAxis(number - number.min() + 1, size_m, np.abs(steps - number) > ON_LATTICE)


def _jitter_m(gaps: Floats) -> float:
    """Return a gap too small to be a block: a tenth of the lower quartile, weighted by length."""
    if not gaps.sum():
        return 0.0
    ordered = np.sort(gaps)
    return ON_LATTICE * float(ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 4)])


def _projected(points: Floats, azimuth: float) -> tuple[Floats, Floats]:
    east, north = heading(azimuth)
    return points @ [east, north], points @ [-north, east]


def _twist(along: Floats, across: Floats, columns: LatticeAxis, rows: LatticeAxis) -> float:
    """Return the turn, in degrees to the left, that best lays the lattice on the points."""
    along_m, across_m = (axis.number * np.nan_to_num(axis.size_m) for axis in (columns, rows))
    good = ~(columns.astray | rows.astray)
    if good.sum() < 2:
        return 0.0
    # As complex numbers, the best turn is the angle of the two patterns' inner product.
    ideal, real = (along_m + 1j * across_m)[good], (along + 1j * across)[good]
    return float(np.degrees(np.angle(np.vdot(ideal - ideal.mean(), real - real.mean()))))

"""Kriging from the nearest samples, for a tile of nearby points at once.

The points of a tile have nearly the same neighbours, so those that they all use are eliminated
once. A small system then brings in, exactly, the few that are each point's own.
"""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.gridders.kriging_system import System, squared_distances

SIDE = 0.4  # of a tile, as a share of the distance to the last neighbour
FEWEST_POINTS, MOST_POINTS = 6, 96  # in a tile
CANDIDATES = 2  # round a tile's middle, for each neighbour


def cut_tiles(system: System, spots: Floats, count: int) -> Ints | None:
    """Tiles × points, as indices, the last filled with repeats. None if they would not pay."""
    width, height = np.ptp(spots, axis=0)
    if not (system.is_steady and width and height and count < len(system.spots)):
        return None
    reach = np.median(system.tree.query(spots[:: len(spots) // 32 + 1], [count])[0])
    size = int(min(len(spots) * (SIDE * reach) ** 2 / (width * height), MOST_POINTS, len(spots)))
    if size < FEWEST_POINTS:
        return None
    in_strip = size * max(round(np.sqrt(len(spots) / size * height / width)), 1)
    eastward = np.argsort(spots[:, 0], kind="stable")
    order = eastward[np.lexsort((spots[eastward, 1], np.arange(len(spots)) // in_strip))]
    return np.pad(order, (0, -len(order) % size), "edge").reshape(-1, size)


def solve_tiles(system: System, spots: Floats, count: int) -> tuple[Floats, Bools]:
    """For tiles × points × (x, y): the solutions, and which of them hold.

    With C the correlations among a point's neighbours, r theirs with the point and z their values,
    the solution needs only r·C⁻¹ and 1·C⁻¹ times each of r, 1 and z. Each such product is a part
    from the shared neighbours, and a part from what those leave unexplained of the others.
    """
    members, squared, used, holds = _neighbours(system, spots, count)
    size, shared = spots.shape[1], int(used.all(axis=1).sum(axis=1).min())
    # Each member's row: its correlations with the members, 1, its values, those with the points.
    rows = np.concatenate(
        [
            system.matrices(members)[:, :-1],
            system.values[members],
            system.correlations(np.sqrt(squared)).swapaxes(1, 2),
        ],
        axis=2,
    )
    factor = np.linalg.cholesky(rows[:, :shared, :shared])
    whitened = np.linalg.inv(factor) @ rows[:, :shared, shared:]
    others = members.shape[1] - shared
    left = rows[:, shared:, shared:] - whitened[..., :others].swapaxes(1, 2) @ whitened
    with_point, with_one = _own_products(left, used[..., shared:])
    fixed, right = whitened[..., others:-size], whitened[..., -size:].swapaxes(1, 2)
    with_point[..., :-1] += right @ fixed
    with_point[..., -1] += np.einsum("tps,tps->tp", right, right)
    with_one[..., :-1] += fixed[:, None, :, 0] @ fixed
    lacking = 1 - with_point[..., 0]  # what simple kriging's weights lack of a sum of 1
    share = lacking / with_one[..., 0]
    estimate = with_point[..., 1:-1] + share[..., None] * with_one[..., 1:-1]
    return system.solution(estimate, with_point[..., -1] - share * lacking), holds


def _own_products(left: Floats, used: Bools) -> Floats:
    """Over each point's own neighbours: (r, 1) × tiles × points × (1, the values, r)."""
    tiles, size, others = used.shape
    point, own = np.divmod(np.flatnonzero(used).reshape(tiles * size, -1).T.copy(), max(others, 1))
    count, width = len(own), left.shape[2]
    starts = (point // size * others + own) * width
    fixed = np.arange(others, width - size)[:, None].repeat(tiles * size, axis=1)
    columns = np.vstack([own, fixed, width - size + np.arange(tiles * size) % size])
    # Cholesky's method, with the points along the last axis: far quicker than LAPACK for each.
    factor = np.empty((count, *columns.shape))
    for at in range(count):
        row = left.take(starts[at] + columns[at:], out=factor[at, at:], mode="clip")
        row -= np.einsum("kp,kjp->jp", factor[:at, at], factor[:at, at:])
        row /= np.sqrt(row[0])
    sides = factor[:, count:]
    products = [np.einsum("kp,kjp->pj", sides[:, side], sides) for side in (-1, 0)]
    return np.reshape(products, (2, tiles, size, -1))


def _neighbours(system: System, spots: Floats, count: int) -> tuple[Ints, Floats, Bools, Bools]:
    """Each tile's samples, the most used first; their squared distances from its points; which
    each point uses; and whether those are surely its nearest: not so at a tie, or if one may lie
    beyond the candidates.
    """
    middle, tried = spots.mean(axis=1), min(CANDIDATES * count + 8, len(system.spots))
    reach, candidates = system.tree.query(middle, tried)
    squared = squared_distances(spots, system.spots[candidates])
    last = np.sort(squared, axis=2)[..., count - 1 : count + 1]
    holds = last[..., 0] < last[..., 1]
    if tried < len(system.spots):
        off_middle = np.linalg.norm(spots - middle[:, None], axis=2)
        holds &= np.sqrt(last[..., 0]) + off_middle < reach[:, -1:]
    used = squared <= last[..., :1]
    used[~holds] = np.arange(tried) < count
    users = used.sum(axis=1)
    kept = np.argsort(-users, axis=1, kind="stable")[:, : np.count_nonzero(users, axis=1).max()]
    tile = np.arange(len(spots))[:, None]
    squared, used = squared[tile, :, kept].swapaxes(1, 2), used[tile, :, kept].swapaxes(1, 2)
    return candidates[tile, kept], squared.copy(), used, holds

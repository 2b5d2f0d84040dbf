"""Kriging from the nearest samples, for a tile of nearby points at once.

The points of a tile have nearly the same neighbours, so the matrix of all those is inverted once.
A small system then takes out, exactly, the few that each point does not use.
"""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.gridders.kriging_system import System, squared_distances

SIDE = 0.3  # of a tile, as a share of the distance to the last neighbour
FEWEST_POINTS, MOST_POINTS = 6, 96  # in a tile
CANDIDATES = 2.5  # round a tile's middle, for each neighbour


def cut_tiles(system: System, spots: Floats, count: int) -> Ints | None:
    """Tiles × points, as indices; the last is filled up with repeats. None if they would not pay."""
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
    """For tiles × points × (x, y): the solutions, and which of them hold."""
    members, squared, used, holds = _neighbours(system, spots, count)
    tiles, size, width = used.shape
    inverse = np.linalg.inv(system.matrices(members))
    right = system.right_sides(np.sqrt(squared))
    weight = right @ inverse
    if width > count:
        spare = (np.flatnonzero(~used) % width).reshape(tiles, size, -1)
        rows = (spare + (width + 1) * np.arange(tiles)[:, None, None]) * (width + 1)
        among_spare = inverse.take(rows[..., None] + spare[..., None, :])
        excess = np.take_along_axis(weight, spare, axis=2)[..., None]
        taken = np.zeros_like(weight)
        np.put_along_axis(taken, spare, np.linalg.solve(among_spare, excess)[..., 0], axis=2)
        weight -= taken @ inverse
    estimate = weight[..., :-1] @ system.values[members]
    return system.solution(estimate, np.einsum("tps,tps->tp", weight, right)), holds


def _neighbours(system: System, spots: Floats, count: int) -> tuple[Ints, Floats, Bools, Bools]:
    """Each tile's samples, their squared distances from its points, which each point uses, and
    whether those are surely its nearest: not so at a tie, or if one may lie beyond the candidates.
    """
    middle, tried = spots.mean(axis=1), min(int(CANDIDATES * count) + 8, len(system.spots))
    reach, candidates = system.tree.query(middle, tried)
    squared = squared_distances(spots, system.spots[candidates])
    last = np.sort(squared, axis=2)[..., count - 1 : count + 1]
    holds = last[..., 0] < last[..., 1]
    if tried < len(system.spots):
        off_middle = np.linalg.norm(spots - middle[:, None], axis=2)
        holds &= np.sqrt(last[..., 0]) + off_middle < reach[:, -1:]
    used = squared <= last[..., :1]
    used[~holds] = np.arange(tried) < count
    wanted = used.any(axis=1)
    kept = np.argsort(~wanted, axis=1, kind="stable")[:, : wanted.sum(axis=1).max()]
    tile = np.arange(len(spots))[:, None]
    squared, used = (part[tile, :, kept].swapaxes(1, 2).copy() for part in (squared, used))
    return candidates[tile, kept], squared, used, holds

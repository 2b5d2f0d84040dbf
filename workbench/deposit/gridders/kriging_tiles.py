"""Kriging from the nearest samples, for a tile of nearby points at once.

The points of a tile have nearly the same neighbours, so the matrix of all those is inverted once.
A small system then takes out, exactly, the few that each point does not use.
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
    """For tiles × points × (x, y): the solutions, and which of them hold."""
    members, squared, used, holds = _neighbours(system, spots, count)
    tiles, size, width = used.shape
    inverse = np.linalg.inv(system.matrices(members))
    right = system.right_sides(np.sqrt(squared))
    weight = right @ inverse
    if width > count:
        point, spare = np.divmod(np.flatnonzero(~used).reshape(tiles * size, -1).T.copy(), width)
        rows = (point // size * (width + 1) + spare) * (width + 1)
        places = point * (width + 1) + spare
        taken = np.zeros_like(weight)
        among_spare = np.empty((len(spare), *spare.shape))
        for row in range(len(spare)):
            inverse.take(rows[row] + spare[row:], out=among_spare[row, row:], mode="clip")
        taken.put(places, _eliminate(among_spare, weight.take(places)))
        weight -= taken @ inverse
    estimate = weight[..., :-1] @ system.values[members]
    return system.solution(estimate, np.einsum("tps,tps->tp", weight, right)), holds


def _eliminate(matrix: Floats, right: Floats) -> Floats:
    """Solves positive definite systems in place, from their upper triangles. With the systems
    along the last axis, this is several times as fast as calling LAPACK for each."""
    for pivot in range(len(right)):
        factors = matrix[:pivot, pivot] / matrix[range(pivot), range(pivot)]
        matrix[pivot, pivot:] -= np.einsum("ks,kjs->js", factors, matrix[:pivot, pivot:])
        right[pivot] -= np.einsum("ks,ks->s", factors, right[:pivot])
    for pivot in reversed(range(len(right))):
        right[pivot] -= np.einsum("ks,ks->s", matrix[pivot, pivot + 1 :], right[pivot + 1 :])
        right[pivot] /= matrix[pivot, pivot]
    return right


def _neighbours(system: System, spots: Floats, count: int) -> tuple[Ints, Floats, Bools, Bools]:
    """Each tile's samples, their squared distances from its points, which each point uses, and
    whether those are surely its nearest: not so at a tie, or if one may lie beyond the candidates.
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
    wanted = used.any(axis=1)
    kept = np.argsort(~wanted, axis=1, kind="stable")[:, : wanted.sum(axis=1).max()]
    tile = np.arange(len(spots))[:, None]
    squared, used = squared[tile, :, kept].swapaxes(1, 2), used[tile, :, kept].swapaxes(1, 2)
    return candidates[tile, kept], squared.copy(), used, holds

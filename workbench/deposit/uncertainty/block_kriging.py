"""Ordinary block kriging of one seam's quality in situ, with the covariance of its errors.

A block is the mean of its cells. The nugget is in every core, and averages out of a block.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.spatial.distance import cdist

from workbench.arrays import Floats, Ints
from workbench.deposit.grid import CELLS_A_SIDE, Grid, cell_places
from workbench.deposit.gridding.methods.kriging_system import KrigingSystem
from workbench.deposit.gridding.variogram import correlation, in_ranges
from workbench.deposit.uncertainty.panel import PAIRS_AT_ONCE, ErrorPanel
from workbench.settings.gridding import Variogram

MOST_HOLES = 500  # of a panel, which keeps one number for each of them and each block
MOST_HOLES_WITHIN = 300  # of its bounds, where a seam has more: the rest are a fringe round it
STEADYING = 1e-9  # of the sill, on the diagonal, so that every model can be factorised


@dataclass(frozen=True, eq=False)
class KrigedPanel:
    """What one set of holes says of some blocks, and of each of those holes."""

    panel: ErrorPanel  # with the root of the sill as its scale
    estimates: Floats  # members × cells
    misses: Floats  # each hole's value less its estimate from the others; NaN for a lone hole
    deviations: Floats  # of those misses
    core_share: float  # of the sill: the variance of a core about the block that it lies in


def cell_points(grid: Grid, across: Ints, along: Ints) -> Floats:
    """Return the centres of the cells of the blocks at these places, as blocks × cells × (x, y)."""
    rows, columns = ((index + 0.5) / CELLS_A_SIDE for index in cell_places(across, along))
    return np.stack(grid.to_world(columns * grid.along_m, rows * grid.across_m), axis=-1)


def split_into_panels(centres: Floats, holes: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield sets of blocks, each with its holes and their distances from its bounds, as indices.

    Both arrays are points × (along, across) in metres. One set holds all, unless holes are many.
    """
    waiting = [np.arange(len(centres))]
    while waiting:
        chosen = waiting.pop()
        low, high = centres[chosen].min(axis=0), centres[chosen].max(axis=0)
        away_m = np.hypot(*(holes - holes.clip(low, high)).T)
        if len(holes) > MOST_HOLES and (away_m == 0).sum() > MOST_HOLES_WITHIN:
            longer = (high - low).argmax()
            is_first = centres[chosen, longer] < (low + high)[longer] / 2
            waiting += [chosen[is_first], chosen[~is_first]]
        else:
            nearest = np.sort(np.argsort(away_m, kind="stable")[:MOST_HOLES])
            yield chosen, nearest, away_m[nearest]


def krige_blocks(
    grid: Grid,
    block: Ints,
    places: tuple[Ints, Ints],
    points: Floats,
    values: Floats,
    model: Variogram,
) -> KrigedPanel:
    """Return the kriging of blocks, at `places` (across, along), from values at distinct points."""
    system = KrigingSystem(points, values[:, None], model)
    identity = np.eye(len(points))
    matrix = system.correlations(cdist(system.spots, system.spots)) + STEADYING * identity
    whitening = solve_triangular(cholesky(matrix, lower=True), identity, lower=True)
    ones = whitening.sum(axis=1)
    mean = ones @ (whitening @ values) / (ones @ ones)
    dual = whitening @ (values - mean) @ whitening

    cells = system.stretch(cell_points(grid, *places))
    estimates, of_mean = np.empty(cells.shape[:2]), np.empty(len(block))
    explained = np.empty((len(block), len(points)), dtype=np.float32)
    step = max(PAIRS_AT_ONCE // (len(points) * cells.shape[1]), 1)
    for start in range(0, len(block), step):
        part = slice(start, start + step)
        ranges = cdist(cells[part].reshape(-1, 2), system.spots)
        shared = correlation(model.shape, ranges, system.structured)
        shared = shared.reshape(-1, cells.shape[1], len(points))
        estimates[part] = mean + shared @ dual
        explained[part] = whitened = shared.mean(axis=1) @ whitening.T
        of_mean[part] = (1 - whitened @ ones) / np.sqrt(ones @ ones)

    spread = np.sqrt(model.nugget + model.partial_sill)
    correlations = _block_correlations(grid, places, model, system.structured)
    panel = ErrorPanel(block, np.full(len(block), spread), correlations, explained, of_mean)
    # The diagonal of the inverse of the kriging matrix gives every hole's miss at once.
    precision = (whitening**2).sum(axis=0) - (ones @ whitening) ** 2 / (ones @ ones)
    if len(points) == 1:
        precision[:] = np.nan
    first = np.zeros(1, dtype=np.int64)
    core_share = 1 - float(correlations(first, first)[0, 0])
    return KrigedPanel(panel, estimates, dual / precision, spread / np.sqrt(precision), core_share)


def _block_correlations(
    grid: Grid, places: tuple[Ints, Ints], model: Variogram, structured: float
) -> Callable[[Ints, Ints], Floats]:
    """Return the mean correlation of two blocks' cells, read from a table of the steps between."""
    rows, columns = (int(np.ptp(place)) for place in places)
    across, along = np.mgrid[-rows : rows + 1, -columns : columns + 1].reshape(2, -1)
    cells = in_ranges(model, cell_points(grid, across, along) - (grid.origin_x, grid.origin_y))
    middle = len(cells) // 2
    each = (
        correlation(model.shape, cdist(cells[:, at], cells[middle]), structured).mean(axis=1)
        for at in range(cells.shape[1])
    )
    table = np.mean(list(each), axis=0)
    position = places[0] * (2 * columns + 1) + places[1]
    return lambda members, others: table[(position[members] + middle)[:, None] - position[others]]

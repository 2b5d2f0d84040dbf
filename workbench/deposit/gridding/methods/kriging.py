"""Ordinary kriging, from all the samples or from the nearest."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, partial

import numpy as np
from scipy.linalg.blas import dtrmm
from scipy.spatial.distance import cdist
from threadpoolctl import ThreadpoolController

from workbench.arrays import Floats
from workbench.deposit.gridding.faults import Faults
from workbench.deposit.gridding.methods.kriging_system import KrigingSystem
from workbench.deposit.gridding.methods.kriging_tiles import solve_tiles
from workbench.deposit.gridding.methods.neighbourhood import (
    NeighbourSearch,
    by_fault_block,
    uses_all,
)
from workbench.deposit.gridding.methods.surface import Surface
from workbench.deposit.gridding.methods.tiles import ENTRIES_AT_ONCE, by_tiles
from workbench.deposit.gridding.variogram import automatic_model
from workbench.settings.gridding import Gridding


def fit(samples: Floats, values: Floats, faults: Faults, gridding: Gridding) -> Surface:
    """Return the kriged surface. Without a variogram, each variable gets the one that fits it."""
    if gridding.variogram is not None:
        return _surface(samples, values, faults, gridding, with_variance=False)
    surfaces = [
        fit(samples, column[:, None], faults, with_variogram(samples, column, faults, gridding))
        for column in values.T
    ]
    return lambda points: np.hstack([surface(points) for surface in surfaces])


def fit_with_variance(
    samples: Floats, values: Floats, faults: Faults, gridding: Gridding
) -> Surface:
    """Return a surface with two columns: one variable's estimate and its kriging variance."""
    gridding = with_variogram(samples, values, faults, gridding)
    return _surface(samples, values[:, None], faults, gridding, with_variance=True)


def with_variogram(samples: Floats, values: Floats, faults: Faults, gridding: Gridding) -> Gridding:
    """Return the settings with a variogram, which is fitted to the values if they have none."""
    model = gridding.variogram or automatic_model(samples, values, faults)
    return gridding.model_copy(update={"variogram": model})


def _surface(
    samples: Floats, values: Floats, faults: Faults, gridding: Gridding, with_variance: bool
) -> Surface:
    def sheet(samples: Floats, values: Floats, faults: Faults) -> Surface:
        assert gridding.variogram is not None
        system = KrigingSystem(samples, values, gridding.variogram)
        if uses_all(samples, gridding.neighbours, faults):
            return _from_all(system, with_variance)
        search = NeighbourSearch(samples, gridding.neighbours, faults, system.stretch)
        is_tiled = faults.traces.is_empty and system.is_steady
        solve = partial(_by_tiles if is_tiled else _one_by_one, system, search)
        return solve if with_variance else lambda points: solve(points)[:, :-1]

    with one_thread():
        solve = by_fault_block(samples, values, faults, sheet)

    def surface(points: Floats) -> Floats:
        with one_thread():
            return solve(points)

    return surface


def _from_all(system: KrigingSystem, with_variance: bool) -> Surface:
    """Return the surface that uses every sample for every estimate.

    The equations are solved once, for the values, and an estimate is then one product.
    """
    matrix = system.matrices(np.arange(len(system.spots))[None])[0]
    dual = np.linalg.solve(matrix, np.pad(system.values, ((0, 1), (0, 0))))
    if with_variance:  # the inverse is symmetric, so one triangle gives the same at half the work
        inverse = np.linalg.inv(matrix)
        triangle = np.asfortranarray(np.triu(inverse) + np.triu(inverse.T, 1))

    def part(spots: Floats) -> Floats:
        right = system.right_sides(np.sqrt(cdist(spots, system.spots, "sqeuclidean")))
        if not with_variance:
            return np.asarray(right @ dual)
        explained = np.einsum("sp,ps->p", dtrmm(1.0, triangle, right.T), right)
        return system.solution(right @ dual, explained)

    return lambda points: _in_parts(part, system.stretch(points), len(matrix))


def _one_by_one(system: KrigingSystem, search: NeighbourSearch, points: Floats) -> Floats:
    return _in_parts(lambda part: system.solve_each(*search.near(part)), points, search.count**2)


def _by_tiles(system: KrigingSystem, search: NeighbourSearch, points: Floats) -> Floats:
    return by_tiles(
        system.tree,
        system.stretch(points),
        search.count,
        lambda tiles: solve_tiles(system, tiles, search.count),
        lambda left: _one_by_one(system, search, points[left]),
    )


def _in_parts(work: Callable[[Floats], Floats], rows: Floats, entries_a_row: int) -> Floats:
    step = max(ENTRIES_AT_ONCE // entries_a_row, 1)
    return np.concatenate([work(rows[start : start + step]) for start in range(0, len(rows), step)])


def one_thread() -> AbstractContextManager[object]:
    """Return a context in which BLAS uses one thread.

    On systems this small, BLAS threads gain nothing, and stall while the machine is busy.
    """
    limit: AbstractContextManager[object] = _libraries().limit(limits=1, user_api="blas")
    return limit


_libraries = cache(ThreadpoolController)

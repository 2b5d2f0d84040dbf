"""The waste in a pit, cut into slices that each know when they can go and when they must."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.deposit.model import Terrain
from workbench.deposit.pit import Pit, bench_levels_m, height_by_level, spread_to_cells
from workbench.settings.mine import Settings
from workbench.settings.schedule import Sequence
from workbench.waste.coal import CoalTimes


@dataclass(frozen=True, eq=False)
class Slices:
    """One entry for the waste of each cell and bench, parted where coal to be sold lies in it."""

    cell: Ints  # flat index
    bench: Ints  # from 0
    bottom_m: Floats  # the pit is down to here, or to the coal, once the slice has gone
    bank_m3: Floats
    free: Ints  # the first period in which no coal is in its way
    due: Ints  # the period by whose end it must be gone
    gone: Bools  # stripped already, for coal that was mined before the plan


def slice_waste(terrain: Terrain, pit: Pit, coal: CoalTimes, settings: Settings) -> Slices:
    """All that lies in the pit, apart from the wanted coal."""
    grid = terrain.grid
    levels_m = bench_levels_m(grid)
    levels_m[[0, -1]] = -np.inf, np.inf
    needed = _first_needed(terrain, pit, coal, settings.sequence)
    free = np.minimum(_freed_by_higher_benches(grid, coal, settings.sequence), needed)
    due = np.maximum(needed - settings.waste.uncovered_periods, free)

    parts = []
    top_m, coal_gone = terrain.ground_m, np.zeros(grid.cell_shape, dtype=np.int64)

    def add_layer(heights_m: Floats, bottom_m: Floats, untouched: Bools) -> None:
        at = np.flatnonzero(heights_m > 1e-9)
        bench, cell = np.divmod(at, bottom_m.size)
        waits = coal_gone.ravel()[cell]
        times = [np.maximum(period.ravel()[at], waits) for period in (free, due)]
        lowest_m = np.maximum(bottom_m.ravel()[cell], levels_m[bench])
        gone = (needed.ravel()[at] == 0) & (waits == 0) & ~untouched.ravel()[cell]
        bank_m3 = heights_m.ravel()[at] * grid.cell_area_m2
        parts.append((cell, bench, lowest_m, bank_m3, *times, gone))

    under_coal = np.zeros(grid.cell_shape, dtype=bool)
    for seam, wanted, first, last in zip(
        terrain.seams, coal.wanted, coal.first, coal.last, strict=True
    ):
        roof_m = np.where(wanted, np.minimum(seam.top_m, top_m), top_m)
        floor_m = np.where(wanted, np.minimum(seam.top_m - seam.thickness_m, top_m), top_m)
        beside_m = height_by_level(floor_m, roof_m, levels_m) * (1 - seam.share)
        add_layer(
            height_by_level(roof_m, top_m, levels_m) + beside_m, roof_m, under_coal & (first > 0)
        )
        under_coal |= wanted
        top_m, coal_gone = floor_m, np.maximum(coal_gone, last * wanted)
    add_layer(height_by_level(pit.floor_m, top_m, levels_m), pit.floor_m, np.zeros_like(under_coal))
    return Slices(*map(np.concatenate, zip(*parts, strict=True)))


def _first_needed(terrain: Terrain, pit: Pit, coal: CoalTimes, sequence: Sequence) -> Ints:
    """[bench, across, along]: the first period that digs coal for which this place must be open."""
    grid = terrain.grid
    needed = np.full((grid.benches, grid.rows, grid.columns), coal.never)
    rows, columns = np.indices(grid.cell_shape) // CELLS_A_SIDE
    deepest = np.full(grid.cell_shape, coal.never)
    for index, seam in enumerate(terrain.seams):
        at, first = coal.wanted[index], coal.first[index]
        bench = np.minimum(_bench_at(grid, seam.top_m), coal.bench[index])
        np.minimum.at(needed, (bench[at], rows[at], columns[at]), first[at])
        deepest[at] = first[at]

    # A piece of the final wall is cut for the coal at its foot, however steep the working face.
    for_foot = np.where(pit.inside, deepest.ravel()[pit.dug_for], coal.never)
    wall = pit.inside & (pit.dug_for != np.arange(deepest.size).reshape(deepest.shape))
    place = (_bench_at(grid, pit.floor_m)[wall], rows[wall], columns[wall])
    np.minimum.at(needed, place, for_foot[wall])

    for level in range(grid.benches):
        if level:
            below = ndimage.minimum_filter(needed[level - 1], _step(sequence), mode="nearest")
            needed[level] = np.minimum(needed[level], below)
        needed[level] = np.minimum.accumulate(needed[level, :, ::-1], axis=1)[:, ::-1]
    on_cells: Ints = np.minimum(spread_to_cells(needed), for_foot)
    return on_cells


def _freed_by_higher_benches(grid: Grid, coal: CoalTimes, sequence: Sequence) -> Ints:
    """[bench, across, along]: when the last coal goes that digging here would undercut."""
    gone = np.zeros((grid.benches, grid.rows, grid.columns), dtype=np.int64)
    _, rows, columns = np.nonzero(coal.wanted)
    place = (coal.bench[coal.wanted], rows // CELLS_A_SIDE, columns // CELLS_A_SIDE)
    np.maximum.at(gone, place, coal.last[coal.wanted])
    free = np.zeros_like(gone)
    for level in reversed(range(grid.benches - 1)):
        above = np.maximum(free[level + 1], gone[level + 1])
        free[level] = ndimage.maximum_filter(above, _step(sequence), mode="nearest")
    return spread_to_cells(free)


def _step(sequence: Sequence) -> tuple[int, int]:
    """The rows and columns of the next bench up that stand over one block."""
    width = 2 * sequence.setback + 1
    return width if sequence.side_walls else 1, width


def _bench_at(grid: Grid, elevation_m: Floats) -> Ints:
    bench = (elevation_m - grid.base_m) // grid.bench_m
    return np.clip(bench, 0, grid.benches - 1).astype(np.int64)

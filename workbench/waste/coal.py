"""A coal schedule laid out on the cells: which coal is sold, and when it is dug."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.grid import Grid, block_sums, cell_places, spread_to_cells
from workbench.deposit.model import Terrain
from workbench.schedule.plan import Plan
from workbench.schedule.sequence import digging_order
from workbench.settings.mine import Settings
from workbench.waste.benches import TRACE_M
from workbench.waste.islands import islands
from workbench.waste.state import WasteState

TRACE_SHARE = 1e-6  # a share of a block that is only a solver's rounding


@dataclass(frozen=True, eq=False)
class CoalTimes:
    """The coal on the cells, [seam, across, along]. Periods mean something only where `wanted`."""

    wanted: Bools  # some of it is sold, already mined, or left for after the plan's last period
    is_island: Bools  # rejected whole, but `wanted` all the same, so that no island stands on it
    first: Ints  # 0 where digging began before the plan
    last: Ints
    bench: Ints  # of the cell's block, from 0
    rejected: Floats  # share of the cell's coal
    roof_m: Floats  # where it is not wanted, both are the floor of the coal above, or the ground
    floor_m: Floats
    never: int  # stands for every period too late to matter to the plan


def mined_before(terrain: Terrain) -> Floats:
    """Return the share of each block, [seam, across, along], that was dug before period 1."""
    shape = len(terrain.seams), terrain.grid.rows, terrain.grid.columns
    return np.zeros(shape) if terrain.mined is None else terrain.mined


def cells_of(grid: Grid, blocks: Blocks) -> Ints:
    """Return the flat indices of each block's cells, [block, cell]."""
    across, along = cell_places(*grid.index(blocks.row, blocks.column))
    return across * grid.cell_shape[1] + along


def time_blocks(blocks: Blocks, settings: Settings, plan: Plan) -> tuple[Bools, Ints, Ints, int]:
    """Return which blocks the plan wants, each one's first and last period, and `never`.

    A block is wanted if some of it is sold, or is left for after the plan's last period.
    """
    digs, count = plan.digs, len(blocks)
    never = plan.periods + settings.waste.uncovered_periods + 1
    sold = digs.where(digs.sold > TRACE_SHARE)
    first, last = np.full(count, never), np.zeros(count, dtype=np.int64)
    np.minimum.at(first, sold.block, sold.period)
    np.maximum.at(last, sold.block, sold.period)
    if not plan.whole_life:
        left, start, end = _beyond_the_plan(blocks, settings, plan)
        first[left] = np.minimum(first[left], start)
        last[left] = np.minimum(end, never)
    wanted = last > 0
    # A block that is sold in part stands in the way until its rejected part has gone too.
    dug = digs.where(digs.removed > TRACE_SHARE)
    np.minimum.at(first, dug.block, dug.period)
    np.maximum.at(last, dug.block, dug.period)
    return wanted, first, last, never


def time_coal(
    terrain: Terrain,
    blocks: Blocks,
    settings: Settings,
    plan: Plan,
    state: WasteState | None = None,
) -> CoalTimes:
    """Return which coal of each cell the plan wants, and when it begins and finishes it."""
    digs, count = plan.digs, len(blocks)
    wanted, first, last, never = time_blocks(blocks, settings, plan)
    grid, mined = terrain.grid, mined_before(terrain)
    across, along = grid.index(blocks.row, blocks.column)
    mined_share = mined[blocks.seam, across, along]
    wanted |= mined_share > 0
    island = _islands(terrain, (blocks.seam, across, along), wanted, state)
    wanted |= island

    def on_cells(values: Floats | Ints | Bools, merge: np.ufunc, empty: float) -> Floats:
        laid = np.full((len(terrain.seams), grid.rows, grid.columns), float(empty))
        place = (blocks.seam[wanted], across[wanted], along[wanted])
        merge.at(laid, place, values[wanted])
        return spread_to_cells(laid)

    has_coal = np.array([seam.share > 0 for seam in terrain.seams])
    top_bench = terrain.grid.benches - 1
    begun = spread_to_cells(mined > 0)
    rejected = np.bincount(digs.block, digs.rejected, count) * (1 - mined_share)
    wanted_cells = has_coal & (begun | (on_cells(wanted, np.maximum, 0) > 0))
    roof_m, floor_m = _roofs_and_floors_m(terrain, wanted_cells)
    return CoalTimes(
        wanted=wanted_cells,
        is_island=wanted_cells & (on_cells(~island, np.maximum, 0) == 0) & ~begun,
        first=np.where(begun, 0, on_cells(first, np.minimum, never)).astype(np.int64),
        last=on_cells(last, np.maximum, 0).astype(np.int64),
        bench=on_cells(blocks.bench - 1, np.minimum, top_bench).astype(np.int64),
        rejected=on_cells(rejected, np.maximum, 0),
        roof_m=roof_m,
        floor_m=floor_m,
        never=never,
    )


def _islands(
    terrain: Terrain, place: tuple[Ints, Ints, Ints], wanted: Bools, state: WasteState | None
) -> Bools:
    """Return which blocks, each at a `place` in the grid, are rejected whole within the pit."""
    is_wanted, is_rejected = mined_before(terrain) > 0, np.zeros_like(mined_before(terrain), bool)
    is_wanted[tuple(at[wanted] for at in place)] = True
    is_rejected[tuple(at[~wanted] for at in place)] = True
    buried = np.zeros_like(is_wanted)
    if state is not None and state.layout is not None:
        pit_m = state.layout.pit_surface_m(state.period)
        has_spoil = state.layout.dump_surface_m(state.period) > pit_m
        covered = [(seam.share > 0) & (pit_m > seam.top_m + TRACE_M) for seam in terrain.seams]
        buried = block_sums((np.array(covered) & has_spoil).astype(float)) > 0
    found: Bools = islands(is_wanted, is_rejected, buried)[place]
    return found & ~wanted


def _roofs_and_floors_m(terrain: Terrain, wanted: Bools) -> tuple[Floats, Floats]:
    roofs_m, floors_m = [], [terrain.ground_m]
    for seam, here in zip(terrain.seams, wanted, strict=True):
        top_m = floors_m[-1]
        roofs_m.append(np.where(here, np.minimum(seam.top_m, top_m), top_m))
        floors_m.append(np.where(here, np.minimum(seam.top_m - seam.thickness_m, top_m), top_m))
    return np.array(roofs_m), np.array(floors_m[1:])


def _beyond_the_plan(blocks: Blocks, settings: Settings, plan: Plan) -> tuple[Ints, Ints, Ints]:
    """Return the unfinished blocks, and the first and last period likely to dig each.

    Digging is taken to go on at the plan's mean rate, face by face and from the top down.
    """
    gone = plan.digs.removed_by(plan.periods, len(blocks))
    order = digging_order(blocks, settings.sequence)
    left = order[gone[order] < 1 - TRACE_SHARE]
    rate_t = max(float(gone @ blocks.raw_t) / plan.periods, 1.0)
    takes = (blocks.raw_t * (1 - gone))[left] / rate_t
    ends = takes.cumsum()
    start = np.floor(ends - takes + TRACE_SHARE).astype(np.int64) + 1
    end = np.maximum(np.ceil(ends - TRACE_SHARE).astype(np.int64), start)
    return left, plan.periods + start, plan.periods + end

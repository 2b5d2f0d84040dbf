"""The decided waste of one model, laid on another by where it lies, with the same volumes."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.deposit.model import Terrain
from workbench.schedule.areas import matches
from workbench.waste.benches import bench_at
from workbench.waste.layout import CoalCuts, Dumped, Stripped, WasteLayout
from workbench.waste.plan import LITRES
from workbench.waste.state import WasteState

OnCells = TypeVar("OnCells", Stripped, Dumped, CoalCuts)


def on_new_terrain(state: WasteState, old: Terrain, new: Terrain) -> WasteState:
    """Return the state with each new cell dug and filled as the old one under its centre was."""
    layout, source = state.layout, _cells_under(old, new)
    assert layout is not None

    def carried(pieces: OnCells) -> OnCells:
        cell, piece = matches(source, pieces.cell)
        order = np.argsort(piece, kind="stable")
        return replace(pieces.where(piece[order]), cell=cell[order])

    stripped, dumped = carried(layout.stripped), carried(layout.dumped)
    stripped = replace(
        stripped,
        bench=bench_at(new.grid, stripped.bottom_m),
        bank_m3=_adding_up_to(stripped.bank_m3, stripped.period, state.stripped_m3),
    )
    was_worked = (source >= 0) & (layout.start_m < old.ground_m).ravel()[source]

    def carried_surface(surface_m: Floats) -> Floats:
        flat_m = np.where(was_worked, surface_m.ravel()[source], new.ground_m.ravel())
        return flat_m.reshape(new.ground_m.shape)

    start_m, old_dump_m = carried_surface(layout.start_m), carried_surface(layout.old_dump_m)
    layout = WasteLayout(start_m, old_dump_m, stripped, dumped, carried(layout.coal))
    return replace(state, layout=layout)


def on_new_blocks(state: WasteState, source: Ints) -> WasteState:
    """Return the state of a table's waste, given the old block in each new one's place, or -1."""
    assert state.over_blocks is not None
    block, piece = matches(source, state.over_blocks.block)
    over = replace(state.over_blocks.where(piece), block=block)
    bank_m3 = _adding_up_to(over.bank_m3, over.period, state.stripped_m3)
    return replace(state, over_blocks=replace(over, bank_m3=bank_m3))


def with_swell(state: WasteState, swell: float) -> WasteState:
    """Return the state with as much spoil in the pit, and room for it, as this swell implies."""
    in_pit_m3 = state.in_pit_m3(swell)
    room_m3 = np.maximum.accumulate(np.maximum(state.dump_room_m3.cumsum(), in_pit_m3.cumsum()))
    if (room_m3 - state.dump_room_m3.cumsum()).max() > 1 / LITRES:
        state = replace(state, dump_room_m3=np.diff(room_m3, prepend=0.0))
    if state.layout is None:
        return state
    dumped = state.layout.dumped
    loose_m3 = _adding_up_to(dumped.loose_m3, dumped.period, in_pit_m3.clip(0))
    return replace(state, layout=replace(state.layout, dumped=replace(dumped, loose_m3=loose_m3)))


def _cells_under(old: Terrain, new: Terrain) -> Ints:
    """Return, for each new cell, the old one that holds its centre, or -1."""
    grid = old.grid
    along_m, across_m = grid.to_frame(*new.grid.to_world(*new.grid.cell_centres()))
    along = np.floor(along_m / grid.along_m * CELLS_A_SIDE).astype(np.int64).ravel()
    across = np.floor(across_m / grid.across_m * CELLS_A_SIDE).astype(np.int64).ravel()
    rows, columns = grid.cell_shape
    is_inside = (along >= 0) & (along < columns) & (across >= 0) & (across < rows)
    return np.where(is_inside, across * columns + along, -1)


def _adding_up_to(volumes_m3: Floats, period: Ints, totals_m3: Floats) -> Floats:
    """Return the volumes, scaled so that each period's add up to its total."""
    sums_m3 = np.bincount(period, volumes_m3, len(totals_m3))
    return np.asarray(volumes_m3 * (totals_m3 / np.maximum(sums_m3, 1e-9))[period])

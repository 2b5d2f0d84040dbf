"""How the pit and the room for the dump advance under a coal schedule."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.block_model.pit import Pit, project_pit
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Terrain
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.waste.bounds import by_free_and_due
from workbench.waste.coal import CoalTimes, time_coal
from workbench.waste.dump import DumpRoom, lay_out_dump
from workbench.waste.opening import (
    TRACE_M3,
    OldWorkings,
    after_old_workings,
    over_spoil,
    surveyed_spoil_m,
    under_surface,
)
from workbench.waste.state import WasteState
from workbench.waste.stripping import Slices, slice_rejected, slice_waste


@dataclass(frozen=True, eq=False)
class Advance:
    """The mine with no more stripped than is required. Volumes are by period, from 0."""

    terrain: Terrain
    pit: Pit  # of the coal that is sold, or still may be
    coal: CoalTimes
    slices: Slices
    dump: DumpRoom
    periods: int
    old_spoil_m3: float  # loose, of what was stripped before the plan; it fills the first room
    state: WasteState | None = None  # if given, `slices` and `dump` are only what it leaves
    ahead_m3: Floats | None = None  # what the state has stripped, by the period that needs it
    workings: OldWorkings | None = None  # of a mine under way; `slices` are what they leave
    old_dump_m: Floats | None = None  # the surface with their spoil, if a survey shows it

    @property
    def decided(self) -> int | None:
        """The last period that strips nothing more; None where there is pre-production."""
        if self.state is not None:
            return self.state.period
        return None if self.workings is None else 0

    @property
    def start_m(self) -> Floats:
        """The top of the undug ground before the plan."""
        return self.terrain.ground_m if self.workings is None else self.workings.start_m

    @property
    def assumed_m3(self) -> float:
        """The bank m³ that are taken as gone only so that there is no pre-production."""
        return 0.0 if self.workings is None else self.workings.assumed_m3

    @property
    def waste_m3(self) -> Floats:
        """The waste by the first and the last period in which it can be stripped: [free, due]."""
        return by_free_and_due(self.slices.bank_m3, self.slices.free, self.slices.due, self.periods)

    @property
    def dump_room_m3(self) -> Floats:
        """The loose room that opens in each period."""
        count = self.periods + 1
        room_m3 = np.bincount(self.dump.opens, self.dump.loose_m3, count)[:count].astype(float)
        room_m3[0] = max(room_m3[0] - self.old_spoil_m3, 0.0)
        return room_m3

    def pit_surface_m(self, period: int) -> Floats:
        """Return the top of the undug ground on the cells at the end of `period`."""
        surface_m = self.start_m.copy()
        gone = (self.slices.due <= period) & ~self.slices.is_coal
        np.minimum.at(surface_m.reshape(-1), self.slices.cell[gone], self.slices.bottom_m[gone])
        dug = self.coal.wanted & (self.coal.last <= period)
        coal_floor_m: Floats = np.where(dug, self.coal.floor_m, np.inf).min(axis=0)
        return np.minimum(surface_m, coal_floor_m)

    def dump_surface_m(self, period: int) -> Floats:
        """Return the surface on the cells at the end of `period` if all the room were filled."""
        surface_m = self.pit_surface_m(period).ravel()
        if self.old_dump_m is not None:
            has_spoil = self.old_dump_m > self.start_m
            surface_m = np.where(has_spoil.ravel(), self.old_dump_m.ravel(), surface_m)
        filled = self.dump.opens <= period
        np.maximum.at(surface_m, self.dump.cell[filled], self.dump.top_m[filled])
        return surface_m.reshape(self.terrain.grid.cell_shape)


def simulate_advance(
    terrain: Terrain,
    blocks: Blocks,
    settings: Settings,
    plan: Plan,
    state: WasteState | None = None,
) -> Advance:
    """Return when each slice of waste can and must go for a coal plan, and when room opens."""
    coal = time_coal(terrain, blocks, settings, plan, state)
    pit = project_pit(terrain, settings.waste.wall_deg, coal.wanted)
    coal_m = (coal.roof_m - coal.floor_m) * np.array([seam.share for seam in terrain.seams])
    on_the_floor = coal.floor_m <= pit.floor_m
    rejected = slice_rejected(terrain, blocks, plan.digs, coal_m * ~on_the_floor)
    slices = slice_waste(terrain, pit, coal, settings).plus(rejected)
    workings = None
    if terrain.surveyed_m is not None or (terrain.mined is not None and state is None):
        # A state holds what was taken as gone for its own plan, which this one need not be.
        uncovered = settings.waste.uncovered_periods if state is None else None
        slices, workings = after_old_workings(terrain, pit, coal, slices, uncovered)

    cleared = (coal.last * coal.wanted).max(axis=0).ravel()
    np.maximum.at(cleared, slices.cell, slices.due)
    floor_m = pit.floor_m + (coal_m * coal.rejected * on_the_floor).sum(axis=0)
    dump = lay_out_dump(
        terrain, pit.inside, floor_m, cleared.reshape(floor_m.shape), settings.waste
    )
    if state is None:
        advance = Advance(terrain, pit, coal, slices, dump, plan.periods, 0.0, workings=workings)
        return _with_old_spoil(advance, settings.waste.swell)
    left, taken_m3 = _part_slices(terrain, slices, state)
    room = _room_left(terrain, dump, state)
    ahead_m3 = np.bincount(slices.due.clip(max=plan.periods), taken_m3, plan.periods + 1)
    return Advance(terrain, pit, coal, left, room, plan.periods, 0.0, state, ahead_m3.astype(float))


def _with_old_spoil(advance: Advance, swell: float) -> Advance:
    """Return the advance with the spoil of any old workings: as surveyed, or else all of it."""
    terrain, workings = advance.terrain, advance.workings
    if workings is None:
        return advance
    if terrain.surveyed_m is None:
        return replace(advance, old_spoil_m3=swell * workings.stripped_m3)
    top_m = surveyed_spoil_m(terrain, workings, advance.dump)
    spoil_m = np.where(top_m > workings.start_m, top_m, -np.inf).ravel()
    return replace(advance, dump=over_spoil(terrain, advance.dump, spoil_m), old_dump_m=top_m)


def _part_slices(terrain: Terrain, slices: Slices, state: WasteState) -> tuple[Slices, Floats]:
    """Return the slices under the state's surface, due in open periods, and the m³ over it."""
    assert state.layout is not None
    dug, start_m, first = state.layout.stripped, state.layout.start_m, state.period + 1
    surface_m = np.where(start_m < terrain.ground_m, start_m, np.inf).ravel()
    np.minimum.at(surface_m, dug.cell[~dug.is_coal], dug.bottom_m[~dug.is_coal])
    under = under_surface(slices, surface_m)
    # Rejected coal goes with its dig, wherever the surface is.
    left_m3 = under.bank_m3 * (~slices.is_coal | (slices.due >= first))
    free, due, gone = slices.free.clip(first), slices.due.clip(first), left_m3 <= TRACE_M3
    left = replace(under, bank_m3=left_m3, free=free, due=due, gone=gone)
    return left.where(~gone), slices.bank_m3 - left_m3


def _room_left(terrain: Terrain, room: DumpRoom, state: WasteState) -> DumpRoom:
    """Return the room over the state's spoil, none of which opens before the first open period."""
    layout = state.layout
    assert layout is not None
    spoil_m = np.where(layout.old_dump_m > layout.start_m, layout.old_dump_m, -np.inf).ravel()
    np.maximum.at(spoil_m, layout.dumped.cell, layout.dumped.top_m)
    return over_spoil(terrain, replace(room, opens=room.opens.clip(state.period + 1)), spoil_m)

"""The waste of a mine that is under way as period 1 begins. It has no pre-production."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.pit import Pit
from workbench.deposit.model import Terrain
from workbench.waste.benches import TRACE_M
from workbench.waste.coal import CoalTimes
from workbench.waste.dump import DumpRoom
from workbench.waste.stripping import Slices

TRACE_M3 = 1e-6  # what rounding leaves of a slice that is gone, or of room that is full


@dataclass(frozen=True, eq=False)
class OldWorkings:
    """What was dug before period 1. Surfaces are elevations on the cells."""

    start_m: Floats  # the top of the undug ground
    is_mined_out: Bools  # nothing more is dug there, so that whatever lies on it is spoil
    stripped_m3: float  # bank, of the waste that no survey shows and that is taken as gone
    assumed_m3: float  # the part of that which only the plan's first coal needs gone


def after_old_workings(
    terrain: Terrain, pit: Pit, coal: CoalTimes, slices: Slices, uncovered_periods: int | None
) -> tuple[Slices, OldWorkings]:
    """Return the slices that are left as period 1 begins, and the workings that took the rest.

    A survey says what is gone. Beyond it, that is all that would have had to be gone by then,
    for the coal of the first `uncovered_periods` too. With None, nothing is gone beyond it.
    """
    shape, ground_m = terrain.grid.cell_shape, terrain.ground_m.ravel()
    surveyed_m = np.full(ground_m.size, np.nan)
    if terrain.surveyed_m is not None:
        surveyed_m = terrain.surveyed_m.ravel()
    is_finished = coal.wanted.any(axis=0) & ((coal.last * coal.wanted).max(axis=0) == 0)
    is_mined_out = pit.inside.ravel() & is_finished.ravel()[pit.dug_for.ravel()]
    is_due = np.zeros(len(slices.cell), dtype=bool)
    if uncovered_periods is not None:
        is_due = (slices.due == 0) & ~_may_stand(coal, slices, uncovered_periods)
    is_unseen = np.isnan(surveyed_m)[slices.cell]
    is_gone = np.where(is_unseen, is_due, is_mined_out[slices.cell] & ~slices.is_coal)

    start_m = np.fmin(ground_m, surveyed_m)
    np.minimum.at(start_m, slices.cell[is_gone], slices.bottom_m[is_gone])
    dug_floor_m = np.where(coal.wanted & (coal.last == 0), coal.floor_m, np.inf).min(axis=0)
    start_m = np.minimum(start_m, dug_floor_m.ravel())
    left = under_surface(slices, np.where(start_m < ground_m, start_m, np.inf))
    left = replace(left, free=left.free.clip(1), due=left.due.clip(1), gone=np.zeros_like(is_gone))
    workings = OldWorkings(
        start_m.reshape(shape),
        is_mined_out.reshape(shape),
        float(slices.bank_m3[is_gone & is_unseen].sum()),
        float(slices.bank_m3[is_gone & is_unseen & ~slices.gone].sum()),
    )
    return left.where(~is_gone & (left.bank_m3 > TRACE_M3)), workings


def _may_stand(coal: CoalTimes, slices: Slices, uncovered_periods: int) -> Bools:
    """Return the rock between seams that is due with its bench, but not for the coal under it."""
    roof_m = coal.roof_m.reshape(len(coal.roof_m), -1)[:, slices.cell]
    first = coal.first.reshape(len(roof_m), -1)[:, slices.cell]
    is_wanted = coal.wanted.reshape(len(roof_m), -1)[:, slices.cell]
    is_below = is_wanted & (roof_m <= slices.bottom_m + TRACE_M)
    is_needed = (is_below & (first <= uncovered_periods)).any(axis=0)
    return np.asarray((is_wanted & ~is_below).any(axis=0) & is_below.any(axis=0) & ~is_needed)


def under_surface(slices: Slices, surface_m: Floats) -> Slices:
    """Return each slice's part under a surface on the flat cells. Rejected coal stays whole."""
    top_m = np.where(slices.is_coal, slices.top_m, np.minimum(slices.top_m, surface_m[slices.cell]))
    share = ((top_m - slices.bottom_m) / (slices.top_m - slices.bottom_m)).clip(0)
    return replace(slices, top_m=top_m, bank_m3=slices.bank_m3 * np.where(slices.is_coal, 1, share))


def surveyed_spoil_m(terrain: Terrain, workings: OldWorkings, room: DumpRoom) -> Floats:
    """Return the top of the old spoil, or else of the undug ground, for a surveyed mine.

    Beyond the survey, the room that is open before period 1 is taken to be full.
    """
    assert terrain.surveyed_m is not None
    surveyed_m, start_m = terrain.surveyed_m, workings.start_m
    top_m = np.where(workings.is_mined_out, np.fmax(surveyed_m, start_m), start_m).ravel()
    is_full = (room.opens == 0) & np.isnan(surveyed_m).ravel()[room.cell]
    np.maximum.at(top_m, room.cell[is_full], room.top_m[is_full])
    return top_m.reshape(start_m.shape)


def over_spoil(terrain: Terrain, room: DumpRoom, spoil_m: Floats) -> DumpRoom:
    """Return the room over the top of some spoil, which is -inf on flat cells that have none."""
    over_spoil_m3 = (room.top_m - spoil_m[room.cell]) * terrain.grid.cell_area_m2
    loose_m3 = np.minimum(room.loose_m3, over_spoil_m3)
    return replace(room, loose_m3=loose_m3).where(loose_m3 > TRACE_M3)

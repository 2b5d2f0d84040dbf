"""From volumes by period back to places: slices of waste, and cells of the dump."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.settings.mine import Settings
from workbench.settings.schedule import Sequence
from workbench.waste.advance import Advance
from workbench.waste.cuts import queue_up
from workbench.waste.layout import CoalCuts, Dumped, Stripped, WasteLayout
from workbench.waste.plan import WastePlan
from workbench.waste.stretches import share_out

SLIVER_M3 = 0.1  # no slice or dump cell is parted for less


def place(advance: Advance, waste: WastePlan, settings: Settings) -> WasteLayout:
    """Return the places of a plan's volumes. Those of the advance's state stay as they are."""
    coal, ground_m, state = advance.coal, advance.terrain.ground_m, advance.state
    cells = np.flatnonzero(coal.wanted) % ground_m.size
    cuts = CoalCuts(cells, coal.floor_m[coal.wanted], coal.last[coal.wanted])
    is_open = np.arange(len(waste.stripped_m3)) > (state.period if state else -1)
    stripped = _strip(advance, waste.stripped_m3 * is_open, settings.sequence)
    in_pit_m3 = waste.in_pit_m3(settings.waste.swell).clip(0)
    first_room_m3 = float(advance.dump.loose_m3[advance.dump.opens == 0].sum())
    spoil = _dump(advance, np.append(min(advance.old_spoil_m3, first_room_m3), in_pit_m3 * is_open))
    if state is not None:
        assert state.layout is not None
        stripped, dumped = state.layout.stripped.plus(stripped), state.layout.dumped.plus(spoil)
        return WasteLayout(state.layout.start_m, state.layout.old_dump_m, stripped, dumped, cuts)

    start_m, old_spoil = advance.start_m, spoil.where(spoil.period < 0)
    old_dump_m = (start_m if advance.old_dump_m is None else advance.old_dump_m).copy()
    np.maximum.at(old_dump_m.reshape(-1), old_spoil.cell, old_spoil.top_m)
    return WasteLayout(start_m, old_dump_m, stripped, spoil.where(spoil.period >= 0), cuts)


def _strip(advance: Advance, stripped_m3: Floats, sequence: Sequence) -> Stripped:
    """Return what each period strips, given its bank m³."""
    slices, cuts = queue_up(advance, sequence.setback)
    period, taken_m3 = share_out(cuts, stripped_m3, sequence)
    at, turn, start, end = _parted(slices.bank_m3, taken_m3.cumsum())
    slices, height_m = slices.where(at), (slices.top_m - slices.bottom_m)[at]
    top_m = slices.top_m - start * height_m
    return Stripped(
        cell=slices.cell,
        bench=slices.bench,
        bottom_m=slices.bottom_m + (1 - end) * height_m,
        top_m=top_m,
        bank_m3=slices.bank_m3 * (end - start),
        period=np.clip(period[turn], slices.free, slices.due),  # a sliver may have changed cuts
        is_coal=slices.is_coal,
    )


def _dump(advance: Advance, loose_m3: Floats) -> Dumped:
    """Fill the room in the order in which it opens, with `loose_m3` by period from −1."""
    room = advance.dump
    order = np.lexsort((room.lift, room.position, room.opens))
    order = order[room.opens[order] < len(loose_m3) - 1]
    at, turn, start, end = _parted(room.loose_m3[order], loose_m3.cumsum())
    at = order[at]
    height_m = room.loose_m3[at] / advance.terrain.grid.cell_area_m2
    return Dumped(
        cell=room.cell[at],
        lift=room.lift[at],
        bottom_m=room.top_m[at] - (1 - start) * height_m,
        top_m=room.top_m[at] - (1 - end) * height_m,
        loose_m3=room.loose_m3[at] * (end - start),
        period=np.where((turn == 0) & (room.opens[at] == 0), -1, room.opens[at].clip(turn - 1)),
    )


def _parted(volumes_m3: Floats, totals_m3: Floats) -> tuple[Ints, Ints, Floats, Floats]:
    """Part a queue of volumes into turns, each of which takes it up to one running total.

    Return each part's volume (an index), its turn, and the shares at which it starts and ends.
    """
    edges_m3 = np.append(0.0, volumes_m3.cumsum())
    totals_m3 = np.minimum(totals_m3, edges_m3[-1])
    after = np.searchsorted(edges_m3, totals_m3)
    before_m3, after_m3 = edges_m3[(after - 1).clip(0)], edges_m3[after]
    nearest_m3 = np.where(totals_m3 - before_m3 < after_m3 - totals_m3, before_m3, after_m3)
    totals_m3 = np.where(abs(totals_m3 - nearest_m3) < SLIVER_M3, nearest_m3, totals_m3)
    cuts_m3 = np.union1d(edges_m3[edges_m3 <= totals_m3.max(initial=0)], totals_m3)
    at = np.searchsorted(edges_m3, cuts_m3[1:]) - 1
    start, end = ((m3 - edges_m3[at]) / np.diff(edges_m3)[at] for m3 in (cuts_m3[:-1], cuts_m3[1:]))
    return at, np.searchsorted(totals_m3, cuts_m3[1:]), start, end

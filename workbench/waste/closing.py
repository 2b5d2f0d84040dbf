"""Where the waste stands once a period's stripping is a fact.

A survey says where that was. Without one it is the likeliest: all that lay over the coal that was
dug, and then what the plan had next, up to the volume reported.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Terrain
from workbench.waste.benches import TRACE_M, bench_at
from workbench.waste.coal import cells_of
from workbench.waste.layout import CoalCuts, Dumped, Stripped, StrippedOverBlocks, WasteLayout
from workbench.waste.plan import WastePlan
from workbench.waste.state import WasteState
from workbench.waste.table_waste import place_numbers

SURVEY_M = 0.3  # a surveyed surface this near the one before shows no digging


@dataclass(frozen=True, eq=False)
class WasteReport:
    """What is known of one period's waste."""

    period: int
    sold: Floats  # the share of each block that it dug for sale
    is_finished: Bools  # the blocks that are gone by its end
    stripped_m3: float | None = None  # bank
    outside_dump_m3: float | None = None  # loose
    surface_m: Floats | None = None  # on the cells; NaN where it was not surveyed
    discard_m3: float = 0.0  # loose


@dataclass(frozen=True, eq=False)
class ClosedWaste:
    """The state after a period, and its bank m³ by cell or, for a table's waste, by block."""

    state: WasteState
    planned_m3: Floats
    stripped_m3: Floats
    in_plan_m3: Floats


def close_waste(
    terrain: Terrain | None, blocks: Blocks, waste: WastePlan, report: WasteReport, swell: float
) -> ClosedWaste:
    """Return the waste after a period, given a waste plan whose earlier periods are facts."""
    period, before = report.period, WasteState.after(waste, report.period - 1)
    pieces = waste.layout.stripped if waste.layout else waste.over_blocks
    assert pieces is not None
    pieces = pieces.where(pieces.period >= period)
    if isinstance(pieces, Stripped):
        assert terrain is not None
        taken, stripped = _stripped_cells(terrain, blocks, pieces, before, report)
        place, own, count = pieces.cell, stripped.cell, terrain.ground_m.size
    else:
        taken = _likeliest(pieces, _over_blocks_dug(blocks, report)[pieces.block], report)
        stripped = replace(pieces, bank_m3=pieces.bank_m3 * taken).where(taken > 0)  # type: ignore[assignment]
        place, own, count = pieces.block, pieces.block[taken > 0], len(blocks)
    placed_m3 = float(stripped.bank_m3.sum())
    total_m3 = round(placed_m3 if report.stripped_m3 is None else report.stripped_m3, 3)
    scale = total_m3 / placed_m3 if placed_m3 > 0 else 0.0
    stripped = replace(stripped, bank_m3=stripped.bank_m3 * scale, period=np.full(len(own), period))
    state = _volumes_added(before, waste, total_m3, report, swell)
    if isinstance(stripped, Stripped):
        assert terrain is not None and waste.layout is not None
        in_pit_m3 = state.in_pit_m3(swell)[-1]
        state = replace(state, layout=_laid_out(waste.layout, period, stripped, in_pit_m3))
        state = _with_coal_cut(state, terrain, blocks, report)
    else:
        assert before.over_blocks is not None
        state = replace(state, over_blocks=before.over_blocks.plus(stripped))
    planned_m3 = pieces.bank_m3 * (pieces.period == period)
    return ClosedWaste(
        state,
        np.bincount(place, planned_m3, count).astype(float),
        np.bincount(own, stripped.bank_m3, count).astype(float),
        np.bincount(place, planned_m3 * taken * min(scale, 1.0), count).astype(float),
    )


def _likeliest(
    pieces: Stripped | StrippedOverBlocks, is_over_coal: Bools, report: WasteReport
) -> Floats:
    """Return the share of each piece that is gone: those over dug coal, and then the plan's."""
    if report.stripped_m3 is None:
        return np.asarray(is_over_coal | (pieces.period == report.period), dtype=float)
    order = np.lexsort((pieces.period, ~is_over_coal))
    taken = np.zeros(len(order))
    taken[order] = _first_shares(pieces.bank_m3[order], report.stripped_m3)
    return np.where(is_over_coal, 1.0, taken)


def _first_shares(volumes_m3: Floats, total_m3: float) -> Floats:
    """Return the share of each volume in a queue that its first `total_m3` hold."""
    before_m3 = volumes_m3.cumsum() - volumes_m3
    return np.asarray(((total_m3 - before_m3) / np.maximum(volumes_m3, 1e-9)).clip(0, 1))


def _over_blocks_dug(blocks: Blocks, report: WasteReport) -> Bools:
    """Return the blocks of a table that sold coal, or that lie over one that did."""
    place = place_numbers(blocks)
    level = blocks.bench * len(blocks.seam_names) - blocks.seam
    lowest = np.full(place.max() + 1, level.max() + 1)
    np.minimum.at(lowest, place[report.sold > 0], level[report.sold > 0])
    return np.asarray(level >= lowest[place])


def _stripped_cells(
    terrain: Terrain, blocks: Blocks, pieces: Stripped, before: WasteState, report: WasteReport
) -> tuple[Floats, Stripped]:
    """Return the share of each planned piece that is gone, and all that the period stripped."""
    floor_m = _bared_to_m(terrain, blocks, report)
    is_over_coal = ~pieces.is_coal & (pieces.bottom_m >= floor_m[pieces.cell] - TRACE_M)
    height_m, beyond = pieces.top_m - pieces.bottom_m, None
    if report.surface_m is None:
        taken = _likeliest(pieces, is_over_coal, report)
    else:
        assert before.layout is not None
        was_m = before.layout.pit_surface_m(before.period).ravel()
        is_dug = report.surface_m.ravel() < was_m - SURVEY_M
        now_m = np.where(is_dug, report.surface_m.ravel(), was_m)
        cut_m = (pieces.top_m - now_m[pieces.cell]).clip(0, height_m) * is_dug[pieces.cell]
        taken = np.where(is_over_coal, 1.0, cut_m / np.maximum(height_m, TRACE_M))
        taken = np.where(pieces.is_coal, pieces.period == report.period, taken)
        beyond = _beyond_the_pit(terrain, pieces, was_m, now_m)
    bottom_m = pieces.top_m - taken * height_m
    stripped = replace(pieces, bottom_m=bottom_m, bank_m3=pieces.bank_m3 * taken).where(taken > 0)
    return taken, stripped if beyond is None else stripped.plus(beyond)


def _bared_to_m(terrain: Terrain, blocks: Blocks, report: WasteReport) -> Floats:
    """Return, for each cell, the floor of the lowest block sold from it; inf for none.

    A block that is only begun may lie under waste in part, and so proves nothing of a survey.
    """
    is_sold = report.sold > 0
    if report.surface_m is not None:
        is_sold &= report.is_finished
    floors_m = np.array([(seam.top_m - seam.thickness_m).ravel() for seam in terrain.seams])
    has_coal = np.array([seam.share.ravel() > 0 for seam in terrain.seams])
    cells, seam = cells_of(terrain.grid, blocks)[is_sold], blocks.seam[is_sold, None]
    floor_m = np.full(terrain.ground_m.size, np.inf)
    np.minimum.at(floor_m, cells, np.where(has_coal[seam, cells], floors_m[seam, cells], np.inf))
    return floor_m


def _beyond_the_pit(terrain: Terrain, pieces: Stripped, was_m: Floats, now_m: Floats) -> Stripped:
    """Return the rock that a survey shows gone, under all that the plan ever strips of a cell."""
    top_m, rock = was_m.copy(), pieces.where(~pieces.is_coal)
    np.minimum.at(top_m, rock.cell, rock.bottom_m)
    height_m = (top_m - now_m).clip(0)
    for seam in terrain.seams:
        roof_m, floor_m = seam.top_m.ravel(), (seam.top_m - seam.thickness_m).ravel()
        coal_m = (np.minimum(roof_m, top_m) - np.maximum(floor_m, now_m)).clip(0)
        height_m -= coal_m * (seam.share.ravel() > 0)  # the rock beside it went with its cover
    cell = np.flatnonzero(height_m > TRACE_M)
    bank_m3, is_coal = height_m[cell] * terrain.grid.cell_area_m2, np.zeros(len(cell), dtype=bool)
    bench = bench_at(terrain.grid, now_m[cell])
    return Stripped(cell, bench, now_m[cell], top_m[cell], bank_m3, np.zeros_like(cell), is_coal)


def _volumes_added(
    before: WasteState, waste: WastePlan, stripped_m3: float, report: WasteReport, swell: float
) -> WasteState:
    """Return the state with one more period's volumes, which add up whatever was planned."""
    assert waste.uncovered_t is not None

    def planned(column: Floats) -> float:
        return float(column[before.period + 1]) if len(column) > before.period + 1 else 0.0

    ahead_m3 = float(before.stripped_m3.sum() - before.required_m3.sum()) + stripped_m3
    spoil_m3, outside_m3 = swell * stripped_m3 + report.discard_m3, report.outside_dump_m3
    lacking_m3 = float(before.in_pit_m3(swell).sum() + spoil_m3 - before.dump_room_m3.sum())
    if outside_m3 is None:
        outside_m3 = max(planned(waste.outside_dump_m3), lacking_m3 - planned(waste.dump_room_m3))
    outside_m3 = round(min(outside_m3, spoil_m3), 3)
    room_m3 = max(planned(waste.dump_room_m3), lacking_m3 - outside_m3)
    return WasteState(
        np.append(before.required_m3, min(planned(waste.required_m3), max(ahead_m3, 0.0))),
        np.append(before.dump_room_m3, room_m3),
        np.append(before.stripped_m3, stripped_m3),
        np.append(before.outside_dump_m3, outside_m3),
        np.append(before.uncovered_t, planned(waste.uncovered_t)),
        layout=None,
        discard_m3=np.append(before.discard_m3, report.discard_m3),
    )


def _laid_out(
    planned: WasteLayout, period: int, stripped: Stripped, in_pit_m3: float
) -> WasteLayout:
    """Return the layout through a period, with its spoil in the room that the plan fills next."""
    room = planned.dumped.where(planned.dumped.period >= period)
    room = room.where(np.argsort(room.period, kind="stable"))
    filled = _first_shares(room.loose_m3, in_pit_m3)
    loose_m3 = room.loose_m3 * filled
    spoil = Dumped(
        room.cell,
        room.lift,
        room.bottom_m,
        room.bottom_m + filled * (room.top_m - room.bottom_m),
        loose_m3 * in_pit_m3 / max(float(loose_m3.sum()), 1e-9),
        np.full(len(filled), period),
    )
    before = planned.through(period - 1)
    return replace(
        before,
        stripped=before.stripped.plus(stripped),
        dumped=before.dumped.plus(spoil.where(filled > 0)),
    )


def _with_coal_cut(
    state: WasteState, terrain: Terrain, blocks: Blocks, report: WasteReport
) -> WasteState:
    """Return the state with each cell dug to the floor of the coal that the period finished."""
    assert state.layout is not None
    finished = replace(report, sold=report.sold * report.is_finished)
    floor_m = _bared_to_m(terrain, blocks, finished)
    cell: Ints = np.flatnonzero(np.isfinite(floor_m))
    cuts = CoalCuts(cell, floor_m[cell], np.full(len(cell), report.period))
    return replace(state, layout=replace(state.layout, coal=state.layout.coal.plus(cuts)))

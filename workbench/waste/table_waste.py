"""Waste that a reserve table gives as one volume over each block, with no ground to shape it.

A place is a row and a column, with all its blocks. The table says nothing of the dump, so a place
that is mined out is taken to hold as much spoil as came out of it.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.schedule.plan import Plan
from workbench.schedule.sequence import digging_order
from workbench.settings.mine import Settings
from workbench.waste.bounds import by_free_and_due
from workbench.waste.coal import time_blocks
from workbench.waste.islands import NARROWEST_NECK, islands
from workbench.waste.layout import StrippedOverBlocks
from workbench.waste.state import WasteState

LITRE_M3 = 1e-3  # what rounding to litres leaves of waste that is gone
WHAT_IS_ASSUMED = (
    "The waste is the table's, and each place that is mined out is taken to hold as much spoil as "
    "came out of it. Walls, hauls and the fleet are not modelled, and rejected coal is not counted "
    "as waste."
)


@dataclass(frozen=True, eq=False)
class TableAdvance:
    """The mine with no more stripped than is required, as `Advance` gives it for a terrain."""

    blocks: Blocks
    wanted: Bools  # these five are by block: some of its coal is sold, or still may be
    bank_m3: Floats  # still to be stripped; none over coal that nothing needs uncovered
    free: Ints  # the first period in which its waste can be stripped
    due: Ints  # the period by whose end it must be gone
    bare_from: Ints  # the period that finishes the coal over it
    order: Ints  # the blocks, with the waste that is due soonest first
    dump_room_m3: Floats  # loose, that opens in each period from 0
    left_in_ground_m3: float
    state: WasteState | None = None  # if given, the waste and the room are only what it leaves
    ahead_m3: Floats | None = None  # what the state has stripped, by the period that needs it
    is_gone: Bools | None = None  # of a mine under way: the waste that went before period 1

    @property
    def decided(self) -> int | None:
        """The last period that strips nothing more; None where there is pre-production."""
        if self.state is not None:
            return self.state.period
        return None if self.is_gone is None else 0

    @property
    def assumed_m3(self) -> float:
        """The bank m³ that are taken as gone only so that there is no pre-production."""
        assert self.blocks.waste_m3 is not None
        return 0.0 if self.is_gone is None else float(self.blocks.waste_m3 @ self.is_gone)

    @property
    def periods(self) -> int:
        return len(self.dump_room_m3) - 1

    @property
    def waste_m3(self) -> Floats:
        """The waste by the first and the last period in which it can be stripped: [free, due]."""
        return by_free_and_due(self.bank_m3, self.free, self.due, self.periods)

    def placed(self, stripped_m3: Floats) -> StrippedOverBlocks:
        """Return whose waste each period strips, the soonest due first, after that of the state."""
        order = self.order[self.due[self.order] <= self.periods]
        left_m3, free, due = self.bank_m3[order], self.free[order], self.due[order]
        # Waste that went before the plan is entered with no volume, for later plans to know of.
        gone = np.empty(0, np.int64) if self.is_gone is None else np.flatnonzero(self.is_gone)
        done = StrippedOverBlocks(gone, np.zeros(len(gone)), np.zeros_like(gone))
        if self.state is not None and self.state.over_blocks is not None:
            done = self.state.over_blocks
        owed_m3 = 0.0
        for period in range(self.state.period + 1 if self.state else 0, len(stripped_m3)):
            owed_m3 += stripped_m3[period]
            open_m3 = left_m3 * (free <= period)
            taken_m3 = np.clip(owed_m3 - (open_m3.cumsum() - open_m3), 0, open_m3)
            goes_whole = (due == period) | (left_m3 - taken_m3 < LITRE_M3)
            taken_m3 = np.where(goes_whole, open_m3, taken_m3)
            left_m3, owed_m3 = left_m3 - taken_m3, owed_m3 - taken_m3.sum()
            at = np.flatnonzero(taken_m3)
            done = done.plus(StrippedOverBlocks(order[at], taken_m3[at], np.full(len(at), period)))
        return done

    def uncovered_t(self, stripped: StrippedOverBlocks, plan: Plan) -> Floats:
        """Return the raw tonnes that lie bare at the end of each period, of blocks that sell coal.

        A block is bare once all its waste and the coal over it are gone. One with no waste of its
        own counts from the period in which its waste would be due.
        """
        count, raw_t, digs = self.periods + 1, self.blocks.raw_t * self.wanted, plan.digs
        cleared = np.full(len(raw_t), -1)
        np.maximum.at(cleared, stripped.block, stripped.period)
        is_covered = (self.due >= count) & (self.bank_m3 > 0)
        bare = np.maximum(np.where((cleared < 0) | is_covered, self.due, cleared), self.bare_from)
        bare = np.minimum(bare, plan.dig_periods(len(raw_t))[0])
        bared_t = np.bincount(bare, raw_t, count)[:count]
        dug_t = np.bincount(digs.period, digs.removed * raw_t[digs.block], count)
        bare_t = (bared_t - dug_t).cumsum().round(3).clip(0)
        return np.asarray(bare_t + 0.0)  # which turns a -0.0 into 0.0

    def notes(self) -> list[str]:
        """Return the sentences that tell the planner what a table cannot give."""
        if self.left_in_ground_m3 < 1:
            return [WHAT_IS_ASSUMED]
        left = f"{self.left_in_ground_m3:,.0f} m³ of the table's waste"
        return [
            WHAT_IS_ASSUMED,
            f"{left} lies over rejected coal at the pit's edge, and is not stripped.",
        ]


def table_advance(
    blocks: Blocks, settings: Settings, plan: Plan, state: WasteState | None = None
) -> TableAdvance:
    """Return when the waste over each block can and must go for a coal plan, and when room opens.

    Waste is due `uncovered_periods` before any coal under it is begun. It waits for the coal over
    it, and until `extra_uncovered_periods` before it is due.
    """
    assert blocks.waste_m3 is not None
    rules, count = settings.waste, plan.periods + 1
    wanted, first, last, never = time_blocks(blocks, settings, plan)
    opened = wanted | _islands(blocks, wanted)
    place, layers = _layers(blocks)
    places = place.max() + 1
    needed, is_needed = np.where(opened, first, never), opened.copy()
    first_under, is_wanted_under = np.full(places, never), np.zeros(places, dtype=bool)
    for at in reversed(layers):
        needed[at] = first_under[place[at]] = np.minimum(needed[at], first_under[place[at]])
        is_needed[at] = is_wanted_under[place[at]] = opened[at] | is_wanted_under[place[at]]
    bare_from, finished = np.zeros(len(blocks), np.int64), np.zeros(places, np.int64)
    for at in layers:
        bare_from[at] = finished[place[at]]
        finished[place[at]] = np.maximum(finished[place[at]], last[at] * opened[at])
    earliest = needed - rules.uncovered_periods - rules.extra_uncovered_periods
    free = np.minimum(np.maximum(earliest, bare_from), needed)
    due = np.maximum(needed - rules.uncovered_periods, free)
    bank_m3 = blocks.waste_m3 * is_needed
    room_m3 = np.bincount(finished[place], rules.swell * bank_m3, count)[:count].astype(float)
    taken_m3, ahead_m3, is_gone = np.zeros(len(blocks)), None, None
    if settings.opening.mined:
        is_gone = (due == 0) & (bank_m3 > 0) if state is None else _gone_before(blocks, state)
        bank_m3, free, due = bank_m3 * ~is_gone, free.clip(1), np.where(is_gone, 0, due.clip(1))
        is_needed = is_needed | is_gone
    if state is not None:
        assert state.over_blocks is not None
        np.add.at(taken_m3, state.over_blocks.block, state.over_blocks.bank_m3)
        ahead_m3 = np.bincount(due.clip(max=plan.periods), taken_m3, count).astype(float)
        bank_m3 = np.where(bank_m3 - taken_m3 > LITRE_M3, bank_m3 - taken_m3, 0.0)
        free, due = free.clip(state.period + 1), due.clip(state.period + 1)
        room_m3 = _room_left_m3(room_m3, state, rules.swell)
    order = digging_order(blocks, settings.sequence)
    return TableAdvance(
        blocks=blocks,
        wanted=wanted,
        bank_m3=bank_m3,
        free=free,
        due=due,
        bare_from=bare_from,
        order=order[np.argsort(due[order], kind="stable")],
        dump_room_m3=room_m3,
        left_in_ground_m3=float((blocks.waste_m3 - taken_m3)[~is_needed].sum()),
        state=state,
        ahead_m3=ahead_m3,
        is_gone=is_gone,
    )


def _gone_before(blocks: Blocks, state: WasteState) -> Bools:
    """Return the blocks whose waste the state took to be gone before period 1."""
    over = state.over_blocks
    assert over is not None
    return np.isin(np.arange(len(blocks)), over.block[(over.period == 0) & (over.bank_m3 == 0)])


def table_strip_ratios(blocks: Blocks, sold_t: Floats) -> Floats:
    """Return the bank m³ saved for each clean tonne lost if the floor rises past each block."""
    assert blocks.waste_m3 is not None
    place, layers = _layers(blocks)
    saved_m3, lost_t, highest = np.zeros((3, place.max() + 1))
    ratio = np.zeros(len(blocks))
    for at in reversed(layers):
        lost_t[place[at]] += sold_t[at]
        saved_m3[place[at]] += blocks.waste_m3[at] * (lost_t[place[at]] > 0)
        ratio[at] = saved_m3[place[at]] / lost_t[place[at]].clip(1)
    for at in layers:  # A block goes no later than those over it, or it would keep their waste.
        ratio[at] = highest[place[at]] = np.maximum(ratio[at], highest[place[at]])
    return ratio


def _islands(blocks: Blocks, wanted: Bools) -> Bools:
    """Return the rejected blocks whose waste would stand alone in the pit, and so is stripped."""
    place = (blocks.seam, _closed_up(blocks.row), _closed_up(blocks.column))
    is_wanted, is_rejected, buried = np.zeros((3, *(at.max() + 1 for at in place)), dtype=bool)
    is_wanted[tuple(at[wanted] for at in place)] = True
    is_rejected[tuple(at[~wanted] for at in place)] = True
    return np.asarray(islands(is_wanted, is_rejected, buried)[place])


def _closed_up(numbers: Ints) -> Ints:
    """Return rows or columns from 0, with wide gaps narrowed so that a map of them stays small."""
    used, index = np.unique(numbers, return_inverse=True)
    return np.append(0, np.diff(used).clip(max=NARROWEST_NECK + 1).cumsum())[index]


def place_numbers(blocks: Blocks) -> Ints:
    """Return the number of each block's place, from 0 and without gaps."""
    return np.unique([blocks.row, blocks.column], axis=1, return_inverse=True)[1].ravel()


def _layers(blocks: Blocks) -> tuple[Ints, list[Ints]]:
    """Return each block's place, and the blocks that are first, second and so on from the top."""
    place = place_numbers(blocks)
    order = np.lexsort((blocks.seam, -blocks.bench, place))
    depth = np.arange(len(order)) - np.searchsorted(place[order], place[order])
    return place, [order[depth == level] for level in range(depth.max() + 1)]


def _room_left_m3(room_m3: Floats, state: WasteState, swell: float) -> Floats:
    """Return the room that the state's spoil leaves, none of which opens in a decided period."""
    filled_m3 = state.in_pit_m3(swell).sum()
    total_m3 = (room_m3.cumsum() - filled_m3).clip(0)
    total_m3[: state.period + 1] = 0
    return np.asarray(np.diff(total_m3, prepend=0.0))

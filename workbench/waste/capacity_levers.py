"""Two ways to lighten a schedule's waste: a slower advance, and leaving deep coal in the floor."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import ndimage

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.deposit.model import Model
from workbench.deposit.pit import sum_to_blocks
from workbench.progress import Progress
from workbench.schedule.brief import Brief
from workbench.schedule.frames import Frames
from workbench.schedule.ledger import ledger
from workbench.schedule.plan import Plan
from workbench.schedule.sequence import digging_order
from workbench.schedule.verify import dig_periods
from workbench.settings.section import by_period
from workbench.waste.capacity import Load

# Of the coal dug until the caps are last broken: the shares whose rejection is tried, in turn.
SHARES = (0.005, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.14, 0.2, 0.27, 0.35, 0.5)
CROWD_SHARES = (0.125, 0.25, 0.5, 1, 2)  # of a period's coal
LINGERING = 4  # periods
LONGEST = 4  # times the plan's periods, for a contract with little or no minimum


@dataclass(frozen=True, eq=False)
class Outlook:
    """A plan read as waste against tonnes sold, which changes little when its pace does."""

    model: Model
    brief: Brief
    plan: Plan
    margin: float

    @cached_property
    def load(self) -> Load:
        return Load.of(self.model, self.brief.settings, self.plan, self.margin)

    @cached_property
    def sold_t(self) -> Floats:
        """Clean, of each block."""
        digs, blocks = self.plan.digs, self.brief.blocks
        return np.bincount(digs.block, digs.sold, len(blocks)) * blocks.clean_t

    @cached_property
    def begun(self) -> Ints:
        return dig_periods(self.brief.blocks, self.plan)[0]

    @cached_property
    def shipped_t(self) -> Floats:
        """A running total, from period 0."""
        book = ledger(self.brief.blocks, self.brief.settings, self.plan)
        return np.append(0, book.shipped.clean_t.cumsum())

    @cached_property
    def _least_t(self) -> Floats:
        """The running total of the slowest deliveries, for as long as they could last."""
        brief = self.brief
        least_t = by_period(brief.settings.contract.min_t, LONGEST * self.plan.periods).copy()
        least_t[: brief.accepted] = np.diff(self.shipped_t)[: brief.accepted]
        return np.append(0, least_t.cumsum())[: (brief.horizon or len(least_t)) + 1]

    def _allowed_t(self, total_t: Floats) -> Floats:
        """By period, how far along a running total the fleet has uncovered; inf past its end."""
        lead, count = self.brief.settings.waste.uncovered_periods, len(self._least_t) - 1
        ahead_t = np.append(total_t, total_t[-1] + np.zeros(lead))
        if not self.plan.whole_life:
            ahead_t[len(total_t) :] += np.arange(1, lead + 1) * total_t[-1] / self.plan.periods
        can_m3 = self.load.capacity_m3(count)
        allowed_t = np.interp(can_m3, self.load.required_m3, ahead_t[lead:], right=np.inf)
        return np.append(np.full(lead, allowed_t[0]), allowed_t)

    @cached_property
    def troubled_until(self) -> int:
        """The plan's last period that breaks a cap however slow the advance; -1 if none does."""
        allowed_t, least_t = self._allowed_t(self.shipped_t), self._least_t
        lead = len(allowed_t) - len(least_t)
        least_t = np.append(least_t, least_t[-1] + np.diff(least_t)[-1] * np.arange(1, lead + 1))
        late = (allowed_t < least_t - 1) & (np.arange(len(least_t)) > self.brief.accepted)
        periods = np.searchsorted(self.shipped_t, allowed_t[late])
        return int(np.append(periods, np.flatnonzero(self.load.overflow_m3 > 0)).max(initial=-1))

    def without(self, rejected: Bools) -> "Outlook":
        """With those blocks rejected in the periods that dig them, and nothing in their place."""
        digs = self.plan.digs
        keep = ~rejected[digs.block]
        lost = digs.rejected + digs.sold * ~keep
        digs = replace(
            digs, delivered=digs.delivered * keep, stockpiled=digs.stockpiled * keep, rejected=lost
        )
        frames = self.frames.rejecting(rejected)
        return Outlook(
            self.model,
            replace(self.brief, frames=frames),
            replace(self.plan, digs=digs),
            self.margin,
        )

    @property
    def frames(self) -> Frames:
        return self.brief.frames or Frames.open(len(self.brief.blocks))

    @property
    def may_reject(self) -> Bools:
        """Not blocks that are begun in accepted periods, or that the planner pinned to a period."""
        frames = self.frames
        return (self.sold_t > 0) & (self.begun > self.brief.accepted) & (frames.first < frames.last)

    def slowed(self, crowded: Bools) -> Brief:
        """With deliveries and frames held to the fleet's pace, and least in `crowded` periods."""
        settings, frames = self.brief.settings, self.frames
        if settings.capacity.waste_m3 is None:
            return self.brief
        contract = settings.contract.model_copy(update={"max_t": self._most_t(crowded)})
        first = np.maximum(frames.first, np.minimum(self._uncovered_in(), frames.last))
        return replace(
            self.brief,
            settings=settings.model_copy(update={"contract": contract}),
            frames=Frames(first, frames.last, frames.reject),
        )

    def _most_t(self, crowded: Bools) -> tuple[float, ...]:
        """As much as possible as soon as possible, leaving enough for every later minimum."""
        contract, least_t = self.brief.settings.contract, self._least_t
        count = len(least_t) - 1
        spare_t = self._allowed_t(self.shipped_t)[: count + 1] - least_t
        spare_t = np.minimum.accumulate(spare_t[::-1])[::-1]
        low_t, most_t = by_period(contract.min_t, count), by_period(contract.max_t, count).copy()
        ahead_t = 0.0
        for index in range(self.brief.accepted, count):
            reached_t = least_t[index] + ahead_t + np.array([0, most_t[index]])
            start, end = np.searchsorted(self.shipped_t, reached_t, side="right")
            band_t = most_t[index] - low_t[index]
            if crowded[start : end + 1].any():
                band_t = max(most_t[index] / 2 - low_t[index], 0)
            more_t = float(np.clip(spare_t[index + 1] - ahead_t, 0, band_t))
            most_t[index], ahead_t = low_t[index] + more_t, ahead_t + more_t
        return (*most_t.tolist(), float(by_period(contract.max_t, count + 1)[-1]))

    def _uncovered_in(self) -> Ints:
        """The period in which each block can be reached, in the plan's own order."""
        blocks, periods = self.brief.blocks, self.plan.periods
        order = digging_order(blocks, self.brief.settings.sequence)
        order = order[np.argsort(self.begun[order], kind="stable")]
        before_t = np.empty(len(blocks))
        before_t[order] = self.sold_t[order].cumsum() - self.sold_t[order]
        opened_t = np.bincount(self.begun, self.sold_t, periods + 1)[: periods + 1].cumsum()
        first = np.searchsorted(self._allowed_t(opened_t), before_t + 1e-3).clip(1)
        return np.where((self.begun <= self.brief.accepted) | (self.begun > periods), 1, first)


def lightened(outlook: Outlook, progress: Progress) -> Outlook | None:
    """Without the least deep coal that lets a slow advance keep the caps; None if none does."""
    if outlook.troubled_until < 0:
        return outlook
    lead = outlook.brief.settings.waste.uncovered_periods
    ratio, until = waste_for_each_t(outlook), outlook.troubled_until
    for share in SHARES:
        progress.check()
        among = outlook.may_reject & (outlook.begun <= until + lead)
        trial = outlook.without(_worst(ratio, among, outlook.sold_t, share))
        if trial.troubled_until < 0:
            return trial
        until = max(until, trial.troubled_until)
    return None


def uncrowded(outlook: Outlook, progress: Progress) -> Outlook:
    """Without the coal that best thins the crowds of waste which cannot be stripped early."""
    best = outlook
    for rejected in _thinnings(outlook):
        if best.load.crowded_m3.max() <= 0:
            break
        progress.check()
        best = min(best, outlook.without(rejected), key=_crowding_m3)
    return best if best is outlook else _without_lingering(best, outlook.load.crowded_m3)


def _without_lingering(outlook: Outlook, crowded_m3: Floats) -> Outlook:
    """Coal that is finished shortly before a crowd must not be finished later next time."""
    frames, done = outlook.frames, dig_periods(outlook.brief.blocks, outlook.plan)[1]
    freed = crowded_m3.argmax(axis=0)[crowded_m3.max(axis=0) > 0] + 1
    near = np.isin(done, freed[:, None] - np.arange(LINGERING)) & (done > outlook.brief.accepted)
    frames = frames.between(near, frames.first[near], np.minimum(frames.last, done)[near])
    return replace(outlook, brief=replace(outlook.brief, frames=frames))


def _crowding_m3(outlook: Outlook) -> float:
    return float(outlook.load.crowded_m3.max(axis=0).sum())


def _thinnings(outlook: Outlook) -> Iterator[Bools]:
    """More and more of the high coal that holds each crowd back, or of the deep that needs it."""
    crowded_m3, blocks = outlook.load.crowded_m3, outlook.brief.blocks
    lead = outlook.brief.settings.waste.uncovered_periods
    done, ratio = dig_periods(blocks, outlook.plan)[1], waste_for_each_t(outlook)
    height = blocks.bench - blocks.seam / len(blocks.seam_names)
    lasts = np.flatnonzero(crowded_m3.max(axis=0) > 0)
    for share in CROWD_SHARES:
        high, deep = np.zeros((2, len(blocks)), dtype=bool)
        for before, last in zip(crowded_m3[:, lasts].argmax(axis=0), lasts, strict=True):
            holds = (done > before + 1 - share) & (done <= before + 1)
            needs = (outlook.begun > before) & (outlook.begun <= last + lead)
            high |= _worst(height, holds & outlook.may_reject, outlook.sold_t, min(share, 1))
            deep |= _worst(ratio, needs & outlook.may_reject, outlook.sold_t, share / 4)
        yield from (high, deep)


def _worst(ratio: Floats, among: Bools, amount: Floats, share: float) -> Bools:
    """The blocks of highest `ratio` that hold `share` of the amount that is `among` them."""
    order = np.flatnonzero(among)[np.argsort(-ratio[among], kind="stable")]
    chosen = np.zeros(len(ratio), dtype=bool)
    chosen[order] = amount[order].cumsum() - amount[order] < share * amount[order].sum()
    return chosen


def waste_for_each_t(outlook: Outlook) -> Floats:
    """Of each block: the bank m³ saved for each clean tonne lost, if the floor rises past it.

    It is a mean over the blocks around, since walls take up most of what a lone block saves.
    """
    terrain, blocks = outlook.model.terrain, outlook.brief.blocks
    assert terrain is not None
    grid = terrain.grid
    place = (blocks.seam, *grid.index(blocks.row, blocks.column))
    sold_t = np.zeros((len(terrain.seams), grid.rows, grid.columns))
    np.add.at(sold_t, place, outlook.sold_t)
    over_m, cover_m = terrain.ground_m, []
    for seam, tonnes in zip(terrain.seams, sold_t, strict=True):
        sold = (tonnes > 0).repeat(CELLS_A_SIDE, 0).repeat(CELLS_A_SIDE, 1) & (seam.share > 0)
        cover_m.append((over_m - seam.top_m).clip(0) * sold)
        over_m = np.where(sold, seam.top_m - seam.thickness_m, over_m)
    cover_m3 = sum_to_blocks(np.array(cover_m)) * grid.cell_area_m2
    saved_m3, lost_t = (
        ndimage.uniform_filter(of[::-1].cumsum(axis=0)[::-1], (1, 3, 3), mode="constant")
        for of in (cover_m3, sold_t)
    )
    # A seam goes no later than those above it, since it would keep their waste in the pit.
    return np.asarray(np.maximum.accumulate(saved_m3 / lost_t.clip(1), axis=0)[place])

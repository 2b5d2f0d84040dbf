"""A coal plan read as waste against tonnes sold, which changes little when the plan's pace does."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.model import Terrain
from workbench.schedule.flows import parcels_of
from workbench.schedule.frames import Frames
from workbench.schedule.ledger import ledger
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.settings.section import by_period
from workbench.waste.advance import Advance
from workbench.waste.discard import discard_t, loose_m3
from workbench.waste.limits.check import LimitCheck
from workbench.waste.planner import advance_of
from workbench.waste.state import WasteState
from workbench.waste.table_waste import TableAdvance

LONGEST_LIFE = 4  # times the plan's periods: ends a contract that has little or no minimum


@dataclass(frozen=True, eq=False)
class WasteProfile:
    """A plan with its request and its waste. Running totals are clean tonnes, from period 0."""

    terrain: Terrain | None  # None where the blocks have their own volumes of waste
    state: WasteState | None
    request: ScheduleRequest
    plan: Plan
    reserve: float = 0.0  # the share of each limit that is held back

    @cached_property
    def advance(self) -> Advance | TableAdvance:
        blocks, settings = self.request.blocks, self.request.settings
        return advance_of(self.terrain, blocks, settings, self.plan, self.state)

    @cached_property
    def discard_m3(self) -> Floats:
        """The room that the plant's discard needs in each open period."""
        blocks, settings = self.request.blocks, self.request.settings
        decided = self.state.period if self.state else 0
        return loose_m3(discard_t(blocks, settings, self.plan), settings, decided)

    @cached_property
    def check(self) -> LimitCheck:
        return LimitCheck(self.advance, self.request.settings, self.discard_m3, self.reserve)

    @property
    def frames(self) -> Frames:
        return self.request.frames or Frames.open(len(self.request.blocks))

    @cached_property
    def sold_t(self) -> Floats:
        """The clean tonnes that the plan sells of each block."""
        blocks, sold = self.request.blocks, self.plan.flows.where(self.plan.flows.is_sold)
        return np.bincount(sold.block, parcels_of(blocks, sold).clean_t, len(blocks)).astype(float)

    @cached_property
    def begun(self) -> Ints:
        """The period in which each block is begun; one past the plan if it is not."""
        return self.plan.dig_periods(len(self.request.blocks))[0]

    @cached_property
    def delivered_t(self) -> Floats:
        """The running total of the plan's deliveries."""
        book = ledger(self.request.blocks, self.request.settings, self.plan)
        return np.append(0, book.delivery.clean_t.cumsum())

    @cached_property
    def slowest_t(self) -> Floats:
        """The running total of the least deliveries, for as long as they could last."""
        request, accepted = self.request, self.request.state.period
        least_t = by_period(request.settings.contract.min_t, LONGEST_LIFE * self.plan.periods)
        least_t = np.append(np.diff(self.delivered_t)[:accepted], least_t[accepted:])
        return np.append(0, least_t.cumsum())[: request.horizon.last + 1]

    @cached_property
    def opened_t(self) -> Floats:
        """The running total of all that is ever sold of the blocks begun so far."""
        count = self.plan.periods + 1
        return np.asarray(np.bincount(self.begun, self.sold_t, count)[:count].cumsum())

    def uncovered_t(self, total_t: Floats, whole_periods: bool = False) -> Floats:
        """Return how much of a running total the fleet can have ready for each period.

        The result is `uncovered_periods` longer than `slowest_t`, and inf once all is stripped.
        Waste falls due in lumps, so it is safer to count only the plan's `whole_periods`.
        """
        lead = self.request.settings.waste.uncovered_periods
        extended_t = np.append(total_t, np.full(lead, total_t[-1]))
        if not self.plan.whole_life:  # The mine goes on at the plan's mean rate.
            extended_t[len(total_t) :] += np.arange(1, lead + 1) * total_t[-1] / self.plan.periods
        stripped_m3 = self.check.capacity_m3(len(self.slowest_t) - 1).cumsum()
        required_m3 = self.check.required_m3
        if whole_periods:
            whole_m3 = required_m3[np.searchsorted(required_m3, stripped_m3, side="right") - 1]
            stripped_m3 = np.where(stripped_m3 > required_m3[-1], stripped_m3, whole_m3)
        ready_t = np.interp(stripped_m3, required_m3, extended_t[lead:], right=np.inf)
        return np.append(np.full(lead, ready_t[0]), ready_t)

    @cached_property
    def last_broken_period(self) -> int:
        """The plan's last period that breaks a limit however slow the advance; -1 if none does."""
        settings, slowest_t = self.request.settings, self.slowest_t
        blending_t = np.max(settings.contract.min_t)  # open, but not yet delivered
        ready_t = self.uncovered_t(np.maximum(self.delivered_t, self.opened_t - blending_t))
        beyond = np.arange(1, settings.waste.uncovered_periods + 1)
        needed_t = np.append(slowest_t, slowest_t[-1] + np.diff(slowest_t)[-1] * beyond)
        late = (ready_t < needed_t - 1) & (np.arange(len(needed_t)) > self.request.state.period)
        behind = np.searchsorted(self.delivered_t, ready_t[late])
        return int(np.append(behind, np.flatnonzero(self.check.overflow_m3 > 0)).max(initial=-1))

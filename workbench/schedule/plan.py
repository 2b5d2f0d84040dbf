"""A coal schedule, as it is shown, stored and exported."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import SHARE_TOLERANCE, Digs, Flows
from workbench.schedule.piles import no_reclaiming, reclaim_shares


@dataclass(frozen=True)
class BindingLimit:
    """A limit that holds sales back in one period, with the order of digging as it stands."""

    period: int
    limit: str  # such as "ash at most 36"
    easing: str  # one step, such as "0.1 higher"
    worth_t: float  # more clean tonnes sold for that step


@dataclass(frozen=True, eq=False)
class Plan:
    """The flows of periods 1 to `periods`, with what the scheduler can say about them."""

    flows: Flows
    periods: int
    whole_life: bool  # every block ends sold or rejected, and the last period may be short
    bound_t: float  # no plan that keeps the rules sells more clean tonnes
    method: str = "recovery"
    notes: tuple[str, ...] = ()  # sentences for the planner; no code reads them
    solvers: Mapping[str, str] = field(default_factory=dict)  # by step: the solver and its status
    ends_provisionally: bool = False  # the last period is planned again, and may have any tonnage
    bindings: tuple[BindingLimit, ...] = ()
    appraised: bool = True  # False: the bound is only the coal in the ground, and nothing is priced
    facts: CoalFacts | None = None  # of the closed periods, with which it begins
    # [pile, period - 1]: the share of the pile, as that period begins, that it delivers
    reclaimed: Floats = field(default_factory=no_reclaiming)

    @cached_property
    def digs(self) -> Digs:
        return self.flows.digs()

    def is_same_as(self, other: "Plan") -> bool:
        """Return whether both dig, send and reclaim the same, but for rounding."""
        shape = np.maximum(self.reclaimed.shape, other.reclaimed.shape).tolist()
        own, others = (reclaim_shares(plan.reclaimed, *shape) for plan in (self, other))
        return self.flows.is_same_as(other.flows) and np.allclose(own, others, 0, SHARE_TOLERANCE)

    def dig_periods(self, block_count: int) -> tuple[Ints, Ints]:
        """Return when each block is begun and finished: one period past the plan if it is not."""
        begun, finished = np.full(block_count, self.periods + 1), np.zeros(block_count, np.int64)
        np.minimum.at(begun, self.flows.block, self.flows.period)
        np.maximum.at(finished, self.flows.block, self.flows.period)
        finished[self.flows.share_left(block_count) > 0] = self.periods + 1
        return begun, finished

    def through(self, period: int) -> "Plan":
        """Return the plan's first periods, as a plan of that many."""
        if period >= self.periods:
            return self
        return replace(
            self,
            flows=self.flows.where(self.flows.period <= period),
            periods=period,
            reclaimed=self.reclaimed[:, :period],
            whole_life=False,
            ends_provisionally=False,
            notes=(),
            facts=self.facts.through(period) if self.facts else None,
            bindings=tuple(binding for binding in self.bindings if binding.period <= period),
        )

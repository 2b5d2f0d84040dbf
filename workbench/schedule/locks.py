"""Locks: the parts of a forecast that neither a repair nor an improvement may change."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.destinations import DELIVERY
from workbench.schedule.flows import Flows
from workbench.schedule.frames import Frames
from workbench.schedule.plan import Plan


@dataclass(frozen=True)
class Locks:
    """A locked period keeps its digs and its delivery. A locked block keeps all its digs."""

    periods: tuple[int, ...] = ()
    blocks: tuple[int, ...] = ()  # indices into Blocks

    def __bool__(self) -> bool:
        return bool(self.periods or self.blocks)

    def holds(self, flows: Flows) -> Bools:
        """Return the flows that are locked."""
        in_period = np.isin(flows.period, self.periods)
        is_delivered = np.isin(flows.counted_in(DELIVERY), self.periods)
        return in_period | is_delivered | np.isin(flows.block, self.blocks)

    def are_kept(self, before: Flows, after: Flows) -> bool:
        """Return whether the locked flows are the same in both."""
        return before.where(self.holds(before)).is_same_as(after.where(self.holds(after)))

    def after(self, period: int, left: Floats) -> "Locks":
        """Return the locks on later periods, and on blocks of which a share is `left`."""
        periods = tuple(locked for locked in self.periods if locked > period)
        return Locks(periods, tuple(block for block in self.blocks if left[block] > 0))

    def framed(self, plan: Plan, frames: Frames) -> Frames:
        """Return the frames with each block that has a locked dig held to the periods it has."""
        begun, finished = plan.dig_periods(len(frames.first))
        held = np.unique(plan.flows.block[self.holds(plan.flows)])
        held = held[finished[held] <= plan.periods]
        return frames.between(held, begun[held], finished[held])


NO_LOCKS = Locks()

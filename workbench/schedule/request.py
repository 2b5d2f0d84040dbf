"""What the scheduler is asked for: a plan from a state, up to a horizon."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.destinations import Treatment
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NEVER, NO_PILE, Frames
from workbench.schedule.piles import accepted_blocks
from workbench.schedule.sequence import digging_order, positions
from workbench.schedule.state import CoalState
from workbench.settings.mine import Settings


@dataclass(frozen=True)
class Horizon:
    """How far a plan goes: the life of the mine, a fixed number of periods, or one run.

    A run holds the blocks whose frames begin by its last period. That period is provisional: it
    has no least tonnage, no frame falls due in it, and the next run plans it again.
    """

    last: int = NEVER  # the plan's last period, unless the mine ends sooner
    is_run: bool = False

    @property
    def is_life(self) -> bool:
        return self.last == NEVER

    @property
    def firm(self) -> int:
        """The last period in which every rule holds."""
        return self.last - self.is_run

    @property
    def frame_end(self) -> int:
        """The latest period that a frame can name: a run's frames end with the run."""
        return self.last if self.is_run else NEVER


@dataclass(frozen=True, eq=False)
class ScheduleRequest:
    """The coal to schedule, its rules, and where to start and to stop."""

    blocks: Blocks
    settings: Settings
    frames: Frames | None = None
    start: CoalState | None = None  # None is the opening of the mine
    run_end: int | None = None  # the last period of a run; None leaves the horizon to the settings
    appraised: bool = True  # False saves proving the bound and pricing the limits
    errors: BlockErrors | None = None  # of the blocks' qualities, for any limit on risk

    @cached_property
    def state(self) -> CoalState:
        return self.start or CoalState.after(self.blocks, self.settings, Flows.none(), 0)

    @property
    def first_period(self) -> int:
        """The first period to be planned."""
        return self.state.period + 1

    @cached_property
    def horizon(self) -> Horizon:
        if self.run_end is not None:
            return Horizon(self.run_end, is_run=True)
        periods = self.settings.plan.periods
        return Horizon() if periods == "life" else Horizon(max(periods, self.state.period))

    @cached_property
    def in_force(self) -> Frames:
        """The frames as they bind the coal that is left. Finished blocks have open ones."""
        frames, horizon = self.frames or Frames.open(len(self.blocks)), self.horizon
        first = frames.first.clip(max=horizon.last + 1)
        last = np.where(frames.last > horizon.firm, NEVER, frames.last)
        frames = replace(frames, first=first, last=last).between(self.state.left == 0, 1, NEVER)
        frames = frames.piling(
            (self.state.left == 0) | (frames.pile >= len(self.settings.pile)), NO_PILE
        )
        has_no_choice = np.full(len(first), self.blocks.washability is None)
        return frames.treating(has_no_choice, Treatment.EITHER)

    @cached_property
    def refused(self) -> Ints:
        """The blocks that are pinned to a pile which does not accept them."""
        is_refused = np.zeros(len(self.blocks), dtype=bool)
        for number, pile in enumerate(self.settings.pile):
            is_refused |= (self.in_force.pile == number) & ~accepted_blocks(pile, self.blocks)
        return np.flatnonzero(is_refused)

    def blocks_in_view(self) -> Ints:
        """Return the blocks to schedule, in digging order.

        A run looks beyond its own blocks: one lead for the coal that the next run begins with, and
        another for the coal that this could be blended with.
        """
        rules, frames = self.settings.sequence, self.in_force
        among = digging_order(self.blocks, rules)
        among = among[self.state.left[among] > 0]
        position = positions(self.blocks, rules)[among]
        front = position[frames.first[among] > self.horizon.frame_end].min(initial=position[-1])
        due = position[frames.last[among] < NEVER].max(initial=front)
        return np.asarray(among[position <= max(front + 2 * rules.max_lead + 1, due)])

    def ending_in(self, last: int) -> "ScheduleRequest":
        """Return the same request with another last period. NEVER asks for the life of the mine."""
        if self.run_end is not None:
            return replace(self, run_end=last)
        planning = self.settings.plan.model_copy(
            update={"periods": "life" if last == NEVER else last}
        )
        return replace(self, settings=self.settings.model_copy(update={"plan": planning}))

"""A run: a window of a few periods on the plan, in which the planner steers it by time frames."""

from dataclasses import dataclass
from typing import Literal

from workbench.schedule.frames import Frames
from workbench.schedule.infeasibility import Infeasibility
from workbench.schedule.plan import Plan
from workbench.study.kept_plan import KeptPlan

Method = Literal["recovery", "thesis"]
ColumnRanges = tuple[tuple[int, int], ...]  # first and last for each seam; none where last < first


@dataclass(frozen=True)
class RunDifference:
    """What the last solve changed: over the life, or in the periods that the thesis's commits."""

    sold_t: float
    rejected_t: float
    moved: tuple[int, ...]  # blocks, a share of which went to another period or destination


@dataclass(frozen=True, eq=False)
class Run:
    """The run in hand. Each solve that finds a plan makes it the study's own."""

    first_period: int
    last_period: int  # the next run begins with it, so accepting the run leaves it open
    # As the planner has them, whether or not they have a plan. Where the run is kept to some
    # columns, the blocks of the others have NEVER as their first period.
    frames: Frames
    method: Method = "recovery"
    # The run's periods as they were solved by themselves, after the accepted ones. The thesis's
    # method gives this, and the rest of the plan is then repaired to follow it.
    trial: Plan | None = None
    solved: bool = False  # the infeasibility or, without one, the plan answers the run as it stands
    infeasibility: Infeasibility | None = None
    difference: RunDifference | None = None
    opened_on: KeptPlan | None = None  # to which discarding returns; None while nothing has changed

    @property
    def periods(self) -> int:
        return self.last_period - self.first_period + 1

    @property
    def can_accept(self) -> bool:
        return self.solved and self.infeasibility is None

"""A plan that a study remembers beside its own."""

from dataclasses import dataclass, replace

from workbench.schedule.frames import Frames
from workbench.schedule.plan import Plan
from workbench.waste.plan import WastePlan


@dataclass(frozen=True, eq=False)
class KeptPlan:
    """A coal plan on the study's blocks, with the waste plan and the frames that it had."""

    plan: Plan | None
    waste: WastePlan | None = None
    frames: Frames | None = None

    def for_comparing(self) -> "KeptPlan":
        """Return it without the places of its waste, which take most of the room."""
        waste = self.waste and replace(self.waste, layout=None, over_blocks=None, trade=None)
        return KeptPlan(self.plan, waste)

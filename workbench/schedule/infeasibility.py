"""Why there is no plan, and the ways out."""

from dataclasses import dataclass

from workbench.errors import NoPlanError
from workbench.schedule.frames import Frames
from workbench.settings.mine import Settings


@dataclass(frozen=True, eq=False)
class Remedy:
    """One change that has been tried, and gives a plan. It sets only the fields that it changes."""

    # Such as "Let seam 3, column 14 start in period 2 instead of 3." Each frame has its own line.
    text: str
    frames: Frames | None = None
    settings: Settings | None = None
    run_end: int | None = None  # another last period for a run
    unlocks: bool = False  # every lock is lifted

    @property
    def one_line(self) -> str:
        """The text with its lines run together."""
        return self.text.replace("\n", " ")


@dataclass(frozen=True, eq=False)
class Infeasibility:
    """Why a request has no plan, where to look, and what would give one."""

    reason: str  # in the planner's words
    proven: bool  # False: a plan may exist, but none was found with the effort allowed
    periods: tuple[int, ...] = ()  # to highlight
    blocks: tuple[int, ...] = ()
    remedies: tuple[Remedy, ...] = ()  # the best first

    def __str__(self) -> str:
        verdict = "No plan exists." if self.proven else "No plan was found in the time allowed."
        remedies = (remedy.one_line for remedy in self.remedies)
        return "\n".join([f"{verdict} {self.reason}", *remedies])


class InfeasibleError(NoPlanError):
    """Raised in place of a plan."""

    def __init__(self, infeasibility: Infeasibility) -> None:
        super().__init__(infeasibility)
        self.infeasibility = infeasibility

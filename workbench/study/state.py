"""A mine's input, and all that has been worked out from it."""

from dataclasses import dataclass
from functools import cached_property

from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.deposit.survey import Survey
from workbench.errors import Problem
from workbench.schedule.ledger import Ledger, ledger
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.waste.plan import WastePlan


@dataclass(frozen=True, eq=False)
class Mine:
    """The input, read and checked. It refers to no file."""

    settings: Settings
    source: Survey | Blocks
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class Study:
    """One state of a project. It never changes, so threads share it and undo keeps it."""

    mine: Mine
    model: Model
    plan: Plan | None = None
    waste: WastePlan | None = None

    @property
    def settings(self) -> Settings:
        return self.mine.settings

    @property
    def blocks(self) -> Blocks:
        return self.model.blocks

    @cached_property
    def ledger(self) -> Ledger | None:
        return self.plan and ledger(self.blocks, self.settings, self.plan)

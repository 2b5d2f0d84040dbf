"""The steps from a mine's input to its plans. They import the solvers, so import this late."""

from dataclasses import replace

from workbench.deposit.blocks import Blocks
from workbench.deposit.build import build_model
from workbench.deposit.model import Model
from workbench.progress import SILENT, Progress
from workbench.schedule.methods import schedule_coal
from workbench.study.state import Mine, Study
from workbench.waste.planner import plan_waste


def model_mine(mine: Mine, progress: Progress = SILENT) -> Study:
    if isinstance(mine.source, Blocks):
        return Study(mine, Model(mine.source))
    return Study(mine, build_model(mine.source, mine.settings, progress))


def plan_study(study: Study, progress: Progress = SILENT) -> Study:
    """The study with a verified coal schedule and, where the model has waste, a waste plan."""
    plan = schedule_coal(study.blocks, study.settings, progress.part(0, 0.85))
    if study.model.terrain is None:
        return replace(study, plan=plan, waste=None)
    waste = plan_waste(study.model, study.settings, plan, progress.part(0.85, 1))
    return replace(study, plan=plan, waste=waste)

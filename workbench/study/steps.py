"""The steps from a mine's input to its plans. Each imports its solvers only when it is taken."""

from dataclasses import replace

from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.progress import SILENT, Progress
from workbench.schedule.brief import Brief
from workbench.schedule.frames import Frames
from workbench.schedule.plan import Plan
from workbench.study.state import Mine, Study


def model_mine(mine: Mine, progress: Progress = SILENT) -> Study:
    if isinstance(mine.source, Blocks):
        model = Model(mine.source)
    else:
        from workbench.deposit.build import build_model

        model = build_model(mine.source, mine.settings, progress)
    frames = Frames.from_lines(model.blocks, mine.frame_lines) if mine.frame_lines else None
    return Study(mine, model, frames=frames)


def rest_brief(study: Study) -> Brief:
    return Brief(study.blocks, study.settings, study.frames, study.accepted, study.accepted_digs)


def plan_study(study: Study, progress: Progress = SILENT) -> Study:
    """Plan the rest of the mine after the accepted periods: the coal, and then any waste.

    Raises ImpasseError where there is no plan. Its drafts are studies without a waste plan.
    """
    from workbench.schedule.methods import schedule_coal

    def with_plan(plan: Plan) -> Study:
        return replace(study, plan=plan, waste=None, run=None)

    brief = rest_brief(study)
    if study.plan is not None and (brief.horizon == study.accepted or not study.left.any()):
        plan = study.plan.through(study.accepted + (brief.horizon is None))
    else:
        drafts = progress.part(0, 0.9).drafts(lambda d: with_plan(d) if isinstance(d, Plan) else d)
        plan = schedule_coal(brief, drafts)
    return plan_stripping(with_plan(plan), progress.part(0.9, 1))


def plan_stripping(study: Study, progress: Progress = SILENT) -> Study:
    """With the waste plan for its coal schedule, where the model has waste."""
    if study.plan is None or study.model.terrain is None:
        return study
    from workbench.waste.planner import plan_waste

    return replace(study, waste=plan_waste(study.model, study.settings, study.plan, progress))

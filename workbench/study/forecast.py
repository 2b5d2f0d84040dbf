"""Keeping one forecast for the whole mine. This imports the solvers, so import it late."""

from dataclasses import replace

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule.frames import Frames
from workbench.schedule.plan import Plan
from workbench.schedule.repair.plans import RepairRequest, improve_plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import quick_plan
from workbench.schedule.state import CoalState
from workbench.study import steps
from workbench.study.bounds import with_bound_carried, without_bound
from workbench.study.nearest_plan import fits_waste_limits, nearest_plan, retry_for_waste_limits
from workbench.study.results.accounts import accounts
from workbench.study.study import Study


def life_request(study: Study, frames: Frames | None, method: str = "recovery") -> ScheduleRequest:
    """Return what the scheduler is asked for all the periods after the accepted ones."""
    settings = steps.with_planning(study, method=method, periods="life").settings
    return ScheduleRequest(
        study.blocks, settings, frames, study.coal_state, errors=study.limiting_errors
    )


def with_forecast(study: Study, progress: Progress = SILENT) -> Study:
    """Return the study with a plan to the end of the mine, as near as can be to any that it had.

    Raises NoPlanError where there is none. A plan that is new or changed has no waste plan yet.
    """
    plan, earlier = study.plan, study.last_forecast
    if plan is not None and plan.whole_life:
        return study
    decided = study.state_after(plan.periods if plan else 0)
    if earlier is not None and earlier.periods > decided.period and decided.left.any():
        earlier = earlier if earlier.whole_life else _carried_on(study, decided, earlier, progress)
        return _with_nearest_forecast(study, decided, earlier, progress)
    kept = replace(study, accepted=plan.periods if plan else 0, run=None)
    planned = steps.plan_study(steps.with_planning(kept, periods="life"), progress.drafts(None))
    whole = replace(planned, mine=study.mine, accepted=study.accepted, run=study.run)
    return whole if kept.accepted == study.accepted else without_bound(whole)


def _carried_on(study: Study, decided: CoalState, earlier: Plan, progress: Progress) -> Plan:
    """Return a plan of a fixed number of periods with a quick one after it, to keep near."""
    flows = earlier.flows.where(earlier.flows.period > decided.period).within(decided.left)
    state = decided.followed_by(study.blocks, flows, earlier.periods, earlier.reclaimed)
    frames = study.frames and study.frames.not_due_by(state.period)
    request = replace(life_request(study, frames), start=state, appraised=False)
    rest = quick_plan(request, progress.drafts(None)) if state.left.any() else None
    return replace(rest or earlier, appraised=False)


def _with_nearest_forecast(
    study: Study, decided: CoalState, earlier: Plan, progress: Progress
) -> Study:
    """Return the study with a plan that starts from `decided` and keeps near to `earlier`."""
    frames = study.frames and study.frames.not_due_by(decided.period)
    method = study.settings.plan.method
    request = replace(life_request(study, frames, method), start=decided)
    locks = study.locks.after(decided.period, decided.left)
    plan = nearest_plan(study, RepairRequest(request, earlier, locks), progress.drafts(None))
    if study.plan is not None and decided.period > study.accepted:
        plan = replace(plan, method=study.plan.method)  # the thesis's months keep no cap
    followed = replace(study.without_waste_plan(), plan=plan, last_forecast=None)
    is_same = plan.is_same_as(earlier) and earlier.appraised
    return replace(followed, plan=earlier) if is_same else without_bound(followed)


def repaired(study: Study, frames: Frames, progress: Progress = SILENT) -> Study:
    """Return the study, which has a forecast, with the nearest plan that keeps these frames.

    Frames that are only tighter than its own never give more tonnes. Raises InfeasibleError. Its
    drafts are studies and Infeasibilities, and a changed plan has no waste plan yet.
    """
    earlier, ledger = study.plan, study.ledger
    assert earlier is not None and ledger is not None

    def with_plan(plan: Plan) -> Study:
        base = study if plan is earlier else study.without_waste_plan()
        return with_bound_carried(study, replace(base, plan=plan, frames=frames))

    if study.keeps(frames):
        return with_plan(earlier)
    is_tighter = study.frames is None or frames.are_within(study.frames, study.accepted)
    most_sold_t = ledger.sold_t if is_tighter else np.inf
    asked = RepairRequest(life_request(study, frames), earlier, study.locks, most_sold_t)
    drafting = progress.drafts(lambda draft: with_plan(draft) if isinstance(draft, Plan) else draft)
    return with_plan(nearest_plan(study, asked, drafting))


def improved(study: Study, frames: Frames | None, progress: Progress = SILENT) -> Study:
    """Return the study with a plan that gains more inside these frames and its locks, or itself.

    The study has a forecast that keeps them. A better plan comes with its waste plan.
    """
    earlier = study.plan
    assert earlier is not None
    if not study.left.any() or not study.keeps(frames):
        return study
    asked = RepairRequest(life_request(study, frames), earlier, study.locks)
    searching = progress.part(0, 0.85).drafts(None)
    plan = improve_plan(asked, searching)
    if plan and not fits_waste_limits(study, asked.request, plan):
        plan = retry_for_waste_limits(study, asked, improve_plan, searching)
    if plan is None:
        return study
    better = with_bound_carried(study, replace(study.without_waste_plan(), plan=plan))
    better = steps.plan_stripping(better, progress.part(0.85, 1))
    return better if _worth(better) > _worth(study) else study


def _worth(study: Study) -> float:
    """Return the exact margin where the plan seeks it, since a search only estimates costs."""
    money = accounts(study) if study.settings.plan.objective == "margin" else None
    if money:
        return float(money.margin.sum())
    return study.ledger.sold_t if study.ledger else 0.0

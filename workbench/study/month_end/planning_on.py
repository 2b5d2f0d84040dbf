"""Planning on from closed periods and new data. This imports the solvers, so import it late."""

from dataclasses import replace

import numpy as np

from workbench.errors import InputError
from workbench.progress import SILENT, Progress
from workbench.schedule.flows import Flows
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.locks import NO_LOCKS
from workbench.schedule.repair.far_repair import UNLOCKING
from workbench.schedule.repair.plans import RepairRequest, repair_plan
from workbench.settings.section import by_period, in_period
from workbench.study import forecast, steps
from workbench.study.bounds import without_bound
from workbench.study.flags import with_flags
from workbench.study.kept_plan import KeptPlan
from workbench.study.study import Study

UNLOCKED = "No plan kept the locked months and blocks as they were, so the locks were lifted."
SHORTFALL_ROUNDING_T = 0.5  # a shipment that is short by less has met the contract


def plan_on(study: Study, progress: Progress = SILENT, keep_flagged: bool = False) -> Study:
    """Return the study with the nearest plan, and its waste, to the one that was set aside.

    Flagged periods are repaired with the rest and stay accepted, unless `keep_flagged`. Raises
    NoPlanError where there is none.
    """
    opened = study if keep_flagged or not study.flags else _reopened_from_flags(study)
    whole = _with_forecast(opened, progress.part(0, 0.7))
    life = whole.plan
    assert life is not None
    accepted = min(study.accepted, life.periods)
    whole = replace(whole, before=study.before, unsteered=_unsteered(study, whole, progress))
    if (last := study.settings.plan.periods) != "life" and life.periods > max(last, accepted):
        plan = life.through(max(last, accepted))
        whole = replace(whole.without_waste_plan(), plan=plan, last_forecast=life)
    planned = whole if whole.waste else steps.plan_stripping(whole, progress.part(0.7, 1))
    if planned.unsteered is not None and not planned.is_steered:
        planned = replace(planned, unsteered=KeptPlan(planned.plan, planned.waste).for_comparing())
    return replace(planned, accepted=accepted)


def _with_forecast(study: Study, progress: Progress) -> Study:
    """Return the study with a forecast. Locks give way where the facts leave no plan with them."""
    try:
        return forecast.with_forecast(study, progress)
    except InfeasibleError as error:
        if UNLOCKING not in error.infeasibility.remedies:
            raise
    free = forecast.with_forecast(replace(study, locks=NO_LOCKS), progress)
    return replace(free, plan=free.plan and replace(free.plan, notes=(UNLOCKED, *free.plan.notes)))


def _reopened_from_flags(study: Study) -> Study:
    """Return the study with its flagged periods and all later ones as the forecast to keep near.

    The period before the first opens too, since it fills the stockpile that the first ships.
    """
    assert study.plan is not None
    plan, earlier = study.plan, study.last_forecast
    kept = max(study.flags[0].period - 2, len(study.closed))
    if earlier is not None and earlier.periods > plan.periods:
        later = earlier.flows.where(earlier.flows.period > plan.periods)
        reclaimed = study.coal_state.reclaiming(earlier.reclaimed, earlier.periods)
        plan = replace(earlier, flows=Flows.joined(plan.flows, later), reclaimed=reclaimed)
    reopened = replace(study, accepted=kept, flags=(), run=None).without_forecast()
    return without_bound(replace(reopened, last_forecast=replace(plan, appraised=False)))


def _unsteered(before: Study, after: Study, progress: Progress) -> KeptPlan | None:
    """Return the unsteered plan as it goes on from the closed periods, if one lies near."""
    if not after.is_steered:
        return KeptPlan(after.plan)
    earlier = before.unsteered.plan if before.unsteered else None
    if earlier is None or not earlier.whole_life:
        return None
    frames = after.input_frames and after.input_frames.not_due_by(after.accepted)
    request = replace(forecast.life_request(after, frames), appraised=False)
    plan = repair_plan(RepairRequest(request, earlier), progress.drafts(None))
    return KeptPlan(plan) if plan else None


def shortfall_t(study: Study) -> float:
    """Return the clean tonnes by which the last closed period shipped less than its least."""
    if not study.closed:
        return 0.0
    least_t = in_period(study.settings.contract.min_t, len(study.closed))
    short_t = least_t - study.closed[-1].shipped.clean_t
    return short_t if short_t > SHORTFALL_ROUNDING_T else 0.0


def with_shortfall_carried(study: Study, periods: int) -> Study:
    """Return the study with that shortfall added evenly to the least of the next deliveries.

    The forecast is set aside for `plan_on`. Raises InputError if the contract has no room for it.
    """
    short_t, contract, closed = shortfall_t(study), study.settings.contract, len(study.closed)
    if not short_t or periods < 1:
        return study
    count = max(closed + periods + 1, int(np.size(contract.min_t)))
    least_t, own = by_period(contract.min_t, count), slice(closed, closed + periods)
    room_t = (by_period(contract.max_t, count) - least_t)[own]
    if short_t > room_t.sum():
        raise InputError.of(
            f"The contract has room for {room_t.sum():,.0f} t more in those months, and the "
            f"shortfall is {short_t:,.0f} t.",
            "Carry it over more months.",
        )
    least_t[own] += (short_t * room_t / room_t.sum()).round(3)
    raised = contract.model_copy(update={"min_t": tuple(least_t.tolist())})
    settings = study.settings.model_copy(update={"contract": raised})
    changed = replace(study, mine=replace(study.mine, settings=settings)).without_forecast()
    earlier = changed.last_forecast and replace(changed.last_forecast, appraised=False)
    return with_flags(replace(changed, last_forecast=earlier))

"""The nearest coal plan that keeps the limits on waste too. It imports the solvers."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from workbench.progress import Progress
from workbench.schedule.frames import Frames
from workbench.schedule.infeasibility import Infeasibility, InfeasibleError
from workbench.schedule.plan import Plan
from workbench.schedule.repair.far_repair import UNLOCKING, far_plan
from workbench.schedule.repair.plans import RepairRequest, repair_plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.waiting import usable_periods
from workbench.study import steps
from workbench.study.study import Study
from workbench.waste.limits.check import LimitCheck
from workbench.waste.limits.profile import WasteProfile
from workbench.waste.limits.search import keep_waste_limits

Search = Callable[[RepairRequest, Progress], Plan | None]


def _waste_check(study: Study, request: ScheduleRequest, plan: Plan) -> LimitCheck:
    return WasteProfile(study.model.terrain, study.waste_state, request, plan).check


def fits_waste_limits(study: Study, request: ScheduleRequest, plan: Plan) -> bool:
    """Return whether a plan keeps the study's limits on waste. It does where there are none."""
    return not steps.limits_waste(study) or _waste_check(study, request, plan).fits


def retry_for_waste_limits(
    study: Study, asked: RepairRequest, search: Search, progress: Progress
) -> Plan | None:
    """Search again in narrower frames, and return the first plan that keeps the limits on waste."""
    for frames in _narrower_frames(asked):
        narrower = replace(asked, request=replace(asked.request, frames=frames))
        plan = search(narrower, progress.drafts(None))
        if plan and fits_waste_limits(study, asked.request, plan):
            return plan
    return None


def _narrower_frames(asked: RepairRequest) -> Iterator[Frames]:
    """Yield frames inside the request's that leave the waste more nearly as it was.

    Coal that is begun sooner needs its stripping sooner. Coal that is finished later holds up the
    dump. Blocks that the request's frames move are spared these limits.
    """
    request = asked.request
    frames, rules = request.in_force, request.settings.sequence
    begun, finished = asked.earlier.dig_periods(len(request.blocks))
    earliest, latest = usable_periods(request.blocks, rules, frames, request.state.left > 0)
    first = np.maximum(frames.first, np.minimum(begun, latest))
    last = np.minimum(frames.last, np.maximum(finished, earliest))
    yield replace(frames, first=first)
    yield replace(frames, last=last)
    yield replace(frames, first=first, last=last)


def nearest_plan(study: Study, asked: RepairRequest, progress: Progress) -> Plan:
    """Return the nearest plan that also keeps any limits on waste. Raises InfeasibleError."""
    if steps.limits_waste(study):
        progress = progress.drafts(None)  # a plan that may break the limits must not be kept
    near = repair_plan(asked, progress.part(0, 0.3))
    free = near or far_plan(asked, progress.part(0.3, 0.7))
    if not steps.limits_waste(study):
        return free
    check = _waste_check(study, asked.request, free)
    if check.fits:
        return free
    retrying = progress.part(0.3, 0.5)
    if near and (plan := retry_for_waste_limits(study, asked, repair_plan, retrying)):
        return plan
    fitting = progress.part(0.7, 1)
    plan = keep_waste_limits(study.model, asked.request, free, fitting, study.waste_state)
    if not asked.locks_hold_in(plan):
        reason = "No plan was found that keeps both the limits on waste and the locks."
        raise InfeasibleError(Infeasibility(reason, False, remedies=(UNLOCKING,)))
    capped = repair_plan(replace(asked, earlier=plan), fitting)  # which sells no more than it may
    plan = capped if capped and fits_waste_limits(study, asked.request, capped) else plan
    return replace(plan, notes=(_why_afresh(check), *plan.notes))


def _why_afresh(check: LimitCheck) -> str:
    """Return the note for a fresh plan, from the check that the nearest plan failed."""
    misses = {
        "strip {:,.0f} bank m³ more than the fleet can": check.short_m3.max(),
        "send {:,.0f} loose m³ too much to the outside dump": check.overflow_m3.max(),
    }
    missed = " and ".join(words.format(np.ceil(m3)) for words, m3 in misses.items() if m3 > 0)
    return f"The nearest plan would {missed}, so the rest of the mine was planned afresh."

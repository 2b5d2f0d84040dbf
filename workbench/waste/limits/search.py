"""The search for a coal schedule that keeps the limits on stripping and outside dumping."""

from dataclasses import replace

from workbench.deposit.model import Model
from workbench.progress import SILENT, Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.explanation.shortages import is_hopeless
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.ledger import ledger
from workbench.schedule.methods import best_solution
from workbench.schedule.model.task import make_task
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import quick_plan
from workbench.schedule.verify import verify
from workbench.waste.limits.profile import WasteProfile
from workbench.waste.limits.rejecting import reject_at_bottlenecks, reject_deep_coal
from workbench.waste.limits.remedies import explain
from workbench.waste.limits.slowing import Bottleneck, bottlenecks_of, slowed
from workbench.waste.state import WasteState

ROUNDS = 8  # each schedules the whole mine again
FIRST_RESERVE = 0.003  # of each limit; it doubles after a round that misses a running total
SLOWING_ROUNDS = 1  # before coal is rejected for waste that cannot be stripped early
LEAST_KEPT = 0.5  # of the tonnes still to be sold; less is another mine, not an adaptation


def keep_waste_limits(
    model: Model,
    request: ScheduleRequest,
    plan: Plan,
    progress: Progress = SILENT,
    state: WasteState | None = None,
) -> Plan:
    """Return `plan`, which was made without regard to waste, or another that keeps the limits.

    Raises InfeasibleError if none is found. Each draft is a Plan or an Infeasibility.
    """
    unlimited = WasteProfile(model.terrain, state, request, plan)
    if unlimited.check.fits:
        return plan
    found = _search(unlimited, progress.part(0, 0.5))
    if found is None:
        raise InfeasibleError(explain(unlimited, _search, progress.part(0.5, 1)))
    tightened, adapted = found
    if progress.on_draft is not None:
        progress.on_draft(_with_note(unlimited, tightened, adapted))
    if request.settings.plan.method == "recovery":  # The rounds made only quick plans.
        better = _schedule(tightened, progress.part(0.5, 1))
        sells_as_much = better and _sold_t(request, better) >= _sold_t(request, adapted) - 1
        if better and sells_as_much and _keeps_rules(replace(unlimited, plan=better)):
            adapted = better
    return _with_note(unlimited, tightened, adapted)


def _search(unlimited: WasteProfile, progress: Progress) -> tuple[ScheduleRequest, Plan] | None:
    """Return a tightened request and its plan that keeps the limits, or None if none is found.

    Each round reads the last plan's waste, tightens the request to suit it, and schedules again.
    """
    request, quiet = unlimited.request, Progress(is_cancelled=progress.is_cancelled)
    schedule = quick_plan if request.settings.plan.method == "recovery" else _schedule
    done_t = request.state.sold_t
    least_t = done_t + LEAST_KEPT * (_sold_t(request, unlimited.plan) - done_t)
    profile, strict = replace(unlimited, reserve=FIRST_RESERVE), False
    bottlenecks: list[Bottleneck] = []
    for number in range(ROUNDS):
        progress.report(number / ROUNDS, "Fitting the coal schedule to the waste")
        bottlenecks += bottlenecks_of(profile)
        eased = profile if number < SLOWING_ROUNDS else reject_at_bottlenecks(profile, progress)
        reduced = reject_deep_coal(eased, progress)
        if reduced is None:
            return None
        tightened = slowed(reduced, bottlenecks, strict)
        plan = schedule(tightened, quiet)
        if plan is None or _sold_t(request, plan) < least_t:
            return None
        trial = replace(unlimited, plan=plan)
        if _keeps_rules(trial):
            return tightened, plan
        is_behind = bool(trial.check.behind_m3.max() > 0)
        strict = strict or is_behind
        if is_behind or trial.check.overflow_m3.max() > 0:
            profile = replace(profile, reserve=2 * profile.reserve)
        # A trial that opens less ground before production has less lead to work with.
        if not is_behind or trial.check.required_m3[0] >= eased.check.required_m3[0] - 1:
            profile = replace(profile, request=reduced.request, plan=plan)
    return None


def _schedule(request: ScheduleRequest, progress: Progress) -> Plan | None:
    """Return the plan of the chosen method, or None, without asking why there is none."""
    task = make_task(request)
    if task.contradictory or is_hopeless(task):
        return None
    found = best_solution(task, progress.drafts(None))
    return assemble(task, found) if task.accepts(found) else None


def _keeps_rules(trial: WasteProfile) -> bool:
    """Return whether a plan keeps its request's contract and frames, and the limits on waste."""
    request, plan = trial.request, trial.plan
    violations = verify(
        request.blocks, request.settings, plan, request.state, request.frames, errors=request.errors
    )
    return not violations and trial.check.fits


def _sold_t(request: ScheduleRequest, plan: Plan) -> float:
    return ledger(request.blocks, request.settings, plan).sold_t


def _with_note(unlimited: WasteProfile, tightened: ScheduleRequest, plan: Plan) -> Plan:
    """Return the plan with a note of what the limits cost, and the unlimited plan's bound.

    The plan's own bound holds only for the tightened request.
    """
    request, sold_t = unlimited.request, _sold_t(unlimited.request, plan)
    means = []
    if tightened.settings != request.settings:
        means.append("advances more slowly where stripping is short")
    if (rejected := tightened.in_force.reject & ~request.in_force.reject).any():
        rejected_t = request.blocks.clean_t @ rejected
        means.append(
            f"rejects {rejected_t:,.0f} {request.blocks.stage} t for the waste around them"
        )
    lost_t = _sold_t(request, unlimited.plan) - sold_t
    change = "as much as"
    if abs(lost_t) >= 1:
        change = f"{abs(lost_t):,.0f} t {'less' if lost_t > 0 else 'more'} than"
    note = (
        f"To keep the limits on waste, the plan {' and '.join(means) or 'digs in another order'}. "
        f"It sells {change} without them"
    )
    if plan.periods != unlimited.plan.periods:
        note += f", in {plan.periods} periods instead of {unlimited.plan.periods}"
    return replace(
        plan, bound_t=max(unlimited.plan.bound_t, sold_t), notes=(f"{note}.", *plan.notes)
    )

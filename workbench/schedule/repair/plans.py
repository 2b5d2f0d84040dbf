"""From a request and an earlier plan to the nearest verified plan. Both are for the whole life."""

from dataclasses import dataclass, replace
from typing import TypeGuard

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule.assembly import assemble, flows_of_solution
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.locks import NO_LOCKS, Locks
from workbench.schedule.model.task import ScheduleTask, Solution, make_task
from workbench.schedule.plan import Plan
from workbench.schedule.prices import binding_limits
from workbench.schedule.repair.forecast import changed_periods, forecast_sales
from workbench.schedule.repair.improving import IMPROVING_MOVE_SHARE, improve
from workbench.schedule.repair.method import MOVE_SHARE, find_trouble, repair
from workbench.schedule.repair.ranges import NearForecast
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.nearest import NearRouting, routing_of
from workbench.schedule.scheduler import schedule_coal
from workbench.schedule.verify import verify

SOLVERS = (("nearest blend", "HIGHS: optimal"),)
# The periods of about one budget. They are always mended one by one, so that few blocks move.
NEAR_PERIODS = 18
# If more of the later periods than this break a rule, as after a new block size, they are all
# planned afresh. Mending so many one by one is slower, and loses more coal.
MOST_FAR_TROUBLE = 40


@dataclass(frozen=True, eq=False)
class RepairRequest:
    """What the scheduler is asked, and the plan to keep near. That plan may break any rule."""

    request: ScheduleRequest
    earlier: Plan
    locks: Locks = NO_LOCKS
    most_sold_t: float = np.inf  # over the life, with what the request's state has sold

    def near(self, move_share: float) -> NearForecast:
        task = make_task(self.request)
        most_sold = (self.most_sold_t - self.request.state.sold_t) / task.unit_t
        forecast = forecast_sales(task, self.earlier.flows)
        return NearForecast(task, forecast, move_share, self.locks, most_sold)

    def routed(self, near: NearForecast) -> NearRouting:
        """Return the same repair, for a task with piles, a wash plant or a limit on risk."""
        model = RoutingModel(near.task)
        forecast = routing_of(model, self.earlier)
        flows, first = self.earlier.flows, self.request.first_period
        is_pinned = self.request.in_force.send_elsewhere(flows) & (flows.period >= first)
        pinned_in = tuple(np.unique(flows.period[is_pinned] - first).tolist())
        return NearRouting(model, forecast, near.move_share, self.locks, near.most_sold, pinned_in)

    def locks_hold_in(self, plan: Plan) -> bool:
        """Return whether a plan keeps the locks, in the periods after the request's state."""
        first = self.request.first_period
        old, new = (of.flows.where(of.flows.period >= first) for of in (self.earlier, plan))
        return self.locks.are_kept(old, new)

    @property
    def frames_break_locks(self) -> bool:
        """Whether a frame rules out a locked dig, so that no plan keeps both."""
        flows = self.earlier.flows
        flows = flows.where((flows.period >= self.request.first_period) & self.locks.holds(flows))
        return bool(self.request.in_force.rule_out(flows).any())

    @property
    def periods(self) -> int:
        """How many periods the earlier plan has after the request's state."""
        return max(self.earlier.periods - self.request.state.period, 1)


def repair_plan(asked: RepairRequest, progress: Progress = SILENT) -> Plan | None:
    """Return the nearest plan found that keeps every rule and lock, or None.

    Its bound is only the coal in the ground. Its one draft is itself, before its limits are priced.
    """
    if (near := _repairable(asked)) is None:
        return None
    if near.task.is_routed:
        solution = _rerouted(asked, near, progress.part(0, 0.9))
        return _finished(asked, near, solution, progress) if _is_plan(solution, near) else None
    trouble = find_trouble(near, asked.periods)
    is_widespread = np.count_nonzero(trouble.periods[NEAR_PERIODS:]) > MOST_FAR_TROUBLE
    if is_widespread and not asked.locks and np.isinf(asked.most_sold_t):
        solution = repair(near, trouble, progress.part(0, 0.2), NEAR_PERIODS)
        if solution and (plan := _then_afresh(near.task, solution, progress.part(0.2, 1))):
            return plan
    solution = repair(near, trouble, progress.part(0, 0.9))
    return _finished(asked, near, solution, progress) if _is_plan(solution, near) else None


def any_near_plan(asked: RepairRequest, progress: Progress) -> Plan | None:
    """Return some plan near the earlier one, if one is soon found. Then a repair finds one too."""
    if (near := _repairable(asked)) is None:
        return None
    if near.task.is_routed:
        solution = _rerouted(asked, near, progress, any_will_do=True)
    else:
        solution = repair(near, find_trouble(near, asked.periods), progress, any_will_do=True)
    if not _is_plan(solution, near):
        return None
    plan = assemble(near.task, solution)
    return plan if asked.locks_hold_in(plan) else None


def _rerouted(
    asked: RepairRequest, near: NearForecast, progress: Progress, any_will_do: bool = False
) -> Solution | None:
    routed = asked.routed(near)
    routing = routed.repaired(progress, any_will_do)
    return routed.model.solution(routing) if routing else None


def _repairable(asked: RepairRequest) -> NearForecast | None:
    """Return the repair to be made, or None if the frames contradict each other or a lock."""
    near = asked.near(MOVE_SHARE)
    return None if near.task.contradictory or asked.frames_break_locks else near


def _is_plan(solution: Solution | None, near: NearForecast) -> TypeGuard[Solution]:
    return solution is not None and near.task.accepts(solution)


def _then_afresh(task: ScheduleTask, solution: Solution, progress: Progress) -> Plan | None:
    """Return the solution's near periods and a fresh plan after them, or None if there is none."""
    request, last = task.request, task.request.state.period + NEAR_PERIODS
    state = request.state.followed_by(request.blocks, flows_of_solution(task, solution), last)
    try:
        plan = schedule_coal(replace(request, start=state, appraised=False), progress.drafts(None))
    except InfeasibleError:
        return None
    if verify(request.blocks, request.settings, plan, request.state, request.frames):
        return None
    note = f"Most months had to change, so those after month {last} were planned afresh."
    return replace(plan, notes=(note, *plan.notes))


def improve_plan(asked: RepairRequest, progress: Progress = SILENT) -> Plan | None:
    """Return a plan near the earlier one, which keeps every rule, that gains more; or None."""
    near = asked.near(IMPROVING_MOVE_SHARE)
    if near.task.is_routed:
        routed = asked.routed(near)
        routing = routed.improved(progress.part(0, 0.9))
        solution = routed.model.solution(routing) if routing else None
    else:
        solution = improve(near, asked.periods, progress.part(0, 0.9))
    return _finished(asked, near, solution, progress) if solution else None


def _finished(
    asked: RepairRequest, near: NearForecast, solution: Solution, progress: Progress
) -> Plan | None:
    task, first = near.task, asked.request.first_period
    plan = assemble(task, replace(solution, solvers=SOLVERS))
    if not asked.locks_hold_in(plan):
        return None
    changed = changed_periods(near.forecast, solution.sales)
    if task.is_routed:  # its sales leave out how the coal is washed
        changed = np.unique(plan.flows.less(asked.earlier.flows).period - first).clip(0)
    stale = range(changed[0], changed[-1] + 2) if len(changed) else range(0)
    still_binding = tuple(one for one in asked.earlier.bindings if one.period - first not in stale)
    plan = replace(plan, appraised=False, bindings=still_binding)
    if progress.on_draft is not None:
        progress.on_draft(plan)
    return _priced(task, solution, plan, stale, progress) if asked.request.appraised else plan


def _priced(
    task: ScheduleTask, solution: Solution, plan: Plan, periods: range, progress: Progress
) -> Plan:
    """Return the plan with the limits that bind in these periods of the task too."""
    progress.report(0.9, "Pricing the limits")
    end = min(periods.stop, plan.periods - task.request.state.period)
    found = binding_limits(task, solution, range(periods.start, end), progress)
    bindings = sorted((*plan.bindings, *found), key=lambda one: (one.period, -one.worth_t))
    return replace(plan, bindings=tuple(bindings))

"""From a request and an earlier plan to the nearest verified plan. Both are for the whole life."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.locks import NO_LOCKS, Locks
from workbench.schedule.model.task import ScheduleTask, Solution, make_task
from workbench.schedule.plan import Plan
from workbench.schedule.prices import binding_limits
from workbench.schedule.repair.forecast import changed_periods, forecast_sales
from workbench.schedule.repair.improving import IMPROVING_MOVE_SHARE, improve
from workbench.schedule.repair.method import MOVE_SHARE, repair
from workbench.schedule.repair.ranges import NearForecast
from workbench.schedule.request import ScheduleRequest

SOLVERS = (("nearest blend", "HIGHS: optimal"),)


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

    @property
    def periods(self) -> int:
        """How many periods the earlier plan has after the request's state."""
        return max(self.earlier.periods - self.request.state.period, 1)


def repair_plan(asked: RepairRequest, progress: Progress = SILENT) -> Plan | None:
    """Return the nearest plan found that keeps every rule and lock, or None.

    Its bound is only the coal in the ground. Its one draft is itself, before its limits are priced.
    """
    near = asked.near(MOVE_SHARE)
    solution = repair(near, asked.periods, progress.part(0, 0.9))
    return _finished(asked, near, solution, progress) if solution else None


def improve_plan(asked: RepairRequest, progress: Progress = SILENT) -> Plan | None:
    """Return a plan near the earlier one, which keeps every rule, that gains more; or None."""
    near = asked.near(IMPROVING_MOVE_SHARE)
    solution = improve(near, asked.periods, progress.part(0, 0.9))
    return _finished(asked, near, solution, progress) if solution else None


def _finished(
    asked: RepairRequest, near: NearForecast, solution: Solution, progress: Progress
) -> Plan | None:
    task, first = near.task, asked.request.first_period
    plan = assemble(task, replace(solution, solvers=SOLVERS))
    if not asked.locks.are_kept(asked.earlier.flows, plan.flows):
        return None
    changed = changed_periods(near.forecast, solution.sales)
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

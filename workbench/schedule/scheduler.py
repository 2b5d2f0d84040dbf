"""From a request to a verified plan, or to the reason why there is none."""

from dataclasses import replace

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.explanation.reasons import explain
from workbench.schedule.explanation.shortages import is_hopeless
from workbench.schedule.infeasibility import InfeasibleError
from workbench.schedule.methods import best_solution, first_solution
from workbench.schedule.model.task import Solution, make_task
from workbench.schedule.plan import Plan
from workbench.schedule.prices import binding_limits
from workbench.schedule.recovery.bound import prove_bound
from workbench.schedule.recovery.policy import policy_for
from workbench.schedule.request import ScheduleRequest


def quick_plan(request: ScheduleRequest, progress: Progress = SILENT) -> Plan | None:
    """Return the first verified plan of the recovery method, or None, with no reason."""
    task = make_task(request)
    if is_hopeless(task):
        return None
    solution = first_solution(task, progress.drafts(None))
    return assemble(task, solution) if task.accepts(solution) else None


def schedule_coal(request: ScheduleRequest, progress: Progress = SILENT) -> Plan:
    """Return the best plan found. Raises InfeasibleError, with remedies, where there is none.

    Its drafts are Plans and Infeasibilities.
    """
    task = make_task(request)
    solution = None
    if not is_hopeless(task):
        drafting = progress.part(0, 0.95).drafts(lambda draft: assemble(task, draft))
        solution = best_solution(task, drafting)
    if solution is None or not task.accepts(solution):
        answer = explain(task, solution, progress.part(0.5, 1))
        if not isinstance(answer, Solution):
            raise InfeasibleError(answer)
        solution = answer
    if np.isinf(solution.bound) and policy_for(task).proves_bound and not task.is_routed:
        solution = replace(solution, bound=prove_bound(task, None, progress))
    plan = assemble(task, solution)
    if not request.appraised:
        return plan
    progress.report(0.95, "Pricing the limits")
    bindings = binding_limits(task, solution, range(plan.periods - request.state.period), progress)
    return replace(plan, bindings=bindings)

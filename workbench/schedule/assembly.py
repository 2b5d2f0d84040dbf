"""From a method's solution to a verified plan."""

from dataclasses import replace

from workbench.destinations import Destination
from workbench.errors import SolverError
from workbench.schedule.flows import SHARE_DECIMALS, SHARE_TOLERANCE, Flows, saleable_coal
from workbench.schedule.ledger import ledger
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.plan import Plan
from workbench.schedule.remarks import remarks
from workbench.schedule.verify import verify
from workbench.settings.section import by_period

ROUNDING_T = 1.0  # the bound is exact and the shares are rounded, so the two can cross by grams


def assemble(task: ScheduleTask, solution: Solution) -> Plan:
    """Return the state's history and the solution as one plan, up to the request's horizon.

    Raises SolverError if the new periods do not pass verification.
    """
    request, horizon = task.request, task.request.horizon
    flows = Flows.joined(request.state.history, flows_of_solution(task, solution))
    plan = Plan(
        flows,
        periods=max(flows.last_period(), request.state.last_period),
        whole_life=True,
        bound_t=_bound_t(task, solution),
        method=request.settings.plan.method,
        notes=solution.notes,
        solvers=dict(solution.solvers),
        appraised=request.appraised,
        facts=request.state.facts,
    )
    if plan.periods > horizon.last or not task.may_end_early:
        plan = replace(
            plan,
            flows=flows.where(flows.period <= horizon.last),
            periods=horizon.last,
            whole_life=False,
            ends_provisionally=horizon.firm < horizon.last,
        )
    sold_t = ledger(request.blocks, request.settings, plan).sold_t
    if 0 < sold_t - plan.bound_t < ROUNDING_T:
        plan = replace(plan, bound_t=sold_t)
    if violations := verify(request.blocks, request.settings, plan, request.state, request.frames):
        raise SolverError("The plan failed its check, and was set aside. " + " ".join(violations))
    return replace(plan, notes=(*plan.notes, *remarks(request, plan)))


def _bound_t(task: ScheduleTask, solution: Solution) -> float:
    """Return what is already sold, plus the most that the rest can add within the horizon."""
    request = task.request
    for_sale = saleable_coal(request.blocks, request.state.left * ~request.in_force.reject)
    bound_t = request.state.sold_t + min(for_sale.clean_t.sum(), solution.bound * task.unit_t)
    if request.horizon.is_life:
        return float(bound_t)
    return float(min(bound_t, by_period(task.scope.most_t, request.horizon.last).sum()))


def flows_of_solution(task: ScheduleTask, solution: Solution) -> Flows:
    """Return the sales as flows, with all that they do not sell as rejected."""
    request, network = task.request, task.network
    sales = solution.problem.with_rejects(solution.sales)
    block = network.block[sales.node]
    share = (sales.share * request.state.left[block]).round(SHARE_DECIMALS)
    flows = Flows(block, sales.period + request.first_period, sales.destination, share)
    return flows.where((share > SHARE_TOLERANCE / 2) | (sales.destination != Destination.REJECT))

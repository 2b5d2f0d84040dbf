"""From a method's solution to a verified plan."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.destinations import Destination
from workbench.errors import SolverError
from workbench.schedule.flows import SHARE_DECIMALS, SHARE_TOLERANCE, Flows, saleable_coal
from workbench.schedule.ledger import ledger
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.plan import Plan
from workbench.schedule.remarks import loose_bound, remarks
from workbench.schedule.verify import verify
from workbench.settings.section import by_period

ROUNDING_T = 1.0  # the bound is exact and the shares are rounded, so the two can cross by grams


def assemble(task: ScheduleTask, solution: Solution) -> Plan:
    """Return the state's history and the solution as one plan, up to the request's horizon.

    Raises SolverError if the new periods do not pass verification.
    """
    request, horizon = task.request, task.request.horizon
    flows = Flows.joined(request.state.history, flows_of_solution(task, solution))
    reclaimed = reclaimed_in(task, solution)
    last_reclaiming = int(np.nonzero(reclaimed)[1].max(initial=-1)) + 1
    periods = max(flows.last_period(), request.state.last_period, last_reclaiming)
    plan = Plan(
        flows,
        periods=periods,
        whole_life=True,
        bound_t=_bound_t(task, solution),
        method=request.settings.plan.method,
        notes=solution.notes,
        solvers=dict(solution.solvers),
        appraised=request.appraised,
        facts=request.state.facts,
        reclaimed=reclaimed[:, :periods],
    )
    if plan.periods > horizon.last or not task.may_end_early:
        plan = replace(
            plan,
            flows=flows.where(flows.period <= horizon.last),
            periods=horizon.last,
            reclaimed=reclaimed[:, : horizon.last],
            whole_life=False,
            ends_provisionally=horizon.firm < horizon.last,
        )
    sold_t = ledger(request.blocks, request.settings, plan).sold_t
    if 0 < sold_t - plan.bound_t < ROUNDING_T:
        plan = replace(plan, bound_t=sold_t)
    if violations := verify(
        request.blocks, request.settings, plan, request.state, request.frames, errors=request.errors
    ):
        raise SolverError("The plan failed its check, and was set aside. " + " ".join(violations))
    return replace(plan, notes=(*plan.notes, *remarks(request, plan), *loose_bound(task, solution)))


def _bound_t(task: ScheduleTask, solution: Solution) -> float:
    """Return what is already sold, plus the most that the rest can add within the horizon."""
    request = task.request
    for_sale = saleable_coal(request.blocks, request.state.left * ~request.in_force.reject)
    for_sale_t = for_sale.clean_t.sum() + request.state.piles.coal.clean_t.sum()
    bound_t = request.state.sold_t + min(for_sale_t, solution.bound * task.unit_t)
    if request.horizon.is_life:
        return float(bound_t)
    return float(min(bound_t, by_period(task.scope.most_t, request.horizon.last).sum()))


def reclaimed_in(task: ScheduleTask, solution: Solution) -> Floats:
    """Return the shares that a plan reclaims: the state's own, and then the solution's."""
    state, routing = task.request.state, solution.routing
    later = np.pad(routing.reclaimed, ((0, 0), (state.period, 0))) if routing else None
    return state.reclaiming(later, state.period + solution.problem.periods)


def flows_of_solution(task: ScheduleTask, solution: Solution) -> Flows:
    """Return the sales as flows, with all that they do not sell as rejected."""
    request, network = task.request, task.network
    if solution.routing is not None:
        return solution.routing.flows
    sales = solution.problem.with_rejects(solution.sales)
    block = network.block[sales.node]
    share = (sales.share * request.state.left[block]).round(SHARE_DECIMALS)
    flows = Flows(block, sales.period + request.first_period, sales.destination, share)
    return flows.where((share > SHARE_TOLERANCE / 2) | (sales.destination != Destination.REJECT))

"""Which limits hold sales back, and what easing each is worth."""

from collections import defaultdict
from itertools import chain

import numpy as np

from workbench.arrays import Floats
from workbench.progress import Progress
from workbench.rules.rule import Row, RowBound
from workbench.schedule.compaction.held_areas import HeldAreasBlend
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.flows import period_counted, saleable_coal
from workbench.schedule.model.blend import Blend
from workbench.schedule.model.problem import Subproblem
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.plan import BindingLimit
from workbench.schedule.routing.prices import routed_worths_t
from workbench.schedule.solving.cores import on_two_cores
from workbench.schedule.solving.solvers import solve_interior

LEAST_WORTH_T = 1.0  # a limit whose step is worth less is not reported
NODES_AT_A_TIME = 500  # Clarabel's time grows faster than the size of the program
PADDING = 6  # periods each side of those being priced, since a subproblem's ends distort prices
LEAST_PADDING = 3  # where periods are so large that few fit in a subproblem
LOST = 1e-5  # of a delivery: where less than this is rejected, no limit is worth anything
REACHED = 1e-4  # of a delivery: a row this near its bound binds


def binding_limits(
    task: ScheduleTask, solution: Solution, periods: range, progress: Progress
) -> tuple[BindingLimit, ...]:
    """Return the limits that bind in these periods, with the order and areas held."""
    task = task.for_tonnes()  # prices in money would say nothing of tonnes
    problem = task.problem(solution.problem.periods)
    sales = problem.with_rejects(solution.sales)
    if task.area_cap is None:  # then rejected coal may be dug in any period that the order allows
        sales = sales.without_rejects()
    size = problem.periods_holding(NODES_AT_A_TIME)
    padding = int(np.clip(size // 2, LEAST_PADDING, PADDING))
    lost = problem.network.clean * (1 - sales.sold(len(problem.network)))
    lost_in = problem.finishes(sales)[0][lost > LOST]

    def price(start: int) -> list[BindingLimit]:
        stop = min(start + size, periods.stop)
        first, end = max(start - padding, 0), min(stop + padding, problem.periods)
        if solution.routing is not None:  # washing loses coal that is not rejected
            worths_t = routed_worths_t(task, solution.routing, range(first, end), progress)
        elif ((first <= lost_in) & (lost_in < end)).any():
            worths_t = _worths_t(task, problem.subproblem(sales, first, end), progress)
        else:
            return []
        return [
            BindingLimit(task.request.first_period + period, limit, easing, round(worth_t, 1))
            for (limit, easing), by_period in worths_t.items()
            for period, worth_t in enumerate(by_period.tolist(), first)
            if worth_t >= LEAST_WORTH_T and start <= period < stop
        ]

    bindings = chain(*on_two_cores(price, periods[::size]))
    return tuple(sorted(bindings, key=lambda one: (one.period, -one.worth_t)))


def _worths_t(
    task: ScheduleTask, part: Subproblem, progress: Progress
) -> dict[tuple[str, str], Floats]:
    """Return what one step of easing each limit would sell, for each period of a subproblem.

    A vertex has many sets of prices, and which the simplex method gives is an accident. An interior
    point gives the middle one, and a price of zero wherever a limit need not bind.
    """
    blend: Blend | HeldAreasBlend
    if task.area_cap is None:
        blend = Blend.around(part.problem, part.sales, late=True)
    else:
        blend = HeldAreasBlend(PeriodRange.of(task, part), part.sales, late=True)
    prices = solve_interior(blend.builder.build(), 1e-6, progress).prices[blend.rule_rows]
    # Only a row that the plan itself has reached binds, on the side that has the price.
    constraints, activity = part.problem.constraints, part.problem.activity(part.sales)
    prices *= (
        np.abs(np.where(prices > 0, constraints.upper, constraints.lower) - activity) < REACHED
    )
    worths_t: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(part.problem.periods))
    for row, price in zip(task.constraints.row_set.rows, prices, strict=True):
        for bound, sign in ((row.upper, 1), (row.lower, -1)):
            if bound is not None:
                step_t = _step_t(task, part, row, bound)
                worths_t[bound.name, bound.step_words] += (sign * price).clip(0) * step_t
    return worths_t


def _step_t(task: ScheduleTask, part: Subproblem, row: Row, bound: RowBound) -> Floats | float:
    """Return the tonnes by which one step of easing moves a bound, in each period."""
    if bound.per is None:
        return bound.step
    request, sales, count = task.request, part.sales, part.problem.periods
    of_block = bound.per(saleable_coal(request.blocks, request.state.left))
    of_sale = (of_block[part.problem.network.block] * part.left)[sales.node] * sales.share
    period = period_counted(row.terms[0].stream, sales.period, sales.destination)
    total_t = np.bincount(period[period >= 0], of_sale[period >= 0], count)[:count]
    return np.asarray(bound.step * total_t, dtype=float)

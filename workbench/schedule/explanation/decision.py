"""Deciding whether a task has a plan, where the methods' own search comes to none.

Any plan can be cut short by rejecting all that is left, so a task has a plan exactly when the
periods that must be full can be. Those alone are searched, with integer programs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools
from workbench.progress import Progress
from workbench.schedule.compaction.method import keep_cap
from workbench.schedule.methods import any_solution
from workbench.schedule.model.blend import Blend
from workbench.schedule.model.problem import NO_SALES, Sales, ScheduleProblem
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.recovery.method import recover_quickly, settle
from workbench.schedule.solving.simplex import Simplex, solve_integer

# Nodes × periods in one program. Its first node takes most of the time, so size bounds the work.
INTEGER_CELLS, LINEAR_CELLS = 900, 4000
INSTANT_CELLS = 100  # so few that the integer program is quicker than any search
NODES = 200  # of branch and bound
PADDINGS = (1, 3, 7)  # periods either side of the trouble, tried in turn
LONGEST_LIFE = 5000  # periods, for a problem that is to have no end
FARTHEST_WORTH = 0.1  # of coal at the far end of a program, against the nearest


@dataclass(frozen=True, eq=False)
class Verdict:
    """A plan, a proof that there is none, or neither."""

    plan: Solution | None = None
    impossible: bool = False  # proven
    scattered: Solution | None = None  # a plan but for the cap on working areas


def _cells(task: ScheduleTask) -> int:
    network = task.network
    return int((np.minimum(network.last + 1, task.full_periods) - network.first).clip(0).sum())


def is_small(task: ScheduleTask) -> bool:
    """Return whether one program can decide the task. In a single period, order is no bar."""
    return task.full_periods <= 1 or _cells(task) <= INTEGER_CELLS


def is_instant(task: ScheduleTask) -> bool:
    """Return whether `decide_exactly` is the quickest way to decide the task."""
    return task.full_periods <= 1 or _cells(task) <= INSTANT_CELLS


def decide(task: ScheduleTask, solution: Solution, progress: Progress) -> Verdict:
    """Go on from what `recover_quickly` found. The same task always gets the same verdict."""
    if task.accepts(solution):
        return Verdict(solution)
    if task.is_routed:
        free = task.uncapped()
        uncapped = solution if free is task else any_solution(free, progress)
        return Verdict(scattered=uncapped if free.accepts(uncapped) else None)
    if is_small(task):
        return decide_exactly(task, progress)
    if task.area_cap is not None:
        free = task.uncapped()
        return _under_cap(task, decide(free, recover_quickly(free, progress), progress), progress)
    if fails_relaxed(task):
        return Verdict(impossible=True)
    problem, count = task.problem(task.fewest), task.full_periods
    sales = solution.sales.where(solution.sales.period < count)
    while (troubled := problem.shortfall(sales) > 0).any():
        tries = (_fill(problem, sales, *ends, progress)[0] for ends in around(troubled, count))
        better = next((tried for tried in tries if tried is not None), None)
        if better is None or np.count_nonzero(problem.shortfall(better)) >= troubled.sum():
            return Verdict()
        sales = better
    return Verdict(_as_plan(task, sales))


def _under_cap(task: ScheduleTask, verdict: Verdict, progress: Progress) -> Verdict:
    """Return the verdict on a task, given that on the same task without its cap on areas."""
    if verdict.plan is None:
        return verdict
    capped = replace(keep_cap(task, verdict.plan, progress), solvers=verdict.plan.solvers)
    return Verdict(capped) if task.accepts(capped) else Verdict(scattered=verdict.plan)


def fails_relaxed(task: ScheduleTask) -> bool:
    """Return whether it is proven, with the order of digging relaxed, that there is no plan."""
    if not 0 < _cells(task) <= LINEAR_CELLS:
        return False
    problem = task.problem(task.fewest).subproblem(NO_SALES, 0, task.full_periods).problem
    blend = Blend(problem, problem.network.first, problem.network.last, elastic=False)
    return Simplex(replace(blend.program, gain=0 * blend.program.gain)).run() == -np.inf


def decide_exactly(task: ScheduleTask, progress: Progress) -> Verdict:
    """Decide a task that `is_small`, by one integer program over all its full periods.

    The program leaves out any cap on areas, to which its plan is then drawn together.
    """
    count = max(task.full_periods, 1)
    sales, impossible = _fill(task.problem(task.fewest), NO_SALES, 0, count, progress)
    if sales is None:
        return Verdict(impossible=impossible)
    return _under_cap(task, Verdict(_as_plan(task.uncapped(), sales)), progress)


def around(troubled: Bools, count: int) -> Iterator[tuple[int, int]]:
    """Yield ever longer ranges about the first troubled period. None ends just before another."""
    first, ranges = int(troubled.argmax()), []
    for padding in PADDINGS:
        end = min(first + padding + 1, count)
        while end < count and troubled[end]:
            end += 1
        ranges.append((max(first - padding, 0), end))
    yield from dict.fromkeys(ranges)


def rearmost(problem: ScheduleProblem, count: int, needed: Bools, spare: float) -> Bools:
    """Return the nodes up to the last `needed` one, and coal for `spare` more deliveries."""
    network = problem.network
    tonnes = np.cumsum(network.clean)
    behind = max(tonnes[needed].max(initial=0), problem.constraints.least[:count].sum())
    reach = network.position[min(int(np.searchsorted(tonnes, behind + spare)), len(network) - 1)]
    return np.asarray(network.position <= reach + network.lead)


def _reblended(problem: ScheduleProblem, sales: Sales) -> Sales | None:
    """Return an integer program's sales, blended without its tolerances; None if out of order."""
    earliest, latest = problem.finishes(sales.where(sales.share > 1e-6))
    if (earliest > latest).any():
        return None
    blend = Blend(problem, problem.network.starts(earliest), earliest)
    simplex = Simplex(blend.program)
    return blend.sales(simplex.values()) if simplex.run() > -np.inf else None


def _fill(
    problem: ScheduleProblem, sales: Sales, start: int, end: int, progress: Progress
) -> tuple[Sales | None, bool]:
    """Return sales that keep the rules from `start` up to `end`, and whether there can be none."""
    part = problem.subproblem(sales, start, end)
    network, count = part.problem.network, end - start
    if not network.clean.any():
        is_met = not part.problem.shortfall(NO_SALES).any()
        return (part.held if is_met else None), not is_met
    chosen = np.ones(len(network), dtype=bool)
    most_cells = INTEGER_CELLS // 2 if len(sales.node) else INTEGER_CELLS  # one of many, or all
    if count > 1 and (network.last - network.first + 1).sum() > most_cells:
        chosen = rearmost(part.problem, count, network.last < count - 1, count)
    network = network.part(chosen)
    if (network.last - network.first + 1).sum() > most_cells and count > 1:
        return None, False
    # What a sale far ahead passes over is lost, so nearer coal is preferred.
    nearness = np.linspace(1, FARTHEST_WORTH, len(network))
    near = ScheduleProblem(replace(network, gain=network.gain * nearness), part.problem.constraints)
    blend = Blend(near, network.first, network.last, whole=True, elastic=False)
    search = solve_integer(blend.program, NODES, gap=1.0, progress=progress)
    if search.values is None:
        return None, search.bound == -np.inf and bool(chosen.all())
    own = _reblended(near, blend.sales(search.values))
    return (None if own is None else part.merged(own)), False


def _as_plan(task: ScheduleTask, sales: Sales) -> Solution | None:
    solution = Solution(task.problem(task.fewest), sales, (("search", "HIGHS: feasible"),))
    return solution if task.accepts(solution) else None


def completed(task: ScheduleTask, solution: Solution, progress: Progress) -> Solution:
    """Return a plan of the full periods, carried on to the end of the coal and improved."""
    if task.is_routed:
        return solution
    free, sales = task.uncapped(), solution.sales
    selling = replace(solution, sales=sales.without_rejects())
    longer = _carried_on(free, selling, progress)
    plans = [solution] + [
        replace(keep_cap(task, plan, progress), solvers=solution.solvers)
        for plan in (longer, settle(free, longer.sales, progress))
    ]
    return max(
        (plan for plan in plans if task.accepts(plan)),
        key=lambda plan: plan.problem.score(plan.sales),
    )


def _carried_on(task: ScheduleTask, solution: Solution, progress: Progress) -> Solution:
    count = task.full_periods
    endless = ScheduleProblem(task.network, task.constraints.between(0, LONGEST_LIFE))
    rest = endless.subproblem(solution.sales, count, LONGEST_LIFE)
    if not count or not rest.problem.network.clean.any():
        return solution
    state = replace(task.request.state, period=task.request.state.period + count)
    later = replace(
        task,
        request=replace(task.request, start=state),
        network=rest.problem.network,
        constraints=rest.problem.constraints.between(0, len(task.constraints)),
    )
    tail = recover_quickly(later, progress)
    periods = max(count + tail.problem.periods, task.fewest)
    return Solution(task.problem(periods), rest.merged(tail.sales), solution.solvers)

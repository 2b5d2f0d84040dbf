"""Looking for more coal near a plan: only where it rejects some, and only where moves pay."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.destinations import Destination
from workbench.progress import Progress
from workbench.schedule.compaction.cooling import cooling_for
from workbench.schedule.compaction.search import CompactSearch
from workbench.schedule.flows import Flows
from workbench.schedule.model.problem import Sales
from workbench.schedule.model.task import Solution
from workbench.schedule.moves import moves_between
from workbench.schedule.repair.ranges import Attempt, NearForecast

IMPROVING_MOVE_SHARE = 0.005  # of a mean block: the least gain for each block that is moved
LEAST_GAIN = 1.0  # in moves, after those that it takes
# The periods of a range, and the leeway of its nodes. Short ranges go first, since they move least.
SIZES = ((4, 1), (8, 2), (12, 2))
WORK = 0.2  # of one range's search
RANGES_AT_EFFORT_1 = 8  # of each size


def improve(near: NearForecast, periods: int, progress: Progress) -> Solution | None:
    """Return a solution that gains more than the forecast, which keeps every rule; or None."""
    start = Solution(near.task.problem(periods), near.forecast)
    best, count = start, RANGES_AT_EFFORT_1 * max(near.task.request.settings.plan.effort, 1)
    for level, (size, leeway) in enumerate(SIZES):
        tries = np.zeros(periods)
        for number in range(count):
            progress.report((level + number / count) / len(SIZES), "Looking for more coal")
            promise = _at_stake(near, best) * (tries < 2) / (1 + tries) ** 2
            if promise.max() < near.move_cost:
                break
            first = _most_promising(promise, size)
            end = min(first + size, periods)
            tries[first:end] += 1
            own = replace(near, forecast=best.sales)
            attempt = Attempt(first, end, leeway, WORK, WORK)
            best = own.replanned(best, attempt, progress, -LEAST_GAIN).solution or best
            if level == len(SIZES) - 1:
                best = _reordered(near, best, (first, end), number, progress)
    return None if best is start else best


def _at_stake(near: NearForecast, solution: Solution) -> Floats:
    """Return the gain that each period forgoes, by the coal that it rejects and by its price."""
    problem, sales = solution.problem, solution.sales
    rejects = sales.where(sales.destination == Destination.REJECT)
    gain = near.task.network.gain[rejects.node].clip(0) * rejects.share
    return np.asarray(np.bincount(rejects.period, gain, problem.periods) + problem.costs(sales))


def _most_promising(promise: Floats, size: int) -> int:
    """Return the first period of the range that has the most promise near its middle."""
    size = min(size, len(promise))
    return int(np.convolve(promise, np.hanning(size + 2)[1:-1], "valid").argmax())


def _reordered(
    near: NearForecast, solution: Solution, periods: tuple[int, int], seed: int, progress: Progress
) -> Solution:
    """Return the solution with a range annealed, if that pays for its moves and keeps the locks."""
    task, search = near.task, CompactSearch(near.task, solution, progress, first_seed=2 * seed)
    search.anneal([(periods, cooling_for(True, task.area_cap is not None, 2.0))] * 2)
    search.blend([periods], late=True, without_slivers=True)
    before, after = _as_flows(near, solution.sales), _as_flows(near, search.sales)
    gain = search.problem.score(search.sales) - solution.problem.score(solution.sales)
    pays = gain > near.move_cost * (len(moves_between(before, after)) + LEAST_GAIN)
    is_good = pays and task.accepts(search.solution) and near.locks.are_kept(before, after)
    return search.solution if is_good else solution


def _as_flows(near: NearForecast, sales: Sales) -> Flows:
    block, period = near.task.network.block[sales.node], near.task.request.first_period
    return Flows(block, sales.period + period, sales.destination, sales.share)

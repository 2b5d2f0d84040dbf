"""The repair: the nearest good plan to a forecast that breaks some rule.

The forecast is pushed inside the frames. The first periods in trouble are then planned again with
a few on each side, and with more only where those cannot take up the change, or lose coal by it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools
from workbench.progress import Progress
from workbench.schedule.explanation.shortages import shortage
from workbench.schedule.frames import NEVER
from workbench.schedule.model.constraints import ROW_TOLERANCE
from workbench.schedule.model.task import Solution
from workbench.schedule.repair.forecast import changed_periods, in_order
from workbench.schedule.repair.ranges import Attempt, NearForecast, Replanned

MOVE_SHARE = 0.1  # of a mean block: a repair moves one more block only to save more coal than this
OTHER_LIFE_WORK = 0.4  # of the usual, for each other length of life, since few of them pay
LONGEST_TROUBLE = 8  # periods that are mended in one search
# In moves: a plan that loses more coal than the first, or costs more than the second in all, is
# worth the time of a wider search.
BEARABLE_LOSS, BEARABLE_COST = 2.0, 12.0


@dataclass(frozen=True)
class _Reach:
    before: int  # periods that are planned again with those in trouble
    after: int
    leeway: int
    usual_work: float
    most_work: float
    is_last_resort: bool = False  # it is tried only where there is no plan yet


REACHES = (
    _Reach(1, 2, 1, 0.05, 0.12),
    _Reach(3, 4, 1, 0.2, 0.4),
    _Reach(5, 8, 2, 0.5, 1.0),
    _Reach(12, 24, 2, 1.0, 2.0, is_last_resort=True),
)
QUICK_REACHES = 2  # after so many with no plan, a proof that there is none is worth looking for


@dataclass(frozen=True, eq=False)
class Trouble:
    """A forecast that is pushed inside the frames, and its periods that must be planned again."""

    solution: Solution
    periods: Bools


def find_trouble(near: NearForecast, periods: int) -> Trouble:
    """Return the trouble of a forecast of so many periods. Its task is not contradictory."""
    task = near.task
    problem = task.problem(max(periods, task.fewest))
    solution = Solution(problem, in_order(problem, near.forecast))
    is_troubled = (problem.shortfall(solution.sales) > 0) | (task.over_cap(solution) > 0)
    is_troubled[changed_periods(near.forecast, solution.sales).clip(max=problem.periods - 1)] = True
    sold = task.network.clean @ solution.sales.sold(len(task.network))
    if sold > near.most_sold + ROW_TOLERANCE and not is_troubled.any():
        is_troubled[-1] = True  # the last period may be short, and so can give up the excess
    return Trouble(solution, is_troubled)


def repair(
    near: NearForecast,
    trouble: Trouble,
    progress: Progress,
    first_periods: int = NEVER,
    any_will_do: bool = False,
) -> Solution | None:
    """Return the nearest sales found that keep every rule in their first periods, or None.

    With `any_will_do`, it takes the first that it finds, and gives up soon.
    """
    solution, is_troubled = trouble.solution, trouble.periods
    while is_troubled[:first_periods].any():
        progress.report(is_troubled.argmax() / len(is_troubled), "Repairing the plan")
        mended, end = _first_trouble_mended(near, solution, is_troubled, any_will_do, progress)
        if mended is None:
            return None
        solution, is_troubled = mended, np.resize(is_troubled, mended.problem.periods)
        is_troubled[:end] = False
    return solution


def _first_trouble_mended(
    near: NearForecast,
    solution: Solution,
    is_troubled: Bools,
    any_will_do: bool,
    progress: Progress,
) -> tuple[Solution | None, int]:
    """Return the solution with its first trouble mended, and the period up to which it is sound."""
    troubled = np.flatnonzero(is_troubled)
    first, last = troubled[0], troubled[troubled < troubled[0] + LONGEST_TROUBLE][-1]
    best, sound_to = Replanned(None), 0
    for reach in REACHES[:QUICK_REACHES] if any_will_do else REACHES:
        if best.solution and (_is_bearable(best) or reach.is_last_resort or any_will_do):
            break
        is_first_slow_one = reach is REACHES[QUICK_REACHES]
        if is_first_slow_one and not best.solution and shortage(near.task, solution, progress):
            break
        cost = best.cost
        for start, attempt in _attempts(near, solution, int(first), int(last), reach):
            found = near.replanned(start, attempt, progress, best.cost, is_troubled)
            if found.solution is not None:
                best, sound_to = found, attempt.end
            if _is_bearable(best):
                break
        if best.solution and best.cost == cost:  # looking wider has stopped paying
            break
    return best.solution, sound_to


def _is_bearable(found: Replanned) -> bool:
    return found.lost <= BEARABLE_LOSS and found.cost <= BEARABLE_COST


def _attempts(
    near: NearForecast, solution: Solution, first: int, last: int, reach: _Reach
) -> Iterator[tuple[Solution, Attempt]]:
    """Yield the solution with a range round its trouble; near its end, with other lives too."""
    task, periods, sales = near.task, solution.problem.periods, solution.sales
    start, end = max(first - reach.before, 0), last + 1 + reach.after
    attempt = Attempt(start, min(end, periods), reach.leeway, reach.usual_work, reach.most_work)
    yield solution, attempt
    if end < periods:
        return
    work = OTHER_LIFE_WORK * attempt.usual_work
    attempt = replace(attempt, usual_work=work, most_work=work)
    yield Solution(task.problem(periods + 1), sales), replace(attempt, end=periods + 1)
    for life in range(periods - 1, max(periods - 1 - reach.leeway, task.fewest - 1, start), -1):
        sooner = replace(sales, period=sales.period.clip(max=life - 1))
        yield Solution(task.problem(life), sooner), replace(attempt, end=life)

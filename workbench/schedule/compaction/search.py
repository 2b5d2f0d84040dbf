"""A plan under compaction, and the moves that rework a few of its periods at a time."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination
from workbench.progress import Progress
from workbench.schedule.compaction.annealing import anneal
from workbench.schedule.compaction.cooling import Cooling
from workbench.schedule.compaction.held_areas import reblend_in_areas
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.model.area_map import AreaMap, NodeDigs
from workbench.schedule.model.problem import Sales, ScheduleProblem, Subproblem
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.recovery.moves import MoveResult
from workbench.schedule.solving.cores import on_two_cores

# The merit of some periods is their score less these, in deliveries. The first three are a tonne or
# two for a mine of the example's size, so they choose only among plans that sell as much.
AREA_COST, MOVE_COST, DIG_COST = 4e-5, 2e-5, 4e-6
OVER_CAP_COST = 1e3  # for each area: more than any shortfall, which a shorter life can mend

SET_UP_WORK, WORK_A_NODE = 0.005, 2e-6  # of cutting a range out of the whole

Range = tuple[int, int]  # of periods, from the first up to the end


class CompactSearch:
    """Holds sales with their rejected shares. They always keep the order and the frames."""

    def __init__(
        self, task: ScheduleTask, solution: Solution, progress: Progress, first_seed: int = 0
    ) -> None:
        self.task, self.problem, self.progress = task, solution.problem, progress
        self.sales = self.problem.with_rejects(solution.sales)
        self.work, self._tries = 0.0, first_seed

    @property
    def solution(self) -> Solution:
        return Solution(self.problem, self.sales)

    @property
    def merit(self) -> float:
        most = self.task.most_areas(self.problem.periods)
        return _merit(self.problem, self.task.area_map, most, self.sales)

    def lost(self) -> Floats:
        """Return the gain that each period rejects."""
        rejects = self.sales.where(self.sales.destination == Destination.REJECT)
        gain = self.task.network.gain[rejects.node].clip(0) * rejects.share
        return np.bincount(rejects.period, gain, self.problem.periods).astype(float)

    def broken(self) -> Bools:
        """Return the periods that break a row or pass their cap."""
        return (self.problem.shortfall(self.sales) > 0) | (self.task.over_cap(self.solution) > 0)

    def anneal(self, attempts: Sequence[tuple[Range, Cooling]]) -> None:
        """Reorder each range, and keep what is better. Of attempts on one range, the best stays."""
        first_seed, self._tries = self._tries, self._tries + len(attempts)

        def reorder(number: int, period_range: PeriodRange, sales: Sales) -> MoveResult:
            result = anneal(
                period_range, sales, attempts[number][1], first_seed + number, self.progress
            )
            for late in (True, False):
                blended = reblend_in_areas(period_range, result.sales, late)
                result = MoveResult(blended.sales, result.work + blended.work)
            return result

        self._rework([periods for periods, _ in attempts], reorder)

    def blend(self, ranges: Sequence[Range], late: bool, without_slivers: bool = False) -> None:
        """Blend each range again in its working areas, and keep that unless it breaks more."""

        def blended(number: int, period_range: PeriodRange, sales: Sales) -> MoveResult:
            return reblend_in_areas(period_range, sales, late, without_slivers)

        self._rework(ranges, blended, may_lose_merit=True)

    def drop(self, periods: Ints) -> None:
        """Shorten the life, by joining each of `periods` to the next."""
        self.problem, self.sales = self.task.without_periods(self.problem, self.sales, periods)

    def add(self, period: int) -> None:
        """Lengthen the life by an empty period, and put later ones off as the frames allow."""
        sales, self.problem = self.sales, self.task.problem(self.problem.periods + 1)
        later = np.minimum(
            sales.period + (sales.period >= period), self.problem.deadline[sales.node]
        )
        self.sales = replace(sales, period=later)

    def _rework(
        self,
        ranges: Sequence[Range],
        move: Callable[[int, PeriodRange, Sales], MoveResult],
        may_lose_merit: bool = False,
    ) -> None:
        """Make a move in each range, two at a time. Ranges are the same, or a few periods apart.

        A move is kept if it adds merit; with `may_lose_merit`, unless it breaks a row or the cap.
        """

        def reworked(number: int) -> tuple[Subproblem, MoveResult, float]:
            self.progress.check()
            part = self.problem.subproblem(self.sales, *ranges[number])
            period_range = PeriodRange.of(self.task, part)
            result = move(number, period_range, part.sales)
            problem, both = period_range.problem, (part.sales, result.sales)
            old, new = (
                _merit(problem, period_range.area_map, period_range.most_areas, sales)
                for sales in both
            )
            short_before, short_after = (problem.shortfall(sales).any() for sales in both)
            if short_after and not short_before and new - old < OVER_CAP_COST / 2:
                return part, result, -np.inf  # a gain from breaking a row must not undo a plan
            return part, result, new - old + may_lose_merit * OVER_CAP_COST / 2

        best_gain = dict.fromkeys(ranges, 0.0)
        for periods, (part, result, gain) in zip(
            ranges, on_two_cores(reworked, range(len(ranges))), strict=True
        ):
            self.work += result.work + SET_UP_WORK + WORK_A_NODE * len(self.task.network)
            if gain > best_gain[periods]:
                best_gain[periods], (start, end) = gain, periods
                held = self.sales.where((self.sales.period < start) | (self.sales.period >= end))
                self.sales = replace(part, held=held).merged(result.sales)


def _merit(problem: ScheduleProblem, area_map: AreaMap, most_areas: Ints, sales: Sales) -> float:
    areas, moves = area_map.count(sales, problem.periods)
    crew_cost = (
        AREA_COST * areas.sum() + MOVE_COST * moves.sum() + DIG_COST * len(NodeDigs.of(sales))
    )
    return float(
        problem.score(sales) - OVER_CAP_COST * (areas - most_areas).clip(0).sum() - crew_cost
    )

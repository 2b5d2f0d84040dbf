"""Planning a range of periods again, as near a forecast as can be, with all others held."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.progress import Progress
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.frames import NEVER
from workbench.schedule.locks import NO_LOCKS, Locks
from workbench.schedule.model.problem import Sales, ScheduleProblem, Subproblem
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.repair.branching import NearestSearch
from workbench.schedule.repair.nearest import NearestBlend, RepairRange


@dataclass(frozen=True)
class Attempt:
    """How far one search reaches, and how hard it tries."""

    start: int  # the periods, from the first up to the end
    end: int
    leeway: int  # the periods by which a node may move from where it stands
    usual_work: float  # after which it stops, once it has sales
    most_work: float


@dataclass(frozen=True, eq=False)
class Replanned:
    """The outcome of an attempt."""

    solution: Solution | None
    cost: float = np.inf  # in moves: those made, with the gain lost, the areas and the slivers
    lost: float = 0.0  # the part of that which is gain


@dataclass(frozen=True, eq=False)
class NearForecast:
    """A task, and the forecast that its plan should keep near."""

    task: ScheduleTask
    forecast: Sales
    move_share: float  # of a mean block: the gain that is given up to spare one block a move
    locks: Locks = NO_LOCKS
    most_sold: float = np.inf  # over the life

    @cached_property
    def move_cost(self) -> float:
        gain = np.abs(self.task.network.gain)
        return self.move_share * float(gain[gain > 0].mean()) if gain.any() else 1.0

    def replanned(
        self,
        solution: Solution,
        attempt: Attempt,
        progress: Progress,
        most_cost: float = np.inf,
        is_troubled: Bools | None = None,
    ) -> Replanned:
        """Return the solution with the attempt's periods planned again, for under `most_cost`.

        Its sales keep the order and the frames. A period after the range that `is_troubled` by
        itself is left to a later attempt, whatever stock it gets.
        """
        problem, sales = solution.problem, solution.sales
        part = problem.subproblem(sales, attempt.start, attempt.end)
        if is_troubled is not None and is_troubled[attempt.end : attempt.end + 1].any():
            part = replace(part, problem=_with_open_end(part.problem, attempt.end - attempt.start))
        repair = self._range(
            part, attempt, float(self.task.network.clean @ sales.sold(len(problem.network)))
        )
        blend, gain = NearestBlend(repair), _gain(part.problem, part.sales) / self.move_cost
        network = part.problem.network
        planned = float(network.gain @ blend.planned_sales.sold(len(network))) / self.move_cost
        unmoved = gain - planned  # the merit of gaining as much as now, with no move
        search = NearestSearch(blend, unmoved - most_cost)
        found = search.search(attempt.usual_work, attempt.most_work, progress)
        if found.sales is None:
            return Replanned(None)
        lost = gain - _gain(part.problem, found.sales) / self.move_cost
        return Replanned(Solution(problem, part.merged(found.sales)), unmoved - found.merit, lost)

    def _range(self, part: Subproblem, attempt: Attempt, sold: float) -> RepairRange:
        task, network = self.task, part.problem.network
        periods, forecast = PeriodRange.of(task, part), self._forecast_in(part, attempt)
        period = task.request.first_period + part.start + np.arange(part.problem.periods)
        return RepairRange(
            periods,
            part.sales,
            forecast,
            *_frames(part, forecast, attempt.leeway),
            self.move_cost,
            self.most_sold - sold + float(network.clean @ part.sales.sold(len(network))),
            np.isin(period, self.locks.periods),
            np.isin(network.block, self.locks.blocks),
        )

    def _forecast_in(self, part: Subproblem, attempt: Attempt) -> Sales:
        """Return the forecast of the attempt's periods, in the subproblem's nodes and shares."""
        own, left = np.full(len(self.task.network), -1), np.zeros(len(self.task.network))
        own[part.node], left[part.node] = np.arange(len(part.node)), part.left
        sales = self.forecast
        inside = (sales.period >= attempt.start) & (sales.period < attempt.end)
        sales = sales.where(inside & (left[sales.node] > 0))
        whole = np.maximum(left, sales.dug(len(left)))[sales.node]
        return Sales(
            own[sales.node], sales.period - part.start, sales.destination, sales.share / whole
        )


def _frames(part: Subproblem, forecast: Sales, leeway: int) -> tuple[Ints, Ints]:
    """Return each node's first and last period: near both its sales and its forecast."""
    network, both = part.problem.network, part.sales.plus(forecast)
    begun, ended = np.full(len(network), NEVER), np.full(len(network), -NEVER)
    np.minimum.at(begun, both.node, both.period)
    np.maximum.at(ended, both.node, both.period)
    start = np.where(begun < NEVER, begun - leeway, 0).clip(network.first)
    finish = np.where(begun < NEVER, ended + leeway, NEVER).clip(max=network.last)
    return network.pushed_later(start), network.pulled_earlier(finish)


def _gain(problem: ScheduleProblem, sales: Sales) -> float:
    forgone = problem.constraints.penalty(problem.activity(sales)).sum()
    return float(problem.network.gain @ sales.sold(len(problem.network)) - forgone)


def _with_open_end(problem: ScheduleProblem, count: int) -> ScheduleProblem:
    """Return the problem with no bounds on the periods after its first `count`."""
    free = problem.constraints.between(0, problem.periods)
    free.lower[:, count:], free.upper[:, count:] = -np.inf, np.inf
    return replace(problem, constraints=free)

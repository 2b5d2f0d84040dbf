"""A search that improves sales a few periods at a time, and counts its work."""

from collections.abc import Callable
from functools import partial

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.progress import Progress
from workbench.schedule.model.problem import SHORTFALL_COST, Sales, ScheduleProblem
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.recovery.moves import WORTH_HAVING, MoveResult, reblend, reorder

NODES_AT_A_TIME = 800  # the simplex method slows on larger subproblems by more than they gain
PADDING = 4  # periods each side of those being reordered, which take up the difference
PADDING_WEIGHT = 0.3  # of what is lost in those periods, in choosing where to reorder first
WHOLE_LIFE_UP_TO = 1.3  # times the usual periods: a life so short is blended in one piece
OVERLAP = 6  # one in so many periods of a sweep's subproblem belongs to the next one too
SHIFT = (5, 13)  # each sweep cuts this fraction of a step further on: nearly the golden section
MENDING_WORK = 1.0  # for each thousand nodes
LEAST_MENDING = 0.3  # of that, for a small pit
MENDING_STEPS = ((2, 0.05), (3, 0.1), (4, 0.2), (6, 0.4))  # periods reordered, and the work each
WORTH_MENDING = 0.2  # of a shortfall: a reordering that mends less is not tried there again
MOVE_WORK, WORK_A_NODE = 0.002, 1e-6  # of cutting a subproblem out of the whole


def feasible_search(
    task: ScheduleTask, sales: Sales, periods: int, progress: Progress
) -> "LocalSearch":
    """Return a search that has made the sales keep every rule, if it could."""
    search = LocalSearch(task, sales, periods, progress)
    search.sweep(everywhere=True)
    for _ in range(2):
        if not search.solution.is_plan:
            search.sweep(only_short=True)
    search.mend(MENDING_WORK * max(len(task.network) / 1000, LEAST_MENDING))
    return search


class LocalSearch:
    """`sales` always keep the order and the frames, only get better, and once a plan stay one."""

    def __init__(self, task: ScheduleTask, sales: Sales, periods: int, progress: Progress) -> None:
        self.task, self.sales, self.progress = task, sales, progress
        self.problem = task.problem(periods)
        self.work = 0.0
        self._turn = 0

    @property
    def score(self) -> float:
        return self.problem.score(self.sales)

    @property
    def solution(self) -> Solution:
        return Solution(self.problem, self.sales)

    def at_stake(self) -> Floats:
        """Return what each period loses: coal rejected, price forgone and rules broken."""
        problem, network = self.problem, self.task.network
        lost = network.gain.clip(0) * (1 - self.sales.sold(len(network)))
        rejected = np.bincount(problem.finishes(self.sales)[0], lost, problem.periods)
        return np.asarray(rejected + problem.costs(self.sales))

    def sweep(
        self, everywhere: bool = False, only_short: bool = False, least_periods: int = 0
    ) -> None:
        """Blend the life again, piece by piece. Each sweep cuts and widens another way."""
        self._turn += 1
        size = max(self.problem.periods_holding(NODES_AT_A_TIME), least_periods)
        count = self.problem.periods
        step = size - max(size // OVERLAP, 1)
        at_stake = self.problem.shortfall(self.sales) if only_short else self.at_stake()
        if count <= WHOLE_LIFE_UP_TO * size:
            size, starts = count, range(1)
        else:
            starts = range(-(self._turn * step * SHIFT[0] // SHIFT[1] % step), count - 1, step)
        for start in starts:
            end = start + size
            if everywhere or at_stake[max(start, 0) : end].sum() > 1e-6:
                self._move(start, end, partial(reblend, late=self._turn % 2 == 1))

    def reorder(self, size: int, work_each: float, until_work: float) -> None:
        """Reorder every group of `size` periods, where most is at stake first."""
        self._turn += 1
        count = self.problem.periods
        at_stake = np.pad(self.at_stake(), (PADDING, PADDING + size))
        weights = np.concatenate(
            [np.full(PADDING, PADDING_WEIGHT), np.ones(size), np.full(PADDING, PADDING_WEIGHT)]
        )
        promise = np.correlate(at_stake, weights)[: max(count - size + 1, 1)]
        for start in np.argsort(-promise, kind="stable").tolist():
            if promise[start] < WORTH_HAVING or self.work >= until_work:
                break
            self._reorder_at(start, size, work_each)

    def mend(self, most_work: float) -> None:
        """Remove the shortfalls: by ever larger reorderings, and at last by giving up periods."""
        until_work = self.work + most_work
        for size, work in MENDING_STEPS:
            stuck = np.zeros(self.problem.periods, dtype=bool)
            while self.work < until_work:
                short = self.problem.shortfall(self.sales) * ~stuck[: self.problem.periods]
                if not short.any():
                    break
                worst, before = int(short.argmax()), self.score
                self._mend_at(worst, size, work)
                stuck[worst] = self.score < before + WORTH_MENDING * SHORTFALL_COST * short[worst]
            self.sweep(only_short=True)
        while self.problem.periods > self.task.fewest and not self.solution.is_plan:
            short = self.problem.shortfall(self.sales)
            count = min(1 + np.count_nonzero(short) // 3, self.problem.periods - self.task.fewest)
            self._drop(np.argsort(-short, kind="stable")[:count])
            self.sweep(only_short=True)

    def _mend_at(self, period: int, size: int, work: float) -> None:
        for start in (period - size + 1, period - (size - 1) // 2):
            if self.problem.shortfall(self.sales)[period]:
                self._turn += 1
                self._reorder_at(max(start, 0), size, work)
        if self.problem.shortfall(self.sales)[period]:
            self._try_without(period, self.score + 1e-6)

    def shorten(self) -> None:
        """End the life sooner, where the periods before can take all that the last delivers."""
        for _ in range(3):
            if not self._try_without(self.problem.periods - 1, self.score - 1e-7):
                break

    def _try_without(self, period: int, least_score: float) -> bool:
        """Shorten the life by one period, and return whether that kept `least_score` and stays."""
        if self.problem.periods <= self.task.fewest:
            return False
        kept, was_plan = (self.problem, self.sales), self.solution.is_plan
        self._drop(np.array([period]))
        half = self.problem.periods_holding(NODES_AT_A_TIME // 3) // 2 + 1
        for late in (True, False):
            self._move(period - half, period + half, partial(reblend, late=late))
        if self.problem.shortfall(self.sales)[period + half :].any():
            self.sweep(only_short=True)
        is_good = self.score >= least_score and (self.solution.is_plan or not was_plan)
        if not is_good:
            self.problem, self.sales = kept
        return is_good

    def _drop(self, periods: Ints) -> None:
        self.problem, self.sales = self.task.without_periods(self.problem, self.sales, periods)

    def _reorder_at(self, start: int, size: int, work: float) -> None:
        lead_in = min(start, PADDING)
        move = partial(
            reorder,
            free=range(lead_in, lead_in + size),
            late=self._turn % 2 == 1,
            work=work,
            progress=self.progress,
        )
        self._move(start - PADDING, start + size + PADDING, move)

    def _move(
        self, start: int, end: int, move: Callable[[ScheduleProblem, Sales], MoveResult]
    ) -> None:
        self.progress.check()
        part = self.problem.subproblem(self.sales, max(start, 0), min(end, self.problem.periods))
        moved = move(part.problem, part.sales)
        self.work += moved.work + MOVE_WORK + WORK_A_NODE * len(self.task.network)
        # A move can gain by breaking a rule a little, which must not undo a plan.
        sales = part.merged(moved.sales)
        if not self.problem.shortfall(sales).any() or not self.solution.is_plan:
            self.sales = sales

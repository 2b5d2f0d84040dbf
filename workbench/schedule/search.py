"""A search that improves sales a few periods at a time, and counts its work."""

from collections.abc import Callable
from functools import partial

import numpy as np

from workbench.arrays import Floats
from workbench.progress import Progress
from workbench.schedule.moves import WORTH_HAVING, Moved, reordered, widened
from workbench.schedule.problem import SHORTFALL_COST, Problem, Sales
from workbench.schedule.task import Found, Task

NODES_A_STRETCH = 260  # the simplex method slows on longer stretches by more than they gain
MARGIN = 3  # periods each side of those being reordered, which take up the difference
WORK_A_NODE = 1e-6  # of cutting a stretch out of the whole


class Search:
    """`sales` always keep the order and the frames, and only ever get better."""

    def __init__(self, task: Task, sales: Sales, periods: int, progress: Progress) -> None:
        self.task, self.sales, self.progress = task, sales, progress
        self.problem = task.problem(periods)
        self.work = 0.0
        self._turn = 0

    @property
    def score(self) -> float:
        return self.problem.score(self.sales)

    @property
    def found(self) -> Found:
        return Found(self.problem, self.sales)

    @property
    def stretch_periods(self) -> int:
        periods = self.problem.periods
        return int(np.clip(NODES_A_STRETCH * periods // len(self.task.network), 5, 24))

    def at_stake(self) -> Floats:
        """For each period, what is lost there: coal rejected, and terms broken."""
        problem, network = self.problem, self.task.network
        lost = network.gain.clip(0) * (1 - self.sales.sold(len(network)))
        rejected = np.bincount(problem.finishes(self.sales)[0], lost, problem.periods)
        return np.asarray(rejected + SHORTFALL_COST * problem.shortfall(self.sales))

    def sweep(self, everywhere: bool = False) -> None:
        """Blend every stretch again in wider frames. Each sweep cuts and widens another way."""
        self._turn += 1
        size, count = self.stretch_periods, self.problem.periods
        step = size - max(size // 6, 1)
        at_stake = self.at_stake()
        offset = self._turn * step * 5 // 13 % step
        for start in range(-offset, count - 1, step) if count > 1.3 * size else [0]:
            end = start + size if count > 1.3 * size else count
            if everywhere or at_stake[max(start - size // 2, 0) : end + size // 2].sum() > 1e-6:
                self._move(start, end, partial(widened, forward=self._turn % 2 == 1))

    def reorder(self, size: int, work_each: float, until_work: float) -> float:
        """Try every run of `size` periods, where most is at stake first. Returns the gain."""
        self._turn += 1
        before, count = self.score, self.problem.periods
        at_stake = np.pad(self.at_stake(), (MARGIN, MARGIN + size))
        weights = np.concatenate([np.full(MARGIN, 0.3), np.ones(size), np.full(MARGIN, 0.3)])
        promise = np.correlate(at_stake, weights)[: max(count - size + 1, 1)]
        for start in np.argsort(-promise, kind="stable").tolist():
            if promise[start] < WORTH_HAVING or self.work >= until_work:
                break
            self._reorder_at(start, size, work_each)
        return self.score - before

    def mend(self, most_work: float) -> None:
        """Remove the shortfalls, by ever larger reorderings and by giving up periods."""
        until_work, sizes = self.work + most_work, (2, 3, 4, 6)
        level, stuck = 0, np.zeros(self.problem.periods, dtype=bool)
        while (short := self.problem.shortfall(self.sales)).any() and level < len(sizes):
            if not (untried := short * ~stuck[: len(short)]).any():
                level, stuck[:] = level + 1, False
                self.sweep()
                continue
            worst, before = int(untried.argmax()), self.score
            if self.work < until_work:
                for start in (worst - sizes[level] + 1, worst - (sizes[level] - 1) // 2):
                    self._turn += 1
                    self._reorder_at(max(start, 0), sizes[level], 0.05 * 2**level)
            if self.problem.shortfall(self.sales)[worst]:
                self._try_without(worst)
            stuck[worst] = self.score < before + 0.2 * SHORTFALL_COST * short[worst]
        while self.problem.shortfall(self.sales).any() and self.problem.periods > self.task.fewest:
            self._drop(int(self.problem.shortfall(self.sales).argmax()))

    def _try_without(self, period: int) -> None:
        if self.problem.periods > self.task.fewest:
            kept, before = (self.problem, self.sales), self.score
            self._drop(period)
            if self.score <= before:
                self.problem, self.sales = kept

    def _drop(self, period: int) -> None:
        """Join `period` to the next, and bring all later ones forward as far as frames allow."""
        sales, first = self.sales, self.task.network.first
        self.problem = self.task.problem(self.problem.periods - 1)
        last = self.problem.periods - 1
        moved = (sales.period - (sales.period > period)).clip(first[sales.node], last)
        stocked = sales.stocked * (moved < last)
        self.sales = Sales(sales.node, moved, sales.share - stocked, stocked)
        half = self.stretch_periods // 2 + 1
        for forward in (True, False):
            self._move(period - half, period + half, partial(widened, forward=forward))
        if self.problem.shortfall(self.sales)[period + half :].any():
            self.sweep()

    def _reorder_at(self, start: int, size: int, work: float) -> None:
        lead_in = min(start, MARGIN)
        move = partial(
            reordered,
            free=range(lead_in, lead_in + size),
            forward=self._turn % 2 == 1,
            work=work,
            progress=self.progress,
        )
        self._move(start - MARGIN, start + size + MARGIN, move)

    def _move(self, start: int, end: int, move: Callable[[Problem, Sales], Moved]) -> None:
        self.progress.check()
        stretch = self.problem.stretch(self.sales, max(start, 0), min(end, self.problem.periods))
        moved = move(stretch.problem, stretch.sales)
        self.work += moved.work + 0.002 + WORK_A_NODE * len(self.task.network)
        self.sales = stretch.merged(moved.sales)

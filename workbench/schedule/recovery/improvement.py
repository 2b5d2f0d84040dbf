"""Spending work on an order that sells more, with the working areas left aside."""

from collections.abc import Callable

import numpy as np

from workbench.progress import Progress
from workbench.schedule.model.task import Solution
from workbench.schedule.recovery import exact
from workbench.schedule.recovery.moves import WORTH_HAVING
from workbench.schedule.recovery.policy import SearchPolicy
from workbench.schedule.recovery.search import LocalSearch, feasible_search
from workbench.schedule.recovery.starting_points import StartingPoints

EXACT_WORK = 8.0  # at effort 1
FRUITLESS_STARTS = 8  # in a row, after which a round tries no more
# Periods reordered together, and the most work for each such group.
REORDERINGS = ((2, 0.05), (3, 0.15), (4, 0.5), (6, 2.0))
LEVELS_AT_EFFORT_1 = 2  # of those: the larger groups take long, and seldom gain
FRESH_SHARE = 0.6  # of a round's work, for new starts; the rest deepens the best of them
FIRST_PASS_SHARE = 0.8  # of a descent's work, so that a second pass can use what the first opened
SURELY_EXACT = 0.2  # of the usual exact work: a pit solved in so little needs few new starts
FRUITLESS_IF_EXACT = 2
LONG_SWEEP_PERIODS = 16  # several fronts; with 6, six sweeps won back half as much


class Improvement:
    """Holds the best order so far. Each round goes on from the last, so it is never worse."""

    def __init__(
        self,
        first: LocalSearch,
        starts: StartingPoints,
        policy: SearchPolicy,
        offer: Callable[[Solution], None],
    ) -> None:
        self.best, self.bound = first, np.inf
        self._task, self._starts, self._progress = first.task, starts, first.progress
        self._policy, self._offer_draft = policy, offer
        self._begun = self._spent = self._allowed = 0.0
        self._level = 0  # of the reorderings that the best plan has been through

    def run_round(self, scale: int, progress: Progress) -> Solution:
        """Return the best solution after `scale` times the policy's work more."""
        self._begun, self._allowed = self._spent, self._spent + self._policy.reordering_work * scale
        self._progress = progress
        for _ in range(self._policy.long_sweeps if scale else 0):
            self.best.sweep(least_periods=LONG_SWEEP_PERIODS)
        if self._allowed > self._spent:
            self._round(scale)
        self.best.shorten()
        return self.best.solution

    def _round(self, scale: int) -> None:
        begun = self._spent
        if not self._level and not self._is_best_possible():
            self._deepen()
        one_start = self._spent - begun
        fruitless, until = 0, begun + FRESH_SHARE * (self._allowed - begun)
        is_tiny = exact.is_small(self._task, self.best.solution, SURELY_EXACT)
        patience = FRUITLESS_IF_EXACT if is_tiny else FRUITLESS_STARTS
        while fruitless < patience * scale and self._goes_on(until - one_start):
            fruitless = 0 if self._start_afresh() else fruitless + 1
        if not self._is_best_possible():
            self._search_every_order(scale)
        levels = LEVELS_AT_EFFORT_1 if scale == 1 else len(REORDERINGS)
        while self._level < levels and self._goes_on(self._allowed):
            self._deepen()

    def _goes_on(self, until: float) -> bool:
        return self._spent < until and not self._is_best_possible()

    def _is_best_possible(self) -> bool:
        """Return whether nothing is lost, or the exact search has closed the gap."""
        score = self.best.score
        nothing_lost = self.best.at_stake().sum() < WORTH_HAVING / 100
        return bool(nothing_lost or self.bound - score <= 1.01 * exact.GAP * abs(score))

    def _deepen(self) -> None:
        self._level += self._descend(self.best, self._level)

    def _start_afresh(self) -> bool:
        """Return whether a new start, after the smallest reorderings, beats the best."""
        search = feasible_search(self._task, *self._starts.next(), self._progress)
        self._spent += search.work
        ended = self._descend(search, 0)
        if not search.solution.is_plan or search.score < self.best.score + WORTH_HAVING:
            return False
        self.best, self._level = search, int(ended)
        self._offer()
        return True

    def _descend(self, search: LocalSearch, level: int) -> bool:
        """Reorder until that gains little, or the work is spent. Return whether it got there."""
        size, work_each = REORDERINGS[level]
        begun, gain = search.work, np.inf
        until = begun + self._allowed - self._spent
        for _ in range(2 if level == 0 else 0):
            search.sweep()
        while gain > 10 * WORTH_HAVING and search.work < until:
            before = search.score
            search.reorder(
                size,
                work_each,
                begun + FIRST_PASS_SHARE * (until - begun) if gain == np.inf else until,
            )
            search.sweep()
            gain = search.score - before
            self._offer(search.work - begun)
        self._spent += search.work - begun
        return bool(search.work < until)

    def _search_every_order(self, scale: int) -> None:
        if exact.is_small(self._task, self.best.solution, scale):
            solved = exact.solve_exactly(
                self._task, self.best.solution, scale * EXACT_WORK, self._progress
            )
            solution, self.bound = solved.solution, min(self.bound, solved.bound)
            self.best = LocalSearch(
                self._task, solution.sales, solution.problem.periods, self._progress
            )
            self._offer()

    def _offer(self, in_hand: float = 0.0) -> None:
        """Report progress, counting work `in_hand`, and offer the best plan as a draft if new."""
        share = (self._spent + in_hand - self._begun) / (self._allowed - self._begun)
        self._progress.report(min(share, 1), "Looking for a better order")
        self._offer_draft(self.best.solution)

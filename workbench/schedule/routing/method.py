"""A fresh plan with piles, a wash plant or a limit on risk.

The routing in outline gives equivalent blocks, a method puts those in order, and linear programs
then find the true routing of that order. Each further round orders the blocks as they then are.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property

import numpy as np

from workbench.progress import Progress
from workbench.schedule.compaction import method as compaction
from workbench.schedule.compaction.search import CompactSearch
from workbench.schedule.model.network import FACE
from workbench.schedule.model.problem import Sales
from workbench.schedule.model.routing import Routing
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.recovery.bound import prove_bound
from workbench.schedule.recovery.method import recover_quickly
from workbench.schedule.recovery.policy import LARGE_PIT, policy_for
from workbench.schedule.recovery.search import feasible_search
from workbench.schedule.repair.method import MOVE_SHARE
from workbench.schedule.routing.best_case import free_blend
from workbench.schedule.routing.equivalents import Equivalents, first_routing, held_task
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.nearest import NearRouting
from workbench.schedule.routing.outline import RoutingOutline, outline
from workbench.schedule.routing.program import Nearness, Step
from workbench.schedule.routing.refining import WORTH_A_PERIOD, Refiner, rerouted, with_best_life
from workbench.schedule.routing.ways import OpenWays

Method = Callable[[ScheduleTask, Progress], Solution]

FIRST_STEPS, LATER_STEPS = (0.5, 0.2, 0.07), (0.3, 0.1)
TINY_PIT = 150  # nodes
# For a tiny, a small and a large pit at effort 1: further passes of the routing, and rounds.
PASSES, ROUNDS = (5, 4, 0), (4, 0, 0)
REORDERING_WORK, REORDERED_PERIODS = 0.5, 3  # of one round
AS_FORESEEN = 0.85  # of an outline's gain: a plan with less may have been cut short by a poor guess
MENDING_ROOM = 0.25  # of the contract's band
CAUTION = 1.3  # times the usual margins for risk, where those gave no plan
SOLVERS = (("routing", "HIGHS: optimal"),)


def route(task: ScheduleTask, method: Method, effort: int, progress: Progress) -> Solution:
    """Return the best solution found, which `method` orders. Its drafts are ever better plans."""
    model = RoutingModel(task)
    if model.washes or len(model.piles) or not policy_for(task).proves_bound:
        return _searched(model, method, effort, progress)
    # But for its margins for risk, the task is like any other, and has the same bound.
    with ThreadPoolExecutor(1, "solver-bound") as pool:
        bound = pool.submit(prove_bound, task, None, Progress(is_cancelled=progress.is_cancelled))
        return replace(_searched(model, method, effort, progress), bound=bound.result())


def _searched(model: RoutingModel, method: Method, effort: int, progress: Progress) -> Solution:
    nodes, is_recovery = (
        len(model.task.network),
        model.task.request.settings.plan.method == "recovery",
    )
    size = int(np.searchsorted([TINY_PIT, LARGE_PIT], nodes))
    search = _RoutedSearch(model, PASSES[size] if effort else 0, progress)
    is_thorough = effort > 1 or (effort == 1 and nodes <= LARGE_PIT)
    least_tries = 2 if is_thorough and len(model.piles) else 1
    for tried, guess in enumerate(_outlines(model), 1):
        ordering = progress.part(0, 0.5) if tried == 1 else progress.part(0.6, 0.8)
        order = method(guess.equivalents.task(model, guess.constraints), ordering.drafts(None))
        search.try_order(guess.equivalents, order)
        if not search.has_plan:
            search.mend()
        if tried >= least_tries and search.gains(AS_FORESEEN * guess.gain):
            break
    if not search.has_plan:
        search.try_shortest_life()
    rounds = ROUNDS[size] + 2 * (effort - 1) if effort and is_recovery else 0
    for number in range(rounds):
        progress.report(0.85 + 0.15 * number / rounds, "Looking for a better order")
        search.reorder(number)
    return search.solution


def route_anyhow(task: ScheduleTask, progress: Progress) -> Solution:
    """Return some plan, however poor, if one is soon found; or else the nearest routing."""
    search = _RoutedSearch(RoutingModel(task), 0, progress.drafts(None))
    search.try_shortest_life()
    if not search.has_plan and (task.full_periods > 1 or search.is_only_scattered):
        guess = outline(search.model)
        ordering = guess.equivalents.task(search.model, guess.constraints)
        search.try_order(guess.equivalents, recover_quickly(ordering, progress.drafts(None)))
    return search.solution


def _outlines(model: RoutingModel) -> Iterator[RoutingOutline]:
    """Yield the best routing in outline, and then ones that count on less."""
    yield outline(model)
    if len(model.piles):
        yield outline(model, uses_piles=False)
    if model.washes or model.risks.limits:
        yield outline(model, uses_piles=False, caution=CAUTION)


class _RoutedSearch:
    """Holds the best routing so far."""

    def __init__(self, model: RoutingModel, passes: int, progress: Progress) -> None:
        self.model, self._passes, self._progress = model, passes, progress
        self._best: tuple[tuple[bool, bool, float], Solution] | None = None

    @property
    def solution(self) -> Solution:
        assert self._best is not None
        return self._best[1]

    @property
    def has_plan(self) -> bool:
        return self._best is not None and self._best[0][0]

    def gains(self, least: float) -> bool:
        """Return whether the best routing is a plan that gains at least so much."""
        return self.has_plan and self._routing.gain >= least

    @property
    def is_only_scattered(self) -> bool:
        """Whether the best routing keeps every rule but the cap on working areas."""
        return self._best is not None and self.solution.is_plan and not self.has_plan

    @cached_property
    def _bound(self) -> float:
        return free_blend(self.model) if self.model.task.request.appraised else np.inf

    @property
    def _routing(self) -> Routing:
        assert self.solution.routing is not None
        return self.solution.routing

    def try_order(self, equivalents: Equivalents, order: Solution) -> None:
        """Route an order of equivalent blocks, and keep that if it is the best."""
        model, progress, life = self.model, self._progress, range(order.problem.periods)
        progress.report(0.55 if self._best is None else 0.85, "Routing the coal")
        routing = first_routing(model, equivalents, order)
        ways = OpenWays.of(model, routing, life.start, life.stop, late=False)
        refiner = Refiner(model, ways, Nearness(routing.flows), progress)
        if len(model.piles) and (self._passes or not routing.reclaimed.any()):
            routing = refiner.stepped(routing, Step(1.0, routing.margins, sorts_piles=True))
        routing = refiner.settled(refiner.improved(routing, FIRST_STEPS))
        for turn in range(self._passes + 1):
            near, life, before = Nearness(routing.flows), range(routing.periods), routing
            if turn:
                routing = rerouted(model, routing, life, near, LATER_STEPS, progress, turn % 2 == 1)
            routing = with_best_life(model, routing, near, progress)
            self._offer(routing, order)
            if turn > 1 and routing.rank <= (before.is_plan, before.score + WORTH_A_PERIOD):
                break

    def try_shortest_life(self) -> None:
        """Where only one period must be full, dig all that it may, and leave the rest rejected.

        In a single period the order is no bar, so this seldom misses a plan that exists.
        """
        model, network = self.model, self.model.task.network
        if model.task.full_periods > 1:
            return
        node = np.flatnonzero(network.block != FACE)
        sales = Sales.direct(node, network.first[node], np.ones(len(node)))
        order = Solution(model.task.problem(model.task.fewest), sales)
        routing = first_routing(model, Equivalents.washed_hardest(model), order)
        ways = OpenWays.of(model, routing, 0, routing.periods, late=False)
        refiner = Refiner(model, ways, Nearness(routing.flows), self._progress)
        routing = refiner.improved(routing, (0.0,))
        if not routing.is_plan:
            routing = refiner.settled(refiner.improved(routing, FIRST_STEPS))
        self._offer(routing, order)

    def mend(self) -> None:
        """Move blocks in the periods that the best routing fails in, or else order them afresh."""
        near = NearRouting(self.model, self._routing, MOVE_SHARE)
        if repaired := near.with_blocks_moved(self._progress.part(0.85, 0.85), any_will_do=True):
            self._offer(repaired, self.solution)
        if not self.has_plan:
            self.reorder(0)

    def reorder(self, number: int) -> None:
        """Search from the best routing's own order, with its blocks as it treats them."""
        routing, progress = self._routing, self._progress
        equivalents, task, sales = held_task(self.model, routing, routing.activity)
        if not self.has_plan:  # an order that only just supplies each period would fail again
            least, most = task.constraints.least, task.constraints.most
            fuller = least + MENDING_ROOM * (most - least) * (least > 0)
            task = replace(task, constraints=task.constraints.with_least(fuller))
        search = feasible_search(
            task.uncapped(), sales.without_rejects(), routing.periods, progress
        )
        search.reorder(
            REORDERED_PERIODS + number % 3, REORDERING_WORK / 4, search.work + REORDERING_WORK
        )
        capped = compaction.keep_cap(task, search.solution, progress)
        compact = CompactSearch(task, capped, progress, first_seed=100 * number)
        compaction.rework_all(compact, thoroughness=0.5)
        self.try_order(equivalents, replace(compact.solution, notes=self.solution.notes))

    def _offer(self, routing: Routing, order: Solution) -> None:
        solvers = tuple(dict((*order.solvers, *SOLVERS)).items())
        solution = replace(
            self.model.solution(routing), solvers=solvers, notes=order.notes, bound=self._bound
        )
        rank = self.model.task.accepts(solution), *routing.rank
        if self._best is None or rank > self._best[0]:
            self._best = rank, solution
            if self.has_plan and self._progress.on_draft is not None:
                self._progress.on_draft(solution)

"""Improving a routing with its working areas held, by linear programs that take shrinking steps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.arrays import Bools
from workbench.destinations import Destination
from workbench.progress import Progress
from workbench.schedule.model.constraints import ROW_TOLERANCE
from workbench.schedule.model.routing import Routing
from workbench.schedule.routing.margins import MarginGuesses
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.program import Nearness, RoutingProgram, Step
from workbench.schedule.routing.ways import OpenWays
from workbench.schedule.solving.simplex import Basis, Simplex

# The steps that bring a routing to keep every rule exactly, on the ways that it already takes.
SETTLING_STEPS = (0.03, 0.01, 0.003, 1e-3, 1e-4, 0.0, 0.0, 0.0, 0.0, 0.0)
FAR_SHORT = 1e-3  # of a delivery: a period that misses by more gets all its ways back at once
LAST_PATIENT_TURN = 2  # after which any period that still misses does
STUCK = 0.9  # of the last shortfall: with every way open, a step that leaves so much is the last
SPARE_MARGIN = 1e-3  # of a margin for risk, which moves with each new blend; it doubles each step
CONVERGED = 1e-5  # of a delivery, for each period: a step that changes the score less is the last
END_PERIODS = 10  # that are routed again when the life is made a period longer or shorter
END_STEPS = (1.0, 0.5, 0.2)
WORTH_A_PERIOD = 1e-3  # of a delivery


class Refiner:
    """Routes some periods again. Each program starts from the basis of the last."""

    def __init__(
        self, model: RoutingModel, ways: OpenWays, near: Nearness, progress: Progress
    ) -> None:
        self._model, self._ways, self._near, self._progress = model, ways, near, progress
        self._bases: dict[tuple[int, ...], Basis] = {}
        self._margins = MarginGuesses()

    def stepped(self, routing: Routing, step: Step) -> Routing:
        """Return the routing after one program; itself if its locks and areas leave no choice."""
        self._progress.check()
        formed = RoutingProgram(self._model, routing, self._ways, self._near, step)
        program = formed.program()
        simplex, shape = Simplex(program), program.matrix.shape
        if simplex.run(basis=self._bases.get(shape)) == -np.inf:
            return routing
        self._bases[shape] = simplex.basis()
        routing = formed.routing(simplex.values())
        self._margins.note(step.margins, routing.margins)
        return routing

    def improved(self, routing: Routing, sizes: Sequence[float]) -> Routing:
        """Return the routing after steps of these sizes. It may miss its rules by a little."""
        too_little = CONVERGED * (self._ways.end - self._ways.start)
        for size in sizes:
            score = routing.score
            routing = self.stepped(routing, Step(size, self._margins.next(routing.margins)))
            if abs(routing.score - score) < too_little:
                break
        return routing

    def settled(self, routing: Routing) -> Routing:
        """Return the routing without its ways of a few tonnes, and keeping every rule if it can.

        With the other ways closed the program has few choices, so its error falls quickly.
        """
        model, ways = self._model, self._ways
        is_taken = ways.worth_taking(model, ways.shares_in(routing.flows))
        period = ways.flows.period - model.task.request.first_period
        is_free = np.zeros(routing.periods, dtype=bool)  # to take any way, and to begin reclaiming
        margins, tried = self._margins.next(routing.margins), [routing]
        for turn, size in enumerate(SETTLING_STEPS):
            spare = SPARE_MARGIN * 2**turn * (routing.shortfall > 0)
            margins = np.maximum(margins, self._margins.next(routing.margins) * (1 + spare))
            # A block that is shared between two periods needs its ways in both.
            is_open = is_taken | np.isin(ways.node, ways.node[is_free[period]])
            routing = self.stepped(routing, Step(size, margins, is_open, is_free))
            if routing.is_plan and routing.sold <= self._near.most_sold + ROW_TOLERANCE:
                return routing
            is_stuck = _is_stuck(tried[-1], routing) and is_free[routing.shortfall > 0].all()
            tried.append(routing)
            if is_stuck:
                break
            is_free |= _and_beside(routing.shortfall > FAR_SHORT * (turn < LAST_PATIENT_TURN))
        return max(tried, key=lambda one: one.rank)


def _is_stuck(before: Routing, after: Routing) -> bool:
    """Return whether a step left the same periods about as short as they were."""
    is_same = np.array_equal(before.shortfall > 0, after.shortfall > 0)
    return bool(is_same and after.shortfall.sum() > STUCK * before.shortfall.sum())


def _and_beside(chosen: Bools) -> Bools:
    return np.convolve(chosen, np.ones(3))[1:-1] > 0


def rerouted(
    model: RoutingModel,
    routing: Routing,
    periods: range,
    near: Nearness,
    sizes: Sequence[float],
    progress: Progress,
    late: bool = True,
) -> Routing:
    """Return the routing with these periods improved in steps of these sizes, and then settled."""
    ways = OpenWays.of(model, routing, periods.start, periods.stop, late)
    refiner = Refiner(model, ways, near, progress)
    return refiner.settled(refiner.improved(routing, sizes))


def with_best_life(
    model: RoutingModel, routing: Routing, near: Nearness, progress: Progress
) -> Routing:
    """Return the routing with more periods while the piles fill them, or fewer if it ends short."""
    while True:
        is_left = routing.contents[:, -1, model.worth].sum() > WORTH_A_PERIOD
        ends_short = routing.shortfall[-END_PERIODS:].any() and routing.periods > model.task.fewest
        if not is_left and not ends_short:
            return routing
        other = resized(model, routing, routing.periods + (-1 if ends_short else 1))
        last = range(max(other.periods - END_PERIODS, 0), other.periods)
        own = near if near.move_cost else replace(near, forecast=other.flows)
        other = rerouted(model, other, last, own, END_STEPS, progress)
        if other.rank <= (routing.is_plan, routing.score + WORTH_A_PERIOD):
            return routing
        routing = other


def resized(model: RoutingModel, routing: Routing, periods: int) -> Routing:
    """Return the routing in a life of another length. Its last period takes any later digs."""
    flows, last = routing.flows, model.task.request.state.period + periods
    is_stranded = (flows.period >= last) & (flows.destination == Destination.STOCKPILE)
    destination = np.where(is_stranded, Destination.DIRECT, flows.destination)
    flows = replace(flows, period=flows.period.clip(max=last), destination=destination)
    period = np.minimum(np.arange(periods), routing.periods - 1)
    return model.replayed(flows, routing.reclaimed[:, period], routing.cuts[:, period])

"""The nearest routing to one that breaks some rule, and a better one near a plan.

The equivalent blocks are repaired as any mine's are, which settles what is dug when. The periods
that this changes are then routed again, at a cost for each block that moves.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination, Treatment
from workbench.progress import Progress
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NO_PILE
from workbench.schedule.locks import NO_LOCKS, Locks
from workbench.schedule.model.constraints import ROW_TOLERANCE
from workbench.schedule.model.routing import Routing
from workbench.schedule.model.task import Solution
from workbench.schedule.piles import accepted_blocks, reclaim_shares
from workbench.schedule.plan import Plan
from workbench.schedule.repair.forecast import changed_periods
from workbench.schedule.repair.improving import LEAST_GAIN, improve
from workbench.schedule.repair.method import BEARABLE_LOSS, find_trouble, repair
from workbench.schedule.repair.ranges import NearForecast
from workbench.schedule.routing.equivalents import Equivalents, held_task, mean_cuts
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.program import Nearness
from workbench.schedule.routing.refining import rerouted, resized, with_best_life

# The periods before and after the trouble that are routed again, and the steps taken, in turn.
REACHES = ((1, 2, (0.5, 0.15)), (5, 10, (1.0, 0.5, 0.2)))
IMPROVING_STEPS = (1.0, 0.5, 0.2, 0.1)
MOST_TROUBLE_TO_MEND = 40  # periods: with more, a fresh plan is quicker than moving blocks in each


def routing_of(model: RoutingModel, plan: Plan) -> Routing:
    """Return a plan's periods after the task's state as its routing, with the task's pins kept."""
    state = model.task.request.state
    flows = _as_pinned(model, plan.flows.where(plan.flows.period > state.period).within(state.left))
    periods = max(plan.periods - state.period, model.task.fewest)
    reclaimed = reclaim_shares(plan.reclaimed[:, state.period :], len(model.piles), periods)
    return model.replayed(flows, reclaimed, mean_cuts(model, flows, periods))


def _as_pinned(model: RoutingModel, flows: Flows) -> Flows:
    """Return the flows sent as their pins say, and rejected where their pile does not take them."""
    request, block = model.task.request, flows.block
    frames, to = request.in_force, flows.destination.copy()
    is_taken = np.zeros(len(flows), dtype=bool)
    for number, pile in enumerate(request.settings.pile):
        is_taken |= (flows.pile == number) & accepted_blocks(pile, model.blocks)[block]
    to[frames.reject[block] | ((to == Destination.PILE) & ~is_taken)] = Destination.REJECT
    to[frames.pile[block] != NO_PILE] = Destination.PILE
    on_pile = np.where(frames.pile[block] != NO_PILE, frames.pile[block], flows.pile)
    cut = np.where(frames.treatment[block] == Treatment.BYPASS, UNWASHED, flows.cut * model.washes)
    pinned = Flows.joined(replace(flows, destination=to, pile=on_pile, cut=cut))
    must_wash = (frames.treatment[pinned.block] == Treatment.WASH) & pinned.is_sold
    periods = int(flows.period.max(initial=request.first_period)) - request.state.period
    settings = mean_cuts(model, pinned, periods)
    own = settings[model.blocks.seam[pinned.block], pinned.period - request.first_period]
    return replace(pinned, cut=np.where(must_wash, own, pinned.cut))


@dataclass(frozen=True, eq=False)
class NearRouting:
    """A task's model, and the routing that its plan should keep near."""

    model: RoutingModel
    forecast: Routing
    move_share: float  # as in `NearForecast`
    locks: Locks = NO_LOCKS
    most_sold: float = np.inf
    pinned_in: tuple[int, ...] = ()  # the periods whose coal a new pin has sent another way

    def repaired(self, progress: Progress, any_will_do: bool = False) -> Routing | None:
        """Return the nearest routing found that keeps every rule, or None.

        At first blocks move only for the frames, and the routing is left to mend the blends.
        """
        forecast = self.forecast
        bounds = self.model.task.problem(forecast.periods).constraints
        as_if_kept, strict = forecast.activity.copy(), slice(bounds.row_set.strict)
        as_if_kept[strict] = forecast.activity.clip(bounds.lower, bounds.upper)[strict]
        first, cost = self._attempt(as_if_kept, progress, any_will_do)
        is_good = first and (any_will_do or forecast.gain - first.gain <= BEARABLE_LOSS * cost)
        if is_good or not 0 < np.count_nonzero(forecast.shortfall) <= MOST_TROUBLE_TO_MEND:
            return first
        second = self.with_blocks_moved(progress, any_will_do)
        return max(filter(None, (first, second)), key=lambda one: one.score, default=None)

    def with_blocks_moved(self, progress: Progress, any_will_do: bool) -> Routing | None:
        """Return a repair in which blocks move to mend the blends too, or None."""
        return self._attempt(self.forecast.activity, progress, any_will_do)[0]

    def improved(self, progress: Progress) -> Routing | None:
        """Return a routing that gains more than the forecast, which is a plan; or None."""
        equivalents, near = self._of_equivalents(self.forecast.activity)
        order = improve(near, self.forecast.periods, progress.part(0, 0.6))
        starts = [self.forecast]
        if order is not None:
            starts.append(self._following(equivalents, near, order)[0])
        best = self.forecast
        for start in starts:
            nearness = self._nearness(start, near.move_cost)
            for late in (True, False):
                life = range(start.periods)
                start = rerouted(self.model, start, life, nearness, IMPROVING_STEPS, progress, late)
                best = max(best, start, key=lambda one: one.rank)
        best = with_best_life(self.model, best, self._nearness(best, near.move_cost), progress)
        return best if best.score > self.forecast.score + LEAST_GAIN * near.move_cost else None

    def _of_equivalents(self, activity: Floats) -> tuple[Equivalents, NearForecast]:
        equivalents, task, sales = held_task(self.model, self.forecast, activity)
        return equivalents, NearForecast(task, sales, self.move_share, self.locks)

    def _attempt(
        self, activity: Floats, progress: Progress, any_will_do: bool
    ) -> tuple[Routing | None, float]:
        """Return a repair that takes the forecast to have this activity, and the cost of a move."""
        equivalents, near = self._of_equivalents(activity)
        trouble = find_trouble(near, self.forecast.periods)
        order = repair(near, trouble, progress, any_will_do=any_will_do)
        if order is None and not self.model.task.over_cap(trouble.solution).any():
            order = trouble.solution  # the piles or the plant may take up what the blocks cannot
        if order is None:
            return None, near.move_cost
        start, is_troubled = self._following(equivalents, near, order)
        is_troubled[: self.forecast.periods] |= self.forecast.shortfall[: start.periods] > 0
        is_troubled[np.array(self.pinned_in, dtype=np.int64).clip(max=start.periods - 1)] = True
        return self._mended(start, is_troubled, near.move_cost, progress), near.move_cost

    def _mended(
        self, start: Routing, is_troubled: Bools, move_cost: float, progress: Progress
    ) -> Routing | None:
        """Return the routing with its troubled periods routed again, and more if need be."""
        holds_already = self._keeps_all(start)
        if holds_already and not is_troubled.any():
            return start
        nearness, routing = self._nearness(start, move_cost), start
        found = [start] if holds_already else []
        for turn, (before, after, steps) in enumerate(REACHES):
            # With no trouble it sells too much, and the last period may be short.
            troubled = np.flatnonzero(is_troubled) if is_troubled.any() else [start.periods - 1]
            first, end = max(troubled[0] - before, 0), min(troubled[-1] + 1 + after, start.periods)
            routing = rerouted(
                self.model, routing, range(first, end), nearness, steps, progress, turn == 0
            )
            if self._keeps_all(routing):
                found.append(routing)
            if any(start.gain - one.gain <= BEARABLE_LOSS * move_cost for one in found):
                break
            is_troubled = is_troubled | (routing.shortfall > 0)
        if not found:
            found = [with_best_life(self.model, routing, nearness, progress)]
        return max(filter(self._keeps_all, found), key=lambda one: one.score, default=None)

    def _following(
        self, equivalents: Equivalents, near: NearForecast, order: Solution
    ) -> tuple[Routing, Bools]:
        """Return the forecast with the periods that a new order changes, and those periods."""
        model, periods = self.model, order.problem.periods
        sales = order.problem.with_rejects(order.sales)
        changed = changed_periods(near.forecast, sales)
        old, first = self.forecast.flows, model.task.request.first_period
        kept = old.where(~np.isin(old.period - first, changed))
        flows = kept.plus(equivalents.flows(model, sales.where(np.isin(sales.period, changed))))
        start = resized(model, replace(self.forecast, flows=flows), periods)
        return start, np.isin(np.arange(periods), changed.clip(max=periods - 1))

    def _nearness(self, start: Routing, move_cost: float) -> Nearness:
        """Return what the routing keeps to: the new digs, but the forecast's locked flows."""
        old, new, locks = self.forecast.flows, start.flows, self.locks
        flows = new.where(~locks.holds(new)).plus(old.where(locks.holds(old)))
        return Nearness(flows, move_cost, locks, self.most_sold)

    def _keeps_all(self, routing: Routing) -> bool:
        is_within = routing.sold <= self.most_sold + ROW_TOLERANCE
        is_kept = not self.locks or self.locks.are_kept(self.forecast.flows, routing.flows)
        return routing.is_plan and is_within and is_kept

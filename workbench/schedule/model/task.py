"""A request, put into the numbers that the methods work on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.destinations import DELIVERY, LOADED, Destination
from workbench.rules.areas import AreaCap
from workbench.rules.blend_limit import BlendLimit
from workbench.rules.rule import Coal, Measure, RowBound, Rule, Scope, clean_t, raw_t
from workbench.schedule.areas import at_or_beside, touching_pairs
from workbench.schedule.flows import saleable_coal
from workbench.schedule.frames import NEVER
from workbench.schedule.model.area_map import AreaMap
from workbench.schedule.model.constraints import Constraints, RowSet
from workbench.schedule.model.margin import Margin, seeks_margin
from workbench.schedule.model.network import FACE, Network, link
from workbench.schedule.model.problem import Sales, ScheduleProblem
from workbench.schedule.model.routing import Routing
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.risk_rules import risk_limits
from workbench.schedule.rulebook import blend_limits, rules_in_force, scope_of
from workbench.schedule.sequence import cover_pairs, positions
from workbench.settings.section import by_period


@dataclass(frozen=True, eq=False)
class Solution:
    """What a method gives back: its best sales, which break some rule if it found no plan."""

    problem: ScheduleProblem
    sales: Sales
    solvers: tuple[tuple[str, str], ...] = ()  # each step, with its solver and status
    notes: tuple[str, ...] = ()
    bound: float = np.inf  # on what is sold, where the method has proved one
    routing: Routing | None = None  # of a routed task, whose sales say only what is dug when

    @cached_property
    def shortfall(self) -> Floats:
        """For each period, the sum of the amounts by which it breaks the rules."""
        return self.routing.shortfall if self.routing else self.problem.shortfall(self.sales)

    @property
    def is_plan(self) -> bool:
        return not self.shortfall.any()


@dataclass(frozen=True, eq=False)
class ScheduleTask:
    """Period 0 is the first to be planned, and tonnes are in units of `unit_t`."""

    request: ScheduleRequest
    rules: tuple[Rule, ...]
    scope: Scope
    network: Network
    constraints: Constraints  # as if the mine went on for ever, less what the state has decided
    partial: bool  # the network stops short of the end of the pit, a little beyond a run
    # It has piles, a wash plant or a limit on risk, of which the network knows nothing.
    is_routed: bool = False

    @property
    def unit_t(self) -> float:
        return self.scope.unit_t

    @property
    def limits(self) -> tuple[BlendLimit, ...]:
        """The limits on a blend, in the order of the network's `excess`."""
        return blend_limits(self.rules)

    @property
    def opening_room(self) -> Floats:
        """For each limit, the excess that the first delivery may add to the stock that comes in."""
        return self.constraints.most_delivered([limit.excess_t for limit in self.limits])[:, 0]

    @property
    def is_exact(self) -> bool:
        """Whether the rows allow every plan that the rules do, so that proofs hold."""
        return all(row.is_exact for row in self.constraints.row_set.rows)

    @property
    def contradictory(self) -> bool:
        """Whether some block is due before it, or one that it waits for, may be begun.

        A pin to a pile that does not accept the block is a contradiction too.
        """
        return bool((self.network.first > self.network.last).any() or len(self.request.refused))

    @property
    def shown_periods(self) -> int:
        """How many periods the plan shows at most. Any later ones are only looked ahead to."""
        return self.request.horizon.last - self.request.state.period

    @property
    def firm_periods(self) -> int:
        """How many of those keep every rule."""
        return self.request.horizon.firm - self.request.state.period

    @property
    def may_end_early(self) -> bool:
        """Whether the plan may finish the mine before its horizon. A fixed number may not."""
        horizon = self.request.horizon
        return horizon.is_life or (horizon.is_run and not self.partial)

    @cached_property
    def fewest(self) -> int:
        """The periods that a plan must have, counting the last, which may be short."""
        latest_start = int(self.network.first.max())
        if not self.may_end_early:
            return max(self.firm_periods, latest_start) + 1
        # A mine that never makes one full delivery does not meet its contract at all.
        first_period = self.constraints.least[0] + self.constraints.least_stock[0]
        is_whole_mine = self.request.horizon.is_life and not self.request.state.period
        owes_one = is_whole_mine and self.network.clean.sum() >= first_period > 0
        return max(int(owes_one), latest_start) + 1

    @property
    def full_periods(self) -> int:
        """How many periods must meet their least tonnage in any plan."""
        return min(self.fewest - 1, self.firm_periods)

    @cached_property
    def area_map(self) -> AreaMap:
        size = self.request.state.left[self.network.block] * (self.network.block != FACE)
        return AreaMap.of(size, self.network.block, touching_pairs(self.request.blocks))

    @cached_property
    def last_worked(self) -> Ints:
        """The nodes at or beside a block that the state's last period sold from."""
        history = self.request.state.history
        last = history.block[history.counted_in(LOADED) == self.request.state.period]
        near = at_or_beside(touching_pairs(self.request.blocks), last)
        return np.flatnonzero(np.isin(self.network.block, near))

    @property
    def area_cap(self) -> AreaCap | None:
        return next((rule for rule in self.rules if isinstance(rule, AreaCap)), None)

    def most_areas(self, periods: int) -> Ints:
        """Return the cap on the working areas of each of so many periods; NEVER for no cap."""
        decided, cap = self.request.state.period, self.area_cap
        most = by_period(cap.most if cap else NEVER, decided + periods)[decided:]
        if self.request.horizon.is_run:  # what it looks ahead to is planned again
            most[self.shown_periods :] = NEVER
        return most.astype(np.int64)

    def over_cap(self, solution: Solution) -> Ints:
        """Return by how many working areas each period passes its cap."""
        problem = solution.problem
        if self.area_cap is None:
            return np.zeros(problem.periods, dtype=np.int64)
        areas = self.area_map.areas(problem.with_rejects(solution.sales), problem.periods)
        return (areas - self.most_areas(problem.periods)).clip(0)

    def uncapped(self) -> "ScheduleTask":
        """Return the same task with any number of working areas."""
        if self.area_cap is None:
            return self
        return replace(self, rules=tuple(rule for rule in self.rules if rule is not self.area_cap))

    def for_tonnes(self) -> "ScheduleTask":
        """Return the same task with the tonnes sold as its gain."""
        network = replace(self.network, gain=self.network.clean, priced=0)
        constraints = self.constraints.only(range(self.constraints.row_set.strict))
        return replace(self, network=network, constraints=constraints)

    def accepts(self, solution: Solution) -> bool:
        """Return whether a solution keeps every rule, and leaves a mine that has sold something."""
        sells = self.has_sold or bool(solution.sales.sold(len(self.network)).any())
        if self.is_routed:
            sells = solution.routing is not None and (self.has_sold or solution.routing.sold > 0)
        return bool(sells and solution.is_plan and not self.over_cap(solution).any())

    @property
    def has_sold(self) -> bool:
        """Whether any block was sold before the periods to be planned."""
        return bool((self.request.state.history.counted_in(DELIVERY) >= 0).any())

    def problem(self, periods: int) -> ScheduleProblem:
        """Return a life of so many periods. The last may be short, and keeps no stock."""
        constraints = self.constraints.between(0, periods).ending(self.unit_t)
        return ScheduleProblem(self.network, constraints)

    def without_periods(
        self, problem: ScheduleProblem, sales: Sales, periods: Ints
    ) -> tuple[ScheduleProblem, Sales]:
        """Join each of `periods` to the next, and bring later ones forward as the frames allow."""
        last = problem.periods - len(periods) - 1
        moved = sales.period - np.searchsorted(np.sort(periods), sales.period)
        moved = moved.clip(self.network.first[sales.node], last)
        is_stranded = (moved == last) & (sales.destination != Destination.REJECT)
        destination = np.where(is_stranded, Destination.DIRECT, sales.destination)
        return self.problem(last + 1), Sales(sales.node, moved, destination, sales.share)


def make_task(request: ScheduleRequest) -> ScheduleTask:
    """Build the network and the constraints of a request."""
    scope = scope_of(request.blocks, request.settings, request.state.facts)
    risks = tuple(risk_limits(request.blocks, request.settings, request.errors, scope))
    rules = (*rules_in_force(request.settings, scope), *risks)
    margin = Margin.of(request.blocks, request.settings) if seeks_margin(request.settings) else None
    rows = [row for rule in rules for row in rule.rows(scope)]
    priced = margin.rows() if margin else []
    excesses = [limit.excess_t for limit in blend_limits(rules)]
    used = [term.measure for row in (*priced, *rows) for term in row.terms]
    measures = tuple(dict.fromkeys([clean_t, raw_t, *excesses, *used]))
    row_set = RowSet((*rows, *priced), measures, len(priced))

    among = request.blocks_in_view()
    coal = saleable_coal(request.blocks, np.ones(len(request.blocks)))
    for_sale = request.state.left * ~request.in_force.reject / scope.unit_t
    amounts = _amounts(measures, coal) * for_sale
    gain = margin.gain(coal) * for_sale if margin else amounts[0]
    network = _network(request, among, amounts, gain, len(excesses), len(priced))
    constraints = _constraints(request, row_set, scope.unit_t)
    partial = len(among) < int(np.count_nonzero(request.state.left))
    return ScheduleTask(
        request, rules, scope, network, constraints, partial, bool(risks) or _has_routes(request)
    )


def _has_routes(request: ScheduleRequest) -> bool:
    """Return whether the plan has a pile to use, or the washing to choose."""
    has_room = any(np.max(pile.max_t) > 0 for pile in request.settings.pile)
    has_piles = has_room or len(request.state.piles.coal) or (request.in_force.pile >= 0).any()
    return bool(has_piles or request.blocks.washability is not None)


def _amounts(measures: Sequence[Measure], coal: Coal) -> Floats:
    return np.nan_to_num([measure(coal) for measure in measures])


def _network(
    request: ScheduleRequest, among: Ints, amounts: Floats, gain: Floats, limits: int, priced: int
) -> Network:
    """Return the network of the blocks `among`, given [measure, block] amounts and each gain."""
    blocks, rules, frames = request.blocks, request.settings.sequence, request.in_force
    node, position, before, after = link(
        positions(blocks, rules)[among], *cover_pairs(blocks, rules, among), rules.max_lead
    )
    block = np.full(len(position), FACE)
    block[node] = among
    is_face = block == FACE
    first = np.where(is_face, 0, frames.first[block] - request.first_period).clip(0)
    open_ended = is_face | (frames.last[block] >= NEVER)
    last = np.where(open_ended, NEVER, frames.last[block] - request.first_period)
    amounts, gain = amounts[:, block] * ~is_face, gain[block] * ~is_face
    network = Network(
        block, position, amounts, gain, first, last, before, after, rules.max_lead, limits, priced
    )
    return network.framed(first, last)


def _constraints(request: ScheduleRequest, row_set: RowSet, unit_t: float) -> Constraints:
    """Return the bounds from the first period to be planned until they no longer change."""
    horizon, sent, rows = request.horizon, request.state.sent, row_set.rows
    listed = [np.size(side.amount_t) for row in rows for side in (row.lower, row.upper) if side]
    provisional = range(horizon.firm + 1, horizon.last + 1)
    count = row_set.reach + max(*listed, request.first_period, *provisional)

    def scaled(bound: RowBound | None, absent: float) -> Floats:
        return by_period(absent if bound is None else bound.amount_t, count) / unit_t

    lower = np.array([scaled(row.lower, -np.inf) for row in rows])
    constraints = Constraints(row_set, lower, np.array([scaled(row.upper, np.inf) for row in rows]))
    for period in provisional:
        constraints = constraints.short_in(period - 1, unit_t)
    constraints = constraints.between(request.state.period, count)
    amounts, when = _amounts(row_set.measures, sent) / unit_t, sent.period - request.first_period
    return constraints.less(row_set.activity(amounts, when, sent.destination, len(constraints)))

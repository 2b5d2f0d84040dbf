"""What a task's flows carry, and what a routing truly adds up to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.washability import CUT_DECIMALS, UNWASHED
from workbench.destinations import DELIVERY, SOLD, Destination
from workbench.rules.rule import Coal, Measure
from workbench.schedule.flows import SHARE_DECIMALS, Flows, Parcels, parcels_of, period_counted
from workbench.schedule.model.constraints import ROW_TOLERANCE, Constraints
from workbench.schedule.model.margin import Margin
from workbench.schedule.model.routing import Routing
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.repair.forecast import forecast_sales
from workbench.schedule.routing.loads import CLEAN, RAW, Loads
from workbench.schedule.routing.margins import RiskMargins
from workbench.settings.section import by_period

SMALLEST = 0.01  # of a delivery: a smaller one is held to the same tolerance as this
EMPTY = 1e-8  # of a delivery: a pile that holds less has nothing to reclaim


@dataclass(frozen=True, eq=False)
class PileBounds:
    """The raw tonnes that each pile may hold and give, as [least or most, pile, period]."""

    held: Floats
    reclaimed: Floats

    def between(self, start: int, end: int) -> "PileBounds":
        return PileBounds(self.held[..., start:end], self.reclaimed[..., start:end])


class RoutingModel:
    """Coal is a vector of *lines*, which add up when it is mixed.

    They are the measures of the rules' rows, what it is worth when delivered, the weight of each
    limit on risk, and last the part of each of those that its heat makes, if a pile loses heat.
    """

    def __init__(self, task: ScheduleTask) -> None:
        request, row_set = task.request, task.constraints.row_set
        self.task, self.blocks, self.piles = task, request.blocks, request.state.piles
        self.risks = RiskMargins(task)
        self._margin = Margin.of(self.blocks, request.settings) if task.network.priced else None
        self.worth = len(row_set.measures) if self._margin else CLEAN
        worths: list[Measure] = [self._margin.worth] if self._margin else []
        self._measures = (*row_set.measures, *worths, *(one.weight for one in self.risks.limits))
        self._ageing = np.zeros(0, dtype=np.int64)
        if (self.piles.heat_kept < 1).any() and isinstance(coal := task.scope.coal, Parcels):
            of_heat = self._measured(coal) - self._measured(self.without_heat(coal))
            self._ageing = np.flatnonzero(of_heat.any(axis=1))

    @property
    def washes(self) -> bool:
        return self.blocks.washability is not None

    @property
    def limit_lines(self) -> slice:
        """The lines of the excess over each limit on a blend."""
        return slice(2, 2 + self.task.network.limits)

    @property
    def risk_lines(self) -> list[int]:
        return [self._measures.index(limit.excess_t) for limit in self.risks.limits]

    @property
    def cut_range(self) -> tuple[float, float]:
        curves = self.blocks.washability
        return curves.cut_range if curves else (UNWASHED, UNWASHED)

    def amounts(self, coal: Parcels) -> Floats:
        """Return [line, parcel]."""
        measured = self._measured(coal)
        if not len(self._ageing):
            return measured
        of_heat = measured - self._measured(self.without_heat(coal))
        return np.vstack([measured, of_heat[self._ageing]])

    def without_heat(self, coal: Parcels) -> Parcels:
        no_heat = dict.fromkeys(self.piles.heats, np.zeros(len(coal)))
        return replace(coal, quality={**coal.quality, **no_heat})

    def _measured(self, coal: Coal) -> Floats:
        return np.nan_to_num([measure(coal) for measure in self._measures]) / self.task.unit_t

    def ageing(self, pile: int) -> Floats:
        """Return the matrix that turns a pile's lines into those of one period later."""
        kept, count = self.piles.heat_kept[pile], len(self._measures)
        matrix, of_heat = np.eye(count + len(self._ageing)), count + np.arange(len(self._ageing))
        matrix[self._ageing, of_heat], matrix[of_heat, of_heat] = kept - 1, kept
        return matrix

    @cached_property
    def opening_contents(self) -> Floats:
        """[pile, line]: what lies on the piles as the first period begins."""
        coal = self.piles.coal
        return np.asarray((np.arange(len(self.piles))[:, None] == coal.pile) @ self.amounts(coal).T)

    def loads(self, flows: Flows, columns: Ints | None = None) -> Loads:
        """Return what flows carry, each as a unit of its column if it has one."""
        coal = parcels_of(self.blocks, flows)
        amounts = self.amounts(coal)
        gain = amounts[self.worth] * np.isin(flows.destination, SOLD)
        if self._margin is not None:
            gain = gain - self._margin.sending_cost(coal) / self.task.unit_t
        period = flows.period - self.task.request.first_period
        column = np.full(len(flows), -1) if columns is None else columns
        return Loads(amounts, gain, period, flows.destination, flows.pile, column)

    def with_margins(self, loads: Loads, margins: Floats) -> Loads:
        """Return the loads with the margin of the delivery that they join in their excess."""
        if not len(margins):
            return loads
        period = period_counted(DELIVERY, loads.period, loads.destination)
        is_counted = (period >= 0) & (period < margins.shape[1])
        amounts, first_weight = loads.amounts.copy(), len(self._measures) - len(margins)
        for number, (limit, line) in enumerate(
            zip(self.risks.limits, self.risk_lines, strict=True)
        ):
            margin = margins[number, period * is_counted] * is_counted / limit.spread
            amounts[line] += margin * amounts[first_weight + number]
        return replace(loads, amounts=amounts)

    @cached_property
    def incoming_stock(self) -> Loads:
        """Only the weights of the stock that comes in: the constraints allow for all else."""
        request, sent = self.task.request, self.task.request.state.sent
        coal = sent.where(sent.counted_in(DELIVERY) >= request.first_period)
        amounts, none = self.amounts(coal), np.zeros(len(coal), dtype=np.int64)
        amounts[: len(self._measures) - len(self.risks.limits)] = 0.0
        period = coal.period - request.first_period
        return Loads(amounts, np.zeros(len(coal)), period, coal.destination, none, none - 1)

    def pile_bounds(self, periods: int) -> PileBounds:
        """Return the piles' bounds in a life of so many periods. A short period has no least."""
        request, period = self.task.request, np.arange(periods)
        is_provisional = (period >= self.task.firm_periods) & (period < self.task.shown_periods)
        is_full, decided = (period < periods - 1) & ~is_provisional, request.state.period

        def bounds(*keys: str) -> Floats:
            given = [[getattr(pile, key) for pile in request.settings.pile] for key in keys]
            tonnes = [[by_period(of, decided + periods)[decided:] for of in side] for side in given]
            least, most = np.reshape(tonnes, (2, len(self.piles), periods)) / self.task.unit_t
            return np.array([least * is_full, most])

        return PileBounds(bounds("min_t", "max_t"), bounds("min_reclaim_t", "max_reclaim_t"))

    def replayed(self, flows: Flows, reclaimed: Floats, cuts: Floats) -> Routing:
        """Return the routing of these choices. A washed flow takes its seam's and period's cut."""
        task, periods, cuts = self.task, cuts.shape[1], cuts.round(CUT_DECIMALS)
        flows = self.at_cuts(replace(flows, share=flows.share.round(SHARE_DECIMALS)), cuts)
        dug = self.loads(flows)
        contents, reclaimed = self._mixed(dug, reclaimed.clip(0, 1).round(SHARE_DECIMALS))
        margins = self.risks.margins(flows, reclaimed)
        off = self.reclaimed_loads(contents, reclaimed)
        loads = self.with_margins(Loads.joined(dug, self.incoming_stock, *off), margins)
        constraints = task.problem(periods).constraints
        measures = len(constraints.row_set.measures)
        activity = constraints.row_set.activity(
            loads.amounts[:measures], *loads.as_flows[1:], periods
        )

        bounds, raw = self.pile_bounds(periods), contents[:, :, RAW]
        tonnes = np.array([raw[:, 1:], raw[:, :-1] * reclaimed])
        least, most = np.stack([bounds.held, bounds.reclaimed], axis=1)
        beyond = np.maximum(least - tonnes, tonnes - most)
        shortfall = constraints.violation(activity) + self._slight_excess(constraints, activity)
        shortfall = shortfall + (beyond * (beyond > ROW_TOLERANCE)).sum(axis=(0, 1))
        sold = float(activity[constraints.row_set.delivery].sum())
        gain = float(loads.gain.sum() - constraints.penalty(activity).sum())
        return Routing(flows, reclaimed, cuts, activity, contents, margins, shortfall, sold, gain)

    def _slight_excess(self, constraints: Constraints, activity: Floats) -> Floats:
        """Return the excess that passes for rounding in a full delivery, but spoils a small one."""
        rows = constraints.row_set.delivering([limit.excess_t for limit in self.task.limits])
        excess, size = (activity - constraints.upper)[rows], activity[constraints.row_set.delivery]
        is_slight = (excess > ROW_TOLERANCE * size.clip(SMALLEST, 1)) & (excess <= ROW_TOLERANCE)
        return np.asarray((excess * is_slight * (size > 0)).sum(axis=0))

    def at_cuts(self, flows: Flows, cuts: Floats) -> Flows:
        """Return the flows with those that are washed at the cuts of their seams and periods."""
        at = self.blocks.seam[flows.block], flows.period - self.task.request.first_period
        return replace(flows, cut=np.where(flows.cut == UNWASHED, UNWASHED, cuts[at]))

    def _mixed(self, dug: Loads, reclaimed: Floats) -> tuple[Floats, Floats]:
        """Return the piles' contents, and the shares with none from a pile that is empty."""
        piles, periods = reclaimed.shape
        contents = np.zeros((piles, periods + 1, len(dug.amounts)))
        contents[:, 0] = self.opening_contents
        for pile, content in enumerate(contents):
            put, ageing = dug.put_on(pile), self.ageing(pile)
            for period, added in enumerate(put.sums(put.period, periods).T):
                if content[period, CLEAN] < EMPTY:
                    reclaimed[pile, period] = 0.0
                left = 1 - reclaimed[pile, period]
                content[period + 1] = left * (ageing @ content[period]) + added
        return contents, reclaimed

    def reclaimed_loads(self, contents: Floats, reclaimed: Floats) -> list[Loads]:
        """Return, for each pile, what it gives in each period."""
        period = np.arange(reclaimed.shape[1])
        given = (
            self.ageing(pile) @ contents[pile, :-1].T * shares
            for pile, shares in enumerate(reclaimed)
        )
        return [
            Loads.reclaimed(amounts, self.worth, period, pile, np.full(len(period), -1))
            for pile, amounts in enumerate(given)
        ]

    def solution(self, routing: Routing) -> Solution:
        """Return a routing as a solution of the task, with its digs as sales."""
        problem, sales = (
            self.task.problem(routing.periods),
            forecast_sales(self.task, routing.flows),
        )
        return Solution(problem, sales, routing=routing)

    def idle_cuts_set(self, flows: Flows, cuts: Floats) -> Floats:
        """Return the cuts with a setting to try for each seam and period that washes nothing.

        That is the mean of the period's others. With none it is the highest, which loses the least
        coal, unless the period rejects some: then it may need the one that it had.
        """
        washed = flows.where((flows.cut != UNWASHED) & (flows.destination != Destination.REJECT))
        is_set = np.zeros(cuts.shape, dtype=bool)
        is_set[self.blocks.seam[washed.block], washed.period - self.task.request.first_period] = 1
        mean = (cuts * is_set).sum(axis=0) / is_set.sum(axis=0).clip(1)
        rejects = np.isin(
            np.arange(len(mean)), flows.period[~flows.is_sold] - self.task.request.first_period
        )
        alone = np.where(rejects, cuts, self.cut_range[1])
        return np.where(is_set, cuts, np.where(mean > 0, mean, alone))

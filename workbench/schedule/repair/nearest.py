"""The linear program of the sales that gain most and depart least from a forecast.

Its columns are departures from the forecast, so the simplex method starts at the forecast itself
and needs only a few steps. With columns for the shares themselves, a solve takes ten times as long.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import DELIVERY, Destination
from workbench.schedule.areas import matches
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.flows import SHARE_TOLERANCE, period_counted
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE, Sales
from workbench.schedule.solving.program import Program, ProgramBuilder, Spans

# What a whole block's share costs beside its move, in moves: for any change at all, such as going
# through the stockpile anew; for each period that it is from where the forecast had it; and in a
# place that touches none of its period's working areas.
CHANGE_COST, DISTANCE_COST, ASTRAY_COST = 0.005, 0.08, 0.7


@dataclass(frozen=True, eq=False)
class RepairRange:
    """A few periods, with the forecast that their sales should keep near."""

    periods: PeriodRange
    sales: Sales  # as they stand: in order and inside the frames
    forecast: Sales  # in the same nodes and periods; it may break any rule
    start: Ints  # the first and last period in which each node may be dug
    finish: Ints
    move_cost: float  # the gain that is given up to spare one block a move
    most_sold: float  # in all the range
    is_locked_period: Bools
    is_locked_node: Bools


class NearestBlend:
    """The program counts in moves, and relaxes the order, the areas and the count of moves.

    A *dig* is a node in one period of its frame, and a *flow* is a dig with a destination. Each
    flow has a column for sending `more` than the forecast did, and one for `less` if it sent any.
    """

    def __init__(self, repair: RepairRange) -> None:
        self.repair, self._builder = repair, ProgramBuilder()
        problem, start = repair.periods.problem, repair.start
        self.digs = Spans.between(start, np.where(repair.periods.is_dug, repair.finish, start - 1))
        self.node, self.period = self.digs.owner, self.digs.at
        has_coal = problem.network.clean[self.node] > 0
        dig, destination = problem.constraints.outlets(self.period, has_coal)
        self.dig = np.append(dig, np.arange(len(self.digs)))
        self.destination = np.append(destination, np.full(len(self.digs), Destination.REJECT))
        self.is_sold = self.destination != Destination.REJECT
        self.planned = self._planned_shares()
        self.planned_dug = np.bincount(self.dig, self.planned, len(self.digs)).astype(float)

        self._flow = np.append(np.arange(len(self.dig)), np.flatnonzero(self.planned))
        self._sign = np.where(np.arange(len(self._flow)) < len(self.dig), 1.0, -1.0)
        most = np.where(self._sign > 0, 1.0, self.planned[self._flow]) * ~self._locked()[self._flow]
        gain = self._sign * (problem.network.gain[self.node[self.dig]] * self.is_sold)[self._flow]
        self._changes = self._builder.columns(len(self._flow), gain, upper=most)
        if not len(problem.network):  # every frame begins later, and the solver needs a column
            self._builder.columns(1, upper=0.0)
        self._keep_rules()
        self._keep_order()
        self._count_moves()
        self.dug_rows = self._sums(self.dig, len(self.digs))  # for a search to bound

    def program(self) -> Program:
        program, dig = self._builder.build(), self.dig[self._flow]
        gain = program.gain / self.repair.move_cost
        new_dig_cost = DISTANCE_COST * self._distance() + ASTRAY_COST * self._is_astray()
        gain[self._changes] -= CHANGE_COST + new_dig_cost[dig]
        gain[self.moved] = -1.0
        return replace(program, gain=gain)

    @property
    def planned_sales(self) -> Sales:
        """The sales from which the program's columns and its gain count."""
        return self.sales(self.planned)

    def shares(self, values: Floats) -> Floats:
        """Return each flow's share of its node, in a solution of the program."""
        return self.planned + np.bincount(self._flow, self._sign * values[self._changes])

    def sales(self, shares: Floats) -> Sales:
        sales = Sales(self.node[self.dig], self.period[self.dig], self.destination, shares)
        return sales.where(shares > NEGLIGIBLE_SHARE)

    def closing(self, flows: Bools) -> tuple[Ints, Floats]:
        """Return columns, and the value for each, that leave the chosen flows with no share."""
        chosen = flows[self._flow]
        return self._changes[chosen], (self.planned[self._flow] * (self._sign < 0))[chosen]

    def may_dig(self, upper: Floats) -> Bools:
        """Return the digs that can take more, given the columns' upper bounds."""
        return np.bincount(self.dig, upper[self._changes[: len(self.dig)]]) > 0

    def _sums(
        self, group: Ints, count: int, least: ArrayLike = -np.inf, most: ArrayLike = np.inf
    ) -> Ints:
        """Add a row for the change of each `group` of flows. A group of -1 has none."""
        rows, group = self._builder.rows(count, least, most), group[self._flow]
        self._builder.put(
            rows[group[group >= 0]], self._changes[group >= 0], self._sign[group >= 0]
        )
        return rows

    def _planned_shares(self) -> Floats:
        """Return the forecast's share of each flow. What it sends elsewhere has to move."""
        repair, forecast = self.repair, self.repair.forecast
        node, period = forecast.node, forecast.period
        is_open = (repair.start[node] <= period) & (period <= repair.finish[node])
        own = forecast.where(is_open & repair.periods.is_dug[node])
        planned = np.zeros((len(Destination), len(self.digs)))
        np.add.at(planned, (own.destination, self.digs.slot(own.node, own.period)), own.share)
        return planned[self.destination, self.dig]

    def _keep_rules(self) -> None:
        """Keep the rules' rows and the most sold, and dig all of each node."""
        problem, builder, flow = self.repair.periods.problem, self._builder, self._flow
        network, node, planned = problem.network, self.node[self.dig], self.planned_sales
        amounts = network.amounts[:, node[flow]] * self._sign
        flows = amounts, self.period[self.dig[flow]], self.destination[flow]
        left = problem.constraints.less(problem.activity(planned))
        left.add_rows(builder, self._changes, flows, None)
        room = self.repair.most_sold - network.clean @ planned.sold(len(network))
        builder.put(builder.rows(1, upper=room), self._changes, amounts[0] * self.is_sold[flow])
        self._unplanned = self.repair.periods.is_dug - planned.dug(len(network))
        self._sums(node, len(network), self._unplanned, self._unplanned)

    def _keep_order(self) -> None:
        """Keep each node's progress, the share gone by a period's end, behind what it waits for."""
        builder, network = self._builder, self.repair.periods.problem.network
        start, finish, is_dug = self.repair.start, self.repair.finish, self.repair.periods.is_dug
        # A node that is not dug here, such as a face, has columns for its progress: up and down.
        steps = Spans.between(start, finish - 1)
        node, period, dig = steps.owner, steps.at, self.dig[self._flow]
        step, own_dig = matches(node, self.node)
        is_by_then = self.period[own_dig] <= period[step]
        step, own_dig = step[is_by_then], own_dig[is_by_then]
        usual = np.bincount(step, self.planned_dug[own_dig], len(steps)).astype(float)
        empty = np.flatnonzero(~is_dug[node])
        usual[empty] = (
            self.repair.periods.problem.finishes(self.repair.sales)[0][node[empty]] <= period[empty]
        )
        pair, change = matches(own_dig, dig)
        free = builder.columns(len(empty), upper=1.0)
        step, column = np.append(step[pair], empty), np.append(self._changes[change], free)
        factor = np.append(self._sign[change], 1 - 2 * usual[empty])

        overlaps = Spans.between(start[network.after], finish[network.before] - 1)
        ahead, behind = (
            steps.slot(end[overlaps.owner], overlaps.at) for end in (network.before, network.after)
        )
        rows = builder.rows(len(overlaps), upper=usual[ahead] - usual[behind])
        for end, sign in ((behind, 1.0), (ahead, -1.0)):
            row, term = matches(end, step)
            builder.put(rows[row], column[term], sign * factor[term])

    def _count_moves(self) -> None:
        """Let each node's `moved` be at least what it sells or rejects less in any one period."""
        builder, must_move = self._builder, self._unplanned > SHARE_TOLERANCE
        self.moved = builder.columns(len(must_move), lower=must_move, upper=1.0)
        fate = 2 * self.dig + self.is_sold
        planned = np.unique(fate[self.planned > 0])
        group = np.where(np.isin(fate, planned), np.searchsorted(planned, fate), -1)
        builder.put(self._sums(group, len(planned), 0.0), self.moved[self.node[planned // 2]], 1.0)

    def _distance(self) -> Floats:
        """Return the periods from each dig to its node's nearest in the forecast."""
        is_planned = self.planned_dug > 0
        first, last = self.repair.finish.copy(), self.repair.start.copy()
        np.minimum.at(first, self.node[is_planned], self.period[is_planned])
        np.maximum.at(last, self.node[is_planned], self.period[is_planned])
        beyond = np.maximum(first[self.node] - self.period, self.period - last[self.node])
        has_plan = np.isin(self.node, self.node[is_planned])
        return np.asarray(beyond.clip(0) * has_plan, dtype=float)

    def _is_astray(self) -> Bools:
        """Return the new digs that are neither at nor beside one that sells as things stand."""
        sold, periods = self.repair.sales.without_rejects(), self.repair.periods
        worked = np.zeros((len(periods.is_dug), periods.problem.periods), dtype=bool)
        worked[sold.node, sold.period] = True
        near, (one, other) = worked.copy(), periods.area_map.touching
        np.logical_or.at(near, one, worked[other])
        return np.asarray(~near[self.node, self.period] & (self.planned_dug == 0))

    def _locked(self) -> Bools:
        """Return the flows that must stay as the forecast has them."""
        locked, period = np.flatnonzero(self.repair.is_locked_period), self.period[self.dig]
        is_delivered = np.isin(period_counted(DELIVERY, period, self.destination), locked)
        return (
            np.isin(period, locked) | is_delivered | self.repair.is_locked_node[self.node[self.dig]]
        )

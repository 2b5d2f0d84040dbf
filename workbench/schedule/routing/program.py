"""The linear program of the routing, as it behaves near a routing that is in hand."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination
from workbench.schedule.compaction import held_areas
from workbench.schedule.flows import Flows
from workbench.schedule.locks import NO_LOCKS, Locks
from workbench.schedule.model.constraints import Constraints
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE
from workbench.schedule.model.routing import Routing
from workbench.schedule.routing.cut_columns import CutColumns
from workbench.schedule.routing.loads import CLEAN, Loads
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.pile_columns import (
    PileColumns,
    elastic_rows,
    mixed_pile,
    sorted_pile,
)
from workbench.schedule.routing.ways import OpenWays
from workbench.schedule.solving.program import Program, ProgramBuilder

# Among routings that gain as much, against the cost of a new dig: any way but the present ones,
# and a delivery's tonnes through the plant, the stockpile or a pile.
NEW_WAY, HANDLING = 0.02, 0.2
PILE_HANDLING = 100.0  # more than steady deliveries are worth, so that a pile is used for tonnes
# 2 % of a tonne. Evening out the plant's feed gains less, and would work the pile in every period.
PILING_BESIDE_PLANT = 2000.0


@dataclass(frozen=True, eq=False)
class Nearness:
    """What a repair keeps to. Without a `move_cost`, deliveries are kept steady instead."""

    forecast: Flows
    move_cost: float = 0.0  # the gain that is given up to spare one block a move
    locks: Locks = NO_LOCKS
    most_sold: float = np.inf  # over the life


@dataclass(frozen=True, eq=False)
class Step:
    """How far one program may go from the routing in hand."""

    size: float  # a share of the plant's range of cuts, and of a delivery reclaimed; 0 is exact
    margins: Floats
    is_open: Bools | bool = True  # of each way
    may_begin_reclaiming: Bools | bool = True  # of each period
    sorts_piles: bool = False  # only in a program of the whole life


class RoutingProgram:
    """Programs with the same ways have the same shape, so each can start from the last's basis."""

    def __init__(
        self, model: RoutingModel, routing: Routing, ways: OpenWays, near: Nearness, step: Step
    ) -> None:
        self._model, self._routing, self._ways, self._near = model, routing, ways, near
        self._builder, self._first = ProgramBuilder(), model.task.request.first_period
        self.periods = range(ways.start, self._last_reached())
        self._flows = model.at_cuts(ways.flows, routing.cuts)
        self._planned, self._is_locked = ways.shares_in(near.forecast), near.locks.holds(ways.flows)
        self._is_held = ~np.isin(routing.flows.period - self._first, range(ways.start, ways.end))
        self._piles: list[PileColumns] = []
        self.pile_rows: list[list[Ints]] = []
        self._shares = self._add_ways(step)
        sent = [
            model.loads(self._flows, self._shares),
            model.loads(routing.flows.where(self._is_held)),
        ]
        self._cuts = self._add_cuts(step) if model.washes else None
        loads = Loads.joined(*sent, *([self._cuts.loads] if self._cuts else []))
        loads = Loads.joined(loads, model.incoming_stock, *self._add_piles(loads, step))
        self._add_rules(model.with_margins(loads, step.margins).counting_from(ways.start))
        if near.move_cost:
            self._count_moves()

    def program(self) -> Program:
        """Return the program, in the weights of the blend in held areas."""
        loads, flows = self._loads, self._flows
        is_steady = (self.constraints.least > 0) & (not self._near.move_cost)
        short, short_cost = held_areas.unsteadiness(
            self._builder, self.constraints, is_steady, loads.column, loads.as_flows
        )
        program = self._builder.build()
        gain = program.gain + np.bincount(loads.column, loads.gain, len(program.gain))
        dug = np.bincount(self._ways.dig, self._planned).astype(float)[self._ways.dig]
        handling = HANDLING * ((flows.destination == Destination.STOCKPILE) + 1.0 * (flows.cut > 0))
        piling = PILING_BESIDE_PLANT if self._model.washes else PILE_HANDLING
        handling += piling * (flows.destination == Destination.PILE)
        size = self._model.blocks.raw_t[flows.block] * flows.share / self._model.task.unit_t
        cost = np.zeros(len(gain))
        cost[self._shares] = held_areas.dig_cost(dug) + NEW_WAY * (self._planned == 0)
        cost[self._shares] += handling * size
        cost[short] = short_cost
        return replace(program, gain=held_areas.GAIN_WEIGHT * gain - held_areas.CREW_WEIGHT * cost)

    def routing(self, values: Floats) -> Routing:
        """Return what a solution of the program truly comes to."""
        old, shares = self._routing, values[self._shares]
        flows = replace(self._flows, share=self._flows.share * shares)
        flows = old.flows.where(self._is_held).plus(flows.where(shares > NEGLIGIBLE_SHARE))
        reclaimed, own = old.reclaimed.copy(), slice(self.periods.start, self.periods.stop)
        for number, pile in enumerate(self._piles):
            chosen = pile.shares(values, len(self.periods))
            reclaimed[number, own] = np.where(self._may_reclaim, chosen, reclaimed[number, own])
        cuts = self._model.idle_cuts_set(flows, self._cuts.cuts(values)) if self._cuts else old.cuts
        return self._model.replayed(flows, reclaimed, cuts)

    def _last_reached(self) -> int:
        """Return the period up to which the ways' coal counts: until every pile is emptied."""
        routing, end = self._routing, self._ways.end
        is_emptied = np.pad(routing.reclaimed[:, end:] == 1, ((0, 0), (0, 1)), constant_values=True)
        last = end + int(is_emptied.argmax(axis=1).max(initial=-1)) + 1
        return min(last + self._model.task.constraints.row_set.reach, routing.periods)

    def _add_ways(self, step: Step) -> Ints:
        """Add a column for each way, which together dig all of each node and hold the areas."""
        builder, ways, is_locked = self._builder, self._ways, self._is_locked
        least = self._planned * is_locked
        most = np.where(is_locked, self._planned, step.is_open)
        shares = builder.columns(len(ways), lower=least, upper=most)
        builder.put(builder.rows(ways.node.max(initial=-1) + 1, 1.0, 1.0)[ways.node], shares, 1.0)
        is_alone = np.bincount(ways.node)[ways.node] == np.bincount(ways.dig)[ways.dig]
        is_joint = (ways.least[ways.dig] > 0) & ~is_alone
        joints, joint = np.unique(ways.dig[is_joint], return_inverse=True)
        builder.put(builder.rows(len(joints), ways.least[joints])[joint], shares[is_joint], 1.0)
        return shares

    def _add_cuts(self, step: Step) -> CutColumns:
        model, ways = self._model, self._ways
        is_free = np.zeros(self._routing.cuts.shape, dtype=bool)
        is_free[:, ways.start : ways.end] = True
        locked = ways.flows.where(
            self._is_locked & (self._planned > 0) & (ways.flows.cut != UNWASHED)
        )
        is_free[model.blocks.seam[locked.block], locked.period - self._first] = False
        size = step.size * float(np.ptp(model.cut_range))
        return CutColumns(self._builder, model, self._routing, is_free, size)

    def _add_piles(self, loads: Loads, step: Step) -> list[Loads]:
        """Add the piles, and return all that comes off them: in the program's periods or not."""
        model, routing, periods = self._model, self._routing, self.periods
        own, period = slice(periods.start, periods.stop), np.array(periods)
        is_locked = np.isin(period + self._first, self._near.locks.periods)
        self._may_reclaim = (period < self._ways.end) & ~is_locked & (step.size > 0)
        may_begin = np.broadcast_to(step.may_begin_reclaiming, routing.periods)[own]
        bounds = model.pile_bounds(routing.periods).between(periods.start, periods.stop)
        for number, shares in enumerate(routing.reclaimed[:, own]):
            put = loads.put_on(number).counting_from(periods.start)
            put = put.where((put.period >= 0) & (put.period < len(periods)))
            if step.sorts_piles:
                pile = sorted_pile(self._builder, model, number, put, len(periods))
            else:
                reach = step.size * self._may_reclaim * (may_begin | (shares > 0))
                contents = routing.contents[number, own]
                pile = mixed_pile(self._builder, model, number, put, contents, shares, reach)
            self.pile_rows.append(pile.bounded(self._builder, bounds, number))
            self._piles.append(pile)
        given = model.reclaimed_loads(routing.contents, routing.reclaimed)
        outside = [loads.where(~np.isin(loads.period, period)) for loads in given]
        return [*outside, *(pile.off.counting_from(-periods.start) for pile in self._piles)]

    def _add_rules(self, loads: Loads) -> None:
        """Add the rules' rows, and the most that may be sold. `loads` are all, decided or not."""
        builder, count = self._builder, len(self.periods)
        whole = self._model.task.problem(self._routing.periods).constraints
        row_set, decided = whole.row_set, loads.where(loads.column < 0)
        amounts = decided.amounts[: len(row_set.measures)]
        held = row_set.activity(amounts, decided.period, decided.destination, count)
        self.constraints = whole.between(self.periods.start, self.periods.stop).less(held)
        self._loads = own = loads.where(loads.column >= 0)
        self.rule_rows = _add_rule_rows(builder, self.constraints, own)
        if np.isfinite(self._near.most_sold):
            sold = np.isin(loads.destination, (Destination.REJECT, Destination.PILE), invert=True)
            room = self._near.most_sold - loads.amounts[CLEAN, sold & (loads.column < 0)].sum()
            selling = loads.where(sold & (loads.column >= 0))
            builder.put(builder.rows(1, upper=room), selling.column, selling.amounts[CLEAN])

    def _count_moves(self) -> None:
        """Charge each dig for what it sells, piles or rejects less than the forecast did."""
        builder, to = self._builder, self._flows.destination
        fate = self._ways.dig * len(Destination) + np.where(to == Destination.STOCKPILE, 0, to)
        fates, fate = np.unique(fate, return_inverse=True)
        planned = np.bincount(fate, self._planned, len(fates))
        row = np.cumsum(planned > 0) - 1
        rows = builder.rows(int((planned > 0).sum()), lower=planned[planned > 0])
        builder.put(rows[row[fate[planned[fate] > 0]]], self._shares[planned[fate] > 0], 1.0)
        builder.put(rows, builder.columns(len(rows), -self._near.move_cost), 1.0)


def _add_rule_rows(builder: ProgramBuilder, constraints: Constraints, loads: Loads) -> Ints:
    """Add the rules' rows as [row, period]. Each may be broken, and the priced ones paid for."""
    all_rows, penalty = [], builder.columns(len(constraints), -1.0)
    for at, (lower, upper) in enumerate(zip(constraints.lower, constraints.upper, strict=True)):
        if at < constraints.row_set.strict:
            rows = elastic_rows(builder, lower, upper)
        else:
            builder.put(rows := builder.rows(len(constraints), lower, upper), penalty, -1.0)
        constraints.put_sum(builder, at, rows, loads.column, loads.as_flows)
        all_rows.append(rows)
    return np.array(all_rows)

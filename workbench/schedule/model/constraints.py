"""The rules' rows as numbers: what each adds up, and its bounds in every period.

Amounts are in units of one full delivery, and periods count from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import DELIVERY, LOADED, SOLD, Destination, Stream, sent_to
from workbench.rules.rule import Measure, Row, Term, clean_t, raw_t
from workbench.schedule.solving.program import ProgramBuilder

ROW_TOLERANCE = 1e-6  # of a delivery: a smaller violation is the solver's rounding


@dataclass(frozen=True, eq=False)
class RowSet:
    """The rows of all the rules, with the measures that they add up."""

    rows: tuple[Row, ...]
    measures: tuple[Measure, ...]  # in the order of a network's `amounts`
    # The last so many rows need not be kept. They are pieces of the price curve, and the gain of a
    # period falls by the largest amount by which one is exceeded.
    priced: int = 0

    @cached_property
    def weights(self) -> Floats:
        """[delay, row, measure, destination]: how coal that was sent `delay` periods ago counts."""
        terms = [(at, term) for at, row in enumerate(self.rows) for term in row.terms]
        reach = max(term.lag + delay for _, term in terms for _, delay in term.stream)
        weights = np.zeros((reach + 1, len(self.rows), len(self.measures), len(Destination)))
        for at, term in terms:
            for to, delay in term.stream:
                weights[term.lag + delay, at, self.measures.index(term.measure), to] += term.factor
        return weights

    @property
    def reach(self) -> int:
        """The most periods for which coal goes on counting in a row after it is dug."""
        return len(self.weights) - 1

    @cached_property
    def delays(self) -> Ints:
        """The same for each row."""
        is_used = self.weights.any(axis=(2, 3))
        return np.asarray((is_used * np.arange(self.reach + 1)[:, None]).max(axis=0))

    @property
    def strict(self) -> int:
        """How many rows, from the first, a plan must keep."""
        return len(self.rows) - self.priced

    def summing(self, measure: Measure, *streams: Stream) -> list[int]:
        """Return the rows that are nothing but the sum of a measure over one of the streams."""
        wanted = [(Term(measure, stream),) for stream in streams]
        return [at for at, row in enumerate(self.rows) if row.terms in wanted]

    def delivering(self, measures: Sequence[Measure]) -> list[int]:
        """Return, for each measure, the row of its sum over a delivery."""
        return [self.summing(measure, DELIVERY)[0] for measure in measures]

    @cached_property
    def delivery(self) -> int:
        """The row of the clean tonnes delivered, which every contract has."""
        return self.summing(clean_t, DELIVERY)[0]

    @cached_property
    def stock(self) -> int:
        """The row of the raw tonnes stockpiled, which every mine has, if only with a most of 0."""
        return self.summing(raw_t, sent_to(Destination.STOCKPILE))[0]

    def activity(self, amounts: Floats, period: Ints, destination: Ints, count: int) -> Floats:
        """Return [row, period]: each row's sum in periods 0 up to `count`.

        `amounts` is [measure, flow]. A flow before period 0 counts where a delay brings it in.
        """
        reach, span = self.reach, count + self.reach
        near = (period >= -reach) & (period < count)
        slot, slots = (destination * span + period + reach)[near], len(Destination) * span
        totals = np.array([np.bincount(slot, of[near], slots) for of in amounts]).reshape(-1, span)
        activity = np.zeros((len(self.rows), count))
        for delay, weights in enumerate(self.weights.reshape(reach + 1, len(self.rows), -1)):
            activity += weights @ totals[:, reach - delay : span - delay]
        return activity


@dataclass(frozen=True, eq=False)
class Constraints:
    """The bounds of every row in some periods, less what is already decided. They never change."""

    row_set: RowSet
    lower: Floats  # [row, period]
    upper: Floats

    def __len__(self) -> int:
        return int(self.lower.shape[1])

    # What the rows allow of the pace of the mine, by period. Searches steer by these.

    @property
    def least(self) -> Floats:
        """The least clean tonnes delivered."""
        return np.asarray(self.lower[self.row_set.delivery])

    @property
    def most(self) -> Floats:
        return np.asarray(self.upper[self.row_set.delivery])

    @property
    def least_stock(self) -> Floats:
        """The least raw tonnes stockpiled."""
        return np.asarray(self.lower[self.row_set.stock])

    @property
    def most_stock(self) -> Floats:
        return np.asarray(self.upper[self.row_set.stock])

    def most_at(self, plant_yield: float) -> Floats:
        """Return the most clean tonnes delivered that can also be loaded and fed, at a yield."""
        rows = self.row_set.summing(raw_t, DELIVERY, LOADED)
        most_raw = self.upper[rows].min(axis=0, initial=np.inf)
        return np.asarray(np.minimum(self.most, most_raw * plant_yield))

    def most_delivered(self, measures: Sequence[Measure]) -> Floats:
        """Return [measure, period]: the most of each measure that a delivery may hold."""
        return self.upper[self.row_set.delivering(measures)]

    def between(self, start: int, end: int) -> "Constraints":
        """Return a copy of periods `start` up to `end`. The last period's bounds hold on."""
        chosen = np.minimum(np.arange(start, end), len(self) - 1)
        return Constraints(self.row_set, self.lower[:, chosen], self.upper[:, chosen])

    def only(self, rows: Sequence[int]) -> "Constraints":
        """Return the chosen rows alone, none of which may be priced."""
        row_set = RowSet(tuple(self.row_set.rows[at] for at in rows), self.row_set.measures)
        return Constraints(row_set, self.lower[rows], self.upper[rows])

    def less(self, activity: Floats) -> "Constraints":
        """Return what is left to meet when flows with this activity are already decided."""
        return Constraints(self.row_set, self.lower - activity, self.upper - activity)

    def with_least(self, least: Floats) -> "Constraints":
        """Return the same with another least delivery in each period."""
        lower = self.lower.copy()
        lower[self.row_set.delivery] = least
        return replace(self, lower=lower)

    def short_in(self, period: int, unit_t: float) -> "Constraints":
        """Return the same with a period whose delivery may be short."""
        short = self.between(0, len(self))
        for at, row in enumerate(self.row_set.rows):
            for bounds, bound in ((short.lower, row.lower), (short.upper, row.upper)):
                if bound is not None and bound.if_short_t is not None:
                    bounds[at, period] = bound.if_short_t / unit_t
        return short

    def ending(self, unit_t: float) -> "Constraints":
        """Return the same as a mine's end: the last period may be short, and keeps no stock."""
        ending = self.short_in(len(self) - 1, unit_t)
        ending.upper[self.row_set.stock, -1] = 0.0
        return ending

    def for_subproblem(self, count: int, held: Floats) -> "Constraints":
        """Return the bounds for a subproblem that digs in its first `count` periods alone.

        `held` is the activity of the flows outside it. The later periods are there for the stock
        that goes out. A row in which the subproblem's coal can no longer count gets bounds that a
        sum of nothing keeps.
        """
        is_past = np.arange(len(self)) >= count + self.row_set.delays[:, None]
        left = self.less(held * ~is_past)
        left.lower[is_past] = left.lower[is_past].clip(max=0)
        left.upper[is_past] = left.upper[is_past].clip(min=0)
        left.upper[self.row_set.stock, count:] = 0.0
        return left

    def violation(self, activity: Floats) -> Floats:
        """Return, for each period, the sum of the amounts by which an activity breaks its rows."""
        beyond = np.maximum(self.lower - activity, activity - self.upper)[: self.row_set.strict]
        return np.asarray(np.where(beyond > ROW_TOLERANCE, beyond, 0.0).sum(axis=0))

    def penalty(self, activity: Floats) -> Floats:
        """Return, for each period, what the priced rows take off the gain."""
        return np.asarray((activity - self.upper)[self.row_set.strict :].max(axis=0, initial=0))

    def outlets(self, period: Ints, has_coal: Bools | bool = True) -> tuple[Ints, Ints]:
        """Return each way to sell from digs in these periods, as a dig and a destination."""
        is_open = np.array([(to != Destination.STOCKPILE) | (self.most_stock > 0) for to in SOLD])
        way, dig = np.nonzero(is_open[:, period] & has_coal)
        return dig, np.array(SOLD)[way]

    def add_rows(
        self,
        builder: ProgramBuilder,
        columns: Ints,
        flows: tuple[Floats, Ints, Ints],
        shortfall: tuple[float, float] | None,
    ) -> tuple[Ints, Ints]:
        """Add every row to a program. Return them as [row, period], and the shortfall columns.

        `flows` are the amounts, period and destination of a whole share in each of `columns`. With
        `shortfall`, a gain and a size, rows that digging nothing would break may be missed by up
        to that size.
        """
        count, strict = len(self), self.row_set.strict
        all_rows, shortfalls = [], [np.zeros(0, dtype=np.int64)]
        for at, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            if at == strict:
                penalty = builder.columns(count, -1.0)
            all_rows.append(rows := builder.rows(count, lower, upper))
            self.put_sum(builder, at, rows, columns, flows)
            if at >= strict:
                builder.put(rows, penalty, -1.0)
            elif shortfall is not None:
                for unmet, sign in ((lower > 0, 1.0), (upper < 0, -1.0)):
                    shortfalls.append(
                        builder.columns(int(unmet.sum()), shortfall[0], 0, shortfall[1])
                    )
                    builder.put(rows[unmet], shortfalls[-1], sign)
        return np.array(all_rows), np.concatenate(shortfalls)

    def put_sum(
        self,
        builder: ProgramBuilder,
        row: int,
        rows: Ints,
        columns: Ints,
        flows: tuple[Floats, Ints, Ints],
    ) -> None:
        """Put the sum that a row makes into `rows`, which has one row of a program a period."""
        (amounts, period, destination), weights = flows, self.row_set.weights[:, row]
        for delay, measure, to in zip(*np.nonzero(weights), strict=True):
            counts = (destination == to) & (period + delay < len(rows))
            values = weights[delay, measure, to] * amounts[measure, counts]
            builder.put(rows[period[counts] + delay], columns[counts], values)

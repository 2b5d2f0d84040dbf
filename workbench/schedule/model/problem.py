"""A scheduling problem with a set number of periods, its sales, and subproblems cut out of it."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination
from workbench.schedule.frames import NEVER
from workbench.schedule.model.constraints import Constraints
from workbench.schedule.model.network import FACE, Network

NEGLIGIBLE_SHARE = 2e-7  # of a node: twice what the simplex method may be out by
SHORTFALL_COST = 200.0  # tonnes of sales that a search gives up to mend one tonne of a violation
FEWEST_AT_A_TIME, MOST_AT_A_TIME = 6, 64  # periods: fewer cannot trade coal, and more gain nothing


@dataclass(frozen=True, eq=False)
class Sales:
    """Flows of coal for sale, as a search holds them. What they leave of a node is rejected.

    While a search is under way, sales may break the rules' rows, but never the order of digging.
    """

    node: Ints
    period: Ints
    destination: Ints
    share: Floats  # of the node

    @staticmethod
    def direct(node: Ints, period: Ints, share: Floats) -> "Sales":
        return Sales(node, period, np.full(len(node), Destination.DIRECT), share)

    def sold(self, count: int) -> Floats:
        """Return the share that is sold of each of `count` nodes."""
        return self.without_rejects().dug(count)

    def dug(self, count: int) -> Floats:
        """Return the share of each of `count` nodes that is sold or listed as rejected."""
        return np.bincount(self.node, self.share, count).astype(float)

    def where(self, chosen: Bools) -> "Sales":
        return Sales(*(column[chosen] for column in vars(self).values()))

    def without_rejects(self) -> "Sales":
        return self.where(self.destination != Destination.REJECT)

    def plus(self, other: "Sales") -> "Sales":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Sales(*(np.concatenate(pair) for pair in pairs))


NO_SALES = Sales.direct(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


@dataclass(frozen=True, eq=False)
class ScheduleProblem:
    """Sell the most of a network's coal in the periods of the constraints."""

    network: Network
    constraints: Constraints

    @property
    def periods(self) -> int:
        return len(self.constraints)

    @property
    def deadline(self) -> Ints:
        """The last period in which each node may be dug."""
        return np.minimum(self.network.last, self.periods - 1)

    def periods_holding(self, nodes: int) -> int:
        """Return how many periods dig about so many nodes, to be solved at a time."""
        periods = nodes * self.periods // len(self.network)
        return int(np.clip(periods, FEWEST_AT_A_TIME, MOST_AT_A_TIME))

    def activity(self, sales: Sales, start: int = 0, end: int | None = None) -> Floats:
        """Return [row, period]: what sales add up to in each row, from `start` up to `end`."""
        amounts = self.network.amounts[:, sales.node] * sales.share
        count = (self.periods if end is None else end) - start
        row_set = self.constraints.row_set
        return row_set.activity(amounts, sales.period - start, sales.destination, count)

    def shortfall(self, sales: Sales) -> Floats:
        """Return, for each period, the sum of the amounts by which sales break its rows."""
        return self.constraints.violation(self.activity(sales))

    def costs(self, sales: Sales) -> Floats:
        """Return, for each period, the price forgone and the cost of its shortfall."""
        activity, constraints = self.activity(sales), self.constraints
        return constraints.penalty(activity) + SHORTFALL_COST * constraints.violation(activity)

    def score(self, sales: Sales) -> float:
        return float(self.network.gain @ sales.sold(len(self.network)) - self.costs(sales).sum())

    def finishes(self, sales: Sales) -> tuple[Ints, Ints]:
        """Return the earliest and the latest period in which each node can end, given sales."""
        network = self.network
        earliest = network.first.copy()
        np.maximum.at(earliest, sales.node, sales.period)
        begun = np.full(len(network), NEVER)
        np.minimum.at(begun, sales.node, sales.period)
        latest = self.deadline
        np.minimum.at(latest, network.before, begun[network.after])
        return network.pushed_later(earliest), network.pulled_earlier(latest)

    def with_rejects(self, sales: Sales) -> Sales:
        """Return sales that list the rest of each block as rejected, with its last dig."""
        rest = (1 - sales.dug(len(self.network))) * (self.network.block != FACE)
        node = np.flatnonzero(rest > NEGLIGIBLE_SHARE)
        if not len(node):
            return sales
        reject = np.full(len(node), Destination.REJECT)
        return sales.plus(Sales(node, self.finishes(sales)[0][node], reject, rest[node]))

    def subproblem(self, sales: Sales, start: int, end: int) -> "Subproblem":
        """Return periods `start` up to `end` as a problem of their own, with other sales held.

        It has a few periods more, in which nothing is dug, to receive the stock that goes out.
        """
        inside = (sales.period >= start) & (sales.period < end)
        held = sales.where(~inside)
        earliest, latest = self.finishes(held)
        free_from = self.network.starts(earliest)
        chosen = (free_from < end) & (latest >= start)
        left = 1 - held.dug(len(chosen))
        left[left < NEGLIGIBLE_SHARE] = 0.0
        network = replace(
            self.network.part(chosen, left),
            first=(free_from[chosen] - start).clip(0),
            last=latest[chosen].clip(max=end - 1) - start,
        )
        own = sales.where(inside & (left[sales.node] > 0))
        node = (np.cumsum(chosen) - 1)[own.node]
        own = Sales(node, own.period - start, own.destination, own.share / left[own.node])
        stop = min(end + self.constraints.row_set.reach, self.periods)
        constraints = self.constraints.between(start, stop)
        constraints = constraints.for_subproblem(end - start, self.activity(held, start, stop))
        problem = ScheduleProblem(network, constraints)
        return Subproblem(problem, own, held, np.flatnonzero(chosen), left[chosen], start)


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Some periods of a problem. Any answer to it fits with the sales that are held."""

    problem: ScheduleProblem
    sales: Sales  # as they stand, in the subproblem's own nodes, shares and periods
    held: Sales
    node: Ints  # each of its nodes in the whole problem
    left: Floats  # the share of that node which the subproblem may sell
    start: int

    def merged(self, sales: Sales) -> Sales:
        """Return an answer to the subproblem, with the held sales, as one to the whole problem."""
        node, share = self.node[sales.node], sales.share * self.left[sales.node]
        return self.held.plus(Sales(node, sales.period + self.start, sales.destination, share))

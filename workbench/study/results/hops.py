"""Reordering each area's digs, so that its loader seldom has to travel to the next one.

A hop is a move to a dig that shares no edge with the last. Some cannot be avoided: an area may
branch, and the slopes may send a loader back to the rear before it can go on.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.study.results.loader_routes import chained, in_turn

FURTHER_BLOCK = 0.25  # of a hop: what each block passed on the way adds to it
# Of a hop: the cost of taking a dig ahead of one that the given order has first. It is small, so
# that it only chooses between routes that are about as short.
OUT_OF_TURN = 0.01
KEPT_ROUTES = 12  # part routes at each step of the search; more save hardly a hop
MOST_REORDERED = 80  # digs in an area. The work grows with the square of their number.


@dataclass(frozen=True, eq=False)
class Travel:
    """Where a month's digs lie, and which must wait for which."""

    row: Ints
    column: Ints
    area: Ints  # from 1; 0 for a dig that needs no loader
    waits: Bools  # [earlier, later]

    @cached_property
    def _hop(self) -> Floats:
        """The cost in hops of a move [from, to]."""
        apart = np.abs(self.row[:, None] - self.row) + np.abs(self.column[:, None] - self.column)
        return np.where(apart > 1, 1 + FURTHER_BLOCK * (apart - 2), 0.0)

    def hops(self, order: Ints) -> float:
        """Return the hops within the areas, of which a long one counts for more than 1."""
        order = order[np.argsort(self.area[order], kind="stable")]
        one, next_one = order[:-1], order[1:]
        is_within = (self.area[one] == self.area[next_one]) & (self.area[one] > 0)
        return float(self._hop[one, next_one][is_within].sum())

    def straightened(self, order: Ints) -> Ints:
        """Return an order like this one with no more hops. Both keep `waits`."""
        for number in np.unique(self.area[self.area > 0]).tolist():
            area = self.area[order]
            own = np.flatnonzero(area == number)
            if len(own) > MOST_REORDERED or not self.hops(order[own]):
                continue
            # The other areas keep their routes, so no two loaders come to wait for each other.
            waits = self.waits[order][:, order] | in_turn(np.where(area == number, 0, area))
            needs = chained(waits)
            route = own[_shortest(self._hop[order[own]][:, order[own]], needs[own][:, own])]
            if self.hops(order[route]) < self.hops(order[own]):
                order = order[_with_route(needs, route)]
        return order


def _shortest(hop: Floats, needs: Bools) -> Ints:
    """Return the shortest route found through some digs, given as `hop` and `needs` [from, to]."""
    count, cost_of = len(hop), [*hop.tolist(), [0.0] * len(hop)]  # the first dig costs no hop
    # Sets of digs are the bits of whole numbers.
    before = [sum(1 << of for of in np.flatnonzero(column).tolist()) for column in needs.T]
    routes: list[tuple[float, int, tuple[int, ...]]] = [(0.0, 0, (count,))]  # cost, done, digs
    for step in range(count):
        best: dict[tuple[int, int], tuple[float, int, tuple[int, ...]]] = {}
        for cost, done, route in routes:
            left = (dig for dig in range(count) if not done >> dig & 1)
            for passed, dig in enumerate(left):
                after = done | 1 << dig
                if before[dig] & ~after:
                    continue
                longer = cost + cost_of[route[-1]][dig] + OUT_OF_TURN * passed
                if (after, dig) not in best or longer < best[after, dig][0]:
                    best[after, dig] = longer, after, (*route, dig)
        # Every first dig is kept, since only later steps can tell them apart.
        routes = sorted(best.values())[: KEPT_ROUTES if step else None]
    return np.array(routes[0][2][1:])


def _with_route(needs: Bools, route: Ints) -> Ints:
    """Return an order of all digs in which those of `route` take each other's places in its order.

    The digs are given in an order that keeps `needs` [earlier, later], and so does the result.
    """
    place = np.arange(len(needs))
    place[route] = np.sort(route)
    needs = needs.copy()
    needs[route[:-1], route[1:]] = True
    needs = chained(needs)
    first_need = np.where(needs, place, len(place)).min(axis=1)
    return np.lexsort((needs.sum(axis=0), first_need))

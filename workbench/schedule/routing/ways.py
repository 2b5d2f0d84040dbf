"""Every way that the digs of some periods may send their coal, with the working areas held."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination
from workbench.schedule.compaction.held_areas import LEAST_DIG, open_digs
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NO_PILE
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE
from workbench.schedule.model.routing import Routing
from workbench.schedule.piles import accepted_blocks
from workbench.schedule.routing.model import RoutingModel

LEAST_WAY = 1e-3  # of a delivery: less of a dig is not worth sending another way


def numbered(*traits: ArrayLike) -> Ints:
    """Return a number from 0 for each entry, the same for those whose traits are all the same."""
    places = [np.unique(trait, return_inverse=True)[1] for trait in traits]
    number = places[0]
    for place in places[1:]:
        number = np.unique(number * (place.max(initial=0) + 1) + place, return_inverse=True)[1]
    return np.asarray(number)


def ways_from(
    model: RoutingModel, digs: Flows, cuts: Floats, may_stock: Bools
) -> tuple[Ints, Flows]:
    """Return each way to keep the coal of `digs` at one of the `cuts`: its dig, and its flow."""
    request, count = model.task.request, len(digs)
    outlets = [(Destination.DIRECT, 0, np.ones(count, dtype=bool))]
    outlets.append((Destination.STOCKPILE, 0, may_stock))
    for number, pile in enumerate(request.settings.pile):
        outlets.append((Destination.PILE, number, accepted_blocks(pile, model.blocks)[digs.block]))
    kinds = list(product(outlets, cuts.tolist()))
    kind, dig = np.nonzero([is_open for (_, _, is_open), _ in kinds])
    destination, on_pile, cut = (
        np.array(values)[kind]
        for values in zip(*((*to[:2], cut) for to, cut in kinds), strict=True)
    )
    flows = replace(digs.where(dig), destination=destination, pile=on_pile, cut=cut)
    is_allowed = ~request.in_force.send_elsewhere(flows)
    return dig[is_allowed], flows.where(is_allowed)


@dataclass(frozen=True, eq=False)
class OpenWays:
    """The ways of periods `start` up to `end`. Each flow takes all that they dig of its block."""

    start: int
    end: int
    flows: Flows  # one for each way. A washed one has some cut, which is still to be set.
    dig: Ints  # of each way
    node: Ints  # of each way, counting only those that are dug here
    least: Floats  # of each dig: the share that holds its area together

    @staticmethod
    def of(model: RoutingModel, routing: Routing, start: int, end: int, late: bool) -> "OpenWays":
        """Return the ways of the routing's own digs, and of those at the edges of their areas."""
        task, request, solution = model.task, model.task.request, model.solution(routing)
        part = solution.problem.subproblem(solution.sales, start, end)
        open_ones, least = open_digs(PeriodRange.of(task, part), part.sales, late)
        block, period = part.problem.network.block[open_ones.node], open_ones.period + start
        share = part.left[open_ones.node] * request.state.left[block]
        reject = np.full(len(block), Destination.REJECT)
        digs = Flows(block, period + request.first_period, reject, share)

        is_pinned = request.in_force.pile[block] != NO_PILE
        selling = np.flatnonzero(open_ones.sells | is_pinned | (task.area_cap is None))
        may_stock = solution.problem.constraints.most_stock[period[selling]] > 0
        cuts = np.unique([UNWASHED, model.cut_range[1]])
        dig, kept = ways_from(model, digs.where(selling), cuts, may_stock)
        dig = np.append(selling[dig], np.flatnonzero(~is_pinned))
        flows = kept.plus(digs.where(~is_pinned))
        return OpenWays(start, end, flows, dig, numbered(flows.block), least)

    def __len__(self) -> int:
        return len(self.flows)

    def shares_in(self, flows: Flows) -> Floats:
        """Return the part of each way's flow that some flows send that way."""
        both = self.flows.plus(flows)
        way = numbered(both.block, both.period, both.destination, both.pile, both.cut != UNWASHED)
        sent = np.bincount(way[len(self) :], flows.share, len(both))
        return np.asarray(sent[way[: len(self)]] / self.flows.share)

    def worth_taking(self, model: RoutingModel, shares: Floats) -> Bools:
        """Return the ways that carry more than a few tonnes, or are the largest of their dig.

        A dig of a few tonnes has none, unless its area or its block cannot do without it.
        """
        size = model.blocks.clean_t[self.flows.block] * self.flows.share / model.task.unit_t
        dug = np.bincount(self.dig, shares, len(self.least)).astype(float)[self.dig]
        is_needed = (self.least[self.dig] > 0) | _is_largest(dug, self.node)
        is_dug = is_needed | (dug * size >= np.minimum(LEAST_DIG, size / 2))
        is_taken = _is_largest(shares, self.dig) | (shares * size >= LEAST_WAY)
        return np.asarray(is_dug & is_taken & (shares > NEGLIGIBLE_SHARE))


def _is_largest(values: Floats, group: Ints) -> Bools:
    largest = np.zeros(group.max(initial=0) + 1)
    np.maximum.at(largest, group, values)
    return np.asarray(values >= largest[group])

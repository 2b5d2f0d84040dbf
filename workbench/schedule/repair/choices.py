"""What is amiss in a solution of the nearest blend, and the choices that would each mend it."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from workbench.arrays import Bools, Floats, Ints
from workbench.schedule.areas import NO_AREA, count_areas
from workbench.schedule.compaction.held_areas import LEAST_DIG, SAFELY_LINKED
from workbench.schedule.model.area_map import NodeDigs
from workbench.schedule.model.network import FACE
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE
from workbench.schedule.moves import MOVED
from workbench.schedule.repair.nearest import NearestBlend

AREAS_TO_MEND = 2  # of a period with too many: the smallest, each to be joined up or given up
THROUGH_A_LINK = 0.01  # the length of a way between areas through a dig that links already


@dataclass(frozen=True, eq=False)
class Narrowing:
    """Some bounds of the program, which are narrowed. Rows are counted on after the columns."""

    places: Ints
    least: Floats | float = -np.inf
    most: Floats | float = np.inf


class Blended:
    """One solution of a nearest blend, read as digs."""

    def __init__(self, blend: NearestBlend, values: Floats) -> None:
        self.blend, self._values, self._range = blend, values, blend.repair.periods
        self._network, shares = self._range.problem.network, blend.shares(values)
        self.sales = blend.sales(shares)
        self._dug = np.bincount(blend.dig, shares).astype(float)
        self._sold = np.bincount(blend.dig, shares * blend.is_sold)
        self._used = np.flatnonzero(self._dug > NEGLIGIBLE_SHARE)
        self._label = np.zeros(0, dtype=np.int64)

    def _closing(self, flows: Bools) -> Narrowing:
        columns, values = self.blend.closing(flows)
        return Narrowing(columns, values, values)

    def _digging(self, digs: Ints, least: Floats) -> Narrowing:
        rows = len(self._values) + self.blend.dug_rows[digs]
        return Narrowing(rows, least=least - self.blend.planned_dug[digs])

    def order_choices(self) -> list[Narrowing]:
        """Return the two ways out of the first clash in the order, or none if it can be dug.

        Either a node is finished by some period, or nothing that waits for it is begun by then.
        """
        blend, network = self.blend, self._network
        earliest, latest = self._range.problem.finishes(self.sales)
        if not len(clashing := np.flatnonzero(latest < earliest)):
            return []
        node = clashing[(network.block[clashing] == FACE).argmax()]  # a face settles the most
        start, finish = blend.repair.start.copy(), blend.repair.finish.copy()
        finish[node] = latest[node]
        waiting = network.after[network.before == node]
        start[waiting] = start[waiting].clip(latest[node] + 1)
        too_late = blend.period > network.pulled_earlier(finish)[blend.node]
        too_soon = blend.period < network.pushed_later(start)[blend.node]
        return [self._closing(digs[blend.dig]) for digs in (too_late, too_soon)]

    def areas(self) -> Ints:
        """Return the number of working areas in each period."""
        blend, used = self.blend, self._used
        sells = self._sold[used] > NEGLIGIBLE_SHARE
        digs = NodeDigs(blend.node[used], blend.period[used], self._dug[used], sells)
        self._label = self._range.area_map.label(digs)
        return count_areas(self._label, digs.period, self._range.problem.periods)

    def area_choices(self, period: int, may_dig: Bools) -> list[Narrowing]:
        """Return ways to one area fewer in a period, given the open digs. Call `areas` first."""
        blend = self.blend
        in_area = (blend.period[self._used] == period) & (self._label != NO_AREA)
        digs, label = self._used[in_area], self._label[in_area]
        tonnes = np.bincount(label, self._sold[digs] * self._network.clean[blend.node[digs]])
        labels = np.unique(label)
        choices = []
        for area in labels[np.argsort(tonnes[labels], kind="stable")][:AREAS_TO_MEND]:
            choices.append(self._closing(np.isin(blend.dig, digs[label == area]) & blend.is_sold))
            choices += self._joining(digs[label == area], digs[label != area], may_dig)
        return choices

    def _joining(self, own: Ints, others: Ints, may_dig: Bools) -> list[Narrowing]:
        """Return the choice that digs the shortest way from an area to another, if there is one."""
        blend, area_map = self.blend, self._range.area_map
        count = len(area_map.size)
        dig = np.full(count, -1)
        is_open = may_dig & (blend.period == blend.period[own[0]])
        dig[blend.node[is_open]] = np.flatnonzero(is_open)
        to_link = SAFELY_LINKED / np.maximum(area_map.size, 1e-9)
        can_link = (dig >= 0) & (to_link <= 1)
        links = can_link & (self._dug[dig] >= to_link - 1e-5)
        one, other = (end[can_link[area_map.touching[1]]] for end in area_map.touching)
        lengths = np.where(links[other], THROUGH_A_LINK, 1.0)
        sources = blend.node[own][links[blend.node[own]]]
        length, came_from, _ = dijkstra(
            sparse.csr_array((lengths, (one, other)), shape=(count, count)),
            indices=sources if len(sources) else blend.node[own],
            min_only=True,
            return_predecessors=True,
        )
        ends = blend.node[others]
        way = [int(ends[length[ends].argmin()])] if np.isfinite(length[ends]).any() else []
        while way and came_from[way[-1]] >= 0:
            way.append(int(came_from[way[-1]]))
        way = way if len(sources) else way[:-1]  # a small dig need only touch an area
        return [self._digging(dig[way], to_link[way])] if way else []

    def slivers(self) -> Ints:
        """Return the digs of a few tonnes for sale, but for those that the forecast had."""
        blend = self.blend
        is_small = (self._sold > NEGLIGIBLE_SHARE) & (self._dug < self._worth_going() - 1e-6)
        return np.flatnonzero(is_small & (np.abs(self._dug - blend.planned_dug) > 1e-6))

    def sliver_choices(self, dig: int) -> list[Narrowing]:
        larger = self._digging(np.array([dig]), self._worth_going()[[dig]])
        return [self._closing(self.blend.dig == dig), larger]

    def _worth_going(self) -> Floats:
        return np.minimum(LEAST_DIG / np.maximum(self._network.clean[self.blend.node], 1e-12), 0.5)

    def part_moves(self) -> Floats:
        """Return, for each node that moves, the part of its move that the program did not count."""
        moved = self._values[self.blend.moved]
        return np.where((moved > MOVED) & (moved < 1 - 1e-6), 1 - moved, 0.0)

    def move_choices(self, node: int) -> list[Narrowing]:
        column = self.blend.moved[[node]]
        return [Narrowing(column, most=0.0), Narrowing(column, least=1.0)]

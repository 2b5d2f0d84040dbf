"""The working areas of sales, for a network or a part of one."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination
from workbench.schedule.areas import LINK_SHARE, count_areas, find_moves, label_areas, touching_digs
from workbench.schedule.flows import SHARE_TOLERANCE
from workbench.schedule.model.problem import Sales


@dataclass(frozen=True, eq=False)
class NodeDigs:
    """One entry for each node and period in which some of it is dug, by node and then period."""

    node: Ints
    period: Ints
    share: Floats  # of the node, rejected coal included
    sells: Bools

    def __len__(self) -> int:
        return len(self.node)

    @staticmethod
    def of(sales: Sales) -> "NodeDigs":
        span = int(sales.period.max(initial=0)) + 1
        keys, dig = np.unique(sales.node * span + sales.period, return_inverse=True)
        sells = np.bincount(dig, sales.destination != Destination.REJECT, len(keys)) > 0
        share = np.bincount(dig, sales.share, len(keys)).astype(float)
        return NodeDigs(keys // span, keys % span, share, sells)

    def largest(self, nodes: int) -> Ints:
        """Return each node's largest dig, or -1 if it has none."""
        largest, by_size = np.full(nodes, -1), np.argsort(self.share, kind="stable")
        largest[self.node[by_size]] = by_size
        return largest


@dataclass(frozen=True, eq=False)
class AreaMap:
    """Which nodes touch. Sales must list their rejected shares, since those join areas too."""

    size: Floats  # each node as a share of a whole block; 0 for a face, or one that is not dug here
    touching: tuple[Ints, Ints]  # pairs of nodes, once in each direction

    @staticmethod
    def of(size: Floats, among: Ints, pairs: tuple[Ints, Ints]) -> "AreaMap":
        """Return the map of nodes that stand for the entries `among` of the given pairs."""
        node = np.full(int(max(among.max(initial=0), pairs[0].max(initial=0))) + 1, -1)
        node[among[size > 0]] = np.flatnonzero(size > 0)
        one, other = node[pairs[0]], node[pairs[1]]
        both = (one >= 0) & (other >= 0)
        return AreaMap(size, (one[both], other[both]))

    def links(self, digs: NodeDigs) -> Bools:
        """Return the digs that are large enough to join their neighbours."""
        return np.asarray(digs.share * self.size[digs.node] >= LINK_SHARE - SHARE_TOLERANCE / 2)

    def label(self, digs: NodeDigs, links: Bools | None = None) -> Ints:
        """Return each dig's area, as `label_areas` does. With `links`, only those digs join."""
        touching = touching_digs(self.touching, digs.node, digs.period)
        return label_areas(touching, self.links(digs) if links is None else links, digs.sells)

    def areas(self, sales: Sales, periods: int) -> Ints:
        """Return the working areas of each period."""
        digs = NodeDigs.of(sales)
        return count_areas(self.label(digs), digs.period, periods)

    def count(self, sales: Sales, periods: int) -> tuple[Ints, Ints]:
        """Return the working areas of each period, and its loader moves; none for the first."""
        digs = NodeDigs.of(sales)
        label = self.label(digs)
        moved = find_moves(self.touching, digs.node, digs.period, label)
        moves = count_areas(moved, digs.period, periods) * (np.arange(periods) > 0)
        return count_areas(label, digs.period, periods), moves

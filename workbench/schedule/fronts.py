"""The blend by advance: how much of each block to sell, and at which front.

The *front* is the rearmost unfinished position. While it stands still, only `lead` more positions
are within reach, so one blend for each front needs a few columns a block however long the mine
lives. The period in which the front moves on still reaches the position that it leaves: that coal
is *late*, and there can be no more of it than part of one delivery.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.progress import Progress
from workbench.schedule.network import FACE, Network
from workbench.schedule.program import Builder, Spans, solve_interior


@dataclass(frozen=True, eq=False)
class Guide:
    """One value a node of the network."""

    front: Floats  # the mean front at which it is dug, counting the positions that hold coal
    sold: Floats  # share
    easy: Bools  # no limit binds at its front
    value: float
    status: str


def reach(network: Network) -> tuple[Ints, Ints]:
    """The first front at which each node is within reach, and the front that it stands on."""
    faces, own = np.unique(network.position, return_inverse=True)
    return np.searchsorted(faces, network.position - network.lead), own


def blend_by_front(network: Network, late: float, stride: int, progress: Progress) -> Guide:
    """At most `late` tonnes of coal are left behind as the front passes, by `stride` fronts."""
    is_block = network.block != FACE
    coal = network.part(is_block)
    first, own = (front[is_block] for front in reach(network))
    last = own + stride
    builder = Builder()
    digs, steps = Spans.between(first, last), Spans.between(first, last - 1)
    node, front, count = digs.owner, digs.at, int(last.max()) + 1
    sold = builder.columns(len(digs), coal.gain[node])
    gone = builder.columns(len(steps))
    pace = builder.rows(len(digs), upper=front == last[node])
    builder.put(pace, sold, 1.0)
    builder.put(pace[digs.slot(steps.owner, steps.at)], gone, -1.0)
    builder.put(pace[digs.slot(steps.owner, steps.at + 1)], gone, 1.0)
    overlaps = Spans.between(first[coal.after], last[coal.before] - 1)
    behind, ahead = (
        steps.slot(end[overlaps.owner], overlaps.at) for end in (coal.after, coal.before)
    )
    builder.no_more_than(gone[behind], gone[ahead])
    limits = builder.rows(count * len(coal.excess), upper=0.0).reshape(-1, count)
    builder.put(limits[:, front], sold, coal.excess[:, node])
    passed = Spans.between(own[node], front - 1)
    left_behind = builder.rows(count, upper=late)
    builder.put(left_behind[passed.at], sold[passed.owner], coal.clean[node[passed.owner]])

    answer = solve_interior(builder.build())
    mean_front, share = np.full(len(network), -1.0), np.zeros(len(network))
    mean_front[is_block] = last - np.bincount(steps.owner, answer.values[gone], len(coal))
    share[is_block] = np.bincount(node, answer.values[sold], len(coal)).clip(0, 1)
    easy = (answer.prices[limits] < 1e-3).all(axis=0)[np.rint(mean_front).astype(int)]
    return Guide(mean_front, share, easy, answer.objective, answer.status)

"""Working areas: the separate places in which a period digs coal for sale.

Blocks of one seam touch when they share an edge in plan, and their benches differ by at most one.
Touching blocks of which a quarter or more is dug in a period form one area. A smaller dig belongs
to an area that it touches, and is otherwise an area by itself. One that only rejects is left out.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.deposit.blocks import Blocks
from workbench.schedule.flows import SHARE_TOLERANCE
from workbench.schedule.plan import Plan

LINK_SHARE = 0.25  # of a whole block: a dig of this much joins the digs that touch it
NO_AREA = -1


@dataclass(frozen=True, eq=False)
class WorkingAreas:
    """The areas of a plan. In each period they are numbered by seam, and then across the pit."""

    number: Ints  # of each entry of `plan.digs` within its period, from 1; 0 for no working area
    count: Ints  # for each period
    loader_moves: Ints  # for each period: its areas that touch none of the period before


@lru_cache(maxsize=2)  # each edit asks several times
@lru_cache(1)  # every edit asks several times, for the same blocks
def touching_pairs(blocks: Blocks) -> tuple[Ints, Ints]:
    """Return every pair of blocks that touch, once in each direction. Do not change them."""
    place = np.array([blocks.seam, blocks.row, blocks.column, blocks.bench])
    place = place - place.min(axis=1, keepdims=True) + 1
    shape = place.max(axis=1) + 2
    own = np.ravel_multi_index(place, shape)
    ones, others = [], []
    for across, along in ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0)):
        for up in (-1, 0, 1):
            step = np.array([[0], [across], [along], [up]])
            one, other = matches(np.ravel_multi_index(place + step, shape), own)
            ones.append(one[one != other])
            others.append(other[one != other])
    return np.concatenate(ones), np.concatenate(others)


def at_or_beside(pairs: tuple[Ints, Ints], chosen: Ints) -> Ints:
    """Return the chosen blocks, and all that `pairs` say touch them. Some may be repeated."""
    return np.append(chosen, pairs[1][np.isin(pairs[0], chosen)])


def touching_digs(
    pairs: tuple[Ints, Ints], block: Ints, period: Ints, lag: int = 0
) -> tuple[Ints, Ints]:
    """Return each pair of digs whose blocks are among `pairs`, the second `lag` periods earlier."""
    span = int(max(block.max(initial=0), pairs[1].max(initial=0))) + 1
    dig, pair = matches(block, pairs[0])
    wanted, other = matches((period[dig] - lag) * span + pairs[1][pair], period * span + block)
    return dig[wanted], other


def label_areas(touching: tuple[Ints, Ints], links: Bools, sells: Bools) -> Ints:
    """Return, for each dig, a label that it shares with its working area alone, or NO_AREA.

    `touching` are pairs of digs of one period, and `links` the digs of a quarter or more.
    """
    (one, other), count = touching, len(links)
    joined = links[one] & links[other]
    label = _connected(one[joined], other[joined], count)
    # A small dig joins a neighbour's area: one that sells coal anyway, where it has the choice.
    is_working = np.bincount(label, links & sells, count) > 0
    small = np.flatnonzero(~links[one] & links[other])
    small = small[np.argsort(is_working[label[other[small]]], kind="stable")]
    label[one[small]] = label[other[small]]
    return np.where(np.bincount(label, sells, count)[label] > 0, label, NO_AREA)


def _connected(one: Ints, other: Ints, count: int) -> Ints:
    """Return a label from 0 for each group of entries, given pairs in both directions.

    A search asks this thousands of times for a few dozen entries, where scipy's set-up takes long.
    """
    root = np.arange(count)
    while (is_apart := root[one] != root[other]).any():
        one, other = one[is_apart], other[is_apart]
        np.minimum.at(root, root[one], root[other])
        while ((further := root[root]) != root).any():
            root = further
    return np.asarray((root == np.arange(count)).cumsum()[root] - 1)


def count_areas(label: Ints, period: Ints, periods: int) -> Ints:
    """Return the number of working areas in each period from 0, given each dig's label."""
    labels, first = np.unique(label, return_index=True)
    return np.bincount(period[first[labels != NO_AREA]], minlength=periods)


def find_moves(pairs: tuple[Ints, Ints], block: Ints, period: Ints, label: Ints) -> Ints:
    """Return the digs' labels, with NO_AREA for each area that touches the last period's."""
    itself = np.unique(block)
    near = np.append(pairs[0], itself), np.append(pairs[1], itself)
    now, before = touching_digs(near, block, period, lag=1)
    return np.where(np.isin(label, label[now[label[before] != NO_AREA]]), NO_AREA, label)


def working_areas(blocks: Blocks, plan: Plan) -> WorkingAreas:
    """Find and number the working areas of every period of a plan."""
    digs, pairs = plan.digs, touching_pairs(blocks)
    links = digs.removed >= LINK_SHARE - SHARE_TOLERANCE
    touching = touching_digs(pairs, digs.block, digs.period)
    label = label_areas(touching, links, digs.sold > SHARE_TOLERANCE)
    count = count_areas(label, digs.period - 1, plan.periods)

    block = digs.block
    order = np.lexsort((blocks.column[block], blocks.row[block], blocks.seam[block], digs.period))
    order = order[label[order] != NO_AREA]
    first = order[np.sort(np.unique(label[order], return_index=True)[1])]  # a dig for each area
    number = np.zeros(len(digs) + 1, dtype=np.int64)  # by label; the last is for NO_AREA
    number[label[first]] = (
        np.arange(len(first)) - (count.cumsum() - count)[digs.period[first] - 1] + 1
    )

    moves = count_areas(find_moves(pairs, block, digs.period, label), digs.period - 1, plan.periods)
    return WorkingAreas(number[label], count, moves * (np.arange(plan.periods) > 0))


def matches(wanted: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Return every pair of an index into `wanted` and one into `keys` that have the same value."""
    order = np.argsort(keys, kind="stable")
    start = np.searchsorted(keys[order], wanted, "left")
    length = np.searchsorted(keys[order], wanted, "right") - start
    owner = np.repeat(np.arange(len(wanted)), length)
    return owner, order[np.arange(len(owner)) + (start - length.cumsum() + length)[owner]]

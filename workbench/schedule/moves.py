"""The blocks that one plan digs differently from another."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NO_PILE

MOVED = 0.01  # of a block: a smaller change of its shares is no move
REJECTED, FIRST_PILE = 1, 2  # the ways that coal can go, of which 0 is into a delivery


@dataclass(frozen=True, eq=False)
class Moves:
    """One entry for each block that moved: where it lost most of its coal, and where that went.

    A period of 0 means that the plan has no place for that coal.
    """

    block: Ints
    share: Floats  # of the whole block, in all
    from_period: Ints
    to_period: Ints
    was_rejected: Bools
    is_rejected: Bools
    from_pile: Ints  # that the coal was put on, or NO_PILE
    to_pile: Ints

    def __len__(self) -> int:
        return len(self.block)


def moves_between(before: Flows, after: Flows) -> Moves:
    """Return the blocks of which over 1 % changed period, or between sold, piled and rejected."""
    block, period = np.append(before.block, after.block), np.append(before.period, after.period)
    destination = np.append(before.destination, after.destination)
    on_pile = FIRST_PILE + np.append(before.pile, after.pile)
    way = np.where(destination == Destination.PILE, on_pile, destination == Destination.REJECT)
    ways = int(way.max(initial=REJECTED)) + 1
    span = ways * (int(period.max(initial=0)) + 1)
    keys, fate = np.unique(block * span + ways * period + way, return_inverse=True)
    change = np.bincount(fate, np.append(-before.share, after.share), len(keys)).astype(float)
    moved = np.unique(keys[np.abs(change) > MOVED] // span)
    is_own = np.isin(keys // span, moved)
    keys, change = keys[is_own], change[is_own]
    entry = np.searchsorted(moved, keys // span)

    def largest(amount: Floats) -> tuple[Ints, Floats]:
        """Return each moved block's fate with the largest amount, and the sum of its amounts."""
        chosen, order = np.zeros(len(moved), dtype=np.int64), np.argsort(amount, kind="stable")
        order = order[amount[order] > MOVED / 2]
        chosen[entry[order]] = keys[order] % span
        return chosen, np.bincount(entry, amount.clip(0), len(moved)).astype(float)

    (old, lost), (new, gained) = largest(-change), largest(change)
    (from_period, old_way), (to_period, new_way) = divmod(old, ways), divmod(new, ways)
    return Moves(
        moved,
        np.maximum(lost, gained),
        from_period,
        to_period,
        old_way == REJECTED,
        new_way == REJECTED,
        np.maximum(old_way - FIRST_PILE, NO_PILE),
        np.maximum(new_way - FIRST_PILE, NO_PILE),
    )

"""The blocks that one plan digs differently from another."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination
from workbench.schedule.flows import Flows

MOVED = 0.01  # of a block: a smaller change of its shares is no move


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

    def __len__(self) -> int:
        return len(self.block)


def moves_between(before: Flows, after: Flows) -> Moves:
    """Return the blocks of which over 1 % changed period, or between being sold and rejected."""
    block, period = np.append(before.block, after.block), np.append(before.period, after.period)
    is_rejected = np.append(before.destination, after.destination) == Destination.REJECT
    span = 2 * int(period.max(initial=0)) + 2
    keys, fate = np.unique(block * span + 2 * period + is_rejected, return_inverse=True)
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
    return Moves(moved, np.maximum(lost, gained), old // 2, new // 2, old % 2 == 1, new % 2 == 1)

"""Which blocks wait for which."""

from functools import lru_cache

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.deposit.blocks import Blocks
from workbench.settings.schedule import Sequence


def positions(blocks: Blocks, rules: Sequence) -> Ints:
    """Return the working face that each block lies on, counted along the advance."""
    return blocks.column - rules.setback * blocks.bench


def digging_order(blocks: Blocks, rules: Sequence) -> Ints:
    """Return the blocks in an order in which none comes before one that it waits for."""
    return np.lexsort((blocks.row, blocks.seam, -blocks.bench, positions(blocks, rules)))


def covers(blocks: Blocks, rules: Sequence, upper: Ints, lower: Ints) -> Bools:
    """Return whether each `upper` block must be finished before its `lower` one is started."""
    rise = blocks.bench[upper] - blocks.bench[lower]
    behind = blocks.column[lower] - blocks.column[upper] + rules.setback * rise
    aside = np.abs(blocks.row[upper] - blocks.row[lower])
    in_cone = (rise >= 0) & (behind >= 0) & (aside <= rise * rules.setback * rules.side_walls)
    return np.asarray(
        in_cone & ((rise > 0) | (behind > 0) | (blocks.seam[upper] < blocks.seam[lower]))
    )


def cover_pairs(blocks: Blocks, rules: Sequence, among: Ints) -> tuple[Ints, Ints]:
    """Return the fewest (upper, lower) pairs that, with the limit on lead, imply every slope.

    `among` lists blocks in digging order, and the pairs index it.
    """
    return _cover_pairs(blocks, rules, among.astype(np.int64).tobytes())


@lru_cache(maxsize=2)  # each edit of a plan asks for the same
def _cover_pairs(blocks: Blocks, rules: Sequence, listed: bytes) -> tuple[Ints, Ints]:
    from scipy import sparse  # the window uses this module, and must not wait for scipy

    among = np.frombuffer(listed, np.int64)
    position = positions(blocks, rules)[among]
    found = [np.zeros((2, 0), dtype=np.int64)]
    for face in np.unique(position):
        rear, start, end = np.searchsorted(position, [face - rules.max_lead, face, face + 1])
        upper, lower = np.nonzero(covers(blocks, rules, among[rear:end, None], among[start:end]))
        found.append(np.array([upper + rear, lower + start]))
    pairs = np.concatenate(found, axis=1)
    graph = sparse.csr_array((np.ones(pairs.shape[1], bool), pairs), shape=(len(among),) * 2)
    upper, lower = (graph > graph @ graph).nonzero()
    return upper.astype(np.int64), lower.astype(np.int64)

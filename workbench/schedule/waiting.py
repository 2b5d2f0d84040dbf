"""How the slopes and the lead narrow time frames: sweeps over the benches, quick enough to drag."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.deposit.blocks import Blocks
from workbench.schedule.frames import NEVER, Frames
from workbench.schedule.sequence import positions
from workbench.settings.schedule import Sequence


def earliest_periods(blocks: Blocks, rules: Sequence, first: Ints) -> Ints:
    """Return, for each block, the latest `first` of itself and of all that it waits for."""
    faces, face = np.unique(positions(blocks, rules), return_inverse=True)
    covered = _under_cover(blocks, rules, face, first)
    cleared = np.full(len(faces) + 1, first.min())
    np.maximum.at(cleared, face + 1, first)
    behind = np.searchsorted(faces, faces - rules.max_lead)
    return np.maximum(covered, np.maximum.accumulate(cleared)[behind[face]])


def latest_periods(blocks: Blocks, rules: Sequence, last: Ints) -> Ints:
    """Return, for each block, the earliest `last` of itself and of all that wait for it."""
    mirrored = replace(blocks, seam=-blocks.seam, column=-blocks.column, bench=-blocks.bench)
    return -earliest_periods(mirrored, rules, -last)


def usable_periods(
    blocks: Blocks, rules: Sequence, frames: Frames, is_left: Bools
) -> tuple[Ints, Ints]:
    """Return each block's first and last period, as the frames of the blocks left narrow them."""
    first, last = np.where(is_left, frames.first, 0), np.where(is_left, frames.last, NEVER)
    return earliest_periods(blocks, rules, first), latest_periods(blocks, rules, last)


def _under_cover(blocks: Blocks, rules: Sequence, face: Ints, first: Ints) -> Ints:
    row = blocks.row - blocks.row.min()
    cone = np.full((row.max() + 1, face.max() + 1), first.min())
    latest = first.copy()
    spread = min(rules.setback, len(cone)) if rules.side_walls else 0
    for bench in range(blocks.bench.max(), blocks.bench.min() - 1, -1):
        level = np.flatnonzero(blocks.bench == bench)
        for seam in np.unique(blocks.seam[level]):
            here = level[blocks.seam[level] == seam]
            np.maximum.at(cone, (row[here], face[here]), first[here])
            latest[here] = cone[row[here], face[here]]
        cone = np.maximum.accumulate(cone, axis=1)
        rear = level[face[level] > 0]
        latest[rear] = np.maximum(latest[rear], cone[row[rear], face[rear] - 1])
        for _ in range(spread):
            narrow = cone.copy()
            np.maximum(cone[1:], narrow[:-1], out=cone[1:])
            np.maximum(cone[:-1], narrow[1:], out=cone[:-1])
    return latest

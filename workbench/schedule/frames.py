"""Time frames: the periods in which the planner lets each block be dug."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.deposit.blocks import Blocks
from workbench.schedule.flows import Flows

NEVER = 10**6  # the last period of a block that need never be finished


@dataclass(frozen=True)
class FrameLine:
    """One line of a frame file."""

    seam: str
    column: int
    row: int | None  # None is every row
    first: int
    last: int

    def chooses(self, blocks: Blocks) -> Bools:
        seam = np.array(blocks.seam_names)[blocks.seam] == self.seam
        in_row = True if self.row is None else blocks.row == self.row
        return np.asarray(seam & (blocks.column == self.column) & in_row)


@dataclass(frozen=True, eq=False)
class Frames:
    """For each block, the first period in which it may be dug, and the last, which finishes it."""

    first: Ints
    last: Ints
    reject: Bools  # none of it is sold

    @staticmethod
    def open(count: int) -> "Frames":
        return Frames(np.ones(count, np.int64), np.full(count, NEVER), np.zeros(count, bool))

    @staticmethod
    def from_lines(blocks: Blocks, lines: Iterable[FrameLine]) -> "Frames":
        """Return the frames of a frame file, in which later lines win."""
        frames = Frames.open(len(blocks))
        for line in lines:
            chosen = line.chooses(blocks)
            frames.first[chosen], frames.last[chosen] = line.first, line.last
        return frames

    def between(self, chosen: Bools | Ints, first: Ints | int, last: Ints | int) -> "Frames":
        """Return these frames with another for the chosen blocks. One period twice is a pin."""
        frames = Frames(self.first.copy(), self.last.copy(), self.reject)
        frames.first[chosen], frames.last[chosen] = first, last
        return frames

    def rule_out(self, flows: Flows) -> Bools:
        """Return the flows that are dug outside their frames, or sold though pinned to reject."""
        block, period = flows.block, flows.period
        is_outside = (period < self.first[block]) | (period > self.last[block])
        return np.asarray(is_outside | (flows.is_sold & self.reject[block]))

    def not_due_by(self, period: int) -> "Frames":
        """Return these frames with no end for the blocks that were due by a period now past."""
        return Frames(self.first, np.where(self.last <= period, NEVER, self.last), self.reject)

    def is_same_as(self, other: "Frames") -> bool:
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def are_within(self, other: "Frames", decided: int) -> bool:
        """Return whether these allow nothing after period `decided` that the others rule out."""
        starts_no_sooner = np.maximum(self.first, decided + 1) >= other.first
        ends_no_later = (self.last <= other.last) | (other.last <= decided)
        return bool((starts_no_sooner & ends_no_later & (self.reject >= other.reject)).all())

    def rejecting(self, chosen: Bools | Ints, reject: bool = True) -> "Frames":
        frames = Frames(self.first, self.last, self.reject.copy())
        frames.reject[chosen] = reject
        return frames

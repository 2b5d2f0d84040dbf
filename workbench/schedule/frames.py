"""Time frames: the periods in which the planner lets each block be dug."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination, Treatment
from workbench.schedule.flows import Flows, fill_left_out, left_out

NEVER = 10**6  # the last period of a block that need never be finished
NO_PILE = -1  # for a block that is pinned to none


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
    pile: Ints = field(default_factory=left_out)  # that all of it goes on, or NO_PILE
    treatment: Ints = field(default_factory=left_out)  # a Treatment, for what is sold of it

    def __post_init__(self) -> None:
        fill_left_out(self, len(self.first), pile=NO_PILE, treatment=Treatment.EITHER)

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
        frames = replace(self, first=self.first.copy(), last=self.last.copy())
        frames.first[chosen], frames.last[chosen] = first, last
        return frames

    def rule_out(self, flows: Flows) -> Bools:
        """Return the flows that are dug outside their frames, or go against their pins."""
        block, period = flows.block, flows.period
        is_outside = (period < self.first[block]) | (period > self.last[block])
        return np.asarray(is_outside | self.send_elsewhere(flows))

    def send_elsewhere(self, flows: Flows) -> Bools:
        """Return the flows that go against their blocks' pins, whenever they are dug."""
        block, pile = flows.block, np.where(flows.destination == Destination.PILE, flows.pile, -1)
        forbidden = np.where(flows.cut == UNWASHED, Treatment.WASH, Treatment.BYPASS)
        is_unsaleable = self.reject[block] | (self.treatment[block] == forbidden)
        misses_pile = (self.pile[block] != NO_PILE) & (self.pile[block] != pile)
        return np.asarray((flows.is_sold & is_unsaleable) | misses_pile)

    @property
    def is_pinned(self) -> Bools:
        """The blocks that are pinned to reject, to a pile, to the plant or past it."""
        return np.asarray(
            self.reject | (self.pile != NO_PILE) | (self.treatment != Treatment.EITHER)
        )

    def not_due_by(self, period: int) -> "Frames":
        """Return these frames with no end for the blocks that were due by a period now past."""
        return replace(self, last=np.where(self.last <= period, NEVER, self.last))

    def is_same_as(self, other: "Frames") -> bool:
        return all(map(np.array_equal, vars(self).values(), vars(other).values()))

    def are_within(self, other: "Frames", decided: int) -> bool:
        """Return whether these allow nothing after period `decided` that the others rule out."""
        starts_no_sooner = np.maximum(self.first, decided + 1) >= other.first
        ends_no_later = (self.last <= other.last) | (other.last <= decided)
        keeps_pins = self.reject >= other.reject
        keeps_pins &= (self.pile == other.pile) | (other.pile == NO_PILE)
        keeps_pins &= (self.treatment == other.treatment) | (other.treatment == Treatment.EITHER)
        return bool((starts_no_sooner & ends_no_later & keeps_pins).all())

    def rejecting(self, chosen: Bools | Ints, reject: bool = True) -> "Frames":
        frames = replace(self, reject=self.reject.copy(), pile=self.pile.copy())
        frames.reject[chosen] = reject
        frames.pile[frames.reject] = NO_PILE
        return frames

    def piling(self, chosen: Bools | Ints, pile: Ints | int) -> "Frames":
        """Return these frames with the chosen blocks pinned to a pile, or with NO_PILE to none."""
        frames = replace(self, reject=self.reject.copy(), pile=self.pile.copy())
        frames.pile[chosen] = pile
        frames.reject[frames.pile != NO_PILE] = False
        return frames

    def treating(self, chosen: Bools | Ints, treatment: Ints | Treatment) -> "Frames":
        """Return these frames with the chosen blocks pinned to the plant, past it, or neither."""
        frames = replace(self, treatment=self.treatment.copy())
        frames.treatment[chosen] = treatment
        return frames

"""A waste plan, as it is shown, stored and exported."""

from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.flows import fill_left_out, left_out
from workbench.waste.layout import StrippedOverBlocks, WasteLayout

# Running totals are kept in whole litres, so that three decimals of a m³ print them exactly.
LITRES = 1000


@dataclass(frozen=True, eq=False)
class PeakTradeOff:
    """The lowest peak that each extra volume on the outside dump buys, from none upward."""

    extra_outside_m3: Floats  # loose, over the least
    peak_m3: Floats  # bank, in one of the periods that were planned, pre-production aside
    least_outside_m3: float


@dataclass(frozen=True, eq=False)
class WastePlan:
    """The stripping and dumping for a coal plan. Each volume is of one period alone, from 0."""

    required_m3: Floats  # bank
    dump_room_m3: Floats  # loose
    stripped_m3: Floats  # bank
    outside_dump_m3: Floats  # loose
    notes: tuple[str, ...] = ()  # sentences for the planner
    # These three are None in a project that was saved without them.
    layout: WasteLayout | None = None
    trade: PeakTradeOff | None = None
    uncovered_t: Floats | None = None  # raw coal that lies bare at the end of each period
    over_blocks: StrippedOverBlocks | None = None  # in place of `layout`, for a table's waste
    discard_m3: Floats = field(default_factory=left_out)  # loose, from the wash plant

    def __post_init__(self) -> None:
        fill_left_out(self, len(self.stripped_m3), discard_m3=0.0)

    def in_pit_m3(self, swell: float) -> Floats:
        """Return the loose m³ of spoil and discard that each period tips in the pit."""
        return swell * self.stripped_m3 + self.discard_m3 - self.outside_dump_m3

    @property
    def is_placed(self) -> bool:
        """Whether it says where the waste is stripped, so that planning can go on from it."""
        return self.layout is not None or self.over_blocks is not None


def from_total_litres(total: Floats) -> Floats:
    """Return each period's m³ from a running total in litres."""
    return np.abs(np.diff(total, prepend=0.0) / LITRES)  # no total falls, but −0 prints a sign

"""A closed period: facts that need no model, so that no later model or setting can change them."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.study.month_end.actuals import MeasuredCoal, MeasuredPlant, Tickets


@dataclass(frozen=True)
class Heap:
    """Some coal, with every figure known. An empty heap has no qualities."""

    raw_t: float
    clean_t: float
    quality: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class MonthWashing:
    """How a period washed the blocks of its ground. Each array has one value a block."""

    planned_part: Floats  # of whatever is sold of the block, that was to pass the plant
    planned_cut: Floats
    part: Floats  # these two are the plan's, but for what was reported
    cut: Floats
    as_given: MeasuredPlant


@dataclass(frozen=True, eq=False)
class MonthGround:
    """The blocks that a period dug or was to dig, as the model had them when it was closed.

    Each array has one share of the whole for each of those blocks.
    """

    blocks: Blocks
    outlines: tuple[str, ...]  # of each one's coal, as well-known text; none without coordinates
    planned: Floats  # to be dug, rejected or not
    planned_rejected: Floats
    dug: Floats
    rejected: Floats
    tonnes_factor: float  # of the adjustment that was in force, which the blocks bear
    offsets: Mapping[str, float]  # the same, by quality
    bases: Mapping[str, str]  # of each quality, as they then were
    units: Mapping[str, str]  # the same with the unit, as a heading gives them
    washing: MonthWashing | None = None  # where the blocks have fractions

    def basis_of(self, quality: str) -> str:
        return self.bases.get(quality, "as received")


@dataclass(frozen=True, eq=False)
class MonthWaste:
    """A period's waste. The arrays have one entry for each place, and may be empty."""

    stripped_m3: float  # bank
    outside_dump_m3: float  # loose
    planned_m3: float  # bank
    planned_outside_m3: float
    is_measured: bool  # False: it was taken from the plan and the coal that was dug
    is_surveyed: bool  # False: the places that were stripped are the likeliest ones
    x: Floats  # of a cell's centre, or of a table's block; NaN where that has none
    y: Floats
    cell_m2: float  # 0 for a table's blocks
    place_planned_m3: Floats
    place_stripped_m3: Floats
    place_in_plan_m3: Floats  # stripped as planned, at the same levels
    corners_m: Floats | None = None  # of each place from its centre, as corners × (x, y), if known


@dataclass(frozen=True)
class Correction:
    """One deliberate change of a closed period."""

    made_at: str  # in UTC, as 2027-02-03T14:05:00Z
    reason: str
    changes: tuple[str, ...]  # each figure, before and after


@dataclass(frozen=True, eq=False)
class ClosedMonth:
    """What happened in a period, beside what was planned for it. It need keep no rule."""

    period: int
    ground: MonthGround
    shipped: Heap
    stock: Heap  # at the period's end
    opening_stock: Heap
    planned_delivery: Heap
    planned_stock: Heap
    shipped_as_given: MeasuredCoal  # the part of `shipped` that was measured
    stock_as_given: MeasuredCoal
    tickets: Tickets | None = None
    waste: MonthWaste | None = None
    source: str = ""
    corrections: tuple[Correction, ...] = ()

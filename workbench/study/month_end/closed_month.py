"""A closed period: facts that need no model, so that no later model or setting can change them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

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

    def as_planned(self) -> "MonthGround":
        """Return the ground as if the period had dug and rejected just what was planned."""
        return replace(self, dug=self.planned, rejected=self.planned_rejected)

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


@dataclass(frozen=True, eq=False)
class MonthPile:
    """One lasting pile in a closed period."""

    name: str
    held: Heap  # at the period's end
    opening: Heap  # less the heat that it loses in the period
    planned: Heap  # to be held at the end
    put: Heap  # by the model: the plan's part of what was really dug
    as_given: MeasuredCoal  # the part of `held` that was measured
    opening_as_given: MeasuredCoal
    part: Floats  # for each block of the period's ground: of its coal for sale, by the plan
    reclaimed_share: float  # of `opening`, by the plan
    heat_kept: float  # the share of its heat that coal keeps through the period

    @property
    def growth_t(self) -> float:
        """The clean tonnes that it gained in the period."""
        return self.held.clean_t - self.opening.clean_t

    @property
    def is_worked(self) -> bool:
        """Whether any coal was to go on it or come off it."""
        return self.put.clean_t + self.reclaimed_share * self.opening.clean_t > 0

    @property
    def is_unchanged(self) -> bool:
        """Whether it is taken to be as it was, since it was neither worked nor measured."""
        return not self.is_worked and self.as_given == MeasuredCoal()

    @property
    def known(self) -> MeasuredCoal:
        """What measurements tell of it at the period's end, whenever they were made."""
        return self.opening_as_given if self.is_unchanged else self.as_given

    @property
    def is_growth_known(self) -> bool:
        """Whether its tonnes were measured at both ends of the period, or cannot have changed."""
        if not self.as_given.has_tonnes:
            return not self.is_worked
        return self.opening_as_given.has_tonnes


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
    piles: tuple[MonthPile, ...] = ()  # those that the mine then had

    @property
    def changed_piles(self) -> list[MonthPile]:
        """The piles that were worked or measured."""
        return [pile for pile in self.piles if not pile.is_unchanged]

    @property
    def pile_growth_t(self) -> float:
        """The clean tonnes that all the piles gained."""
        return sum(pile.growth_t for pile in self.piles)


def pile_as_last_closed(closed: Sequence[ClosedMonth], name: str) -> MonthPile | None:
    """Return the pile of that name as the last of these periods to have it left it."""
    piles = (pile for month in reversed(closed) for pile in month.piles)
    return next((pile for pile in piles if pile.name == name), None)

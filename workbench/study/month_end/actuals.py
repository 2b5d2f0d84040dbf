"""What is reported of a period: the coal that was dug, shipped and stocked, and the waste moved."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.arrays import Floats, Texts


@dataclass(frozen=True)
class MeasuredCoal:
    """Coal as it was weighed and assayed. What is left out is taken from the model."""

    clean_t: float | None = None
    raw_t: float | None = None
    quality: Mapping[str, float] = field(default_factory=dict)  # on the contract's basis

    @property
    def has_tonnes(self) -> bool:
        return self.clean_t is not None or self.raw_t is not None


@dataclass(frozen=True)
class MeasuredPlant:
    """What the wash plant did. What is left out is taken from the plan."""

    feed_t: float | None = None  # raw
    cut: Mapping[str, float] = field(default_factory=dict)  # the density, by the seam's name


@dataclass(frozen=True, eq=False)
class Tickets:
    """The trains or tickets that a shipment adds up, with one value each."""

    name: Texts
    clean_t: Floats
    quality: Mapping[str, Floats]  # NaN where one has no assay


@dataclass(frozen=True, eq=False)
class Actuals:
    """One period as it is reported, on the blocks and cells of the study that it is for."""

    period: int
    dug: Floats  # for each block: the share of the whole that was dug in the period
    rejected: Floats  # the share of the whole, out of `dug`, that was rejected
    shipped: MeasuredCoal = field(default_factory=MeasuredCoal)
    stock: MeasuredCoal = field(default_factory=MeasuredCoal)  # at the period's end
    tickets: Tickets | None = None
    stripped_m3: float | None = None  # bank; None takes it from the surface, or else the plan
    outside_dump_m3: float | None = None  # loose; the rest of the spoil went into the pit
    surface_m: Floats | None = None  # surveyed at the period's end, on the cells; NaN where not
    source: str = ""  # such as the name of the file
    plant: MeasuredPlant = field(default_factory=MeasuredPlant)
    piles: Mapping[str, MeasuredCoal] = field(default_factory=dict)  # by name, at the period's end

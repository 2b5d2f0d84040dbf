"""The keys of a file of actuals. All are optional here, so that one pass finds every problem."""

from datetime import date, datetime
from typing import ClassVar

from pydantic import Field

from workbench.settings.geometry import Lines, SurveySource
from workbench.settings.plant import Density
from workbench.settings.section import Amount, Section

MOST_MONTHS = 1200  # a century


class CoalKeys(Section):
    """Coal as it was weighed and assayed: [stock], and the totals of [shipped]."""

    clean_t: Amount | None = None
    raw_t: Amount | None = None
    quality: dict[str, float] = Field(default_factory=dict)  # on the contract's basis


class ShippedKeys(CoalKeys):
    """The section [shipped]."""

    tickets: str | None = None  # a table of trains or tickets


class PileKeys(CoalKeys):
    """One [[pile]], as it was measured at the period's end."""

    name: str | None = None


class WasteKeys(Section):
    """The section [waste]."""

    stripped_m3: Amount | None = None  # bank
    outside_dump_m3: Amount | None = None  # loose


class PlantKeys(Section):
    """The section [plant]."""

    feed_t: Amount | None = None  # raw
    cut: dict[str, Density] = Field(default_factory=dict)  # by the seam's name


class ActualsKeys(Section):
    """The whole file."""

    OF_THE_COAL: ClassVar[tuple[str, ...]] = ("mined", "outline", "as_planned")

    period: int | str | date | datetime | None = None
    mined: str | None = None  # a table of blocks
    as_planned: bool = False
    outline: dict[str, Lines] = Field(default_factory=dict)  # by the seam's name
    cumulative: bool | None = None  # of the outlines; None lets them show it
    surface: str | SurveySource | None = None
    rejected: str | None = None  # a table of blocks
    shipped: ShippedKeys = ShippedKeys()
    stock: CoalKeys = CoalKeys()
    pile: tuple[PileKeys, ...] = ()
    waste: WasteKeys = WasteKeys()
    plant: PlantKeys = PlantKeys()
    carry_shortfall: int = Field(0, ge=0, le=MOST_MONTHS)
    correction: str | None = None  # the reason for correcting a closed month

"""Settings that shape the block model."""

from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from workbench.arrays import Floats
from workbench.settings.geometry import Lines
from workbench.settings.gridding import Gridding
from workbench.settings.section import DescribesBlank, FromData, Section

Length = Annotated[float, Field(gt=0)]
LEAST_BLOCK_M = 1.0  # in plan
MOST_DENSITY = 5.0  # t/m³, far above any coal or parting


class Seam(Section):
    """One seam's density, parting and boundary, and what stands in for missing measurements."""

    NOUN: ClassVar[str] = "Seam"

    name: Annotated[str, FromData] = Field(min_length=1, title="Name")
    density: float | None = Field(
        None,
        gt=0,
        title="Density of the coal (t/m³)",
        description="Of the coal in the ground, without its parting.",
    )
    parting_m: float = Field(
        0.0,
        ge=0,
        title="Parting (m)",
        description="Stone bands within the seam's thickness. Give this or the share, not both.",
    )
    parting_share: float = Field(
        0.0,
        ge=0,
        lt=1,
        title="Parting (share of the thickness)",
        description="The same as a share from 0 to 1: 0.05 is 5 %.",
    )
    boundary: Annotated[Lines | None, FromData] = Field(None, title="Boundary file")
    mined: Annotated[Lines | None, FromData] = Field(None, title="Outline of mined ground")
    min_thickness_m: float = Field(
        0.0, ge=0, title="Thinnest minable (m)", description="Thinner coal is waste."
    )
    thickness_m: Length | None = Field(
        None,
        title="Thickness, if none is measured (m)",
        description="One thickness for the whole seam, where neither holes nor maps give any.",
    )
    depth_m: float | None = Field(
        None,
        ge=0,
        title="Depth of the roof, if none is measured (m)",
        description="How far the roof lies under the ground, where neither holes nor maps say.",
    )
    interburden_m: float | None = Field(
        None,
        ge=0,
        title="Interburden, if no depth is measured (m)",
        description="The rock up to the seam above or, for a top seam, down to the one below.",
    )
    part_of: str | None = Field(
        None,
        title="Repeated part of seam",
        description="The seam that a reverse fault repeats as this one.",
    )

    def parting_in(self, thickness_m: Floats) -> Floats:
        """Return the metres of parting that the settings give a seam of this thickness."""
        return np.minimum(self.parting_m + self.parting_share * thickness_m, thickness_m)

    @property
    def whole(self) -> str:
        """The name that its coal goes by."""
        return self.name if self.part_of is None else self.part_of


class Fault(Section):
    """How one fault, or every fault without an entry, is modelled."""

    NOUN: ClassVar[str] = "Fault"

    name: Annotated[str | None, DescribesBlank] = Field(
        None, title="Name", description="A blank is every other fault."
    )
    barren_m: float = Field(
        0.0,
        ge=0,
        title="Width of the barren band (m)",
        description="A band without coal, centred on the fault's trace.",
    )
    shared_trend: bool = Field(
        False,
        title="Both sides share one shape",
        description="The seam has the same folds on both sides, with a constant throw. It suits a "
        "side with few holes.",
    )
    cuts_quality: bool = Field(
        False,
        title="Cuts thickness and quality too",
        description="Each side is estimated from its own holes alone.",
    )


class Modelling(Section):
    """The grid's direction and block size, the faults, and the gridding methods."""

    azimuth: float = Field(
        90.0,
        title="Direction of advance (° from north)",
        description="The way in which the face moves, clockwise from north: 90 is east.",
    )
    block_m: tuple[Length, Length, Length] = Field(
        (32.0, 32.0, 10.0),
        title="Block along, across and high (m)",
        description="Three sizes, as in 32; 32; 10. The last is the height of a bench.",
    )
    faults: Annotated[Lines | None, FromData] = Field(None, title="Fault file")
    gridding: tuple[Gridding, ...] = Field(
        (),
        title="Methods of estimating between holes",
        description="Without an entry, levels are linear and the rest is by inverse distance.",
    )
    fault: tuple[Fault, ...] = Field((), title="Treatment of faults")

    def rules_of(self, fault: str) -> Fault:
        """Return the entry for the fault of this name, or else the one for all faults."""
        by_name = {rules.name: rules for rules in self.fault}
        return by_name.get(fault) or by_name.get(None) or Fault()


class Losses(Section):
    """The coal that mining and the plant lose, and the parting that the plant removes."""

    roof_m: float = Field(
        0.06,
        ge=0,
        title="Lost at the roof (m)",
        description="Coal that is scraped off with the rock above it.",
    )
    floor_m: float = Field(
        0.06, ge=0, title="Lost at the floor (m)", description="Coal that is left on the floor."
    )
    plant_loss: float = Field(
        0.02,
        ge=0,
        lt=1,
        title="Lost in the plant (share)",
        description="From 0 to 1: 0.02 is 2 % of what is left once the parting is removed.",
    )
    parting_removed: float = Field(
        0.8,
        ge=0,
        le=1,
        title="Parting removed by the plant (share)",
        description="From 0 to 1. The rest of the stone bands stays in the clean coal.",
    )
    parting_density: float = Field(2.1, gt=0, title="Density of the parting (t/m³)")

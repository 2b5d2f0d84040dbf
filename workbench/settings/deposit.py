"""Settings that shape the block model."""

from typing import Annotated

from pydantic import Field

from workbench.settings.geometry import Lines
from workbench.settings.gridding import Gridding
from workbench.settings.section import Section

Length = Annotated[float, Field(gt=0)]


class Seam(Section):
    name: str = Field(min_length=1, title="Name")
    density: float | None = Field(None, gt=0, title="Density of the coal (t/m³)")
    parting_m: float = Field(0.0, ge=0, title="Parting (m)")
    parting_share: float = Field(0.0, ge=0, lt=1, title="Parting (share of the thickness)")
    boundary: Lines | None = Field(None, title="Boundary file")


class Modelling(Section):
    azimuth: float = Field(90.0, title="Direction of advance (° from north)")
    block_m: tuple[Length, Length, Length] = Field(
        (32.0, 32.0, 10.0), title="Block along, across and high (m)"
    )
    faults: Lines | None = Field(None, title="Fault file")
    gridding: tuple[Gridding, ...] = Field((), title="Methods of estimating between holes")


class Losses(Section):
    roof_m: float = Field(0.06, ge=0, title="Lost at the roof (m)")
    floor_m: float = Field(0.06, ge=0, title="Lost at the floor (m)")
    plant_loss: float = Field(0.02, ge=0, lt=1, title="Lost in the plant (share)")
    parting_removed: float = Field(0.8, ge=0, le=1, title="Parting removed by the plant (share)")
    parting_density: float = Field(2.1, gt=0, title="Density of the parting (t/m³)")

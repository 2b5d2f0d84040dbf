"""Where a block model made elsewhere is, and how it is to be read."""

from typing import Literal

from pydantic import Field

from workbench.settings.section import Section


class BlocksSource(Section):
    file: str = Field(title="Block model file")
    length_unit: Literal["m", "ft"] = Field("m", title="Unit of its coordinates and thicknesses")
    mass_unit: Literal["t", "short ton"] = Field("t", title="Unit of its masses")

"""Where lines and surfaces are, and how their files are to be read."""

from typing import Annotated, Literal

from pydantic import Field

from workbench.settings.section import Section

MapUnit = Literal["m", "ft", "us-ft"]
METRES_IN: dict[MapUnit, float] = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937}
GROUND = "ground"
ELEVATIONS = (GROUND, "roof", "floor")
LENGTHS = (*ELEVATIONS, "thickness")  # any other part is a quality

Choice = str | Annotated[tuple[str, ...], Field(min_length=1)]


class LineSource(Section):
    """A file, and the part of it to use."""

    file: str = Field(title="File")
    where: dict[str, Choice] = Field({}, title="Only this layer, string or attribute value")
    unit: MapUnit = Field("m", title="Unit of x and y")

    def __str__(self) -> str:
        return self.file


Lines = str | LineSource  # str() of either is the file's name


class SurfaceSource(LineSource):
    part: str = Field(GROUND, min_length=1, title="Ground, roof, floor, thickness or a quality")
    seam: str | None = Field(None, title="Seam")
    value: str | None = Field(None, title="Attribute that holds the value, in place of z")
    z_unit: MapUnit | None = Field(None, title="Unit of heights, if not that of x and y")

"""Where lines and surfaces are, and how their files are to be read."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from workbench.settings.gridding import GROUND, ROOF, THICKNESS
from workbench.settings.notation import CodePage, DecimalMark
from workbench.settings.section import FromData, Section
from workbench.settings.units import FOOT, US_FOOT_M

MapUnit = Literal["m", "ft", "us-ft"]
METRES_IN: dict[MapUnit, float] = {"m": 1.0, "ft": FOOT.size, "us-ft": US_FOOT_M}
ELEVATIONS = (GROUND, ROOF, "floor")
LENGTHS = (*ELEVATIONS, THICKNESS)  # any other part is a quality

Choice = str | Annotated[tuple[str, ...], Field(min_length=1)]


class LineSource(Section):
    """A file, and the part of it to use."""

    KEYS_GO: ClassVar[str] = 'beside its name, as in { file = "…", decimal_mark = "," }'

    file: Annotated[str, FromData] = Field(title="File")
    where: dict[str, Choice] = Field({}, title="Only this layer, string or attribute value")
    unit: MapUnit = Field("m", title="Unit of x and y")
    decimal_mark: DecimalMark = None
    encoding: CodePage = None

    def __str__(self) -> str:
        return self.file


Lines = str | LineSource  # str() of either is the file's name


class SurveySource(LineSource):
    """The file of the pit's surface as it was surveyed."""

    value: str | None = Field(None, title="Attribute that holds the height, in place of z")
    z_unit: MapUnit | None = Field(None, title="Unit of heights, if not that of x and y")
    tolerance_m: float = Field(
        0.3,
        ge=0,
        title="Tolerance (m)",
        description="A surface this near the model's roof or floor is taken to be at it.",
    )


def survey_source(given: str | SurveySource) -> SurveySource:
    """Return the source that a file's name alone, or a table with `file`, means."""
    return SurveySource(file=given) if isinstance(given, str) else given


class SurfaceSource(LineSource):
    """The file of one surface, and what the surface is of."""

    KEYS_GO: ClassVar[str] = "under its [[surface]]"
    NOUN: ClassVar[str] = "Surface source"

    part: str = Field(GROUND, min_length=1, title="Ground, roof, floor, thickness or a quality")
    seam: str | None = Field(None, title="Seam")
    value: str | None = Field(None, title="Attribute that holds the value, in place of z")
    z_unit: MapUnit | None = Field(None, title="Unit of heights, if not that of x and y")
    value_unit: str | None = Field(None, max_length=20, title="Unit of a quality in this file")

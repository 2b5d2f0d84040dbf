"""Where the drill holes are, and how their tables are to be read."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from workbench.settings.notation import CodePage, DecimalMark
from workbench.settings.section import FromData, Section

IGNORE = "ignore"  # as the meaning of a column, or as the seam of a name
LengthUnit = Literal["m", "cm", "mm", "ft", "us-ft", "in"]


class HolesSource(Section):
    """The drill hole files. The other keys only settle what the tables do not say themselves."""

    KEYS_GO: ClassVar[str] = "under [holes]"

    file: Annotated[str, FromData] = Field(title="Drill hole file")
    sheet: str | None = Field(None, title="Sheet of the drill holes")
    collars: Annotated[str | None, FromData] = Field(None, title="Collar file")
    collars_sheet: str | None = Field(None, title="Sheet of the collars")
    qualities: Annotated[str | None, FromData] = Field(None, title="Quality file")
    qualities_sheet: str | None = Field(None, title="Sheet of the qualities")
    survey: Annotated[str | None, FromData] = Field(None, title="Downhole survey file")
    survey_sheet: str | None = Field(None, title="Sheet of the downhole survey")
    more: Annotated[tuple[str, ...] | str, FromData] = Field(
        (), title="Further files of holes or assays"
    )
    dip_from: Literal["horizontal", "vertical"] | None = Field(
        None, title="Line from which the holes' dips are measured"
    )
    columns: dict[str, str] = Field(default_factory=dict, title="Meaning of each heading")
    length_unit: LengthUnit | None = Field(None, title="Unit of lengths whose heading has none")
    units: dict[str, LengthUnit] = Field(default_factory=dict, title="Unit of each heading")
    seams: dict[str, str] = Field(default_factory=dict, title="Seam of each name in the tables")
    ignore_other_seams: bool = Field(False, title="Leave out seams that are not listed")
    rocks: dict[str, Literal["coal", "rock"]] = Field(
        default_factory=dict, title="Whether each lithology is coal or rock"
    )
    missing_seams: Literal["absent", "unknown"] | None = Field(
        None, title="A seam that a hole passed and does not list"
    )
    decimal_mark: DecimalMark = None
    encoding: CodePage = None
    missing: tuple[float, ...] | None = Field(None, title="Numbers that mean unknown")

    @property
    def further_files(self) -> tuple[str, ...]:
        return (self.more,) if isinstance(self.more, str) else self.more

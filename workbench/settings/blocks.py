"""Where a block model made elsewhere is, and how it is to be read."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from workbench.settings.notation import CodePage, DecimalMark
from workbench.settings.section import FromData, Section


class BlocksSource(Section):
    """The file of a block model or a reserve table, and what it does not say itself."""

    KEYS_GO: ClassVar[str] = "under [blocks]"

    file: Annotated[str, FromData] = Field(title="Block model file")
    sheet: str | None = Field(None, title="Sheet of the block model")
    columns: dict[str, str] = Field(default_factory=dict, title="Meaning of each heading")
    seams: dict[str, str] = Field(default_factory=dict, title="Seam of each name in the table")
    pits: tuple[str, ...] = Field((), title="Pits to be planned, in the order of mining")
    benches: Literal["upward", "downward"] | None = Field(
        None, title="Direction in which the table numbers its benches"
    )
    length_unit: Literal["m", "ft"] = Field("m", title="Unit of its coordinates and thicknesses")
    mass_unit: Literal["t", "short ton"] = Field("t", title="Unit of its masses")
    error_range_m: float = Field(
        300.0,
        gt=0,
        title="Range of its errors (m)",
        description="With a column such as ash_sd: blocks further apart than this are wrong "
        "independently. About twice the spacing of the holes.",
    )
    decimal_mark: DecimalMark = None
    encoding: CodePage = None

"""The wash plant."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from workbench.settings.section import DescribesBlank, FromData, KeysError, Section

LIGHTEST_CUT, HEAVIEST_CUT = 1, 3  # t/m³: those of water, and of the heaviest stone
Density = Annotated[float, Field(gt=LIGHTEST_CUT, le=HEAVIEST_CUT)]


class Plant(Section):
    """How coal is washed. It takes the place of the plant's two keys under [losses]."""

    washability: Annotated[str | None, FromData] = Field(None, title="Float-sink file")
    ep: float = Field(
        0.0,
        ge=0,
        le=0.5,
        title="Ep of the vessel",
        description="Half the range of density over which 25 to 75 % sinks. 0 is an ideal vessel.",
    )
    min_density: Annotated[Density | None, DescribesBlank] = Field(
        None, title="Lowest cut density", description="A blank is the lightest in the table."
    )
    max_density: Annotated[Density | None, DescribesBlank] = Field(
        None,
        title="Highest cut density",
        description="A blank is 2.0, or the heaviest in the table if that is more.",
    )
    discard_density: float = Field(
        1.6,
        ge=0.5,
        le=3,
        title="Loose density of the discard (t/m³)",
        description="The discard takes room in the dump, beside the spoil.",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_density and self.max_density and self.min_density > self.max_density:
            raise KeysError("min_density is above max_density", "min_density", "max_density")
        return self

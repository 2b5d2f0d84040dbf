"""The wash plant."""

from collections.abc import Iterable
from typing import Annotated, Self

from pydantic import Field, model_validator

from workbench.settings.section import DescribesBlank, KeysError, Section

LIGHTEST_CUT, HEAVIEST_CUT = 1, 3  # t/m³: those of water, and of the heaviest stone
Density = Annotated[float, Field(gt=LIGHTEST_CUT, le=HEAVIEST_CUT)]
Yield = Annotated[float, Field(gt=0, le=1)]
OF_FLOAT_SINK = ("washability", "ep", "min_density", "max_density")
OF_A_PLAIN_YIELD = ("plain_yield", "measured_yield", "seam_yield", "discard_ash")


class Plant(Section):
    """How coal is washed. It takes the place of the plant's two keys under [losses]."""

    washability: str | None = Field(
        None, title="Float-sink file", description="A table of seam, density, mass and ash."
    )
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
        description="A blank is 2.0, or the table's if more.",
    )
    plain_yield: Yield | None = Field(
        None,
        title="Plain yield (share)",
        description="Clean over raw tonnes, from 0 to 1, where nothing below gives another.",
    )
    measured_yield: str | None = Field(
        None,
        title="Column of measured yields",
        description="The name of a column of the holes or the blocks, such as yield.",
    )
    seam_yield: dict[str, Yield] = Field(
        default_factory=dict,
        title="Plain yield of each seam (share)",
        description="From 0 to 1. It holds whatever was measured.",
    )
    discard_ash: Annotated[float | None, DescribesBlank] = Field(
        None,
        gt=0,
        le=100,
        title="Ash of the discard, with a plain yield (%)",
        description="Blank if the data is of the product.",
    )
    discard_density: float = Field(
        1.6,
        ge=0.5,
        le=3,
        title="Loose density of the discard (t/m³)",
        description="The discard takes room in the dump, beside the spoil.",
    )

    def yield_of(self, *seams: str) -> float | None:
        """Return the yield that the first of these seams to have one is given."""
        return next((self.seam_yield[name] for name in seams if name in self.seam_yield), None)

    def measured_among(self, qualities: Iterable[str]) -> str | None:
        """Return the quality that `measured_yield` names, in any letter case, or None."""
        wanted = (self.measured_yield or "").casefold().strip()
        return next((name for name in qualities if name.casefold() == wanted), None)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_density and self.max_density and self.min_density > self.max_density:
            raise KeysError("min_density is above max_density", "min_density", "max_density")
        if self.washability is not None and not self.washability.strip():
            raise KeysError("washability names no file", "washability")
        for key in OF_A_PLAIN_YIELD:
            if self.washability and getattr(self, key):
                message = f"washability leaves the yield to the plan, so {key} cannot be given too"
                raise KeysError(message, key, "washability")
        return self

"""The correction of the model for a bias that closed months have shown."""

from pydantic import Field

from workbench.settings.section import Section

LEAST_FACTOR, MOST_FACTOR = 0.5, 2.0  # a model that is further out needs mending, not adjusting


class Adjustment(Section):
    """A factor on the tonnes of every block that is still to dig, and an offset on each quality."""

    tonnes_factor: float = Field(
        1.0,
        ge=LEAST_FACTOR,
        le=MOST_FACTOR,
        title="Factor on tonnes",
        description="Multiplies each block's raw and clean tonnes. At 0.97, the ground gives 3 % "
        "less than the model says.",
    )
    quality: dict[str, float] = Field(
        default_factory=dict,
        title="Added to each quality",
        description="After the plant, in the contract's unit and on its basis.",
    )

    @property
    def is_in_force(self) -> bool:
        return self.tonnes_factor != 1 or any(self.quality.values())

    @property
    def in_words(self) -> str:
        """What it changes, as in "tonnes × 0.97, ash +0.8", or "none"."""
        parts = [f"tonnes × {self.tonnes_factor:g}"] if self.tonnes_factor != 1 else []
        parts += [f"{name} {offset:+g}" for name, offset in self.quality.items() if offset]
        return ", ".join(parts) or "none"

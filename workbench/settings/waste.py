"""Settings of stripping and dumping."""

from typing import Self

from pydantic import Field, model_validator

from workbench.settings.section import KeysError, Section


class Waste(Section):
    """How far ahead waste is stripped, and the shape of the walls and of the dump."""

    swell: float = Field(
        1.3,
        ge=1,
        title="Swell (loose m³ for each bank m³)",
        description="1.3 means that waste takes 30 % more room in the dump than in the ground.",
    )
    uncovered_periods: int = Field(
        2,
        ge=0,
        le=100,
        title="Coal kept uncovered (months)",
        description="At the end of a month, the coal of this many more months lies uncovered.",
    )
    extra_uncovered_periods: int = Field(
        4,
        ge=0,
        le=10_000,
        title="Extra coal that may lie uncovered (months)",
        description="Beyond this, stripping ahead takes only the upper benches.",
    )
    min_bench_m: float = Field(
        6.0,
        ge=1,
        title="Lowest bench for the shovel (m)",
        description="Lower faces are left to the loaders.",
    )
    max_bench_m: float = Field(
        12.0,
        ge=1,
        title="Highest bench for the shovel (m)",
        description="The highest face that the shovel can dig.",
    )
    wall_deg: float = Field(
        45.0,
        ge=10,
        le=90,
        title="Slope of the final wall (°)",
        description="From the horizontal. A flatter wall means more waste.",
    )
    lift_m: float = Field(
        10.0,
        ge=1,
        title="Height of a dump lift (m)",
        description="The dump is built in layers of this height.",
    )
    berm_m: float = Field(
        20.0,
        gt=0,
        title="Setback of each dump lift (m)",
        description="How far the toe of each lift stands back from that of the one below.",
    )
    toe_clearance_m: float = Field(
        8.0,
        ge=0,
        title="Dump toe to coal face (m)",
        description="The least gap between the dump and undug ground.",
    )
    over_ground_m: float = Field(
        10.0,
        ge=0,
        le=500,
        title="Most dump height over the old ground (m)",
        description="How far the dump in the pit may rise above the ground that was there.",
    )
    outside_dump_m3: float | None = Field(
        None, ge=0, title="Most on the outside dump (loose m³)", description="Over the whole plan."
    )
    extra_outside_m3: float = Field(
        0.0,
        ge=0,
        title="Extra outside dumping (loose m³)",
        description="How much more than the least may go outside, to lower the stripping peak.",
    )

    @model_validator(mode="after")
    def _benches_have_a_range(self) -> Self:
        if self.min_bench_m > self.max_bench_m:
            raise KeysError("min_bench_m is above max_bench_m", "min_bench_m", "max_bench_m")
        return self

"""Lasting piles, which keep coal of any quality for any time."""

from typing import ClassVar, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from workbench.settings.section import ByPeriod, KeysError, Section, by_period, in_period


class AcceptedRange(Section):
    """The least and the most of one quality in a block that a pile takes."""

    min: float | None = Field(None, title="At least")
    max: float | None = Field(None, title="At most")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise KeysError(f"min ({self.min:g}) is above max ({self.max:g})", "min", "max")
        return self


class Pile(Section):
    """A well-mixed pile. What is reclaimed from it joins that period's delivery."""

    NOUN: ClassVar[str] = "Pile"

    name: str = Field(min_length=1, title="Name")
    max_t: ByPeriod = Field(
        title="Capacity (raw t)", description="The most that it holds at the end of a month."
    )
    min_t: ByPeriod = Field(
        0.0,
        title="Least inventory (raw t)",
        description="What it must hold at the end of every month but the mine's last.",
    )
    max_reclaim_t: ByPeriod | None = Field(
        None,
        title="Most reclaimed (raw t a month)",
        description="What its reclaimer or loader can take off it.",
    )
    min_reclaim_t: ByPeriod = Field(
        0.0,
        title="Least reclaimed (raw t a month)",
        description="What must come off it in every month but the mine's last.",
    )
    rehandling_t: float = Field(
        0.0,
        ge=0,
        title="Rehandling cost (a raw t)",
        description="Charged on coal as it is put on the pile.",
    )
    heat_loss_percent: float = Field(
        0.0,
        ge=0,
        le=20,
        title="Loss of heat (% a month)",
        description="The part of its calorific value that coal loses in each month that it lies.",
    )
    accepts: dict[str, AcceptedRange] = Field(
        default_factory=dict,
        title="Blocks that it accepts",
        description="Limits on each block's own qualities. Without any, it takes all coal.",
    )
    opening_raw_t: float = Field(
        0.0, ge=0, title="Opening inventory (raw t)", description="On it as month 1 begins."
    )
    opening_clean_t: float = Field(
        0.0,
        ge=0,
        title="Opening inventory after the plant (clean t)",
        description="What that coal yields. At 0 it equals the raw tonnes.",
    )
    opening_quality: dict[str, float] = Field(
        default_factory=dict, title="Qualities of the opening inventory, after the plant"
    )

    @field_validator("name", mode="before")
    @classmethod
    def _on_one_line(cls, name: object) -> object:
        return " ".join(name.split()) if isinstance(name, str) else name

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        """Check each pair of tonnages, and take an opening one that is 0 to equal the other."""
        for least, most in (("min_t", "max_t"), ("min_reclaim_t", "max_reclaim_t")):
            low, high = getattr(self, least), getattr(self, most)
            count = max(np.size(low), np.size(high))
            if (by_period(low, count) > by_period(high, count)).any():
                raise KeysError(f"{least} is above {most}", least, most)
        raw_t, clean_t = self.opening_raw_t, self.opening_clean_t
        if clean_t > raw_t > 0:
            keys = "opening_clean_t", "opening_raw_t"
            raise KeysError("opening_clean_t is above opening_raw_t", *keys)
        if (raw_t or clean_t) > in_period(self.max_t, 1):
            given = "opening_raw_t" if raw_t else "opening_clean_t"
            raise KeysError(f"{given} is above max_t", given, "max_t")
        vars(self).update(opening_raw_t=raw_t or clean_t, opening_clean_t=clean_t or raw_t)
        return self

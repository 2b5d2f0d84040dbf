"""What coal sells for, and what mining it costs. All amounts are in one currency."""

from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from workbench.arrays import Floats
from workbench.settings.section import KeysError, Section


class Price(Section):
    """What a clean tonne earns, with a bonus that depends on one quality of the delivery."""

    per_t: float = Field(
        0.0,
        ge=0,
        title="Price (a clean t)",
        description="What a delivered tonne earns, before any bonus or penalty.",
    )
    currency: str = Field(
        "$",
        min_length=1,
        max_length=8,
        title="Currency",
        description="A sign or a code to print beside amounts. Nothing is converted.",
    )
    quality: str | None = Field(
        None,
        title="Quality that moves the price",
        description="The name of a quality, such as ash. A blank is one price for all coal.",
    )
    at: tuple[float, ...] | None = Field(
        None,
        title="Values of that quality, rising",
        description="The points of the curve, as in 30; 33; 36.",
    )
    bonus: tuple[float, ...] | None = Field(
        None, title="Bonus at each value (a clean t)", description="A penalty is negative."
    )

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        at, bonus = self.at or (), self.bonus or ()
        if bool(self.quality) != bool(at or bonus):
            raise KeysError("quality, at and bonus go together", "quality", "at", "bonus")
        if self.quality and not len(at) == len(bonus) > 1:
            raise KeysError("at and bonus need equally many values, two or more", "at", "bonus")
        if any(low >= high for low, high in pairwise(at)):
            raise KeysError("at must rise from each value to the next", "at")
        return self

    def bonus_for(self, grade: Floats) -> Floats:
        """Return the bonus for a clean tonne at each grade.

        Straight between the points. The first and the last piece carry on beyond them.
        """
        at, bonus = np.array(self.at), np.array(self.bonus)
        piece = (np.searchsorted(at, grade) - 1).clip(0, len(at) - 2)
        slope = np.diff(bonus) / np.diff(at)
        return np.asarray(bonus[piece] + slope[piece] * (grade - at[piece]))


class Costs(Section):
    """What each tonne, cubic metre and period costs."""

    mining_t: float = Field(
        0.0,
        ge=0,
        title="Mining (a raw t)",
        description="Charged on coal that is sent on or stockpiled.",
    )
    plant_t: float = Field(
        0.0,
        ge=0,
        title="Plant (a raw t fed)",
        description="Charged on coal as it enters the plant.",
    )
    rehandling_t: float = Field(
        0.0,
        ge=0,
        title="Rehandling (a raw t stockpiled)",
        description="Charged besides on coal that goes through the stockpile.",
    )
    rejecting_t: float = Field(
        0.0, ge=0, title="Rejecting (a raw t)", description="Charged on coal that is never sold."
    )
    stripping_m3: float = Field(
        0.0,
        ge=0,
        title="Stripping (a bank m³)",
        description="Charged on all waste. Month 1 bears that of pre-production.",
    )
    outside_dump_m3: float = Field(
        0.0,
        ge=0,
        title="Outside dumping (a loose m³)",
        description="Charged besides on spoil that does not fit in the pit.",
    )
    fixed: float = Field(
        0.0, ge=0, title="Fixed (a month)", description="Charged in every month, whatever is dug."
    )

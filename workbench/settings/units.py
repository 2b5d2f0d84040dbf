"""Feet, cubic yards and short tons. Inside Haulback everything is metric."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from workbench.settings.section import Section


@dataclass(frozen=True)
class Imperial:
    """The counterpart of one metric unit."""

    metric: str  # as it is printed
    printed: str
    metric_suffix: str  # of a key or a column
    suffix: str
    size: float  # in the metric unit


FOOT = Imperial("m", "ft", "_m", "_ft", 0.3048)
US_FOOT_M = 1200 / 3937
CUBIC_YARD = Imperial("m³", "yd³", "_m3", "_yd3", 0.9144**3)
SHORT_TON = Imperial("t", "ston", "_t", "_ston", 0.90718474)
IMPERIAL = (FOOT, CUBIC_YARD, SHORT_TON)


class Units(Section):
    """The units in which the reports are written."""

    results: Literal["metric", "imperial"] = Field(
        "metric",
        title="Units of the reports",
        description="Imperial is feet, cubic yards and short tons. The window stays metric.",
    )

    @property
    def is_imperial(self) -> bool:
        return self.results == "imperial"

"""A column of figures, which the window shows and a CSV file holds."""

from dataclasses import dataclass

from workbench.arrays import Floats
from workbench.settings.mine import Settings

MORE_DECIMALS = 2  # in a file than on the screen


@dataclass(frozen=True, eq=False)
class PeriodColumn:
    """One figure for each period or other row, with its names on screen and in a CSV file."""

    heading: str  # with its unit, for the planner
    name: str  # in periods.csv
    values: Floats  # one a period; NaN is the quality of an empty heap
    decimals: int = 0  # worth showing on a screen
    seam: str | None = None  # set on the columns that detail one seam, which a summary may skip
    texts: tuple[str, ...] = ()  # shown in place of the values
    is_count: bool = False  # so that a file gives it no decimals

    @property
    def file_decimals(self) -> int:
        return 0 if self.is_count else self.decimals + MORE_DECIMALS


def with_unit(settings: Settings, quality: str) -> str:
    """Return a quality's name for a heading, such as "ash (%)"."""
    return f"{quality} ({unit})" if (unit := settings.unit_of(quality)) else quality

"""The period that a file of actuals, or a row of one of its tables, says that it is of."""

from collections.abc import Sequence

from workbench.exchange.tables.months import month_readings
from workbench.settings.schedule import Planning

MOST_DIGITS = 4  # of a period's number: 202701 is a month


def periods_named(cells: Sequence[str], planning: Planning) -> list[set[int]]:
    """Return the periods that each cell could name, by number or by the plan's calendar."""
    return [
        {int(cell)}
        if cell.isdecimal() and len(cell) <= MOST_DIGITS
        else {planning.period_in(*month) for month in months if planning.start}
        for cell, months in zip(cells, month_readings(cells), strict=True)
    ]

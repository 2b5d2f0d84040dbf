"""One quality's column while it is being read and checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.exchange.tables.table import InputTable, Values
from workbench.settings.quality_kinds import Kind

# From the rows that were sampled, the one that stands in for each row, or -1
StandIns = Callable[[Bools], Ints]

MOST_ROWS = 500  # that are listed for one warning; the last of them counts the rest
STONY_ASH = 60  # %, above which a sample is rock, and need not be like coal


@dataclass(eq=False)
class QualityColumn:
    """A column's values, which the checks convert or blank in place. NaN is unknown."""

    table: InputTable
    key: str  # of the column in the table
    name: str  # of the quality
    kind: Kind | None  # None if neither its name nor mine.toml tells
    values: Floats
    measured: Bools  # the rows that hold a plain number, and no limit of detection
    may_have_gaps: bool  # holes may, but every block needs a value
    unit: str = ""  # of `values`, if it is known

    @property
    def heading(self) -> str:
        return self.table.heading(self.key)

    def warn(self, kind: str, message: str, remedy: str, row: int | None = None) -> None:
        """Record a warning of the whole column, or of one row."""
        self.table.warn(row, self.key, message, remedy, kind)

    def warn_rows(self, rows: Bools, kind: str, message: str, remedy: str, *shown: Values) -> None:
        """Record a warning in each of `rows`. Its own entries of `shown` fill the message's {}."""
        found = np.flatnonzero(rows).tolist()
        for row in found[:MOST_ROWS]:
            text = message.format(*(values[row] for values in shown))
            if len(found) > MOST_ROWS and row == found[MOST_ROWS - 1]:
                text += f" So it is with {len(found) - MOST_ROWS:,} later rows."
            self.warn(kind, text, remedy, row)

    def distrust(self, rows: Bools, kind: str, message: str, remedy: str, *shown: Values) -> None:
        """Warn of these rows, and blank them if the column may have gaps and has other values."""
        if self.may_have_gaps and (~rows & ~np.isnan(self.values)).any():
            self.warn_rows(rows, kind, f"{message} It was read as unknown.", remedy, *shown)
            self.values = np.where(rows, np.nan, self.values)
        else:
            self.warn_rows(rows, kind, f"{message} It is used as it stands.", remedy, *shown)

    def note(self, message: str, remedy: str = "") -> None:
        """Record how the column was understood."""
        self.table.note(self.key, message, remedy)


def first_of(columns: Sequence[QualityColumn], kind: Kind) -> QualityColumn | None:
    """Return the first column of a kind. Those that the contract needs come first."""
    return next((column for column in columns if column.kind == kind), None)

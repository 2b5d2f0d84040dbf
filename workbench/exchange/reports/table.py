"""Tables and their charts, described once for both the workbook and the printed report."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from workbench.arrays import Floats, Ints

LONGEST_UNBROKEN_UNIT = 12  # characters; a longer unit would widen its column
NO_BREAK_SPACE = "\u00a0"
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

CHART_DECIMALS = 4  # of a charted figure: unrounded, a chart would blow up the solver's noise


@dataclass(frozen=True, eq=False)
class ReportColumn:
    """One column. NaN is a blank."""

    name: str
    values: Floats | Ints | Sequence[str] | Sequence[float]
    decimals: int = 0
    is_share: bool = False  # from 0 to 1, shown as a percentage
    is_months: bool = False  # so that a chart marks it by half-years or years
    unit: str = ""  # such as "m³/raw t"; only a column with a unit is converted to imperial

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def is_text(self) -> bool:
        return len(self.values) > 0 and isinstance(self.values[0], str)

    @property
    def unbroken_heading(self) -> str:
        """The heading for a narrow column, where a line must not break inside the unit."""
        if not 0 < len(self.unit) <= LONGEST_UNBROKEN_UNIT:
            return self.heading
        return f"{self.name} ({self.unit.replace(' ', NO_BREAK_SPACE)})"

    @property
    def least_width(self) -> int:
        """The characters in the longest value, or in the longest word of the heading."""
        if self.is_text:
            longest = max(len(str(text)) for text in self.values)
        else:
            sizes = np.abs(np.nan_to_num(self.values))
            longest = len(self.shown(int(sizes.argmax()))) if len(sizes) else 0
        return max(longest, *map(len, self.unbroken_heading.split(" ")))

    def after_a_blank(self) -> "ReportColumn":
        """Return a column of numbers with a blank row before its first."""
        return replace(self, values=np.append(np.nan, self.values))

    def shown(self, row: int) -> str:
        """Return a row's value as it is printed."""
        value = self.values[row]
        if isinstance(value, str):
            return value
        if not math.isfinite(value):
            return ""
        text = f"{value * (100 if self.is_share else 1):z,.{self.decimals}f}"
        return text.replace("-", "−") + (" %" if self.is_share else "")


@dataclass(frozen=True, eq=False)
class Series:
    """One column as it is drawn in a chart."""

    field: ReportColumn
    colour: str
    style: Literal["bar", "line", "limit", "range"] = "line"  # bars stack; a range has two ends
    on_right: bool = False  # against a second axis, in a curve


@dataclass(frozen=True, eq=False)
class Chart:
    """A chart of one table's columns. A curve has a scale for x, and any other has periods."""

    title: str
    unit: str
    x: ReportColumn
    series: Sequence[Series]
    first_row: int = 0  # 1 leaves out pre-production, which would dwarf the months
    is_curve: bool = False
    is_count: bool = False  # of machines, so the scale has no fractions


@dataclass(frozen=True, eq=False)
class ReportTable:
    """A titled table, with its note and its charts."""

    topic: str  # never shown: the key by which the printed report finds the table
    sheet: str  # its name in the workbook, which never holds the user's text
    title: str
    fields: Sequence[ReportColumn]
    note: str = ""
    keys: int = 1  # the first fields, which name a row
    totals: Sequence[int] = ()  # rows that add up others
    charts: Sequence[Chart] = ()

    def __len__(self) -> int:
        return len(self.fields[0].values)

    @property
    def charted_rows(self) -> int:
        return min(self.totals, default=len(self))


def printable(text: str) -> str:
    """Return text with spaces for tabs and line breaks, and a mark for what XML cannot hold."""
    return _NOT_IN_XML.sub(lambda found: " " if found[0] in "\t\r\n" else "\ufffd", text)

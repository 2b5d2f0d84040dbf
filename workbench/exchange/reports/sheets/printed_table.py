"""A table set in type on a sheet: its widths, its height, and its drawing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from workbench.exchange.reports.colours import GREY, INK, NAVY, RED
from workbench.exchange.reports.sheets.paper import Paper, shortened, width_mm
from workbench.exchange.reports.table import ReportColumn

TITLE_PT, TITLE_MM, ROW_MM, HEADING_LINE_MM = 8.5, 5.0, 3.4, 2.9
PADDING_MM = 2.0  # between two columns
MOST_SPARE_MM = 14.0  # more between them, and the eye loses its row
WIDEST_TEXT_MM, WIDEST_HEADING_MM = 34.0, 18.0
TOTAL_FILL = "#e8eef3"


@dataclass(frozen=True, eq=False)
class PrintedColumn:
    """A column's texts. A heading has its unit on a line of its own."""

    heading: tuple[str, ...]
    cells: tuple[str, ...]
    is_text: bool = False  # set to the left
    marked: frozenset[int] = frozenset()  # rows that warn, in bold and in colour

    @property
    def width_mm(self) -> float:
        """The width of its widest text."""
        cells = (width_mm(text, bold=row in self.marked) for row, text in enumerate(self.cells))
        return max([*map(width_mm, self.heading), *cells], default=0.0)

    @staticmethod
    def of(field: ReportColumn) -> "PrintedColumn":
        heading = (shortened(line, WIDEST_HEADING_MM) for line in (field.name, field.unit) if line)
        cells = (shortened(field.shown(row), WIDEST_TEXT_MM) for row in range(len(field.values)))
        return PrintedColumn(tuple(heading), tuple(cells), field.is_text)


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """A titled table. The first column names a row."""

    title: str
    columns: tuple[PrintedColumn, ...]
    totals: frozenset[int] = frozenset()  # rows that are shaded
    is_plain: bool = False  # lines of text, without title, headings or rules

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    @cached_property
    def widths_mm(self) -> list[float]:
        """The least width of each column."""
        return [column.width_mm + PADDING_MM for column in self.columns]

    @property
    def head_mm(self) -> float:
        """The height of the title and the headings."""
        if self.is_plain:
            return 0.0
        return TITLE_MM + HEADING_LINE_MM * max(len(of.heading) for of in self.columns) + 0.8

    @property
    def height_mm(self) -> float:
        return self.head_mm + ROW_MM * len(self)

    def rows(self, start: int, end: int, title: str) -> "PrintedTable":
        """Return some of the rows, under another title."""

        def moved_up(rows: frozenset[int]) -> frozenset[int]:
            return frozenset(row - start for row in rows)

        columns = tuple(
            replace(of, cells=of.cells[start:end], marked=moved_up(of.marked))
            for of in self.columns
        )
        return replace(self, title=title, columns=columns, totals=moved_up(self.totals))

    def within(self, most_mm: float) -> Iterator["PrintedTable"]:
        """Yield the table or, if it is too wide, parts of it that each have its first column."""
        parts: list[list[int]] = [[0]]
        for index in range(1, len(self.columns)):
            if sum(self.widths_mm[of] for of in (*parts[-1], index)) > most_mm:
                parts.append([0])
            parts[-1].append(index)
        for number, part in enumerate(parts):
            title = f"{self.title}, further columns" if number else self.title
            yield PrintedTable(title, tuple(self.columns[of] for of in part), self.totals)

    def draw(self, paper: Paper, left: float, top: float, across_mm: float) -> None:
        """Draw the table from its upper left corner, spread over `across_mm`."""
        spare = min((across_mm - sum(self.widths_mm)) / len(self.columns), MOST_SPARE_MM)
        edges = left + np.cumsum([0, *np.add(self.widths_mm, spare)])
        right, head = edges[-1], top - self.head_mm
        rules = head - ROW_MM * np.arange(len(self) + 1)
        for row in sorted(self.totals & set(range(len(self)))):
            paper.shape(shapely.box(left, rules[row + 1], right, rules[row]), TOTAL_FILL)
        if not self.is_plain:
            title = shortened(self.title, across_mm, TITLE_PT, bold=True)
            paper.text(left, top - TITLE_MM / 2, title, size=TITLE_PT, bold=True, colour=NAVY)
            paper.lines((((left, y), (right, y)) for y in rules[1:]), GREY, 0.3)
            paper.lines([((left, head), (right, head))], NAVY, 0.7)
        for index, column in enumerate(self.columns):
            if column.is_text:
                x, align = edges[index] + PADDING_MM / 2 + (spare / 2 if index else 0), "left"
            else:
                x, align = edges[index + 1] - PADDING_MM / 2 - spare / 2, "right"
            for line, text in enumerate(column.heading):
                paper.text(
                    x, top - TITLE_MM - HEADING_LINE_MM * (line + 0.5), text, align, colour=NAVY
                )
            for row, text in enumerate(column.cells):
                warns = row in column.marked
                y, colour = rules[row] - ROW_MM / 2, RED if warns else INK
                paper.text(x, y, text, align, bold=warns, colour=colour)

"""A table of text cells, which gives its columns as numbers and records what is wrong."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Literal

import numpy as np

from workbench.arrays import Bools, Floats, Ints, Texts
from workbench.errors import Problem
from workbench.exchange.numerals import UNKNOWN_CODES, decimal_marks, is_unknown, readings

MAX_INDEX = 100_000


def name_key(name: str) -> str:
    """What is left of a name when letter case, stray spaces and _ for a space are set aside."""
    return " ".join(name.replace("_", " ").split()).casefold()


def nearest(name: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    by_key = {name_key(other): other for other in known}
    found = get_close_matches(name_key(name), by_key, 1, cutoff)
    return by_key[found[0]] if found else None


@dataclass(frozen=True, eq=False)
class Table:
    """Methods add to `problems` and carry on, so that one pass finds every fault.

    A column that is missing reads as blank: it is reported once, by `require`.
    """

    file: str
    headings: dict[str, str]  # as written, by name_key
    cells: dict[str, Sequence[str]]  # by name_key
    header_line: int
    lines: Sequence[int]  # of each row in the file, from 1
    problems: list[Problem]
    usual_mark: str | None = "."  # the decimal mark that goes with the file's delimiter

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return name_key(column) in self.cells

    def report(
        self,
        row: int | None,
        column: str,
        message: str,
        remedy: str,
        severity: Literal["error", "warning"] = "error",
    ) -> None:
        """Record a problem in `row`, an index into the table, or in the header for None."""
        line = self.header_line if row is None else self.lines[row]
        hole = self.cells["hole"][row] if row is not None and "hole" in self.cells else ""
        self.problems.append(Problem(message, remedy, self.file, line, column, hole, severity))

    def refuse(
        self, faulty: Bools, column: str, message: Callable[[int], str], remedy: str
    ) -> None:
        """Record an error for each faulty row."""
        for row in np.flatnonzero(faulty).tolist():
            self.report(row, column, message(row), remedy)

    def require(self, columns: Sequence[str]) -> None:
        spare = self.other_columns(columns)
        for column in columns:
            if column not in self:
                close = nearest(column, spare, 0.6)
                remedy = f"Add it, or rename '{close}'." if close else "Add it to the header line."
                self.report(None, column, f"The column '{column}' is missing.", remedy)

    def other_columns(self, columns: Iterable[str]) -> list[str]:
        keys = set(map(name_key, columns))
        return [heading for key, heading in self.headings.items() if key not in keys]

    def column(self, column: str) -> Sequence[str]:
        return self.cells.get(name_key(column), [""] * len(self))

    def texts(self, column: str, required: bool = True) -> Texts:
        values = np.array(self.column(column), dtype=np.str_)
        if required and column in self:
            self.refuse(values == "", column, lambda _: "The cell is empty.", "Fill it in.")
        return values

    def numbers(self, column: str, required: bool = True) -> Floats:
        """NaN where the cell is unknown, which is an error if `required`, or is not a number."""
        cells = self.column(column)
        if column not in self:
            return np.full(len(self), np.nan)
        mark = self._decimal_mark(cells)
        values = np.array(
            [self._number(row, column, cell, mark, required) for row, cell in enumerate(cells)]
        )
        if not required and (coded := np.isin(values, UNKNOWN_CODES)).any():
            first = int(coded.argmax())
            message = f"Codes such as {cells[first]} were read as unknown ({coded.sum()} in all)."
            self.report(first, column, message, "Leave such cells empty.", "warning")
            values[coded] = np.nan
        huge = np.abs(values) > 1e12
        self.refuse(huge, column, lambda row: f"{cells[row]} is too large.", "Correct it.")
        return np.where(huge, np.nan, values)

    def indices(self, column: str) -> Ints:
        """Whole numbers from 1, and 0 where the cell is at fault."""
        values, cells = self.numbers(column), self.column(column)
        good = (values >= 1) & (values <= MAX_INDEX) & (values == np.round(values))
        self.refuse(
            ~good & ~np.isnan(values),
            column,
            lambda row: f"{cells[row]} is not a whole number from 1 to {MAX_INDEX:,}.",
            "Count from 1.",
        )
        return np.where(good, values, 0).astype(np.int64)

    def repeats(self, keys: Iterable[object]) -> list[tuple[int, int]]:
        """Each row whose key came before, with the row where it first came. None is no key."""
        first: dict[object, int] = {}
        pairs = [(r, first.setdefault(key, r)) for r, key in enumerate(keys) if key is not None]
        return [(row, earlier) for row, earlier in pairs if row != earlier]

    @cached_property
    def _file_marks(self) -> set[str]:
        return decimal_marks(cell for cells in self.cells.values() for cell in cells)

    def _decimal_mark(self, cells: Sequence[str]) -> str | None:
        """By the column's own cells, then the file's, then the delimiter. None if in doubt."""
        marks = decimal_marks(cells) or self._file_marks
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
        return self.usual_mark if any("," in cell for cell in cells) else "."

    def _number(self, row: int, column: str, cell: str, mark: str | None, required: bool) -> float:
        found = readings(cell)
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if mark in found:
            return found[mark]
        if found:
            message = f"'{cell}' could be {found['.']:g} or {found[',']:g}."
            remedy = "Use one decimal mark throughout, and no thousands separator."
            self.report(row, column, message, remedy)
        elif not is_unknown(cell):
            self.report(row, column, f"'{cell[:40]}' is not a number.", "Write the number alone.")
        elif required:
            self.report(row, column, "The value is missing.", "Fill it in.")
        return np.nan

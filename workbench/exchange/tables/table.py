"""A table of text cells, which gives its columns as numbers and records what is wrong."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints, Texts
from workbench.errors import Problem, note, warning
from workbench.exchange.input_file import MAX_NUMBER
from workbench.exchange.tables.headings import METRES_IN, TONNES_A_CUBIC_METRE_IN
from workbench.exchange.tables.numerals import decimal_marks, is_code, is_unknown, readings
from workbench.settings.notation import Notation

Row = tuple[int, list[str]]  # the line of the file, and its cells
Values = Floats | Sequence[str]  # one a row

MAX_INDEX = 100_000  # the highest row, column, bench or period: more is surely a slip
DECIMALS = 7  # kept after a conversion, so that it leaves no trace in the last digits
MISSPELT = 0.6  # the likeness, from 0 to 1, above which a name may be a slip for another
# A code is near the other values within this share of their range, or this many of their units.
NEAR_SHARE, NEAR_AT_LEAST = 0.25, 10.0
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"


def tidy(text: str) -> str:
    """Return text with accents in one form, and without the unseen marks of a copy and paste."""
    if text.isascii():
        return text
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return unicodedata.normalize("NFC", text.replace("\xa0", " "))


def name_key(name: str) -> str:
    """Return a name as it is compared: without letter case, stray spaces or _ for a space."""
    return " ".join(tidy(name).replace("_", " ").split()).casefold()


def nearest(name: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    """Return the known name that is most alike, or None if its likeness is under `cutoff`."""
    by_key = {name_key(other): other for other in known}
    found = get_close_matches(name_key(name), by_key, 1, cutoff)
    return by_key[found[0]] if found else None


@dataclass(frozen=True, eq=False)
class InputTable:
    """A table being read. Its methods add to `problems` and go on, so one pass finds them all.

    A column that is missing reads as blank: it is reported once, by `require`.
    """

    file: str
    headings: dict[str, str]  # as written, by the name_key of their meaning
    cells: dict[str, Sequence[str]]  # by name_key
    header_line: int
    lines: Sequence[int]  # of each row in the file, from 1
    problems: list[Problem]
    usual_mark: str | None = "."  # the decimal mark that goes with the file's delimiter
    units: dict[str, str] = field(default_factory=dict)  # as each column is written
    notation: Notation | None = None  # None where mine.toml has no keys for this table
    stated_codes: Sequence[float] | None = None  # for unknown, in place of the usual ones

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return name_key(column) in self.cells

    def heading(self, column: str) -> str:
        """Return the heading of the column that has this meaning, as the file spells it."""
        return self.headings.get(name_key(column), column)

    def report(
        self, row: int | None, column: str, message: str, remedy: str, kind: str = ""
    ) -> None:
        """Record an error in `row`, an index into the table, or in the header for None."""
        self.problems.append(Problem(message, remedy, *self._place(row, column), kind=kind))

    def warn(self, row: int | None, column: str, message: str, remedy: str, kind: str) -> None:
        """Record a warning, placed as `report` places an error."""
        self.problems.append(warning(message, remedy, *self._place(row, column), kind=kind))

    def note(
        self,
        column: str,
        message: str,
        remedy: str = "",
        *,
        kind: str = "column",
        unused: bool = False,
    ) -> None:
        """Record how a column, or with "" the whole table, was understood."""
        heading = self.heading(column)
        self.problems.append(
            note(message, remedy, self.file, column=heading, kind=kind, unused=unused)
        )

    def refuse(self, rows: Bools, column: str, message: str, remedy: str, *shown: Values) -> None:
        """Record an error in each of `rows`. Its own entries of `shown` fill the message's {}."""
        for row in np.flatnonzero(rows).tolist():
            self.report(row, column, message.format(*(values[row] for values in shown)), remedy)

    def require(self, columns: Sequence[str]) -> None:
        """Record an error for each of these columns that is missing."""
        spare = self.other_columns(columns)
        for column in columns:
            if column not in self:
                close = nearest(column, spare, MISSPELT)
                remedy = f"Add it, or rename '{close}'." if close else "Add it to the header line."
                self.report(None, column, f"The column '{column}' is missing.", remedy)

    def other_columns(self, columns: Iterable[str]) -> list[str]:
        """Return the names of the table's columns that are not among these."""
        keys = set(map(name_key, columns))
        others = [(key, heading) for key, heading in self.headings.items() if key not in keys]
        return [heading if name_key(heading) == key else key for key, heading in others]

    def column(self, column: str) -> Sequence[str]:
        return self.cells.get(name_key(column), [""] * len(self))

    def texts(self, column: str, required: bool = True) -> Texts:
        """Return a column's cells. An empty one is an error if the column is `required`."""
        values = np.array(self.column(column), dtype=np.str_)
        if required and column in self:
            self.refuse(values == "", column, "The cell is empty.", "Fill it in.")
        return values

    def metres(self, column: str, required: bool = True, signed: bool = False) -> Floats:
        """Return a column of lengths as `numbers` does, but converted from its unit to metres."""
        return self._converted(column, self.numbers(column, required, signed), METRES_IN)

    def densities(self, column: str = "density") -> Floats:
        """Return a column of densities in t/m³, with NaN where one is unknown."""
        values = self.numbers(column, required=False)
        return self._converted(column, values, TONNES_A_CUBIC_METRE_IN)

    def numbers(self, column: str, required: bool = True, signed: bool = False) -> Floats:
        """Return a column's numbers as they are written, less any % sign.

        In a `signed` column, as of coordinates, a -99 near the other values is no code.
        NaN where the cell is unknown, which is an error if `required`, or is not a number.
        """
        if column not in self:
            return np.full(len(self), np.nan)
        cells = [cell.removesuffix("%").rstrip() for cell in self.column(column)]
        mark = self._decimal_mark(cells)
        self._warn_of_points(column, cells)
        value_of = {cell: _number(cell, mark) for cell in set(cells)}
        values = np.array([value_of[cell] for cell in cells], dtype=np.float64)
        unknown = self._coded(column, values, signed, warn=not required)
        message = "The value is missing: {} is a code for unknown."
        remedy = "Fill it in. If it is real, change its last decimal."
        self.refuse(unknown & required, column, message, remedy, cells)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            unknown[row] = is_unknown(cells[row])
            if not unknown[row]:
                self.report(row, column, *_why_no_number(cells[row], self.notation))
            elif required:
                self.report(row, column, "The value is missing.", "Fill it in.")
        huge = ~unknown & (np.abs(values) > MAX_NUMBER)
        self.refuse(huge, column, "{} is too large.", "Correct it.", cells)
        values[unknown | huge] = np.nan
        return values

    def filled(self, column: str, default: str) -> "InputTable":
        """Return a copy of the table with `default` in each unknown cell of the column."""
        cells = [
            default if is_unknown(cell) or is_code(_number(cell, ".")) else cell
            for cell in self.column(column)
        ]
        return self.with_column(column, cells)

    def with_column(self, column: str, cells: Sequence[str]) -> "InputTable":
        """Return a copy of the table with these cells in one column."""
        return replace(self, cells={**self.cells, name_key(column): cells})

    def where(self, chosen: Bools) -> "InputTable":
        """Return the table with the chosen rows alone."""
        if chosen.all():
            return self
        kept = np.flatnonzero(chosen).tolist()
        cells = {name: [column[row] for row in kept] for name, column in self.cells.items()}
        return replace(self, cells={**cells}, lines=[self.lines[row] for row in kept])

    def quiet(self) -> "InputTable":
        """Return a copy whose problems are dropped, to look at a column a second time."""
        return replace(self, problems=[])

    def without_columns(self, columns: Iterable[str]) -> "InputTable":
        """Return a copy of the table less these columns."""
        keys = set(map(name_key, columns))
        cells = {key: own for key, own in self.cells.items() if key not in keys}
        return replace(self, cells=cells, headings={key: self.headings[key] for key in cells})

    def indices_or_blank(self, column: str) -> list[int | None]:
        """Return a column as `indices` does, but with None for each unknown cell."""
        values = self.filled(column, "1").indices(column).tolist()
        cells = self.filled(column, "").column(column)
        return [value if cell else None for cell, value in zip(cells, values, strict=True)]

    def indices(self, column: str) -> Ints:
        """Return a column of whole numbers from 1, with 0 for each cell that is in error."""
        values, cells = self.numbers(column), self.column(column)
        good = (values >= 1) & (values <= MAX_INDEX) & (values == np.round(values))
        message = f"{{}} is not a whole number from 1 to {MAX_INDEX:,}."
        self.refuse(~good & ~np.isnan(values), column, message, "Count from 1.", cells)
        return np.where(good, values, 0).astype(np.int64)

    def repeats(self, keys: Iterable[object]) -> list[tuple[int, int]]:
        """Return each row whose key came before, with that earlier row. None is no key."""
        first: dict[object, int] = {}
        pairs = [(r, first.setdefault(key, r)) for r, key in enumerate(keys) if key is not None]
        return [(row, earlier) for row, earlier in pairs if row != earlier]

    def _converted(self, column: str, values: Floats, sizes: Mapping[str, float]) -> Floats:
        factor = sizes.get(self.units.get(name_key(column), ""), 1.0)
        return values if factor == 1 else np.round(values * factor, DECIMALS)

    def _place(self, row: int | None, column: str) -> tuple[str, int, str, str]:
        """Return the file, line, column and hole by which a problem is placed."""
        line = self.header_line if row is None else self.lines[row]
        hole = self.cells["hole"][row] if row is not None and "hole" in self.cells else ""
        if name_key(written := self.heading(column)) != name_key(column):
            column = written
        return self.file, line, column, hole

    @cached_property
    def _file_marks(self) -> set[str]:
        return decimal_marks(cell for cells in self.cells.values() for cell in cells)

    def _decimal_mark(self, cells: Sequence[str]) -> str | None:
        """Return the mark that the column, or else the file or its delimiter, shows; or None."""
        if self.notation and self.notation.decimal_mark:
            return self.notation.decimal_mark
        marks = decimal_marks(cells) or self._file_marks
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
        return self.usual_mark if any("," in cell for cell in cells) else "."

    def _warn_of_points(self, column: str, cells: Sequence[str]) -> None:
        """Warn of numbers such as 15.000 in a file of the kind whose points group thousands."""
        is_stated = self.notation is not None and self.notation.decimal_mark
        if self.usual_mark != "," or is_stated or self._file_marks:
            return
        if self._decimal_mark(cells) != ".":
            return
        for row, cell in enumerate(cells):
            if len(set((found := readings(cell)).values())) > 1:
                message = (
                    f"'{cell}' was read as {found['.']:.15g}, but could be {found[',']:,.15g}."
                )
                remedy = "If points group the thousands here, remove them"
                if self.notation:
                    remedy += f', or set decimal_mark = "," {self.notation.KEYS_GO}'
                self.warn(row, column, message, f"{remedy}.", "point in number")
                return

    def _coded(self, column: str, values: Floats, signed: bool, warn: bool) -> Bools:
        """Return which values are codes for unknown. A coordinate near the others is real."""
        if self.stated_codes is not None:
            return np.isin(values, self.stated_codes)
        coded, cells = is_code(values), self.column(column)
        others = values[~coded & ~np.isnan(values)]
        if coded.any() and signed and len(others):
            reach = max(NEAR_SHARE * np.ptp(others), NEAR_AT_LEAST)
            meant = coded & (values > others.min() - reach) & (values < others.max() + reach)
            if meant.any():
                first, coded = int(meant.argmax()), coded & ~meant
                message = f"{cells[first]} is near the column's other values, and was read as real."
                self.warn(first, column, message, "If it is unknown, empty it.", "real code")
        if warn and coded.any():
            first = int(coded.argmax())
            remedy = "Leave such cells empty."
            if "hole" in self:
                remedy += " If they are real, set missing = [] under [holes]."
            message = f"Codes such as {cells[first]} were read as unknown ({coded.sum()} in all)."
            self.warn(first, column, message, remedy, "code for unknown")
        return coded


def _number(cell: str, mark: str | None) -> float:
    found = readings(cell)
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    return found.get(mark or "", np.nan)


def _why_no_number(cell: str, notation: Notation | None) -> tuple[str, str]:
    found = readings(cell)
    if len(found) > 1:
        remedy = "Use one decimal mark and no thousands separator"
        remedy += f", or give decimal_mark {notation.KEYS_GO}." if notation else "."
        return f"'{cell}' could be {found['.']:.15g} or {found[',']:.15g}.", remedy
    return f"'{cell[:40]}' is not a number.", "Write the number alone."

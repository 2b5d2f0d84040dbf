"""Finding the table in a text file or a workbook, as people save it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import zip_longest
from pathlib import Path

from workbench.errors import InputError, Problem, note, warning
from workbench.exchange.input_file import MAX_CELLS, MAX_COLUMNS, too_large
from workbench.exchange.tables.formula_guard import GUARD, unguarded
from workbench.exchange.tables.headings import (
    HeadingGuess,
    compact,
    guess_meanings,
    likeness,
    parse_heading,
    unit_named,
)
from workbench.exchange.tables.merged_cells import unmerged
from workbench.exchange.tables.numerals import readings
from workbench.exchange.tables.sheet_choice import chosen_sheet, sheet_place, unread_sheets
from workbench.exchange.tables.table import InputTable, Row, name_key, tidy
from workbench.exchange.tables.text_file import decode_text
from workbench.exchange.tables.text_rows import Fit, header_index, text_rows
from workbench.exchange.tables.two_row_headings import with_unmerged_groups_joined
from workbench.exchange.tables.workbook_rows import is_workbook, open_workbook
from workbench.settings.notation import Notation

_USUAL_MARK = {"commas": ".", "semicolons": ",", "Geo-EAS": "."}
_TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}
_IN_ANY_TABLE = ("x", "y", "top_m", "thickness_m")


class NoRowsError(InputError):
    """The table is a header alone."""


@dataclass(frozen=True)
class Sheet:
    """A table as it stands in its file, before its columns have meanings."""

    file: str
    header_line: int
    headings: list[str]
    body: list[Row]
    usual_mark: str | None = "."
    decoding: str = ""  # for the planner: "utf-16, semicolons"
    name: str | None = None  # in a workbook
    names: tuple[str, ...] = ()  # of the workbook's sheets, but for hidden ones

    def columns(self) -> list[Sequence[str]]:
        """Return the cells under each heading."""
        found = list(zip_longest(*(cells for _, cells in self.body), fillvalue=""))
        blank = ("",) * len(self.body)
        return [found[at] if at < len(found) else blank for at in range(len(self.headings))]


def read_table(
    path: Path,
    columns: Sequence[str],
    problems: list[Problem],
    optional: Sequence[str] = (),
    notation: Notation | None = None,
) -> InputTable:
    """Return the table whose header best matches the `columns`, under any of their usual names.

    Problems are added to `problems`; InputError is raised only where there is no table at all.
    """
    encoding = notation.encoding if notation else None
    found = read_sheet(path, columns, problems, optional, encoding=encoding)
    guesses = guess_meanings(found.headings, [*columns, *optional, *_IN_ANY_TABLE], {})
    asked = {*columns, *optional}
    guesses = [HeadingGuess() if g.doubt and g.meaning not in asked else g for g in guesses]
    table = replace(named_table(found, guesses, problems), notation=notation)
    table.require(columns)
    return table


def read_sheet(
    path: Path,
    columns: Sequence[str],
    problems: list[Problem],
    optional: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    any_header: bool = False,
) -> Sheet:
    """Return a file's table: in a workbook the named `sheet`, or the one with most columns.

    With `any_header`, the fullest row is the header if none names any of the columns.
    """
    fit, file = _header_fit([*columns, *optional]), path.name
    expected = () if any_header else columns
    if is_workbook(path):
        with open_workbook(path) as sheets:
            name = chosen_sheet(sheets, sheet, (_header_fit(columns), fit), file, problems)
            file = sheet_place(path.name, name, sheets)
            problems.append(note(f"The sheet '{name}' was read.", "", file, kind="sheet"))
            rows, merged = sheets[name].read(file, problems)
            problems += unread_sheets(sheets, name, path.name)
        rows = unmerged(_unguarded(rows), merged, fit, file, problems)
        found = _header_and_body(file, rows, fit, expected, problems)
        shown = tuple(each for each in sheets if each == name or not sheets[each].is_hidden)
        return Sheet(file, *found, ".", f"workbook, sheet {name}", name, shown)
    text, encoding = decode_text(path, problems, encoding)
    rows, form = text_rows(tidy(text), fit, file, problems)
    rows = _unguarded(rows) if GUARD in text else rows
    found = _header_and_body(file, rows, fit, expected, problems)
    return Sheet(file, *found, _USUAL_MARK.get(form), f"{encoding}, {form}")


def named_table(
    sheet: Sheet,
    guesses: Sequence[HeadingGuess],
    problems: list[Problem],
    settle: str = "Rename it",
) -> InputTable:
    """Return the table with its columns under their meanings. `settle` says how to end a doubt."""
    lines = [line for line, _ in sheet.body]
    table = InputTable(sheet.file, {}, {}, sheet.header_line, lines, problems, sheet.usual_mark)
    for at, cells in enumerate(sheet.columns()):
        heading, guess = sheet.headings[at], guesses[at]
        key = name_key(guess.meaning or heading)
        if guess.rival:
            table.report(None, heading, guess.rival, f"{settle}, or remove it.")
        elif key in table.cells and guess.meaning + heading:
            table.report(None, heading, "Two columns have this name.", "Rename or remove one.")
        elif key:
            table.headings[key], table.cells[key] = heading, cells
            table.units[key] = parse_heading(heading).unit if guess.meaning else ""
        elif any(cells):
            message = f"Column {at + 1} has no name, and was not read."
            table.warn(None, "", message, "Name it if it is needed.", "unnamed column")
        if guess.doubt:
            table.warn(None, heading, guess.doubt, f"{settle} to be sure.", "doubtful heading")
    for row, (_, cells) in enumerate(sheet.body):
        if any(cells[len(sheet.headings) :]):
            message = f"The row has {len(cells)} cells, but the header has {len(sheet.headings)}."
            remedy = "Look for a stray delimiter, or a decimal comma outside quotes."
            table.report(row, "", message, remedy)
    return table


def _unguarded(rows: list[Row]) -> list[Row]:
    return [(line, list(map(unguarded, cells))) for line, cells in rows]


def _header_fit(columns: Sequence[str]) -> Fit:
    @cache
    def named_by(cell: str) -> str:
        fit, column = max(((likeness(cell, column), column) for column in columns), default=(0, ""))
        return column if fit else ""

    def fit(cells: list[str]) -> int:
        words = (cell for cell in cells[:MAX_COLUMNS] if any(map(str.isalpha, cell[:200])))
        return len(set(map(named_by, words)) - {""})

    return fit


def _header_and_body(
    file: str, rows: list[Row], fit: Fit, columns: Sequence[str], problems: list[Problem]
) -> tuple[int, list[str], list[Row]]:
    """Return the header's line, its headings and the rows, without titles or repeated headers."""
    rows = with_unmerged_groups_joined(rows, fit)
    start = header_index(rows, fit)
    if not rows or (columns and not fit(rows[start][1])):
        message = "No header line was found." if rows else "The file is empty."
        remedy = f"Begin the table with the line {','.join(columns) or 'of headings'}."
        raise InputError([Problem(message, remedy, file, rows[0][0] if rows else None)])
    line, header = rows[start]
    width = max(len(cells) for _, cells in rows[start:])
    if len(header) > MAX_COLUMNS or width * len(rows) > MAX_CELLS:
        raise too_large(file)
    body = [row for row in rows[start + 1 :] if row[1] != header and not _is_comment(row[1])]
    headings = _under_groups(header, rows[start - 1][1]) if start else list(header)
    headings[0] = headings[0].lstrip("#/ ") or headings[0]
    if body and _is_units(body[0][1]):
        units = zip_longest(headings, body.pop(0)[1][: len(headings)], fillvalue="")
        headings = [_with_unit(heading, unit.strip("-()[]")) for heading, unit in units]
    while body and name_key(next(filter(None, body[-1][1]))).rstrip(":") in _TOTALS:
        message = "This row was taken for totals, and not read."
        problems.append(warning(message, "Remove it.", file, body.pop()[0], kind="row of totals"))
    if not body:
        raise NoRowsError([Problem("The table has no rows.", "Add its data.", file, line)])
    if start:
        message = f"What stands above the header, which is row {line}, was taken for titles."
        problems.append(note(message, "", file, kind="title", unused=True))
    return line, headings, body


def _under_groups(header: list[str], above: list[str]) -> list[str]:
    """Return the headings. If some repeat, each takes its group's name from the row above."""
    names = [compact(heading) for heading in header if heading]
    if len(set(names)) == len(names) or sum(map(bool, above)) < 2 or above[0]:
        return list(header)
    groups = above + [""] * len(header)
    for at in range(1, len(groups)):
        groups[at] = groups[at] or groups[at - 1]
    return [f"{groups[at]} {own}".strip() if own else "" for at, own in enumerate(header)]


def _is_units(cells: list[str]) -> bool:
    """Return whether a row has no number, and mostly known units or only brackets and dashes."""
    filled = [cell for cell in cells if cell.strip("-()[]")]
    if any(map(readings, filled)):
        return False
    in_brackets = all(cell[0] + cell[-1] in ("()", "[]") for cell in filled)
    return in_brackets or 2 * sum(bool(unit_named(cell)) for cell in filled) > len(filled)


def _with_unit(heading: str, unit: str) -> str:
    is_wanted = heading and unit and not parse_heading(heading).unit
    return f"{heading} ({unit})" if is_wanted else heading


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "```")) and not any(cells[1:])

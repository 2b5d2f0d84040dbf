"""Finding the table in a delimited text file, as people save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from workbench.errors import InputError, Problem
from workbench.exchange.table import Table, name_key
from workbench.exchange.text_file import read_text

Row = tuple[int, list[str]]  # the line of the file, and its cells

_DELIMITERS = ",;\t| "
_USUAL_MARK = {",": ".", ";": ","}
_HEADER_WITHIN_ROWS = 50
_UNITS = {"", "-", "m", "masl", "metres", "meters", "t", "tonnes", "%", "mj/kg", "kcal/kg"}
_TOTALS = {"total", "totals", "grand total", "sum"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def read_table(path: Path, columns: Sequence[str], problems: list[Problem]) -> Table:
    """The table whose header best matches the required `columns`.

    Faults are added to `problems`; InputError is raised only where there is no table at all.
    """
    text = unicodedata.normalize("NFC", read_text(path, problems)).translate(_INVISIBLE)

    def fit(delimiter: str) -> int:
        start = islice(_rows(text, delimiter, path.name), _HEADER_WITHIN_ROWS)
        return max((_matches(cells, columns) for _, cells in start), default=0)

    delimiter = max(_DELIMITERS, key=fit)
    rows = list(_rows(text, delimiter, path.name))
    return table_from_rows(path.name, rows, columns, problems, _USUAL_MARK.get(delimiter))


def table_from_rows(
    file: str,
    rows: Sequence[Row],
    columns: Sequence[str],
    problems: list[Problem],
    usual_mark: str | None = ".",
) -> Table:
    """Rows above the header are titles. Copies of the header further down are passed over."""
    fits = [_matches(cells, columns) for _, cells in rows[:_HEADER_WITHIN_ROWS]]
    if not any(fits):
        message = "No header line was found." if rows else "The file is empty."
        remedy = f"Begin the table with the line {','.join(columns)}."
        raise InputError([Problem(message, remedy, file, rows[0][0] if rows else None)])
    start = fits.index(max(fits))
    header_line, header = rows[start]
    body = [row for row in rows[start + 1 :] if row[1] != header and not _is_comment(row[1])]
    body = _without_trimmings(file, body, problems)
    if not body:
        raise InputError([Problem("The table has no rows.", "Add its data.", file, header_line)])
    table = Table(file, {}, {}, header_line, [line for line, _ in body], problems, usual_mark)
    for index, heading in enumerate(header):
        _add_column(table, index, heading, [c[index] if index < len(c) else "" for _, c in body])
    for row, (_, cells) in enumerate(body):
        if any(cells[len(header) :]):
            message = f"The row has {len(cells)} cells, but the header has {len(header)}."
            remedy = "Look for a stray delimiter, or a decimal comma outside quotes."
            table.report(row, "", message, remedy)
    table.require(columns)
    return table


def _without_trimmings(file: str, body: list[Row], problems: list[Problem]) -> list[Row]:
    """Leave out a first row of metric units, and a last row of totals."""

    def leave_out(row: Row, what: str) -> None:
        message = f"This row was taken for {what}, and not read."
        problems.append(Problem(message, "Remove it.", file, row[0], severity="warning"))

    if body and all(name_key(cell).strip("()[]") in _UNITS for cell in body[0][1]):
        leave_out(body[0], "units")
        body = body[1:]
    if body and name_key(next(filter(None, body[-1][1]))).rstrip(":") in _TOTALS:
        leave_out(body[-1], "totals")
        body = body[:-1]
    return body


def _add_column(table: Table, index: int, heading: str, cells: list[str]) -> None:
    if heading in table:
        table.report(None, heading, "Two columns have this name.", "Rename or remove one.")
    elif heading:
        table.headings[name_key(heading)] = heading
        table.cells[name_key(heading)] = cells
    elif any(cells):
        message = f"Column {index + 1} has no name, and was not read."
        table.report(None, "", message, "Name it if it is needed.", "warning")


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(cells[1:])


def _matches(cells: list[str], columns: Sequence[str]) -> int:
    return len(set(map(name_key, cells)) & set(map(name_key, columns)))


def _rows(text: str, delimiter: str, file: str) -> Iterator[Row]:
    """The rows that hold anything."""
    if delimiter == " ":
        text = re.sub(r"(?m)^ +", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                yield line, trimmed
            line = reader.line_num + 1
    except csv.Error as error:
        problem = Problem("A cell never ends.", 'Look for an unclosed quote (").', file, line)
        raise InputError([problem]) from error

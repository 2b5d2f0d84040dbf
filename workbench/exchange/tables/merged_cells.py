"""Giving each row the value of a cell that is merged over it, and each column its heading."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

from workbench.errors import Problem, note, warning
from workbench.exchange.tables.headings import (
    CUBIC_METRES_IN,
    TONNES_IN,
    USUAL_NAME,
    likeness,
    parse_heading,
    unit_named,
)
from workbench.exchange.tables.sheet_markup import MergedCells
from workbench.exchange.tables.table import Row
from workbench.exchange.tables.text_rows import Fit, header_index
from workbench.exchange.tables.two_row_headings import are_headings, joined_headings

_AMOUNTS = ("raw_t", "clean_t", "thickness", "parting")
_AMOUNT_WORDS = re.compile(r"tonn|tons|volume|bcm", re.IGNORECASE)


def unmerged(
    rows: list[Row], merged: Sequence[MergedCells], fit: Fit, file: str, problems: list[Problem]
) -> list[Row]:
    """Return the rows with each merged value in every row that it spans.

    A heading is not carried into the row of units under it. Nor is an amount, such as tonnes,
    carried down: it would count twice.
    """
    if not merged or not rows:
        return rows
    filled = _filled(rows, merged)
    rows = _with_shared_headings(rows, merged, header_index(filled, fit), fit)
    filled = _filled(rows, merged)
    line, header = filled[header_index(filled, fit)]
    carried = []
    for cells in merged:
        heading = header[cells.column - 1] if cells.column <= len(header) else ""
        if cells.first_row <= line:
            carried.append(replace(cells, last_row=min(cells.last_row, line)))
        elif _spanned(rows, cells) and _is_amount(heading):
            message = "One amount is merged over several rows, and was given to the first alone."
            remedy = "Unmerge it, and give each row its own."
            problems.append(
                warning(message, remedy, file, cells.first_row, heading, kind="merged amount")
            )
        elif _spanned(rows, cells):
            carried.append(cells)
            message = "A cell that is merged over several rows counts for each of them."
            problems.append(note(message, "", file, column=heading, kind="merged cells"))
    return _filled(rows, carried)


def _with_shared_headings(
    rows: list[Row], merged: Sequence[MergedCells], header: int, fit: Fit
) -> list[Row]:
    """Return the rows with what is merged across columns given to each of them.

    That is a unit under the headings, or the name of a group over them, as "Depth (ft)" is over
    From and To. `header` is the index of a row of headings.
    """
    rows, groups = list(rows), dict[int, list[range]]()
    near = {rows[at][0]: at for at in range(max(header - 1, 0), min(header + 2, len(rows)))}
    for cells in merged:
        at, columns = near.get(cells.first_row), range(cells.column - 1, cells.last_column)
        if at is None or len(columns) < 2 or columns.start >= len(rows[at][1]):
            continue
        line, own = rows[at]
        text = own[columns.start]
        if at > header and unit_named(text):
            rows[at] = line, [*own[: columns.start], *[text] * len(columns), *own[columns.stop :]]
        elif at <= header and at + 1 < len(rows) and are_headings(rows[at + 1][1], columns):
            is_title = sum(map(bool, own)) == 1 and not any(rows[at + 1][1][: columns.start])
            if not is_title:
                groups.setdefault(at, []).append(columns)
    if groups:
        at = max(groups)
        line, lower = rows[at + 1]
        rows[at : at + 2] = [(line, joined_headings(rows[at][1], lower, groups[at], fit))]
    return rows


def _filled(rows: list[Row], merged: Sequence[MergedCells]) -> list[Row]:
    filled = [(line, list(cells)) for line, cells in rows]
    for cells in merged:
        spanned = _spanned(rows, cells)
        for at in spanned:
            row = filled[at][1]
            row += [""] * (cells.column - len(row))
            row[cells.column - 1] = rows[spanned.start - 1][1][cells.column - 1]
    return filled


def _spanned(rows: list[Row], cells: MergedCells) -> range:
    """Return the indices of the rows below the first that the cells span, if they hold a value."""
    top = bisect_left(rows, cells.first_row, key=lambda row: row[0])
    if top == len(rows) or rows[top][0] != cells.first_row:
        return range(0)
    if cells.column > len(rows[top][1]) or not rows[top][1][cells.column - 1]:
        return range(0)
    return range(top + 1, bisect_right(rows, cells.last_row, key=lambda row: row[0]))


def _is_amount(heading: str) -> bool:
    unit = parse_heading(heading).unit
    if unit in TONNES_IN or unit in CUBIC_METRES_IN or _AMOUNT_WORDS.search(heading):
        return True
    return any(likeness(heading, amount) >= USUAL_NAME for amount in _AMOUNTS)

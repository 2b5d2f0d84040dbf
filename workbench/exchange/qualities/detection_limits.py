"""Results that a laboratory could not measure exactly, such as <0.1."""

import re

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.exchange.tables.numerals import readings
from workbench.exchange.tables.table import InputTable

BELOW_SHARE = 0.5  # of its limit, for a result below it: the middle of what it can be
_BEYOND = re.compile(r"(?:(<=?|≤|＜|less than|below)|>=?|≥|＞|more than|above)\s*(.+)", re.I)
_NO_LIMIT = re.compile(r"<\s*(?:lod|loq|lor|m?dl)|b\.?d\.?l\.?|b\.?l\.?d\.?|trace|tr\.?", re.I)


def bare_number(cell: str) -> str:
    """Return a cell without any sign of a limit, or "" for a word such as BDL that gives none."""
    found = _BEYOND.fullmatch(cell)
    if found and readings(found[2].rstrip("% ")):
        return found[2]
    return "" if _NO_LIMIT.fullmatch(cell) else cell


def read_results(table: InputTable, column: str, required: bool) -> tuple[Floats, Bools, Bools]:
    """Return a column's numbers, the rows that give only a limit, and those that give none.

    A result below its limit is half of it, one above is the limit, and one with none is NaN.
    """
    cells = table.column(column)
    bare = {cell: bare_number(cell) for cell in set(cells)}
    inexact = {cell for cell, number in bare.items() if number != cell}
    if not inexact:
        none = np.zeros(len(table), dtype=bool)
        return table.numbers(column, required), none, none
    below = {cell for cell in inexact if (found := _BEYOND.fullmatch(cell)) and found[1]}
    plain = table.with_column(column, [bare[cell] for cell in cells])
    values = plain.numbers(column, required) * [BELOW_SHARE if c in below else 1 for c in cells]
    is_inexact = np.array([cell in inexact for cell in cells])
    return values, is_inexact & ~np.isnan(values), is_inexact & np.isnan(values)

"""Reading the blocks already mined, by their centres, their names or their columns and rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from workbench.deposit.mined import MinedLine
from workbench.errors import Problem
from workbench.exchange.coal_columns import spelt_seams
from workbench.exchange.mined.amounts import mined_amounts
from workbench.exchange.tables.table import InputTable
from workbench.exchange.tables.table_file import read_table

COLUMNS = ("seam", "column", "row", "share", "block")
PLACES = ("block", "seam", "column", "row", "bench", "x", "y")


def read_mined(
    path: Path, seam_names: Sequence[str], problems: list[Problem]
) -> tuple[MinedLine, ...]:
    """Return the lines of a file of mined blocks. Names count where it has numbers as well."""
    table, places = read_places(path, seam_names, problems)
    lines = tuple(
        replace(place, share=of.share, tonnes=of.tonnes, is_clean=of.is_clean, is_left=of.is_left)
        for place, of in zip(places, mined_amounts(table, PLACES), strict=True)
    )
    _warn_of_repeats(table, lines)
    return lines


def read_places(
    path: Path, seam_names: Sequence[str], problems: list[Problem]
) -> tuple[InputTable, list[MinedLine]]:
    """Return a table of blocks, and a line for each row with its place but no amount."""
    found: list[Problem] = []
    table = replace(read_table(path, COLUMNS, found, ("bench", "x", "y")), problems=problems)
    problems += [each for each in found if each.column not in COLUMNS or each.column in table]
    has_centres = "x" in table and "y" in table
    places: dict[str, list[Any]]
    if "block" in table:
        places = {"block": table.texts("block").tolist()}
        if has_centres and "seam" in table:
            places["seam"] = spelt_seams(table, seam_names)
    else:
        places = _numbered_places(table, seam_names, has_centres)
    if has_centres:
        is_needed = "block" not in table and "column" not in table
        for axis in "xy":
            metres = table.metres(axis, required=is_needed, signed=True).tolist()
            places[axis] = [None if math.isnan(value) else value for value in metres]
    _note_places(table, list(places))
    return table, [
        MinedLine(line, **{name: values[row] for name, values in places.items()})
        for row, line in enumerate(table.lines)
    ]


def _numbered_places(
    table: InputTable, seam_names: Sequence[str], has_centres: bool
) -> dict[str, list[Any]]:
    """Return each row's seam and any column, row and bench, by the name of the line's field."""
    if "seam" not in table and has_centres and len(seam_names) == 1:
        table = table.filled("seam", seam_names[0])
    table.require(["seam"] if has_centres else ["seam", "column"])
    places: dict[str, list[Any]] = {"seam": spelt_seams(table, seam_names)}
    if "column" in table:
        places["column"] = table.indices("column").tolist()
        places |= {name: table.indices_or_blank(name) for name in ("row", "bench")}
    return places


def _note_places(table: InputTable, used: Sequence[str]) -> None:
    for key in PLACES:
        if table.headings.get(key):
            is_used = key in used
            message = "Read as the place of the coal." if is_used else "Others give the place."
            table.note(key, message, unused=not is_used)


def _warn_of_repeats(table: InputTable, lines: Sequence[MinedLine]) -> None:
    """Warn of parts of one block on several lines, which may be meant to add up."""
    places = ((of.block, of.seam, of.column, of.row, of.bench, of.x, of.y) for of in lines)
    for row, earlier in table.repeats(places):
        if lines[row].tonnes is not None or lines[row].share < 1:
            message = f"Row {lines[earlier].line} names the same coal, and only the later counts."
            remedy = "Give one line with all that is gone."
            table.warn(row, "", message, remedy, "mined twice")

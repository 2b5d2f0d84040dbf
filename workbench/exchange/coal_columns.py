"""The seam and quality columns, which drill holes and block models share."""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.exchange.numerals import is_unknown, readings
from workbench.exchange.table import Table, name_key
from workbench.settings.quality import MOISTURE_OF, PERCENTAGES

BLOCK_COLUMNS = ("block", "seam", "row", "column", "bench", "raw_t", "clean_t")
GEOMETRY_COLUMNS = ("x", "y", "top_m", "thickness_m")
UNKNOWN_SEAM = -2


def read_seams(table: Table, seam_names: Sequence[str], required: bool) -> Ints:
    """Each row's index into `seam_names`; -1 for an empty cell, UNKNOWN_SEAM for another name."""
    cells = table.texts("seam", required)
    seam = np.full(len(table), -1, dtype=np.int64)
    for cell in dict.fromkeys(cells[cells != ""].tolist()):
        rows = np.flatnonzero(cells == cell)
        seam[rows] = index = _seam_index(cell, seam_names)
        if index == UNKNOWN_SEAM and seam_names:
            more = f" ({len(rows)} rows have it)" if len(rows) > 1 else ""
            remedy = f"Use one of {', '.join(seam_names)}, or add a [[seam]] of this name."
            table.report(int(rows[0]), "seam", f"The seam '{cell}' is not known{more}.", remedy)
    return seam


def _seam_index(cell: str, seam_names: Sequence[str]) -> int:
    if cell in seam_names:
        return seam_names.index(cell)
    # A spreadsheet turns the name 02 into 2 or 2.0.
    value = readings(cell).get(".")
    alike = [
        index
        for index, name in enumerate(seam_names)
        if name_key(name) == name_key(cell)
        or (value is not None and value == readings(name).get("."))
    ]
    return alike[0] if len(alike) == 1 else UNKNOWN_SEAM


def read_qualities(
    table: Table, fixed: Sequence[str], needed: Sequence[str], complete: bool
) -> dict[str, Floats]:
    """Every column of numbers but the `fixed` ones, spelt as in `needed` where it is among them.

    With `complete`, a needed quality must be in every row, and any other with gaps is left out.
    """
    spelling = {name_key(name): name for name in (*PERCENTAGES, *needed)}
    qualities = {}
    for heading in _quality_headings(table, fixed, needed):
        name = spelling.get(name_key(heading), heading)
        if name not in needed and not _holds_numbers(table.column(name)):
            message = "The column does not hold numbers, and was not read."
            table.report(None, heading, message, "Remove it if it is not a quality.", "warning")
            continue
        values = table.numbers(name, required=complete and name in needed)
        if name_key(name) in PERCENTAGES:
            _check_percentage(table, name, values)
        if complete and name not in needed and np.isnan(values).any():
            row, message = int(np.isnan(values).argmax()), "The column has gaps, and was not read."
            table.report(row, heading, message, "Fill them in to have it reported.", "warning")
        else:
            qualities[name] = values
    order = [*needed, *sorted(qualities, key=name_key)]  # whatever the order of the columns
    return {name: qualities[name] for name in order if name in qualities}


def _quality_headings(table: Table, fixed: Sequence[str], needed: Sequence[str]) -> list[str]:
    """A quality cannot share its name with another column of blocks.csv."""
    reserved = [*fixed, *BLOCK_COLUMNS, *GEOMETRY_COLUMNS]
    for name in needed:
        if name_key(name) in map(name_key, reserved):
            remedy = "Rename it, here and in [contract.quality]."
            table.report(None, name, "A quality cannot have this name.", remedy)
    headings = table.other_columns(reserved)
    for heading in table.other_columns([*fixed, *needed, *headings]):
        table.report(
            None, heading, "This is not a quality, and was not read.", "Remove it.", "warning"
        )
    return headings


def _holds_numbers(cells: Sequence[str]) -> bool:
    known = [cell for cell in cells if not is_unknown(cell)][:200]
    return 2 * sum(bool(readings(cell)) for cell in known) > len(known)


def _check_percentage(table: Table, name: str, values: Floats) -> None:
    table.refuse(
        (values < 0) | (values > 100) | ((values == 100) & (name in MOISTURE_OF.values())),
        name,
        lambda row: f"{values[row]:g} is not a possible percentage.",
        "Give a value from 0 to 100.",
    )

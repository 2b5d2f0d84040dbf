"""The seam and quality columns, which drill holes and block models share."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.exchange.qualities.column import StandIns
from workbench.exchange.qualities.detection_limits import bare_number
from workbench.exchange.qualities.understanding import read_column, understand
from workbench.exchange.tables.heading_words import QUALITY_OF
from workbench.exchange.tables.headings import compact, parse_heading
from workbench.exchange.tables.numerals import first_reading, is_unknown, readings
from workbench.exchange.tables.table import InputTable, name_key, nearest
from workbench.settings.mine import Settings
from workbench.settings.quality import PERCENTAGES

BLOCK_COLUMNS = ("block", "seam", "row", "column", "bench", "raw_t", "clean_t")
GEOMETRY_COLUMNS = ("x", "y", "top_m", "thickness_m")
UNKNOWN_SEAM = -2
CELLS_JUDGED = 200  # enough to tell a column of numbers from one of text

Names = Sequence[str]


def read_seams(table: InputTable, seam_names: Names) -> Ints:
    """Return each row's index into `seam_names`: -1 for an empty cell, or UNKNOWN_SEAM."""
    cells = table.texts("seam")
    seam = np.full(len(table), -1, dtype=np.int64)
    for cell in dict.fromkeys(cells[cells != ""].tolist()):
        rows = np.flatnonzero(cells == cell)
        seam[rows] = index = seam_index(cell, seam_names)
        if index == UNKNOWN_SEAM and seam_names:
            more = f" ({len(rows)} rows have it)" if len(rows) > 1 else ""
            remedy = f"Use one of {', '.join(seam_names)}, or add a [[seam]] of this name."
            table.report(int(rows[0]), "seam", f"The seam '{cell}' is not known{more}.", remedy)
    return seam


def spelt_seams(table: InputTable, seam_names: Names) -> list[str]:
    """Return each row's seam as mine.toml spells it, and report those that it does not list."""
    cells = table.texts("seam").tolist()
    index_of = {cell: seam_index(cell, seam_names) for cell in set(cells)}
    for row, cell in enumerate(cells):
        if cell and seam_names and index_of[cell] < 0:
            remedy = f"The nearest is '{nearest(cell, seam_names)}'."
            table.report(row, "seam", f"mine.toml lists no seam '{cell}'.", remedy)
    return [seam_names[index_of[cell]] if index_of[cell] >= 0 else cell for cell in cells]


def seam_index(cell: str, seam_names: Names) -> int:
    """Return the index of the one seam that a cell names, however spelt, or UNKNOWN_SEAM."""
    if cell in seam_names:
        return seam_names.index(cell)
    alike = [index for index, name in enumerate(seam_names) if name_key(name) == name_key(cell)]
    alike = alike or [
        index
        for index, name in enumerate(seam_names)
        if _bare_seam_name(name) == _bare_seam_name(cell)
    ]
    return alike[0] if len(alike) == 1 else UNKNOWN_SEAM


def _bare_seam_name(name: str) -> str | float:
    """Return a name without the word seam, as a number if it is one: 02 may have become 2.0."""
    name = name_key(name).removeprefix("seam").removesuffix("seam").strip()
    number = first_reading(name)
    return name if number is None else number


def read_qualities(
    table: InputTable,
    fixed: Names,
    needed: Names,
    complete: bool,
    settings: Settings | None = None,
    in_use: Bools | None = None,
    stand_ins: StandIns | None = None,
) -> dict[str, Floats]:
    """Return each column of numbers but the `fixed` ones, spelt as in `needed` if it is there.

    With `complete`, a needed quality must be in every row, and any other with gaps is left out.
    Each column but the `fixed` ones is noted, as used or as unused. `settings` give the kinds and
    units, to which the values are converted. Rows that are not `in_use` hold no coal, and
    `stand_ins` finds the values for blocks that were not sampled.
    """
    columns = []
    # Holes take mine.toml's spelling of any quality that it names, and blocks only of those needed.
    stated = {}
    if settings and not complete:
        stated = {name_key(name): name for name in settings.assay.quality}
    for heading, own in _quality_names(table, fixed, needed).items():
        name = own if own in needed else stated.get(name_key(own), own)
        if name not in needed and not holds_numbers(table.column(heading)):
            message = "The column does not hold numbers, and was not read."
            _pass_over(table, None, heading, message, "Remove it if it is not a quality.")
            continue
        column = read_column(table, heading, name, complete, name in needed, settings)
        if complete and name not in needed and (gaps := np.isnan(column.values)).any():
            message = "The column has gaps, and was not read."
            remedy = "Fill them in to have it reported."
            _pass_over(table, int(gaps.argmax()), heading, message, remedy)
        else:
            columns.append(column)
    columns.sort(key=lambda column: (column.name not in needed, name_key(column.name)))
    understand(columns, settings, in_use, stand_ins)
    qualities = {column.name: column.values for column in columns}
    order = [*needed, *sorted(qualities, key=name_key)]  # whatever the order of the columns
    return {name: qualities[name] for name in order if name in qualities}


def quality_name(heading: str) -> str:
    """Return one name however a heading is written: `Sulfur %` and `SULFUR` give `sulfur`."""
    parsed = parse_heading(heading)
    name = " ".join(filter(None, [parsed.stem, parsed.remark])).casefold()
    if parsed.basis:
        return heading.casefold()
    return name if name in PERCENTAGES else QUALITY_OF.get(compact(name), name)


def _pass_over(table: InputTable, row: int | None, column: str, message: str, remedy: str) -> None:
    table.warn(row, column, message, remedy, "column not read")
    table.note(column, message, remedy, unused=True)


def _quality_names(table: InputTable, fixed: Names, needed: Names) -> dict[str, str]:
    """Return each quality's name by column. A header as in the manual keeps its spelling."""
    spelling = {name_key(name): name for name in (*PERCENTAGES, *needed)}
    as_in_manual = all(table.headings.get(name_key(name), name) == name for name in fixed)
    names: dict[str, str] = {}
    headings = _quality_headings(table, fixed, needed)
    taken = {*map(name_key, (*headings, *BLOCK_COLUMNS, *GEOMETRY_COLUMNS))}
    for heading in headings:
        name = quality_name(heading)
        is_plain = as_in_manual and not re.search(r"[(\[%]", heading)
        if is_plain or (name_key(name) in taken and name_key(name) != name_key(heading)):
            name = heading
        names[heading] = spelling.get(name_key(name), name)
        taken.add(name_key(name))
    return names


def _quality_headings(table: InputTable, fixed: Names, needed: Names) -> list[str]:
    """Return the columns that may be qualities. None may be named as a column of blocks.csv."""
    reserved = [*fixed, *BLOCK_COLUMNS, *GEOMETRY_COLUMNS]
    for name in needed:
        if name_key(name) in map(name_key, reserved):
            remedy = "Rename it, here and in [contract.quality]."
            table.report(None, name, "A quality cannot have this name.", remedy)
    headings = table.other_columns(reserved)
    for heading in table.other_columns([*fixed, *needed, *headings]):
        message = "This is not a quality, and was not read."
        _pass_over(table, None, heading, message, "Remove it.")
    return headings


def holds_numbers(cells: Sequence[str]) -> bool:
    """Return whether most of the first known cells are numbers."""
    known = list(islice((cell for cell in cells if not is_unknown(cell)), CELLS_JUDGED))
    return 2 * sum(bool(readings(bare_number(cell).rstrip("% "))) for cell in known) > len(known)

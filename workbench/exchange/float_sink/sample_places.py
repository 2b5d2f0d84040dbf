"""Whose each row of a float-sink table is: its seam, its hole and its sample."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.survey import Holes
from workbench.exchange.coal_columns import UNKNOWN_SEAM, seam_index
from workbench.exchange.float_sink.float_sink_columns import OF_THE_SAMPLE
from workbench.exchange.tables.table import InputTable, name_key, nearest
from workbench.settings.holes import IGNORE
from workbench.settings.mine import Settings

EVERY_SEAM = -1  # of a table that names none


def with_names_repeated(
    table: InputTable, sheet: str, settings: Settings, holes: Holes | None
) -> InputTable:
    """Return the table with each sample's names on all its rows, and not only on its first.

    A sheet that is called after a seam or a hole stands in for that column.
    """
    cells = dict(table.cells)
    if sheet and "seam" not in table and seam_index(sheet, settings.seam_names) >= 0:
        cells["seam"] = [sheet] * len(table)
    elif sheet and "hole" not in table and holes and name_key(sheet) in map(name_key, holes.name):
        cells["hole"] = [sheet] * len(table)
    keys = [key for key in map(name_key, OF_THE_SAMPLE) if key in cells]
    columns = {key: list(cells[key]) for key in keys}
    for row in range(1, len(table)):
        is_new = any(own[row] not in ("", own[row - 1]) for own in columns.values())
        for key, own in columns.items():
            is_carried = not is_new or _goes_on(key, row, columns)
            own[row] = own[row] or (own[row - 1] if is_carried else "")
    return replace(table, cells=cells | columns)


def _goes_on(key: str, row: int, columns: dict[str, list[str]]) -> bool:
    """Return whether a blank goes on from the row above although another sample or size begins."""

    def begins(*names: str) -> bool:
        return any(
            columns[of][row] not in ("", columns[of][row - 1]) for of in names if of in columns
        )

    if key in ("seam", "hole"):
        return True
    if key in ("x", "y"):
        return not begins("hole")
    return key not in ("size", "size share") and not begins("seam", "hole", "sample")


def seams_of_rows(table: InputTable, settings: Settings, holes: Holes | None) -> Ints:
    """Return each row's seam: an index, EVERY_SEAM, or UNKNOWN_SEAM if it is not modelled."""
    names = settings.seam_names
    if "seam" in table:
        return _named_seams(table, settings)
    if len(names) > 1 and holes is not None and all(key in table for key in ("hole", "from", "to")):
        table.note("", "Each sample is of the seam that its hole has at that depth.", kind="seam")
        return _seams_at_depth(table, holes)
    if len(names) > 1:
        message = "The table names no seam, so it is used for all of them."
        table.warn(None, "", message, "Add a column 'seam' if they differ.", "one test for all")
    return np.full(len(table), EVERY_SEAM)


def _named_seams(table: InputTable, settings: Settings) -> Ints:
    cells, names = table.texts("seam"), settings.seam_names
    source = settings.holes or settings.blocks
    goes_to = {name_key(name): to for name, to in (source.seams if source else {}).items()}
    seam = np.full(len(table), UNKNOWN_SEAM)
    for cell in dict.fromkeys(cells[cells != ""].tolist()):
        name, is_own = goes_to.get(name_key(cell), cell), cells == cell
        seam[is_own] = index = seam_index(name, names)
        if index == UNKNOWN_SEAM and name != IGNORE:
            message = f"The mine has no seam '{cell}', so its rows are not used."
            remedy = f"The nearest is '{nearest(cell, names)}'."
            table.warn(int(is_own.argmax()), "seam", message, remedy, "seam not modelled")
    return seam


def _seams_at_depth(table: InputTable, holes: Holes) -> Ints:
    middle_m = (table.metres("from") + table.metres("to")) / 2
    names, roof_m = np.array([name_key(name) for name in holes.name]), holes.collar_m - holes.top_m
    seam, missed = np.full(len(table), UNKNOWN_SEAM), set()
    for row, hole in enumerate(table.column("hole")):
        into_m: Floats = middle_m[row] - roof_m
        is_there = (names == name_key(hole)) & (into_m >= 0) & (into_m <= holes.thickness_m)
        if is_there.any():
            seam[row] = holes.seam[is_there][0]
        elif np.isfinite(middle_m[row]) and (hole, middle_m[row]) not in missed:
            missed.add((hole, middle_m[row]))
            message = "The hole has no seam at this depth, so the sample is not used."
            table.warn(
                row, "from", message, "Check it, or add a column 'seam'.", "sample in no seam"
            )
    return seam


def place_in(holes: Holes | None, hole: str, seam: int) -> tuple[float, float] | None:
    """Return the x and y at which a hole cuts a seam, or else of its collar; None if unknown."""
    if holes is None:
        return None
    own = np.flatnonzero([name_key(name) == name_key(hole) for name in holes.name])
    if not len(own):
        return None
    x, y = holes.points[own[(holes.seam[own] == seam).argmax()]].tolist()
    return x, y

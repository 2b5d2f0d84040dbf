"""Reading drill holes: one row for each hole and seam."""

from collections.abc import Callable, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import Holes
from workbench.errors import Problem
from workbench.exchange.coal_columns import read_qualities, read_seams
from workbench.exchange.table import Table
from workbench.exchange.table_file import read_table
from workbench.settings.holes import HolesSource
from workbench.settings.mine import Settings

HOLE_COLUMNS = ("hole", "x", "y", "collar", "seam", "from", "to")
SAME_POINT_M = 0.01


def read_holes(
    source: HolesSource,
    locate: Callable[[str], Path | None],
    seam_names: Sequence[str],
    qualities: Sequence[str],
    problems: list[Problem],
    settings: Settings | None = None,
) -> Holes | None:
    """The result is of use only if no error was added to `problems`."""
    if (path := locate("file")) is None:
        return None
    table = read_table(path, (*HOLE_COLUMNS, *qualities), problems)
    collar_m = table.numbers("collar")
    from_m, to_m = (table.numbers(column, required=False) for column in ("from", "to"))
    holes = Holes(
        name=table.texts("hole"),
        x=table.numbers("x"),
        y=table.numbers("y"),
        collar_m=collar_m,
        seam=read_seams(table, seam_names, required=False),
        top_m=collar_m - from_m,
        thickness_m=to_m - from_m,
        quality=read_qualities(table, HOLE_COLUMNS, qualities, complete=False),
    )
    _check_intervals(table, holes, from_m, to_m)
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(holes.name.tolist()):
        rows_of.setdefault(name, []).append(row)
    rows_of.pop("", None)
    for rows in rows_of.values():
        _check_collar(table, holes, rows)
        _check_seam_order(table, holes, rows, from_m, to_m)
    if all(column in table for column in HOLE_COLUMNS):
        _check_seams_are_known(table, holes, seam_names, qualities)
    return holes


def _check_intervals(table: Table, holes: Holes, from_m: Floats, to_m: Floats) -> None:
    table.refuse(
        from_m < 0,
        "from",
        lambda row: f"The depth {from_m[row]:g} is above the collar.",
        "Give depths downward from the collar.",
    )
    table.refuse(
        to_m < from_m,
        "to",
        lambda row: f"The interval is reversed: from {from_m[row]:g} to {to_m[row]:g}.",
        "'from' is the depth of the roof, and 'to' of the floor.",
    )
    table.refuse(
        (holes.seam == -1) & (to_m > from_m) & ("seam" in table),
        "seam",
        lambda _: "The interval has no seam.",
        "Name its seam.",
    )
    keys = zip(holes.name.tolist(), holes.seam.tolist(), strict=True)
    for row, first in table.repeats(key if key[0] and key[1] >= 0 else None for key in keys):
        message = f"Row {table.lines[first]} has the same hole and seam."
        table.report(row, "seam", message, "Give one interval, from the seam's roof to its floor.")


def _check_collar(table: Table, holes: Holes, rows: list[int]) -> None:
    first = rows[0]
    for row in rows[1:]:
        for column, values in (("x", holes.x), ("y", holes.y), ("collar", holes.collar_m)):
            if abs(values[row] - values[first]) > SAME_POINT_M:
                message = (
                    f"The hole has two collars: {values[row]:.10g} here, "
                    f"and {values[first]:.10g} in row {table.lines[first]}."
                )
                table.report(row, column, message, "Correct one, or rename one of the holes.")


def _check_seam_order(
    table: Table, holes: Holes, rows: list[int], from_m: Floats, to_m: Floats
) -> None:
    by_seam = {holes.seam[r]: r for r in rows if holes.seam[r] >= 0 and to_m[r] > from_m[r]}
    for upper, lower in combinations([by_seam[seam] for seam in sorted(by_seam)], 2):
        other = f"that of row {table.lines[upper]} ({from_m[upper]:g} to {to_m[upper]:g})"
        if to_m[lower] <= from_m[upper]:
            remedy = "Check the seam names, and list the seams top first."
            table.report(lower, "seam", f"The interval lies above {other}.", remedy, "warning")
        elif from_m[lower] < to_m[upper]:
            table.report(lower, "from", f"The interval overlaps {other}.", "Correct the depths.")


def _check_seams_are_known(
    table: Table, holes: Holes, seam_names: Sequence[str], qualities: Sequence[str]
) -> None:
    for index, name in enumerate(seam_names):
        own = holes.seam == index
        if not (holes.thickness_m[own] > 0).any():
            remedy = "Add its intervals, or remove its [[seam]]."
            table.report(None, "seam", f"No hole has coal of seam '{name}'.", remedy)
            continue
        for quality in qualities:
            if quality in holes.quality and np.isnan(holes.quality[quality][own]).all():
                message = f"No hole gives {quality} for seam '{name}'."
                table.report(None, quality, message, "The contract needs at least one value.")

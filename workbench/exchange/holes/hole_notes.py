"""Notes of how the columns and holes of drill hole tables were understood."""

from collections.abc import Sequence

import numpy as np

from workbench.deposit.survey import Holes
from workbench.errors import note
from workbench.exchange.tables.table import InputTable, name_key
from workbench.problem_groups import listing

MOST_NAMED = 60  # holes used alike, beyond which a few stand for all; every unused one is named
_READ_AS = {
    "hole": "the hole's name",
    "x": "the easting, in {}",
    "y": "the northing, in {}",
    "collar": "the elevation of the collar, in {}",
    "depth": "the length of the hole, in {}, which shows what seams it passed",
    "seam": "the seam's name",
    "from": "the depth of the top, in {} along the hole",
    "to": "the depth of the base, in {} along the hole",
    "roof": "the elevation of the roof, in {}",
    "floor": "the elevation of the floor, in {}",
    "thickness": "the thickness, in {}",
    "parting": "the rock within the interval, in {}",
    "density": "the density by which samples are weighed",
    "rock": "the lithology",
    "rock_share": "the lithology's percentage of an interbedded unit",
    "sequence": "the number of a row within its unit",
}
_OF_A_COLLAR = ("hole", "x", "y", "collar", "depth")


def note_column(
    table: InputTable, column: str, message: str, unused: bool = False, kind: str = "column"
) -> None:
    """Note how a column was read, if the table has it. Its unit fills any {} of the message."""
    key = name_key(column)
    if key in table.headings:
        text = message.replace("{}", table.units.get(key) or "m")
        table.note(column, text, kind=kind, unused=unused)


def note_meanings(table: InputTable, is_collars: bool = False) -> None:
    """Note the meaning of each column but the qualities and directions, which have their own."""
    for meaning in _OF_A_COLLAR if is_collars else _READ_AS:
        note_column(table, meaning, f"Read as {_READ_AS[meaning]}.")
    if is_collars:
        message = "Collars give only the place and direction of holes."
        for spare in table.other_columns([*_OF_A_COLLAR, "dip", "azimuth"]):
            note_column(table, spare, message, unused=True)


def note_holes(table: InputTable, names: Sequence[str], message: str, unused: bool = False) -> None:
    """Note what became of some holes, if there are any."""
    if len(names) > MOST_NAMED and not unused:
        text = f"{len(names):,} holes ({listing(names)}): {message}"
        table.problems.append(note(text, "", table.file, kind="hole"))
    else:
        table.problems.extend(
            note(message, "", table.file, hole=name, kind="hole", unused=unused) for name in names
        )


def note_uses(table: InputTable, holes: Holes, seam_names: Sequence[str]) -> None:
    """Note which holes give each seam, which give the ground alone, and which give nothing."""
    for seam, name in enumerate(seam_names):
        note_holes(table, holes.name[holes.found(seam)].tolist(), f"Used for seam {name}.")
        message = f"Seam {name} is absent, and thins to nothing there."
        absent = (holes.seam == seam) & (holes.thickness_m == 0)
        note_holes(table, holes.name[absent].tolist(), message)
    for quality, values in holes.coal_quality.items():
        banded = list(dict.fromkeys(holes.name[np.isfinite(values)].tolist()))
        note_holes(table, banded, f"The plant removes its stone bands at their assayed {quality}.")
    is_bare, has_collar = holes.seam < 0, np.isfinite(holes.collar_m)
    note_holes(table, holes.name[is_bare & has_collar].tolist(), "Used for the ground alone.")
    message = "It has neither a seam nor the elevation of its collar."
    note_holes(table, holes.name[is_bare & ~has_collar].tolist(), message, unused=True)

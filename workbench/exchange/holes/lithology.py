"""A table's lithologies as coal or rock, and what is said of each."""

import numpy as np

from workbench.arrays import Ints, Texts
from workbench.exchange.holes.hole_notes import note_column
from workbench.exchange.holes.log_words import is_coallog_coal, material_of
from workbench.exchange.tables.table import InputTable, name_key
from workbench.problem_groups import listing
from workbench.settings.holes import HolesSource

MOST_NAMED = 100  # lithologies in one note: more are descriptions, and not codes
_SAY_WHICH = 'Say whether it is "coal" or "rock" under [holes.rocks].'
_READ_AS = {
    "coal": "Read as coal",
    "rock": "Read as rock, which is waste or parting",
    "lost": "Read as lost core, which is coal only where the row names a seam",
    "void": "Read as a void, which holds no coal",
    "unknown": "Not recognised, so coal only where the row names a seam",
}
_WITHIN_A_SEAM = {  # the kind of each warning, its message and its remedy
    "unknown": ("unknown lithology", "is not recognised, and was taken for coal", _SAY_WHICH),
    "lost": ("core loss in seam", "is lost core, and was taken for coal", _SAY_WHICH),
    "void": ("void in seam", "is a void, and was not taken for coal", "Outline old workings."),
}


def materials(table: InputTable, source: HolesSource) -> Texts:
    """Return each row's Material, as [holes.rocks] or else its words or its code say."""
    cells = table.column("rock")
    stated = {name_key(name): material for name, material in source.rocks.items()}
    distinct = set(cells)
    is_coallog = any(map(is_coallog_coal, distinct))
    found = {cell: stated.get(name_key(cell)) or material_of(cell, is_coallog) for cell in distinct}
    return np.array([found[cell] for cell in cells], dtype="U7")


def report_lithologies(table: InputTable, material: Texts, seam: Ints) -> None:
    """Note what each lithology was read as, and warn of those in a seam that may not be coal."""
    cells = np.array(table.column("rock"), dtype=np.str_)
    is_seam_name = table.column("rock") is table.column("seam")
    for kind, words in _READ_AS.items():
        if names := np.unique(cells[(material == kind) & ~(is_seam_name & (seam >= 0))]).tolist():
            named = listing(names, MOST_NAMED).replace("{}", "{ }")
            note_column(table, "rock", f"{words}: {named}.", kind="code")
    in_doubt = np.isin(material, list(_WITHIN_A_SEAM)) & (seam >= 0) & (not is_seam_name)
    for row in np.flatnonzero(in_doubt).tolist():
        kind, words, remedy = _WITHIN_A_SEAM[material[row]]
        message = f"The lithology '{cells[row]}', within a seam, {words}."
        table.warn(row, "rock", message, remedy, kind)

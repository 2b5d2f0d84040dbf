"""Which rows of a block table hold coal, which hold waste alone, and which are left out."""

from collections.abc import Mapping, Sequence

import numpy as np

from workbench.arrays import Bools
from workbench.errors import InputError
from workbench.exchange.blocks.block_words import NOT_COAL, TOTAL
from workbench.exchange.coal_columns import seam_index
from workbench.exchange.holes.log_words import is_coallog_coal, material_of, names_rock
from workbench.exchange.tables.headings import compact
from workbench.exchange.tables.numerals import first_reading, is_code, is_unknown
from workbench.exchange.tables.table import InputTable, name_key, nearest
from workbench.settings.blocks import BlocksSource
from workbench.settings.holes import IGNORE

GROUPS = ("pit", "column", "row")  # by which a reserve table is grouped, the widest first
LONGEST_CODE = 2  # letters: a longer material is a word, whose meaning is plain


def without_grouping(table: InputTable) -> InputTable:
    """Return a pivot table as a plain one: no subtotals, and each group's name on all its rows."""
    labels = [table.column(name) for name in (*GROUPS, "bench", "seam")]
    totals = {cell for cells in labels for cell in set(cells) if TOTAL.search(cell)}
    is_total = np.array([not totals.isdisjoint(cells) for cells in zip(*labels, strict=True)])
    if is_total.any() and not is_total.all():
        first = table.lines[int(is_total.argmax())]
        message = f"Rows of subtotals were not read: {is_total.sum():,}, from row {first}."
        table.note("", message, kind="row", unused=True)
        table = table.where(~is_total)
    starts_group = np.zeros(len(table), dtype=bool)
    for name in (name for name in GROUPS if name in table):
        cells = list(table.column(name))
        is_written = np.array([bool(cell) for cell in cells])
        # A pivot table names all the narrower groups again wherever a wider one begins.
        if not is_written.all() and is_written[0] and is_written[starts_group].all():
            above = np.maximum.accumulate(np.arange(len(cells)) * is_written)
            table = table.with_column(name, [cells[row] for row in above])
            table.note(name, "Each empty cell was read as the one above it.")
        starts_group |= is_written
    return table


def of_chosen_pits(table: InputTable, pits: Sequence[str]) -> InputTable:
    """Return the rows of these pits, or all for none. Raises InputError for an unknown pit."""
    if not pits:
        return table
    written = {name_key(cell): cell for cell in table.column("pit") if cell}
    for pit in pits:
        if name_key(pit) not in written:
            close = nearest(pit, written.values())
            remedy = f"The nearest is '{close}'." if close else "Remove pits under [blocks]."
            raise InputError.of(f"The table has no pit '{pit}'.", remedy, table.file)
    chosen = set(map(name_key, pits))
    for key in (key for key in written if key not in chosen):
        message = f"Pit {written[key]} was left out."
        table.note(
            "pit", message, "Add it to pits under [blocks] to plan it.", kind="code", unused=True
        )
    return table.where(np.array([name_key(cell) in chosen for cell in table.column("pit")]))


def names_no_coal(cell: str) -> bool:
    """Return whether a seam's or a material's cell is a word or a code for waste, air or none."""
    number = first_reading(cell)
    if number is not None:
        return number == 0 or bool(is_code(number))
    return is_unknown(cell) or bool(NOT_COAL.fullmatch(compact(cell)))


def with_seams_named(
    table: InputTable, source: BlocksSource, seam_names: Sequence[str], defaults: Mapping[str, str]
) -> tuple[InputTable, Bools]:
    """Return the table with the seams that `source` renames, and the rows that name no coal.

    A row with an empty seam is not among those. `defaults` are Vulcan's, by heading.
    """
    stated = {name_key(name): seam for name, seam in source.seams.items()}
    default, seam_of = defaults.get(table.heading("seam")), {"": ""}
    for cell in filter(None, dict.fromkeys(table.column("seam"))):
        seam_of[cell] = stated.get(name_key(cell), cell)
        is_no_seam = names_no_coal(cell) or names_rock(cell) or cell == default
        if seam_index(seam_of[cell], seam_names) < 0 and is_no_seam:
            seam_of[cell] = IGNORE
        if seam_of[cell] == IGNORE:
            remedy = "If it is coal, add a [[seam]] of this name."
            table.note("seam", f"'{cell}' was not read as coal.", remedy, kind="code", unused=True)
        elif seam_of[cell] != cell:
            table.note("seam", f"'{cell}' was read as seam {seam_of[cell]}.", kind="code")
    seams = [seam_of[cell] for cell in table.column("seam")]
    rocks = _waste_materials(table, seam_names)
    no_coal = np.array([seam == IGNORE for seam in seams])
    no_coal |= [rocks.get(cell, False) for cell in table.column("rock")]
    if "seam" in table:
        table = table.with_column("seam", seams)
    return table, no_coal


def _waste_materials(table: InputTable, seam_names: Sequence[str]) -> dict[str, bool]:
    """Return whether each material is no coal, and warn of one that is not known beside coal."""
    cells = table.column("rock")
    distinct = list(filter(None, dict.fromkeys(cells)))
    is_coallog = any(map(is_coallog_coal, distinct))
    material = {cell: material_of(cell, is_coallog) for cell in distinct}
    has_coal = "coal" in material.values()
    for cell in distinct:
        if seam_index(cell, seam_names) >= 0:
            material[cell] = "coal"
        elif names_no_coal(cell) and not is_unknown(cell):
            material[cell] = "rock"
        elif len(cell) <= LONGEST_CODE and not has_coal:
            material[cell] = "unknown"  # it may be a class of coal, as SS is semi-soft
    is_waste = {cell: own in ("rock", "void") for cell, own in material.items()}
    for cell in distinct:
        message = f"'{cell}' was {'not ' if is_waste[cell] else ''}read as coal."
        table.note("rock", message, kind="code", unused=is_waste[cell])
        if material[cell] == "unknown" and len(distinct) > 1 and "seam" not in table:
            message = f"The material '{cell}' is not recognised, and was taken for coal."
            remedy = "If it is no coal, write waste in its place."
            table.warn(cells.index(cell), "rock", message, remedy, "unknown lithology")
    return is_waste

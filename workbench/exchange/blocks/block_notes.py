"""Notes of which columns of a table of blocks were used, and as what."""

from collections.abc import Collection, Sequence

from workbench.exchange.blocks.amounts import Amounts
from workbench.exchange.blocks.block_columns import columns_of
from workbench.exchange.blocks.block_words import CENTROID, FRAMEWORK, MEANINGS, SIZE, WASTE
from workbench.exchange.blocks.table_layout import Layout, has_benches
from workbench.exchange.coal_columns import (
    BLOCK_COLUMNS,
    GEOMETRY_COLUMNS,
)


def _used_meanings(amounts: Amounts, layout: Layout, geometry: Collection[str]) -> set[str]:
    """Return the meanings that go into the blocks' places and tonnes, if the table has them."""
    table = amounts.table
    used = {"block", "seam", "raw_t", "clean_t", "rock", *geometry}
    if layout is Layout.CENTROIDS:
        used |= {*CENTROID, *SIZE, "parent"}
    else:
        used |= {"row", "column"}
    if has_benches(table, layout):
        used.add("bench")
    if layout is Layout.LABELLED or amounts.source.pits:
        used.add("pit")
    if "raw_t" not in table:
        used |= {"density", "coal_share", *amounts.volume_factors()}
    if "clean_t" not in table:
        used.add("yield")
    return used


def note_columns(
    amounts: Amounts, layout: Layout, qualities: Sequence[str], geometry: Collection[str]
) -> list[str]:
    """Note each column that is no quality as used or unused, and return their names."""
    table, used = amounts.table, _used_meanings(amounts, layout, geometry)
    noted = {problem.column for problem in table.problems if problem.kind == "column"}
    as_qualities = {*qualities, *({"density", "yield"} - used)}
    reserved = (*BLOCK_COLUMNS, *GEOMETRY_COLUMNS)
    fixed = [name for name in MEANINGS if name not in as_qualities or name in reserved]
    for name in (name for name in fixed if name in table):
        if name in used:
            table.note(name, f"Read as the {MEANINGS[name].lower()}.")
        elif table.heading(name) not in noted:
            table.note(name, "The column was not needed, or has gaps.", unused=True)
    is_rotated = layout is Layout.CENTROIDS and f"{FRAMEWORK} angle1" in table
    for name in columns_of(table, FRAMEWORK):
        if is_rotated:
            table.note(name, "Read as the model's origin or rotation.")
        else:
            table.note(name, "The column was not read.", unused=True)
    return [*fixed, *columns_of(table, FRAMEWORK), *columns_of(table, WASTE)]

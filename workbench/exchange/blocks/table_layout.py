"""The ways in which a table of blocks can say where they are."""

from enum import Enum

from workbench.errors import InputError, Problem
from workbench.exchange.blocks.block_columns import SETTLE
from workbench.exchange.blocks.block_words import CENTROID
from workbench.exchange.tables.table import InputTable

PLACE_COLUMNS = ("row", "column", "bench")


class Layout(Enum):
    """How a table says where its blocks are."""

    NAMED = "as in blocks.csv: each row is a block with a name, a row, a column and a bench"
    LABELLED = "as a reserve table: columns follow the advance, and rows lie across it"
    CENTROIDS = "as a block model of centroids"


def layout_of(table: InputTable) -> Layout:
    """Return the table's layout, or raise InputError if it does not place its blocks."""

    def has(*columns: str) -> bool:
        return all(column in table for column in columns)

    if has("block", "row", "column") and (has("bench") or not has(*CENTROID)):
        layout = Layout.NAMED
        table.require(PLACE_COLUMNS)
    elif has(*PLACE_COLUMNS) or (has("row", "column") and not has(*CENTROID)):
        layout = Layout.LABELLED
    elif has("x", "y"):
        layout = Layout.CENTROIDS
    else:
        partners = {"x": "y", "y": "x", "row": "column", "column": "row"}
        missing = next((partner for name, partner in partners.items() if has(name)), "")
        message = "No columns place the blocks."
        if missing:
            message = f"The column '{missing}' is missing."
        remedy = (
            "The table needs centroids (x, y and z), or a strip and a block, or a row, a column "
            f"and a bench. If a heading has another name: {SETTLE}."
        )
        raise InputError([Problem(message, remedy, table.file, table.header_line, missing)])
    table.note("", f"The table was read {layout.value}.", kind="place")
    return layout


def has_benches(table: InputTable, layout: Layout) -> bool:
    """Return whether the benches are the table's own, and not found from its levels."""
    return "bench" in table and (layout is not Layout.CENTROIDS or "z" not in table)

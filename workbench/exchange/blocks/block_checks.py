"""Rows of a table of blocks that repeat each other, or whose tonnes cannot be."""

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.exchange.blocks.block_words import CENTROID
from workbench.exchange.blocks.table_layout import Layout
from workbench.exchange.tables.table import InputTable


def check_copies(table: InputTable, layout: Layout) -> None:
    """Refuse rows that would count the same coal twice, where rows are summed."""
    if layout is Layout.CENTROIDS:
        columns = [*CENTROID, "top_m", "bench", "seam"]
        message = "Row {} has the same seam and centroid."
        remedy = "Remove one of the two, or correct its coordinates."
    elif layout is Layout.LABELLED:
        columns = list(table.cells)
        message, remedy = "Row {} is the same in every column.", "Remove one of the two."
    else:
        return
    for row, first in table.repeats(zip(*map(table.column, columns), strict=True)):
        table.report(row, "", message.format(table.lines[first]), remedy)


def check_tonnes(table: InputTable, blocks: Blocks) -> None:
    """Refuse negative tonnes, and more clean than raw. `blocks` has one for each row."""
    raw_t, clean_t = blocks.raw_t, blocks.clean_t
    for column, tonnes in (("raw_t", raw_t), ("clean_t", clean_t)):
        table.refuse(tonnes < 0, column, "The tonnes are negative.", "Correct them.")
    message = "Clean tonnes ({:g}) exceed raw tonnes ({:g})."
    remedy = "The plant cannot add coal: see whether the two are swapped."
    table.refuse((clean_t > raw_t) & (raw_t >= 0), "clean_t", message, remedy, clean_t, raw_t)


def check_repeats(table: InputTable, blocks: Blocks) -> None:
    """Refuse rows with one name or one place, where each row is to be a block of its own."""
    twice = dict(table.repeats(name or None for name in blocks.name.tolist()))
    for row, first in twice.items():
        message = f"The name '{blocks.name[row]}' is also in row {table.lines[first]}."
        table.report(row, "block", message, "Give each block a name of its own.")
    places = np.column_stack([blocks.seam + 1, blocks.row, blocks.column, blocks.bench]).tolist()
    for row, first in table.repeats(tuple(at) if min(at) > 0 else None for at in places):
        if row not in twice:
            message = f"Row {table.lines[first]} has the same seam, row, column and bench."
            table.report(row, "block", message, "Merge the two blocks, or correct one.")

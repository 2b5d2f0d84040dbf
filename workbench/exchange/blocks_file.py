"""Reading a block model made elsewhere, or an exported blocks.csv."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.errors import Problem
from workbench.exchange.coal_columns import (
    BLOCK_COLUMNS,
    GEOMETRY_COLUMNS,
    read_qualities,
    read_seams,
)
from workbench.exchange.table import Table
from workbench.exchange.table_file import read_table


def read_blocks(
    path: Path, seam_names: Sequence[str], qualities: Sequence[str], problems: list[Problem]
) -> Blocks:
    """The result is of use only if no error was added to `problems`."""
    table = read_table(path, (*BLOCK_COLUMNS, *qualities), problems)
    geometry = {name: table.numbers(name, required=False) for name in GEOMETRY_COLUMNS}
    blocks = Blocks(
        seam_names=tuple(seam_names),
        name=table.texts("block"),
        seam=read_seams(table, seam_names, required=True),
        row=table.indices("row"),
        column=table.indices("column"),
        bench=table.indices("bench"),
        raw_t=table.numbers("raw_t"),
        clean_t=table.numbers("clean_t"),
        quality=read_qualities(table, BLOCK_COLUMNS + GEOMETRY_COLUMNS, qualities, complete=True),
        geometry={name: values for name, values in geometry.items() if np.isfinite(values).all()},
    )
    _check_tonnes(table, blocks)
    _check_repeats(table, blocks)
    return blocks


def _check_tonnes(table: Table, blocks: Blocks) -> None:
    raw_t, clean_t = blocks.raw_t, blocks.clean_t
    for column, tonnes in (("raw_t", raw_t), ("clean_t", clean_t)):
        table.refuse(tonnes < 0, column, lambda _: "The tonnes are negative.", "Correct them.")
    table.refuse(
        (clean_t > raw_t) & (raw_t >= 0),
        "clean_t",
        lambda row: f"Clean tonnes ({clean_t[row]:g}) exceed raw tonnes ({raw_t[row]:g}).",
        "The plant cannot add coal: see whether the two are swapped.",
    )


def _check_repeats(table: Table, blocks: Blocks) -> None:
    twice = dict(table.repeats(name or None for name in blocks.name.tolist()))
    for row, first in twice.items():
        message = f"The name '{blocks.name[row]}' is also in row {table.lines[first]}."
        table.report(row, "block", message, "Give each block a name of its own.")
    places = np.column_stack([blocks.seam + 1, blocks.row, blocks.column, blocks.bench]).tolist()
    for row, first in table.repeats(tuple(at) if min(at) > 0 else None for at in places):
        if row not in twice:
            message = f"Row {table.lines[first]} has the same seam, row, column and bench."
            table.report(row, "block", message, "Merge the two blocks, or correct one.")

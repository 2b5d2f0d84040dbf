"""A first look at a block model or a reserve table: the meaning of each column, and its seams."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workbench.errors import Problem, without_notes
from workbench.exchange.blocks.amounts import Amounts
from workbench.exchange.blocks.block_columns import block_guesses, block_table
from workbench.exchange.blocks.block_words import CENTROID, MEANINGS, SIZE
from workbench.exchange.blocks.coal_rows import names_no_coal, without_grouping
from workbench.exchange.blocks.model_sheet import read_model_sheet
from workbench.exchange.coal_columns import holds_numbers
from workbench.exchange.holes.table_preview import ColumnGuess, TablePreview, as_quality, first_rows
from workbench.exchange.tables.headings import parse_heading
from workbench.exchange.tables.table import InputTable, name_key
from workbench.settings.blocks import BlocksSource
from workbench.settings.holes import IGNORE


@dataclass(frozen=True)
class BlockPreview(TablePreview):
    """A table's first rows, with each column's meaning as `BlocksSource.columns` takes it."""

    pits: tuple[str, ...] = ()

    @property
    def meanings(self) -> set[str]:
        return {column.meaning for column in self.columns}

    @property
    def qualities(self) -> tuple[str, ...]:
        meanings = (column.meaning for column in self.columns)
        return tuple(meaning for meaning in meanings if meaning not in (*MEANINGS, IGNORE))

    @property
    def is_plainly_blocks(self) -> bool:
        """Whether it has both the amounts and the places of blocks, as no table of holes has."""
        sure = {column.meaning for column in self.columns if not column.doubt}
        if {"row", "column"} <= sure:
            return bool(self.meanings & {"raw_t", "volume", "area", "thickness_m"})
        has_amount = "raw_t" in self.meanings or "volume" in sure or set(SIZE[:2]) <= sure
        return has_amount and set(CENTROID[:2]) <= self.meanings

    @property
    def needs_block_size(self) -> bool:
        """Whether the advance or a block's size can bear on its places or its tonnes."""
        return not {"row", "column", "raw_t"} <= self.meanings

    @property
    def needs_seam_density(self) -> bool:
        """Whether its tonnes rest on the densities of the seams."""
        return not self.meanings & {"raw_t", "density"}


def preview_blocks(path: Path, source: BlocksSource) -> BlockPreview:
    """Return a first look at a table, with the corrections in `source`, or raise InputError."""
    problems: list[Problem] = []
    model = read_model_sheet(path, source, (), problems)
    sheet, columns = model.sheet, []
    guesses = block_guesses(sheet, source, ())
    for heading, guess, cells in zip(sheet.headings, guesses, sheet.columns(), strict=True):
        meaning, doubt = guess.meaning, guess.doubt or guess.rival
        if not meaning and not guess.rival and heading and holds_numbers(cells):
            meaning, doubt = as_quality(heading)
        unit = parse_heading(heading).unit
        columns.append(ColumnGuess(heading, meaning or IGNORE, unit, doubt, bool(guess.rival)))
    table = without_grouping(block_table(sheet, source, (), []))
    default = model.defaults.get(table.headings.get("seam", ""))
    return BlockPreview(
        path=path,
        sheet=sheet.name,
        sheets=sheet.names,
        decoding=sheet.decoding,
        role="blocks",
        columns=tuple(columns),
        rows=first_rows(sheet),
        row_count=len(sheet.body),
        seams=_seams_from_the_top(table, source, default),
        problems=without_notes(problems),
        pits=tuple(filter(None, dict.fromkeys(table.column("pit")))),
    )


def _seams_from_the_top(
    table: InputTable, source: BlocksSource, default: str | None
) -> tuple[str, ...]:
    """Return the seams that hold coal, by their mean level, or else as the table lists them.

    Benches are no guide, since they may be numbered either way.
    """
    amounts = Amounts(table.quiet(), source)
    level_m = amounts.length_m("z" if "z" in table else "top_m", required=False)
    rows_of: dict[str, list[int]] = {}
    cells = table.column("seam")
    for row in np.flatnonzero(~amounts.holds_nothing()).tolist():
        rows_of.setdefault(name_key(cells[row]), []).append(row)
    seams = {cells[rows[0]]: level_m[rows] for rows in rows_of.values()}
    names = [name for name in seams if name != default and not names_no_coal(name)]
    if all(np.isfinite(seams[name]).any() for name in names):
        names.sort(key=lambda name: -np.nanmean(seams[name]))
    return tuple(names)

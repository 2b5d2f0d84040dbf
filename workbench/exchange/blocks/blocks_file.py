"""Reading a block model or a reserve table made elsewhere, or an exported blocks.csv."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from workbench.arrays import Bools, Floats, Ints, Texts
from workbench.deposit.blocks import Blocks
from workbench.errors import InputError, Problem, any_error
from workbench.exchange.blocks import coal_rows
from workbench.exchange.blocks.amounts import Amounts
from workbench.exchange.blocks.bench_order import check_bench_order, numbered_upward
from workbench.exchange.blocks.block_checks import check_copies, check_repeats, check_tonnes
from workbench.exchange.blocks.block_columns import SETTLE, block_table
from workbench.exchange.blocks.block_notes import note_columns
from workbench.exchange.blocks.centroids import centroid_places, spacing_m
from workbench.exchange.blocks.model_sheet import ModelSheet, read_model_sheet
from workbench.exchange.blocks.nearest_sampled import nearest_sampled
from workbench.exchange.blocks.places import Places, labelled_places, numbered_labels
from workbench.exchange.blocks.summing import summed, with_waste_of
from workbench.exchange.blocks.table_layout import Layout, has_benches, layout_of
from workbench.exchange.coal_columns import (
    GEOMETRY_COLUMNS,
    read_qualities,
    read_seams,
    seam_index,
)
from workbench.exchange.tables.headings import METRES_IN
from workbench.exchange.tables.table import InputTable
from workbench.settings.blocks import BlocksSource
from workbench.settings.deposit import Modelling
from workbench.settings.mine import Settings


def read_blocks(
    path: Path,
    seam_names: Sequence[str],
    qualities: Sequence[str],
    problems: list[Problem],
    settings: Settings | None = None,
    source: BlocksSource | None = None,
) -> Blocks:
    """Return the blocks in metres and tonnes. They are of use only if no error was added.

    `source` stands in for that of `settings` while other parts of those are not valid.
    """
    source = source or (settings and settings.blocks) or BlocksSource(file=path.name)
    sheet = read_model_sheet(path, source, qualities, problems)
    table = block_table(sheet.sheet, source, qualities, problems)
    layout = layout_of(table)
    table.require([*qualities, "seam"] if len(seam_names) > 1 else qualities)
    if layout is Layout.LABELLED:
        table = coal_rows.without_grouping(table)
    written = coal_rows.of_chosen_pits(table, source.pits)
    table, no_coal = coal_rows.with_seams_named(written, source, seam_names, sheet.defaults)
    waste_m3 = Amounts(table, source).waste_m3()
    if waste_m3 is None and layout is Layout.LABELLED:
        waste_m3 = Amounts(written, source).volume_of_waste_rows_m3(no_coal)
    is_coal = _coal_among(Amounts(table, source), layout, no_coal, waste_m3)
    is_kept = is_coal if waste_m3 is None else is_coal | (waste_m3 > 0)
    check_copies(written.where(is_kept), layout)

    table, is_coal = table.where(is_kept), is_coal[is_kept]
    places = _places(Amounts(table, source), layout, sheet, settings)
    size_m = _block_size_m(Amounts(table, source), layout, places, sheet, settings)
    coal = Amounts(table.where(is_coal), source, size_m)
    blocks = _coal(coal, layout, places.where(is_coal), seam_names, qualities, settings)
    if waste_m3 is not None:
        blocks = replace(blocks, waste_m3=waste_m3[is_kept][is_coal])
    if any_error(problems):
        return blocks
    blocks = _whole_blocks(coal, layout, blocks, settings)
    if waste_m3 is not None and not is_coal.all():
        cells = table.where(~is_coal).column("seam")
        seam = np.array([seam_index(cell, seam_names) for cell in cells])
        blocks = with_waste_of(blocks, places.where(~is_coal), seam, waste_m3[is_kept][~is_coal])
        message = f"Rows of waste alone went to the coal under or nearest them: {len(seam):,}."
        table.note("", message, kind="row")
    if blocks.waste_m3 is not None and not blocks.waste_m3.any():
        table.note(
            "", "The waste is all zero, so no stripping is planned.", kind="row", unused=True
        )
        return replace(blocks, waste_m3=None)
    return blocks


def _coal_among(amounts: Amounts, layout: Layout, no_coal: Bools, waste_m3: Floats | None) -> Bools:
    """Return the rows that hold coal, and warn of the rest. Raises InputError if none does."""
    table = amounts.table
    if layout is not Layout.NAMED:
        no_coal = no_coal | amounts.holds_nothing()
        no_coal |= (np.array(table.column("seam")) == "") & ("seam" in table)
    if no_coal.all():
        remedy = "Fill in the tonnes and the seam of those that hold coal."
        raise InputError.of("No row has both tonnes and a seam.", remedy, table.file)
    unused = no_coal if waste_m3 is None else no_coal & (waste_m3 == 0)
    if unused.any():
        message = f"{unused.sum():,} blocks have no tonnes or no seam, and were left out."
        if waste_m3 is None:
            message += " Stripping is planned only from a column of waste volumes."
        remedy = "Fill these in for any that hold coal."
        column = "raw_t" if "raw_t" in table else ""
        table.warn(int(unused.argmax()), column, message, remedy, "blocks without coal")
    return ~no_coal


def _places(
    amounts: Amounts, layout: Layout, sheet: ModelSheet, settings: Settings | None
) -> Places:
    table, source = amounts.table, amounts.source
    if layout is Layout.CENTROIDS:
        places = centroid_places(amounts, sheet, settings.model if settings else Modelling())
        if has_benches(table, layout):
            places = replace(places, bench=numbered_labels(table, "bench", [0] * len(table)))
    elif layout is Layout.NAMED:
        places = Places(table.indices("row"), table.indices("column"), table.indices("bench"))
    else:
        places = labelled_places(table, source.pits)
    if has_benches(table, layout):
        return numbered_upward(table, places, source.benches)
    return places


def _block_size_m(
    amounts: Amounts, layout: Layout, places: Places, sheet: ModelSheet, settings: Settings | None
) -> Sequence[float]:
    """Return the size that the file or mine.toml gives to every row, or an empty list.

    A row is no larger than the room between its centroid and the next, as with thin levels.
    """
    if sheet.parent_size:
        return [size * METRES_IN[amounts.source.length_unit] for size in sheet.parent_size]
    if settings is None or "block_m" not in settings.model.model_fields_set:
        return []
    if layout is not Layout.CENTROIDS or amounts.has("raw_t"):
        return settings.model.block_m
    return list(map(float, np.fmin(settings.model.block_m, spacing_m(amounts, places))))


def _coal(
    amounts: Amounts,
    layout: Layout,
    places: Places,
    seam_names: Sequence[str],
    qualities: Sequence[str],
    settings: Settings | None,
) -> Blocks:
    """Return a block for each row of a table that holds only coal."""
    table = amounts.table
    seam = read_seams(table, seam_names) if "seam" in table else np.zeros(len(table), np.int64)
    raw_t = amounts.raw_t(seam, settings.seam if settings else ())
    clean_t = amounts.clean_t(raw_t, has_plant=bool(settings and settings.plant))
    found = {name: amounts.length_m(name, required=False) for name in GEOMETRY_COLUMNS}
    geometry = {
        name: of for name, of in {**found, **places.centre}.items() if np.isfinite(of).all()
    }
    fixed = note_columns(amounts, layout, qualities, geometry.keys())
    quality = read_qualities(
        table,
        fixed,
        qualities,
        complete=True,
        settings=settings,
        in_use=raw_t > 0,
        stand_ins=partial(nearest_sampled, seam, places),
    )
    names = _names(table, layout, places, seam, seam_names)
    numbers = (seam, places.row, places.column, places.bench)
    blocks = Blocks(tuple(seam_names), names, *numbers, raw_t, clean_t, quality, geometry)
    check_tonnes(table, blocks)
    if layout is Layout.NAMED:
        check_repeats(table, blocks)
    if has_benches(table, layout):
        level_m = amounts.length_m("z", required=False) if "z" in table else found["top_m"]
        check_bench_order(table, places, seam, level_m, amounts.source.benches)
    return blocks


def _names(
    table: InputTable, layout: Layout, places: Places, seam: Ints, seam_names: Sequence[str]
) -> Texts:
    """Return each row's own name, or one made of its labels, or else of its numbers."""
    if "block" in table:
        return table.texts("block")
    seams = [seam_names[index] if 0 <= index < len(seam_names) else "?" for index in seam]
    if layout is Layout.CENTROIDS:
        return _numbered_names(places, seams)
    labels = [table.column(name) for name in ("pit", "column", "row", "bench") if name in table]
    return np.array(["-".join(parts) for parts in zip(*labels, seams, strict=True)])


def _whole_blocks(
    amounts: Amounts, layout: Layout, rows: Blocks, settings: Settings | None
) -> Blocks:
    """Return the rows summed by seam and place, with names that differ."""
    table, blocks = amounts.table, summed(rows, settings)
    if len(blocks) < len(rows):
        message = (
            f"Rows of one seam and place were summed: {len(rows):,} rows gave {len(blocks):,} "
            "blocks, with their qualities weighted by tonnes."
        )
        if layout is Layout.CENTROIDS or amounts.source.seams:
            table.note("", message, kind="row")
        else:
            remedy = f"If they are no plies, and a column tells their pits or benches: {SETTLE}."
            table.warn(None, "", message, remedy, "rows summed")
        if "thickness_m" in rows.geometry:
            message = "Summed blocks have no one thickness, so none is shown."
            table.note("thickness_m", message, unused=True)
    if len(np.unique(blocks.name)) == len(blocks):
        return blocks
    message = "Names repeat, so each block was named after its seam, row, column and bench."
    table.warn(
        None, "block", message, "Give each block a name of its own to keep them.", "names repeat"
    )
    places = Places(blocks.row, blocks.column, blocks.bench)
    return replace(
        blocks, name=_numbered_names(places, np.array(blocks.seam_names)[blocks.seam].tolist())
    )


def _numbered_names(places: Places, seams: Sequence[str]) -> Texts:
    numbers = (places.row, places.column, places.bench)
    return np.array(list(map("S{}-{}-{}-{}".format, seams, *numbers)))

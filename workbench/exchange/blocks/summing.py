"""Summing the rows of a table into blocks: sub-blocks, thin levels, plies and rows of waste."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.bases import mass_share
from workbench.deposit.blocks import DECIMALS, TONNE_DECIMALS, Blocks
from workbench.exchange.blocks.places import Places
from workbench.settings.mine import Settings


def summed(rows: Blocks, settings: Settings | None) -> Blocks:
    """Return one block for each seam and place, in the order and with the name of its first row.

    A quality is weighted by the tonnes on its own basis. Thicknesses cannot be summed, and go.
    """
    keys = np.column_stack([rows.seam, rows.row, rows.column, rows.bench])
    _, first, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    if len(first) == len(rows):
        return rows
    block, first = np.argsort(np.argsort(first))[group.ravel()], np.sort(first)

    def total(values: Floats) -> Floats:
        return np.bincount(block, values).astype(float)

    def mean(values: Floats, weight: Floats) -> Floats:
        weight = np.where(total(weight)[block] > 0, weight, 1.0)
        return (total(weight * values) / total(weight)).round(DECIMALS)

    geometry = {name: rows.geometry[name][first] for name in "xy" if name in rows.geometry}
    if "top_m" in rows.geometry:
        geometry["top_m"] = np.full(len(first), -np.inf)
        np.maximum.at(geometry["top_m"], block, rows.geometry["top_m"])
    return Blocks(
        rows.seam_names,
        rows.name[first],
        seam=rows.seam[first],
        row=rows.row[first],
        column=rows.column[first],
        bench=rows.bench[first],
        raw_t=total(rows.raw_t).round(TONNE_DECIMALS),
        clean_t=total(rows.clean_t).round(TONNE_DECIMALS),
        quality={
            name: mean(values, _weight_t(rows, name, settings))
            for name, values in rows.quality.items()
        },
        geometry=geometry,
        waste_m3=None if rows.waste_m3 is None else total(rows.waste_m3).round(3),
    )


def _weight_t(rows: Blocks, quality: str, settings: Settings | None) -> Floats:
    if quality == "yield":
        return rows.raw_t
    if settings is None:
        return rows.clean_t
    basis = settings.conversions.get(quality, (settings.basis_of(quality),))[0]
    constants = {name: np.full(len(rows), of) for name, of in settings.assay.constants.items()}
    return rows.clean_t * mass_share({**constants, **rows.quality}, basis)


def with_waste_of(blocks: Blocks, places: Places, seam: Ints, waste_m3: Floats) -> Blocks:
    """Return the blocks with the waste of rows that have no coal. `seam` is negative if unknown.

    Each goes to the first coal under it or, with none there, to the top coal of the nearest place.
    """
    from scipy.spatial import cKDTree

    assert blocks.waste_m3 is not None
    total_m3 = blocks.waste_m3.copy()
    stacks: dict[tuple[int, int], list[int]] = {}
    for block in np.lexsort((blocks.seam, -blocks.bench)).tolist():
        stacks.setdefault((int(blocks.row[block]), int(blocks.column[block])), []).append(block)
    from_the_top = list(stacks.values())
    away, nearest = cKDTree(list(stacks)).query(np.column_stack([places.row, places.column]))
    for at, volume_m3 in enumerate(waste_m3):
        stack = from_the_top[nearest[at]]
        under = [
            block
            for block in stack
            if blocks.bench[block] <= places.bench[at] and blocks.seam[block] >= seam[at]
        ]
        if away[at]:
            total_m3[stack[0]] += volume_m3
        elif under:
            total_m3[under[0]] += volume_m3
        else:
            total_m3[stack[-1]] += volume_m3
    return replace(blocks, waste_m3=total_m3.round(3))

"""Group the cells of the seam grids into coal blocks."""

from collections.abc import Mapping, Sequence

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.bases import mass_share
from workbench.deposit.blocks import Blocks
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.deposit.losses import Product
from workbench.settings.mine import Settings

TONNE_DECIMALS = 3
DECIMALS = 6


def block_sums(cells: Floats) -> Floats:
    """Add up the cells of each block, over the last two axes."""
    *rest, across, along = cells.shape
    shape = (*rest, across // CELLS_A_SIDE, CELLS_A_SIDE, along // CELLS_A_SIDE, CELLS_A_SIDE)
    return np.asarray(cells.reshape(shape).sum(axis=(-3, -1)))


def holds_coal(clean_t: Floats) -> Bools:
    """For each cell, whether its block has any tonnes once they are rounded."""
    kept = block_sums(clean_t).round(TONNE_DECIMALS) > 0
    return kept.repeat(CELLS_A_SIDE, axis=-2).repeat(CELLS_A_SIDE, axis=-1)


def group_cells(
    grid: Grid,
    share: Floats,
    products: Sequence[Product],
    geometry: Mapping[str, Floats],
    settings: Settings,
) -> Blocks:
    """`share` is seams × cells across × cells along, and `geometry` seams × rows × columns."""
    raw_t = share * grid.cell_area_m2 * [product.raw_t_m2 for product in products]
    clean_t = share * grid.cell_area_m2 * [product.clean_t_m2 for product in products]
    seam, across, along = where = np.nonzero(block_sums(clean_t))
    row, column = grid.numbers(across, along)
    cleaned = {
        name: np.array([product.quality[name] for product in products])
        for name in products[0].quality
    }
    quality = {}
    for name, values in cleaned.items():
        weight = clean_t * mass_share(cleaned, settings.basis_of(name))
        mean = block_sums(weight * values)[where] / block_sums(weight)[where]
        quality[name] = mean.round(DECIMALS)
    centre = {name: values[where].round(DECIMALS) for name, values in geometry.items()}
    bench = np.ceil((centre["top_m"] - grid.base_m) / grid.bench_m - 1e-9).astype(np.int64)
    names = settings.seam_names
    return Blocks(
        seam_names=names,
        name=np.array([f"S{names[s]}-{r}-{c}" for s, r, c in zip(seam, row, column, strict=True)]),
        seam=seam,
        row=row,
        column=column,
        bench=np.clip(bench, 1, grid.benches),
        raw_t=block_sums(raw_t)[where].round(TONNE_DECIMALS),
        clean_t=block_sums(clean_t)[where].round(TONNE_DECIMALS),
        quality=quality,
        geometry=centre,
    )

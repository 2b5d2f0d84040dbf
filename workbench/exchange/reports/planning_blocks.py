"""The whole planning block model as CSV: air, waste, coal and the rock that stays."""

from itertools import pairwise

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.block_model.pit import bench_levels_m, project_pit
from workbench.deposit.block_model.pit_blocks import TRACE_M3, BlockType, classify_blocks
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.deposit.model import Terrain
from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.study.study import Study
from workbench.waste.layout import Stripped


def planning_blocks_csv(study: Study, terrain: Terrain) -> str:
    """Return the text of planning-blocks.csv, with a row for every block of the grid."""
    grid = terrain.grid
    blocks = classify_blocks(terrain, project_pit(terrain, study.settings.waste.wall_deg))
    bench, across, along = np.indices(blocks.type.shape).reshape(3, -1)
    row, column = grid.numbers(across, along)
    x, y = grid.to_world((along + 0.5) * grid.along_m, (across + 0.5) * grid.across_m)
    levels_m = bench_levels_m(grid)
    z = (levels_m[bench] + levels_m[bench + 1]) / 2
    volumes = {"air": blocks.air_m3, "waste": blocks.waste_m3, "outside": blocks.outside_m3}
    for name, coal_m3 in zip(study.blocks.seam_names, blocks.coal_m3, strict=True):
        volumes[f"seam_{name}_coal"] = coal_m3
    columns = {
        "row": row.tolist(),
        "column": column.tolist(),
        "bench": (bench + 1).tolist(),
        "type": np.array([kind.name.lower() for kind in BlockType])[blocks.type.ravel()].tolist(),
        **{name: _texts(at, 2) for name, at in (("x", x), ("y", y), ("z", z))},
        **{f"{name}_m3": _texts(volume_m3, 1) for name, volume_m3 in volumes.items()},
    }
    if study.waste and study.waste.layout:
        stripped_m3, first, last = _stripping(grid, study.waste.layout.stripped)
        columns["stripped_m3"] = _texts(stripped_m3, 1)
        columns |= {"first_period": _texts(first, 0), "last_period": _texts(last, 0)}
    return csv_text(columns)


def _texts(values: Floats, decimals: int) -> list[str]:
    """Return the values as text. Most of them recur, and are formatted only once."""
    distinct, entry = np.unique(values.ravel(), return_inverse=True)
    return list(np.array(fixed(distinct, decimals), dtype=object)[entry])


def _stripping(grid: Grid, stripped: Stripped) -> tuple[Floats, Floats, Floats]:
    """Return each block's stripped bank m³, first period and last period, as [bench, place]."""
    across, along = np.divmod(stripped.cell, grid.cell_shape[1])
    place = across // CELLS_A_SIDE * grid.columns + along // CELLS_A_SIDE
    levels_m, shape = bench_levels_m(grid).copy(), (grid.benches, grid.rows * grid.columns)
    levels_m[[0, -1]] = -np.inf, np.inf
    volume_m3, first, last = np.zeros(shape), np.full(shape, np.nan), np.full(shape, np.nan)
    m3_per_m = stripped.bank_m3 / np.maximum(stripped.top_m - stripped.bottom_m, 1e-12)
    for bench, (floor_m, top_m) in enumerate(pairwise(levels_m)):
        height_m = np.minimum(stripped.top_m, top_m) - np.maximum(stripped.bottom_m, floor_m)
        here = height_m * m3_per_m > TRACE_M3
        np.add.at(volume_m3[bench], place[here], (height_m * m3_per_m)[here])
        np.fmin.at(first[bench], place[here], stripped.period[here].astype(float))
        np.fmax.at(last[bench], place[here], stripped.period[here].astype(float))
    return volume_m3, first, last

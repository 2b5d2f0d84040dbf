"""One seam's quality in situ, kriged panel by panel and tried on its own holes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.grid import Grid
from workbench.deposit.gridding.faults import Faults
from workbench.deposit.uncertainty.block_kriging import (
    KrigedPanel,
    cell_points,
    krige_blocks,
    split_into_panels,
)
from workbench.deposit.uncertainty.likely_variogram import likely_variogram
from workbench.settings.gridding import Variogram


@dataclass(frozen=True, eq=False)
class PanelLayout:
    """Which of a seam's blocks and holes make up one panel, as indices."""

    members: Ints
    is_inside: Bools  # members × cells: a fault can leave some cells to another panel
    holes: Ints
    away_m: Floats  # of each of those holes from the blocks' bounds; infinite beyond a fault


@dataclass(frozen=True, eq=False)
class KrigedSeam:
    """The panels of one seam together."""

    variogram: Variogram
    holes: int  # that any panel uses
    panels: list[tuple[PanelLayout, KrigedPanel]]
    estimates: Floats  # blocks × cells
    misses: Floats  # each hole's value less its estimate from the others; NaN if it has none
    deviations: Floats  # of those misses


def krige_seam(
    grid: Grid,
    block: Ints,
    places: tuple[Ints, Ints],
    points: Floats,
    values: Floats,
    faults: Faults,
    stated: Variogram | None,
) -> KrigedSeam:
    """Return the kriging of blocks, at `places` (across, along), from values at distinct points."""
    cells = cell_points(grid, *places)
    layouts = list(_layouts(grid, cells, points, faults))
    used = np.unique(np.concatenate([layout.holes for layout in layouts]))
    model = stated or likely_variogram(points[used], values[used], faults.block_of(points[used]))
    estimates, panels = np.zeros(cells.shape[:2]), []
    misses, deviations = np.full((2, len(points)), np.nan)
    away_m = np.full(len(points), np.inf)
    for layout in layouts:
        members, holes = layout.members, layout.holes
        own = places[0][members], places[1][members]
        kriged = krige_blocks(grid, block[members], own, points[holes], values[holes], model)
        panels.append((layout, kriged))
        estimates[members] += kriged.estimates * layout.is_inside
        nearer = layout.away_m < away_m[holes]  # a hole is judged by the panel that it lies in
        away_m[holes[nearer]] = layout.away_m[nearer]
        misses[holes[nearer]] = kriged.misses[nearer]
        deviations[holes[nearer]] = kriged.deviations[nearer]
    if values.min() >= 0:
        estimates = estimates.clip(0)
    return KrigedSeam(model, len(used), panels, estimates, misses, deviations)


def _layouts(grid: Grid, cells: Floats, points: Floats, faults: Faults) -> Iterator[PanelLayout]:
    """Yield the panels of blocks whose `cells` are blocks × cells × (x, y).

    A fault block with no hole takes those of all the others, as the model does.
    """
    centres_m, holes_m = (np.column_stack(grid.to_frame(*of.T)) for of in (cells.mean(1), points))
    side = faults.block_of(cells.reshape(-1, 2)).reshape(cells.shape[:2])
    hole_side = faults.block_of(points)
    for fault_block in np.unique(side).tolist():
        is_inside = side == fault_block
        members = np.flatnonzero(is_inside.any(axis=1))
        holes = np.flatnonzero((hole_side == fault_block) | (fault_block not in hole_side))
        for part, near, away_m in split_into_panels(centres_m[members], holes_m[holes]):
            away_m = np.where(hole_side[holes[near]] == fault_block, away_m, np.inf)
            yield PanelLayout(members[part], is_inside[members[part]], holes[near], away_m)

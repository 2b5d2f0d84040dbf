"""A month's waste as its sheet names it: the benches to strip, and the tips to fill."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.study.study import Study

MOST_TIPS = 3  # that are told apart; the dump is parted at its widest gaps
LEAST_TIP = 0.02  # of the month's spoil in the pit: less is not worth a name of its own
TIPS_APART = 2  # rows without spoil, at least, between two tips


@dataclass(frozen=True, eq=False)
class WastePlace:
    """A bench that is stripped, or a stretch of the dump that is tipped on."""

    name: str
    row: Ints  # of each cell's block
    column: Ints
    cell: Ints  # [across or along, cell]
    bottom_m: float
    top_m: float
    volume_m3: float  # bank on a bench, loose on a tip


@dataclass(frozen=True, eq=False)
class SheetWaste:
    """The waste that one month moves."""

    grid: Grid
    benches: list[WastePlace]  # from the top
    tips: list[WastePlace]  # in the pit, by row
    outside_m3: float  # loose


def month_waste(study: Study, period: int) -> SheetWaste | None:
    """Return a month's waste, or None if it strips none or none is laid out."""
    terrain, waste = study.model.terrain, study.waste
    if terrain is None or waste is None or waste.layout is None:
        return None
    grid, stripped, dumped = terrain.grid, waste.layout.stripped, waste.layout.dumped
    stripped = stripped.where((stripped.period == period) & (stripped.bank_m3 > 0))
    dumped = dumped.where((dumped.period == period) & (dumped.loose_m3 > 0))
    if not len(stripped.cell):
        return None
    benches, tips = [], []
    for bench in np.unique(stripped.bench)[::-1]:
        cut = stripped.where(stripped.bench == bench)
        benches.append(
            _place(grid, f"B{bench + 1}", cut.cell, cut.bottom_m, cut.top_m, cut.bank_m3)
        )
    row = dumped.cell // grid.cell_shape[1] // CELLS_A_SIDE
    for most in range(MOST_TIPS, 0, -1):
        tip = stretches(row, most, TIPS_APART)
        if (np.bincount(tip, dumped.loose_m3) >= LEAST_TIP * dumped.loose_m3.sum()).all():
            break
    for number in np.unique(tip):
        of = dumped.where(tip == number)
        tips.append(_place(grid, f"T{number + 1}", of.cell, of.bottom_m, of.top_m, of.loose_m3))
    return SheetWaste(grid, benches, tips, float(waste.outside_dump_m3[period]))


def stretches(row: Ints, most: int, apart: int) -> Ints:
    """Return each row's stretch, from 0. They are parted at the widest gaps of `apart` or more."""
    rows = np.unique(row)
    gaps = np.diff(rows) - 1
    widest = np.argsort(-gaps, kind="stable")[: most - 1]
    return np.searchsorted(np.sort(rows[widest[gaps[widest] >= apart]]), row)


def _place(
    grid: Grid, name: str, cell: Ints, bottom_m: Floats, top_m: Floats, volume_m3: Floats
) -> WastePlace:
    at = np.array(np.divmod(cell, grid.cell_shape[1]))
    row, column = grid.numbers(*(at // CELLS_A_SIDE))
    return WastePlace(name, row, column, at, bottom_m.min(), top_m.max(), volume_m3.sum())

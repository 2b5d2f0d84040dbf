"""From volumes by period back to places: slices of waste, and cells of the dump."""

import numpy as np

from workbench.waste.advance import Advance
from workbench.waste.layout import CoalCuts, Dumped, Layout, Stripped
from workbench.waste.plan import WastePlan


def place(advance: Advance, waste: WastePlan) -> Layout:
    s, d, ground_m = advance.slices, advance.dump, advance.terrain.ground_m
    area_m2, count = advance.terrain.grid.cell_area_m2, len(waste.stripped_m3)
    at = (s.due < count) & ~s.gone
    top_m = (s.bottom_m + s.bank_m3 / area_m2)[at]
    on_top = top_m >= ground_m.ravel()[s.cell[at]] - 1e-6
    stripped = Stripped(
        s.cell[at],
        s.bench[at],
        s.bottom_m[at],
        top_m,
        s.bank_m3[at],
        s.due[at],
        on_top,
        top_m < -1e9,
    )
    at = d.opens < count
    bottom_m = (d.top_m - d.loose_m3 / area_m2)[at]
    lift = ((bottom_m - bottom_m.min(initial=1e9)) // 10).astype(np.int64)
    dumped = Dumped(d.cell[at], lift, bottom_m, d.top_m[at], d.loose_m3[at], d.opens[at])
    wanted = advance.coal.wanted
    floors_m = np.array([seam.top_m - seam.thickness_m for seam in advance.terrain.seams])
    cell = np.flatnonzero(wanted) % ground_m.size
    coal = CoalCuts(cell, floors_m[wanted], advance.coal.last[wanted])
    return Layout(ground_m, ground_m, stripped, dumped, coal)

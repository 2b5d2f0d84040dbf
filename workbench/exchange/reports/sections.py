"""Sections along the advance, with the pit and the dump before and after a report's months."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from workbench.arrays import Floats
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.deposit.model import Terrain
from workbench.exchange.reports.colours import BLUE, GREEN, INK, PINK, SKY
from workbench.exchange.reports.drawing import in_feet, label, new_figure, svg, with_commas
from workbench.exchange.reports.maps import section_row
from workbench.study.study import Study
from workbench.waste.layout import WasteLayout

ROCK, SPOIL = "#e4dccb", "#b98b56"
SEAM_COLOURS = (INK, BLUE, GREEN, "#8a6bbe", SKY, PINK)


def sections_svg(study: Study, terrain: Terrain, layout: WasteLayout, months: range) -> str:
    """Return the section as it stands before the first of `months` and after the last."""
    name = study.settings.plan.period_name
    shown = {
        months[0] - 1: f"Start of month {name(months[0])}",
        months[-1]: f"End of month {name(months[-1])}",
    }
    figure = new_figure(0.6 + 1.2 * len(shown))
    panels = figure.subplots(len(shown), sharex=True, sharey=True, squeeze=False)[:, 0]
    across, _ = terrain.grid.index(np.array([section_row(study.blocks)]), np.array([1]))
    line = int(across[0]) * CELLS_A_SIDE
    for axes, period in zip(panels, shown, strict=True):
        pit_m, dump_m = layout.pit_surface_m(period)[line], layout.dump_surface_m(period)[line]
        _draw(axes, study, terrain, line, pit_m, dump_m)
        axes.set_title(shown[period])
        axes.set_ylabel("Elevation (m)")
    panels[-1].set_xlabel("Metres along the advance, which runs from A to B")
    with_commas(panels[-1].xaxis)
    if study.settings.units.is_imperial:
        in_feet(panels[-1].xaxis, "Feet along the advance, which runs from A to B")
        for axes in panels:
            in_feet(axes.yaxis, "Elevation (ft)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=5)
    return svg(figure)


def _draw(
    axes: Axes, study: Study, terrain: Terrain, line: int, pit_m: Floats, dump_m: Floats
) -> None:
    grid = terrain.grid
    edges_m = (np.arange(len(pit_m) + 1) / CELLS_A_SIDE - grid.margin_columns) * grid.along_m
    along_m, base_m = edges_m.repeat(2)[1:-1], grid.base_m - grid.bench_m

    def fill(low_m: Floats, high_m: Floats, colour: str, name: str) -> None:
        low_m, high_m = low_m.repeat(2), high_m.repeat(2)
        axes.fill_between(along_m, low_m, high_m, high_m > low_m, color=colour, lw=0, label=name)

    fill(np.full_like(pit_m, base_m), pit_m, ROCK, "Rock")
    fill(pit_m, dump_m, SPOIL, "Spoil")
    for seam, name, colour in zip(terrain.seams, study.blocks.seam_names, cycle(SEAM_COLOURS)):
        floor_m = (seam.top_m - seam.thickness_m)[line]
        roof_m = np.where(seam.share[line] > 0, np.minimum(seam.top_m[line], pit_m), floor_m)
        fill(floor_m, roof_m, colour, label(f"Seam {name}", 22))
    centres_m = (edges_m[1:] + edges_m[:-1]) / 2
    axes.plot(centres_m, terrain.ground_m[line], "--", color="#566270", lw=0.7, label="Old ground")
    axes.set_xlim(edges_m[0], edges_m[-1])
    axes.set_ylim(base_m, terrain.ground_m[line].max() + study.settings.waste.over_ground_m + 5)

"""What the map can show. Another surface is one function and one entry in `surfaces`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.pit import cell_size_m
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.deposit.model import Terrain
from workbench.gui.colour_scales import (
    SANDS,
    Colours,
    MonthScale,
    Ramp,
    month_dug,
    month_scale,
    plain_ramp,
    quality_ramp,
    rgba,
)
from workbench.gui.theme import FRESH_SPOIL, SPOIL, Theme
from workbench.gui.wording import quality_title
from workbench.settings.mine import Settings
from workbench.settings.quality import COAL_DENSITY
from workbench.study.study import Study
from workbench.waste.layout import WasteLayout

EARTH = ("#3f6b5c", "#7f9a6b", "#c2b280", "#e3d2ae", "#f7f0e1")
DEPTHS = ("#1d2f4a", "#4a6f8f", "#9db7c4", "#eef0e6")


@dataclass(frozen=True, eq=False)
class MapSurface:
    """The values that the map shows, and their colour scale."""

    values: Floats  # on the cells
    inside: Bools  # the map is blank elsewhere
    scale: Ramp | MonthScale
    # For a surface that changes: its values and its colours at the end of a period.
    after: Callable[[int], tuple[Floats, Colours]] | None = None


@dataclass(frozen=True)
class MapLayer:
    """One entry in the map's list of what it can show."""

    title: str
    measure: Callable[[Study, Terrain, int], MapSurface]  # given the index of the current seam
    of_a_seam: bool = True


def layout_of(study: Study) -> WasteLayout | None:
    """Return the study's waste layout, if it has one."""
    return None if study.waste is None else study.waste.layout


def surfaces(
    terrain: Terrain, seam: int, settings: Settings, layout: WasteLayout | None = None
) -> dict[str, MapLayer]:
    """Return the layers that can be mapped for the seam of this index, by key."""
    pit = layout and MapLayer("Pit and dump", partial(_pit, layout), of_a_seam=False)
    return {
        "thickness": MapLayer("Thickness", _thickness),
        **{
            f"quality:{name}": MapLayer(quality_title(name, settings), partial(_quality, name))
            for name in terrain.seams[seam].quality
        },
        "roof": MapLayer("Roof elevation", _roof),
        "ground": MapLayer("Topography", _ground, of_a_seam=False),
        "strip_ratio": MapLayer("Strip ratio", _strip_ratio, of_a_seam=False),
        **({"pit": pit} if pit else {}),
    }


def month_layer(theme: Theme) -> MapLayer:
    """Return the layer that colours a seam by the month in which it is dug."""
    return MapLayer("Month dug", partial(_months, theme))


def _months(theme: Theme, study: Study, terrain: Terrain, index: int) -> MapSurface:
    """Return the seam's months. Where it crosses benches, a place takes its largest block's."""
    blocks, grid = study.blocks, terrain.grid
    own = np.flatnonzero(blocks.seam == index)
    own = own[np.argsort(blocks.clean_t[own])]
    months = np.full((grid.rows, grid.columns), np.nan)
    months[grid.index(blocks.row[own], blocks.column[own])] = month_dug(study)[own]
    on_cells = months.repeat(CELLS_A_SIDE, 0).repeat(CELLS_A_SIDE, 1)
    return MapSurface(on_cells, terrain.seams[index].share > 0, month_scale(study, theme))


def _plain(title: str, values: Floats, inside: Bools, stops: tuple[str, ...]) -> MapSurface:
    return MapSurface(values, inside, plain_ramp(title, values[inside], stops))


def _thickness(study: Study, terrain: Terrain, index: int) -> MapSurface:
    seam = terrain.seams[index]
    return _plain("Thickness (m)", seam.thickness_m, seam.share > 0, SANDS)


def _quality(name: str, study: Study, terrain: Terrain, index: int) -> MapSurface:
    seam, limit = terrain.seams[index], study.settings.contract.quality.get(name)
    values, inside = seam.quality[name], seam.share > 0
    title = f"{quality_title(name, study.settings)}, in situ"
    return MapSurface(values, inside, quality_ramp(title, values[inside], limit))


def _roof(study: Study, terrain: Terrain, index: int) -> MapSurface:
    seam = terrain.seams[index]
    return _plain("Roof elevation (m)", seam.top_m, seam.share > 0, SANDS[::-1])


def _ground(study: Study, terrain: Terrain, index: int) -> MapSurface:
    everywhere = np.ones(terrain.grid.cell_shape, dtype=bool)
    return _plain("Ground elevation (m)", terrain.ground_m, everywhere, EARTH)


def _pit(layout: WasteLayout, study: Study, terrain: Terrain, index: int) -> MapSurface:
    """Return the pit and dump, lit from behind the advance so that benches and lifts stand out."""
    ground_m, grid = terrain.ground_m, terrain.grid
    scale = plain_ramp("Elevation (m)", np.append(ground_m, layout.coal.floor_m), DEPTHS)
    dumped = layout.dumped

    def after(period: int) -> tuple[Floats, Colours]:
        surface_m = layout.dump_surface_m(period)
        colours = scale.colours(surface_m)
        colours[surface_m > layout.pit_surface_m(period) + 0.01] = rgba(SPOIL)
        fresh = dumped.cell[dumped.period == period]
        colours[np.unravel_index(fresh, grid.cell_shape)] = rgba(FRESH_SPOIL)
        slope = np.add(*np.gradient(surface_m, *cell_size_m(grid)))
        light = 1 + 0.3 * np.tanh(2 * slope)
        colours[..., :3] = (colours[..., :3] * light[..., None]).clip(0, 255)
        return surface_m, colours

    return MapSurface(ground_m, np.ones(grid.cell_shape, dtype=bool), scale, after)


def _strip_ratio(study: Study, terrain: Terrain, index: int) -> MapSurface:
    """Return bank m³ of waste to a tonne, straight down to the lowest seam and without walls."""
    present = np.array([seam.share > 0 for seam in terrain.seams])
    coal_m = present * np.array([seam.thickness_m for seam in terrain.seams])
    floors_m = np.where(present, [seam.top_m for seam in terrain.seams] - coal_m, terrain.ground_m)
    seams = zip(terrain.seams, study.settings.seam, coal_m, strict=True)
    coal_t = np.sum(
        [m * of.quality.get(COAL_DENSITY, seam.density or 0) for of, seam, m in seams], 0
    )
    waste_m = (terrain.ground_m - floors_m.min(axis=0) - coal_m.sum(axis=0)).clip(0)
    inside = coal_t > 0
    ratio = waste_m / np.where(inside, coal_t, np.inf)
    usual = np.quantile(ratio[inside], [0, 0.99])  # thin edges would take the whole scale
    scale = plain_ramp("Strip ratio (bank m³/t in situ)", usual, SANDS)
    low, high = scale.marks
    if low > 0 and high > 4 * low:
        scale = replace(scale, marks=tuple(np.geomspace(low, high, 5)))
    return MapSurface(ratio, inside, scale)

"""What the map can show. Another surface is one function and one entry in `surfaces`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.model import Terrain
from workbench.gui.scales import SANDS, Ramp, plain_ramp, quality_ramp
from workbench.gui.wording import quality_title
from workbench.settings.mine import Settings
from workbench.study.state import Study

EARTH = ("#3f6b5c", "#7f9a6b", "#c2b280", "#e3d2ae", "#f7f0e1")


@dataclass(frozen=True, eq=False)
class Surface:
    values: Floats  # on the cells
    inside: Bools  # the map is blank elsewhere
    scale: Ramp


@dataclass(frozen=True)
class Subject:
    title: str
    measure: Callable[[Study, Terrain, int], Surface]  # given the index of the current seam
    of_a_seam: bool = True


def surfaces(terrain: Terrain, seam: int, settings: Settings) -> dict[str, Subject]:
    return {
        "thickness": Subject("Isopachs", _thickness),
        **{
            f"quality:{name}": Subject(quality_title(name, settings), partial(_quality, name))
            for name in terrain.seams[seam].quality
        },
        "roof": Subject("Roof structure", _roof),
        "ground": Subject("Topography", _ground, of_a_seam=False),
        "strip_ratio": Subject("Strip ratio", _strip_ratio, of_a_seam=False),
    }


def _plain(title: str, values: Floats, inside: Bools, stops: tuple[str, ...]) -> Surface:
    return Surface(values, inside, plain_ramp(title, values[inside], stops))


def _thickness(study: Study, terrain: Terrain, index: int) -> Surface:
    seam = terrain.seams[index]
    return _plain("Thickness (m)", seam.thickness_m, seam.share > 0, SANDS)


def _quality(name: str, study: Study, terrain: Terrain, index: int) -> Surface:
    seam, limit = terrain.seams[index], study.settings.contract.quality.get(name)
    values, inside = seam.quality[name], seam.share > 0
    title = f"{quality_title(name, study.settings)}, in situ"
    return Surface(values, inside, quality_ramp(title, values[inside], limit))


def _roof(study: Study, terrain: Terrain, index: int) -> Surface:
    seam = terrain.seams[index]
    return _plain("Roof elevation (m)", seam.top_m, seam.share > 0, SANDS[::-1])


def _ground(study: Study, terrain: Terrain, index: int) -> Surface:
    everywhere = np.ones(terrain.grid.cell_shape, dtype=bool)
    return _plain("Ground elevation (m)", terrain.ground_m, everywhere, EARTH)


def _strip_ratio(study: Study, terrain: Terrain, index: int) -> Surface:
    """Straight down to the floor of the lowest seam, without the pit's walls."""
    present = np.array([seam.share > 0 for seam in terrain.seams])
    coal_m = present * np.array([seam.thickness_m for seam in terrain.seams])
    floors_m = np.where(present, [seam.top_m for seam in terrain.seams] - coal_m, terrain.ground_m)
    coal_t = np.tensordot([seam.density or 0.0 for seam in study.settings.seam], coal_m, 1)
    waste_m = (terrain.ground_m - floors_m.min(axis=0) - coal_m.sum(axis=0)).clip(0)
    inside = coal_t > 0
    ratio = waste_m / np.where(inside, coal_t, np.inf)
    usual = np.quantile(ratio[inside], [0, 0.99])  # thin edges would take the whole scale
    scale = plain_ramp("Strip ratio (bank m³/t in situ)", usual, SANDS)
    low, high = scale.marks
    if low > 0 and high > 4 * low:
        scale = replace(scale, marks=tuple(np.geomspace(low, high, 5)))
    return Surface(ratio, inside, scale)

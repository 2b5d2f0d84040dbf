"""Exporting the modelled surfaces as grids that are square to north."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.pit import cell_size_m, project_pit
from workbench.deposit.grid import Grid
from workbench.deposit.model import Terrain
from workbench.deposit.survey import Raster
from workbench.errors import InputError
from workbench.exchange.exports.folder import write_files
from workbench.exchange.exports.plan_files import check_export_folder
from workbench.exchange.grids.registry import WRITERS
from workbench.settings.geometry import METRES_IN
from workbench.study.study import Study

MOST_NODES = 4_000_000
_LEAST_SHARE = 0.5  # of a cell that is coal, so that the nodes with values cover the seam's area


def export_grids(
    study: Study, folder: Path, kind: str = "surfer", mine: Path | None = None
) -> list[Path]:
    """Write all of the files or none. `kind` is a key of WRITERS."""
    suffix, as_text = WRITERS[kind]
    files = {name + suffix: as_text(grid).encode() for name, grid in model_grids(study).items()}
    sources = [Path(study.mine.folder, surface.file) for surface in study.settings.surface]
    check_export_folder(folder, filter(None, [mine]), files, sources if study.mine.folder else ())
    write_files(folder, files)
    return [folder / name for name in files]


def model_grids(study: Study) -> dict[str, Raster]:
    """Return the grids by the stem of their files' names, in the units of the reports."""
    if (terrain := study.model.terrain) is None:
        remedy = "Grids come from a mine with drill holes or surfaces."
        raise InputError.of("A block model made elsewhere has no grids.", remedy)
    from scipy.interpolate import interpn

    x, y = _nodes(terrain.grid)
    along, across = terrain.grid.to_frame(*np.meshgrid(x, y))
    places = np.stack([across, along], axis=-1) / cell_size_m(terrain.grid)
    shape = terrain.grid.cell_shape
    on_grid = ((places >= 0) & (places < shape)).all(axis=-1)
    cell = tuple(places[on_grid].astype(int).T)
    centres = [np.arange(count) + 0.5 for count in shape]
    unit_m = METRES_IN["ft" if study.settings.units.is_imperial else "m"]
    grids: dict[str, Raster] = {}
    for name, values, wanted, is_length in _surfaces(study, terrain):
        sampled = interpn(centres, values, places[on_grid], bounds_error=False, fill_value=None)
        nodes = np.full(on_grid.shape, np.nan)
        nodes[on_grid] = np.where(wanted[cell], sampled / (unit_m if is_length else 1), np.nan)
        grids[_free_name(name, list(grids))] = Raster(x / unit_m, y / unit_m, nodes)
    return grids


def _surfaces(study: Study, terrain: Terrain) -> Iterator[tuple[str, Floats, Bools, bool]]:
    """Yield each name, its values on the cells, where they hold, and whether they are lengths."""
    everywhere = np.ones(terrain.grid.cell_shape, dtype=bool)
    yield "ground", terrain.ground_m, everywhere, True
    yield "pit", project_pit(terrain, study.settings.waste.wall_deg).floor_m, everywhere, True
    for name, seam in zip(study.settings.seam_names, terrain.seams, strict=True):
        inside = seam.share >= _LEAST_SHARE
        yield f"seam-{name}-roof", seam.top_m, inside, True
        yield f"seam-{name}-floor", seam.top_m - seam.thickness_m, inside, True
        yield f"seam-{name}-thickness", seam.thickness_m, inside, True
        for quality, values in seam.quality.items():
            yield f"seam-{name}-{quality}", values, inside, False


def _nodes(grid: Grid) -> tuple[Floats, Floats]:
    """Return the nodes' x and y in metres: as far apart as the cells, on multiples of that."""
    along, across = np.meshgrid([0, grid.columns * grid.along_m], [0, grid.rows * grid.across_m])
    x, y = grid.to_world(along, across)
    step = min(cell_size_m(grid))
    step *= np.ceil(np.sqrt(np.ptp(x) * np.ptp(y) / MOST_NODES) / step)
    x, y = (step * np.arange(np.ceil(of.min() / step), of.max() // step + 1) for of in (x, y))
    return x, y


def _free_name(name: str, taken: list[str]) -> str:
    """Return a name that suits a file on any system, and is not `taken` in any letter case."""
    name = re.sub(r"[^\w-]+", "_", name)[:100]
    while name.casefold() in map(str.casefold, taken):
        name += "_"
    return name

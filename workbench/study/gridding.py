"""The variables of a mine as they are gridded, how sure their grids are, and choosing a method."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from workbench.arrays import Floats
from workbench.deposit.estimate import Estimator, Sampled, evaluate
from workbench.deposit.geology import fit_geology
from workbench.deposit.gridders import kriging
from workbench.deposit.survey import Survey
from workbench.deposit.variogram import automatic_model
from workbench.progress import SILENT, Progress
from workbench.settings.gridding import Gridding, Variogram, with_gridding
from workbench.settings.mine import Settings
from workbench.study.state import Mine

MAP_POINTS = 30_000


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    seam: str | None  # the ground has none
    sampled: Sampled
    outline: BaseGeometry
    variogram: Variogram  # that kriging uses, or would


@dataclass(frozen=True, eq=False)
class Raster:
    values: Floats  # [north, east]; NaN outside the outline
    west_m: float
    south_m: float
    step_m: float


def gridded_variables(mine: Mine, progress: Progress = SILENT) -> list[Variable]:
    """Each seam's thickness, qualities and roof, and then the ground. A block model has none."""
    if not isinstance(mine.source, Survey):
        return []
    geology = fit_geology(mine.source, mine.settings)
    sources: list[tuple[str | None, Estimator, BaseGeometry]] = [
        (name, estimator, seam.outline)
        for name, seam in zip(mine.settings.seam_names, geology.seams, strict=True)
        for estimator in (seam.coal, seam.roof.estimator)
    ]
    variables = []
    for seam, estimator, outline in (*sources, (None, geology.ground.estimator, geology.outline)):
        for of in estimator.sampled.values():
            progress.check()
            model = of.how.variogram or automatic_model(of.points, of.values, of.faults)
            variables.append(Variable(of.how.variable, seam, of, outline, model))
    return variables


def using(settings: Settings, variable: Variable, how: Gridding) -> Settings:
    """The settings with `how` for this variable in its own seam."""
    entry = how.model_copy(update={"seam": variable.seam})
    gridding = with_gridding(settings.model.gridding, entry)
    return settings.model_copy(
        update={"model": settings.model.model_copy(update={"gridding": gridding})}
    )


def kriging_variance(variable: Variable, progress: Progress = SILENT) -> Raster:
    """That of kriging with the variable's variogram, whichever method is in use."""
    of = variable.sampled
    neighbours = of.how.neighbours if of.how.method == "kriging" else None
    how = of.how.model_copy(update={"variogram": variable.variogram, "neighbours": neighbours})
    raster, points = _cover(variable.outline)
    surface = kriging.fit_with_variance(of.points, of.values, of.faults, how)
    raster.values[np.isfinite(raster.values)] = evaluate(surface, 2, points, progress)[1]
    return raster


def distance_from_data(variable: Variable, progress: Progress = SILENT) -> Raster:
    """In metres, to the nearest hole that gives the variable."""
    raster, points = _cover(variable.outline)
    raster.values[np.isfinite(raster.values)] = KDTree(variable.sampled.points).query(points)[0]
    return raster


def _cover(outline: BaseGeometry) -> tuple[Raster, Floats]:
    """A raster of zeros over the outline, and the centres of its cells that are inside."""
    west, south, east, north = outline.bounds
    step = float(np.sqrt((east - west) * (north - south) / MAP_POINTS))
    x, y = np.meshgrid(np.arange(west, east, step), np.arange(south, north, step))
    centres = np.stack([x, y], axis=-1) + step / 2
    inside = shapely.intersects_xy(outline, centres[..., 0], centres[..., 1])
    return Raster(np.where(inside, 0.0, np.nan), west, south, step), centres[inside]

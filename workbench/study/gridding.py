"""The variables of a mine as they are gridded, how sure their grids are, and choosing a method."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from workbench.arrays import Floats
from workbench.deposit.block_model.densities import with_measured_densities
from workbench.deposit.geology.evidence import Evidence, gather_evidence, ground_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.geology.fitting import THICKNESS, fit_geology
from workbench.deposit.geology.structure import LEVEL, Structure
from workbench.deposit.geology.variables import FittedVariables
from workbench.deposit.gridding.estimate import SampledVariable, evaluate
from workbench.deposit.gridding.faults import Faults
from workbench.deposit.gridding.methods import kriging
from workbench.deposit.gridding.variogram import automatic_model
from workbench.deposit.survey import Survey
from workbench.progress import SILENT, Progress
from workbench.schedule.risk import uncertain_qualities
from workbench.settings.gridding import Gridding, Variogram, with_gridding
from workbench.settings.mine import Settings
from workbench.study.study import Mine, Study

MAP_POINTS = 30_000


@dataclass(frozen=True, eq=False)
class GriddedVariable:
    """One variable of one seam, with the samples from which it is gridded."""

    name: str
    seam: str | None  # the ground has none
    sampled: SampledVariable
    outline: BaseGeometry
    variogram: Variogram  # that kriging uses, or would
    of_risk: Variogram | None = None  # that the risk uses, for a limited quality


@dataclass(frozen=True, eq=False)
class MapImage:
    """Values on square pixels, placed by their south-west corner."""

    values: Floats  # [north, east]; NaN outside the outline
    west_m: float
    south_m: float
    step_m: float


def gridded_variables(mine: Mine, progress: Progress = SILENT) -> list[GriddedVariable]:
    """Return each seam's thickness, qualities and roof, and then the ground.

    Those from contours or grids are left out, since they have no choice of method.
    """
    survey, settings = mine.source, mine.settings
    if not isinstance(survey, Survey):
        return []
    survey = with_measured_densities(survey, settings)
    evidence = gather_evidence(survey, settings)
    geology = fit_geology(survey, settings, evidence, seam_outlines(survey, settings, evidence))
    found: list[tuple[str | None, SampledVariable, BaseGeometry]] = []
    for seam, known in zip(geology.seams, evidence, strict=True):
        names = [name for name in (THICKNESS, *geology.qualities) if name in seam.coal.continuous]
        own = [_of_coal(seam.coal, name) for name in names if name not in seam.coal.spans]
        own += _of_level(seam.level, known.roof or known.floor)
        found += [(seam.settings.name, sampled, seam.outline) for sampled in own]
    ground = _of_level(geology.ground, ground_evidence(survey))
    found += [(None, sampled, geology.outline) for sampled in ground]
    variables = []
    for name, sampled, outline in found:
        progress.check()
        model = sampled.gridding.variogram or automatic_model(
            sampled.points, sampled.values, sampled.faults
        )
        variables.append(GriddedVariable(sampled.gridding.variable, name, sampled, outline, model))
    return variables


def with_risk_variograms(variables: list[GriddedVariable], study: Study) -> list[GriddedVariable]:
    """Return the study's variables, each limited quality with the variogram of its risk."""
    if (errors := study.errors) is None:
        return variables
    known: dict[tuple[str, str | None], Variogram] = {
        (name.casefold(), trial.seam): trial.variogram
        for name in uncertain_qualities(study.settings, errors)
        for trial in errors.of(name).trials
    }
    return [replace(of, of_risk=known.get((of.name.casefold(), of.seam))) for of in variables]


def _of_coal(coal: FittedVariables, name: str) -> SampledVariable:
    """Return the samples of all the fault blocks, each of which is gridded by itself."""
    estimators = [estimator for block in coal.estimators for estimator in block]
    parts = [estimator.sampled[name] for estimator in estimators if name in estimator.sampled]
    points, first = np.unique(np.vstack([part.points for part in parts]), axis=0, return_index=True)
    values = np.concatenate([part.values for part in parts])[first]
    return replace(parts[0], points=points, values=values, faults=Faults(blocks=coal.faults.blocks))


def _of_level(level: Structure | None, known: Evidence) -> list[SampledVariable]:
    """Return an elevation's samples, if it has a choice of method, less those added at faults."""
    if level is None or not known or known.contoured or known.continuous:
        return []
    sampled = level.estimator.sampled[LEVEL]
    measured = KDTree(level.samples).query(sampled.points)[0] == 0
    return [replace(sampled, points=sampled.points[measured], values=sampled.values[measured])]


def settings_with_gridding(
    settings: Settings, variable: GriddedVariable, gridding: Gridding
) -> Settings:
    """Return the settings with `gridding` for this variable in its own seam."""
    entry = gridding.model_copy(update={"seam": variable.seam})
    entries = with_gridding(settings.model.gridding, entry)
    return settings.model_copy(
        update={"model": settings.model.model_copy(update={"gridding": entries})}
    )


def kriging_variance(variable: GriddedVariable, progress: Progress = SILENT) -> MapImage:
    """Return a map of the kriging variance, in the unit squared, whichever method is in use."""
    sampled = variable.sampled
    neighbours = sampled.gridding.neighbours if sampled.gridding.method == "kriging" else None
    gridding = sampled.gridding.model_copy(
        update={"variogram": variable.variogram, "neighbours": neighbours}
    )
    raster, points = _cover(variable.outline)
    surface = kriging.fit_with_variance(sampled.points, sampled.values, sampled.faults, gridding)
    raster.values[np.isfinite(raster.values)] = evaluate(surface, 2, points, progress)[1]
    return raster


def distance_from_data(variable: GriddedVariable, progress: Progress = SILENT) -> MapImage:
    """Return a map of the metres to the nearest hole that gives the variable."""
    raster, points = _cover(variable.outline)
    raster.values[np.isfinite(raster.values)] = KDTree(variable.sampled.points).query(points)[0]
    return raster


def _cover(outline: BaseGeometry) -> tuple[MapImage, Floats]:
    """Return a raster of zeros over the outline, and the centres of its cells that are inside."""
    west, south, east, north = outline.bounds
    step = float(np.sqrt((east - west) * (north - south) / MAP_POINTS))
    x, y = np.meshgrid(np.arange(west, east, step), np.arange(south, north, step))
    centres = np.stack([x, y], axis=-1) + step / 2
    inside = shapely.intersects_xy(outline, centres[..., 0], centres[..., 1])
    return MapImage(np.where(inside, 0.0, np.nan), west, south, step), centres[inside]

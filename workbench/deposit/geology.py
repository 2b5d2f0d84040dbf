"""The ground and the seams as fitted to the holes, which can be read at any point."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.checks import found_in, holes_file, seam_outline, seams_without
from workbench.deposit.estimate import Estimator, fit_variables
from workbench.deposit.faults import UNFAULTED, Faults, divide
from workbench.deposit.grid import CELLS_A_SIDE
from workbench.deposit.survey import Survey
from workbench.errors import Problem
from workbench.progress import SILENT, Progress
from workbench.settings.gridding import GROUND, ROOF, Gridding, gridding_for
from workbench.settings.mine import Settings

THICKNESS = ""  # the key of the thickness among the qualities, none of which can have that name


@dataclass(frozen=True, eq=False)
class Structure:
    """An elevation: the ground, or the roof of a seam."""

    estimator: Estimator
    faults: Faults
    samples: Floats
    drilled_blocks: Ints

    def at(self, points: Floats, progress: Progress = SILENT) -> Floats:
        return self.estimator.at(points, progress)["elevation_m"]

    def drilled(self, points: Floats) -> Bools:
        """Whether each point's fault block holds a sample."""
        if len(self.drilled_blocks) >= len(self.faults.blocks):
            return np.ones(len(points), dtype=bool)
        return np.isin(self.faults.block_of(points), self.drilled_blocks)


@dataclass(frozen=True, eq=False)
class FittedSeam:
    outline: BaseGeometry
    roof: Structure
    coal: Estimator  # THICKNESS and each quality, in situ


@dataclass(frozen=True, eq=False)
class Geology:
    ground: Structure
    seams: tuple[FittedSeam, ...]
    outline: BaseGeometry  # of all the seams
    qualities: tuple[str, ...]
    warnings: tuple[Problem, ...]

    def roofs_at(self, points: Floats, progress: Progress = SILENT) -> Floats:
        """Seams × points. In a fault block where a seam was not drilled it follows the nearest
        seam that was, at the interval that the nearest holes show."""
        own_m = np.array([seam.roof.at(points, progress) for seam in self.seams])
        drilled = np.array([seam.roof.drilled(points) for seam in self.seams])
        roofs_m = own_m.copy()
        for seam in range(len(self.seams)):
            wanting = ~drilled[seam]
            for guide in np.argsort(abs(np.arange(len(self.seams)) - seam), kind="stable"):
                if (led := wanting & drilled[guide]).any():
                    interval_m = _interval(
                        self.seams[seam].roof, self.seams[guide].roof, points[led]
                    )
                    roofs_m[seam, led] = own_m[guide, led] + interval_m
                    wanting &= ~led
        return roofs_m


def fit_geology(survey: Survey, settings: Settings) -> Geology:
    """The survey must have passed `survey_problems`."""
    holes = survey.holes
    spots = np.column_stack([holes.x, holes.y])
    traces, snap_m = list(survey.faults.values()), max(settings.model.block_m[:2]) / CELLS_A_SIDE
    qualities = tuple(name for name in holes.quality if not seams_without(holes, settings, name))
    seams, warnings = [], []
    for index, name in enumerate(settings.seam_names):
        found = found_in(holes, index)
        outline = seam_outline(survey, settings, index)
        faults = divide(traces, outline, snap_m)
        chosen = partial(gridding_for, settings.model.gridding, name)
        roof, unused = _structure(chosen(ROOF), spots, np.where(found, holes.top_m, np.nan), faults)
        variables = {key: np.where(found, holes.quality[key], np.nan) for key in qualities}
        variables[THICKNESS] = np.where(holes.seam == index, holes.thickness_m, np.nan)
        methods = {key: chosen(key or "thickness") for key in variables}
        seams.append(FittedSeam(outline, roof, fit_variables(methods, spots, variables)))
        warnings += [_on_trace(str(hole), name, settings) for hole in holes.name[unused]]
        warnings += _undrilled(seams[-1], name, settings)
    outline = shapely.union_all([seam.outline for seam in seams])
    method = gridding_for(settings.model.gridding, None, GROUND)
    ground, _ = _structure(method, spots, holes.collar_m, UNFAULTED)  # erosion has levelled the scarps
    return Geology(ground, tuple(seams), outline, qualities, tuple(warnings))


def _structure(
    method: Gridding, spots: Floats, elevation_m: Floats, faults: Faults
) -> tuple[Structure, Bools]:
    """The surface, and the entries left out of it because they lie on a trace."""
    known = np.isfinite(elevation_m)
    unused = known & faults.touch(spots)
    if (unused == known).all():
        unused[:] = False
    samples, variables = spots[known & ~unused], {"elevation_m": elevation_m[known & ~unused]}
    estimator = fit_variables({"elevation_m": method}, samples, variables, faults)
    return Structure(estimator, faults, samples, np.unique(faults.block_of(samples))), unused


def _interval(roof: Structure, guide: Structure, points: Floats) -> Floats:
    above_m = roof.at(roof.samples) - guide.at(roof.samples)
    if (both := guide.drilled(roof.samples)).any():
        above_m[~both] = np.nan
    interval = fit_variables("inverse distance", roof.samples, {"above_m": above_m})
    return interval.at(points)["above_m"]


def _on_trace(hole: str, seam: str, settings: Settings) -> Problem:
    return Problem(
        f"The hole lies on a fault trace, so its roof of seam {seam} is not used.",
        "Move the trace to the side of the hole on which it cuts the seam.",
        holes_file(settings),
        hole=hole,
        severity="warning",
    )


def _undrilled(seam: FittedSeam, name: str, settings: Settings) -> list[Problem]:
    cell_m2 = settings.model.block_m[0] * settings.model.block_m[1] / CELLS_A_SIDE**2
    areas = [
        block.intersection(seam.outline)
        for index, block in enumerate(seam.roof.faults.blocks)
        if index not in seam.roof.drilled_blocks
    ]
    return [
        Problem(
            f"Seam {name} has no hole in the fault block round {area.point_on_surface().x:.0f}, "
            f"{area.point_on_surface().y:.0f}. Its roof there follows another seam, or else the "
            "nearest drilled fault block.",
            "Add a hole there to fix the throw.",
            settings.model.faults or "",
            severity="warning",
        )
        for area in areas
        if area.area > cell_m2
    ]

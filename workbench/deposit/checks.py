"""What a survey must hold before it can be modelled."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from workbench.arrays import Bools
from workbench.deposit.outline import enclosed_area
from workbench.deposit.survey import Holes, Survey
from workbench.errors import Problem
from workbench.settings.mine import Settings

LEAST_AREA_M2 = 1.0


def holes_file(settings: Settings) -> str:
    return settings.holes.file if settings.holes else ""


def found_in(holes: Holes, seam: int) -> Bools:
    """The entries of a seam, without those that say it is absent."""
    return np.asarray((holes.seam == seam) & (holes.thickness_m != 0))


def seam_outline(survey: Survey, settings: Settings, seam: int) -> BaseGeometry:
    """The seam's boundary, or else the hull of the holes that found it."""
    if rings := survey.boundaries.get(settings.seam[seam].name):
        return enclosed_area(rings)
    found = found_in(survey.holes, seam)
    points = np.column_stack([survey.holes.x[found], survey.holes.y[found]])
    return shapely.MultiPoint(points).convex_hull


def seams_without(holes: Holes, settings: Settings, quality: str) -> list[str]:
    """The seams that were found, but in which no hole gives a quality."""
    known = np.isfinite(holes.quality.get(quality, np.nan))
    return [
        name
        for seam, name in enumerate(settings.seam_names)
        if (found := found_in(holes, seam)).any() and not (found & known).any()
    ]


def survey_problems(survey: Survey, settings: Settings) -> list[Problem]:
    """Every error that stops modelling, and a warning for each quality that is left out."""
    problems = _quality_problems(survey.holes, settings)
    if not np.isfinite(survey.holes.collar_m).any():
        message, remedy = "No hole has a collar elevation.", "Give the collars."
        problems.append(Problem(message, remedy, holes_file(settings), column="collar"))
    for seam in range(len(settings.seam)):
        problems += _seam_problems(survey, settings, seam)
    return problems


def _quality_problems(holes: Holes, settings: Settings) -> list[Problem]:
    needed = settings.needed_qualities()
    problems = []
    for quality in dict.fromkeys([*needed, *holes.quality]):
        for seam in seams_without(holes, settings, quality):
            remedy = (
                "The contract needs it: give it in at least one hole, or remove the limit."
                if quality in needed
                else "It is left out of the blocks; give it in at least one hole to keep it."
            )
            problems.append(
                Problem(
                    f"No hole gives {quality} for seam {seam}.",
                    remedy,
                    holes_file(settings),
                    column=quality,
                    severity="error" if quality in needed else "warning",
                )
            )
    return problems


def _seam_problems(survey: Survey, settings: Settings, index: int) -> list[Problem]:
    holes, seam, file = survey.holes, settings.seam[index], holes_file(settings)
    found = found_in(holes, index)
    problems = []
    if seam.density is None:
        message = f"Seam {seam.name} has no density."
        problems.append(Problem(message, "Give it in t/m³.", column="seam.density"))
    if not (found & np.isfinite(holes.thickness_m)).any():
        message = f"No hole found any thickness of seam {seam.name}."
        return [*problems, Problem(message, "Add its holes, or remove its [[seam]].", file)]
    if not (found & np.isfinite(holes.top_m)).any():
        message = f"No hole gives the roof of seam {seam.name}."
        problems.append(Problem(message, "Give its depth and the collar.", file, column="from"))
    if seam_outline(survey, settings, index).area >= LEAST_AREA_M2:
        return problems
    if survey.boundaries.get(seam.name):
        message = f"The boundary of seam {seam.name} encloses no area."
        remedy = "List its corners in order, in metres."
        return [*problems, Problem(message, remedy, seam.boundary or "")]
    message = f"The holes of seam {seam.name} enclose no area."
    remedy = (
        "Give the seam a boundary, or at least three holes that are not on one line, in metres."
    )
    return [*problems, Problem(message, remedy, file)]

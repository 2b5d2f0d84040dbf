"""From the surveyor's outlines, or the surveyed surface, to what a period dug."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.survey import Survey
from workbench.errors import Problem
from workbench.exchange.maps.map_checks import misplaced, places_of
from workbench.exchange.maps.outline_file import read_boundary
from workbench.exchange.maps.surface_file import read_survey
from workbench.settings.geometry import LineSource, SurveySource
from workbench.study.month_end.dug_coal import DugCoal
from workbench.study.month_end.outlined import outlined_coal
from workbench.study.month_end.surveyed import surveyed_coal
from workbench.study.study import Study

_OF_A_BOUNDARY = ("boundary", "large washout")  # kinds of remark that mean nothing for mined ground


def read_outlines(
    files: Mapping[str, tuple[Path, LineSource]],
    study: Study,
    period: int,
    problems: list[Problem],
    cumulative: bool | None = None,
) -> DugCoal:
    """Return the coal inside the outlines, whose files are by the seam's name.

    They are `cumulative` if they hold the ground of earlier months too. None lets them show it.
    """
    rings, found = {}, list[Problem]()
    for seam, (path, source) in files.items():
        rings[seam] = read_boundary(path, source, found)
        found += _misplaced(study, path, np.vstack([np.empty((0, 2)), *rings[seam]]))
    problems += (each for each in found if each.kind not in _OF_A_BOUNDARY)
    names = {seam: path.name for seam, (path, _) in files.items()}
    return outlined_coal(study, period, rings, names, problems, cumulative)


def read_surveyed_surface(
    path: Path, source: SurveySource, study: Study, period: int, problems: list[Problem]
) -> tuple[DugCoal, Floats | None]:
    """Return the coal that a survey shows gone, and its heights on the cells, NaN beyond it."""
    surface = read_survey(path, source, problems)
    problems += _misplaced(study, path, places_of(surface))
    found: list[Problem] = []
    surveyed = surveyed_coal(study, period, surface.data, source.tolerance_m, found)
    problems += (replace(each, file=path.name) for each in found)
    return surveyed


def _misplaced(study: Study, path: Path, points: Floats) -> list[Problem]:
    survey = study.mine.source
    if not isinstance(survey, Survey) or not len(points):
        return []
    found = misplaced([(path.name, points)], survey.holes)
    return [replace(each, severity="error") for each in found]

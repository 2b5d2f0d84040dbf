"""Reading settings that are in no file yet, and what can be mapped of a mine that has errors."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import tomli_w
from pydantic import ValidationError

from workbench.deposit.survey import Holes, Survey
from workbench.errors import InputError, Problem
from workbench.exchange.holes.collars import Collars
from workbench.exchange.holes.hole_columns import MEANINGS, PLACE, hole_table
from workbench.exchange.mine_file import _DataFiles, read_mine
from workbench.exchange.settings_file import SettingsFile
from workbench.exchange.settings_writer import Content, path_of, with_files
from workbench.exchange.tables.table_file import read_sheet
from workbench.settings.holes import HolesSource
from workbench.settings.mine import Settings
from workbench.study.state import Mine


@dataclass(frozen=True, eq=False)
class Reading:
    mine: Mine | None  # None where there is an error
    survey: Survey | None
    problems: tuple[Problem, ...]


def read_content(content: Content, folder: Path) -> Reading:
    """By way of a real mine.toml, so that one written later is read to the same result."""
    placed = with_files(content, lambda name: path_of(name, folder).as_posix())
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "unsaved.toml")
        path.write_bytes(tomli_w.dumps(placed).encode(errors="replace"))
        try:
            mine = read_mine(path)
        except InputError as error:
            return Reading(None, survey_despite_errors(path)[0], _told(error.problems, path))
    settings, warnings = Settings.model_validate(content), _told(mine.warnings, path)
    mine = replace(mine, settings=settings, warnings=warnings, folder=str(folder))
    return Reading(mine, mine.source if isinstance(mine.source, Survey) else None, warnings)


def survey_despite_errors(path: Path) -> tuple[Survey | None, list[str]]:
    """For a map alone, with the names of its seams."""
    try:
        file = SettingsFile.read(path, [])
    except InputError:
        return None, []
    files = _DataFiles(file, file.validate([]), [])
    survey = files.survey()
    if survey is None and "holes" in file.content:
        rest = replace(file, content={k: v for k, v in file.content.items() if k != "holes"})
        survey = replace(files, file=rest).survey()
        with suppress(InputError, ValidationError):
            holes = _collars_alone(HolesSource.model_validate(file.get("holes")), path.parent)
            survey = survey and replace(survey, holes=holes)
    return survey, files._seam_names()


def _collars_alone(source: HolesSource, folder: Path) -> Holes:
    """Where the holes are, although their intervals cannot be read."""
    name = source.collars_sheet if source.collars or source.collars_sheet else source.sheet
    path, others = path_of(source.collars or source.file, folder), (*MEANINGS, *source.columns)
    sheet = read_sheet(path, ("hole", *PLACE), [], others, name, source.encoding)
    collars = Collars()
    collars.add(hole_table(sheet, source, (), []))
    x, y, collar_m = collars.place().T
    none = np.full(len(x), np.nan)
    return Holes(np.array(collars.names, str), x, y, collar_m, np.full(len(x), -1), none, none, {})


def _told(problems: tuple[Problem, ...], scratch: Path) -> tuple[Problem, ...]:
    """Without the scratch file, which the planner never sees."""
    return tuple(
        replace(problem, file="", row=None, remedy=_remedy(problem, scratch))
        if problem.file == scratch.name
        else replace(problem, file=Path(problem.file).name)
        for problem in problems
    )


def _remedy(problem: Problem, scratch: Path) -> str:
    is_lost = scratch.name in problem.remedy
    return "Choose it under Files, and press Replace." if is_lost else problem.remedy

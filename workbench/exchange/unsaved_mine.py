"""Reading settings that are in no file yet, and what can be mapped of a mine that has errors."""

from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import tomli_w

from workbench.deposit.survey import Survey
from workbench.errors import InputError, Problem
from workbench.exchange.data_files import MISSING_FILE, DataFiles
from workbench.exchange.mine_file import read_mine
from workbench.exchange.mine_toml.settings_file import SettingsFile
from workbench.exchange.mine_toml.settings_writer import Content, with_files
from workbench.exchange.paths import path_of
from workbench.settings.mine import Settings
from workbench.study.study import Mine


@dataclass(frozen=True, eq=False)
class MineReading:
    """The outcome of reading settings: the mine, what can be mapped, and the problems."""

    mine: Mine | None  # None where there is an error
    survey: Survey | None
    problems: tuple[Problem, ...]
    notes: tuple[Problem, ...]


def read_content(content: Content, folder: Path) -> MineReading:
    """Read settings through a temporary mine.toml, so that one saved later reads the same."""
    placed = with_files(content, lambda name: path_of(name, folder).as_posix())
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "unsaved.toml")
        path.write_bytes(tomli_w.dumps(placed).encode(errors="replace"))
        try:
            mine = read_mine(path)
        except InputError as error:
            problems, notes = (_without_scratch(of, path) for of in (error.problems, error.notes))
            return MineReading(None, survey_despite_errors(path)[0], problems, notes)
    settings, warnings = Settings.model_validate(content), _without_scratch(mine.warnings, path)
    notes = _without_scratch(mine.notes, path)
    mine = replace(mine, settings=settings, warnings=warnings, notes=notes, folder=str(folder))
    if mine.float_sink and settings.plant and settings.plant.washability:
        mine = replace(mine, float_sink=replace(mine.float_sink, name=settings.plant.washability))
    survey = mine.source if isinstance(mine.source, Survey) else None
    return MineReading(mine, survey, warnings, notes)


def survey_despite_errors(path: Path) -> tuple[Survey | None, list[str]]:
    """Return as much of a mine as can be drawn on a map, with the names of its seams."""
    try:
        file = SettingsFile.read(path, [])
    except InputError:
        return None, []
    files = DataFiles(file, file.validate([]), [])
    return files.survey_to_map(), files.seam_names()


def _without_scratch(problems: tuple[Problem, ...], scratch: Path) -> tuple[Problem, ...]:
    """Return the problems with no mention of the scratch file, which the planner never sees."""
    return tuple(
        replace(problem, file="", row=None, remedy=_remedy(problem))
        if problem.file == scratch.name
        else replace(problem, file=Path(problem.file).name)
        for problem in problems
    )


def _remedy(problem: Problem) -> str:
    is_lost = problem.kind == MISSING_FILE
    return "Choose it under Files, and press Replace." if is_lost else problem.remedy

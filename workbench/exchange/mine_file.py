"""Reading a mine: mine.toml and the data files that it names."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from workbench.deposit.block_model.opening import stock_conflicts
from workbench.deposit.blocks import Blocks
from workbench.deposit.checks.hole_checks import collars_off_the_ground
from workbench.deposit.checks.survey_checks import unknown_names
from workbench.deposit.geology.evidence import quality_names
from workbench.errors import InputError, Problem, any_error, notes_among, without_notes
from workbench.exchange.data_files import DataFiles
from workbench.exchange.frames_file import read_frames
from workbench.exchange.lines.registry import files_read_with
from workbench.exchange.mine_toml.settings_file import SettingsFile
from workbench.exchange.mined.mined_file import read_mined
from workbench.exchange.paths import find_file
from workbench.exchange.tables.sheet_choice import without_sheets_read_later
from workbench.settings.pile_conflicts import pile_conflicts
from workbench.settings.plant_conflicts import plant_conflicts
from workbench.settings.quality_conflicts import assay_doubts, quality_conflicts
from workbench.study.study import Mine


def read_mine(path: Path) -> Mine:
    """Return the mine, or raise InputError with the problems of all files if any is an error."""
    problems: list[Problem] = []
    file = SettingsFile.read(Path(path), problems)
    settings = file.validate(problems)
    problems += [file.problem(*each) for each in quality_conflicts(settings)] if settings else []
    files = DataFiles(file, settings, problems)
    survey, blocks = files.survey(), files.blocks()
    source = survey if blocks is None else blocks
    frame_lines = files.rows(("plan", "frames"), partial(read_frames, settings=settings))
    mined_lines = files.rows(("opening", "mined"), read_mined)
    float_sink = files.float_sink(source)
    if settings is not None and source is not None:
        qualities = tuple(source.quality) if isinstance(source, Blocks) else quality_names(source)
        problems += [file.problem(*conflict) for conflict in stock_conflicts(settings, qualities)]
        problems += [file.problem(*conflict) for conflict in plant_conflicts(settings, qualities)]
        problems += [file.problem(*conflict) for conflict in pile_conflicts(settings, qualities)]
        problems += [
            replace(file.problem(*doubt), severity="warning", kind="assay")
            for doubt in assay_doubts(settings, qualities)
        ]
    if settings is not None and survey is not None:
        if settings.holes is not None:
            problems += collars_off_the_ground(survey, settings.holes.file)
        problems += map(file.placed, unknown_names(survey, settings))
    unique, notes = _without_repeats(without_notes(problems)), notes_among(problems)
    notes = without_sheets_read_later(notes)
    if settings is None or source is None or any_error(unique):
        raise InputError((*unique, *notes))
    source = replace(source, mined_lines=mined_lines)
    return Mine(settings, source, unique, frame_lines, notes=notes, float_sink=float_sink)


def named_files(path: Path) -> list[Path]:
    """Return the existing data files that a mine.toml names; none if it cannot be read."""
    try:
        content = SettingsFile.read(path, []).content
    except InputError:
        return []
    names = [name for name in _texts(content) if Path(name).suffix]
    named = [found for name in names if (found := find_file(path.parent, name))]
    return [file for found in named for file in (found, *files_read_with(found))]


def _without_repeats(problems: tuple[Problem, ...]) -> tuple[Problem, ...]:
    """Return each problem once, as seams may share a file, and no warning for a cell in error."""
    in_error = {each.place for each in problems if each.severity == "error" and each.row}
    kept = (each for each in problems if each.severity == "error" or each.place not in in_error)
    return tuple(dict.fromkeys(kept))


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _texts(inner)

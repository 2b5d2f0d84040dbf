"""Giving a study other settings, which may name a float-sink file that it has not read."""

from dataclasses import replace
from pathlib import Path, PureWindowsPath

from workbench.errors import InputError, Problem, notes_among, without_notes
from workbench.exchange.float_sink.float_sink_file import read_float_sink
from workbench.exchange.paths import find_file
from workbench.progress import SILENT, Progress
from workbench.settings.mine import Settings
from workbench.study.revision import Revision, revise
from workbench.study.study import Mine, Study


def revise_with_files(study: Study, settings: Settings, progress: Progress = SILENT) -> Revision:
    """Work out what other settings would do, as `revise` does. Raises InputError for a bad file."""
    name, known = settings.plant and settings.plant.washability, study.mine.float_sink
    if name and (known is None or known.name != name):
        study = replace(study, mine=_with_float_sink(study.mine, settings, name))
    return revise(study, settings, progress)


def _with_float_sink(mine: Mine, settings: Settings, name: str) -> Mine:
    """Return the mine with the tests in this file, and with its remarks in place of the last's."""
    if (path := find_file(Path(mine.folder), name)) is None:
        remedy = f"Check the name. Paths start from {mine.folder or 'the current folder'}."
        raise InputError.of(f"There is no file '{name}'.", remedy, column="plant.washability")
    found: list[Problem] = []
    file = read_float_sink(path, settings, mine.source, found)
    if errors := [problem for problem in found if problem.severity == "error"]:
        raise InputError(errors)
    old = mine.float_sink and PureWindowsPath(mine.float_sink.name).name  # parts at either slash
    warnings, notes = (
        tuple(problem for problem in problems if problem.file != old)
        for problems in (mine.warnings, mine.notes)
    )
    warnings, notes = warnings + without_notes(found), notes + notes_among(found)
    return replace(mine, float_sink=file, warnings=warnings, notes=notes)

"""Opening whatever the planner names as a source."""

from dataclasses import replace
from pathlib import Path

from workbench.bundle import example_mine
from workbench.errors import InputError
from workbench.exchange.data_files import MISSING_FILE
from workbench.exchange.mine_file import read_mine
from workbench.exchange.mine_toml.settings_writer import content_of
from workbench.exchange.unsaved_mine import read_content
from workbench.progress import SILENT, Progress
from workbench.store.project_file import is_project, load_project, load_study
from workbench.study.project import Project
from workbench.study.study import Mine, Study


def open_source(path: Path) -> Mine | Study:
    """Return a project's current scenario, or the mine of a mine.toml or its folder."""
    path = Path(path)
    return load_study(path) if holds_project(path) else mine_at(path)


def open_project(path: Path, scenario: str | None = None, progress: Progress = SILENT) -> Project:
    """Return the project with `scenario` current, or a mine modelled as its one scenario.

    The bundled example has further scenarios.
    """
    path = Path(path)
    if holds_project(path):
        return load_project(path).switched(scenario)
    is_example = path == example_mine()
    if scenario is not None and not is_example:
        remedy = "Name a .haulback file, or no scenario."
        raise InputError.of("Only a project has scenarios.", remedy, path.name)
    mine = mine_at(path)
    progress.report(0.1, "Modelling the deposit")
    from workbench.study.steps import model_mine

    project = Project.of(model_mine(mine, progress.part(0.2, 1)))
    if not is_example:
        return project
    from workbench.service.example_scenarios import with_example_scenarios

    return with_example_scenarios(project).switched(scenario)


def read_again(mine: Mine, project: Path, path: Path | None = None) -> Mine:
    """Return the mine of a mine.toml, or else the project's own with its files read again."""
    if path is not None:
        return mine_at(path)
    has_folder = mine.folder and Path(mine.folder).is_dir()
    folder = Path(mine.folder) if has_folder else project.absolute().parent
    reading = read_content(content_of(mine.settings), folder)
    if reading.mine is None:
        remedy = f"Put it in {folder}, or name the mine.toml to read."
        raise InputError(
            replace(of, remedy=remedy) if of.kind == MISSING_FILE else of for of in reading.problems
        )
    return replace(reading.mine, settings=mine.settings)


def holds_project(path: Path) -> bool:
    return is_project(path) and not path.is_dir()


def settings_path(path: Path) -> Path:
    """Return the mine.toml that `path` means, which may name the file or its folder."""
    return path / "mine.toml" if path.is_dir() else path


def mine_at(path: Path) -> Mine:
    """Return the mine of a mine.toml or its folder, knowing where its files' names start from."""
    path = settings_path(path)
    return replace(read_mine(path), folder=str(path.parent.absolute()))

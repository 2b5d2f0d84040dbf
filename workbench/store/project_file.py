"""Saving and loading a project: one SQLite file that holds input, model and plans."""

import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import ValidationError

from workbench.errors import InputError, Problem, SolverError
from workbench.schedule.brief import Brief
from workbench.schedule.frames import Frames
from workbench.schedule.verify import verify, verify_frames
from workbench.store.codec import UnknownFieldError
from workbench.store.tables import read_project, scenario_rows, write_project
from workbench.study.project import Project
from workbench.study.run import Run
from workbench.study.state import Study
from workbench.waste.verify import verify_waste

SUFFIX = ".haulback"
APPLICATION_ID = int.from_bytes(b"HLBK")
FORMAT_VERSION = 1

_SQLITE_MARK = b"SQLite format 3\x00"
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError, zlib.error)
_FROM_COPY = "Open a backup, or plan again from mine.toml."


def save_study(path: Path, study: Study) -> None:
    """Save `study` as the file's current scenario. Any others in the file stay."""
    path, project = Path(path), Project.of(study)
    check_project_target(path)
    if path.is_file() and path.stat().st_size:
        with _reading(path, "Save under another name.") as database:
            names = [name for name, _, _ in scenario_rows(database)]
        if len(names) > 1:
            project = load_project(path).with_study(study)
        elif names:
            project = Project({names[0]: study}, names[0])
    save_project(path, project)


def load_study(path: Path, scenario: str | None = None) -> Study:
    """The scenario of that name, or the current one."""
    return load_project(path).switched(scenario).study


def save_project(path: Path, project: Project) -> None:
    """One transaction: after any failure the file is as it was. Only a project is replaced."""
    path = Path(path)
    check_project_target(path)
    if broken := _broken_scenarios(project):
        raise _refusal(
            path, f"The plan breaks its rules, and was not saved: {broken}.", "Plan again."
        )
    try:
        if path.exists():
            _write(path, project)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".haulback-", dir=path.parent) as staging:
            _write(Path(staging, path.name), project)
            Path(staging, path.name).replace(path)
    except (OSError, sqlite3.Error) as error:
        remedy = "Close it in other programs, or save under another name."
        raise _refusal(path, f"The project was not saved: {error}.", remedy) from error


def load_project(path: Path) -> Project:
    """With every plan verified. Raises InputError for any file that will not do."""
    path = Path(path)
    if not path.is_file():
        raise _refusal(path, f"There is no file {path}.", "Check its name and its folder.")
    with _reading(path, "Open a .haulback file or a mine.toml.") as database:
        project = read_project(database)
        broken = _broken_scenarios(project)
    if broken:
        raise _refusal(path, f"The stored plan breaks its rules: {broken}.", _FROM_COPY)
    return project


def is_project(path: Path) -> bool:
    """Whether the file is meant as a project, by its name or its first bytes."""
    try:
        return path.suffix.lower() == SUFFIX or (path.is_file() and _is_sqlite(path))
    except OSError:
        return False


def check_project_target(path: Path) -> None:
    """Raises InputError if saving to `path` would destroy something else, or cannot work."""
    existing = next(place for place in (path, *path.absolute().parents) if os.path.lexists(place))
    if existing.is_dir() == (existing == path) or not os.access(existing, os.W_OK):
        raise _refusal(path, f"A project cannot be written at {existing}.", "Choose another name.")
    if path.is_file() and path.stat().st_size:
        with _reading(path, "Save under another name."):
            pass


def _write(path: Path, project: Project) -> None:
    with closing(_connect(path)) as database:
        database.execute("PRAGMA journal_mode = DELETE")  # a write-ahead log fails on shares
        database.execute("BEGIN IMMEDIATE")  # closing without the commit rolls back
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        write_project(database, project)
        database.execute("COMMIT")


@contextmanager
def _reading(path: Path, if_foreign: str) -> Iterator[sqlite3.Connection]:
    """A read transaction on a project of a known format, with failures put in plain words."""
    foreign = _refusal(path, "This is not a Haulback project.", if_foreign)
    newer = _refusal(path, "A newer Haulback saved this project.", "Update Haulback to use it.")
    try:
        if not _is_sqlite(path):
            raise foreign
        # Not opened read-only, so that SQLite can roll back a save that was cut short.
        with closing(_connect(path)) as database:
            database.execute("BEGIN")
            if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise foreign
            if database.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
                raise newer
            yield database
    except (OSError, sqlite3.Error, *_DAMAGE) as error:
        if _is_from_newer_version(error):
            raise newer from error
        if isinstance(error, OSError) or "locked" in str(error):
            remedy = "Close it in other programs, and check that you may read it."
            raise _refusal(path, f"The project cannot be read: {error}.", remedy) from error
        reason = str(error).partition("\n")[0][:100]
        raise _refusal(path, f"The project is damaged ({reason}).", _FROM_COPY) from error


def _is_from_newer_version(error: Exception) -> bool:
    """The checksums held, so a name that is not known was written by a later Haulback."""
    if isinstance(error, ValidationError):
        return any(detail["type"] == "extra_forbidden" for detail in error.errors())
    return isinstance(error, UnknownFieldError)


def _broken_scenarios(project: Project) -> str:
    several = len(project.scenarios) > 1
    return "; ".join(
        f'in the scenario "{name}": ' * several + broken
        for name, study in project.scenarios.items()
        if (broken := _broken_rules(study))
    )


def _broken_rules(study: Study) -> str:
    broken = list(verify(study.blocks, study.settings, study.plan)) if study.plan else []
    if study.accepted > (study.plan.periods if study.plan else 0):
        broken.append("More periods are accepted than planned")
    if (run := study.run) and run.plan and run.can_accept:
        faults = verify(study.blocks, study.settings, run.plan) or verify_frames(
            study.blocks, run.plan, _due_in_run(study, run), study.accepted
        )
        broken += [f"In the run's trial: {fault}" for fault in faults]
    if study.waste is not None:
        try:
            verify_waste(study.waste, study.settings)
        except SolverError as error:
            broken.append(str(error))
    return "; ".join(rule.rstrip(".") for rule in broken)


def _due_in_run(study: Study, run: Run) -> Frames:
    blocks, done = study.blocks, study.accepted_digs
    return Brief(blocks, study.settings, run.frames, study.accepted, done, run.last_period).in_force


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, isolation_level=None)
    database.execute("PRAGMA trusted_schema = OFF")
    return database


def _is_sqlite(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MARK)) == _SQLITE_MARK


def _refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError([Problem(message, remedy, path.name)])

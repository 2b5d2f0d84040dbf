"""From files to a plan, and back to files."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from workbench import bundle
from workbench.errors import InputError, Problem
from workbench.exchange.exports import plan_files
from workbench.exchange.exports.period_table import period_table
from workbench.exchange.exports.plant_table import plant_columns
from workbench.exchange.exports.summary import summary_of
from workbench.exchange.exports.week_table import week_table
from workbench.exchange.reports.month_range import report_months
from workbench.service.revising import revise_with_files
from workbench.service.sources import mine_at
from workbench.store.project_file import load_study, save_study
from workbench.study import steps
from workbench.study.runs.steering import discard_run
from workbench.study.study import Mine, Study

FilePath = str | PathLike[str]


def example_mine() -> Path:
    """Return the mine.toml of the made-up example."""
    return bundle.example_mine()


def load_mine(path: FilePath) -> Mine:
    """Read a mine.toml and its data files. Raises InputError with every problem found."""
    return mine_at(Path(path))


def build_model(mine: Mine) -> Study:
    """Build the seam grids and planning blocks, with no plan yet."""
    return steps.model_mine(mine)


def plan(study: Study) -> Study:
    """Schedule the coal afresh after the accepted periods, and plan the waste.

    A run in hand is discarded. Raises NoPlanError.
    """
    return steps.plan_study(discard_run(study))


def change_settings(study: Study, changes: Mapping[str, Any]) -> Study:
    """Set keys of mine.toml, as in {"contract.quality.ash.max": 35}. No file is read again,
    but a float-sink file that is newly named is read.

    The forecast goes. Raises InputError where the change would take back an accepted period.
    """
    content = study.settings.model_dump(exclude_unset=True)
    for key, value in changes.items():
        *sections, name = key.split(".")
        section: Any = content
        for part in sections:
            section = section.setdefault(part, {}) if isinstance(section, dict) else None
        if not isinstance(section, dict):
            raise InputError(
                [Problem("This names no section.", "See the input reference.", column=key)]
            )
        section[name] = value
    try:
        revision = revise_with_files(study, study.settings.model_validate(content))
    except ValidationError as error:
        raise InputError(
            Problem(
                f"{each['msg']}.",
                "See the input reference.",
                column=".".join(map(str, each["loc"])),
            )
            for each in error.errors()
        ) from error
    if revision.outdated:
        period = revision.outdated[0]
        message = " ".join([f"Accepted period {period} would no longer hold.", *revision.reasons])
        raise InputError.of(message, "Reopen it first.")
    return revision.study


def summary(study: Study) -> dict[str, Any]:
    """Return the content of summary.json."""
    return summary_of(discard_run(study))


def blocks(study: Study) -> dict[str, list[Any]]:
    """Return the columns of blocks.csv, by name."""
    return plan_files.block_columns(study.blocks, lambda values: values.tolist())


def periods(study: Study) -> dict[str, list[float]]:
    """Return the numeric columns of periods.csv, by name; during a run, as far as it goes."""
    return {column.name: column.values.tolist() for column in period_table(_as_run(study))}


def weeks(study: Study) -> dict[str, list[float]]:
    """Return the columns of weeks.csv, by name; during a run, as far as it goes."""
    shown = _as_run(study).weeks
    columns = week_table(shown, shown.periods) if shown else []
    return {column.name: column.values.tolist() for column in columns}


def washing(study: Study) -> dict[str, list[Any]]:
    """Return the columns of plant.csv, by name; none without a plan or float-sink tables."""
    return plant_columns(_as_run(study).washing, study.settings)


def export(
    study: Study,
    folder: FilePath,
    *,
    report: bool = False,
    months: str | tuple[int | str, int | str] | None = None,
) -> list[Path]:
    """Write what `haulback plan` writes, all or nothing, and return the files.

    `months` asks for the report, with these in detail: "13:24", or ("2028-01", "2028-12").
    """
    study = discard_run(study)
    if months is None:
        return plan_files.export_study(study, Path(folder), report=report)
    asked = ":".join(map(str, months)) if isinstance(months, tuple | list) else str(months)
    return plan_files.export_study(
        study, Path(folder), report=True, months=report_months(study, asked)
    )


def _as_run(study: Study) -> Study:
    """Return the study with its plan as far as a run that has been solved goes, or else itself."""
    run = study.run
    if run is None or (run.trial is None and run.opened_on is None):
        return study
    plan = run.trial or (study.plan and study.plan.through(run.last_period))
    return replace(study.without_waste_plan(), plan=plan)


def save_project(study: Study, path: FilePath) -> None:
    """Write a .haulback project. Of one that exists, only the current scenario is replaced."""
    save_study(Path(path), study)


def open_project(path: FilePath, *, scenario: str | None = None) -> Study:
    """Return the named scenario of a .haulback project, or else its current one."""
    return load_study(Path(path), scenario)

"""Reading one file for the month that is being closed or corrected. Import this late."""

import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from workbench.arrays import Floats
from workbench.bundle import example_mine
from workbench.errors import InputError, Problem
from workbench.exchange.actuals.actuals_file import read_actuals
from workbench.exchange.actuals.survey_files import read_outlines, read_surveyed_surface
from workbench.progress import Progress
from workbench.settings.geometry import LineSource, survey_source
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.dug_coal import DugCoal
from workbench.study.month_end.recording import MonthReport
from workbench.study.study import Study

Data = TypeVar("Data")
Reader = Callable[[Path, Study, int, list[Problem]], Data]

REASON_TO_COME = "To be given"  # stands for a correction's reason until the month is recorded
# Kinds of warning about figures that are left out, which the planner may yet type.
OF_BLANKS = ("not weighed", "stock not measured", "quality not measured")


def read_checked(
    read: Reader[Data], path: Path, study: Study, period: int, _: Progress
) -> tuple[Data, list[Problem]]:
    """Return what `read` makes of a file, with its remarks. Raises InputError for any error."""
    problems: list[Problem] = []
    data = read(path, study, period, problems)
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise InputError(sorted(dict.fromkeys(errors), key=lambda problem: problem.row or 0))
    return data, [of for of in dict.fromkeys(problems) if _is_worth_showing(of)]


def _is_worth_showing(problem: Problem) -> bool:
    is_unused_column = problem.unused and bool(problem.column)
    is_telling = is_unused_column or problem.kind in ("mined outline", "left in the floor")
    return is_telling if problem.severity == "note" else problem.kind not in OF_BLANKS


def whole_month(path: Path, study: Study, period: int, problems: list[Problem]) -> MonthReport:
    """Return the report in an ACTUALS.toml, with no figure that the file does not give."""
    report = read_actuals(path, study, REASON_TO_COME if period <= len(study.closed) else None)
    problems += (*report.warnings, *report.notes)
    if report.actuals.period != period:
        given, wanted = map(study.settings.plan.period_name, (report.actuals.period, period))
        message = f"The file is of month {given}, and not of month {wanted}."
        remedy = "Cancel, and choose that month under Month end ▸ Correct a closed month."
        problems.append(Problem(message, remedy, path.name, column="period"))
    if any(problem.kind == "stock not measured" for problem in report.warnings):
        return replace(report, actuals=replace(report.actuals, stock=MeasuredCoal()))
    return report


def outline(seam: int, path: Path, study: Study, period: int, problems: list[Problem]) -> DugCoal:
    """Return the coal of one seam that lies inside the outline in a file."""
    files = {study.blocks.seam_names[seam]: (path, LineSource(file=path.name))}
    return read_outlines(files, study, period, problems)


def surveyed_surface(
    path: Path, study: Study, period: int, problems: list[Problem]
) -> tuple[DugCoal, Floats | None]:
    """Return the coal that a survey shows gone, and its heights on the cells."""
    return read_surveyed_surface(path, survey_source(path.name), study, period, problems)


def has_example_actuals(study: Study) -> bool:
    """Return whether this is the example before its first month is closed.

    The actuals are of its first plan, which one with a pile or a wash plant does not resemble.
    """
    if not study.settings.made_up or study.closed or study.settings.pile or study.settings.plant:
        return False
    return bool(study.settings.name == tomllib.loads(example_mine().read_text("utf-8"))["name"])

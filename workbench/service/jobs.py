"""The work that runs on the solver thread. Each job imports what it needs, once it is there."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from workbench.deposit.survey import Survey
from workbench.errors import InputError, Problem
from workbench.progress import SILENT, Progress
from workbench.service.figures import Answer, with_figures, with_risks
from workbench.service.file_manager import OpenedProject
from workbench.study.kept_plan import KeptPlan
from workbench.study.runs.run import ColumnRanges, Method
from workbench.study.study import Study


class InvalidMineError(InputError):
    """A mine.toml with errors, and as much of its survey as could be read."""

    def __init__(
        self, problems: Iterable[Problem], path: Path, survey: Survey | None, seam_names: list[str]
    ) -> None:
        super().__init__(problems)
        self.path, self.survey, self.seam_names = path, survey, seam_names


def read_project(path: Path, progress: Progress) -> OpenedProject:
    """Return the project in a file, or the modelled mine of a mine.toml as a project."""
    from workbench.study.sense import check_sense

    opened = _read(path, progress)
    check_sense(opened.project.study)  # which keeps the final pit, so the window need not draw it
    with_figures(opened.project.study)
    for study in opened.project.scenarios.values():
        with_risks(study)
    return opened


def _read(path: Path, progress: Progress) -> OpenedProject:
    progress.report(0, f"Reading {path.name}")
    from workbench.exchange.unsaved_mine import survey_despite_errors
    from workbench.service.sources import holds_project, open_project, settings_path
    from workbench.store.project_file import read_stored

    if holds_project(path):
        stored = read_stored(path)
        return OpenedProject(stored.project, path, stored.stamp)
    try:
        return OpenedProject(open_project(path, None, progress))
    except InputError as error:
        survey, seam_names = survey_despite_errors(settings_path(path))
        raise InvalidMineError(error.problems, path, survey, seam_names) from error


def plan_mine(study: Study, progress: Progress) -> Study:
    progress.report(0, "Planning")
    from workbench.study import steps

    if not study.is_steered or study.unsteered is not None:
        return with_figures(steps.plan_study(study, progress.drafts(with_figures)))
    planned = steps.plan_study(study, progress.part(0, 0.5))
    if progress.on_draft is not None:
        progress.on_draft(planned)
    return steps.with_unsteered(planned, progress.part(0.5, 1))


def repair(study: Study, keep_flagged: bool, progress: Progress) -> Study:
    """Return the study with a forecast and its waste, as near as can be to the one set aside."""
    from workbench.study.month_end.planning_on import plan_on

    if study.before is None or study.has_forecast:  # so that the account is of this repair
        waste = study.waste if study.has_forecast else None
        study = replace(study, before=KeptPlan(study.longest_plan, waste).for_comparing())
    return with_figures(plan_on(study, progress, keep_flagged))


def plan_stripping(study: Study, progress: Progress) -> Study:
    from workbench.study import steps

    return with_figures(steps.plan_stripping(study, progress))


def export(study: Study, folder: Path, _: Progress) -> Path:
    """Write the study's files, and return `folder`. Closing the window waits for this job."""
    from workbench.exchange.exports.plan_files import export_study

    export_study(study if study.waste else plan_stripping(study, SILENT), folder)
    return folder


def write_grids(study: Study, folder: Path, kind: str, _: Progress) -> Path:
    """Write the study's grids in the format `kind`, and return `folder`. Closing waits for it."""
    from workbench.exchange.exports.grid_files import export_grids

    export_grids(study, folder, kind=kind)
    return folder


def write_report(study: Study, folder: Path, months: range, progress: Progress) -> Path:
    """Write every exported file with the report, and return the path of the report's page."""
    from workbench.exchange.exports.plan_files import export_study
    from workbench.exchange.reports.files import PAGE

    if study.waste is None or not study.waste.is_placed:
        study = plan_stripping(study, progress.part(0, 0.2))
    export_study(study, folder, report=True, progress=progress.part(0.2, 1), months=months)
    return folder / PAGE


def write_sheets(study: Study, path: Path, months: range, progress: Progress) -> Path:
    """Write the sheets of these months alone, as the PDF file `path`, and return that."""
    from workbench.exchange.exports.folder import check_folder, write_files
    from workbench.exchange.reports.month_range import open_months
    from workbench.exchange.reports.sheets.document import sheets_bytes

    if not (months := open_months(study, months)):
        raise InputError.of(
            "These months are closed, so they have no sheets.", "Choose later ones."
        )
    check_folder(path.parent)
    if study.waste is None or not study.waste.is_placed:
        study = plan_stripping(study, progress.part(0, 0.2))
    sheets = sheets_bytes(study, months, progress.part(0.2, 1))
    progress.check()
    write_files(path.parent, {path.name: sheets})
    return path


def plan_stopped(draft: Study, progress: Progress) -> Study:
    from workbench.study import steps

    return steps.plan_stopped(draft, progress)


def start_run(
    study: Study, columns: ColumnRanges | None, periods: int | None, method: Method, _: Progress
) -> Study:
    from workbench.study.runs import solving

    return solving.start_run(study, columns, periods, method)


def improve(study: Study, progress: Progress) -> Study:
    from workbench.study.runs import solving

    return with_figures(solving.improve_run(study, progress))


def solve_run(study: Study, progress: Progress) -> Study:
    from workbench.study.runs import solving

    # New settings set the forecast aside, and the account is then of all that has moved since.
    set_aside = None if study.has_forecast else study.last_forecast

    def shown(answer: Answer) -> Answer:
        if set_aside is not None and isinstance(answer, Study) and answer.has_forecast:
            return with_figures(replace(answer, before=KeptPlan(set_aside)))
        return with_figures(answer)

    return shown(solving.solve_run(study, progress.drafts(shown)))

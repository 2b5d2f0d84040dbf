"""`plan` and `export` where the source is a project, which may hold several scenarios."""

from pathlib import Path

from workbench.bundle import example_mine
from workbench.cli import commands
from workbench.cli.messages import printed_progress, say, warn
from workbench.errors import InputError, NoPlanError, Problem


def plan(
    source: Path | None, out: Path, project: Path | None, effort: int | None, scenario: str | None
) -> int:
    """A saved project has all the source's scenarios, with the planned one current."""
    from workbench.exchange.export import check_export_folder
    from workbench.service.sources import open_project
    from workbench.store.project_file import check_project_target, is_project, save_project

    source = source or example_mine()
    if scenario is None and not is_project(source):
        return commands.plan(source, out, project, effort)
    check_export_folder(out, [source])
    if project is not None:
        check_project_target(project)
    opened = open_project(source, scenario)
    warn(opened.study.warnings)

    from workbench.cli.stopping import plan_until_stopped
    from workbench.schedule.impasse import ImpasseError
    from workbench.study.steps import with_planning

    study = opened.study if effort is None else with_planning(opened.study, effort=effort)
    try:
        study = plan_until_stopped(study, printed_progress())
    except ImpasseError as error:
        raise NoPlanError(commands._impasse_report(study, error.impasse, out, None)) from error
    if project is not None:
        save_project(project, opened.with_study(study))
        say(f"Saved the project as {project}")
    return commands._export(study, out)


def export(project: Path, out: Path, scenario: str | None) -> int:
    from workbench.store.project_file import load_study

    if scenario is None:
        return commands.export(project, out)
    study = load_study(project, scenario)
    if study.plan is None:
        remedy = "Make one with `haulback plan`, or in the window."
        raise InputError([Problem("This scenario holds no plan.", remedy, project.name)])
    return commands._export(study, out)

"""The commands that close a month, and give a project newer data. They import what they use."""

from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.messages import no_plan_lines, printed_progress, say, warn
from workbench.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from workbench.study.study import Study


def close(
    source: Path, actuals: Path, project: Path | None, correct: str | None, scenario: str | None
) -> int:
    """Record a month's actuals, repair the rest of the plan, and save it all at once."""
    from workbench.exchange.actuals.actuals_file import read_actuals
    from workbench.store.project_file import ProjectFile, load_project
    from workbench.study.month_end.balance import balance_warnings
    from workbench.study.month_end.missed_frames import missed_frame_warnings
    from workbench.study.month_end.recording import with_report
    from workbench.study.month_end.what_moved import what_moved
    from workbench.study.runs.steering import lost_edit_warnings

    _require_project(source)
    with ProjectFile(project or source) as target:
        opened = load_project(source).switched(scenario)
        report = read_actuals(actuals, opened.study, correct)
        warn([*report.warnings, *lost_edit_warnings(opened.study)], every=True)
        study, failure = _planned_on(with_report(opened.study, report))
        target.save(opened.with_study(study))
    period = report.actuals.period
    # The reader has already spoken of a missing stock, where the plan has any.
    warn((of for of in balance_warnings(study, period) if of.kind != "stock not given"), every=True)
    warn(missed_frame_warnings(opened.study, study, period), every=True)
    done = "closed" if report.correction is None else "corrected"
    say(f"Month {study.settings.plan.period_name(period)} is {done}.")
    if report.correction is not None:
        say("\n".join(study.closed[period - 1].corrections[-1].changes) or "No figure changed.")
    say("\n".join(what_moved(study, period)))
    return _finish(study, target.path, failure, "The actuals are saved, with no plan after them.")


def update(
    source: Path, mine: Path | None, project: Path | None, repair: bool, scenario: str | None
) -> int:
    """Model a project's data anew, keep its closed and accepted months, and repair its forecast."""
    from workbench.service.sources import read_again
    from workbench.store.project_file import ProjectFile, load_project
    from workbench.study.revision import with_new_data
    from workbench.study.runs.steering import keep_run, lost_edit_warnings

    _require_project(source)
    with ProjectFile(project or source) as target:
        opened = load_project(source).switched(scenario)
        old = keep_run(opened.study)
        study = revised = with_new_data(old, read_again(old.mine, source, mine)).study
        warn([*study.warnings, *lost_edit_warnings(opened.study)])
        failure = None
        if study.longest_plan is not None:
            study, failure = _planned_on(study, keep_flagged=not repair)
        target.save(opened.with_study(study))
    say("\n".join(_update_lines(old, revised, mine)))
    for flag in revised.flags:
        name = study.settings.plan.period_name(flag.period)
        say(f"Accepted month {name} no longer {'holds' if study.flags else 'held'}.")
        say("\n".join(f"  {reason}" for reason in flag.reasons))
    if study.flags:
        say("Flagged months stay as they were accepted. Add --repair to repair them.")
    elif revised.flags:
        say("They are repaired, and still accepted.")
    return _finish(study, target.path, failure, "The new data is saved, with no forecast.")


def _update_lines(old: "Study", new: "Study", mine: Path | None) -> list[str]:
    from workbench.study.month_end.new_data import new_data_account

    lines = list(new_data_account(old, new).sentences())
    before, after = old.settings.model_dump(), new.settings.model_dump()
    if mine is None:
        lines.append("The project's own settings were kept. Name a mine.toml to take its settings.")
    elif changed := [key for key in after if after[key] != before[key]]:
        lines.append(f"{mine.name} replaced the project's settings of: {', '.join(changed)}.")
    return lines


def _require_project(source: Path) -> None:
    from workbench.service.sources import holds_project

    if source.exists() and not holds_project(source):
        remedy = "Make one with: haulback plan mine.toml --out DIR --project FILE.haulback"
        raise InputError.of("This is not a project.", remedy, source.name)


def _planned_on(study: "Study", keep_flagged: bool = False) -> tuple["Study", NoPlanError | None]:
    """Return the study with the rest of its plan, or as it is with the reason for none."""
    from workbench.study.month_end.planning_on import plan_on

    try:
        return plan_on(study, printed_progress(), keep_flagged), None
    except NoPlanError as error:
        return study, error


def _finish(study: "Study", path: Path, failure: NoPlanError | None, all_the_same: str) -> int:
    say(f"Saved the project as {path}")
    if failure is not None:
        raise NoPlanError("\n".join([*no_plan_lines(failure), all_the_same])) from failure
    for note in study.plan.notes if study.plan else ():
        say(note)
    return 0

"""The commands that need no window. Each imports what it uses, so that --help is instant."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.messages import no_plan_lines, printed_progress, say, warn
from workbench.errors import InputError, NoPlanError
from workbench.problem_groups import grouped
from workbench.progress import SILENT, Progress
from workbench.service.log import exit_code, log_failure

if TYPE_CHECKING:
    from workbench.study.study import Study


def example(folder: Path) -> int:
    """Write the made-up example's files to `folder`."""
    from workbench.exchange.template import write_example

    mine = write_example(folder)
    say(f'Wrote the made-up example. To plan it: haulback plan "{mine}" --out results')
    return 0


def check(source: Path, every: bool = False) -> int:
    """Print how the source is understood, its problems and its tonnage."""
    from workbench.study.sense import check_sense
    from workbench.study.understanding import (
        file_sections,
        model_section,
        page_text,
        risk_sections,
        sense_section,
    )

    try:
        study = _modelled(source, SILENT)
    except InputError as error:
        log_failure(error)
        if error.notes:
            say(page_text(file_sections(error.notes)) + "\n")
        warn(error.problems, every)
        return exit_code(error)
    closing = model_section(study), *risk_sections(study), sense_section(check_sense(study))
    say(page_text([*file_sections(study.notes), *closing]) + "\n")
    warn(study.warnings, every)
    count = len(grouped(study.warnings))
    say(
        f"{_title(study)}: no errors, {count} warning{'' if count == 1 else 's'}. "
        f"Blocks: {len(study.blocks):,}, with {study.blocks.clean_t.sum():,.0f} "
        f"{study.blocks.stage} t."
    )
    return 0


def plan(
    source: Path,
    out: Path,
    project: Path | None,
    effort: int | None,
    scenario: str | None,
    report: bool,
    months: str | None = None,
) -> int:
    """Plan and export. A saved project has all the source's scenarios, with this one current."""
    from workbench.exchange.exports.plan_files import check_export_folder
    from workbench.exchange.reports.month_range import parse_months
    from workbench.service.sources import open_project, settings_path
    from workbench.store.project_file import ProjectFile, is_project
    from workbench.study.sense import check_sense, doubts

    source = settings_path(source)
    mine = None if is_project(source) else source
    check_export_folder(out, [source])
    with ProjectFile(project) if project else nullcontext() as target:
        if project and mine:
            _refuse_to_lose_closed_months(project, mine)
        progress = printed_progress()
        opened = open_project(source, scenario) if scenario is not None or not mine else None
        study = _modelled(source, progress.part(0, 0.1)) if opened is None else opened.study
        warn(study.warnings)
        for doubt in doubts(check_sense(study)):
            say(f"Look again. {doubt.message} {doubt.remedy}")
        if months is not None:
            parse_months(study.settings.plan, months)  # a slip should not cost a whole solve
        study = _planned(study, effort, out, mine, progress.part(0.1, 1))
        if target is not None:
            if opened is None:
                target.save_study(study)
            else:
                target.save(opened.with_study(study))
            say(f"Saved the project as {target.path}")
        return _export(study, out, mine, report, months)


def _refuse_to_lose_closed_months(project: Path, mine: Path) -> None:
    from workbench.store.project_file import load_study

    if project.is_file() and project.stat().st_size and load_study(project).closed:
        message = "The project has closed months, which a new plan would replace."
        remedy = f'Save under another name, or run: haulback update "{project}" "{mine}"'
        raise InputError.of(message, remedy, project.name)


def _planned(
    study: "Study", effort: int | None, out: Path, mine: Path | None, progress: Progress
) -> "Study":
    """Return `study` with its plan, or write any repaired frames and raise NoPlanError."""
    from workbench.cli.stopping import plan_until_stopped
    from workbench.exchange.exports.plan_files import export_infeasibility
    from workbench.schedule.infeasibility import InfeasibleError
    from workbench.study.steps import with_planning

    if effort is not None:
        study = with_planning(study, effort=effort)
    try:
        return plan_until_stopped(study, progress)
    except InfeasibleError as error:
        lines = no_plan_lines(error)
        if repaired := export_infeasibility(study, error.infeasibility, out, mine):
            lines.append(f"These frames are in {repaired.resolve()}")
            lines.append("To use them, name that file as `frames` under [plan].")
        raise NoPlanError("\n".join(lines)) from error


def grids(source: Path, out: Path, kind: str, scenario: str | None = None) -> int:
    """Export the model's surfaces as grids, in the format `kind`."""
    from workbench.exchange.exports.grid_files import export_grids
    from workbench.service.sources import holds_project, open_project, settings_path

    study = open_project(source, scenario).study
    warn(study.warnings)
    files = export_grids(study, out, kind, None if holds_project(source) else settings_path(source))
    made_up = " of made-up data" if study.settings.made_up else ""
    say(f"Wrote {len(files)} grids{made_up} to {out.resolve()}")
    return 0


def export(
    project: Path,
    out: Path,
    scenario: str | None = None,
    report: bool = False,
    months: str | None = None,
) -> int:
    """Write the files of a project's stored plan to `out`, without solving."""
    from workbench.store.project_file import load_project
    from workbench.store.verification import omissions

    opened = load_project(project).switched(scenario)
    warn(omissions(opened))
    study = opened.study
    if study.plan is None:
        remedy = "Make one with `haulback plan`, or in the window."
        holder = "The project" if scenario is None else "This scenario"
        raise InputError.of(f"{holder} holds no plan.", remedy, project.name)
    return _export(study, out, report=report, months=months)


def _modelled(source: Path, progress: Progress) -> "Study":
    from workbench.service.sources import open_source
    from workbench.study.schedule_limits import refuse_large_schedule
    from workbench.study.study import Study

    opened = open_source(source)
    if isinstance(opened, Study):
        refuse_large_schedule(opened.blocks, opened.settings)
        return opened

    from workbench.study.steps import model_mine

    try:
        study = model_mine(opened, progress)
        refuse_large_schedule(study.blocks, study.settings)
    except InputError as error:
        raise InputError(
            (*opened.warnings, *opened.notes, *error.problems, *error.notes)
        ) from error
    return study


def _export(
    study: "Study",
    out: Path,
    mine: Path | None = None,
    report: bool = False,
    months: str | None = None,
) -> int:
    from workbench.exchange.exports.plan_files import export_study
    from workbench.exchange.reports.files import PAGE, WORKBOOK
    from workbench.exchange.reports.month_range import months_in_words, report_months
    from workbench.study.results.accounts import gap
    from workbench.study.results.bound import bound_assumes
    from workbench.study.results.month_risks import risk_sentences

    report, detailed = report or months is not None, report_months(study, months)
    export_study(study, out, mine, report, printed_progress() if report else SILENT, detailed)
    if study.plan is not None and study.ledger is not None:
        for note in (*study.plan.notes, *(study.waste.notes if study.waste else ())):
            say(note)
        say(
            f"{_title(study)}: {study.ledger.sold_t:,.0f} t sold and "
            f"{study.ledger.rejected_t:,.0f} t rejected by the end of period {study.plan.periods}. "
            f"No plan can sell more than {study.plan.bound_t:,.0f} t "
            f"(a gap of {100 * gap(study.plan, study.ledger.sold_t):.2f} %).{_money(study)}"
        )
        if study.settings.pile:
            say(
                f"{study.ledger.reclaimed.clean_t.sum():,.0f} t of the coal sold is reclaimed. "
                f"Left on piles, and not sold: {study.ledger.left_on_piles_t:,.0f} t."
            )
        say(bound_assumes(study))
        for sentence in risk_sentences(study):
            say(sentence)
        if (areas := study.areas) is not None:
            say(
                f"Working areas a period: {areas.count.mean():.1f} on average and "
                f"{areas.count.max()} at most. Loader moves: {areas.loader_moves.sum():,}."
            )
    say(f"The results are in {out.resolve()}")
    if report:
        words = months_in_words(study.settings.plan, detailed)
        say(f"Open {PAGE} to read or print the report on {words}, and {WORKBOOK} for every month.")
    else:
        say(f"Open {WORKBOOK}. Add --report for the printable report, DXF lines and block model.")
    return 0


def _money(study: "Study") -> str:
    from workbench.study.results.accounts import accounts

    if (money := accounts(study)) is None:
        return ""
    return (
        f" In {study.settings.price.currency}: revenue {money.revenue.sum():,.0f}, "
        f"cost {money.cost.sum():,.0f}, margin {money.margin.sum():,.0f}."
    )


def _title(study: "Study") -> str:
    name = study.settings.name
    says_so = "made up" in name.lower().replace("-", " ")
    return f"{name} (made-up data)" if study.settings.made_up and not says_so else name

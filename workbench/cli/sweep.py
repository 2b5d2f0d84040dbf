"""`haulback sweep`. It imports what it uses when it runs, so that --help is instant."""

import math
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.messages import say, warn
from workbench.errors import CancelledError, NoPlanError
from workbench.progress import Progress

if TYPE_CHECKING:
    from workbench.study.project import Project
    from workbench.study.sweeps.sweep import Sweep


def sweep(
    source: Path,
    over: str,
    values: str,
    out: Path,
    scenario: str | None,
    project: Path | None,
    workers: int | None,
) -> int:
    """Plan the source for each of the `values` of the setting `over`, and write the results."""
    from workbench.exchange.exports.folder import check_folder
    from workbench.service.sources import open_project
    from workbench.store.project_file import ProjectFile
    from workbench.study.sweeps.sweep import prepare_sweep
    from workbench.study.sweeps.values import read_values
    from workbench.study.sweeps.variables import variable_named

    numbers = read_values(values)
    check_folder(out)
    with ProjectFile(project) if project else nullcontext() as target:
        opened = open_project(source, scenario)
        warn(opened.study.warnings)
        swept = prepare_sweep(opened.study, variable_named(opened.study, over), numbers)
        for note in swept.notes:
            say(note)
        swept = _until_stopped(swept, workers)
        _write(swept, out)
        say(f"The results are in {out.resolve()}")
        if target is not None:
            target.save(_with_points(opened, swept))
            say(f"Saved the project as {project}, with a scenario for each point that has a plan")
    if len(swept.points) < len(swept.values):
        raise CancelledError
    if all(point.reason for point in swept.points):
        raise NoPlanError("No point of the sweep has a plan.")
    return 0


def _until_stopped(swept: "Sweep", workers: int | None) -> "Sweep":
    """Return the sweep with all its points or, after Ctrl+C, those that are done if any are."""
    from workbench.service.sweeping import point_line, run_sweep

    latest = swept

    def print_new_point(draft: "Sweep") -> None:
        nonlocal latest
        new, latest = next(p for p in draft.points if p not in latest.points), draft
        line = f"{point_line(draft, new)} {new.note}".strip()
        say(f"{len(draft.points)} of {len(draft.values)}  {line}")

    say(f"Planning {len(swept.values)} point{'s' if len(swept.values) > 1 else ''}")
    try:
        return run_sweep(swept, Progress(on_draft=print_new_point), workers)
    except KeyboardInterrupt:
        if not latest.points:
            raise
        return latest


def _with_points(project: "Project", swept: "Sweep") -> "Project":
    fuller = project
    for point in swept.points:
        if point.planned is not None:
            name = fuller.free_name(swept.variable.point_name(point.value))
            fuller = fuller.added(name, point.planned)
    return replace(fuller, current=project.current)


def _amount_text(amount: float) -> str:
    return "" if math.isnan(amount) else f"{amount:z.2f}".removesuffix(".00")


def _write(swept: "Sweep", out: Path) -> None:
    from workbench.cli.sweep_picture import sweep_svg
    from workbench.exchange.exports.csv_text import csv_text
    from workbench.exchange.exports.folder import write_files
    from workbench.service.sweeping import sweep_table

    value, *figures, remark = sweep_table(swept)
    table = {column.name: map(_amount_text, column.values) for column in figures}
    text = csv_text({"value": value.texts, **table, remark.name: remark.texts})
    files = {"sweep.csv": text, "sweep.svg": sweep_svg(swept)}
    write_files(out, {name: content.encode() for name, content in files.items()})

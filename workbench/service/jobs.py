"""The work that runs on the solver thread. Each job imports what it needs, once it is there."""

from dataclasses import replace
from pathlib import Path

from workbench.progress import Progress
from workbench.study.run import Columns
from workbench.study.state import Study


def read_source(path: Path, progress: Progress) -> tuple[Study, Path | None]:
    """The study in a mine.toml or a project, and the project's path if it is one."""
    progress.report(0, f"Reading {path.name}")
    from workbench.service.sources import open_source

    source = open_source(path)
    if isinstance(source, Study):
        return source, path
    progress.report(0.1, "Modelling the deposit")
    from workbench.study.steps import model_mine

    return model_mine(source, progress.part(0.2, 1)), None


def plan_mine(study: Study, progress: Progress) -> Study:
    progress.report(0, "Planning")
    from workbench.study.steps import plan_study

    return plan_study(study, progress)


def plan_stripping(study: Study, progress: Progress) -> Study:
    from workbench.study import steps

    return steps.plan_stripping(study, progress)


def plan_stopped(draft: Study, progress: Progress) -> Study:
    from workbench.study import steps

    return steps.plan_stopped(draft, progress)


def start_run(
    study: Study, columns: Columns | None, periods: int | None, progress: Progress
) -> Study:
    """A run that replaces one in hand keeps its method, and its trial to be compared with."""
    from workbench.study import runs

    before = study.run
    started = runs.start_run(study, columns, periods, before.method if before else None, progress)
    if before is None or started.run is None:
        return started
    return replace(started, run=replace(started.run, plan=before.plan))


def solve_run(study: Study, progress: Progress) -> Study:
    from workbench.study import runs

    return runs.solve_run(study, progress)

"""The work that runs on the solver thread. Each job imports what it needs, once it is there."""

from pathlib import Path

from workbench.progress import Progress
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

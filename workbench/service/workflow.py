"""What the planner asks for, carried out on the session by the solver service."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from workbench.progress import Progress
from workbench.service import jobs
from workbench.service.session import Change, Session, Task
from workbench.service.solver import Job, Result, SolverService
from workbench.study.state import Study


class Workflow:
    """Any change of the study cancels the work in hand, which began from the one before."""

    def __init__(self, session: Session, solver: SolverService) -> None:
        self.session = session
        self.solver = solver
        session.listen(self._drop_stale_work)

    def run(
        self, message: str, work: Callable[[Progress], Result], then: Callable[[Result], None]
    ) -> None:
        """Do `work` in the background, and give its result to `then` if it is still wanted."""
        set_task = self.session.set_task

        def finish(result: Result) -> None:
            set_task(None)
            then(result)

        def report(share: float, text: str) -> None:
            set_task(Task(text, share))

        set_task(Task(message))
        self.solver.submit(Job(work, finish, partial(set_task, None), report))

    def cancel(self) -> None:
        if self.solver.busy:
            self.solver.cancel()
            self.session.set_task(None)

    def open(self, path: Path) -> None:
        """Open a mine.toml or a project, and plan it if it has no plan. A failure loses nothing."""
        self.run(f"Opening {path.name}", partial(jobs.read_source, path), self._opened)

    def plan(self) -> None:
        study = self.session.study
        if study is not None:
            keep = partial(self.session.apply, "planning") if study.plan else self.session.amend
            self.run("Planning", partial(jobs.plan_mine, study), keep)

    def save(self, path: Path) -> None:
        """Runs on the caller's thread, which alone writes the store."""
        from workbench.store.project_file import save_study

        if self.session.study is not None:
            save_study(path, self.session.study)
            self.session.mark_saved(path)

    def export(self, folder: Path) -> None:
        from workbench.exchange.export import export_study

        if self.session.study is not None:
            export_study(self.session.study, folder)

    def _opened(self, source: tuple[Study, Path | None]) -> None:
        study, path = source
        self.session.start(study, path)
        if study.plan is None:
            self.plan()

    def _drop_stale_work(self, change: Change) -> None:
        if Change.STUDY in change:
            self.cancel()

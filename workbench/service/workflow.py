"""What the planner asks for, carried out on the session by the solver service."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from workbench.errors import HaulbackError
from workbench.progress import Progress
from workbench.schedule.infeasibility import Infeasibility, InfeasibleError
from workbench.service import jobs
from workbench.service.file_manager import OpenedProject, ProjectFileManager
from workbench.service.log import LOG
from workbench.service.scenarios import ScenarioController, SweepController
from workbench.service.session import Change, JobStatus, Session
from workbench.service.solver import Job, Result, SolverService
from workbench.study.study import Study

StepFailure = Callable[[Exception, bool], None]  # takes the error, and whether the step was undone


class Workflow:
    """Opens, plans, saves and exports the session's project.

    Any change of the study cancels the job in hand, which began from the study before.
    """

    def __init__(self, session: Session, solver: SolverService) -> None:
        self.session = session
        self.solver = solver
        self.scenarios = ScenarioController(session)
        self.sweeps = SweepController(session, solver.sibling())
        self.files = ProjectFileManager(session, solver.post)
        # An export neither stops a solve nor is stopped by an edit.
        self.exporter = solver.sibling()
        self._drafting = False
        self._draft: Study | None = None  # of the whole mine, while a better one is sought
        # What a way out is followed by: the last planning or repair, whichever found no plan.
        self.try_again: Callable[[], None] = partial(self.plan, own_step=False)
        session.listen(self._drop_stale_work)

    def start_job(
        self,
        message: str,
        work: Callable[[Progress], Result],
        then: Callable[[Result], None],
        drafts: bool = False,
        failed: Callable[[], None] = lambda: None,
        refused: Callable[[HaulbackError], None] | None = None,
    ) -> None:
        """Do `work` in the background, and give its result to `then` if it is still wanted.

        With `drafts`, `then` takes each draft too, so that stopping the work keeps the latest.
        An error becomes `session.failure` and calls `failed`, unless it is a HaulbackError and
        there is a `refused` to take it: that is for work whose failure says nothing of the plan.
        """
        session = self.session

        def finish(result: Result) -> None:
            session.set_job(None)
            then(result)

        def fail(error: Exception) -> None:
            if refused is not None and isinstance(error, HaulbackError):
                session.set_job(None)
                refused(error)
            else:
                failed()
                session.set_job(None, error)

        def report(share: float, text: str) -> None:
            session.set_job(JobStatus(text, share), session.failure)

        def draft(result: Result | Infeasibility) -> None:
            if isinstance(result, Infeasibility):
                session.set_job(session.job, InfeasibleError(result))
                return
            self._drafting = True
            try:
                then(result)
            finally:
                self._drafting = False

        self._draft = None
        LOG.info("%s", message)
        session.set_job(JobStatus(message))
        self.solver.submit(Job(work, finish, fail, report, draft if drafts else None))

    def cancel(self) -> None:
        """Cancel the job in hand. A reason that it has found why there is no plan stays."""
        if self.solver.busy:
            self.solver.cancel()
            failure = self.session.failure
            self.session.set_job(None, failure if isinstance(failure, InfeasibleError) else None)

    def stop(self) -> None:
        """Cancel at the planner's wish. The best plan so far stays, and gets its waste plan."""
        draft, self._draft = self._draft, None
        was_planning = self.solver.busy and draft is self.session.study
        self.cancel()
        if was_planning and draft is not None:
            work = partial(jobs.plan_stopped, draft)
            self.start_job("Finishing the best plan so far", work, self.session.amend)

    def open(self, path: Path) -> None:
        """Open a mine.toml or a project, and plan it if it has no plan. A failure loses nothing."""
        self.start_job(f"Opening {path.name}", partial(jobs.read_project, path), self.start_project)

    def plan(self, own_step: bool = True) -> None:
        """Plan all that is not accepted. It is an undo step only where it replaces something."""
        session, study = self.session, self.session.study
        if study is None:
            return
        replaces = study.run is not None or study.plan is not None

        def keep(planned: Study) -> None:
            if own_step and replaces and session.study is study:
                session.apply("planning", planned)
            else:
                session.amend(planned)
            self._draft = session.study if self.solver.busy else None

        self.try_again = partial(self.plan, own_step=False)
        self.start_job("Planning", partial(jobs.plan_mine, study), keep, drafts=True)

    def repair(self, keep_flagged: bool = False, step: str = "") -> None:
        """Give the study a forecast again, as near as can be to the one that it set aside.

        Flagged periods are repaired with it, unless `keep_flagged`. It completes the present undo
        step, or is one of its own called `step`.
        """
        if (study := self.session.study) is not None:
            self.try_again = partial(self.repair, keep_flagged)
            work = partial(jobs.repair, study, keep_flagged)
            keep = partial(self.session.apply, step) if step else self.session.amend
            self.start_job("Repairing the plan", work, keep)

    def note_failed_repair(self, failure: Exception, keep_flagged: bool) -> None:
        """Show why the study has no repair, where that has been found already."""
        self.cancel()
        self.try_again = partial(self.repair, keep_flagged)
        self.session.set_job(None, failure)

    def save(self, path: Path) -> None:
        """Save the project, wait for that, and raise any failure."""
        errors: list[Exception] = []
        self.files.finish_saving()
        self.files.start_saving(path, lambda: None, errors.append)
        self.files.finish_saving()
        if errors:
            raise errors[0]

    def save_step(self, then: Callable[[], None], failed: StepFailure) -> None:
        """Write a decision that has just been applied to the project's file, and call `then`.

        The file, if there is one, is written in the background. If that fails, the step is taken
        back, unless the planner has made another since: then all stay, as unsaved changes.
        """
        session, history, moves = self.session, self.session.history, self.session.history.moves

        def fail(error: Exception) -> None:
            is_latest = session.history is history and history.moves == moves
            if is_latest:
                session.take_back()
            failed(error, is_latest)

        if self.files.saving_to != session.path:
            self.files.finish_saving()  # a Save as that is under way changes the path
        if session.path is None:
            then()
        else:
            self.files.start_saving(session.path, then, fail)

    def export(
        self, folder: Path, then: Callable[[Path], None], failed: Callable[[Exception], None]
    ) -> None:
        """Write the current scenario's files in the background."""
        if (study := self.session.study) is not None:
            self.exporter.submit(Job(partial(jobs.export, study, folder), then, failed))

    def start_project(self, opened: OpenedProject) -> None:
        """Put `opened` in the session, and plan it if it has neither a plan nor a run."""
        self.files.start(opened)
        if opened.project.study.plan is None and opened.project.study.run is None:
            self.plan()

    def _drop_stale_work(self, change: Change) -> None:
        if Change.STUDY in change and not self._drafting:
            self.cancel()

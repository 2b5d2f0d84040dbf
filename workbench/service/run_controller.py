"""Steering the open project, run by run."""

from functools import partial
from typing import Any

from workbench.schedule.frames import Frames
from workbench.schedule.infeasibility import InfeasibleError, Remedy
from workbench.schedule.plan import Plan
from workbench.service import jobs
from workbench.service.session import Change
from workbench.service.workflow import Workflow
from workbench.study.runs import steering
from workbench.study.runs.run import ColumnRanges
from workbench.study.study import Study


class RunController:
    """Starts, edits, solves and accepts the session's runs.

    Each command is one undo step. What follows from it is worked out later, and amends the step.
    """

    def __init__(self, workflow: Workflow) -> None:
        self.workflow, self.session = workflow, workflow.session
        self.auto_solve = True
        self._stripping_failed_for: Plan | None = None  # it would only fail again
        self.session.listen(self._complete_study)

    @property
    def can_start(self) -> bool:
        study = self.session.study
        return study is not None and steering.has_more(study)

    def start(self, columns: ColumnRanges | None = None, periods: int | None = None) -> None:
        """Start a run, or allocate the frames of the one in hand afresh."""
        label = "allocating frames" if self.session.run else "starting a run"
        work = partial(jobs.start_run, self._study, columns, periods)
        self.workflow.start_job("Allocating frames", work, partial(self.session.apply, label))

    def sketch(self, frames: Frames | None) -> None:
        """Show frames that a drag has not yet settled on."""
        self.session.set_focus(sketch=frames)

    def set_frames(self, label: str, frames: Frames) -> None:
        """End any drag with these frames. If they are the run's own, there is no step."""
        self.sketch(None)
        run = self.session.run
        if run is not None and not steering.same_frames(frames, run.frames):
            self.edit(label, frames=frames)

    def edit(self, label: str, **changes: Any) -> None:
        """Change fields of the run, as one step that Undo will call `label`."""
        self.session.apply(label, steering.edit_run(self._study, **changes))

    def solve(self) -> None:
        work = partial(jobs.solve_run, self._study)
        self.workflow.start_job("Solving the run", work, self.session.amend, drafts=True)

    def set_auto_solve(self, on: bool) -> None:
        self.auto_solve = on
        self._complete_study(Change.STUDY)
        self.session.announce(Change.FILE)

    def discard(self) -> None:
        self.session.apply("discarding the run", steering.discard_run(self._study))

    def apply_remedy(self, remedy: Remedy) -> None:
        """Make the change that `remedy` proposes, and solve again."""
        if isinstance(self.session.failure, InfeasibleError):
            without_run = steering.reopen(self._study, None)
            self.session.apply("the way out", steering.apply_remedy(without_run, remedy))
            self.workflow.plan(own_step=False)
            return
        self.session.apply("the way out", steering.apply_remedy(self._study, remedy))
        if not self.auto_solve:
            self.solve()

    def accept_through(self, period: int) -> None:
        """Accept the trial up to `period` or, with no run in hand, the forecast.

        A project that has a file is written first. If that raises, nothing is accepted.
        """
        if self.session.run is None:
            self._commit(steering.accept_through(self._study, period))
        else:
            self._commit(steering.accept(self._study, period))
            self._propose_next_run()

    def reopen(self, period: int) -> None:
        """Take back the accepted periods from `period` on, and propose a run from there."""
        self.session.apply(f"reopening from period {period}", steering.reopen(self._study, period))
        self._propose_next_run()

    @property
    def _study(self) -> Study:
        return self.session.require_project().study

    def _commit(self, study: Study) -> None:
        self.workflow.files.finish_saving()  # a Save as that is under way changes the path
        path = self.session.path
        if path is not None:
            self.workflow.files.write(path, self.session.project_with(study))
        self.session.apply(f"accepting through period {study.accepted}", study)
        if path is not None and self.session.study is study:
            self.session.mark_saved(path)

    def _propose_next_run(self) -> None:
        if self.can_start:
            work = partial(jobs.start_run, self._study, None, None)
            self.workflow.start_job("Proposing the next run", work, self.session.amend)

    def _complete_study(self, change: Change) -> None:
        """Work out what the study lacks, whether an edit, an undo or a result led to it."""
        study = self.session.study
        if study is None or Change.STUDY not in change or self.workflow.solver.busy:
            return
        if study.run is not None and not study.run.solved and self.auto_solve:
            self.solve()
        elif _lacks_stripping(study) and study.plan is not self._stripping_failed_for:
            work = partial(jobs.plan_stripping, study)
            failed = partial(setattr, self, "_stripping_failed_for", study.plan)
            self.workflow.start_job(
                "Planning the stripping", work, self.session.amend, failed=failed
            )


def _lacks_stripping(study: Study) -> bool:
    return study.accepted > 0 and study.waste is None and study.model.has_waste

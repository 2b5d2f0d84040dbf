"""Steering the open project: edits, locks, improvements and acceptance."""

from collections.abc import Callable, Collection
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from workbench.arrays import Ints
from workbench.progress import Progress
from workbench.schedule.frames import Frames
from workbench.schedule.infeasibility import InfeasibleError, Remedy
from workbench.service import jobs
from workbench.service.session import Change
from workbench.service.workflow import StepFailure, Workflow
from workbench.study.runs import steering
from workbench.study.runs.bars import Pin, pinned
from workbench.study.runs.run import ColumnRanges, Method
from workbench.study.study import Study


class RunController:
    """Starts, edits, solves and accepts the session's runs. An edit with no run starts one.

    Each command is one undo step. What follows from it is worked out later, and amends the step.
    """

    def __init__(self, workflow: Workflow) -> None:
        self.workflow, self.session = workflow, workflow.session
        self.auto_solve = True
        self._failed_for: Study | None = None  # completing it would only fail again
        self.session.listen(self._complete_study)

    @property
    def can_start(self) -> bool:
        study = self.session.study
        return study is not None and steering.has_more(study)

    def start(
        self,
        columns: ColumnRanges | None = None,
        periods: int | None = None,
        method: Method | None = None,
    ) -> None:
        """Start a run, or give the one in hand other columns, periods or another method."""
        run = self._study.run
        label = "changing the run" if run else "starting a run"
        method = method or (run.method if run else self._study.settings.plan.method)
        if method != "thesis":
            periods = periods or self.session.focus.run_periods
        work = partial(jobs.start_run, self._study, columns, periods, method)
        self.workflow.start_job("Starting the run", work, partial(self.session.apply, label))

    def show_periods(self, count: int) -> None:
        """Show so many periods. A run by the thesis's method gets columns and frames for them."""
        run = self._study.run
        if run is not None and run.method == "thesis":
            self.start(periods=count)
            return
        self.session.set_focus(run_periods=count)
        if run is not None:
            longer = replace(run, last_period=run.first_period + count - 1)
            self.session.amend(self._study.with_run(longer))

    def sketch(self, frames: Frames | None) -> None:
        """Show frames that a drag has not yet settled on."""
        self.session.set_focus(sketch=frames)

    def set_frames(self, label: str, frames: Frames) -> None:
        """End any drag with these frames. If they are the run's own, there is no step."""
        self.sketch(None)
        run = self.session.run_in_view
        if run is not None and not frames.is_same_as(run.frames):
            self.edit(label, frames=frames)

    def pin(self, label: str, blocks: Collection[int], pin: Pin) -> None:
        """Send blocks to a period, have them rejected, or free them of any frame."""
        if (run := self.session.run_in_view) is not None:
            self.set_frames(label, pinned(self._study, run, _indices(blocks), pin))

    def edit(self, label: str, **changes: Any) -> None:
        """Change fields of the run, as one step that Undo will call `label`."""
        study = self._study
        in_run = study if study.run else study.with_run(self.session.run_in_view)
        self.session.apply(label, steering.edit_run(in_run, **changes))

    def steps_without_plan(self) -> list[str]:
        """Return the labels of the latest undo steps, back to the one that first found no plan."""
        labels, found, scenario = list[str](), 0, self.session.require_project().current
        for label, project in reversed(self.session.history.past[1:]):
            run = project.study.run if project and project.current == scenario else None
            if run is None or run.can_accept:
                break
            labels.append(label)
            if run.infeasibility is not None:
                found = len(labels)
        return labels[:found][::-1]

    def last_edit_alone(self) -> Frames | None:
        """Return the frames with the last edit, but without those before it that had no plan.

        It is None unless there are such edits, and the last one changed a frame or a pin.
        """
        count, study = len(self.steps_without_plan()), self._study
        if count < 2 or study.run is None or study.run.method == "thesis":
            return None
        past = [project.study for _, project in self.session.history.past[-count - 1 :] if project]
        if any(each.blocks is not study.blocks for each in past):
            return None
        start, before, now = (_frames_of(each) for each in (past[0], past[-2], study))
        if now.is_same_as(before):
            return None
        frames = _with_edit(start, before, now)
        return None if frames.is_same_as(now) else frames

    def lock(
        self, periods: Collection[int] = (), blocks: Collection[int] = (), locked: bool = True
    ) -> None:
        """Lock periods and blocks as they are planned, or unlock them."""
        study = steering.set_locks(self._study, _indices(periods), _indices(blocks), locked)
        if study.locks != self._study.locks:
            self.session.apply("locking" if locked else "unlocking", study)

    def solve(self) -> None:
        self._amend_by("Repairing the plan", jobs.solve_run, drafts=True)

    def set_auto_solve(self, on: bool) -> None:
        self.auto_solve = on
        self._complete_study(Change.STUDY)
        self.session.announce(Change.FILE)

    @property
    def can_improve(self) -> bool:
        study = self.session.study
        if study is None or not study.has_forecast:
            return False
        return study.run is None or (study.run.can_accept and study.run.method != "thesis")

    def improve(self) -> None:
        """Look for more coal. The answer becomes the session's `offer`, and changes nothing."""
        work = partial(jobs.improve, self._study)
        self.workflow.start_job("Looking for more coal", work, self.session.set_offer)

    def take_offer(self) -> None:
        if (offer := self.session.offer) is not None and offer is not self._study:
            self.session.apply("improving the plan", offer)

    def decline_offer(self) -> None:
        self.session.set_offer(None)

    def keep(self) -> None:
        """Close the run, and keep its plan as the forecast."""
        self.session.apply("closing the run", steering.keep_run(self._study))

    def discard(self) -> None:
        self.session.apply("discarding the run", steering.discard_run(self._study))

    def apply_remedy(self, remedy: Remedy) -> None:
        """Make the change that `remedy` proposes, and solve again."""
        if isinstance(self.session.failure, InfeasibleError):
            without_run = replace(self._study, run=None).without_forecast()
            self.session.apply("the way out", steering.apply_remedy(without_run, remedy))
            self.workflow.try_again()
            return
        self.session.apply("the way out", steering.apply_remedy(self._study, remedy))
        if not self.auto_solve:
            self.solve()

    def accept_through(self, period: int, saved: Callable[[], None], failed: StepFailure) -> None:
        """Accept the plan up to `period`, and save that by `Workflow.save_step`.

        The rest of the plan stays as the forecast.
        """
        run, study = self._study.run, steering.accept_through(self._study, period)
        self.session.apply(f"accepting through month {study.accepted}", study)
        if run is not None and run.method == "thesis" and self.can_start:
            work = partial(jobs.start_run, study, None, None, run.method)
            self.workflow.start_job("Proposing the next run", work, self.session.amend)
        self.workflow.save_step(saved, failed)

    def reopen(self, period: int) -> None:
        """Make the accepted periods from `period` on a forecast again, with their frames."""
        self.session.apply(f"reopening from month {period}", steering.reopen(self._study, period))
        if not self._study.has_forecast:
            self.workflow.repair(keep_flagged=True)

    @property
    def _study(self) -> Study:
        return self.session.require_project().study

    def _complete_study(self, change: Change) -> None:
        """Work out what the study lacks, whether an edit, an undo or a result led to it."""
        study = self.session.study
        if study is None or Change.STUDY not in change or self.workflow.solver.busy:
            return
        if study is self._failed_for:
            return
        is_unsolved = study.run is not None and not study.run.solved and self.auto_solve
        if is_unsolved or steering.lags_trial(study):
            self.solve()
        elif study.plan is not None and study.waste is None and study.model.has_waste:
            self._amend_by("Planning the stripping", jobs.plan_stripping)

    def _amend_by(
        self, message: str, job: Callable[[Study, Progress], Study], drafts: bool = False
    ) -> None:
        """Complete the present undo step by a job on the study, and remember if that fails."""
        study = self._study

        def note_failure() -> None:
            self._failed_for = study

        work = partial(job, study)
        self.workflow.start_job(message, work, self.session.amend, drafts, note_failure)


def _with_edit(start: Frames, before: Frames, after: Frames) -> Frames:
    """Return `start`, with the frames and pins of `after` for the blocks that an edit changed."""
    names = [field.name for field in fields(Frames)]
    is_edited = np.any([getattr(after, name) != getattr(before, name) for name in names], axis=0)
    return Frames(*(np.where(is_edited, getattr(after, of), getattr(start, of)) for of in names))


def _frames_of(study: Study) -> Frames:
    """Return the frames that the planner has drawn, whether or not a plan keeps them."""
    return study.run.frames if study.run else study.frames or Frames.open(len(study.blocks))


def _indices(chosen: Collection[int]) -> Ints:
    return np.array(sorted(chosen), dtype=np.int64)

"""Closing and correcting a month of the open project, with a preview before anything changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from workbench.errors import HaulbackError, InputError, NoPlanError, Problem, SolverError
from workbench.progress import Progress
from workbench.service.figures import with_figures
from workbench.service.solver import Job
from workbench.service.workflow import Workflow
from workbench.study.runs.steering import keep_run, lost_edit_warnings
from workbench.study.study import Flag, Study

if TYPE_CHECKING:
    from workbench.study.month_end.digging import MonthDigging
    from workbench.study.month_end.recording import MonthReport


@dataclass(frozen=True, eq=False)
class ClosingPreview:
    """What recording a month would do. Nothing changes until the controller records it."""

    base: Study  # from which it was worked out
    period: int
    keep_flagged: bool
    study: Study  # with the month recorded and, once it `is_complete`, any repaired plan
    flags: tuple[Flag, ...]  # of the accepted periods, before any repair
    shortfall_t: float  # that could be carried into later deliveries
    warnings: tuple[Problem, ...]  # of dropped edits, figures that do not balance, missed frames
    sentences: tuple[str, ...]  # on the month, and on what the repair moves
    is_complete: bool = False
    failure: HaulbackError | None = None  # why no plan remains


class MonthEndController:
    """Works out what a month's actuals would do, and records them as one undo step."""

    def __init__(self, workflow: Workflow) -> None:
        self.workflow, self.session = workflow, workflow.session
        self.previewer, self.reader = workflow.solver.sibling(), workflow.solver.sibling()

    @property
    def can_close(self) -> bool:
        """Whether a planned month is open, and no job is about to change its plan."""
        study = self.session.study
        if study is None or (plan := study.longest_plan) is None or not self._is_still:
            return False
        return plan.periods > len(study.closed) or bool(study.left.any())

    @property
    def can_correct(self) -> bool:
        return self.session.study is not None and bool(self.session.study.closed) and self._is_still

    @property
    def _is_still(self) -> bool:
        return self.session.job is None and not self.session.focus.laying_out

    def begin(
        self,
        period: int,
        then: Callable[["MonthDigging"], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """Work out in the background what a period was to dig, and give that to `then`."""
        study = self.session.require_project().study

        def finish(digging: "MonthDigging") -> None:
            if self.session.study is study and self._is_still:
                then(digging)

        self.reader.submit(Job(partial(_planned_digging, study, period), finish, failed))

    def preview(
        self,
        study: Study,
        report: "MonthReport",
        keep_flagged: bool,
        show: Callable[[ClosingPreview], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """Work out a preview in the background. `show` takes it before the repair, and after."""
        work = partial(closing_preview, study, report, keep_flagged)
        self.previewer.submit(Job(work, show, failed, on_draft=show))

    def cancel(self) -> None:
        self.previewer.cancel()
        self.reader.cancel()

    def record(
        self,
        preview: ClosingPreview,
        reason: str,
        then: Callable[[], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """Close the month as it was previewed, or correct it for a `reason`, and call `then`.

        The step is saved by `Workflow.save_step`, and nothing may edit the project meanwhile, so
        that a failure records nothing. A month that leaves no plan is kept.
        """
        session, period, study, verb = self.session, preview.period, preview.study, "closing"
        if preview.base is not session.study:
            failed(HaulbackError("The project has changed since this review. Start it again."))
            return
        if period <= len(preview.base.closed):
            if not reason.strip():
                failed(InputError.of("A correction needs a reason.", "Say what was wrong."))
                return
            study, verb = _with_reason(study, period, reason), "correcting"
        session.apply(f"{verb} month {period}", study)
        if preview.failure is not None:
            self.workflow.note_failed_repair(preview.failure, preview.keep_flagged)
        self.workflow.save_step(then, lambda error, _: failed(error))


def _planned_digging(study: Study, period: int, _: Progress) -> "MonthDigging":
    from workbench.study.month_end.digging import MonthDigging

    import_module("workbench.service.month_files")  # so that the window need not wait for it
    return MonthDigging.as_planned(keep_run(study), period)


def _with_reason(study: Study, period: int, reason: str) -> Study:
    """Return the study with this reason for the last correction of a period."""
    months = list(study.closed)
    *earlier, last = months[period - 1].corrections
    corrections = (*earlier, replace(last, reason=reason.strip()))
    months[period - 1] = replace(months[period - 1], corrections=corrections)
    return replace(study, closed=tuple(months))


def closing_preview(
    study: Study, report: "MonthReport", keep_flagged: bool, progress: Progress
) -> ClosingPreview:
    """Return what a report would do. Raises InputError for actuals that cannot be true."""
    from workbench.study.month_end.balance import balance_warnings
    from workbench.study.month_end.missed_frames import missed_frame_warnings
    from workbench.study.month_end.planning_on import plan_on, shortfall_t
    from workbench.study.month_end.recording import with_report
    from workbench.study.month_end.what_moved import what_moved

    recorded, period = with_report(study, report), report.actuals.period
    missed = missed_frame_warnings(study, recorded, period)
    preview = ClosingPreview(
        study,
        period,
        keep_flagged,
        recorded,
        recorded.flags,
        shortfall_t(recorded) if report.correction is None else 0.0,
        (*lost_edit_warnings(study), *balance_warnings(recorded, period), *missed),
        tuple(what_moved(recorded, period)),
    )
    if progress.on_draft is not None:
        progress.on_draft(preview)
    try:
        planned = with_figures(plan_on(recorded, progress.drafts(None), keep_flagged))
    except (NoPlanError, SolverError) as error:
        return replace(preview, is_complete=True, failure=error)
    sentences = tuple(what_moved(planned, period))
    return replace(preview, study=planned, sentences=sentences, is_complete=True)

"""Closing and correcting a month of the open project, with a preview before anything changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from workbench.errors import HaulbackError, InputError, NoPlanError, Problem, SolverError
from workbench.progress import Progress
from workbench.service.figures import with_figures
from workbench.service.solver import Job
from workbench.service.workflow import Workflow
from workbench.study.study import Flag, Study

if TYPE_CHECKING:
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
    warnings: tuple[Problem, ...]  # that the month's figures do not balance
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

    def record(self, preview: ClosingPreview, reason: str = "") -> None:
        """Close or correct the month as it was previewed. Without a plan, it is kept all the same.

        A correction needs its `reason`. A project that has a file is written first, and if that
        raises, nothing is recorded.
        """
        if preview.base is not self.session.study:
            raise HaulbackError("The project has changed since this review. Start it again.")
        period, study, verb = preview.period, preview.study, "closing"
        if period <= len(preview.base.closed):
            study, verb = _with_reason(study, period, reason), "correcting"
        self.workflow.apply_saved(f"{verb} month {period}", study)
        if preview.failure is not None:
            self.workflow.note_failed_repair(preview.failure, preview.keep_flagged)


def _with_reason(study: Study, period: int, reason: str) -> Study:
    """Return the study with this reason for the last correction of a period."""
    if not reason.strip():
        raise InputError.of("A correction needs a reason.", "Say in a few words what was wrong.")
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
    from workbench.study.month_end.planning_on import plan_on, shortfall_t
    from workbench.study.month_end.recording import with_report
    from workbench.study.month_end.what_moved import what_moved

    recorded, period = with_report(study, report), report.actuals.period
    preview = ClosingPreview(
        study,
        period,
        keep_flagged,
        recorded,
        recorded.flags,
        shortfall_t(recorded) if report.correction is None else 0.0,
        tuple(balance_warnings(recorded, period)),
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

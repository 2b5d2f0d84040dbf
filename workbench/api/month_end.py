"""Month end: recording what happened, taking in newer data, and planning on from both."""

import warnings
from pathlib import Path

from workbench.api.planning import FilePath
from workbench.errors import Problem
from workbench.study.revision import with_new_data
from workbench.study.runs.steering import keep_run, lost_edit_warnings
from workbench.study.study import Mine, Study


def close_month(study: Study, actuals: FilePath, *, repaired: bool = True) -> Study:
    """Record a file of actuals for the first open month, and repair the rest of the plan.

    Raises InputError, or NoPlanError if no plan remains. With `repaired=False` it only records,
    so that the closed study can be kept whatever `repair` then finds.
    """
    return _recorded(study, actuals, None, repaired)


def correct_month(study: Study, actuals: FilePath, reason: str, *, repaired: bool = True) -> Study:
    """Put other actuals in place of a closed month's, as `close_month` does, and record why."""
    return _recorded(study, actuals, reason, repaired)


def update_data(study: Study, mine: Mine) -> Study:
    """Model newer data and its settings, keeping the closed and the accepted months.

    The forecast is set aside for `repair`.
    """
    _warn_of(lost_edit_warnings(study), stacklevel=3)
    return with_new_data(keep_run(study), mine).study


def repair(study: Study, *, keep_flagged: bool = False) -> Study:
    """Find the nearest plan to the one that was set aside. Raises NoPlanError.

    Accepted months that no longer hold are repaired too, unless `keep_flagged`.
    """
    from workbench.study.month_end.planning_on import plan_on

    _warn_of(lost_edit_warnings(study), stacklevel=3)
    return plan_on(keep_run(study), keep_flagged=keep_flagged)


def _recorded(study: Study, actuals: FilePath, reason: str | None, repaired: bool) -> Study:
    from workbench.exchange.actuals.actuals_file import read_actuals
    from workbench.study.month_end.missed_frames import missed_frame_warnings
    from workbench.study.month_end.recording import with_report

    report = read_actuals(Path(actuals), study, reason)
    _warn_of([*report.warnings, *lost_edit_warnings(study)], stacklevel=4)
    closed = with_report(study, report)
    _warn_of(missed_frame_warnings(study, closed, report.actuals.period), stacklevel=4)
    return repair(closed) if repaired else closed


def _warn_of(problems: list[Problem], stacklevel: int) -> None:
    for problem in problems:
        warnings.warn(str(problem), stacklevel=stacklevel)

"""A month's report, with what the planner asks to be done with it. Nothing here solves."""

from dataclasses import dataclass

from workbench.errors import Problem
from workbench.study.month_end.actuals import Actuals
from workbench.study.month_end.closing import close_month, correct_month
from workbench.study.study import Study


@dataclass(frozen=True, eq=False)
class MonthReport:
    """A file of actuals as it was understood."""

    actuals: Actuals
    correction: str | None = None  # the reason, if the month is closed already
    carry_periods: int = 0  # over which any shortfall is made up
    warnings: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()


def with_report(study: Study, report: MonthReport) -> Study:
    """Return the study with the month closed or corrected, and ready for `plan_on`.

    Raises InputError if the contract has no room for a shortfall that is to be carried.
    """
    from workbench.study.month_end.planning_on import with_shortfall_carried

    if report.correction is not None:
        return correct_month(study, report.actuals, report.correction)
    return with_shortfall_carried(close_month(study, report.actuals), report.carry_periods)

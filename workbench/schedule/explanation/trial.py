"""Trying a way out before it is offered."""

from workbench.errors import SolverError
from workbench.progress import Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.brief import Brief
from workbench.schedule.explanation.reasons import shortage
from workbench.schedule.explanation.search import decide, decide_exactly, full_periods
from workbench.schedule.task import make_task


def solves(brief: Brief, progress: Progress) -> bool:
    """Whether the search that every method falls back on gives a plan that passes verification."""
    task = make_task(brief)
    if task.contradictory or shortage(task, None, progress):
        return False
    try:
        plan = (decide_exactly if full_periods(task) <= 1 else decide)(task, progress).plan
        return plan is not None and assemble(task, plan).periods > 0
    except SolverError:
        return False

"""The recovery method: the plan that sells the most coal.

Draft from the blend by front, blend by period in frames that cannot be dug out of order, reorder a
few periods at a time, and tidy. Effort is counted in work, so the same input gives the same plan.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule.problem import Sales
from workbench.schedule.recovery import exact
from workbench.schedule.recovery.bound import prove_bound
from workbench.schedule.recovery.drafts import Drafts
from workbench.schedule.recovery.improvement import Improvement
from workbench.schedule.recovery.search import MENDING_WORK, Search, settled
from workbench.schedule.recovery.tidy import tidied
from workbench.schedule.task import Found, Task

MOST_FIRST_DRAFTS = 4


def recover(task: Task, progress: Progress = SILENT) -> Found:
    """Its drafts are the better and better plans that it finds."""
    progress.report(0.0, "Blending along the advance")
    drafts = Drafts(task, progress)
    search = _first_plan(drafts, progress)
    if not search.found.is_plan:
        return search.found
    if task.brief.overlap is not None or not task.brief.appraised:
        return _finished(search, drafts, progress)
    abandoned = Event()
    aside = Progress(is_cancelled=lambda: abandoned.is_set() or progress.is_cancelled())
    with ThreadPoolExecutor(1, "solver-bound") as pool:
        bound = pool.submit(prove_bound, task, drafts.guides.get(1), aside)

        def with_bound(draft: Found) -> Found:
            return replace(draft, bound=bound.result()) if bound.done() else draft

        try:
            found = _finished(search, drafts, progress.drafts(with_bound))
            progress.report(0.97, "Proving the bound")
            return replace(found, bound=min(found.bound, bound.result()))
        finally:
            abandoned.set()


def recover_quickly(task: Task, progress: Progress = SILENT) -> Found:
    """The first plan that turns up. `recover` finds a plan wherever this does."""
    return _first_plan(Drafts(task, progress), progress).found


def settle(task: Task, sales: Sales, progress: Progress = SILENT) -> Found:
    """From sales that keep the order and the frames to sales that keep the terms too."""
    periods = max(int(sales.period.max(initial=0)) + 2, task.fewest)
    return settled(task, sales, periods, progress).found


def _first_plan(drafts: Drafts, progress: Progress) -> Search:
    task = drafts.task
    tried: list[Search] = []
    while len(tried) < MOST_FIRST_DRAFTS and sum(one.work for one in tried[1:]) < MENDING_WORK:
        search = settled(task, *drafts.next(), progress)
        if search.found.is_plan and task.sells(search.found):
            return search
        tried.append(search)
    search = max(tried, key=lambda one: one.score)
    if exact.is_small(task, search.found):
        found = exact.solve_exactly(task, search.found, MENDING_WORK, progress).found
        search = Search(task, found.sales, found.problem.periods, progress)
    return search


def _finished(search: Search, drafts: Drafts, progress: Progress) -> Found:
    improvement = Improvement(search, drafts, progress.part(0.3, 0.9))
    best = improvement.run(search.task.brief.settings.plan.effort)
    brief = best.task.brief
    if brief.overlap is None:
        best.shorten()
    else:
        best.fill(brief.overlap - brief.accepted - 1)
    progress.report(0.9, "Tidying the digs")
    sales, status = tidied(best.task, best.problem, best.sales, progress)
    guide = next(iter(drafts.guides.values()))
    solvers = (("blend by front", guide.status), ("blend by period", status))
    bound = np.inf if best.task.network.priced else improvement.bound
    return Found(best.problem, sales, solvers, bound=bound)

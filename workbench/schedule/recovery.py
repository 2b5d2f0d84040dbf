"""The recovery method: the plan that sells the most coal.

Draft from the blend by front, blend by period in frames that cannot be dug out of order, reorder a
few periods at a time, and tidy. Effort is counted in work, so the same input gives the same plan.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule import exact
from workbench.schedule.drafts import Draft, drafts
from workbench.schedule.moves import WORTH_HAVING
from workbench.schedule.problem import Sales
from workbench.schedule.search import Search
from workbench.schedule.task import Found, Task
from workbench.schedule.tidy import tidied

# Work at effort 1, in units of roughly a second. Each step of effort trebles it.
LIFE_WORK, RUN_WORK, EXACT_WORK, MENDING_WORK = 2.5, 0.08, 6.0, 1.0
USUAL_NODES = 3000  # a larger pit gets more work, in proportion
EXACT_SIZE = 700  # nodes × periods
# Periods reordered together, and the work for each such run.
REORDERINGS = ((2, 0.05), (3, 0.15), (4, 0.5), (6, 2.0))


def recover_quickly(task: Task, progress: Progress = SILENT) -> Found:
    """The first plan that turns up, for trying whether a task has one."""
    return _first_plan(task, drafts(task, progress), progress)[0].found


def settle(task: Task, sales: Sales, progress: Progress = SILENT) -> Found:
    """From sales that keep the order and the frames to sales that keep the terms too."""
    periods = max(int(sales.period.max(initial=0)) + 2, task.fewest)
    return _settled(task, sales, periods, progress).found


def recover(task: Task, progress: Progress = SILENT) -> Found:
    """Its drafts are the better and better plans that it finds."""
    progress.report(0.0, "Blending along the advance")
    starts = drafts(task, progress)
    search, draft = _first_plan(task, starts, progress)
    if not search.found.is_plan:
        return search.found
    _offer(search, 0.3, progress)
    effort = task.brief.settings.plan.effort
    scale = 3.0 ** (effort - 1) * (effort > 0)
    is_run = task.brief.overlap is not None
    work = scale * (RUN_WORK if is_run else LIFE_WORK * max(len(task.network) / USUAL_NODES, 1))
    search = _improved(search, starts, work, progress.part(0.3, 0.8))
    found, bound = search.found, np.inf
    if not is_run and exact.size(task, found) <= EXACT_SIZE * np.sqrt(scale) and _loses(search):
        progress.report(0.8, "Searching every order")
        solved = exact.solve_exactly(task, found, scale * EXACT_WORK, progress)
        found, bound = solved.found, solved.bound
    progress.report(0.9, "Tidying the digs")
    sales, status = tidied(task, found.problem, found.sales, search.stretch_periods, progress)
    solvers = (("blend by front", draft.guide.status), ("blend by period", status))
    return replace(found, sales=sales, solvers=solvers, bound=bound)


def _settled(task: Task, sales: Sales, periods: int, progress: Progress) -> Search:
    search = Search(task, sales, periods, progress)
    search.sweep(everywhere=True)
    for _ in range(2):
        if not search.found.is_plan:
            search.sweep()
    search.mend(MENDING_WORK * max(len(task.network) / 1000, 0.3))
    return search


def _first_plan(task: Task, starts: Iterator[Draft], progress: Progress) -> tuple[Search, Draft]:
    tried = []
    for draft in starts:
        search = _settled(task, draft.sales, draft.periods, progress)
        if search.found.is_plan:
            return search, draft
        tried.append(search)
        if len(tried) >= 3 or sum(other.work for other in tried) > MENDING_WORK:
            break
    search = max(tried, key=lambda other: other.score)
    if exact.size(task, search.found) <= EXACT_SIZE:
        found = exact.solve_exactly(task, search.found, MENDING_WORK, progress).found
        search = Search(task, found.sales, found.problem.periods, progress)
    return search, draft


def _improved(best: Search, starts: Iterator[Draft], work: float, progress: Progress) -> Search:
    """Take each start as far as small reorderings go; then give the best one larger ones."""
    spent, search, level = -best.work, best, 0
    while spent + search.work < work and _loses(best):
        _descend(search, level, work - spent)
        spent, search.work = spent + search.work, 0.0
        if search.score >= best.score and search.found.is_plan:
            best = search
            _offer(best, min(spent / work, 1), progress)
        if search is best and level + 1 < len(REORDERINGS) and spent > work * (level + 1) / 5:
            level += 1
        elif spent < 0.6 * work:
            draft = next(starts)
            search, level = _settled(best.task, draft.sales, draft.periods, progress), 0
        else:
            search, level = best, min(level + 1, len(REORDERINGS) - 1)
    return best


def _descend(search: Search, level: int, until_work: float) -> None:
    size, work_each = REORDERINGS[level]
    for _ in range(3 if level == 0 else 0):
        search.sweep()
    gain = np.inf
    while gain > 10 * WORTH_HAVING and search.work < until_work:
        gain = search.reorder(size, work_each, until_work)
        search.sweep()


def _loses(search: Search) -> bool:
    return bool(search.at_stake().sum() > WORTH_HAVING)


def _offer(search: Search, share: float, progress: Progress) -> None:
    progress.report(share, "Looking for a better order")
    if progress.on_draft is not None and search.task.sells(search.found):
        progress.on_draft(search.found)

"""The thesis's method from end to end, and what it tells the planner."""

from dataclasses import replace

import numpy as np

from workbench.progress import Progress
from workbench.schedule.frames import NEVER
from workbench.schedule.problem import Sales
from workbench.schedule.recovery.method import recover_quickly
from workbench.schedule.task import Found, Task
from workbench.schedule.thesis.repair import Draft, repair
from workbench.schedule.thesis.rolling import roll

GAVE_UP = (
    "The thesis's method came to no plan that can be dug, even with wider frames and other "
    "windows. This plan was made by the recovery method."
)


def follow_thesis(task: Task, progress: Progress) -> Found:
    outcomes = roll(task, progress.part(0, 0.7))
    if outcomes and any(outcome.digs.share.any() for outcome in outcomes):
        draft = Draft.of(task, outcomes)
        found = repair(draft, progress.part(0.7, 0.95))
        if found.is_plan and task.sells(found):
            solvers = (("thesis windows", outcomes[-1].status),)
            return replace(found, solvers=solvers, notes=(_note(draft, found.sales),))
    found = recover_quickly(task, progress.part(0.95, 1).drafts(None))
    return replace(found, notes=(GAVE_UP, *found.notes))


def _note(draft: Draft, repaired: Sales) -> str:
    """About the periods that are asked for: in a run, those that it would commit."""
    task, brief = draft.task, draft.task.brief
    is_run = brief.overlap is not None
    end = NEVER if brief.horizon is None else brief.horizon - brief.accepted - is_run
    dug = draft.begun < end
    early = np.count_nonzero(draft.out_of_order & dug)
    verdict = f"The thesis's method digs {early:,} of {dug.sum():,} blocks out of order."
    if not early:
        return verdict
    change_t = round(_delivered_t(task, repaired, end) - _delivered_t(task, draft.digs, end))
    amount = f"{abs(change_t):,} t {'more' if change_t > 0 else 'less'}" if change_t else "as much"
    return f"{verdict} Put in order, as here, its plan delivers {amount}."


def _delivered_t(task: Task, sales: Sales, end: int) -> float:
    share = sales.direct * (sales.period < end) + sales.stocked * (sales.period + 1 < end)
    return float(task.unit_t * task.network.clean[sales.node] @ share)

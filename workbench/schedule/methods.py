"""From a brief to a verified plan, or to the reason why there is none."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workbench.progress import SILENT, Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.brief import Brief
from workbench.schedule.explanation import explain
from workbench.schedule.explanation.reasons import is_hopeless
from workbench.schedule.impasse import ImpasseError
from workbench.schedule.plan import Plan
from workbench.schedule.prices import binding_limits
from workbench.schedule.recovery.bound import prove_bound
from workbench.schedule.recovery.method import recover, recover_quickly
from workbench.schedule.task import Found, Task, make_task
from workbench.schedule.thesis import follow_thesis

METHODS: dict[str, Callable[[Task, Progress], Found]] = {
    "recovery": recover,
    "thesis": follow_thesis,
}


def quick_plan(brief: Brief, progress: Progress = SILENT) -> Plan | None:
    """The first verified plan that the recovery method comes to; None, with no reason, if none."""
    task = make_task(brief)
    if is_hopeless(task):
        return None
    found = recover_quickly(task, progress.drafts(None))
    return assemble(task, found) if found.is_plan and task.sells(found) else None


def schedule_coal(brief: Brief, progress: Progress = SILENT) -> Plan:
    """Raises ImpasseError where there is no plan. Its drafts are Plans and Impasses."""
    task = make_task(brief)
    found = None
    if not is_hopeless(task):
        drafting = progress.part(0, 0.95).drafts(lambda draft: assemble(task, draft))
        found = METHODS[brief.settings.plan.method](task, drafting)
    if found is None or not found.is_plan or not task.sells(found):
        answer = explain(task, found, progress.part(0.5, 1))
        if not isinstance(answer, Found):
            raise ImpasseError(answer)
        found = answer
    if not brief.appraised:
        return assemble(task, found)
    if np.isinf(found.bound) and brief.overlap is None:
        found = replace(found, bound=prove_bound(task, None, progress))
    plan = assemble(task, found)
    progress.report(0.95, "Pricing the limits")
    bindings = binding_limits(task, found, plan.periods - brief.accepted, progress)
    return replace(plan, bindings=bindings)

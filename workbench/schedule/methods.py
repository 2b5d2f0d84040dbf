"""The method that the settings choose, with the routing round it where the mine needs one."""

from workbench.progress import Progress
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.recovery.method import recover, recover_quickly
from workbench.schedule.routing.method import Method, route, route_anyhow
from workbench.schedule.thesis import follow_thesis

METHODS: dict[str, Method] = {"recovery": recover, "thesis": follow_thesis}


def best_solution(task: ScheduleTask, progress: Progress) -> Solution:
    """Return the best that the chosen method finds. Its drafts are better and better plans."""
    planning = task.request.settings.plan
    method = METHODS[planning.method]
    return (
        route(task, method, planning.effort, progress) if task.is_routed else method(task, progress)
    )


def any_solution(task: ScheduleTask, progress: Progress) -> Solution:
    """Return sales that show whether there is a plan, which may sell little."""
    return route_anyhow(task, progress) if task.is_routed else recover_quickly(task, progress)


def first_solution(task: ScheduleTask, progress: Progress) -> Solution:
    """Return the first plan that the recovery method finds, or else its nearest sales."""
    if task.is_routed:
        return route(task, recover_quickly, 0, progress.drafts(None))
    return recover_quickly(task, progress)

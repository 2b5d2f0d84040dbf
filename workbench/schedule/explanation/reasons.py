"""The reason why a task has no plan, or the plan that a closer search finds after all."""

from dataclasses import replace

from workbench.progress import Progress
from workbench.schedule.explanation.contradictions import contradiction
from workbench.schedule.explanation.decision import completed, decide
from workbench.schedule.explanation.remedies import find_remedies
from workbench.schedule.explanation.shortages import shortage, too_scattered, unexplained
from workbench.schedule.explanation.trial import Trials
from workbench.schedule.infeasibility import Infeasibility
from workbench.schedule.methods import any_solution
from workbench.schedule.model.task import ScheduleTask, Solution

FROM_RECOVERY = (
    "The chosen method came to no plan that can be dug. This one is from the recovery method."
)


def explain(
    task: ScheduleTask, solution: Solution | None, progress: Progress
) -> Infeasibility | Solution:
    """Return why there is no plan, or a plan where a closer search finds one after all.

    `solution` is the best that the method reached, if it was run. The one draft is the reason
    without its remedies.
    """
    progress.report(0.0, "Looking for the reason why there is no plan")
    quiet = Progress(is_cancelled=progress.is_cancelled)
    answer, nearest = reason_or_plan(task, solution, quiet)
    if isinstance(answer, Solution):
        return answer
    if progress.on_draft is not None:
        progress.on_draft(answer)
    progress.report(0.3, "Looking for ways out")
    return with_remedies(task, nearest, answer, quiet)


def reason_or_plan(
    task: ScheduleTask, solution: Solution | None, progress: Progress
) -> tuple[Infeasibility | Solution, Solution | None]:
    """Return a plan or the reason without remedies, and the sales that came nearest a plan."""
    why = contradiction(task) if task.contradictory else shortage(task, solution, progress)
    if why is not None:
        return why, solution
    is_recovery = task.request.settings.plan.method == "recovery"
    # A thorough search of a routed task can miss a plan that the quick one finds.
    if solution is None or not is_recovery or task.is_routed:
        solution = any_solution(task, progress)
    verdict = decide(task, solution, progress)
    if verdict.plan is not None:
        plan = completed(task, verdict.plan, progress)
        return plan if is_recovery else replace(plan, notes=(*plan.notes, FROM_RECOVERY)), plan
    if verdict.scattered is None:
        return unexplained(task, solution, verdict.impossible), solution
    return too_scattered(task, solution, verdict.scattered), solution


def with_remedies(
    task: ScheduleTask, solution: Solution | None, why: Infeasibility, progress: Progress
) -> Infeasibility:
    """Return the reason with the changes that were found to give the task a plan."""
    trials = Trials(progress)
    why = replace(why, remedies=tuple(find_remedies(task, solution, trials)))
    if not trials.failures:
        return why
    warning = f"Some ways out could not be tried, so others may exist. {trials.failures[0]}"
    return replace(why, reason=f"{why.reason} {warning}")

"""Why a task has no plan, and the smallest changes that give it one."""

from workbench.progress import Progress
from workbench.schedule.impasse import Impasse
from workbench.schedule.task import Found, Task


def explain(task: Task, found: Found | None, progress: Progress) -> Impasse:
    """`found` is the best that the method reached; None where the frames contradict the slopes."""
    if found is None:
        return Impasse("The frames contradict the slopes.", proven=True)
    return Impasse("The contract cannot be met in every period.", proven=False)

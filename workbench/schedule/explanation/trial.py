"""Trying a remedy before it is offered."""

import logging

from workbench.errors import SolverError
from workbench.progress import Progress
from workbench.schedule.assembly import assemble
from workbench.schedule.explanation.decision import (
    decide,
    decide_exactly,
    fails_relaxed,
    is_instant,
)
from workbench.schedule.explanation.shortages import is_hopeless, shortage
from workbench.schedule.methods import any_solution, first_solution
from workbench.schedule.model.task import ScheduleTask, Solution, make_task
from workbench.schedule.request import ScheduleRequest


class Trials:
    """Tries changed requests. A solver's failure says nothing of one, and so is kept to be told."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.failures: list[SolverError] = []

    def solves(self, request: ScheduleRequest, thorough: bool = True) -> bool:
        """Return whether the search that every method falls back on gives a verified plan.

        Unless `thorough`, only a tiny task gets an integer program, and some plans are missed.
        """
        task = make_task(request)
        try:
            plan = self._any_plan(task, thorough)
            return plan is not None and assemble(task, plan).periods > 0
        except SolverError as error:
            logging.getLogger("haulback").info("A remedy could not be tried", exc_info=error)
            self.failures.append(error)
            return False

    def long_plan(self, task: ScheduleTask) -> Solution | None:
        """Return a plan that goes on as long as the coal does, if one is found; else any plan."""
        if is_hopeless(task):
            return None
        return decide(task, first_solution(task, self.progress), self.progress).plan

    def _any_plan(self, task: ScheduleTask, thorough: bool) -> Solution | None:
        if is_hopeless(task):
            return None
        if task.is_routed:  # the programs that decide a task know nothing of its routing
            solution = any_solution(task, self.progress)
            return solution if task.accepts(solution) else None
        if is_instant(task):
            return decide_exactly(task, self.progress).plan
        if fails_relaxed(task):
            return None
        solution = any_solution(task, self.progress)
        if task.accepts(solution):
            return solution
        if not thorough or shortage(task, solution, self.progress):
            return None
        return decide(task, solution, self.progress).plan

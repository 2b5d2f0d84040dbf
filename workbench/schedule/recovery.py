"""The recovery method: the plan that sells the most coal."""

from dataclasses import replace

import numpy as np

from workbench.progress import Progress
from workbench.schedule.fronts import blend_by_front
from workbench.schedule.order import balanced_order, cut
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.task import Task
from workbench.schedule.widen import widen


def sweep(problem: Problem, sales: Sales, turn: int, progress: Progress, size: int = 20) -> Sales:
    step = size - 3
    for start in range(-(turn * step * 5 // 13 % step), problem.periods - 1, step):
        progress.check()
        stretch = problem.stretch(sales, max(start, 0), min(start + size, problem.periods))
        sales = stretch.merged(widen(stretch.problem, stretch.sales, turn % 2 == 0))
    return sales


def recover(task: Task, progress: Progress) -> tuple[Problem, Sales]:
    progress.report(0.0, "Blending along the advance")
    guide = blend_by_front(task.network, 0.5)
    sales = cut(task, guide, balanced_order(task.network, guide, 0.1), 0.7)
    problem = task.problem(int(sales.period.max(initial=0)) + 2)
    for turn in range(4):
        progress.report(0.3 + turn / 6, "Blending by period")
        sales = sweep(problem, sales, turn, progress)
    while (short := problem.shortfall(sales)).any() and problem.periods > 1:
        worst = int(short.argmax())
        sales = replace(
            sales, period=(sales.period - (sales.period > worst)).clip(max=problem.periods - 2)
        )
        problem = task.problem(problem.periods - 1)
        for forward in (True, False):
            stretch = problem.stretch(sales, max(worst - 8, 0), min(worst + 8, problem.periods))
            sales = stretch.merged(widen(stretch.problem, stretch.sales, forward))
    return problem, sales

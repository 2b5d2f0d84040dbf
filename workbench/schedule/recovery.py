"""The recovery method: the plan that sells the most coal."""

from dataclasses import replace

from workbench.progress import SILENT, Progress
from workbench.schedule.fronts import blend_by_front
from workbench.schedule.order import balanced_order, cut
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.task import Found, Task
from workbench.schedule.widen import widen


def sweep(problem: Problem, sales: Sales, turn: int, progress: Progress, size: int = 20) -> Sales:
    step = size - 3
    for start in range(-(turn * step * 5 // 13 % step), max(problem.periods - 1, 1), step):
        progress.check()
        stretch = problem.stretch(sales, max(start, 0), min(start + size, problem.periods))
        sales = stretch.merged(widen(stretch.problem, stretch.sales, turn % 2 == 0))
    return sales


def recover_quickly(task: Task, progress: Progress = SILENT) -> Found:
    """The first plan that turns up, for trying whether a task has one."""
    return recover(task, progress)


def recover(task: Task, progress: Progress = SILENT) -> Found:
    progress.report(0.0, "Blending along the advance")
    guide = blend_by_front(task.network, 0.5)
    sales = cut(task, guide, balanced_order(task.network, guide, 0.1), 0.7)
    return settle(task, sales, progress)


def settle(task: Task, sales: Sales, progress: Progress = SILENT) -> Found:
    """From sales that keep the order and the frames to sales that keep the terms too."""
    problem = task.problem(max(int(sales.period.max(initial=0)) + 2, task.fewest))
    for turn in range(4):
        progress.report(0.3 + turn / 6, "Blending by period")
        sales = sweep(problem, sales, turn, progress)
    while (short := problem.shortfall(sales)).any() and problem.periods > task.fewest:
        worst = int(short.argmax())
        period = (sales.period - (sales.period > worst)).clip(max=problem.periods - 2)
        sales = replace(sales, period=period.clip(task.network.first[sales.node]))
        problem = task.problem(problem.periods - 1)
        for turn in range(2):
            sales = sweep(problem, sales, turn, progress)
    return Found(problem, sales)

"""Ways of finding better sales near given ones. Each keeps the old sales within its reach."""

from dataclasses import dataclass

import numpy as np

from workbench.progress import Progress
from workbench.schedule.blend import Blend
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.recovery.branching import Branching
from workbench.schedule.solving.simplex import Simplex

WORTH_HAVING = 3e-4  # of a delivery: a smaller gain is not searched for


@dataclass(frozen=True, eq=False)
class Moved:
    sales: Sales
    work: float


def widened(problem: Problem, sales: Sales, forward: bool) -> Moved:
    """Shrink the frames to what the sales use, widen them as far as the order allows, and blend."""
    finish = problem.finishes(sales)[forward]
    blend = Blend(problem, problem.network.starts(finish), finish)
    simplex = Simplex(blend.program)
    if simplex.run() > -np.inf:
        sales = blend.sales(simplex.values())
    return Moved(sales, simplex.work)


def reordered(
    problem: Problem, sales: Sales, free: range, forward: bool, work: float, progress: Progress
) -> Moved:
    """Search the orders of digging within the `free` periods. The others only blend again."""
    network, first, last = problem.network, free[0], free[-1]
    finish = problem.finishes(sales)[forward]
    start = network.starts(finish)
    start = np.where((first < start) & (start <= last), first, start).clip(network.first)
    finish = np.where((first <= finish) & (finish < last), last, finish).clip(max=problem.deadline)
    score = problem.score(sales)
    sought = WORTH_HAVING if not problem.shortfall(sales).any() else 0.0
    outcome = Branching(problem, start, finish, score + 1e-6, sought).search(work, progress)
    if outcome.sales is None:
        return Moved(sales, outcome.work)
    moved = widened(problem, outcome.sales, not forward)
    return Moved(moved.sales, moved.work + outcome.work)

"""The best plan of a small pit, by branch and bound over its whole life."""

from dataclasses import dataclass

import numpy as np

from workbench.progress import Progress
from workbench.schedule.branching import Branching
from workbench.schedule.task import Found, Task

GAP = 3e-4  # of the gain: the search stops this near the optimum


@dataclass(frozen=True, eq=False)
class Solved:
    found: Found
    bound: float


def size(task: Task, found: Found) -> int:
    """Nodes × periods: what the time of an exact solve grows with."""
    return len(task.network) * found.problem.periods


def solve_exactly(task: Task, found: Found, most_work: float, progress: Progress) -> Solved:
    """One search for each length of life that could beat `found`, the likeliest first."""
    best, bound = found.problem.score(found.sales), -np.inf
    lives = sorted(_lives(task, best), key=lambda life: abs(life - found.problem.periods + 0.4))
    for number, life in enumerate(lives):
        problem = task.problem(life)
        sought = GAP * abs(best) if found.is_plan else 1e-6
        search = Branching(problem, task.network.first, problem.deadline, best, sought)
        outcome = search.search(most_work / min(len(lives) - number, 2), progress)
        most_work, bound = most_work - outcome.work, max(bound, outcome.bound)
        if outcome.sales is not None:
            found, best = Found(problem, outcome.sales), problem.score(outcome.sales)
    return Solved(found, max(bound, best) if lives and lives_known(task) else np.inf)


def lives_known(task: Task) -> bool:
    """Whether the pit's coal limits the life. It does not where periods may deliver nothing."""
    return bool(task.open_terms.least[-1] > 0)


def _lives(task: Task, to_beat: float) -> list[int]:
    network = task.network
    total = network.clean.sum()
    usual = task.open_terms.least[-1] or task.open_terms.most[-1] / 2 or 1.0
    terms = task.open_terms.between(0, len(task.open_terms) + int(min(total / usual, 50)) + 2)
    needed = np.append(0, np.where(terms.least == 0, 0, terms.least).cumsum())[:-1]
    best_rate = (network.gain / np.maximum(network.clean, 1e-12)).max()
    could_gain = terms.most.cumsum() * best_rate > to_beat
    lives = np.flatnonzero((needed <= total + 1e-9) & could_gain) + 1
    return [life for life in lives.tolist() if life >= task.fewest]

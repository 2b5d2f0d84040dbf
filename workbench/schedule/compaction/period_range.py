"""A few periods of a plan, with all that is needed to reorder them."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.schedule.areas import at_or_beside
from workbench.schedule.model.area_map import AreaMap
from workbench.schedule.model.problem import ScheduleProblem, Subproblem
from workbench.schedule.model.task import ScheduleTask

EDGE_WEIGHT = 0.2  # the weight of a block's distance from the seam's middle, against its quality


@dataclass(frozen=True, eq=False)
class PeriodRange:
    """A subproblem whose sales list the rejected shares too, so that every dig has its period."""

    problem: ScheduleProblem
    area_map: AreaMap
    column: Ints  # of each node
    is_shared: Bools  # nodes of which a part is dug outside these periods
    adjoins_last: Bools  # nodes at or beside a working area of the period before
    preference: Floats  # for selling each node sooner than other coal, among equal plans
    room: Floats  # [limit, period]: the excess that a delivery may add up to
    most_areas: Ints  # for each period
    is_steady: Bools  # periods whose delivery should be near its most

    @staticmethod
    def of(task: ScheduleTask, part: Subproblem) -> "PeriodRange":
        problem, constraints, held = part.problem, part.problem.constraints, part.held
        size = task.area_map.size[part.node] * part.left * (part.sales.dug(len(part.node)) > 0)
        if part.start:
            sold = held.without_rejects()
            near_last = at_or_beside(
                task.area_map.touching, sold.node[sold.period == part.start - 1]
            )
        else:
            near_last = task.last_worked
        period = part.start + np.arange(problem.periods)
        return PeriodRange(
            problem,
            AreaMap.of(size, part.node, task.area_map.touching),
            task.request.blocks.column[problem.network.block],
            part.left < 1,
            np.isin(part.node, near_last),
            _preference(task)[part.node],
            constraints.most_delivered([limit.excess_t for limit in task.limits]),
            task.most_areas(part.start + problem.periods)[period],
            constraints.least > 0,
        )

    @property
    def is_dug(self) -> Bools:
        return self.area_map.size > 0


def _preference(task: ScheduleTask) -> Floats:
    """Return a value up to 0 for each node: more for better coal, and for the seam's middle."""
    network, row = task.network, task.request.blocks.row
    excess = network.excess[: network.limits].clip(0).sum(axis=0) / np.maximum(network.clean, 1e-12)
    aside = np.abs(row[network.block] - (row.min() + row.max()) / 2) / max(np.ptp(row), 1)
    return np.asarray(-excess / max(excess.max(), 1e-12) - EDGE_WEIGHT * aside)

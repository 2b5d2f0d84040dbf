"""How much work each step of the search gets: for a small pit or a large, with a cap or without."""

from dataclasses import dataclass

from workbench.schedule.model.task import ScheduleTask
from workbench.schedule.recovery.fronts import sample_count

GROWTH = 3  # of all work, with each step of effort

REORDERING_WORK = 1.5  # at effort 1
# Reordering by linear programs pays where blocks are large against a delivery, and where the plan
# that it finds need not then be broken up to keep a cap. In a large pit it gains some 0.02 % and
# scatters the months, so there it waits for the second step of effort.
MOST_NODES_A_DELIVERY, LARGE_PIT = 60, 1000
# For drawing months together, after the first pass: a fixed part, and one for each thousand nodes.
COMPACTING_WORK, CAPPED_WORK = (0.4, 0.2), (3.3, 0.8)
SMALL_BLOCKS_THOROUGHNESS = 0.5  # without a cap: there the annealing adds few tonnes, and is slow
# A wide pit is blended by front in samples, which cannot lend each other good coal. Blending long
# stretches of the whole pit again wins most of that back.
LONG_SWEEPS = 4


@dataclass(frozen=True)
class SearchPolicy:
    reordering_work: float
    compacting_work: float
    thoroughness: float  # a factor on the moves of the annealing's first pass
    proves_bound: bool
    first_reordering_round: int  # earlier rounds only draw the months together
    long_sweeps: int  # blends of the whole life in long stretches, in each round


def policy_for(task: ScheduleTask) -> SearchPolicy:
    nodes, is_capped = len(task.network), task.area_cap is not None
    has_small_blocks = nodes > MOST_NODES_A_DELIVERY * max(task.network.clean.sum(), 1)
    reorders = not has_small_blocks and not (is_capped and nodes > LARGE_PIT)
    fixed, growing = CAPPED_WORK if is_capped else COMPACTING_WORK
    compacting = fixed + growing * nodes / 1000
    return SearchPolicy(
        reordering_work=REORDERING_WORK if reorders else 0.0,
        compacting_work=compacting,
        thoroughness=SMALL_BLOCKS_THOROUGHNESS if has_small_blocks and not is_capped else 1.0,
        proves_bound=task.request.appraised and not task.request.horizon.is_run,
        first_reordering_round=1 if reorders and nodes > LARGE_PIT else 0,
        long_sweeps=LONG_SWEEPS if sample_count(task.network) > 1 else 0,
    )

"""First guesses at the sales, from which searches start."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Ints
from workbench.progress import Progress
from workbench.schedule.frames import NEVER
from workbench.schedule.model.problem import Sales
from workbench.schedule.model.task import ScheduleTask
from workbench.schedule.recovery.fronts import FrontBlend, blend_by_front
from workbench.schedule.recovery.order import balanced_order, cut_into_periods

FEW_NODES = 1000  # so few that a second blend by front, with a longer stride, costs little
LONGEST_STRIDE = 4  # fronts: beyond this the blend by front is slow and no better
STRIDE_BIAS = 0.2  # fronts: a stride that is too long does less harm than one that is too short

# Each start tries another pair of a look-ahead and a fill. The first pair did best on made-up pits.
# Steps of these two sizes, wrapped round, spread the later ones evenly over both ranges.
FIRST_PAIR, PAIR_STEP = np.array([0.2, 0.6]), np.array([0.7548776662, 0.5698402910])
SHORTEST_LOOK_AHEAD, LOOK_AHEAD_RANGE = 0.04, 8  # fronts, and the factor up to the longest


class StartingPoints:
    """An endless series of starts for a task, the most promising first."""

    def __init__(self, task: ScheduleTask, progress: Progress) -> None:
        self.task, self._progress = task, progress
        self.front_blends: dict[int, FrontBlend] = {}  # by stride
        self._made = 0

    def next(self) -> tuple[Sales, int]:
        """Return sales that keep the order and the frames, and the periods of their life."""
        task, network, number = self.task, self.task.network, self._made
        self._made += 1
        takes_longer_stride = number % 2 == 1 and len(network) < FEW_NODES
        front_blend = self._front_blend(self._usual_stride() + takes_longer_stride)
        place_in_range, fill = ((FIRST_PAIR + number * PAIR_STEP) % 1).tolist()
        look_ahead = SHORTEST_LOOK_AHEAD * LOOK_AHEAD_RANGE**place_in_range
        order = balanced_order(network, front_blend, look_ahead)
        if network.first.any() or (network.last < NEVER).any():
            framed = _within_frames(task, front_blend, order, fill)
            order = balanced_order(network, framed, look_ahead)
        finish = cut_into_periods(task, front_blend, order, fill)
        node = np.flatnonzero(network.clean * front_blend.sold > 0)
        sales = Sales.direct(node, finish[node], front_blend.sold[node])
        has_spare_period = number % 3 == 2
        return sales, max(int(finish.max()) + 1 + has_spare_period, task.fewest)

    def _front_blend(self, stride: int) -> FrontBlend:
        if stride not in self.front_blends:
            self.front_blends[stride] = blend_by_front(self.task, stride, self._progress)
        return self.front_blends[stride]

    def _usual_stride(self) -> int:
        """Return how many fronts a period passes: more where a front holds under a delivery."""
        network = self.task.network
        fronts = len(np.unique(network.position))
        passed = fronts * np.median(self.task.constraints.most) / max(network.clean.sum(), 1e-9)
        return int(np.clip(round(passed + STRIDE_BIAS), 1, min(fronts, LONGEST_STRIDE)))


def _within_frames(
    task: ScheduleTask, front_blend: FrontBlend, order: Ints, fill: float
) -> FrontBlend:
    """Return the blend with each node's front moved to one that its frame allows."""
    network = task.network
    period = np.sort(cut_into_periods(task, front_blend, order, fill))
    reached = np.maximum.accumulate(front_blend.front[order])
    count = int(period[-1]) + 1
    begins = reached[np.searchsorted(period, np.arange(count + 1)).clip(max=len(order) - 1)]
    low, high = (begins[end.clip(0, count)] for end in (network.first, network.last + 1))
    return replace(front_blend, front=front_blend.front.clip(low - 1e-3, high))

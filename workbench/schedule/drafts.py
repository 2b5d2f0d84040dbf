"""First drafts of the sales, from which searches start."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from workbench.progress import Progress
from workbench.schedule.frames import NEVER
from workbench.schedule.fronts import Guide, blend_by_front
from workbench.schedule.order import balanced_order, cut
from workbench.schedule.problem import Sales
from workbench.schedule.task import Task

GOLDEN = 0.6180339887  # multiples of it, less their whole part, spread evenly from 0 to 1


@dataclass(frozen=True, eq=False)
class Draft:
    sales: Sales
    periods: int
    guide: Guide


def drafts(task: Task, progress: Progress) -> Iterator[Draft]:
    """The most promising first, and then others without end."""
    network = task.network
    delivery = float(np.median(task.open_terms.most))
    guides: dict[int, Guide] = {}
    for number in count():
        stride = _strides(task)[number % len(_strides(task))]
        if stride not in guides:
            guides[stride] = blend_by_front(network, delivery / 2, stride, progress)
        patience = 0.05 * 8 ** (number * GOLDEN**2 % 1)
        yield _draft(task, guides[stride], patience, (0.7 + number * GOLDEN) % 1)


def _strides(task: Task) -> list[int]:
    """How many fronts a period may pass: more where a position holds less than a delivery."""
    network = task.network
    fronts = len(np.unique(network.position))
    usual = int(np.ceil(fronts * np.median(task.open_terms.most) / max(network.clean.sum(), 1e-9)))
    usual = int(np.clip(usual, 1, min(fronts, 4)))
    return [usual, usual + 1] if len(network) < 1000 else [usual]


def _draft(task: Task, guide: Guide, patience: float, fill: float) -> Draft:
    network = task.network
    order = balanced_order(network, guide, patience)
    if network.first.any() or (network.last < NEVER).any():
        order = balanced_order(network, _within_frames(task, guide, order, fill), patience)
    for trial in (fill, fill / 2, 0.0):  # smaller deliveries make the coal last
        finish = cut(task, guide, order, trial)
        if finish.max() + 2 >= task.fewest:
            break
    node = np.flatnonzero(network.clean * guide.sold > 0)
    sales = Sales(node, finish[node], guide.sold[node], np.zeros(len(node)))
    return Draft(sales, max(int(finish.max()) + 2, task.fewest), guide)


def _within_frames(task: Task, guide: Guide, order: np.ndarray, fill: float) -> Guide:
    """The guide with each node's front moved to one that its frame allows."""
    network = task.network
    period = cut(task, guide, order, fill)[order]
    reached = np.maximum.accumulate(guide.front[order])
    periods = np.arange(period.max() + 1)
    begins = reached[np.searchsorted(np.sort(period), periods).clip(max=len(order) - 1)]
    begins = np.append(begins, reached[-1])
    low = begins[network.first.clip(max=len(periods))]
    high = begins[(network.last + 1).clip(max=len(periods))]
    return replace(guide, front=guide.front.clip(low - 1e-3, high))

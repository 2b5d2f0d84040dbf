"""From the blend by front to periods: one digging order, cut where its blend is in balance."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.schedule.fronts import Guide
from workbench.schedule.network import Network
from workbench.schedule.task import Task

FULL = 0.92  # of the contract's band
STEADINESS = 0.3  # the weight of a delivery's distance from its target, against a debt of quality


def balanced_order(network: Network, guide: Guide, patience: float) -> Ints:
    """Take free nodes one by one: early fronts first, and those that bring the blend back.

    `patience` is how many fronts ahead to look for a block that mends one block's worth of excess.
    """
    excess = (network.excess * guide.sold).T
    typical = max(float(np.abs(excess).sum(axis=1).mean()), 1e-12)
    drift = excess - _spare(network, guide)
    drift, front = drift / typical, guide.front
    waiting = np.bincount(network.after, minlength=len(network)).tolist()
    freed: list[list[int]] = [[] for _ in waiting]
    for before, after in zip(network.before.tolist(), network.after.tolist(), strict=True):
        freed[before].append(after)
    free = np.flatnonzero(np.array(waiting) == 0).tolist()
    order, balance = [], np.zeros(drift.shape[1])
    while free:
        nodes = np.array(free)
        unrest = np.abs(balance + drift[nodes]).sum(axis=1)
        node = free.pop(int((front[nodes] + patience * unrest).argmin()))
        order.append(node)
        balance += drift[node]
        for after in freed[node]:
            waiting[after] -= 1
            if not waiting[after]:
                free.append(after)
    return np.array(order, dtype=np.int64)


def _spare(network: Network, guide: Guide) -> Floats:
    """Nodes × limits: each node's part of the quality that its front has to spare."""
    front = np.rint(guide.front.clip(0)).astype(int)
    clean = network.clean * guide.sold
    tonnes = np.maximum(np.bincount(front, clean), 1e-9)
    spare = np.zeros((len(network), len(network.excess)))
    for limit, excess in enumerate(network.excess):
        total = np.bincount(front, excess * guide.sold)
        # Rounding moves excess between neighbouring fronts; only a lasting surplus is spare.
        lasting = np.maximum.accumulate(total.cumsum()[::-1])[::-1].clip(max=0)
        spare[:, limit] = (np.diff(lasting, prepend=0) / tonnes)[front] * clean
    return spare


def cut(task: Task, guide: Guide, order: Ints, fill: float) -> Ints:
    """The period of each node, with deliveries about `fill` of the way from least to most."""
    network = task.network
    tonnes = np.cumsum((network.clean * guide.sold)[order])
    debt = _debt(np.cumsum((network.excess * guide.sold)[:, order], axis=1))
    easy = (guide.easy | (network.clean == 0))[order]
    plant_yield = network.clean.sum() / max(network.raw.sum(), 1e-12)
    terms = task.open_terms
    most = np.minimum(terms.most, np.minimum(terms.plant, terms.loading) * plant_yield)
    least = np.minimum(terms.least, most)
    stock = terms.least_stock * plant_yield

    ends: list[float] = []
    delivered = 0.0
    while delivered < tonnes[-1] and (len(ends) < len(terms) or most[-1] > 0):
        period = min(len(ends), len(terms) - 1)
        low, high = delivered + stock[period] + np.array([least[period], most[period]])
        # Where the blend is easy, the band is not needed for steering it.
        around = slice(
            *np.searchsorted(tonnes, [2 * low - high - most[period], high + most[period]])
        )
        target = low + (FULL if fill and easy[around].all() else fill) * (high - low)
        choices = np.append(tonnes[slice(*np.searchsorted(tonnes, [low, high]))], target)
        cost = np.interp(choices, tonnes, debt) + STEADINESS * np.abs(choices - target)
        ends.append(float(choices[cost.argmin()]))
        delivered = max(ends[-1] - stock[period], delivered + min(most[period], 0.05))

    finish = np.empty(len(network), dtype=np.int64)
    finish[order] = np.searchsorted(ends[:-1], tonnes)
    return finish.clip(network.first, network.last)


def _debt(running_excess: Floats) -> Floats:
    """At each place in the order, the excess so far that later coal has yet to make good."""
    return np.asarray((running_excess - np.minimum.accumulate(running_excess, axis=1)).sum(axis=0))

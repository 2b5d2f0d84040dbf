"""An earlier forecast as sales of a task, and the same pushed inside the frames and the order."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Ints
from workbench.destinations import Destination
from workbench.schedule.flows import SHARE_TOLERANCE, Flows
from workbench.schedule.model.network import FACE
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE, Sales, ScheduleProblem
from workbench.schedule.model.task import ScheduleTask


def forecast_sales(task: ScheduleTask, flows: Flows) -> Sales:
    """Return the flows after the task's state as its sales, with the rejected shares."""
    request, network = task.request, task.network
    left = request.state.left
    flows = flows.where(flows.period >= request.first_period).within(left)
    share = flows.share / left[flows.block]
    node = np.full(len(left), FACE)
    node[network.block[network.block != FACE]] = np.flatnonzero(network.block != FACE)
    sales = Sales(node[flows.block], flows.period - request.first_period, flows.destination, share)
    return sales.where(share > NEGLIGIBLE_SHARE)


def in_order(problem: ScheduleProblem, forecast: Sales) -> Sales:
    """Return sales that keep the order and the frames, with each dig as near its period as can be.

    Coal that the forecast does not dig is sold as soon as it is free.
    """
    network = problem.network
    rest = (1 - forecast.dug(len(network))) * (network.block != FACE)
    unplanned = np.flatnonzero(rest > SHARE_TOLERANCE)
    sales = forecast.plus(Sales.direct(unplanned, np.zeros_like(unplanned), rest[unplanned]))
    period = sales.period.clip(network.first[sales.node], problem.deadline[sales.node])
    finish = network.first.copy()
    np.maximum.at(finish, sales.node, period)
    period = np.maximum(period, network.starts(network.pushed_later(finish))[sales.node])
    destination = np.where(network.clean[sales.node] > 0, sales.destination, Destination.REJECT)
    return replace(sales, period=period, destination=destination)


def changed_periods(before: Sales, after: Sales) -> Ints:
    """Return the periods in which the two send any node's coal differently."""
    both = before.plus(replace(after, share=-after.share))
    span = int(both.node.max(initial=0)) + 1
    keys, flow = np.unique(
        (both.period * span + both.node) * len(Destination) + both.destination, return_inverse=True
    )
    differs = np.abs(np.bincount(flow, both.share, len(keys))) > SHARE_TOLERANCE
    return np.unique(keys[differs] // (span * len(Destination)))

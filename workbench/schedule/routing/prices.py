"""What easing each limit of a routed plan is worth, with its order and its areas held."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.destinations import DELIVERY, Destination
from workbench.progress import Progress
from workbench.rules.rule import last_digit
from workbench.schedule.compaction.held_areas import GAIN_WEIGHT
from workbench.schedule.flows import parcels_of
from workbench.schedule.model.routing import Routing
from workbench.schedule.model.task import ScheduleTask
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.program import Nearness, RoutingProgram, Step
from workbench.schedule.routing.ways import OpenWays
from workbench.schedule.solving.simplex import Simplex

STEP = 0.02  # small, so that the prices are those of the plan as it stands
REACHED = 1e-3  # of a delivery: a row this near its bound binds


def routed_worths_t(
    task: ScheduleTask, routing: Routing, periods: range, progress: Progress
) -> dict[tuple[str, str], Floats]:
    """Return what one step of easing each limit would sell, for each of these periods."""
    progress.check()
    model, own = RoutingModel(task), slice(periods.start, periods.stop)
    routing = model.replayed(routing.flows, routing.reclaimed, routing.cuts)
    ways = OpenWays.of(model, routing, periods.start, periods.stop, late=True)
    formed = RoutingProgram(
        model, routing, ways, Nearness(routing.flows), Step(STEP, routing.margins)
    )
    simplex = Simplex(formed.program())
    worths_t: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(len(periods)))
    if simplex.run() == -np.inf:
        return worths_t
    prices, bounds = simplex.prices() / GAIN_WEIGHT, task.problem(routing.periods).constraints
    for at, row in enumerate(bounds.row_set.rows):
        price = prices[formed.rule_rows[at, : len(periods)]]
        for bound, sign, value in ((row.upper, 1, bounds.upper), (row.lower, -1, bounds.lower)):
            if bound is not None:
                is_reached = np.abs(value - routing.activity)[at, own] < REACHED
                tonnes = (
                    1.0
                    if bound.per is None
                    else _weights_t(model, routing, row.terms[0].stream == DELIVERY)[own]
                )
                worths_t[bound.name, bound.step_words] += (
                    (sign * price).clip(0) * is_reached * bound.step * tonnes
                )
    step_t = last_digit(task.unit_t, 2)
    for name, rows in _pile_limits(model, formed):
        worths_t[name, f"{step_t:,.0f} t more"] += prices[rows[: len(periods)]].clip(0) * step_t
    return worths_t


def _weights_t(model: RoutingModel, routing: Routing, of_delivery: bool) -> Floats:
    """Return the clean tonnes of each period's delivery, or else of its stock."""
    task = model.task
    if of_delivery:
        return np.asarray(routing.activity[task.constraints.row_set.delivery] * task.unit_t)
    stock = parcels_of(
        model.blocks, routing.flows.where(routing.flows.destination == Destination.STOCKPILE)
    )
    return np.bincount(
        stock.period - task.request.first_period, stock.clean_t, routing.periods
    ).astype(float)


def _pile_limits(model: RoutingModel, formed: RoutingProgram) -> Iterator[tuple[str, Ints]]:
    for pile, rows in zip(model.task.request.settings.pile, formed.pile_rows, strict=True):
        for what, own in zip(("capacity", "most reclaiming"), rows, strict=True):
            if len(own):
                yield f"{what} of pile {pile.name}", own

"""What no routing can beat: a bound on the tonnes sold, and a task for proofs of a shortage."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.rules.rule import feed_t
from workbench.schedule.flows import Parcels, saleable_coal
from workbench.schedule.model.network import FACE
from workbench.schedule.model.task import ScheduleTask
from workbench.schedule.recovery.bound import ROUNDING
from workbench.schedule.routing.loads import CLEAN
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.solving.program import ProgramBuilder
from workbench.schedule.solving.simplex import Simplex

CUTS = 30  # at which each block's best product is looked for


def free_blend(model: RoutingModel) -> float:
    """Return what could be sold if any fraction of any block could be blended with any other.

    Washing takes a part of each fraction, and a pile only delays it, so no plan sells more.
    """
    task, builder = model.task, ProgramBuilder()
    coal = _fractions(model).plus(model.piles.coal)
    amounts = _at_best_age(model, coal)
    sold = builder.columns(len(coal), amounts[CLEAN], upper=1.0)
    room = task.opening_room.clip(0)
    builder.put(builder.rows(len(room), upper=room)[:, None], sold, amounts[model.limit_lines])
    return Simplex(builder.build()).run() + ROUNDING


def _fractions(model: RoutingModel) -> Parcels:
    """Return the coal for sale as one parcel for each fraction of each block."""
    request, curves = model.task.request, model.blocks.washability
    coal = saleable_coal(model.blocks, request.state.left * ~request.in_force.reject)
    if curves is None:
        return coal
    block, fraction = np.nonzero(curves.mass * coal.raw_t[:, None])
    coal = coal.where(block).times(curves.mass[block, fraction])
    own = {name: values[block, fraction] for name, values in curves.quality.items()}
    # What washing makes of a bias is not linear in the fractions, so it is left out.
    return replace(coal, quality={**coal.quality, **own}, block=np.full(len(block), -1))


def _at_best_age(model: RoutingModel, coal: Parcels) -> Floats:
    """Return the coal's amounts, with the least excess that lying on a pile could leave it."""
    amounts, limits = model.amounts(coal), model.limit_lines
    if (model.piles.heat_kept < 1).any():
        amounts[limits] = np.minimum(amounts, model.amounts(model.without_heat(coal)))[limits]
    if model.washes:
        amounts[model.risk_lines] = 0.0
    return amounts


def at_best(task: ScheduleTask) -> ScheduleTask:
    """Return a task without routing that can supply its first periods whenever this one can.

    Each block has all its tonnes at the qualities of its best product, and needs no plant. The
    piles' opening coal joins the first delivery. A pile can hold coal for any later period, so
    this proves a shortage only of periods that begin with the first.
    """
    if not task.is_routed:
        return task
    model, network = RoutingModel(task), task.network
    measures, limits = task.constraints.row_set.measures, model.limit_lines
    for_sale = task.request.state.left * ~task.request.in_force.reject
    best = _at_best_age(model, saleable_coal(model.blocks, for_sale))
    for cut in np.linspace(*model.cut_range, CUTS if model.washes else 0).tolist():
        washed = _at_best_age(model, saleable_coal(model.blocks, for_sale, cut))
        scaled = washed[limits] * best[CLEAN] / np.maximum(washed[CLEAN], 1e-12)
        best[limits] = np.minimum(best[limits], scaled)
    amounts = best[: len(measures), network.block] * (network.block != FACE)

    constraints = task.constraints.between(0, len(task.constraints))
    row_set, opening = constraints.row_set, model.opening_contents.sum(axis=0)
    constraints.lower[row_set.delivery, 0] -= opening[CLEAN]
    spare = _at_best_age(model, model.piles.coal)[limits].clip(max=0).sum(axis=1)
    constraints.upper[row_set.delivering(measures[limits]), 0] -= spare
    if model.washes:  # the stock counts raw tonnes, of which a product can have many
        constraints.lower[row_set.stock] = 0.0
        amounts[[measure is feed_t for measure in measures]] = 0.0
    network = replace(network, amounts=amounts)
    return replace(task, network=network, constraints=constraints, is_routed=False)

"""The routing in outline: equivalent blocks from the routing by stretch, before any order."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination, Treatment
from workbench.rules.rule import feed_t
from workbench.schedule.flows import Flows
from workbench.schedule.model.constraints import ROW_TOLERANCE, Constraints
from workbench.schedule.routing.equivalents import Equivalents, mean_cuts
from workbench.schedule.routing.loads import CLEAN, RAW
from workbench.schedule.routing.model import RoutingModel
from workbench.schedule.routing.stretches import RoutedStretches, route_stretches

LEEWAY = 0.05  # of a block: so much more of it is taken to be washed at the lowest cut
# Of the contract's band: the room left at an end, and the least of it that an order may use.
ROOM, NARROWEST = 0.15, 0.4


@dataclass(frozen=True, eq=False)
class RoutingOutline:
    equivalents: Equivalents  # each with its part of what is reclaimed where it is sold
    gain: float  # that it foresees
    constraints: Constraints  # for ordering them, at a pace that the capacities allow


def outline(model: RoutingModel, uses_piles: bool = True, caution: float = 1.0) -> RoutingOutline:
    """Return how the blocks are best treated, if each stretch could be blended as one.

    A `caution` over 1 widens the margins for risk by that factor, and leaves the plant no leeway.
    """
    stretches = route_stretches(model, uses_piles, caution)
    flows = _washed_evenly(model, stretches).plus(stretches.blocks)
    equivalents = _adding_up(model, stretches, Equivalents.of(model, flows, stretches.margins))
    if model.washes and caution == 1:
        equivalents = equivalents.plus(_leeway(model, stretches, equivalents))
    return RoutingOutline(equivalents, stretches.gain, _paced(model, stretches))


def _washed_evenly(model: RoutingModel, stretches: RoutedStretches) -> Flows:
    """Return the kept coal with each stretch's feed taken from all its blocks that have no pin.

    Which blocks the plant takes depends on those that they are dug with, which is still unknown.
    """
    request, flows = model.task.request, stretches.kept
    if not model.washes:
        return flows
    is_free = request.in_force.treatment[flows.block] == Treatment.EITHER
    free, cuts = flows.where(is_free), mean_cuts(model, flows, len(stretches))
    stretch, raw_t = free.period - request.first_period, model.blocks.raw_t[free.block] * free.share
    fed_t, all_t = (np.bincount(stretch, raw_t * of) for of in (free.cut != UNWASHED, 1.0))
    washed = (fed_t / np.maximum(all_t, 1e-9))[stretch]
    fed = replace(free, share=free.share * washed, cut=cuts[model.blocks.seam[free.block], stretch])
    bypassed = replace(free, share=free.share * (1 - washed), cut=np.full(len(free), UNWASHED))
    return flows.where(~is_free).plus(fed).plus(bypassed)


def _adding_up(
    model: RoutingModel, stretches: RoutedStretches, equivalents: Equivalents
) -> Equivalents:
    """Return the blocks with what each stretch delivers beyond them shared out by their tonnes.

    That is what it reclaims, and what choosing the plant's feed gains over washing evenly.
    """
    flows, sent, count = stretches.kept, stretches.sent, len(stretches)
    block, left = flows.block, model.task.request.state.left
    kept = model.loads(flows)
    kept = replace(kept, amounts=equivalents.amounts[:, block] * flows.share / left[block])
    of_blocks, sold = (
        kept.sums(kept.period, count),
        sent.where(sent.destination != Destination.PILE),
    )
    beyond = sold.sums(sold.period, count) - of_blocks
    beyond[[CLEAN, RAW]] = beyond[[CLEAN, RAW]].clip(-of_blocks[[CLEAN, RAW]] / 2)
    part = kept.amounts[CLEAN] / np.maximum(of_blocks[CLEAN, kept.period], 1e-12)
    part *= left[block] / np.bincount(block, flows.share)[block]  # as if all of the block were kept

    def shared_out(by_stretch: Floats) -> Floats:
        by_block = [np.bincount(block, of[kept.period] * part, len(left)) for of in by_stretch]
        return np.reshape(by_block, (-1, len(left)))

    off = sent.where(sent.destination == Destination.RECLAIMED)
    reclaimed = off.sums(off.pile * count + off.period, len(model.piles) * count)[CLEAN]
    equivalents = equivalents.plus(shared_out(beyond))
    return replace(equivalents, reclaimed=shared_out(reclaimed.reshape(-1, count)))


def _leeway(model: RoutingModel, stretches: RoutedStretches, equivalents: Equivalents) -> Floats:
    """Return [line, block]: the excess that a little more washing would take off each block.

    With it the order need not balance each period to the last tonne, which the plant will do.
    """
    task, blocks, more = model.task, stretches.blocks, np.full(len(stretches), LEEWAY)
    if (capacity_t := task.request.settings.capacity.plant_t) is not None:
        dug = stretches.sent.where(stretches.sent.destination != Destination.RECLAIMED)
        tonnes = dug.sums(dug.period, len(stretches))
        feed = tonnes[task.constraints.row_set.measures.index(feed_t)]
        idle = np.median(capacity_t) / task.unit_t * stretches.lengths - feed
        more = (idle / np.maximum(tonnes[RAW], 1e-12)).clip(0, LEEWAY)
    hardest = model.loads(replace(blocks, cut=np.full(len(blocks), model.cut_range[0])))
    limits, usual = model.limit_lines, equivalents.amounts[:, blocks.block]
    at_hardest = hardest.amounts[limits] * usual[CLEAN] / np.maximum(hardest.amounts[CLEAN], 1e-12)
    leeway = np.zeros(equivalents.amounts.shape)
    leeway[limits, blocks.block] = more[hardest.period] * (at_hardest - usual[limits]).clip(max=0)
    return leeway


def _paced(model: RoutingModel, stretches: RoutedStretches) -> Constraints:
    """Return the task's constraints with no faster deliveries than the stretches' lengths allow.

    They leave room at the top for washing less, and at the bottom for wider margins for risk.
    """
    sold = stretches.sent.where(stretches.sent.destination != Destination.PILE)
    delivered = np.append(0, sold.sums(sold.period, len(stretches))[CLEAN].cumsum())
    ends, given = np.append(0, stretches.lengths.cumsum()), model.task.constraints
    pace = np.diff(np.interp(np.arange(int(ends[-1]) + 1), ends, delivered))
    constraints = given.between(0, max(len(given), len(pace) + 1))
    least, most, row = constraints.least, constraints.most, constraints.row_set.delivery
    slowed = np.append(
        np.where(pace < np.median(most) - ROW_TOLERANCE, pace, np.inf), most[len(pace) :]
    )
    band = most - least
    fastest = most - ROOM * band if model.washes else most
    constraints.upper[row] = slowed.clip(least + NARROWEST * band, fastest)
    if model.risks.limits:
        constraints.lower[row] += ROOM * band * (least > 0)
    return constraints

"""The routing in outline: along the advance and with periods left aside, before there is an order.

The pit is cut into *stretches* of about one reach. Like blocks of a stretch are routed as one, and
the program also chooses how many periods each stretch takes, since that sets its capacities.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.washability import UNWASHED
from workbench.destinations import SOLD, Destination, Treatment, sent_to
from workbench.rules.rule import feed_t
from workbench.schedule.flows import Flows
from workbench.schedule.model.constraints import Constraints
from workbench.schedule.model.network import FACE
from workbench.schedule.piles import accepted_blocks
from workbench.schedule.recovery.fronts import reach
from workbench.schedule.routing.equivalents import Equivalents, mean_cuts
from workbench.schedule.routing.loads import CLEAN, RAW, Loads
from workbench.schedule.routing.model import PileBounds, RoutingModel
from workbench.schedule.routing.pile_columns import sort_by_grade, sorted_pile
from workbench.schedule.routing.ways import ways_from
from workbench.schedule.solving.program import ProgramBuilder, Spans
from workbench.schedule.solving.simplex import Simplex

CUTS = 8  # that are tried, evenly over the plant's range
LEEWAY = 0.05  # of a block: so much more of it is taken to be washed at the lowest cut
# Of the contract's band: the room left at an end, and the least of it that an order may use.
ROOM, NARROWEST = 0.15, 0.4
PERIOD_COST = 1e-5  # of a delivery, so that a stretch takes no longer than it must
PILING_COST = 0.03  # of each tonne: a sorted pile finds small gains that a mixed one would not have


@dataclass(frozen=True, eq=False)
class RoutingOutline:
    equivalents: Equivalents  # each with its part of what is reclaimed where it is sold
    gain: float  # that it foresees
    constraints: Constraints  # for ordering them, at a pace that the capacities allow


def outline(model: RoutingModel, uses_piles: bool = True, caution: float = 1.0) -> RoutingOutline:
    """Return how the blocks are best treated, if each stretch could be blended as one.

    A `caution` over 1 widens the margins for risk by that factor, and leaves the plant no leeway.
    """
    task, builder = model.task, ProgramBuilder()
    block, first, last = _stretches(model)
    count = int(last.max(initial=0)) + 1

    spans = Spans.between(first, last)
    block, kind = block[spans.owner], _kinds(model, block, first, last)[spans.owner]
    period, reject = spans.at + task.request.first_period, np.full(len(block), Destination.REJECT)
    digs = Flows(block, period, reject, task.request.state.left[block])
    on_own = digs.where(spans.at == last[spans.owner])
    margins = caution * model.risks.usual(on_own, count)
    cuts = np.unique([UNWASHED, *np.linspace(*model.cut_range, CUTS)])
    dig, flows = ways_from(model, digs, cuts, np.zeros(len(digs), dtype=bool))
    is_pinned = task.request.in_force.pile[flows.block] >= 0
    is_used = uses_piles | is_pinned | (flows.destination != Destination.PILE)
    dig, flows = dig[is_used], flows.where(is_used)
    column, loads = _by_kind(builder, model, flows, kind[dig], is_pinned[is_used])

    length, usual = builder.columns(count, -PERIOD_COST), _usual_periods(model)
    piles = [
        sorted_pile(builder, model, n, loads.put_on(n), count) for n in range(len(model.piles))
    ]
    given = model.pile_bounds(usual.stop)
    for number, pile in enumerate(piles):
        held = np.tile(np.median(given.held, axis=2, keepdims=True), count)
        free = np.broadcast_to(np.array([0.0, np.inf])[:, None, None], held.shape)
        held[0, :, -1] = 0.0
        pile.bounded(builder, PileBounds(held, free), number)
        if np.isfinite(most := np.median(given.reclaimed[1, number])):
            rows = builder.rows(count, upper=0.0)
            builder.put(rows[pile.off.period], pile.off.column, pile.off.amounts[RAW])
            builder.put(rows, length, -most)
    everything = model.with_margins(Loads.joined(loads, *(pile.off for pile in piles)), margins)
    _add_rules(builder, task.constraints.between(usual.start, usual.stop), everything, length)

    program = builder.build()
    program.gain[:] += np.bincount(everything.column, everything.gain, len(program.gain))
    simplex = Simplex(program, presolve=True)
    gain = simplex.run()
    values = simplex.values()
    sent = replace(everything, amounts=everything.amounts * values[everything.column])
    flows = replace(flows, share=flows.share * values[column])
    equivalents = _equivalents(
        model, flows.where(values[column] > 1e-7), on_own, sent, margins, count
    )
    if model.washes and caution == 1:
        leeway = _leeway(model, equivalents, on_own, sent, values[length])
        equivalents = equivalents.plus(leeway)
    return RoutingOutline(equivalents, gain, _paced(model, sent, values[length]))


def _stretches(model: RoutingModel) -> tuple[Ints, Ints, Ints]:
    """Return the blocks to dig, with the first and the last stretch in which each is in reach."""
    network = model.task.network
    first, own = (front[network.block != FACE] for front in reach(network, network.lead))
    fronts, delivery = int(own.max()) + 1, float(np.median(model.task.constraints.most))
    a_period = fronts * delivery / max(network.clean.sum(), 1e-9)
    width = int(np.clip(max((network.lead + 1) // 2, round(a_period)), 1, fronts))
    return network.block[network.block != FACE], first // width, own // width


def _kinds(model: RoutingModel, block: Ints, first: Ints, last: Ints) -> Ints:
    """Return a number for each block, the same for those that can be routed as one."""
    request, network = model.task.request, model.task.network
    is_block, frames = network.block != FACE, request.in_force
    grades = (network.excess[: network.limits] / np.maximum(network.clean, 1e-12))[:, is_block]
    accepted = [accepted_blocks(pile, model.blocks) for pile in request.settings.pile]
    of_block = [model.blocks.seam, frames.reject, frames.pile, frames.treatment, *accepted]
    keys = [first, last, sort_by_grade(grades), *(values[block] for values in of_block)]
    return np.asarray(np.unique(keys, axis=1, return_inverse=True)[1].ravel())


def _by_kind(
    builder: ProgramBuilder, model: RoutingModel, flows: Flows, kind: Ints, is_pinned: Bools
) -> tuple[Ints, Loads]:
    """Add one column for each way of each kind. Return each flow's column, and their loads."""
    places = (
        kind,
        flows.period,
        flows.destination,
        flows.pile,
        np.unique(flows.cut, return_inverse=True)[1],
    )
    keys = np.ravel_multi_index(places, [int(place.max(initial=0)) + 1 for place in places])
    _, one_of, way = np.unique(keys, return_index=True, return_inverse=True)
    columns, each = builder.columns(len(one_of)), model.loads(flows)
    kinds = int(kind.max(initial=0)) + 1
    must_keep = np.bincount(kind, is_pinned, kinds) > 0
    builder.put(builder.rows(kinds, must_keep, 1.0)[kind[one_of]], columns, 1.0)
    amounts, gain = each.sums(way, len(one_of)), np.bincount(way, each.gain, len(one_of))
    gain = gain - PILING_COST * amounts[RAW] * (flows.destination[one_of] == Destination.PILE)
    return columns[way], replace(each.where(one_of), amounts=amounts, gain=gain, column=columns)


def _usual_periods(model: RoutingModel) -> range:
    """Return about the periods of the life, but for the first, which the stock makes unusual."""
    most = max(float(model.task.constraints.most.max()), 1e-3)
    return range(1, int(model.task.network.clean.sum() / most) + 3)


def _add_rules(builder: ProgramBuilder, usual: Constraints, loads: Loads, length: Ints) -> None:
    """Add each rule on the deliveries of one period, with its usual bounds times each `length`."""
    count, row_set = len(length), usual.row_set
    penalty = builder.columns(count, -1.0)
    for at, row in enumerate(row_set.rows):
        if any(term.lag or term.stream == sent_to(SOLD[1]) for term in row.terms):
            continue
        for bounds, sides in ((usual.lower, (0.0, np.inf)), (usual.upper, (-np.inf, 0.0))):
            if np.isfinite(bound := np.median(bounds[at])):
                rows = builder.rows(count, *sides)
                usual.put_sum(builder, at, rows, loads.column, loads.as_flows)
                builder.put(rows, length, -bound)
                # A pinned block must be kept, whatever it breaks.
                paid = penalty if at >= row_set.strict else builder.columns(count, -100.0)
                builder.put(rows, paid, 1.0 if sides[0] == 0 else -1.0)


def _equivalents(
    model: RoutingModel, flows: Flows, rest: Flows, sent: Loads, margins: Floats, count: int
) -> Equivalents:
    """Return blocks that add up to what each stretch delivers, and that share its washing evenly.

    Which blocks the plant takes depends on those they are dug with, which is still unknown.
    """
    equivalents = Equivalents.of(model, _washed_evenly(model, flows, count).plus(rest), margins)
    left, block = model.task.request.state.left, flows.block
    period = flows.period - model.task.request.first_period
    kept = replace(
        model.loads(flows), amounts=equivalents.amounts[:, block] * flows.share / left[block]
    )
    sold = sent.where(sent.destination != Destination.PILE)
    lacking = sold.sums(sold.period, count) - kept.sums(period, count)
    lacking[:2] = lacking[:2].clip(-kept.sums(period, count)[:2] / 2)
    part = kept.amounts[CLEAN] / np.maximum(kept.sums(period, count)[CLEAN], 1e-12)[period]
    whole = part * (left / np.maximum(np.bincount(block, flows.share, len(left)), 1e-9))[block]
    shared = replace(kept, amounts=lacking[:, period] * whole).sums(block, len(left))
    off = sent.where(sent.destination == Destination.RECLAIMED)
    given = off.sums(off.pile * count + off.period, len(model.piles) * count)[CLEAN].reshape(
        -1, count
    )
    reclaimed = [np.bincount(block, of_pile[period] * whole, len(left)) for of_pile in given]
    return replace(equivalents.plus(shared), reclaimed=np.reshape(reclaimed, (-1, len(left))))


def _washed_evenly(model: RoutingModel, flows: Flows, count: int) -> Flows:
    """Return the flows with each stretch's feed taken from all its blocks that have no pin."""
    if not model.washes:
        return flows
    is_free = model.task.request.in_force.treatment[flows.block] == Treatment.EITHER
    free, cuts = flows.where(is_free), mean_cuts(model, flows, count)
    period, raw_t = (
        free.period - model.task.request.first_period,
        model.blocks.raw_t[free.block] * free.share,
    )
    feed_t, all_t = (np.bincount(period, raw_t * of, count) for of in (free.cut != UNWASHED, 1.0))
    washed = (feed_t / np.maximum(all_t, 1e-9))[period]
    fed = replace(free, share=free.share * washed, cut=cuts[model.blocks.seam[free.block], period])
    bypassed = replace(free, share=free.share * (1 - washed), cut=np.full(len(free), UNWASHED))
    return flows.where(~is_free).plus(fed).plus(bypassed)


def _leeway(
    model: RoutingModel, equivalents: Equivalents, on_own: Flows, sent: Loads, length: Floats
) -> Floats:
    """Return [line, block]: the excess that a little more washing would take off each block.

    With it the order need not balance each period to the last tonne, which the plant will do.
    """
    capacity = model.task.request.settings.capacity.plant_t
    dug = sent.where(sent.destination != Destination.RECLAIMED)
    tonnes, spare = dug.sums(dug.period, len(length)), np.full(len(length), LEEWAY)
    if capacity is not None:
        feed = tonnes[model.task.constraints.row_set.measures.index(feed_t)]
        idle = np.median(capacity) / model.task.unit_t * length - feed
        spare = (idle / np.maximum(tonnes[RAW], 1e-12)).clip(0, LEEWAY)
    direct, cut = np.full(len(on_own), Destination.DIRECT), np.full(len(on_own), model.cut_range[0])
    hardest = model.loads(replace(on_own, destination=direct, cut=cut))
    limits, usual = model.limit_lines, equivalents.amounts[:, on_own.block]
    at_hardest = hardest.amounts[limits] * usual[CLEAN] / np.maximum(hardest.amounts[CLEAN], 1e-12)
    leeway = np.zeros(equivalents.amounts.shape)
    leeway[limits, on_own.block] = spare[hardest.period] * (at_hardest - usual[limits]).clip(max=0)
    return leeway


def _paced(model: RoutingModel, sent: Loads, length: Floats) -> Constraints:
    """Return the task's constraints with no faster deliveries than the stretches' lengths allow.

    They leave room at the top for washing less, and at the bottom for wider margins for risk.
    """
    sold = sent.where(sent.destination != Destination.PILE)
    delivered = np.append(0, sold.sums(sold.period, len(length))[CLEAN].cumsum())
    ends, given = np.append(0, length.cumsum()), model.task.constraints
    pace = np.diff(np.interp(np.arange(int(ends[-1]) + 1), ends, delivered))
    constraints = given.between(0, max(len(given), len(pace) + 1))
    least, most = constraints.least, constraints.most
    slowed = np.where(pace < np.median(most) - 1e-6, pace, np.inf)
    band, pace = most - least, np.append(slowed, most[len(pace) :])
    fastest = most - ROOM * band * model.washes
    constraints.upper[constraints.row_set.delivery] = pace.clip(least + NARROWEST * band, fastest)
    room = ROOM * band * (least > 0) * bool(model.risks.limits)
    constraints.lower[constraints.row_set.delivery] = least + room
    return constraints

"""One linear program that routes the whole pit along the advance, with the order left aside.

The pit is cut into *stretches* of about one reach, which stand in for periods. Like blocks are
routed as one. The program also chooses how many periods each stretch takes, since that sets its
capacities.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination, sent_to
from workbench.schedule.flows import Flows
from workbench.schedule.frames import NO_PILE
from workbench.schedule.model.constraints import Constraints
from workbench.schedule.model.network import FACE
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE, SHORTFALL_COST
from workbench.schedule.piles import accepted_blocks
from workbench.schedule.recovery.fronts import reach
from workbench.schedule.routing.loads import RAW, Loads
from workbench.schedule.routing.model import PileBounds, RoutingModel
from workbench.schedule.routing.pile_columns import sort_by_grade, sorted_pile
from workbench.schedule.routing.ways import numbered, ways_from
from workbench.schedule.solving.program import ProgramBuilder, Spans
from workbench.schedule.solving.simplex import Simplex

CUTS = 8  # that are tried, evenly over the plant's range
PERIOD_COST = 1e-5  # of a delivery, so that a stretch takes no longer than it must
PILING_COST = 0.03  # of each tonne: a sorted pile finds small gains that a mixed one would not have


@dataclass(frozen=True, eq=False)
class RoutedStretches:
    """The program's answer. Its flows and loads have stretches in place of periods."""

    blocks: Flows  # all that is left of each, in the last stretch that reaches it
    kept: Flows
    sent: Loads  # what is kept and what is reclaimed, with the margins for risk
    margins: Floats
    lengths: Floats  # of the stretches, in periods
    gain: float

    def __len__(self) -> int:
        return len(self.lengths)


def route_stretches(model: RoutingModel, uses_piles: bool, caution: float) -> RoutedStretches:
    """Return the best routing by stretch, with the usual margins for risk times `caution`."""
    request, builder = model.task.request, ProgramBuilder()
    block, first, last = _stretches(model)
    spans, count = Spans.between(first, last), int(last.max(initial=0)) + 1
    dug, reject = block[spans.owner], np.full(len(spans), Destination.REJECT)
    digs = Flows(dug, spans.at + request.first_period, reject, request.state.left[dug])
    blocks = digs.where(spans.at == last[spans.owner])
    margins = caution * model.risks.usual(blocks, count)

    cuts = np.unique([UNWASHED, *np.linspace(*model.cut_range, CUTS)])
    dig, ways = ways_from(model, digs, cuts, may_stock=np.zeros(len(digs), dtype=bool))
    if not uses_piles:
        is_pinned = request.in_force.pile[ways.block] != NO_PILE
        is_used = is_pinned | (ways.destination != Destination.PILE)
        dig, ways = dig[is_used], ways.where(is_used)
    column, loads = _add_ways(
        builder, model, ways, _kinds(model, block, first, last)[spans.owner[dig]]
    )
    lengths = builder.columns(count, -PERIOD_COST)
    off = [_add_pile(builder, model, pile, loads, lengths) for pile in range(len(model.piles))]
    loads = model.with_margins(Loads.joined(loads, *off), margins)
    _add_rules(builder, model.task.constraints.between(1, _usual_life(model)), loads, lengths)

    program = builder.build()
    program.gain[:] += np.bincount(loads.column, loads.gain, len(program.gain))
    simplex = Simplex(program, presolve=True)
    gain, values = simplex.run(), simplex.values()
    kept = replace(ways, share=ways.share * values[column]).where(values[column] > NEGLIGIBLE_SHARE)
    sent = replace(loads, amounts=loads.amounts * values[loads.column])
    return RoutedStretches(blocks, kept, sent, margins, values[lengths], gain)


def _stretches(model: RoutingModel) -> tuple[Ints, Ints, Ints]:
    """Return the blocks to dig, with the first and the last stretch in which each is in reach."""
    network = model.task.network
    first, own = (front[network.block != FACE] for front in reach(network, network.lead))
    fronts, delivery = int(own.max()) + 1, float(np.median(model.task.constraints.most))
    fronts_a_period = round(fronts * delivery / max(network.clean.sum(), 1e-9))
    width = int(np.clip(max((network.lead + 1) // 2, fronts_a_period), 1, fronts))
    return network.block[network.block != FACE], first // width, own // width


def _usual_life(model: RoutingModel) -> int:
    """Return about how many periods the mine has, over which a rule's usual bounds are taken."""
    most = max(float(model.task.constraints.most.max()), 1e-3)
    return int(model.task.network.clean.sum() / most) + 3


def _kinds(model: RoutingModel, block: Ints, first: Ints, last: Ints) -> Ints:
    """Return a number for each block, the same for those that can be routed as one."""
    request, network = model.task.request, model.task.network
    grades = network.excess[: network.limits] / np.maximum(network.clean, 1e-12)
    frames = request.in_force
    accepted = [accepted_blocks(pile, model.blocks) for pile in request.settings.pile]
    traits = [model.blocks.seam, frames.reject, frames.pile, frames.treatment, *accepted]
    heap = sort_by_grade(grades[:, network.block != FACE])
    return numbered(first, last, heap, *(trait[block] for trait in traits))


def _add_ways(
    builder: ProgramBuilder, model: RoutingModel, ways: Flows, kind: Ints
) -> tuple[Ints, Loads]:
    """Add one column for each way of each kind. Return each flow's column, and their loads."""
    way = numbered(kind, ways.period, ways.destination, ways.pile, ways.cut)
    one_of = np.unique(way, return_index=True)[1]
    columns, each = builder.columns(len(one_of)), model.loads(ways)
    must_keep = np.bincount(kind, model.task.request.in_force.pile[ways.block] != NO_PILE) > 0
    builder.put(builder.rows(len(must_keep), must_keep, 1.0)[kind[one_of]], columns, 1.0)
    amounts, gain = each.sums(way, len(one_of)), np.bincount(way, each.gain, len(one_of))
    gain = gain - PILING_COST * amounts[RAW] * (ways.destination[one_of] == Destination.PILE)
    return columns[way], replace(each.where(one_of), amounts=amounts, gain=gain, column=columns)


def _add_pile(
    builder: ProgramBuilder, model: RoutingModel, number: int, loads: Loads, lengths: Ints
) -> Loads:
    """Add a sorted pile with its usual bounds, and return what comes off it."""
    count, given = len(lengths), model.pile_bounds(_usual_life(model))
    pile = sorted_pile(builder, model, number, loads.put_on(number), count)
    held = np.tile(np.median(given.held, axis=2, keepdims=True), count)
    held[0, :, -1] = 0.0  # the end of the mine may empty it
    any_rate = np.zeros(held.shape)
    any_rate[1] = np.inf
    pile.bounded(builder, PileBounds(held, any_rate), number)
    if np.isfinite(most := np.median(given.reclaimed[1, number])):
        rows = builder.rows(count, upper=0.0)
        builder.put(rows[pile.off.period], pile.off.column, pile.off.amounts[RAW])
        builder.put(rows, lengths, -most)
    return pile.off


def _add_rules(builder: ProgramBuilder, life: Constraints, loads: Loads, lengths: Ints) -> None:
    """Add each rule on one period's coal, with its usual bounds times each stretch's length."""
    count, row_set = len(lengths), life.row_set
    penalty = builder.columns(count, -1.0)
    for at, row in enumerate(row_set.rows):
        if any(term.lag or term.stream == sent_to(Destination.STOCKPILE) for term in row.terms):
            continue
        for bounds, sign in ((life.lower, -1.0), (life.upper, 1.0)):
            if np.isfinite(bound := np.median(bounds[at])):
                rows = (
                    builder.rows(count, upper=0.0) if sign > 0 else builder.rows(count, lower=0.0)
                )
                life.put_sum(builder, at, rows, loads.column, loads.as_flows)
                builder.put(rows, lengths, -bound)
                is_priced = at >= row_set.strict
                beyond = penalty if is_priced else builder.columns(count, -SHORTFALL_COST)
                builder.put(rows, beyond, -sign)

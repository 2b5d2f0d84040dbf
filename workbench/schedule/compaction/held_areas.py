"""The best blend of an order whose working areas are held.

Each area keeps the digs that join it up. Any block at its edge may also be dug with it, as far as
the slopes allow. That can never add an area, and it gives the blend room to move.
"""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination
from workbench.schedule.areas import (
    LINK_SHARE,
    NO_AREA,
    count_areas,
    matches,
)
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.model.area_map import NodeDigs
from workbench.schedule.model.constraints import Constraints
from workbench.schedule.model.problem import NEGLIGIBLE_SHARE, SHORTFALL_COST, Sales
from workbench.schedule.recovery.moves import MoveResult
from workbench.schedule.solving.program import Program, ProgramBuilder
from workbench.schedule.solving.simplex import Simplex

SAFELY_LINKED = LINK_SHARE + 2e-6  # of a block: still a quarter after the solver's tolerance

# Among blends that gain as much, in order of weight: steady deliveries near the contract's most;
# few and whole digs; rejecting the worst coal, at the edge of the seam; and little rehandling.
GAIN_WEIGHT, CREW_WEIGHT = 100.0, 1e-3  # so far apart that no tonnes are traded for any of them
# From the top of the contract's band down: each slice of it, and the cost of a delivery's
# falling short through that slice. The last cost is for all the rest. Rising costs spread a
# shortage evenly over the periods.
SLICES, SLICE_COSTS = (0.1, 0.15, 0.25), (0.0, 10.0, 25.0, 50.0)
SMALL_SHARE = 0.05  # of a node: a dig costs most for each share below this, which draws it away
PREFERENCE, REHANDLING = 0.02, 1e-3  # against the cost of one dig

NO_LOSS = 1e-3  # in the program's weights: the cost of a dig or so, and under a tonne
LEAST_DIG = 0.01  # of a delivery: nobody returns to a block for less ...
WORTH_A_RETURN = 1e-3  # ... unless leaving it, and taking more, would each lose this much


class HeldAreasBlend:
    """The linear program of the sales' own digs and those at the edges of their areas.

    Where a node and one that waits for it could both use a period, `late` gives it the first.
    """

    def __init__(self, period_range: PeriodRange, sales: Sales, late: bool) -> None:
        self.period_range, self.builder = period_range, ProgramBuilder()
        network, constraints, builder = (
            period_range.problem.network,
            period_range.problem.constraints,
            self.builder,
        )
        self.digs, self.least = open_digs(period_range, sales, late)
        node, period = self.digs.node, self.digs.period
        # One column for each way to sell a dig, and one for all that it digs, sold or not.
        self.dig, self.destination = constraints.outlets(period, self.digs.sells)
        self.sold = builder.columns(len(self.dig), network.gain[node[self.dig]], upper=1.0)
        self.dug = builder.columns(len(node), lower=self.least, upper=1.0)
        self.flows = network.amounts[:, node[self.dig]], period[self.dig], self.destination
        shortfall = -SHORTFALL_COST, np.inf
        self.rule_rows, _ = constraints.add_rows(builder, self.sold, self.flows, shortfall)
        builder.put(
            builder.rows(len(network), period_range.is_dug, period_range.is_dug)[node],
            self.dug,
            1.0,
        )
        within = builder.rows(len(node), upper=0.0)
        builder.put(within[self.dig], self.sold, 1.0)
        builder.put(within, self.dug, -1.0)

    def sales(self, values: Floats) -> Sales:
        """Return the sales in a solution of the program, with the rejected shares."""
        node, period, sold = self.digs.node, self.digs.period, values[self.sold]
        rest = values[self.dug] - np.bincount(self.dig, sold, len(node))
        sales = Sales(node[self.dig], period[self.dig], self.destination, sold)
        sales = sales.plus(Sales(node, period, np.full(len(node), Destination.REJECT), rest))
        return sales.where(sales.share > NEGLIGIBLE_SHARE)

    def for_the_crew(self) -> Program:
        """Return the program with its ties broken as a crew would like."""
        period_range, digs, clean = (
            self.period_range,
            self.digs,
            self.period_range.problem.network.clean,
        )
        short, short_cost = unsteadiness(
            self.builder,
            period_range.problem.constraints,
            period_range.is_steady,
            self.sold,
            self.flows,
        )
        program = self.builder.build()
        tie_break = np.zeros(len(program.gain))
        preference = (period_range.preference * clean / clean.max(initial=1e-9))[
            digs.node[self.dig]
        ]
        tie_break[self.sold] = PREFERENCE * preference - REHANDLING * (
            self.destination != Destination.DIRECT
        )
        tie_break[self.dug], tie_break[short] = -dig_cost(digs.share), -short_cost
        return replace(program, gain=GAIN_WEIGHT * program.gain + CREW_WEIGHT * tie_break)


def dig_cost(share: Floats) -> Floats:
    """Return the cost of a whole node in a dig that now has this share of it: 1 for a new dig."""
    return SMALL_SHARE / (share + SMALL_SHARE)


def unsteadiness(
    builder: ProgramBuilder,
    constraints: Constraints,
    is_steady: Bools,
    sold: Ints,
    flows: tuple[Floats, Ints, Ints],
) -> tuple[Ints, Floats]:
    """Add columns for how far the steady deliveries are under their most. Return them and costs."""
    count = len(constraints)
    rows = builder.rows(count, lower=np.where(is_steady, constraints.most, -np.inf))
    constraints.put_sum(builder, constraints.row_set.delivery, rows, sold, flows)
    band = (constraints.most - constraints.least) * is_steady
    sizes = [*(band * part for part in SLICES), np.full(count, np.inf)]
    columns = [builder.columns(count, upper=size) for size in sizes]
    for slice_columns in columns:
        builder.put(rows, slice_columns, 1.0)
    return np.concatenate(columns), np.repeat(SLICE_COSTS, count)


def reblend_in_areas(
    period_range: PeriodRange, sales: Sales, late: bool, without_slivers: bool = False
) -> MoveResult:
    """Return the best sales that dig in the same working areas."""
    blend = HeldAreasBlend(period_range, sales, late)
    simplex = Simplex(blend.for_the_crew())
    if (best := simplex.run()) > -np.inf:
        sales = blend.sales(
            _without_slivers(blend, simplex, best) if without_slivers else simplex.values()
        )
    return MoveResult(sales, simplex.work)


def _without_slivers(blend: HeldAreasBlend, simplex: Simplex, best: float) -> Floats:
    """Close each dig of a few tonnes, or make it larger, and return the program's values."""
    digs, network = blend.digs, blend.period_range.problem.network
    worth_going = np.minimum(LEAST_DIG / np.maximum(network.clean[digs.node], 1e-12), 0.5)
    lower, upper, values = blend.least.copy(), np.ones(len(digs.node)), simplex.values()
    is_tried = np.zeros(len(digs.node), dtype=bool)
    while True:
        dug = values[blend.dug]
        slivers = np.flatnonzero((dug > NEGLIGIBLE_SHARE) & (dug < worth_going - 1e-6) & ~is_tried)
        if not len(slivers):
            return values
        dig = slivers[:1]
        is_tried[dig] = True
        options = [(lower[dig], upper[dig], best - GAIN_WEIGHT * WORTH_A_RETURN, values)]
        for least, most in ((lower[dig], lower[dig] * 0), (worth_going[dig], upper[dig])):
            if least <= most and options[-1][2] < best - NO_LOSS:
                simplex.bound(blend.dug[dig], least, most)
                options.append((least, most, simplex.run(), simplex.values()))
        least, most, score, chosen = max(options, key=lambda option: option[2])
        simplex.bound(blend.dug[dig], least, most)
        best, values = best if chosen is values else score, chosen


def open_digs(period_range: PeriodRange, sales: Sales, late: bool) -> tuple[NodeDigs, Floats]:
    """Return the digs that the blend may use, with their present shares, and the least of each."""
    network, own, periods = (
        period_range.problem.network,
        NodeDigs.of(sales),
        period_range.problem.periods,
    )
    finish = period_range.problem.finishes(sales)[late]
    start = network.starts(finish)
    is_joint, label = _joints(period_range, own)
    is_working = label != NO_AREA

    # A neighbour of a joint may be dug with it, and sold, if the joint's area counts already.
    one, other = period_range.area_map.touching
    joint, pair = matches(own.node[is_joint & is_working], one)
    node, period = other[pair], own.period[is_joint & is_working][joint]
    is_free = (start[node] <= period) & (period <= finish[node]) & ~period_range.is_shared[node]
    keys = np.append(own.node * periods + own.period, (node * periods + period)[is_free])
    keys, dig = np.unique(keys, return_inverse=True)
    node, own_dig = keys // periods, dig[: len(own)]
    share, least, sells = np.zeros(len(keys)), np.zeros(len(keys)), np.ones(len(keys), dtype=bool)
    share[own_dig], sells[own_dig] = own.share, is_working
    to_link = SAFELY_LINKED / period_range.area_map.size[own.node]
    # Rounding can take a share past 1, which is every dig's upper bound.
    least[own_dig] = is_joint * np.minimum(to_link, own.share.clip(max=1))
    return NodeDigs(node, keys % periods, share, sells & (network.clean[node] > 0)), least


def _joints(period_range: PeriodRange, digs: NodeDigs) -> tuple[Bools, Ints]:
    """Return the digs that must stay large enough to link, and each dig's area.

    Those are each node's largest, and any other in a period whose areas would otherwise part.
    """
    area_map, links = period_range.area_map, period_range.area_map.links(digs)
    is_main = links & (digs.largest(len(area_map.size))[digs.node] == np.arange(len(digs)))
    fewer_joints, all_joints = (
        count_areas(area_map.label(digs, joints), digs.period, period_range.problem.periods)
        for joints in (is_main, links)
    )
    is_joint = np.where((fewer_joints > all_joints)[digs.period], links, is_main)
    return is_joint, area_map.label(digs, is_joint)

"""Simulated annealing of the order of digging, for tonnes and for compact periods."""

from itertools import combinations
from typing import Any

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.destinations import Destination
from workbench.progress import Progress
from workbench.schedule.areas import LINK_SHARE, NO_AREA
from workbench.schedule.compaction import kernel
from workbench.schedule.compaction.cooling import Cooling
from workbench.schedule.compaction.kernel import QUARTERS
from workbench.schedule.compaction.period_range import PeriodRange
from workbench.schedule.model.area_map import NodeDigs
from workbench.schedule.model.constraints import ROW_TOLERANCE
from workbench.schedule.model.problem import Sales
from workbench.schedule.recovery.moves import MoveResult

STEPS = 60  # from hot to cold
PRESSING, RELAXING = 1.3, 0.85  # at each step, of the weight of a period that breaks a rule, or not
PRESSING_SHORT_UNTIL = 0.7  # of the way from hot to cold
SMALL_SHORTFALL = 0.05  # of a block: the blend will mend so little
ALONG_ADVANCE = 0.7  # the worth of a contact between two columns, against one along the face
PRICES, PRICES_A_MIXTURE = 32, 8  # tried on each limit's excess, and on each mixture of two
MIXTURES = (0.25, 0.5, 0.75)  # of one limit's excess with another's
STOCK_EXCESS = 10.0  # tonnes short that a unit of excess in stock counts as: more than it gains
# A small range gets the moves of the first so many nodes, or of the second times its own if fewer.
LEAST_NODES, MOST_TIMES_ITS_NODES = 100, 5
HIGHEST_PRICE = 30.0  # gain for a unit of excess: so high that a period all but keeps the limit
# The work of a move: a fixed part, and parts for each price and for each node of a period.
MOVE_WORK, PRICE_WORK, COUNTING_WORK = 1.5e-7, 3e-9, 5e-9


def anneal(
    period_range: PeriodRange, sales: Sales, cooling: Cooling, seed: int, progress: Progress
) -> MoveResult:
    """Return new digs for every node, in quarters: for sale, or rejected where it is given up.

    They keep the order and the frames. Their blend is only estimated, and is still to be solved.
    """
    tables, clean = (
        _tables(period_range, sales, seed),
        period_range.problem.network.clean[period_range.is_dug],
    )
    if cooling.gives_up is not None:
        given_up = _area_of(period_range, sales, *cooling.gives_up)
        tables.nodes["is_for_sale"][given_up], tables.nodes["is_dropped"][given_up] = False, True
        tables.nodes["stocked"][given_up] = 0.0
    block = float(clean[clean > 0].mean()) if clean.any() else 1.0
    nodes = max(len(clean), min(LEAST_NODES, MOST_TIMES_ITS_NODES * len(clean)))
    moves, periods = cooling.moves_a_node * nodes // STEPS, tables.periods
    delivered = period_range.problem.activity(sales)[
        period_range.problem.constraints.row_set.delivery
    ]
    firmness = np.where(delivered > periods["least"] - ROW_TOLERANCE, cooling.firmness, 1.0)
    periods["over_pressure"], periods["short_pressure"] = 1.0, firmness
    for share in np.linspace(0, 1, STEPS).tolist():
        progress.check()
        for name, weight in cooling.weights(share, block)._asdict().items():
            tables.settings[name] = weight
        kernel.sweep(tables, moves)
        # The cap must hold in the end, and a shorter life can mend a shortfall, so that gives way.
        is_short = (periods["short"] > SMALL_SHORTFALL * block) & (share < PRESSING_SHORT_UNTIL)
        for name, is_broken, least in (
            ("over_pressure", periods["over"] > 0, 1.0),
            ("short_pressure", is_short, firmness),
        ):
            periods[name] = np.maximum(
                periods[name] * np.where(is_broken, PRESSING, RELAXING), least
            )

    node = np.flatnonzero(period_range.is_dug)
    period, later = np.divmod(tables.nodes["place"][node], QUARTERS)
    to = np.where(tables.nodes["is_dropped"][node], Destination.REJECT, Destination.DIRECT)
    digs = Sales(node, period, to, 1 - later / QUARTERS)
    digs = digs.plus(Sales(node, period + 1, to, later / QUARTERS))
    work = MOVE_WORK + PRICE_WORK * tables.sums.shape[1] + COUNTING_WORK * len(node) / len(periods)
    return MoveResult(digs.where(digs.share > 0), STEPS * moves * work)


def _area_of(period_range: PeriodRange, sales: Sales, period: int, number: int) -> Ints:
    """Return the nodes of one of a period's working areas, counting round from the rearmost."""
    digs = NodeDigs.of(sales.where(sales.period == period))
    label = period_range.area_map.label(digs)
    areas = np.unique(label[label != NO_AREA])
    return digs.node[label == areas[number % len(areas)]] if len(areas) else digs.node[:0]


def _tables(period_range: PeriodRange, sales: Sales, seed: int) -> kernel.Tables:
    network, count = period_range.problem.network, period_range.problem.periods
    excess = network.excess[: network.limits]
    gains = [network.gain, network.clean] if network.priced else [network.clean]
    prices = [_prices(gain, excess) for gain in gains]
    worth = np.hstack(
        [gain[:, None] - excess.T @ at for gain, at in zip(gains, prices, strict=True)]
    )
    stocked = np.hstack([worth, network.raw[:, None], STOCK_EXCESS * excess.T])
    sums = np.zeros((count + 1, stocked.shape[1]))
    sums[:count, : worth.shape[1]] = period_range.room.T @ np.hstack(prices)

    settings = np.zeros(1, kernel.SETTINGS)
    settings["random"] = np.random.default_rng(seed).integers(1, 2**63)
    settings["tonnes_column"] = worth.shape[1] - prices[-1].shape[1]
    settings["stock_column"] = worth.shape[1]
    settings["plant_yield"] = network.plant_yield
    nodes = _nodes(period_range, sales)
    return kernel.Tables(
        nodes,
        _link(period_range, nodes),
        _periods(period_range),
        np.zeros(2, kernel.TRIAL),
        settings,
        np.ascontiguousarray(np.stack([stocked.clip(0), stocked], axis=1)),
        sums,
        np.zeros((count + 2, len(network) + 1), dtype=np.int64),
    )


def _prices(gain: Floats, excess: Floats) -> Floats:
    """Return [limit, price]: none, and those at which more and more coal is not worth selling."""
    alone = list(np.eye(len(excess)))
    pairs = combinations(alone, 2)
    mixed = [share * one + (1 - share) * other for one, other in pairs for share in MIXTURES]
    prices = [np.zeros((len(excess), 1))]
    for directions, count in ((alone, PRICES), (mixed, PRICES_A_MIXTURE)):
        for direction in directions:
            beyond = direction @ excess
            is_poor = (beyond > 0) & (gain > 0)
            ratio = np.append(gain[is_poor] / beyond[is_poor], np.inf).clip(max=HIGHEST_PRICE)
            levels = np.quantile(ratio, np.linspace(0, 1, count), method="nearest")
            prices.append(np.outer(direction, np.unique(levels)))
    return np.hstack(prices)


def _nodes(period_range: PeriodRange, sales: Sales) -> Any:
    """Return the nodes' records, with each dug whole in the period of its largest dig."""
    network, count, digs = (
        period_range.problem.network,
        len(period_range.is_dug),
        NodeDigs.of(sales),
    )
    nodes, period = np.zeros(count, kernel.NODE), network.first.copy()
    period[period_range.is_dug] = digs.period[digs.largest(count)[period_range.is_dug]]
    nodes["place"] = QUARTERS * network.pushed_later(period)
    # What is left of a block that other periods dig stays where it is, and is no later return.
    stays = period_range.is_shared & period_range.is_dug
    nodes["first"] = np.where(stays, period, network.first)
    nodes["last"] = np.where(stays, period, period_range.problem.deadline)
    to_link = QUARTERS * LINK_SHARE / np.maximum(period_range.area_map.size, 1e-9)
    nodes["quarters_to_link"] = np.ceil(to_link - 1e-6)
    nodes["stocked"] = (
        sales.where(sales.destination == Destination.STOCKPILE).sold(count).clip(0, 1)
    )
    nodes["is_dug"], nodes["adjoins_last_period"] = period_range.is_dug, period_range.adjoins_last
    nodes["is_for_sale"], nodes["is_dropped"] = network.clean > 0, network.clean == 0
    return nodes


def _link(period_range: PeriodRange, nodes: Any) -> Any:
    """Return the records of every node's links, and note in `nodes` where each kind begins."""
    network, (one, other) = period_range.problem.network, period_range.area_map.touching
    kinds = ("waits_for", "waited_for_by", "touches", "end_of_links")
    owners = network.after, network.before, one
    key = np.concatenate([len(kinds) * owner + kind for kind, owner in enumerate(owners)])
    order, links = np.argsort(key, kind="stable"), np.zeros(len(key), kernel.LINK)
    links["node"] = np.concatenate([network.before, network.after, other])
    along_face = period_range.column[one] == period_range.column[other]
    links["contact"][len(key) - len(one) :] = np.where(along_face, 1.0, ALONG_ADVANCE)
    for kind, name in enumerate(kinds):
        nodes[name] = np.searchsorted(key[order], len(kinds) * np.arange(len(nodes)) + kind)
    return links[order]


def _periods(period_range: PeriodRange) -> Any:
    constraints = period_range.problem.constraints
    periods = np.zeros(len(constraints), kernel.PERIOD)
    periods["least"] = constraints.least
    periods["most"] = constraints.most_at(period_range.problem.network.plant_yield)
    periods["least_stock"], periods["most_stock"] = constraints.least_stock, constraints.most_stock
    periods["most_areas"], periods["is_steady"] = period_range.most_areas, period_range.is_steady
    return periods

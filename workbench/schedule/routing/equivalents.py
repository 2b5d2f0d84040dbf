"""Equivalent blocks: the piles, the plant and the margins for risk, as an order sees them.

Each block gets one tonnage and one excess: its product as it is to be washed, less what it is to
put on a pile, and with its margin. Every method can then order the blocks as for any mine.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination, Treatment
from workbench.rules.rule import feed_t
from workbench.schedule.flows import Flows
from workbench.schedule.model.constraints import Constraints
from workbench.schedule.model.network import FACE
from workbench.schedule.model.problem import Sales
from workbench.schedule.model.routing import Routing
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.routing.loads import CLEAN, RAW
from workbench.schedule.routing.model import EMPTY, RoutingModel

# Of a block that is all for a pile: so much is for sale, with no excess, so that its dig counts.
TOKEN = 0.02


@dataclass(frozen=True, eq=False)
class Equivalents:
    """What keeping all that is left of each block would do. Arrays end with one value a block."""

    amounts: Floats  # [line, block]: what it adds to a delivery
    gain: Floats
    piled: Floats  # [pile, block]: the part of it that goes there
    washed: Floats  # the part of it
    cut: Floats
    # [pile, block]: the clean tonnes of `amounts` that come off each pile, where they hold any
    reclaimed: Floats | None = None

    @staticmethod
    def of(model: RoutingModel, flows: Flows, margins: Floats) -> "Equivalents":
        """Return the blocks as some flows treat them."""
        request, count = model.task.request, len(model.blocks)
        flows = _as_if_kept(model, flows)
        direct = replace(flows, destination=np.full(len(flows), Destination.DIRECT))
        loads = model.with_margins(model.loads(direct), margins)
        kept = np.maximum(np.bincount(flows.block, flows.share, count), 1e-12)

        def part(of_flow: Floats) -> Floats:
            return np.asarray(np.bincount(flows.block, flows.share * of_flow, count) / kept)

        is_piled = flows.destination == Destination.PILE
        piled = np.reshape(
            [part(is_piled * (flows.pile == pile)) for pile in range(len(model.piles))], (-1, count)
        )
        whole = request.state.left * ~request.in_force.reject / kept
        sold, amounts = 1 - piled.sum(axis=0), loads.sums(flows.block, count) * whole
        amounts[: RAW + 1] *= np.maximum(sold, TOKEN)
        amounts[RAW + 1 :] *= sold
        washed = part(1.0 * (flows.cut != UNWASHED))
        cut = part(flows.cut) / np.maximum(washed, 1e-12)
        gain = np.bincount(flows.block, loads.gain, count) * whole
        return Equivalents(amounts, gain, piled, washed, cut)

    @staticmethod
    def washed_hardest(model: RoutingModel) -> "Equivalents":
        """Return the blocks at the plant's lowest cut, if any, on no pile and with no margin."""
        block = np.arange(len(model.blocks))
        usual = model.task.request.first_period, Destination.DIRECT, model.cut_range[0]
        period, direct, cut = (np.full(len(block), value) for value in usual)
        flows = Flows(block, period, direct, np.ones(len(block)), cut=cut)
        return Equivalents.of(model, flows, np.zeros((0, 0)))

    def plus(self, amounts: Floats) -> "Equivalents":
        return replace(self, amounts=self.amounts + amounts)

    def task(self, model: RoutingModel, constraints: Constraints) -> ScheduleTask:
        """Return the task of ordering these blocks, which needs no routing."""
        task, measures = model.task, model.task.constraints.row_set.measures
        block, is_block = task.network.block, task.network.block != FACE
        amounts = self.amounts[: len(measures), block] * is_block
        amounts[[measure is feed_t for measure in measures]] = 0.0  # left to the routing
        network = replace(task.network, amounts=amounts, gain=self.gain[block] * is_block)
        request = replace(task.request, appraised=False)
        return replace(
            task, request=request, network=network, constraints=constraints, is_routed=False
        )

    def flows(self, model: RoutingModel, sales: Sales) -> Flows:
        """Return the flows that sales of these blocks stand for. Those list their rejects."""
        request, block = model.task.request, model.task.network.block[sales.node]
        period, share = sales.period + request.first_period, sales.share * request.state.left[block]
        digs = Flows(block, period, sales.destination, share)
        kept, parts = digs.where(digs.is_sold), [digs.where(~digs.is_sold)]
        piled, washed = self.piled[:, kept.block], self.washed[kept.block]
        outlets = [(kept, 1 - piled.sum(axis=0))]
        for pile, part in enumerate(piled):
            to = np.full(len(kept), Destination.PILE)
            outlets.append((replace(kept, destination=to, pile=np.full(len(kept), pile)), part))
        for flows, part in outlets:
            parts.append(replace(flows, share=flows.share * part * (1 - washed)))
            parts.append(
                replace(flows, share=flows.share * part * washed, cut=self.cut[kept.block])
            )
        flows = Flows.joined(*parts)
        return flows.where(flows.share > 1e-10)


def _as_if_kept(model: RoutingModel, flows: Flows) -> Flows:
    """Return the flows that keep coal, and for a block with none, what its period mostly does."""
    count, kept = len(model.blocks), flows.where(flows.is_sold)
    request, block = model.task.request, np.setdiff1d(np.arange(count), kept.block)
    period = np.full(count, request.first_period)
    period[flows.block] = flows.period
    rest = Flows(block, period[block], np.full(len(block), Destination.REJECT), np.ones(len(block)))
    span = int(flows.period.max(initial=request.first_period)) + 1
    all_kept, washed, cuts = (
        np.bincount(kept.period, kept.share * of, span) for of in (1.0, kept.cut > 0, kept.cut)
    )
    cut = np.where(washed > all_kept / 2, cuts / np.maximum(washed, 1e-12), UNWASHED)
    treatment, cut = request.in_force.treatment[block], cut[rest.period]
    cut = np.where((treatment == Treatment.WASH) & (cut == UNWASHED), model.cut_range[1], cut)
    return kept.plus(replace(rest, cut=np.where(treatment == Treatment.BYPASS, UNWASHED, cut)))


def first_routing(model: RoutingModel, equivalents: Equivalents, order: Solution) -> Routing:
    """Return the routing that an order of equivalent blocks stands for."""
    periods = order.problem.periods
    flows = equivalents.flows(model, order.problem.with_rejects(order.sales))
    shares = np.zeros((len(model.piles), periods))
    if equivalents.reclaimed is not None:
        kept, left = flows.where(flows.is_sold), model.task.request.state.left
        loads, part = model.loads(kept), kept.share / left[kept.block]
        for pile, of_block in enumerate(equivalents.reclaimed):
            wanted = np.bincount(loads.period, of_block[kept.block] * part, periods)
            put, held = loads.put_on(pile), model.opening_contents[pile, CLEAN]
            for period, added in enumerate(put.sums(put.period, periods)[CLEAN]):
                shares[pile, period] = min(wanted[period] / max(held, EMPTY), 1.0)
                held = held * (1 - shares[pile, period]) + added
    return model.replayed(flows, shares, mean_cuts(model, flows, periods))


def mean_cuts(model: RoutingModel, flows: Flows, periods: int) -> Floats:
    """Return [seam, period]: one setting for flows that may each have a cut of their own."""
    washed, shape = flows.where(flows.cut != UNWASHED), (len(model.blocks.seam_names), periods)
    at = model.blocks.seam[washed.block], washed.period - model.task.request.first_period
    feed_t, weighed = np.zeros(shape), np.zeros(shape)
    np.add.at(feed_t, at, model.blocks.raw_t[washed.block] * washed.share)
    np.add.at(weighed, at, model.blocks.raw_t[washed.block] * washed.share * washed.cut)
    cuts = np.where(feed_t > 0, weighed / np.maximum(feed_t, 1e-300), np.mean(model.cut_range))
    return model.idle_cuts_set(flows, cuts.clip(*model.cut_range))


def held_task(
    model: RoutingModel, routing: Routing, activity: Floats
) -> tuple[Equivalents, ScheduleTask, Sales]:
    """Return a routing's equivalent blocks, their task, and its digs as sales of that task.

    The task's bounds are moved so that those sales stand to them as `activity` does to the true
    ones. That takes in what is reclaimed, and all that one figure for each block gets wrong.
    """
    equivalents = Equivalents.of(model, routing.flows, routing.margins)
    sales = model.solution(routing).sales
    to = np.where(sales.destination == Destination.PILE, Destination.DIRECT, sales.destination)
    sales, periods = replace(sales, destination=to), routing.periods
    constraints = model.task.constraints.between(0, max(periods + 1, len(model.task.constraints)))
    offset = np.zeros(constraints.lower.shape)
    unmoved = equivalents.task(model, constraints).problem(periods)
    offset[:, :periods] = activity - unmoved.activity(sales)
    offset[np.abs(offset) < 1e-9] = 0.0
    return equivalents, equivalents.task(model, constraints.less(offset)), sales

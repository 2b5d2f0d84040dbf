"""What a plan earns and costs, and the figures by which it is judged."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.plan import Plan
from workbench.settings.money import Costs
from workbench.study.study import Study


@dataclass(frozen=True, eq=False)
class Accounts:
    """Money in each period, not discounted. Period 1 bears the pre-production stripping."""

    revenue: Floats
    cost: Floats

    @property
    def margin(self) -> Floats:
        return self.revenue - self.cost


def accounts(study: Study) -> Accounts | None:
    """Return the plan's revenue and cost, or None without a plan or without any price or cost."""
    ledger, price, costs = study.ledger, study.settings.price, study.settings.costs
    has_costs = costs != Costs() or any(pile.rehandling_t for pile in study.settings.pile)
    if ledger is None or not (price.per_t or price.quality or has_costs):
        return None
    bonus = price.bonus_for(ledger.delivery.quality[price.quality]) if price.quality else 0.0
    cost = (
        costs.fixed
        + costs.mining_t * ledger.for_sale_raw_t
        + costs.plant_t * ledger.feed_t
        + costs.rehandling_t * ledger.dug_to_stock_raw_t
        + costs.rejecting_t * ledger.rejected.raw_t
    )
    for pile, totals in zip(study.settings.pile, ledger.piles, strict=True):
        cost = cost + pile.rehandling_t * totals.put.raw_t
    if (waste := study.waste) is not None:
        moving = costs.stripping_m3 * waste.stripped_m3
        moving = moving + costs.outside_dump_m3 * waste.outside_dump_m3
        borne_by = (np.arange(len(moving)) - 1).clip(0, len(cost) - 1)
        cost = cost + np.bincount(borne_by, moving, len(cost))
    return Accounts(ledger.delivery.clean_t * (price.per_t + np.nan_to_num(bonus)), cost)


def gap(plan: Plan, sold_t: float) -> float:
    """Return the share of the bound that is not sold."""
    return max(1 - sold_t / plan.bound_t, 0.0) if plan.bound_t > 0 else 0.0


def digs_per_block(plan: Plan) -> float:
    """Return the periods in which a block is dug, on average over the blocks that are dug."""
    return len(plan.digs) / max(len(np.unique(plan.digs.block)), 1)

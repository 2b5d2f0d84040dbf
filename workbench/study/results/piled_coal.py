"""Which coal a plan puts on which pile, and how much of it is still there at the end."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.destinations import Destination
from workbench.schedule.flows import Digs, Flows
from workbench.schedule.piles import reclaim_shares
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings


def flows_to_piles(flows: Flows) -> Flows:
    """Return those of the flows that put coal on a pile."""
    return flows.where(flows.destination == Destination.PILE)


def piled_shares(settings: Settings, plan: Plan, digs: Digs) -> dict[str, Floats]:
    """Return, by pile name, the share of its block that each of a plan's digs puts on that pile."""
    put = flows_to_piles(plan.flows)
    span = plan.periods + 1
    keys, dig = np.unique(digs.block * span + digs.period, return_inverse=True)
    put = put.where(np.isin(put.block * span + put.period, keys))
    shares = np.zeros((len(settings.pile), len(keys)))
    np.add.at(shares, (put.pile, np.searchsorted(keys, put.block * span + put.period)), put.share)
    return {pile.name: own[dig] for pile, own in zip(settings.pile, shares, strict=True)}


def share_left_on_piles(plan: Plan | None, block_count: int) -> Floats:
    """Return the share of each block that the open periods of a plan put on a pile, and leave."""
    left = left_on_piles(plan)
    return np.bincount(left.block, left.share, block_count).astype(float)


def left_on_piles(plan: Plan | None) -> Flows:
    """Return the part of each flow to a pile that is still there when the plan ends."""
    if plan is None:
        return Flows.none()
    put = flows_to_piles(plan.flows)
    kept = 1 - reclaim_shares(plan.reclaimed, int(put.pile.max(initial=0)) + 1, plan.periods + 1)
    # [pile, period]: the part that stays to the end, of what lies there at that period's end
    staying = np.cumprod(kept[:, ::-1], axis=1)[:, ::-1]
    return replace(put, share=put.share * staying[put.pile, put.period])

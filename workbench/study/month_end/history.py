"""Closed periods on a study's present blocks: the ground that is gone, and the coal measured."""

from collections.abc import Sequence

import numpy as np
import shapely

from workbench.arrays import Floats
from workbench.schedule.flows import Flows
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.study.ground import SLIVER, Ground, overlaps, sources
from workbench.study.month_end.closed_month import ClosedMonth, MonthGround
from workbench.study.month_end.coal_facts import coal_facts, dug_flows
from workbench.study.month_end.washing import washed_flows


def closed_plan(closed: Sequence[ClosedMonth], ground: Ground, settings: Settings) -> Plan:
    """Return the closed periods alone, as a plan on the blocks of `ground`."""
    flows, left = Flows.none(), np.ones(len(ground.blocks))
    for month in closed:
        dug, rejected = shares_on(month.ground, ground, left)
        own = _washed_on(month.ground, ground, dug_flows(month.period, dug, rejected))
        flows = Flows.joined(flows, own)
        left = flows.share_left(len(left))
    facts = coal_facts(closed, ground.blocks, settings)
    out_of_ground_t = facts.sent.clean_t.sum() + facts.last_piles.clean_t.sum()
    bound_t = float(out_of_ground_t + ground.blocks.clean_t @ left)
    return Plan(flows, len(closed), False, bound_t, appraised=False, facts=facts)


def shares_on(month: MonthGround, ground: Ground, left: Floats) -> tuple[Floats, Floats]:
    """Return the shares of the present blocks that a period dug and rejected, up to those left.

    Where in its block a share lay is not recorded, so it counts as spread over the block.
    """
    one, other, share = overlaps(ground_then(month), ground)
    dug, rejected = (
        np.bincount(other, share * of[one], len(left)).astype(float)
        for of in (month.dug, month.rejected)
    )
    is_recut = np.bincount(other, share < 1, len(left)) > 0
    taken = np.where(is_recut & (dug < SLIVER), 0.0, np.minimum(dug, left))
    taken = np.where(is_recut & (dug > 0) & (left - dug < SLIVER), left, taken)
    return taken, rejected * taken / np.where(dug > 0, dug, 1.0)


def ground_then(month: MonthGround) -> Ground:
    """Return a period's blocks with their outlines, as they were when it was closed."""
    return Ground(month.blocks, shapely.from_wkt(list(month.outlines)) if month.outlines else None)


def _washed_on(month: MonthGround, ground: Ground, flows: Flows) -> Flows:
    """Return a period's flows of the present blocks, each washed as most of its ground was."""
    if month.washing is None or ground.blocks.washability is None or not len(flows):
        return flows
    source = sources(ground_then(month), ground)
    return washed_flows(flows, month.washing.part[source], month.washing.cut[source])

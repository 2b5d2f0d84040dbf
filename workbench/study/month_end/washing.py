"""What a closed period sent through the plant: as planned, unless its actuals say otherwise."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import CUT_DECIMALS, UNWASHED
from workbench.destinations import Destination
from workbench.schedule.flows import SHARE_DECIMALS, Flows
from workbench.schedule.plan import Plan
from workbench.study.month_end.actuals import MeasuredPlant
from workbench.study.month_end.closed_month import MonthGround, MonthWashing


def planned_washing(blocks: Blocks, plan: Plan, period: int) -> tuple[Floats, Floats]:
    """Return the part of each block that a period washes, if it sells it, and its cut.

    A block that the period was not to sell is treated as in the nearest period that was. One that
    none was is treated as its seam is, and a seam that is never washed has the highest cut.
    """
    assert blocks.washability is not None
    part, cut = np.ones(len(blocks)), np.full(len(blocks), blocks.washability.cut_range[1])
    digs = plan.digs.where(plan.digs.sold > 0)
    digs = digs.where(_nearest_last(digs.period, period))
    washed = plan.flows.where(plan.flows.cut != UNWASHED)
    washed = washed.where(_nearest_last(washed.period, period))
    for seam in range(len(blocks.seam_names)):
        if len(own := digs.where(blocks.seam[digs.block] == seam)):
            raw_t = blocks.raw_t[own.block] * (own.period == own.period[-1])
            part[blocks.seam == seam] = raw_t @ own.washed / max(raw_t @ own.sold, 1e-9)
        if len(cuts := washed.cut[blocks.seam[washed.block] == seam]):
            cut[blocks.seam == seam] = cuts[-1]
    part[digs.block] = digs.washed / digs.sold
    return part.clip(0, 1), cut


def _nearest_last(periods: Ints, period: int) -> Ints:
    """Return an order that ends with those nearest to `period`, the later of two as near."""
    return np.lexsort((periods, -np.abs(periods - period)))


def with_washing(
    ground: MonthGround, planned_part: Floats, planned_cut: Floats, given: MeasuredPlant
) -> MonthGround:
    """Return the ground with its washing.

    Less feed than planned comes off all the washed coal alike, and more off all that bypasses.
    """
    blocks, part, cut = ground.blocks, planned_part, planned_cut.copy()
    sold_t = blocks.raw_t * (ground.dug - ground.rejected)
    washed_t, bypassed_t = float(sold_t @ part), float(sold_t @ (1 - part))
    if given.feed_t is not None and given.feed_t < washed_t:
        part = part * given.feed_t / washed_t
    elif given.feed_t is not None and bypassed_t > 0:
        part = part + (1 - part) * min((given.feed_t - washed_t) / bypassed_t, 1.0)
    for seam, name in enumerate(blocks.seam_names):
        if name in given.cut:
            cut[blocks.seam == seam] = round(given.cut[name], CUT_DECIMALS)
    return replace(ground, washing=MonthWashing(planned_part, planned_cut, part, cut, given))


def washed_flows(flows: Flows, part: Floats, cut: Floats) -> Flows:
    """Return unwashed flows with a `part` of what they sell of each block washed at its `cut`."""
    washed = np.where(flows.destination == Destination.REJECT, 0, flows.share * part[flows.block])
    washed = washed.round(SHARE_DECIMALS)
    return Flows.joined(
        replace(flows, share=(flows.share - washed).round(SHARE_DECIMALS)),
        replace(flows, share=washed, cut=cut[flows.block]),
    )

"""A washed period's misses, as misses of its feed, which is what an adjustment changes."""

import math
from dataclasses import replace

from workbench.deposit.block_model.adjusting import unadjusted
from workbench.schedule.flows import Parcels
from workbench.study.month_end.closed_month import MonthGround
from workbench.study.month_end.model_check import NOT_COMPARED, Comparison, coal_for_sale, modelled

SECANT_STEPS = 6  # the product follows the feed smoothly, so these leave only rounding
SOLVED = 1e-4  # of the figure: a product this near the assay agrees with it


def in_the_feed(
    ground: MonthGround, figure: Comparison, quality: str | None, ash_offset: float
) -> Comparison:
    """Return a figure whose ratio, or whose difference, is the adjustment that would explain it.

    `quality` is None for the tonnes. The feed's ash moves the yield and every other quality of
    the product, so those are judged with the `ash_offset` put in.
    """
    curves = ground.blocks.washability
    if curves is None or not figure.is_measured:
        return figure

    def coal_with(offsets: dict[str, float]) -> Parcels:
        offsets = {curves.ash: ash_offset} | offsets
        taken_off = {
            name: ground.offsets.get(name, 0.0) - offsets.get(name, 0.0)
            for name in ground.blocks.quality
        }
        return coal_for_sale(ground, unadjusted(ground.blocks, ground.tonnes_factor, taken_off))

    if quality is None:
        return replace(figure, model=float(coal_with({}).clean_t.sum()))

    def miss(offset: float) -> float:
        return modelled(coal_with({quality: offset}), ground, quality)[0] - figure.measured

    before, miss_before = 0.0, miss(0.0)
    offset = -miss_before
    for _ in range(SECANT_STEPS):
        now = miss(offset)
        if abs(now) <= SOLVED * abs(figure.measured):
            return replace(figure, measured=figure.model + offset)
        if not math.isfinite(now) or now == miss_before:
            break
        step = now * (offset - before) / (now - miss_before)
        before, miss_before, offset = offset, now, offset - step
    return NOT_COMPARED  # no feed gives such a product at that cut

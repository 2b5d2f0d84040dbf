"""What the assays of closed months tell of the errors of the blocks that they dug."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.deposit.uncertainty.quality_errors import MeasuredBlend
from workbench.schedule.flows import Flows, parcels_of
from workbench.schedule.ledger import EMPTY_T, blending_t
from workbench.schedule.risk import error_weights
from workbench.settings.mine import Settings
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.month_end.model_check import balanced_heaps, basis_t, model_checks

ASSAY_ERROR = 0.02  # of its value: the standard deviation of sampling a month's shipment or a stock
LATEST_ASSAYS = 24  # months; older ground lies far behind the face


def assayed_blends(
    closed: Sequence[ClosedMonth], flows: Flows, blocks: Blocks, settings: Settings, name: str
) -> Iterator[MeasuredBlend]:
    """Yield the measured quality of each closed month's coal, against the present blocks.

    `flows` are the plan's, which in closed periods say what ground is gone.
    """
    for month, check in list(zip(closed, model_checks(closed), strict=True))[-LATEST_ASSAYS:]:
        assay = check.of(name)
        if not assay.is_measured or month.ground.units.get(name) != settings.unit_of(name):
            continue
        if (month.ground.washing is None) != (blocks.washability is None):  # another plant
            continue
        coal = parcels_of(blocks, flows.where((flows.period == month.period) & flows.is_sold))
        if blending_t(coal, settings, name).sum() < EMPTY_T:
            continue
        weight = error_weights(coal, blocks, settings, name, np.zeros_like(coal.block), 1)
        # The figure is the shipment plus the growth of the stock and the piles, so it bears the
        # error of the assay of each of them, at both ends of the month.
        heaps = chain(*balanced_heaps(month))
        heaps_t = np.linalg.norm([basis_t(heap, month.ground.basis_of(name)) for heap in heaps])
        modelled = float(weight @ coal.quality[name])
        noise = float(ASSAY_ERROR * modelled * heaps_t / assay.measured_t) ** 2
        if noise > 0:
            yield MeasuredBlend(coal.block, weight, assay.measured - modelled, noise)

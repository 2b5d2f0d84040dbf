"""Completing a closed period's shipment, stock and piles from the model, where not measured."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workbench.destinations import Destination
from workbench.schedule.flows import Parcels, opening_stock, saleable_coal
from workbench.study.month_end import heaps
from workbench.study.month_end.closed_month import ClosedMonth, Heap
from workbench.study.month_end.coal_facts import dug_parcels
from workbench.study.month_end.month_piles import (
    completed_piles,
)
from workbench.study.study import Study


def with_heaps(study: Study, month: ClosedMonth, earlier: Sequence[ClosedMonth]) -> ClosedMonth:
    """Return the period with its shipment, its stock and its piles, which the model completes."""
    settings, sold = study.settings, dug_for_sale(month)
    piles = completed_piles(month, sold, earlier, settings)
    unpiled = np.ones(len(month.ground.dug)) - sum(pile.part for pile in piles)
    like = heaps.heap_of(sold.times(unpiled.clip(0)[sold.block]), settings)
    unpiled_t = like.clean_t
    opening = earlier[-1].stock if earlier else _opening_stock(study)
    if not unpiled_t:
        like = opening if opening.clean_t else _whole_pit(study)
    # A plan may wash its stock harder than its direct coal, or not at all.
    is_as_planned = study.blocks.washability is not None and month.planned_stock.clean_t > 0
    stock = heaps.completed(
        month.stock_as_given, month.planned_stock if is_as_planned else like, 0.0
    )
    growth_t = stock.clean_t - opening.clean_t + sum(pile.growth_t for pile in piles)
    stocks = [opening, *(heaps.part_of(pile.opening, pile.reclaimed_share) for pile in piles)]
    if any(heap.clean_t for heap in stocks):
        like = heaps.with_stock_blended(like, unpiled_t - stock.clean_t, stocks, settings)
    shipped = heaps.completed(month.shipped_as_given, like, float(sold.clean_t.sum()) - growth_t)
    return replace(month, shipped=shipped, stock=stock, opening_stock=opening, piles=piles)


def dug_for_sale(month: ClosedMonth) -> Parcels:
    dug = dug_parcels(month.ground, month.period)
    return dug.where(dug.destination != Destination.REJECT)


def _opening_stock(study: Study) -> Heap:
    return heaps.heap_of(opening_stock(study.blocks, study.settings), study.settings)


def _whole_pit(study: Study) -> Heap:
    return heaps.heap_of(
        saleable_coal(study.likely_product, np.ones(len(study.blocks))), study.settings
    )

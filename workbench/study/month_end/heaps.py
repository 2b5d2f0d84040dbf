"""A period's shipment and stock as whole heaps: what was measured, and the model for the rest."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from workbench.schedule.flows import Parcels
from workbench.schedule.ledger import CoalTotals, add_up
from workbench.settings.mine import Settings
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.closed_month import Heap
from workbench.study.month_end.model_check import basis_t, weighted_mean

EMPTY = Heap(0.0, 0.0, {})


def heap_at(totals: CoalTotals, at: int) -> Heap:
    """Return one group of some totals; an empty heap if they have no such group."""
    if not 0 <= at < len(totals.clean_t):
        return EMPTY
    quality = {name: float(values[at]) for name, values in totals.quality.items()}
    return Heap(float(totals.raw_t[at]), float(totals.clean_t[at]), _known(quality))


def heap_of(coal: Parcels, settings: Settings) -> Heap:
    """Return the parcels as one heap."""
    return heap_at(add_up(coal, settings, np.zeros(len(coal), dtype=np.int64), 1), 0)


def measured(heap: Heap) -> MeasuredCoal:
    return MeasuredCoal(heap.clean_t, heap.raw_t, heap.quality)


def completed(given: MeasuredCoal, like: Heap, usual_clean_t: float) -> Heap:
    """Return what was measured, with the yield and any other qualities of the coal `like` it.

    With neither tonnage given, the heap holds `usual_clean_t`.
    """
    plant_yield = like.clean_t / like.raw_t if like.raw_t > 0 else 1.0
    if given.clean_t is not None:
        clean_t = given.clean_t
    else:
        clean_t = max(usual_clean_t, 0.0) if given.raw_t is None else given.raw_t * plant_yield
    raw_t = clean_t / plant_yield if given.raw_t is None else given.raw_t
    return Heap(raw_t, clean_t, {**like.quality, **given.quality}) if clean_t > 0 else EMPTY


def with_stock_blended(dug: Heap, direct_t: float, stock: Heap, settings: Settings) -> Heap:
    """Return `dug` with the qualities of a blend of the stock and `direct_t` clean tonnes of it.

    The stock is taken to be like the dug coal in any quality that it lacks.
    """
    parts = (
        replace(dug, clean_t=max(direct_t, 0.0)),
        replace(stock, quality={**dug.quality, **stock.quality}),
    )
    blend = {
        name: weighted_mean(
            [part.quality[name] for part in parts],
            [basis_t(part, settings.basis_of(name)) for part in parts],
        )
        for name in dug.quality
    }
    return replace(dug, quality={**dug.quality, **_known(blend)})


def _known(quality: Mapping[str, float]) -> dict[str, float]:
    return {name: value for name, value in quality.items() if math.isfinite(value)}

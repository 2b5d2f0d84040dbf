"""A period's shipment and stock as whole heaps: what was measured, and the model for the rest."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from workbench.schedule.flows import Parcels
from workbench.schedule.ledger import CoalTotals, add_up
from workbench.settings.mine import Settings
from workbench.settings.piles import Pile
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
    """Return the heap as if all its figures had been measured."""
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


def opening_heap(pile: Pile, settings: Settings) -> Heap:
    """Return the opening inventory of a pile."""
    quality = settings.assay.constants | pile.opening_quality
    return Heap(pile.opening_raw_t, pile.opening_clean_t, quality) if pile.opening_raw_t else EMPTY


def part_of(heap: Heap, share: float) -> Heap:
    """Return a share of a well-mixed heap."""
    return replace(heap, raw_t=share * heap.raw_t, clean_t=share * heap.clean_t)


def blended(parts: Sequence[Heap], settings: Settings) -> Heap:
    """Return the heaps as one. Each is taken to be like the others in any quality that it lacks."""
    parts = [part for part in parts if part.clean_t > 0]
    usual = {name: value for part in reversed(parts) for name, value in part.quality.items()}
    parts = [replace(part, quality={**usual, **part.quality}) for part in parts]
    blend = {
        name: weighted_mean(
            [part.quality[name] for part in parts],
            [basis_t(part, settings.basis_of(name)) for part in parts],
        )
        for name in usual
    }
    raw_t, clean_t = sum(of.raw_t for of in parts), sum(of.clean_t for of in parts)
    return Heap(float(raw_t), float(clean_t), _known(blend))


def with_stock_blended(
    dug: Heap, direct_t: float, stocks: Sequence[Heap], settings: Settings
) -> Heap:
    """Return `dug` with the qualities of the stocks blended with `direct_t` clean t of it."""
    blend = blended([replace(dug, clean_t=direct_t), *stocks], settings)
    return replace(dug, quality={**dug.quality, **blend.quality})


def _known(quality: Mapping[str, float]) -> dict[str, float]:
    return {name: value for name, value in quality.items() if math.isfinite(value)}

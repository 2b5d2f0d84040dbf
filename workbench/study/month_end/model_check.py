"""The model against the weighbridge and the laboratory, from the closed periods' own records.

What a period's ground really gave is its shipment, plus the growth of its stock and its piles.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.bases import mass_share
from workbench.deposit.block_model.adjusting import unadjusted
from workbench.deposit.blocks import Blocks
from workbench.schedule.flows import Parcels, saleable_coal
from workbench.schedule.ledger import EMPTY_T
from workbench.study.month_end.actuals import MeasuredCoal
from workbench.study.month_end.closed_month import ClosedMonth, Heap, MonthGround

# Of the coal that was shipped and stocked. Where the ground gave less, its quality is a small
# difference of large figures, which says more about the assays of the stock than about the model.
LEAST_SHARE_MINED = 0.1


@dataclass(frozen=True)
class Comparison:
    """One figure of the coal that was mined for sale. NaN was not measured, or has no coal."""

    model: float  # with no adjustment
    forecast: float  # with the adjustment that was in force
    measured: float
    model_t: float  # the tonnes that each weighs in a blend: for a quality, those on its basis
    measured_t: float

    @property
    def is_measured(self) -> bool:
        return math.isfinite(self.measured) and math.isfinite(self.model)

    @property
    def difference(self) -> float:
        return self.measured - self.model

    @property
    def ratio(self) -> float:
        return self.measured / self.model if self.model > 0 else math.nan


NOT_COMPARED = Comparison(math.nan, math.nan, math.nan, 0.0, 0.0)


@dataclass(frozen=True)
class ModelCheck:
    """The clean tonnes and the qualities of one or more closed periods."""

    clean_t: Comparison
    quality: Mapping[str, Comparison]

    def of(self, quality: str) -> Comparison:
        return self.quality.get(quality, NOT_COMPARED)


def model_checks(closed: Sequence[ClosedMonth]) -> list[ModelCheck]:
    """Return a check for each closed period. `closed` must begin with the first."""
    return [_check(month, closed[at - 1] if at else None) for at, month in enumerate(closed)]


def combined(checks: Sequence[ModelCheck]) -> ModelCheck:
    """Return the checks as one. Each figure counts only the periods that measured it, if any."""
    names = dict.fromkeys(name for check in checks for name in check.quality)
    tonnes = _measured_or_all([check.clean_t for check in checks])
    totals = np.sum([astuple(each) for each in tonnes], axis=0).tolist()
    quality = {name: _blend([check.of(name) for check in checks]) for name in names}
    return ModelCheck(Comparison(*totals), quality)


def basis_t(heap: Heap, basis: str) -> float:
    """Return the tonnes by which a heap weighs in a blend of a quality that has this basis."""
    quality = {name: np.array(value) for name, value in heap.quality.items()}
    return heap.clean_t * float(mass_share(quality, basis))


def weighted_mean(values: Floats | Sequence[float], weights: Floats | Sequence[float]) -> float:
    """Return the mean of those values that have weight, or NaN if none has."""
    counts = np.abs(weights) > EMPTY_T
    values, weights = np.asarray(values)[counts], np.asarray(weights)[counts]
    return float(values @ weights / weights.sum()) if weights.sum() > EMPTY_T else math.nan


def _check(month: ClosedMonth, before: ClosedMonth | None) -> ModelCheck:
    ground = month.ground
    model = coal_for_sale(ground, unadjusted(ground.blocks, ground.tonnes_factor, ground.offsets))
    adjusted = coal_for_sale(ground, ground.blocks)
    model_t, forecast_t = float(model.clean_t.sum()), float(adjusted.clean_t.sum())
    is_weighed = month.shipped_as_given.clean_t is not None and is_stock_known(month)
    is_weighed &= before is None or is_stock_known(before)
    is_weighed &= all(pile.is_growth_known for pile in month.piles)
    measured_t = mined_clean_t(month) if is_weighed else math.nan
    opening = before.stock_as_given if before else MeasuredCoal(quality=month.opening_stock.quality)
    quality = {}
    for name in model.quality:
        measured = _measured(month, opening, name) if is_weighed else (math.nan, 0.0)
        own, own_t = modelled(model, ground, name)
        forecast = modelled(adjusted, ground, name)[0]
        quality[name] = Comparison(own, forecast, measured[0], own_t, measured[1])
    return ModelCheck(Comparison(model_t, forecast_t, measured_t, model_t, measured_t), quality)


def mined_clean_t(month: ClosedMonth) -> float:
    """Return the clean tonnes of a period's shipment plus the growth of its stock and piles."""
    unpiled_t = month.shipped.clean_t + month.stock.clean_t - month.opening_stock.clean_t
    return unpiled_t + month.pile_growth_t


def balanced_heaps(month: ClosedMonth) -> tuple[list[Heap], list[Heap]]:
    """Return the heaps that a period ended with, shipment included, and those that it began with.

    The mined coal is the difference. A pile that did not change is in neither.
    """
    piles = month.changed_piles
    ended = [month.shipped, month.stock, *(pile.held for pile in piles)]
    return ended, [month.opening_stock, *(pile.opening for pile in piles)]


def is_stock_known(month: ClosedMonth) -> bool:
    """Return whether the closing stock was surveyed, or none was planned or there to begin with."""
    has_none = month.planned_stock.clean_t + month.opening_stock.clean_t < EMPTY_T
    return month.stock_as_given.has_tonnes or has_none


def coal_for_sale(ground: MonthGround, blocks: Blocks) -> Parcels:
    """Return what a period mined for sale, and washed as it did, if its ground held `blocks`."""
    sold = ground.dug - ground.rejected
    if ground.washing is None:
        return saleable_coal(blocks, sold)
    washed = saleable_coal(blocks, sold * ground.washing.part, ground.washing.cut)
    return washed.plus(saleable_coal(blocks, sold * (1 - ground.washing.part)))


def modelled(coal: Parcels, ground: MonthGround, name: str) -> tuple[float, float]:
    """Return a quality of some of a period's coal, and its tonnes on that quality's basis."""
    weight_t = coal.clean_t * mass_share(coal.quality, ground.basis_of(name))
    return weighted_mean(coal.quality[name], weight_t), float(weight_t.sum())


def _measured(month: ClosedMonth, opening: MeasuredCoal, name: str) -> tuple[float, float]:
    """Return the quality that the assays leave for the mined coal, and its tonnes on its basis."""
    (ended, began), basis = balanced_heaps(month), month.ground.basis_of(name)
    ended_t = [basis_t(heap, basis) for heap in ended]
    weight_t = np.array([*ended_t, *(-basis_t(heap, basis) for heap in began)])
    if weight_t.sum() < LEAST_SHARE_MINED * sum(ended_t):
        return math.nan, 0.0
    piles = month.changed_piles
    given = [month.shipped_as_given, month.stock_as_given, *(pile.as_given for pile in piles)]
    given += [opening, *(pile.opening_as_given for pile in piles)]
    assays = [each.quality.get(name, math.nan) for each in given]
    return weighted_mean(assays, weight_t), float(weight_t.sum())


def _measured_or_all(figures: list[Comparison]) -> list[Comparison]:
    return [figure for figure in figures if figure.is_measured] or figures


def _blend(figures: list[Comparison]) -> Comparison:
    counted = _measured_or_all(figures)
    model, forecast, measured, model_t, measured_t = np.transpose(
        [astuple(each) for each in counted]
    )
    return Comparison(
        weighted_mean(model, model_t),
        weighted_mean(forecast, model_t),
        weighted_mean(measured, measured_t),
        float(model_t.sum()),
        float(measured_t.sum()),
    )

"""A month that the planner lays out block by block, judged at once with no solver."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.destinations import FROM_STOCK, Destination
from workbench.schedule.areas import working_areas
from workbench.schedule.flows import Flows, Parcels, parcels_of
from workbench.schedule.ledger import CoalTotals, add_up
from workbench.schedule.plan import Plan
from workbench.schedule.risk import BlendRisk, blend_risks, chance_text
from workbench.schedule.waiting import latest_periods
from workbench.settings.section import by_period
from workbench.study.results.likely_product import likely_cut
from workbench.study.study import Study


@dataclass(frozen=True)
class LayoutFlaw:
    """A rule that the month breaks as it is laid out so far."""

    text: str
    blocks: tuple[int, ...] = ()  # to highlight


@dataclass(frozen=True, eq=False)
class MonthLayout:
    """What the chosen blocks give, if all that is left of them is sold in the month."""

    chosen: CoalTotals  # one heap
    with_stock: CoalTotals  # the same, and the stock that the month before leaves
    least_t: float  # the clean tonnes of `with_stock` that fill the delivery and the new stockpile
    most_t: float
    areas: int
    flaws: tuple[LayoutFlaw, ...]
    risks: tuple[BlendRisk, ...] = ()  # of `with_stock`


def lay_out(study: Study, period: int, chosen: Ints) -> MonthLayout:
    """Judge a month of the chosen blocks alone, after the months before it as they are planned.

    With float-sink tables, all of them are washed at the one cut that suits their blend.
    """
    blocks, settings, chosen = study.blocks, study.settings, chosen[study.left[chosen] > 0]
    direct = np.full(len(chosen), Destination.DIRECT)
    share = np.bincount(chosen, study.left[chosen], len(blocks)).astype(float)
    cut = np.full(len(chosen), likely_cut(blocks, settings, share))
    flows = Flows(chosen, np.full(len(chosen), period), direct, study.left[chosen], cut=cut)
    before, coal = study.state_after(period - 1), parcels_of(blocks, flows)

    def totals(parcels: Parcels, counted: Bools) -> CoalTotals:
        return add_up(parcels, settings, np.where(counted, 0, -1), 1)

    is_own = np.ones(len(coal), dtype=bool)
    is_stock = before.sent.counted_in(FROM_STOCK) == period
    with_stock = coal.plus(before.sent.where(is_stock))
    heap, errors = np.zeros_like(with_stock.period), study.errors
    fed = add_up(with_stock, settings, heap, 1)
    risks = blend_risks(with_stock, blocks, settings, errors, heap, 1) if errors else ()
    plant_yield = float(study.likely_product.clean_t.sum() / blocks.raw_t.sum())
    contract, stockpile = settings.contract, settings.stockpile
    least_t, most_t = (
        float(by_period(delivered, period)[-1] + plant_yield * by_period(stocked, period)[-1])
        for delivered, stocked in (
            (contract.min_t, stockpile.min_t),
            (contract.max_t, stockpile.max_t),
        )
    )
    areas = int(working_areas(blocks, Plan(flows, period, False, 0.0)).count[-1])
    flaws = (
        *_order_flaws(study, chosen, before.left > 0),
        *_tonnage_flaws(float(fed.clean_t[0]), least_t, most_t),
        *_quality_flaws(study, fed),
        *_risk_flaws(risks),
    )
    if areas > (cap := by_period(settings.sequence.max_areas, period)[-1]):
        flaws += (LayoutFlaw(f"{areas} working areas, against at most {cap:g}."),)
    return MonthLayout(totals(coal, is_own), fed, least_t, most_t, areas, flaws, risks)


def _order_flaws(study: Study, chosen: Ints, is_standing: Bools) -> Iterator[LayoutFlaw]:
    is_other = ~np.isin(np.arange(len(study.blocks)), chosen)
    due = latest_periods(study.blocks, study.settings.sequence, is_other.astype(np.int64))
    if len(in_the_way := np.flatnonzero((due == 0) & is_other & is_standing)):
        count = "1 block" if len(in_the_way) == 1 else f"{len(in_the_way):,} blocks"
        text = f"{count} above or behind these must be dug first, or in the same month."
        yield LayoutFlaw(text, tuple(in_the_way.tolist()))


def _tonnage_flaws(clean_t: float, least_t: float, most_t: float) -> Iterator[LayoutFlaw]:
    if clean_t < least_t - 1:
        yield LayoutFlaw(f"{least_t - clean_t:,.0f} clean t short of the least that it needs.")
    elif clean_t > most_t + 1:
        yield LayoutFlaw(f"{clean_t - most_t:,.0f} clean t more than it can deliver and stock.")


def _risk_flaws(risks: tuple[BlendRisk, ...]) -> Iterator[LayoutFlaw]:
    for risk in risks:
        if (most := risk.limit.risk) is not None and risk.chance[0] > most:
            chance = chance_text(risk.chance[0])
            yield LayoutFlaw(
                f"Its risk in {risk.name} is {chance}, against at most {100 * most:g} %."
            )


def _quality_flaws(study: Study, fed: CoalTotals) -> Iterator[LayoutFlaw]:
    for name, limit in study.settings.contract.quality.items():
        blend = float(fed.quality[name][0])
        for value, sign in limit.sides():
            if sign * (blend - value) > 1e-6 * abs(value):
                side = "most" if sign > 0 else "least"
                yield LayoutFlaw(f"It blends to {name} {blend:.2f}, against at {side} {value:g}.")
    for most in study.settings.heat_limits:
        if (pounds := float(fed.lb_per_million_btu[most.key][0])) > most.most_lb:
            text = f"It blends to {pounds:.3g} lb {most.name}, against at most {most.most_lb:g}."
            yield LayoutFlaw(text)

"""A month that the planner lays out block by block, judged at once with no solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.bases import pounds_and_heat
from workbench.destinations import FROM_STOCK, Destination
from workbench.schedule.areas import working_areas
from workbench.schedule.flows import Flows, Parcels, parcels_of
from workbench.schedule.ledger import CoalTotals, add_up, blending_t
from workbench.schedule.plan import Plan
from workbench.schedule.risk import BlendRisk, blend_risks, chance_text
from workbench.schedule.waiting import latest_periods
from workbench.settings.heat_limits import HeatLimit
from workbench.settings.mine import Settings
from workbench.settings.section import in_period
from workbench.study.results.likely_product import likely_flows
from workbench.study.runs.pile_room import pile_room
from workbench.study.study import Study

Excess = Callable[[Parcels], Floats]  # gives each parcel's excess over one limit
EXCESS_ROUNDING = 1e-3  # a blend that lies just on its limit keeps it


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
    piles_give_t: float  # the most clean tonnes, which `least_t` allows for
    piles_take_t: float  # the most by which they can grow, which `most_t` allows for
    needs_piles: bool  # to bring its blend within the limits
    risks: tuple[BlendRisk, ...] = ()  # of `with_stock`


def lay_out(study: Study, period: int, chosen: Ints) -> MonthLayout:
    """Judge a month of the chosen blocks alone, after the months before it as they are planned.

    With float-sink tables, all of them are washed alike, and as little as their blend needs.
    """
    blocks, settings, chosen = study.blocks, study.settings, chosen[study.left[chosen] > 0]
    direct = np.full(len(chosen), Destination.DIRECT)
    flows = Flows(chosen, np.full(len(chosen), period), direct, study.left[chosen])
    flows = likely_flows(blocks, settings, flows)
    before, coal = study.state_after(period - 1), parcels_of(blocks, flows)
    stock = before.sent.where(before.sent.counted_in(FROM_STOCK) == period)
    with_stock = coal.plus(stock)
    heap, errors = np.zeros_like(with_stock.period), study.errors
    fed = add_up(with_stock, settings, heap, 1)
    risks = blend_risks(with_stock, blocks, settings, errors, heap, 1) if errors else ()
    plant_yield = float(study.likely_product.clean_t.sum() / blocks.raw_t.sum())
    contract, stockpile = settings.contract, settings.stockpile
    least_t = in_period(contract.min_t, period) + plant_yield * in_period(stockpile.min_t, period)
    most_t = in_period(contract.max_t, period) + plant_yield * in_period(stockpile.max_t, period)
    room = pile_room(study, before, coal)
    take_t = plant_yield * room.growth_raw_t
    needed_t = least_t - float(stock.clean_t.sum())
    least_t, most_t = max(least_t - room.give_t, 0.0), max(most_t + take_t, 0.0)

    def least_excess(excess_of: Excess) -> float:
        return room.least_excess(excess_of, coal, needed_t) + float(excess_of(stock).sum())

    unmended, needs_piles = _blend_flaws(study, fed, least_t, least_excess)
    areas = int(working_areas(blocks, Plan(flows, period, False, 0.0)).count[-1])
    flaws = (
        *_order_flaws(study, chosen, before.left > 0),
        *_tonnage_flaws(float(fed.clean_t[0]), least_t, most_t),
        *unmended,
        *(() if needs_piles else _risk_flaws(risks)),  # which are of a blend without the piles
    )
    if areas > (cap := in_period(settings.sequence.max_areas, period)):
        flaws += (LayoutFlaw(f"{areas} working areas, against at most {cap:g}."),)
    return MonthLayout(
        chosen=add_up(coal, settings, np.zeros_like(coal.period), 1),
        with_stock=fed,
        least_t=least_t,
        most_t=most_t,
        areas=areas,
        flaws=flaws,
        piles_give_t=room.give_t,
        piles_take_t=max(take_t, 0.0),
        needs_piles=needs_piles,
        risks=risks,
    )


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


def _blend_flaws(
    study: Study, fed: CoalTotals, least_t: float, least_excess: Callable[[Excess], float]
) -> tuple[list[LayoutFlaw], bool]:
    """Return the limits that are broken whatever the piles do, and whether they mend any."""
    flaws, are_needed = [], False
    may_help = bool(study.settings.pile) and fed.clean_t[0] >= max(least_t, 1)
    for name, breach, excess_of in _limits(study.settings, fed):
        stays_broken = least_excess(excess_of) > EXCESS_ROUNDING if may_help else bool(breach)
        if stays_broken:
            flaws.append(LayoutFlaw(breach or f"What it must reclaim breaks the limit on {name}."))
        elif breach:
            are_needed = True
    return flaws, are_needed


def _limits(settings: Settings, fed: CoalTotals) -> Iterator[tuple[str, str, Excess]]:
    """Yield each limit's quality, a sentence if the blend breaks it or else "", and its excess."""
    for name, limit in settings.contract.quality.items():
        blend = float(fed.quality[name][0])
        for value, sign in limit.sides():
            side = "most" if sign > 0 else "least"
            text = f"It blends to {name} {blend:.2f}, against at {side} {value:g}."
            is_broken = sign * (blend - value) > 1e-6 * abs(value)
            yield name, text if is_broken else "", partial(_excess, settings, name, value, sign)
    for most in settings.heat_limits:
        pounds = float(fed.lb_per_million_btu[most.key][0])
        text = f"It blends to {pounds:.3g} lb {most.name}, against at most {most.most_lb:g}."
        yield most.name, text if pounds > most.most_lb else "", partial(_excess_lb, settings, most)


def _excess(settings: Settings, name: str, limit: float, sign: float, coal: Parcels) -> Floats:
    return blending_t(coal, settings, name) * sign * (coal.quality[name] - limit)


def _excess_lb(settings: Settings, limit: HeatLimit, coal: Parcels) -> Floats:
    pounds, heat = pounds_and_heat(coal.quality, limit, settings)
    return coal.clean_t * (pounds - limit.most_lb * heat)

"""What a plan delivers, stocks and rejects in each period."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.bases import mass_share, pounds_and_heat
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import UNWASHED
from workbench.destinations import DELIVERY, FROM_STOCK, LOADED, Destination, Stream, sent_to
from workbench.rules.rule import Coal
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import Parcels, opening_stock, parcels_of
from workbench.schedule.piles import Piles
from workbench.schedule.plan import Plan
from workbench.schedule.state import CoalState
from workbench.settings.mine import Settings

EMPTY_T = 1e-6  # a total of less has no quality


@dataclass(frozen=True, eq=False)
class CoalTotals:
    """Coal added up in groups, with one value a group. An empty group's qualities are NaN."""

    raw_t: Floats
    clean_t: Floats
    quality: Mapping[str, Floats]
    lb_per_million_btu: Mapping[str, Floats]  # by the key of each such limit


@dataclass(frozen=True, eq=False)
class PileTotals:
    """One lasting pile, by period. A closed period reclaims what its measured tonnes leave."""

    put: CoalTotals
    reclaimed: CoalTotals
    held: CoalTotals  # at the period's end


@dataclass(frozen=True, eq=False)
class WashedTotals:
    """What the plan washes of one seam, by period. Raw tonnes are feed, and clean ones product."""

    coal: CoalTotals
    cut: Floats  # the plant's setting; NaN where it washes none


@dataclass(frozen=True, eq=False)
class Ledger:
    """Totals with one value a period. Those by seam have one entry a seam, top seam first."""

    delivery: CoalTotals  # what the customer gets: `direct`, `from_stock` and `reclaimed`
    direct: CoalTotals
    from_stock: CoalTotals
    from_stores: CoalTotals  # `from_stock` and `reclaimed` together
    stockpiled: CoalTotals
    rejected: CoalTotals
    direct_by_seam: tuple[CoalTotals, ...]
    stockpiled_by_seam: tuple[CoalTotals, ...]
    rejected_by_seam: tuple[CoalTotals, ...]
    dug_to_stock_raw_t: Floats  # as `stockpiled`, but no more than a closed period dug for sale
    piled: CoalTotals  # on all the lasting piles together
    piled_by_seam: tuple[CoalTotals, ...]
    reclaimed: CoalTotals
    piles: tuple[PileTotals, ...]
    washed_by_seam: tuple[WashedTotals, ...]  # none without float-sink tables

    @property
    def feed_t(self) -> Floats:
        """The raw tonnes that the plant takes: as they are dug if it has float-sink tables."""
        if not self.washed_by_seam:
            return self.delivery.raw_t
        return np.asarray(np.sum([seam.coal.raw_t for seam in self.washed_by_seam], axis=0))

    @property
    def discard_t(self) -> Floats:
        """The part of that feed which does not become product."""
        products = [seam.coal for seam in self.washed_by_seam] or [self.delivery]
        return np.asarray(self.feed_t - np.sum([coal.clean_t for coal in products], axis=0))

    @property
    def for_sale_raw_t(self) -> Floats:
        """The raw tonnes dug and not rejected, which a measured stock does not change."""
        return self.direct.raw_t + self.dug_to_stock_raw_t + self.piled.raw_t

    @property
    def dug_raw_t(self) -> Floats:
        """The raw tonnes as the dig list adds them up, rejected coal included."""
        return self.for_sale_raw_t + self.rejected.raw_t

    def delivery_parts_t(self, closed: int) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the delivery's clean tonnes as shipped, direct, from stock and reclaimed.

        The first `closed` periods have only the first part, and the rest only the others.
        """
        is_closed = np.arange(len(self.delivery.clean_t)) < closed
        return (
            np.where(is_closed, self.delivery.clean_t, 0.0),
            np.where(is_closed, 0.0, self.direct.clean_t),
            np.where(is_closed, 0.0, self.from_stock.clean_t),
            np.where(is_closed, 0.0, self.reclaimed.clean_t),
        )

    @property
    def sold_t(self) -> float:
        return float(self.delivery.clean_t.sum())

    @property
    def rejected_t(self) -> float:
        return float(self.rejected.clean_t.sum())

    @property
    def on_piles_raw_t(self) -> Floats:
        """What all the piles hold at the end of each period."""
        return sum((pile.held.raw_t for pile in self.piles), np.zeros_like(self.piled.raw_t))

    @property
    def left_on_piles_t(self) -> float:
        """The clean tonnes on the piles when the plan ends, which are not sold."""
        return float(sum(pile.held.clean_t[-1:].sum() for pile in self.piles))


def blending_t(coal: Coal, settings: Settings, quality: str) -> Floats:
    """Return the tonnes by which each block or parcel weighs in a blend: those on its basis."""
    return coal.clean_t * mass_share(coal.quality, settings.basis_of(quality))


def add_up(
    coal: Parcels, settings: Settings, group: Ints, count: int, share: Floats | float = 1.0
) -> CoalTotals:
    """Add `share` of each parcel to its `group`, from 0 up to `count`. Others are left out."""
    counted = (group >= 0) & (group < count)

    def total(of_parcel: Floats) -> Floats:
        return np.bincount(group[counted], (of_parcel * share)[counted], count).astype(float)

    def blend(name: str) -> Floats:
        weight_t = blending_t(coal, settings, name)
        mass_t = total(weight_t)
        return total(weight_t * coal.quality[name]) / np.where(mass_t > EMPTY_T, mass_t, np.nan)

    loads = {}
    for limit in settings.heat_limits:
        pounds, heat = (
            total(coal.clean_t * of) for of in pounds_and_heat(coal.quality, limit, settings)
        )
        loads[limit.key] = pounds / np.where(heat > EMPTY_T, heat, np.nan)
    blends = {name: blend(name) for name in coal.quality}
    return CoalTotals(total(coal.raw_t), total(coal.clean_t), blends, loads)


def plan_coal(blocks: Blocks, settings: Settings, plan: Plan) -> Parcels:
    """Return all the coal that a plan sends anywhere or reclaims, after what it starts with."""
    return CoalState.after(
        blocks, settings, plan.flows, plan.periods, plan.facts, plan.reclaimed
    ).sent


def _reclaimed_when_closed(facts: CoalFacts) -> Parcels:
    """Return what came off the piles in closed periods, by the balance of their tonnes."""
    held = facts.last_piles if facts.piles is None else facts.piles
    before = held.where(held.period < facts.periods)
    put = facts.dug.where(facts.dug.destination == Destination.PILE)

    def a_period_on(coal: Parcels, tonnes: Floats) -> Floats:
        is_own = (coal.pile == before.pile[:, None]) & (coal.period == before.period[:, None] + 1)
        return np.asarray(is_own @ tonnes)

    raw_t = before.raw_t + a_period_on(put, put.raw_t) - a_period_on(held, held.raw_t)
    off = before.times((raw_t / np.maximum(before.raw_t, EMPTY_T)).clip(0, 1))
    return replace(off, period=off.period + 1, destination=np.full(len(off), Destination.RECLAIMED))


def ledger(blocks: Blocks, settings: Settings, plan: Plan) -> Ledger:
    """Add up the plan's flows and the opening stock, period by period.

    A closed period gives what was shipped and stocked as it was measured. That need not be what
    the model says of the ground that it dug.
    """
    # Shares are applied last, so that a stored plan's figures round as when it was first exported.
    facts, opening = plan.facts, opening_stock(blocks, settings)
    flows = plan.flows.where(plan.flows.period > facts.periods) if facts else plan.flows
    coal = parcels_of(blocks, replace(flows, share=np.ones(len(flows))))
    # The coal that counts as shipped, as stock and as dug. Only closed periods set them apart.
    parts = [(opening, True, True, True)]
    if facts is not None:
        is_last = facts.stock.period == facts.periods
        parts = [
            (opening, False, True, False),
            (facts.shipped, True, False, False),
            (facts.stock.where(~is_last), False, True, False),
            (facts.stock.where(is_last), True, True, False),
            (facts.dug, False, False, True),
            (_reclaimed_when_closed(facts), False, False, False),
        ]
    piles = Piles.opening(blocks, settings, facts)
    if len(piles):
        piles = piles.fed(coal.times(flows.share))
        parts.append((piles.reclaimed(plan.reclaimed, plan.periods), True, False, False))
    roles = np.ones((3, len(flows)), dtype=bool)
    for part, *role in parts:
        coal, roles = coal.plus(part), np.hstack([roles, np.tile(np.c_[role], len(part))])
    is_shipped, is_stock, is_dug = roles
    is_reclaimed = coal.destination == Destination.RECLAIMED
    share = np.append(flows.share, np.ones(len(coal) - len(flows)))

    def totals(stream: Stream, among: Bools) -> CoalTotals:
        period = coal.counted_in(stream)
        own = among & (period > 0)
        return add_up(coal.where(own), settings, period[own] - 1, plan.periods, share[own])

    def by_seam(destination: Destination) -> tuple[CoalTotals, ...]:
        seams = range(len(blocks.seam_names))
        return tuple(totals(sent_to(destination), is_dug & (coal.seam == seam)) for seam in seams)

    def of_pile(number: int, held: Parcels) -> PileTotals:
        is_own, period = coal.pile == number, np.where(held.pile == number, held.period, 0)
        return PileTotals(
            totals(sent_to(Destination.PILE), is_dug & is_own),
            totals(sent_to(Destination.RECLAIMED), is_own),
            add_up(held, settings, period - 1, plan.periods),
        )

    def washed(seam: int) -> WashedTotals:
        is_own = is_dug & (coal.seam == seam) & (coal.cut != UNWASHED)
        cut, is_shown = np.full(plan.periods, np.nan), is_own & (coal.period <= plan.periods)
        cut[coal.period[is_shown] - 1] = coal.cut[is_shown]
        return WashedTotals(totals(LOADED, is_own), cut)

    held = piles.held(plan.reclaimed, plan.periods)
    if facts is not None and facts.piles is not None:
        held = held.plus(facts.piles.where(facts.piles.period < facts.periods))
    washed_seams = range(len(blocks.seam_names) if blocks.washability else 0)
    return Ledger(
        delivery=totals(DELIVERY, is_shipped),
        direct=totals(sent_to(Destination.DIRECT), is_dug),
        from_stock=totals(FROM_STOCK, is_stock),
        from_stores=totals((*FROM_STOCK, *sent_to(Destination.RECLAIMED)), is_stock | is_reclaimed),
        stockpiled=totals(sent_to(Destination.STOCKPILE), is_stock),
        rejected=totals(sent_to(Destination.REJECT), is_dug),
        direct_by_seam=by_seam(Destination.DIRECT),
        stockpiled_by_seam=by_seam(Destination.STOCKPILE),
        rejected_by_seam=by_seam(Destination.REJECT),
        dug_to_stock_raw_t=totals(sent_to(Destination.STOCKPILE), is_dug).raw_t,
        piled=totals(sent_to(Destination.PILE), is_dug),
        piled_by_seam=by_seam(Destination.PILE),
        reclaimed=totals(sent_to(Destination.RECLAIMED), is_reclaimed),
        piles=tuple(of_pile(number, held) for number in range(len(piles))),
        washed_by_seam=tuple(washed(seam) for seam in washed_seams),
    )

"""What a plan washes and what goes round the plant, by dig and by seam and period."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import UNWASHED
from workbench.destinations import Destination
from workbench.schedule.flows import Digs, Flows, Parcels, parcels_of
from workbench.schedule.ledger import EMPTY_T, CoalTotals, Ledger
from workbench.schedule.plan import Plan

CUT_SHOWN_DECIMALS = 3  # a plant holds its density no more closely
FOR_SALE = (Destination.DIRECT, Destination.STOCKPILE, Destination.PILE)


@dataclass(frozen=True, eq=False)
class SeamWashing:
    """What the plant does with one seam. Every array has one value a period."""

    name: str
    cut: Floats  # NaN where it washes none
    product: CoalTotals  # whose raw tonnes are the feed
    bypass_t: Floats

    @property
    def feed_t(self) -> Floats:
        return self.product.raw_t

    @property
    def discard_t(self) -> Floats:
        return (self.feed_t - self.product.clean_t).clip(0)

    @property
    def plant_yield(self) -> Floats:
        """Product over feed, or NaN with no feed."""
        return self.product.clean_t / np.where(self.feed_t > EMPTY_T, self.feed_t, np.nan)


def washing_by_seam(blocks: Blocks, plan: Plan, ledger: Ledger) -> list[SeamWashing]:
    """Return an entry for each seam, or none for a mine without float-sink tables."""
    if not ledger.washed_by_seam:
        return []
    closed = plan.facts.periods if plan.facts else 0
    coal = parcels_of(blocks, plan.flows.where(plan.flows.period > closed))
    coal = coal.plus(plan.facts.dug) if plan.facts else coal
    passed_t = coal.raw_t * ((coal.cut == UNWASHED) & (coal.destination != Destination.REJECT))
    seams = []
    for seam, (name, own) in enumerate(zip(blocks.seam_names, ledger.washed_by_seam, strict=True)):
        bypass_t = np.bincount(coal.period - 1, passed_t * (coal.seam == seam), plan.periods)
        seams.append(SeamWashing(name, own.cut, own.coal, bypass_t[: plan.periods].astype(float)))
    return seams


def coal_of_digs(
    blocks: Blocks, plan: Plan, digs: Digs, destinations: Collection[Destination] = FOR_SALE
) -> Parcels:
    """Return one parcel for each of some of a plan's digs: all that it sends to `destinations`.

    Its washed and its bypassed coal are blended. A dig that sends none has its block's qualities.
    """
    keys, flows = digs.period * len(blocks) + digs.block, plan.flows
    flow_keys = flows.period * len(blocks) + flows.block
    is_own = np.isin(flow_keys, keys) & np.isin(flows.destination, list(destinations))
    flows, order = flows.where(is_own), keys.argsort()
    dig = order[np.searchsorted(keys, flow_keys[is_own], sorter=order)]

    def by_dig(of_flow: Floats) -> Floats:
        return np.bincount(dig, of_flow, len(digs)).astype(float)

    direct = np.full(len(digs), Destination.DIRECT)
    unwashed = parcels_of(blocks, Flows(digs.block, digs.period, direct, by_dig(flows.share)))
    if blocks.washability is None:
        return unwashed
    coal = parcels_of(blocks, flows)
    clean_t = by_dig(coal.clean_t)
    quality = {
        name: np.divide(by_dig(coal.clean_t * coal.quality[name]), clean_t, raw, where=clean_t > 0)
        for name, raw in unwashed.quality.items()
    }
    return replace(unwashed, clean_t=clean_t, feed_t=by_dig(coal.feed_t), quality=quality)


def cuts_of_digs(blocks: Blocks, ledger: Ledger, digs: Digs) -> Floats:
    """Return the cut density of each dig of a mine with fractions, or NaN if none is washed."""
    cuts = np.array([seam.cut for seam in ledger.washed_by_seam])
    return np.where(digs.washed > 0, cuts[blocks.seam[digs.block], digs.period - 1], np.nan)


def bypassed(digs: Digs) -> Floats:
    """Return the share of its block that each dig sells unwashed."""
    return (digs.sold - digs.washed).round(12).clip(0)

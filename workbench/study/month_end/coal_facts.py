"""The coal that the closed periods dug, shipped, stocked and piled, as a plan carries it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.destinations import Destination
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import NO_BLOCK, SHARE_DECIMALS, Flows, Parcels, parcels_of
from workbench.schedule.ledger import EMPTY_T
from workbench.settings.mine import Settings
from workbench.study.month_end.closed_month import ClosedMonth, Heap, MonthGround
from workbench.study.month_end.heaps import opening_heap
from workbench.study.month_end.washing import washed_flows


def dug_flows(period: int, dug: Floats, rejected: Floats) -> Flows:
    """Return a closed period's flows, given the share of each block that it dug and rejected."""
    rejected = rejected.round(SHARE_DECIMALS)
    shares = np.array([dug.round(SHARE_DECIMALS) - rejected, rejected]).round(SHARE_DECIMALS)
    way, block = np.nonzero(shares > 0)
    destination = np.array([Destination.DIRECT, Destination.REJECT])[way]
    return Flows(block, np.full(len(block), period), destination, shares[way, block])


def dug_parcels(month: MonthGround, period: int) -> Parcels:
    """Return the coal that a period dug, as the model had it when the period was closed."""
    flows = dug_flows(period, month.dug, month.rejected)
    if month.washing is not None:
        flows = washed_flows(flows, month.washing.part, month.washing.cut)
    return parcels_of(month.blocks, flows)


def coal_facts(closed: Sequence[ClosedMonth], blocks: Blocks, settings: Settings) -> CoalFacts:
    """Return the closed periods' coal, with the seams and the qualities of these blocks."""
    dug = parcels_of(blocks, Flows.none())
    for month in closed:
        dug = dug.plus(_in_terms_of(blocks, _with_stock_apart(month, settings)))
    shipped = _as_parcels([month.shipped for month in closed], Destination.DIRECT, blocks)
    stock = _as_parcels([month.stock for month in closed], Destination.STOCKPILE, blocks)
    piles = _measured_piles(closed, blocks, settings) if settings.pile else None
    return CoalFacts(len(closed), dug, shipped, stock, piles)


def _measured_piles(closed: Sequence[ClosedMonth], blocks: Blocks, settings: Settings) -> Parcels:
    """Return each of the settings' piles as the mine opened, and after each period.

    A pile that is newer than a period is taken to have held its opening inventory in it.
    """
    coal = parcels_of(blocks, Flows.none())
    for number, pile in enumerate(settings.pile):
        own = {of.period: each for of in closed for each in of.piles if each.name == pile.name}
        held = [own[min(own)].opening if own else opening_heap(pile, settings)]
        for month in closed:
            held.append(own[month.period].held if month.period in own else held[-1])
        heaps = _as_parcels(held, Destination.PILE, blocks)
        coal = coal.plus(replace(heaps, period=heaps.period - 1, pile=np.full(len(heaps), number)))
    return coal


def _with_piles_apart(month: ClosedMonth, sold: Parcels, settings: Settings) -> Parcels:
    """Return the coal for sale, with as much of it on each pile as makes that pile's tonnes.

    The blocks that the plan put there come first. A pile that has since been removed gets none.
    """
    names, rest, piled = [pile.name for pile in settings.pile], np.ones(len(sold)), []
    for pile in (of for of in month.piles if of.name in names):
        opening_t, held_t = pile.opening.raw_t, pile.held.raw_t
        reclaimed_t = np.clip(opening_t + pile.put.raw_t - held_t, 0, opening_t)
        put_t = held_t - opening_t + reclaimed_t
        share = np.zeros(len(sold))
        for offered in (np.minimum(pile.part[sold.block], rest), rest):
            more = offered - np.minimum(share, offered)
            lacking_t = max(put_t - sold.raw_t @ share, 0.0)
            share = share + more * min(lacking_t / max(sold.raw_t @ more, EMPTY_T), 1.0)
        to, number = (np.full(len(sold), of) for of in (Destination.PILE, names.index(pile.name)))
        piled.append(replace(sold.times(share), destination=to, pile=number).where(share > 0))
        rest = rest - share
    return reduce(Parcels.plus, piled, sold.times(rest))


def _with_stock_apart(month: ClosedMonth, settings: Settings) -> Parcels:
    """Return the dug coal, with as much of each block stockpiled as makes the measured stock."""
    dug = dug_parcels(month.ground, month.period)
    sold = _with_piles_apart(month, dug.where(dug.destination == Destination.DIRECT), settings)
    is_piled = sold.destination == Destination.PILE
    sold, piled = sold.where(~is_piled), sold.where(is_piled)
    stocked = min(month.stock.raw_t / max(float(sold.raw_t.sum()), 1e-9), 1.0)
    to_stock = replace(sold, destination=np.full(len(sold), Destination.STOCKPILE))
    rejected = dug.where(dug.destination == Destination.REJECT)
    return sold.times(1 - stocked).plus(to_stock.times(stocked)).plus(piled).plus(rejected)


def _in_terms_of(blocks: Blocks, coal: Parcels) -> Parcels:
    """Return the parcels with the seams and the qualities of these blocks. A lost seam is -1."""
    names = blocks.seam_names
    seams = np.array([names.index(name) if name in names else -1 for name in coal.seam_names])
    unknown = np.full(len(coal), np.nan)
    quality = {name: coal.quality.get(name, unknown) for name in blocks.quality}
    source = np.full(len(coal), NO_BLOCK)  # its own blocks are numbered in another way
    return replace(coal, seam_names=names, seam=seams[coal.seam], quality=quality, block=source)


def _as_parcels(heaps: Sequence[Heap], destination: Destination, blocks: Blocks) -> Parcels:
    """Return one parcel for each period's heap that is not empty."""
    quality = {
        name: np.array([heap.quality.get(name, np.nan) for heap in heaps], dtype=float)
        for name in blocks.quality
    }
    parcels = Parcels(
        blocks.seam_names,
        np.zeros(len(heaps), dtype=np.int64),
        np.arange(1, len(heaps) + 1),
        np.full(len(heaps), destination),
        np.array([heap.raw_t for heap in heaps], dtype=float),
        np.array([heap.clean_t for heap in heaps], dtype=float),
        quality,
    )
    return parcels.where(parcels.clean_t > 0)

"""What a wash plant would make of some coal, for figures that are wanted before any plan."""

from dataclasses import replace
from functools import partial

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import CUT_DECIMALS, UNWASHED
from workbench.destinations import Destination
from workbench.schedule.flows import Flows, parcels_of
from workbench.schedule.ledger import CoalTotals, add_up
from workbench.settings.mine import Settings
from workbench.study.shared_results import SharedResults

CUTS_TRIED = 29  # which are 0.025 apart over the usual range of 1.3 to 2.0
PARTS_TRIED = 21  # of the coal that is washed, from none to all in steps of 5 %
WORST_MISS = 1e9  # stands for that of a blend with no coal, so that sums of misses still compare
_PRODUCTS = SharedResults[Blocks]()


def cuts_to_try(blocks: Blocks) -> list[float]:
    """Return UNWASHED, and then any cuts of the plant from the highest down."""
    if blocks.washability is None:
        return [UNWASHED]
    cuts = np.unique(np.linspace(*blocks.washability.cut_range, CUTS_TRIED).round(CUT_DECIMALS))
    return [UNWASHED, *cuts[::-1].tolist()]


def likely_flows(blocks: Blocks, settings: Settings, flows: Flows) -> Flows:
    """Return unwashed flows with the mildest washing of all alike that keeps their blend in limits.

    That is a part of each at the highest cut, or else all at a lower one. If none will do, it is
    the nearest.
    """
    if blocks.washability is None:
        return flows
    _, *cuts = cuts_to_try(blocks)
    unwashed, heap = parcels_of(blocks, flows), np.zeros(2 * len(flows), dtype=np.int64)
    misses: dict[tuple[float, float], float] = {}
    for cut in cuts:
        coal = unwashed.plus(parcels_of(blocks, replace(flows, cut=np.full(len(flows), cut))))
        parts = np.linspace(0, 1, PARTS_TRIED).tolist() if cut == cuts[0] else [1.0]
        for part in parts:
            blend = add_up(coal, settings, heap, 1, np.repeat([1 - part, part], len(flows)))
            misses[cut, part] = _miss(blend, settings)
            if not misses[cut, part]:
                return _washed(flows, cut, part)
    return _washed(flows, *min(misses, key=lambda washing: misses[washing]))


def _washed(flows: Flows, cut: float, part: float) -> Flows:
    washed = replace(flows, share=flows.share * part, cut=np.full(len(flows), cut))
    return Flows.joined(replace(flows, share=flows.share * (1 - part)), washed)


def whole_pit_flows(blocks: Blocks, settings: Settings) -> Flows:
    """Return all the blocks as one delivery, with its likely washing."""
    block = np.arange(len(blocks))
    direct = np.full(len(blocks), Destination.DIRECT)
    unwashed = Flows(block, np.zeros_like(block), direct, np.ones(len(blocks)))
    return likely_flows(blocks, settings, unwashed)


def _miss(blend: CoalTotals, settings: Settings) -> float:
    """Return the sum of the shares by which one heap passes the contract's limits."""
    beyond = [
        sign * (blend.quality[name][0] - value) / (abs(value) or 1)
        for name, limit in settings.contract.quality.items()
        for value, sign in limit.sides()
    ]
    beyond += [blend.lb_per_million_btu[of.key][0] / of.most_lb - 1 for of in settings.heat_limits]
    return float(np.nan_to_num(np.array(beyond), nan=np.inf).clip(0, WORST_MISS).sum())


def likely_product(blocks: Blocks, settings: Settings) -> Blocks:
    """Return the blocks with the clean coal of the whole pit's likely washing, and no choice."""
    if blocks.washability is None:
        return blocks
    return _PRODUCTS.get(blocks, settings, partial(_product, blocks, settings))


def _product(blocks: Blocks, settings: Settings) -> Blocks:
    flows = whole_pit_flows(blocks, settings)
    coal = add_up(parcels_of(blocks, flows), settings, flows.block, len(blocks))
    quality = {
        name: np.where(np.isnan(coal.quality[name]), raw, coal.quality[name])
        for name, raw in blocks.quality.items()
    }
    return replace(blocks, clean_t=coal.clean_t, quality=quality, washability=None)

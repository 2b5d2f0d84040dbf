"""What a wash plant would make of some coal, for figures that are wanted before any plan."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import CUT_DECIMALS, UNWASHED
from workbench.destinations import Destination
from workbench.schedule.flows import Flows, parcels_of, saleable_coal
from workbench.schedule.ledger import CoalTotals, add_up
from workbench.settings.mine import Settings

CUTS_TRIED = 29  # which are 0.025 apart over the usual range of 1.3 to 2.0
_PRODUCTS: WeakKeyDictionary[Blocks, tuple[Settings, Blocks]] = WeakKeyDictionary()


def cuts_to_try(blocks: Blocks) -> list[float]:
    """Return UNWASHED, and then any cuts of the plant from the highest down."""
    if blocks.washability is None:
        return [UNWASHED]
    cuts = np.unique(np.linspace(*blocks.washability.cut_range, CUTS_TRIED).round(CUT_DECIMALS))
    return [UNWASHED, *cuts[::-1].tolist()]


def likely_cut(blocks: Blocks, settings: Settings, share: Floats) -> float:
    """Return the one cut for these shares of blocks that loses least and keeps the contract.

    That is UNWASHED if their blend needs no washing. If no cut will do, it is the nearest.
    """
    if blocks.washability is None:
        return UNWASHED
    block, misses = np.flatnonzero(share > 0), {}
    flows = Flows(
        block, np.zeros_like(block), np.full(len(block), Destination.DIRECT), share[block]
    )
    for cut in cuts_to_try(blocks):
        coal = parcels_of(blocks, replace(flows, cut=np.full(len(block), cut)))
        misses[cut] = _miss(add_up(coal, settings, np.zeros_like(block), 1), settings)
        if not misses[cut]:
            break
    return min(misses, key=misses.__getitem__)


def _miss(blend: CoalTotals, settings: Settings) -> float:
    """Return the sum of the shares by which one heap passes the contract's limits."""
    beyond = [
        sign * (blend.quality[name][0] - value) / (abs(value) or 1)
        for name, limit in settings.contract.quality.items()
        for value, sign in limit.sides()
    ]
    beyond += [blend.lb_per_million_btu[of.key][0] / of.most_lb - 1 for of in settings.heat_limits]
    return float(np.nan_to_num(np.array(beyond), nan=np.inf).clip(0, 1e9).sum())


def likely_product(blocks: Blocks, settings: Settings) -> Blocks:
    """Return the blocks with the clean coal of the whole pit's likely cut, and no choice left."""
    if blocks.washability is None:
        return blocks
    known_for, known = _PRODUCTS.get(blocks, (None, None))
    if known is None or known_for != settings:
        whole = np.ones(len(blocks))
        coal = saleable_coal(blocks, whole, likely_cut(blocks, settings, whole))
        known = replace(blocks, clean_t=coal.clean_t, quality=coal.quality, washability=None)
        _PRODUCTS[blocks] = settings, known
    return known

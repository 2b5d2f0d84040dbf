"""The verifier's own statement of what the wash plant makes, and of how a pile mixes."""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.destinations import Destination, Treatment
from workbench.schedule.flows import Flows
from workbench.schedule.frames import Frames
from workbench.settings.mine import Settings

DENSITY = 1e-6  # two cuts that differ by less are one setting


def products(blocks: Blocks, flows: Flows) -> tuple[Floats, dict[str, Floats]]:
    """Return the clean tonnes and the qualities of each flow, washed at its cut if it has one."""
    clean_t = blocks.clean_t[flows.block] * flows.share
    quality = {name: values[flows.block] for name, values in blocks.quality.items()}
    if (curves := blocks.washability) is None:
        return clean_t, quality
    washed = np.flatnonzero(flows.cut > 0)
    block, cut = flows.block[washed], flows.cut[washed, None]
    lighter, heavier = curves.edges[block, :-1], curves.edges[block, 1:]
    if curves.ep:
        floating = (1 + np.tanh(np.log(3) * (2 * cut - lighter - heavier) / (4 * curves.ep))) / 2
    else:
        floating = (cut.clip(lighter, heavier) - lighter) / np.maximum(heavier - lighter, 1e-12)
    floats_t = floating * curves.mass[block] * (blocks.raw_t[block] * flows.share[washed])[:, None]
    clean_t[washed] = floats_t.sum(axis=1)
    for name, values in curves.quality.items():
        content = (floats_t * values[block]).sum(axis=1)
        quality[name][washed] = content / np.maximum(clean_t[washed], 1e-300)
    return clean_t, quality


def plant_settings(blocks: Blocks, flows: Flows, periods: int) -> dict[str, Bools]:
    """Return the periods in which the plant has a setting that it cannot have."""
    washed, curves = flows.where(flows.cut > 0), blocks.washability
    if curves is None:
        return {}
    lowest = np.full((periods, len(blocks.seam_names)), np.inf)
    highest, at = -lowest, (washed.period - 1, blocks.seam[washed.block])
    np.minimum.at(lowest, at, washed.cut)
    np.maximum.at(highest, at, washed.cut)
    least, most = curves.cut_range
    return {
        "a seam is washed at two densities": (highest > lowest + DENSITY).any(axis=1),
        "a cut density is outside the plant's range": (
            (lowest < least - DENSITY) | (highest > most + DENSITY)
        ).any(axis=1),
    }


def mixed_off(put_in: Ints, shares: Floats) -> tuple[Ints, Ints, Floats]:
    """Return each parcel, period and part of that parcel that comes off a well-mixed pile.

    `put_in` has the period of each parcel on it, and `shares` what each period from 1 reclaims.
    """
    lying, parts = (put_in == 0).astype(float), np.zeros((len(put_in), len(shares) + 1))
    for period, share in enumerate(shares, 1):
        parts[:, period] = share * lying
        lying = lying - parts[:, period] + (put_in == period)
    parcel, period_off = np.nonzero(parts)
    return parcel, period_off, parts[parcel, period_off]


def misrouted(
    blocks: Blocks, settings: Settings, flows: Flows, frames: Frames | None
) -> dict[str, Bools]:
    """Return the blocks that go where their pins, or the piles, do not allow."""

    def any_of(chosen: Bools) -> Bools:
        return np.bincount(flows.block[chosen], minlength=len(blocks)) > 0

    broken, is_piled = {}, flows.destination == Destination.PILE
    for number, pile in enumerate(settings.pile):
        is_outside = np.zeros(len(blocks), dtype=bool)
        for name, limits in pile.accepts.items():
            values = blocks.quality[name]
            is_outside |= limits.min is not None and values < limits.min
            is_outside |= limits.max is not None and values > limits.max
        is_put = any_of(is_piled & (flows.pile == number))
        broken[f"pile {pile.name} does not accept it"] = is_put & is_outside
    if frames is None:
        return broken
    pile_pin, treatment = frames.pile[flows.block], frames.treatment[flows.block]
    is_on_its_pile = is_piled & (flows.pile == pile_pin)
    broken["a block pinned to a pile goes elsewhere"] = any_of((pile_pin >= 0) & ~is_on_its_pile)
    if blocks.washability is not None:
        forbidden = np.where(flows.cut > 0, Treatment.BYPASS, Treatment.WASH)
        is_wrong = (treatment == forbidden) & (flows.destination != Destination.REJECT)
        broken["a block pinned to the plant or past it goes the other way"] = any_of(is_wrong)
    return broken

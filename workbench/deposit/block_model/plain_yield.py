"""The clean coal of a plant that has one yield for each block, and leaves the plan no choice."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.block_model.fractions import ash_of, solids_percent
from workbench.deposit.blocks import DECIMALS, TONNE_DECIMALS, Blocks
from workbench.errors import Problem, warning
from workbench.settings.mine import Settings
from workbench.settings.plant import Plant
from workbench.settings.quality_kinds import ONLY_IN_COAL

LEAST_YIELD = 0.001  # of a block, so that its product still has a quality


def with_plain_yield(
    blocks: Blocks, plant: Plant, settings: Settings, problems: list[Problem]
) -> Blocks:
    """Return the blocks with the plant's clean tonnes, and add any doubts to `problems`."""
    share = _yields(blocks, plant, settings)
    clean_t = np.where(
        np.isnan(share), blocks.clean_t, (blocks.raw_t * share).round(TONNE_DECIMALS)
    )
    blocks = replace(blocks, clean_t=clean_t)
    if plant.discard_ash is None:
        return blocks
    return _with_ash_discarded(blocks, plant.discard_ash, settings, problems)


def _yields(blocks: Blocks, plant: Plant, settings: Settings) -> Floats:
    """Return each block's yield: its seam's, else the measured one, else the mine's, or NaN."""
    share = np.full(len(blocks), plant.plain_yield or np.nan)
    if (name := plant.measured_among(blocks.quality)) is not None:
        measured = blocks.quality[name]
        share = (measured / (100 if measured.max() > 1 else 1)).clip(LEAST_YIELD, 1)
    by_seam = np.array([plant.yield_of(of.name, of.whole) or np.nan for of in settings.seam])
    return np.where(np.isnan(by_seam[blocks.seam]), share, by_seam[blocks.seam])


def _with_ash_discarded(
    blocks: Blocks, discard_ash: float, settings: Settings, problems: list[Problem]
) -> Blocks:
    """Return the blocks with the ash that the discard leaves, and with the heat that follows."""
    ash = ash_of(blocks, settings)
    feed, share = blocks.quality[ash], (blocks.clean_t / blocks.raw_t.clip(1e-9)).clip(LEAST_YIELD)
    balance = (feed - (1 - share) * discard_ash) / share
    product = balance.clip(0, feed)
    if (misfits := np.abs(product - balance) > 1e-6).any():
        message = (
            f"A discard of {discard_ash:g} % ash does not fit the yield of {misfits.sum():,} "
            f"blocks, such as {blocks.name[misfits.argmax()]}. Their ash is kept between 0 and "
            "that of their feed."
        )
        remedy = "Check the yield and the ash of the discard."
        problems.append(warning(message, remedy, column="plant.discard_ash", kind="discard's ash"))
    solids = solids_percent(blocks.quality, settings.basis_of(ash))
    enrichment = np.divide(solids - product, solids - feed, np.ones(len(feed)), where=solids > feed)
    factors = {"ash": product / feed.clip(1e-9), **dict.fromkeys(ONLY_IN_COAL, enrichment)}
    quality = {
        name: (values * factors.get(settings.assay.kind_of(name) or "", 1)).round(DECIMALS)
        for name, values in blocks.quality.items()
    }
    return replace(blocks, quality=quality)

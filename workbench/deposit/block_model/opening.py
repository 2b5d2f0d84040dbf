"""A mine that is already under way: its opening stockpile, and the blocks that are gone."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.blocks import TONNE_DECIMALS, Blocks
from workbench.deposit.model import MinedCoal, Model
from workbench.errors import InputError
from workbench.settings.mine import Conflict, Settings


def stock_conflicts(settings: Settings, qualities: Collection[str]) -> Iterator[Conflict]:
    """Yield what keeps the opening stockpile from blending with coal that has `qualities`."""
    opening, key = settings.opening, ("opening", "quality")
    for name in opening.quality:
        if name not in qualities and name not in settings.assay.constants:
            remedy = f"Its qualities are: {', '.join(qualities) or 'none'}."
            yield (*key, name), f"The coal has no quality '{name}'.", remedy
    if not opening.stock_clean_t:
        return
    for name in settings.needed_qualities(converting=False):
        if name not in opening.quality:
            remedy = f"The contract needs it: add quality = {{ {name} = … }} under [opening]."
            yield key, f"The opening stockpile's {name} is missing.", remedy


def without_mined(model: Model, share: Floats, file: str) -> Model:
    """Return the model less the mined `share` of each block. Finished blocks are dropped."""
    blocks, terrain = model.blocks, model.terrain
    is_left = (share == 0) | ((blocks.clean_t * (1 - share)).round(TONNE_DECIMALS) > 0)
    if not is_left.any():
        remedy = "List only the blocks that have been dug."
        raise InputError.of("Every block is already mined.", remedy, file)
    share = np.where(is_left, share, 1.0)
    if terrain is not None:
        laid = np.zeros((len(terrain.seams), terrain.grid.rows, terrain.grid.columns))
        across, along = terrain.grid.index(blocks.row, blocks.column)
        laid[blocks.seam, across, along] = share
        terrain = replace(terrain, mined=laid)
    mined = MinedCoal(part_of_blocks(blocks, share > 0, share), share[share > 0])
    return replace(
        model, blocks=part_of_blocks(blocks, is_left, 1 - share), terrain=terrain, mined=mined
    )


def part_of_blocks(blocks: Blocks, chosen: Bools, share: Floats) -> Blocks:
    """Return the chosen blocks, each with `share` of its tonnes."""
    raw_t, clean_t = (
        np.where(share == 1, tonnes, (tonnes * share).round(TONNE_DECIMALS))[chosen]
        for tonnes in (blocks.raw_t, blocks.clean_t)
    )
    return Blocks(
        blocks.seam_names,
        blocks.name[chosen],
        blocks.seam[chosen],
        blocks.row[chosen],
        blocks.column[chosen],
        blocks.bench[chosen],
        raw_t,
        clean_t,
        {name: values[chosen] for name, values in blocks.quality.items()},
        {name: values[chosen] for name, values in blocks.geometry.items()},
        part_of=blocks.part_of,
        # The waste over a block is gone once its digging has begun.
        waste_m3=None if blocks.waste_m3 is None else (blocks.waste_m3 * (share == 1))[chosen],
        washability=blocks.washability and blocks.washability.where(chosen),
    )

"""Putting the settings' adjustment on the blocks, and taking it off again."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from workbench.deposit.block_model.tilting import refitted
from workbench.deposit.blocks import DECIMALS, TONNE_DECIMALS, Blocks
from workbench.errors import InputError, Problem
from workbench.settings.adjustment import Adjustment


def adjusted(blocks: Blocks, adjustment: Adjustment) -> Blocks:
    """Return the blocks with the factor and the offsets. Raises InputError if those do not fit."""
    if problems := list(_misfits(blocks, adjustment)):
        raise InputError(problems)
    return _changed(blocks, adjustment.tonnes_factor, adjustment.quality)


def unadjusted(blocks: Blocks, tonnes_factor: float, offsets: Mapping[str, float]) -> Blocks:
    """Return blocks that bear this factor and these offsets as the model had them before."""
    return _changed(blocks, 1 / tonnes_factor, {name: -offset for name, offset in offsets.items()})


def _changed(blocks: Blocks, factor: float, offsets: dict[str, float]) -> Blocks:
    if factor == 1 and not any(offsets.values()):
        return blocks
    quality = {
        name: (values + offsets[name]).round(DECIMALS) if name in offsets else values
        for name, values in blocks.quality.items()
    }
    raw_t, clean_t = ((of * factor).round(TONNE_DECIMALS) for of in (blocks.raw_t, blocks.clean_t))
    curves = blocks.washability and refitted(blocks.washability, quality)
    return replace(blocks, raw_t=raw_t, clean_t=clean_t, quality=quality, washability=curves)


def _misfits(blocks: Blocks, adjustment: Adjustment) -> Iterator[Problem]:
    for name, offset in adjustment.quality.items():
        key, values = f"adjustment.quality.{name}", blocks.quality.get(name)
        if values is None:
            remedy = f"Its qualities are: {', '.join(blocks.quality) or 'none'}."
            yield Problem(f"The coal has no quality '{name}'.", remedy, column=key)
        elif (falls := (values >= 0) & (values + offset < 0)).any():
            message = f"This would make the {name} of block {blocks.name[falls.argmax()]} negative."
            remedy = f"Take off at most {values[falls].min():g}."
            yield Problem(message, remedy, column=key)

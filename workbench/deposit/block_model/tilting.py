"""Adjusting the fractions of a float-sink test to the ash and the other qualities of a block."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.washability import Washability

STEEPEST_TILT = 15.0  # asinh of θ, at which all the mass is in the cleanest or dirtiest fraction
HALVINGS = 50  # of that range, which leave only rounding


def tilted(mass: Floats, ash: Floats, block_ash: Floats) -> tuple[Floats, Floats]:
    """Return the masses and the ashes, as [block, fraction], whose mean ash is `block_ash`.

    Each mass is multiplied by exp(θ × its ash), with one θ a block. A block that is cleaner or
    dirtier than every fraction is all in that end fraction, which takes the block's ash.
    """
    log_mass = np.log(mass, out=np.full(mass.shape, -np.inf), where=mass > 0)

    def at(tilt: Floats) -> Floats:
        exponent = log_mass + np.sinh(tilt)[:, None] * ash
        weight = np.exp(exponent - exponent.max(axis=1, keepdims=True))
        return np.asarray(weight / weight.sum(axis=1, keepdims=True))

    tilt, step = np.zeros(len(mass)), STEEPEST_TILT
    for _ in range(HALVINGS):
        step /= 2
        tilt += np.where((at(tilt) * ash).sum(axis=1) < block_ash, step, -step)
    mass = at(tilt)
    missing = block_ash - (mass * ash).sum(axis=1)
    return mass, np.maximum(ash + missing[:, None] * (mass > 0), 0)


def scaled(values: Floats, mass: Floats, of_block: Floats) -> Floats:
    """Return [block, fraction] in the proportions of `values`, with the mean `of_block`."""
    mean = (values * mass).sum(axis=1, keepdims=True)
    relative = np.divide(values, mean, out=np.ones(values.shape), where=mean > 0)
    return np.asarray(of_block[:, None] * relative)


def refitted(curves: Washability, quality: Mapping[str, Floats]) -> Washability:
    """Return the fractions of the same blocks, once these have other qualities."""
    mass, own = curves.mass, dict(curves.quality)
    if curves.ash:
        mass, own[curves.ash] = tilted(mass, own[curves.ash], quality[curves.ash])
    for name in own.keys() - {curves.ash}:
        own[name] = scaled(own[name], mass, quality[name])
    return replace(curves, mass=mass, quality=own)

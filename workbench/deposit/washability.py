"""The float-sink fractions of each block, and the product that a plant makes of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints

UNWASHED = 0.0  # in place of a cut density, for coal that no plant separates
CUT_DECIMALS = 9  # of a cut density, so that a plan is judged as it is exported
STEEPEST = 700.0  # the largest exponent of the partition curve, which keeps it finite
NEGLIGIBLE = 1e-12  # a mean or a variance of less is left over from rounding


@dataclass(frozen=True, eq=False)
class Washability:
    """Arrays are [block, fraction], lightest first. A block's fractions add up to its feed."""

    edges: Floats  # the densities between its fractions, and at both ends: one more than those
    mass: Floats  # shares of the block's raw tonnes
    quality: Mapping[str, Floats]  # those that washing changes, on the contract's basis
    ash: str  # the quality to which each block's masses were adjusted
    ep: float  # of the vessel; 0 is an ideal one
    cut_range: tuple[float, float]  # the least and the most density at which it can cut

    def where(self, chosen: Bools | Ints) -> "Washability":
        quality = {name: values[chosen] for name, values in self.quality.items()}
        return replace(self, edges=self.edges[chosen], mass=self.mass[chosen], quality=quality)

    def floats(self, block: Ints, cut: Floats) -> Floats:
        """Return [entry, fraction]: the share of each block's raw tonnes that floats at its cut.

        An ideal vessel takes the part of a fraction's range that is lighter than the cut. A real
        one sinks 1 / (1 + exp(ln 3 × (cut − density) / Ep)) of it, at its middle density.
        """
        light, heavy, cut = self.edges[block, :-1], self.edges[block, 1:], cut[:, None]
        if self.ep > 0:
            exponent = np.log(3) * ((light + heavy) / 2 - cut) / self.ep
            floating = 1 / (1 + np.exp(exponent.clip(-STEEPEST, STEEPEST)))
        else:
            floating = ((cut - light) / np.maximum(heavy - light, 1e-12)).clip(0, 1)
        return np.asarray(self.mass[block] * np.where(cut == UNWASHED, 1.0, floating))

    def product(self, block: Ints, cut: Floats) -> tuple[Floats, dict[str, Floats]]:
        """Return the yield of each block at its cut, and the qualities that washing changes."""
        floats = self.floats(block, cut)
        quality = {name: _mean(values[block], floats) for name, values in self.quality.items()}
        return floats.sum(axis=1), quality

    def response(self, name: str, block: Ints, cut: Floats) -> Floats:
        """Return the change of each product's quality, for one unit more of it in the feed.

        More ash tilts the masses towards the dirtier fractions, which moves the ash of any
        mixture of them in proportion to its variance. Another quality scales in every fraction.
        """
        if name not in self.quality:
            return np.ones(len(block))
        values, both = self.quality[name][block], (self.floats(block, cut), self.mass[block])
        of_product, of_feed = (_mean(values, mass) for mass in both)
        if name == self.ash:
            of_product, of_feed = (
                _mean((values - _mean(values, mass)[:, None]) ** 2, mass) for mass in both
            )
        return np.divide(of_product, of_feed, out=np.ones(len(block)), where=of_feed > NEGLIGIBLE)


def _mean(values: Floats, mass: Floats) -> Floats:
    return np.asarray((values * mass).sum(axis=1) / np.maximum(mass.sum(axis=1), 1e-300))

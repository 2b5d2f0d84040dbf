"""How far the stated errors can be trusted: each hole, estimated from the others."""

from dataclasses import dataclass

from workbench.arrays import Floats, Texts
from workbench.settings.gridding import Variogram


@dataclass(frozen=True, eq=False)
class HoleTrial:
    """One quality of one seam at its holes, in situ and in the unit of the data."""

    quality: str
    seam: str
    variogram: Variogram
    holes: int
    points: Floats  # of the holes that have others to be estimated from, as holes × (x, y)
    names: Texts  # of those; "" for a point of a map
    misses: Floats  # each one's value less its estimate from the others
    deviations: Floats  # the standard deviation that is stated for each miss

    @property
    def scores(self) -> Floats:
        """Each miss in its own standard deviations."""
        return self.misses / self.deviations

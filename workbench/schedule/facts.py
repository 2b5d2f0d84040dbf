"""The coal of closed periods as it was measured, which takes the place of what flows add up to."""

from dataclasses import dataclass

import numpy as np

from workbench.schedule.flows import Parcels


@dataclass(frozen=True, eq=False)
class CoalFacts:
    """Periods 1 to `periods`. A plan's flows in them say only which ground is gone."""

    periods: int
    dug: Parcels  # as the model had it when each period was closed
    shipped: Parcels  # one for each period, as direct coal
    stock: Parcels  # one for each period, as it stood at that period's end
    piles: Parcels | None = None  # each pile with coal, at the end of each period from 0

    @property
    def last_stock(self) -> Parcels:
        return self.stock.where(self.stock.period == self.periods)

    @property
    def last_piles(self) -> Parcels:
        if self.piles is None:
            return self.stock.where(np.zeros(0, dtype=np.int64))
        return self.piles.where(self.piles.period == self.periods)

    @property
    def sent(self) -> Parcels:
        """What later periods go on from: all that was shipped, and the last stock."""
        return self.shipped.plus(self.last_stock)

    def through(self, period: int) -> "CoalFacts":
        if period >= self.periods:
            return self
        dug, shipped, stock = (
            part.where(part.period <= period) for part in (self.dug, self.shipped, self.stock)
        )
        piles = None if self.piles is None else self.piles.where(self.piles.period <= period)
        return CoalFacts(period, dug, shipped, stock, piles)

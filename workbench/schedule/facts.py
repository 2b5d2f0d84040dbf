"""The coal of closed periods as it was measured, which takes the place of what flows add up to."""

from dataclasses import dataclass

from workbench.schedule.flows import Parcels


@dataclass(frozen=True, eq=False)
class CoalFacts:
    """Periods 1 to `periods`. A plan's flows in them say only which ground is gone."""

    periods: int
    dug: Parcels  # as the model had it when each period was closed
    shipped: Parcels  # one for each period, as direct coal
    stock: Parcels  # one for each period, as it stood at that period's end

    @property
    def last_stock(self) -> Parcels:
        return self.stock.where(self.stock.period == self.periods)

    @property
    def sent(self) -> Parcels:
        """What later periods go on from: all that was shipped, and the last stock."""
        return self.shipped.plus(self.last_stock)

    def through(self, period: int) -> "CoalFacts":
        if period >= self.periods:
            return self
        parts = (self.dug, self.shipped, self.stock)
        return CoalFacts(period, *(part.where(part.period <= period) for part in parts))

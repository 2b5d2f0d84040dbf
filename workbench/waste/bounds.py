"""What the coal, the fleet and the dumps allow any stripping plan. None of it needs a solver.

Stripping as late as a fleet allows stays below every other plan for that fleet in every period.
So it has both the least pre-production and the least outside dump.
"""

import numpy as np

from workbench.arrays import Floats, Ints


class Bounds:
    """The bounds on the running total of stripping, in whichever unit of volume is given.

    `waste` is [first period in which it can be stripped, last]. `room` is the running total of
    loose room in the pit, less any discard, and `capacity` is for each period alone. Periods count
    from 0.
    """

    def __init__(self, waste: Floats, room: Floats, capacity: Floats, swell: float) -> None:
        # [first, last]: the waste that can be stripped neither before `first` nor after `last`.
        self.confined: Floats = waste[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        self.required: Floats = waste.sum(axis=0).cumsum()
        self.freed: Floats = waste.sum(axis=1).cumsum()
        self.room, self.capacity, self.swell = room, capacity, swell

    def at_full_capacity(self, peak: float = np.inf) -> Floats:
        """Return the running total of a fleet that never rests, with no period over `peak`."""
        return np.asarray(np.minimum(self.capacity, peak).cumsum())

    def latest(self, peak: float = np.inf) -> Floats:
        """Return the running total that strips as late as it can, with no period over `peak`.

        Period 0 takes whatever the later periods cannot.
        """
        most = self.at_full_capacity(peak)
        return np.asarray(most + np.maximum.accumulate((self.required - most)[::-1])[::-1])

    def without_room(self, stripped: Floats) -> Floats:
        """Return the spoil of a running total that the pit cannot hold; negative if it can."""
        return self.swell * stripped - self.room

    def shortfall(self, peak: float = np.inf) -> Floats:
        """Return `span_shortfall` for the fleet at full capacity, with no period over `peak`."""
        return span_shortfall(self.confined, self.at_full_capacity(peak))

    def missing_capacity(self) -> float:
        """Return the least addition to every period's capacity that leaves no span short."""
        shortfall = self.shortfall()
        before, last = np.nonzero(shortfall > 0)
        return float((shortfall[before, last] / (last - before)).max(initial=0))


def by_free_and_due(bank_m3: Floats, free: Ints, due: Ints, periods: int) -> Floats:
    """Return volumes summed as [free, due], from period 0, less those due after `periods`."""
    waste_m3, is_due = np.zeros((periods + 1, periods + 1)), due <= periods
    np.add.at(waste_m3, (free[is_due], due[is_due]), bank_m3[is_due])
    return waste_m3


def span_shortfall(confined: Floats, total: Floats) -> Floats:
    """Return how far a running total falls short of the waste confined to each span of periods.

    The result is [period before the span, last period of the span].
    """
    return np.triu(confined[1:] - (total - total[:-1, None]), 1)

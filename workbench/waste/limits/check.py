"""How the waste of a coal schedule stands against the limits on stripping and outside dumping."""

import numpy as np

from workbench.arrays import Floats
from workbench.settings.mine import Settings
from workbench.settings.section import by_period
from workbench.waste.advance import Advance
from workbench.waste.bounds import Bounds
from workbench.waste.state import outside_limit_m3
from workbench.waste.table_waste import TableAdvance


class LimitCheck:
    """By how much the waste that is still to be stripped breaks each limit.

    Arrays are by period, from 0, and an excess is negative where there is some to spare. `reserve`
    is the share of each limit that is held back. Unlike the waste planner, the check lets
    pre-production grow by no more than `[fleet] extra_preproduction_m3`.
    """

    def __init__(
        self,
        advance: Advance | TableAdvance,
        settings: Settings,
        discard_m3: Floats,
        reserve: float = 0.0,
    ) -> None:
        self._settings, self._reserve, self._state = settings, reserve, advance.state
        waste_m3, self._decided = advance.waste_m3, advance.decided
        if self._decided is not None:  # Waste that lies free from the start is confined to no span.
            free_from_start = slice(1, self._decided + 2)
            waste_m3[0], waste_m3[free_from_start] = waste_m3[free_from_start].sum(axis=0), 0
        self.required_m3: Floats = waste_m3.sum(axis=0).cumsum()  # a running total
        room_m3 = (advance.dump_room_m3 - discard_m3).cumsum()
        capacity_m3 = self.capacity_m3(advance.periods)
        self._bounds = bounds = Bounds(waste_m3, room_m3, capacity_m3, settings.waste.swell)

        most_m3 = bounds.at_full_capacity()
        self.behind_m3 = self.required_m3 - most_m3  # how far the fleet is behind the coal
        self.span_short_m3 = bounds.shortfall()  # [period before a span, its last]
        self.short_m3: Floats = np.maximum(self.behind_m3, self.span_short_m3.max(axis=0))
        stripped_m3 = np.maximum(self.required_m3, np.minimum(bounds.latest(), most_m3))
        may_go_outside_m3 = outside_limit_m3(settings, self._state) * (1 - reserve)
        self.overflow_m3 = bounds.without_room(stripped_m3) - may_go_outside_m3  # loose
        self.fits = bool(max(self.short_m3.max(), self.overflow_m3.max()) <= 0)

    def capacity_m3(self, periods: int) -> Floats:
        """Return the bank m³ that the fleet can still strip in each period from 0 to `periods`."""
        limit_m3 = by_period(self._settings.capacity.waste_m3, periods) * (1 - self._reserve)
        ample_m3 = 2 * self.required_m3[-1] + 1  # stands for no limit, which cannot be summed
        before_m3 = self.required_m3[0] + self._settings.fleet.extra_preproduction_m3
        capacity_m3 = np.append(before_m3, limit_m3.clip(max=ample_m3))
        if self._decided is not None:
            capacity_m3[: self._decided + 1] = 0
        return capacity_m3

    def missing_capacity_m3(self) -> float:
        """Return the least addition to every open period's capacity that is enough."""
        decided = self._decided or 0
        open_periods = (np.arange(len(self.behind_m3)) - decided).clip(1)
        return max(float((self.behind_m3 / open_periods).max()), self._bounds.missing_capacity())

    def short_spans(self) -> list[tuple[int, int]]:
        """Return the worst span that ends in each period, as (period before it, last period).

        Only spans count in which coal frees and needs more waste than the fleet can strip.
        """
        lasts = np.flatnonzero(self.span_short_m3.max(axis=0) > 0)
        return [(int(self.span_short_m3[:, last].argmax()), int(last)) for last in lasts]

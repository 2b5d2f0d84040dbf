"""How the waste of a coal schedule stands against the caps on stripping and outside dumping."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.model import Model
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.settings.section import by_period
from workbench.waste.advance import simulate_advance
from workbench.waste.bounds import shortfall


@dataclass(frozen=True, eq=False)
class Load:
    """Arrays are by period, from 0. An excess is negative where there is room to spare."""

    waste_m3: Floats  # [first period in which it can be stripped, last]
    dump_room_m3: Floats
    settings: Settings
    margin: float = 0.0  # the share of each cap that is held back

    @staticmethod
    def of(model: Model, settings: Settings, plan: Plan, margin: float = 0.0) -> "Load":
        assert model.terrain is not None
        advance = simulate_advance(model.terrain, model.blocks, settings, plan)
        return Load(advance.waste_m3, advance.dump_room_m3, settings, margin)

    @cached_property
    def required_m3(self) -> Floats:
        """A running total."""
        return np.asarray(self.waste_m3.sum(axis=0).cumsum())

    def capacity_m3(self, periods: int) -> Floats:
        """The running total that the fleet can strip. No cap counts as one that cannot bind."""
        cap_m3 = by_period(self.settings.capacity.waste_m3, periods) * (1 - self.margin)
        before_m3 = self.required_m3[0] + self.settings.fleet.extra_preproduction_m3
        return np.append(before_m3, cap_m3.clip(max=2 * self.required_m3[-1] + 1)).cumsum()

    @cached_property
    def _can_m3(self) -> Floats:
        return self.capacity_m3(len(self.waste_m3) - 1)

    @property
    def behind_m3(self) -> Floats:
        """By how much stripping at full capacity is behind the coal."""
        return self.required_m3 - self._can_m3

    @cached_property
    def crowded_m3(self) -> Floats:
        """[first - 1, last]: the excess of the waste that coal frees and needs within a span."""
        confined_m3 = self.waste_m3[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        return shortfall(confined_m3, self._can_m3)

    @property
    def short_m3(self) -> Floats:
        return np.asarray(np.maximum(self.behind_m3, self.crowded_m3.max(axis=0)))

    @property
    def outside_m3(self) -> Floats:
        """The spoil with no room in the pit, with stripping as late as the fleet can leave it."""
        early_m3 = np.maximum.accumulate(self.behind_m3[::-1])[::-1]
        stripped_m3 = np.maximum(self.required_m3, self._can_m3 + early_m3.clip(max=0))
        return np.asarray(self.settings.waste.swell * stripped_m3 - self.dump_room_m3.cumsum())

    @property
    def overflow_m3(self) -> Floats:
        cap_m3 = self.settings.waste.outside_dump_m3
        return self.outside_m3 - (np.inf if cap_m3 is None else cap_m3 * (1 - self.margin))

    @property
    def fits(self) -> bool:
        return bool(max(self.short_m3.max(), self.overflow_m3.max()) <= 0)

    @property
    def more_capacity_m3(self) -> float:
        """The least addition to every period's capacity that is enough."""
        periods = np.arange(len(self.waste_m3))
        spans = (periods - periods[:-1, None]).clip(1)
        more_m3 = max((self.behind_m3 / periods.clip(1)).max(), (self.crowded_m3 / spans).max())
        return float(more_m3)

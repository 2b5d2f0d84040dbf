"""Coal as the numbers that the routing adds up."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.destinations import Destination

CLEAN, RAW = 0, 1  # the first two lines of any amounts


@dataclass(frozen=True, eq=False)
class Loads:
    """Parcels in units of one delivery. In a program, each is what one unit of a column sends."""

    amounts: Floats  # [line, load]
    gain: Floats
    period: Ints  # from 0, at the first to be planned
    destination: Ints
    pile: Ints
    column: Ints  # -1 for a load that is decided

    def __len__(self) -> int:
        return len(self.period)

    @staticmethod
    def reclaimed(amounts: Floats, worth: int, period: Ints, pile: int, column: Ints) -> "Loads":
        """Return loads that come off a pile. Line `worth` of their amounts is their gain."""
        to = np.full(len(period), Destination.RECLAIMED)
        return Loads(amounts, amounts[worth], period, to, np.full(len(period), pile), column)

    @staticmethod
    def joined(*parts: "Loads") -> "Loads":
        arrays = zip(*(vars(part).values() for part in parts), strict=True)
        return Loads(*(np.concatenate(each, axis=-1) for each in arrays))

    def where(self, chosen: Bools | Ints) -> "Loads":
        return Loads(*(values[..., chosen] for values in vars(self).values()))

    def put_on(self, pile: int) -> "Loads":
        return self.where((self.destination == Destination.PILE) & (self.pile == pile))

    def counting_from(self, start: int) -> "Loads":
        return replace(self, period=self.period - start)

    def sums(self, group: Ints, count: int) -> Floats:
        """Return [line, group]: the amounts of each of `count` groups. Others are left out."""
        counts = (group >= 0) & (group < count)
        return np.array(
            [np.bincount(group[counts], of[counts], count) for of in self.amounts], float
        )

    @property
    def as_flows(self) -> tuple[Floats, Ints, Ints]:
        """As the constraints take them."""
        return self.amounts, self.period, self.destination

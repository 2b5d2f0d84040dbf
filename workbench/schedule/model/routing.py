"""A search's answer for a mine with piles, a wash plant or a risk to keep, with its true sums."""

from dataclasses import dataclass

from workbench.arrays import Floats
from workbench.schedule.flows import Flows
from workbench.schedule.model.problem import SHORTFALL_COST


@dataclass(frozen=True, eq=False)
class Routing:
    """Where all the coal goes in the periods to be planned. Arrays count those from 0.

    The first three are chosen. The rest follow from them, with each pile as a true mixture.
    """

    flows: Flows  # with the rejected shares, and with periods as a plan counts them
    reclaimed: Floats  # [pile, period]: shares
    cuts: Floats  # [seam, period]: the plant's settings, also where it washes nothing
    activity: Floats  # [row, period]
    contents: Floats  # [pile, period, line]: as each period begins, and after the last
    margins: Floats  # [risk limit, period]: by which a blend must stay inside that limit
    shortfall: Floats  # by period
    sold: float
    gain: float  # less what the price pays back

    @property
    def periods(self) -> int:
        return len(self.shortfall)

    @property
    def is_plan(self) -> bool:
        return not self.shortfall.any()

    @property
    def score(self) -> float:
        return self.gain - SHORTFALL_COST * float(self.shortfall.sum())

    @property
    def rank(self) -> tuple[bool, float]:
        """By which the better of two is chosen: any plan is better than none."""
        return self.is_plan, self.score

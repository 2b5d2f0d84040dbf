"""Margin as the objective: what each block gains, and what a delivery pays for its quality."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.destinations import DELIVERY, Destination
from workbench.rules.rule import Coal, Row, RowBound, Term
from workbench.schedule.flows import Parcels
from workbench.schedule.ledger import blending_t
from workbench.settings.mine import Settings
from workbench.settings.money import Price

LEAST_UNIT = 1 / 20  # of the price: keeps the rows in scale where the usual margin is near 0


def seeks_margin(settings: Settings) -> bool:
    """Return whether the search is for margin. The thesis's method has an objective of its own."""
    return settings.plan.objective == "margin" and settings.plan.method == "recovery"


def envelope(price: Price) -> tuple[Floats, Floats]:
    """Return the intercept and slope of each piece of the least concave curve over a price."""
    at, bonus = np.array(price.at or (0.0, 1.0)), np.array(price.bonus or (0.0, 0.0))
    corners = [0]
    while (last := corners[-1]) < len(at) - 1:
        slopes = (bonus[last + 1 :] - bonus[last]) / (at[last + 1 :] - at[last])
        corners.append(last + 1 + int(slopes.argmax()))
    slope = np.diff(bonus[corners]) / np.diff(at[corners])
    return bonus[corners[:-1]] - slope * at[corners[:-1]], slope


def is_concave(price: Price) -> bool:
    slopes = np.diff(price.bonus or ()) / np.diff(price.at or ())
    return bool((np.diff(slopes) <= 1e-9).all())


@dataclass(frozen=True)
class Margin:
    """A concave bonus is the least of its pieces, and each piece is linear in the tonnes sold.

    Blocks gain on the piece that holds at the pit's usual grade. A delivery pays back the most by
    which another piece is lower. Money is in units of the usual margin on a clean tonne.
    """

    settings: Settings
    usual_grade: float
    usual_mass_share: float  # of the tonnes that weigh the grade, in a clean tonne
    fixed_per_t: float  # more tonnes make a longer life
    washes_when_dug: bool
    unit: float = 1.0

    @staticmethod
    def of(blocks: Blocks, settings: Settings) -> "Margin":
        clean_t, grade, mass_share = max(blocks.clean_t.sum(), 1e-9), 0.0, 1.0
        if name := settings.price.quality:
            weight_t = blending_t(blocks, settings, name)
            mass_share = float(weight_t.sum() / clean_t) or 1.0
            grade = float(weight_t @ blocks.quality[name] / (clean_t * mass_share))
        fixed_per_t = settings.costs.fixed / max(float(np.max(settings.contract.max_t)), 1.0)
        in_money = Margin(settings, grade, mass_share, fixed_per_t, blocks.washability is not None)
        usual = float(np.abs(in_money.gain(blocks)).sum() / clean_t)
        unit = max(usual, LEAST_UNIT * settings.price.per_t) or 1.0
        return replace(in_money, unit=unit)

    def gain(self, coal: Coal) -> Floats:
        """Return what selling each parcel gains over rejecting it."""
        price, costs = self.settings.price, self.settings.costs
        revenue = (price.per_t - self.fixed_per_t) * coal.clean_t + self._bonuses(coal)[0]
        cost = (costs.mining_t - costs.rejecting_t) * coal.raw_t + costs.plant_t * coal.feed_t
        return np.asarray((revenue - cost) / self.unit)

    def worth(self, coal: Coal) -> Floats:
        """Return what each parcel gains as it is delivered, once its digging has been paid for."""
        return np.asarray(self.gain(coal) + self._digging_cost(coal) / self.unit)

    def sending_cost(self, coal: Parcels) -> Floats:
        """Return what sending each parcel to its destination costs over rejecting it."""
        rehandling_t = np.zeros(len(coal))
        rehandling_t[coal.destination == Destination.STOCKPILE] = self.settings.costs.rehandling_t
        for number, pile in enumerate(self.settings.pile):
            is_put = (coal.destination == Destination.PILE) & (coal.pile == number)
            rehandling_t[is_put] = pile.rehandling_t
        cost = self._digging_cost(coal) + rehandling_t * coal.raw_t
        return np.asarray(cost * (coal.destination != Destination.REJECT) / self.unit)

    def _digging_cost(self, coal: Coal) -> Floats:
        costs = self.settings.costs
        washing = costs.plant_t * coal.feed_t if self.washes_when_dug else 0.0
        return (costs.mining_t - costs.rejecting_t) * coal.raw_t + washing

    def rows(self) -> list[Row]:
        """Return a priced row for each other piece. With no other, one of zeros marks the task."""
        pieces = len(envelope(self.settings.price)[0])
        free = RowBound(0.0, "the price", "", 0.0)
        return [
            Row(f"price_{piece}", (Term(partial(self._payback, piece), DELIVERY),), upper=free)
            for piece in range(1, pieces) or [0]
        ]

    def _payback(self, piece: int, coal: Coal) -> Floats:
        bonuses = self._bonuses(coal)
        return np.asarray((bonuses[0] - bonuses[piece]) / self.unit)

    def _bonuses(self, coal: Coal) -> Floats:
        """Return [piece, parcel]: the bonus on each piece, with the usual piece first."""
        name, (intercept, slope) = self.settings.price.quality, envelope(self.settings.price)
        if not name:
            return np.zeros((1, len(coal.clean_t)))
        usual = intercept + slope * self.usual_grade
        weight_t = blending_t(coal, self.settings, name) / self.usual_mass_share
        departure = np.nan_to_num(weight_t * (coal.quality[name] - self.usual_grade))
        bonuses = np.outer(usual, coal.clean_t) + np.outer(slope, departure)
        return bonuses[np.argsort(usual, kind="stable")]

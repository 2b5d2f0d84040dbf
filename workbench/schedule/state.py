"""Where the coal of a mine stands when planning starts."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.destinations import DELIVERY
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import Flows, Parcels, opening_stock, parcels_of
from workbench.schedule.piles import Piles, no_reclaiming, reclaim_shares
from workbench.settings.mine import Settings


@dataclass(frozen=True, eq=False)
class CoalState:
    """The coal at the end of a period. The periods up to it are facts, which keep no rule.

    Planning reads `left` and `sent`, and neither need follow from `history`: a survey can replace
    the one, and a measured stockpile can stand in the other.
    """

    period: int  # the last that is decided; 0 before the mine's first
    left: Floats  # the share of each block that is still in the ground
    sent: Parcels  # all the coal that has gone to a destination, which includes the stock
    history: Flows  # of the decided periods, to head a plan in reports
    reclaimed: Floats  # as in a plan, of the same periods
    piles: Piles
    facts: CoalFacts | None = None  # of the first of those periods, which are closed

    @staticmethod
    def after(
        blocks: Blocks,
        settings: Settings,
        flows: Flows,
        period: int,
        facts: CoalFacts | None = None,
        reclaimed: Floats | None = None,
    ) -> "CoalState":
        """Return the state that the flows up to `period` lead to, from the opening or the facts."""
        closed = min(facts.periods, period) if facts else 0
        history = flows.where(flows.period <= closed)
        sent = facts.sent if facts else opening_stock(blocks, settings)
        left, piles = history.share_left(len(blocks)), Piles.opening(blocks, settings, facts)
        start = CoalState(closed, left, sent, history, no_reclaiming(), piles, facts)
        return start.followed_by(blocks, flows, period, reclaimed)

    def followed_by(
        self, blocks: Blocks, flows: Flows, period: int, reclaimed: Floats | None = None
    ) -> "CoalState":
        """Return the state that the flows after this one lead to by the end of `period`."""
        new = flows.where((flows.period > self.period) & (flows.period <= period))
        history, coal = Flows.joined(self.history, new), parcels_of(blocks, new)
        shares, piles = self.reclaiming(reclaimed, period), self.piles
        if len(piles):
            piles = piles.fed(coal)
            coal, piles = coal.plus(piles.reclaimed(shares, period)), piles.after(shares, period)
        left = history.share_left(len(blocks))
        return CoalState(period, left, coal.plus(self.sent), history, shares, piles, self.facts)

    def reclaiming(self, later: Floats | None, periods: int) -> Floats:
        """Return the shares reclaimed in so many periods: the state's own, and then `later`."""
        count = len(self.piles)
        shares = reclaim_shares(no_reclaiming() if later is None else later, count, periods)
        shares[:, : self.period] = reclaim_shares(self.reclaimed, count, self.period)[:, :periods]
        return shares

    @property
    def last_period(self) -> int:
        """The state's own period, or the later one in which its stock is delivered."""
        return int(self.sent.counted_in(DELIVERY).max(initial=self.period))

    @property
    def sold_t(self) -> float:
        """The clean tonnes that have been delivered, or lie in stock for a later delivery."""
        return float(np.sum(self.sent.clean_t[self.sent.counted_in(DELIVERY) >= 0]))

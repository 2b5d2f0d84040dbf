"""What the piles can give to a month that is being laid out, and take from it, with no solver."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.schedule.flows import Parcels
from workbench.schedule.piles import accepted_blocks
from workbench.schedule.state import CoalState
from workbench.settings.section import in_period
from workbench.study.study import Study


@dataclass(frozen=True, eq=False)
class PileRoom:
    """The most that the piles can do in one month. Each is judged by itself, which is generous."""

    offered: Parcels  # the most that can be reclaimed
    take_raw_t: float  # the most that can be put on them, once that is reclaimed
    growth_raw_t: float  # the most by which they can grow; negative where they must shrink
    is_accepted: Bools  # for each block: by any pile

    @property
    def give_t(self) -> float:
        """The clean tonnes that can be reclaimed."""
        return float(self.offered.clean_t.sum())

    def least_excess(
        self, excess_of: Callable[[Parcels], Floats], dug: Parcels, needed_t: float
    ) -> float:
        """Return the lowest excess over one limit that the piles can leave the `dug` coal.

        They take its worst blocks and give where that helps, but leave `needed_t` clean tonnes.
        """
        excess = excess_of(dug)
        poor = np.flatnonzero((excess > 0) & self.is_accepted[dug.block])
        poor = poor[np.argsort(-excess[poor] / dug.clean_t[poor], kind="stable")]
        optional = np.zeros(len(dug))
        optional[poor] = _first_shares(dug.raw_t[poor], self.take_raw_t)
        # What may be piled and each pile's offer are used the best first, as far as is needed.
        pile = self.offered.pile
        lots_t = np.append(dug.clean_t * optional, np.bincount(pile, self.offered.clean_t))
        lots = np.append(excess * optional, np.bincount(pile, excess_of(self.offered)))
        lots_t, lots = lots_t[lots_t > 0], lots[lots_t > 0]
        kept_t = float(dug.clean_t @ (1 - optional))
        best = np.argsort(lots / lots_t, kind="stable")
        used = _first_shares(lots_t[best].astype(float), needed_t - kept_t)
        used[lots[best] < 0] = 1.0  # a lot that keeps the limit helps, whether needed or not
        return float(excess @ (1 - optional) + lots[best] @ used)


def _first_shares(tonnes: Floats, wanted_t: float) -> Floats:
    """Return the share of each lot that is taken, in turn, to make up the wanted tonnes."""
    return np.asarray((wanted_t - tonnes.cumsum()) / tonnes + 1).clip(0, 1)


def pile_room(study: Study, before: CoalState, dug: Parcels) -> PileRoom:
    """Return the room of the piles in the period after a state, which digs this coal."""
    piles, lying, period = study.settings.pile, before.piles.coal, before.period + 1
    shares, is_accepted = np.zeros((len(piles), period)), np.zeros(len(study.blocks), dtype=bool)
    take_t = growth_t = 0.0
    for number, pile in enumerate(piles):
        size_t, least_t, most_off_t, least_off_t = (
            in_period(of, period)
            for of in (pile.max_t, pile.min_t, pile.max_reclaim_t, pile.min_reclaim_t)
        )
        held_t = lying.raw_t[lying.pile == number].sum()
        accepts = accepted_blocks(pile, study.blocks)
        offered_t = dug.raw_t[accepts[dug.block]].sum() if pile.accepts else np.inf
        off_t = max(min(held_t - least_t, most_off_t), min(least_off_t, held_t))
        shares[number, -1] = off_t / held_t if held_t else 0.0
        take_t += max(size_t - held_t + off_t, 0.0)
        growth_t += min(size_t - held_t, offered_t - least_off_t)
        is_accepted |= accepts
    return PileRoom(before.piles.reclaimed(shares, period), take_t, growth_t, is_accepted)

"""What the piles can give to a month that is being laid out, and take from it, with no solver."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.schedule.flows import Parcels
from workbench.schedule.piles import accepted_blocks
from workbench.schedule.state import CoalState
from workbench.settings.section import by_period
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
        self, excess_of: Callable[[Parcels], Floats], dug: Parcels, spare_t: float
    ) -> float:
        """Return the lowest excess over one limit that the piles can leave the `dug` coal.

        They take its worst blocks, up to `spare_t` clean tonnes, and give where that helps.
        """
        excess = excess_of(dug)
        poor = np.flatnonzero((excess > 0) & self.is_accepted[dug.block])
        poor = poor[np.argsort(-excess[poor] / dug.clean_t[poor], kind="stable")]
        taken = np.ones(len(poor))
        for tonnes, room_t in ((dug.raw_t[poor], self.take_raw_t), (dug.clean_t[poor], spare_t)):
            taken = np.minimum(taken, ((room_t - tonnes.cumsum()) / tonnes + 1).clip(0, 1))
        given = np.bincount(self.offered.pile, excess_of(self.offered)).clip(max=0)
        return float(excess.sum() - taken @ excess[poor] + given.sum())


def pile_room(study: Study, before: CoalState, dug: Parcels) -> PileRoom:
    """Return the room of the piles in the period after a state, which digs this coal."""
    piles, lying, period = study.settings.pile, before.piles.coal, before.period + 1
    shares, is_accepted = np.zeros((len(piles), period)), np.zeros(len(study.blocks), dtype=bool)
    take_t = growth_t = 0.0
    for number, pile in enumerate(piles):
        size_t, least_t, most_off_t, least_off_t = (
            float(by_period(of, period)[-1])
            for of in (pile.max_t, pile.min_t, pile.max_reclaim_t, pile.min_reclaim_t)
        )
        held_t, accepts = (
            lying.raw_t[lying.pile == number].sum(),
            accepted_blocks(pile, study.blocks),
        )
        offered_t = dug.raw_t[accepts[dug.block]].sum() if pile.accepts else np.inf
        off_t = max(min(held_t - least_t, most_off_t), min(least_off_t, held_t))
        shares[number, -1] = off_t / held_t if held_t else 0.0
        take_t += max(size_t - held_t + off_t, 0.0)
        growth_t += min(size_t - held_t, offered_t - least_off_t)
        is_accepted |= accepts
    return PileRoom(before.piles.reclaimed(shares, period), take_t, growth_t, is_accepted)

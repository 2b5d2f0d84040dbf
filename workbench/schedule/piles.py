"""Lasting piles as true mixtures: what lies on them, and what comes off."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.blocks import Blocks
from workbench.destinations import Destination
from workbench.schedule.facts import CoalFacts
from workbench.schedule.flows import Parcels
from workbench.settings.mine import Settings
from workbench.settings.piles import Pile

TRACE = 1e-11  # of a parcel: a pile that is never emptied keeps less and less of it, for ever


def no_reclaiming() -> Floats:
    return np.zeros((0, 0))


def reclaim_shares(reclaimed: Floats, piles: int, periods: int) -> Floats:
    """Return a copy of [pile, period - 1] shares in this shape, with 0 where they have none."""
    shares, known = np.zeros((piles, periods)), reclaimed[:piles, :periods]
    shares[: known.shape[0], : known.shape[1]] = known
    return shares


def accepted_blocks(pile: Pile, blocks: Blocks) -> Bools:
    """Return the blocks whose own qualities are within what a pile accepts."""
    accepted = np.ones(len(blocks), dtype=bool)
    for name, limits in pile.accepts.items():
        accepted &= blocks.quality[name] >= (-np.inf if limits.min is None else limits.min)
        accepted &= blocks.quality[name] <= (np.inf if limits.max is None else limits.max)
    return accepted


@dataclass(frozen=True, eq=False)
class Piles:
    """The coal on the piles, as it is at the end of each parcel's own period."""

    coal: Parcels
    heat_kept: Floats  # for each pile: the share of its heat that coal keeps through a period
    heats: tuple[str, ...]  # the qualities that measure heat

    def __len__(self) -> int:
        return len(self.heat_kept)

    @staticmethod
    def opening(blocks: Blocks, settings: Settings, facts: CoalFacts | None = None) -> "Piles":
        """Return the piles as the mine opens, or as they were measured after the closed periods."""
        piles, count = settings.pile, len(settings.pile)
        given = [settings.assay.constants | pile.opening_quality for pile in piles]
        coal = Parcels(
            blocks.seam_names,
            np.zeros(count, dtype=np.int64),
            np.zeros(count, dtype=np.int64),
            np.full(count, Destination.PILE),
            np.array([pile.opening_raw_t for pile in piles], dtype=float),
            np.array([pile.opening_clean_t for pile in piles], dtype=float),
            {name: np.array([of.get(name, np.nan) for of in given]) for name in blocks.quality},
            pile=np.arange(count),
        )
        if facts is not None:
            coal = facts.last_piles
        return Piles(
            coal.where((coal.raw_t > 0) & (coal.pile < count)),
            np.array([1 - pile.heat_loss_percent / 100 for pile in piles]),
            tuple(name for name in blocks.quality if settings.assay.kind_of(name) == "heat"),
        )

    def fed(self, sent: Parcels) -> "Piles":
        """Return the piles with those of some later parcels that are put on them."""
        is_piled = (sent.destination == Destination.PILE) & (sent.pile < len(self))
        return replace(self, coal=self.coal.plus(sent.where(is_piled)))

    def reclaimed(self, shares: Floats, last: int) -> Parcels:
        """Return the coal that [pile, period - 1] shares take off in the periods up to `last`."""
        taken = self._replay(shares, last)[0]
        return self._in_periods(taken, Destination.RECLAIMED)

    def held(self, shares: Floats, last: int) -> Parcels:
        """Return the coal that they leave on the piles at the end of each of those periods."""
        return self._in_periods(self._replay(shares, last)[1], Destination.PILE)

    def after(self, shares: Floats, period: int) -> "Piles":
        """Return the piles as they are at the end of `period`."""
        held = self._replay(shares, period)[1]
        held[:, :period] = 0.0
        return replace(self, coal=self._in_periods(held, Destination.PILE))

    def _replay(self, shares: Floats, last: int) -> tuple[Floats, Floats]:
        """Return [parcel, period]: the part of it that is taken off, and that is left."""
        coal, period = self.coal, np.arange(last + 1)
        share = np.pad(reclaim_shares(shares, len(self), last), ((0, 0), (1, 0)))[coal.pile]
        share = share * (period > coal.period[:, None])
        left = np.cumprod(1 - share, axis=1)
        return share * np.roll(left, 1, axis=1), left * (period >= coal.period[:, None])

    def _in_periods(self, parts: Floats, destination: Destination) -> Parcels:
        """Return [parcel, period] parts of the coal as parcels, each with the heat it then has."""
        parcel, period = np.nonzero(parts > TRACE)
        coal = self.coal.where(parcel).times(parts[parcel, period])
        kept = self.heat_kept[coal.pile] ** (period - coal.period)
        quality = {**coal.quality, **{name: coal.quality[name] * kept for name in self.heats}}
        to = np.full(len(coal), destination)
        return replace(coal, period=period, destination=to, quality=quality)

"""How coal moves in a plan: flows from blocks to destinations, and the coal that they carry."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.destinations import DELIVERY, Destination, Stream, delays
from workbench.settings.mine import Settings

SHARE_DECIMALS = 9  # as schedule.csv prints them, so that a plan is judged as it is exported
SHARE_TOLERANCE = 1e-6  # of a block: a smaller share is left over from rounding


@dataclass(frozen=True, eq=False)
class Flows:
    """Shares of blocks that go to a destination in a period. Every array has one value a flow."""

    block: Ints  # the source, as an index into Blocks
    period: Ints  # in which it is dug, from 1
    destination: Ints
    share: Floats  # of the whole block

    def __len__(self) -> int:
        return len(self.block)

    def where(self, chosen: Bools | Ints) -> "Flows":
        return Flows(*(column[chosen] for column in vars(self).values()))

    @property
    def is_sold(self) -> Bools:
        return np.asarray(self.destination != Destination.REJECT)

    def is_same_as(self, other: "Flows") -> bool:
        """Return whether both send the same shares the same ways, but for rounding."""
        both = Flows.joined(self, replace(other, share=-other.share))
        return bool((np.abs(both.share) <= SHARE_TOLERANCE).all())

    def counted_in(self, stream: Stream) -> Ints:
        """Return the period in which each flow is part of a stream, or -1 if it never is."""
        return period_counted(stream, self.period, self.destination)

    def within(self, left: Floats) -> "Flows":
        """Return the flows with no more of a block than is `left`. Its earliest digs give way."""
        flows = self.where(np.lexsort((-self.destination, -self.period, self.block)))
        running = flows.share.cumsum() - flows.share
        dug_later = running - running[np.searchsorted(flows.block, flows.block)]
        room = left[flows.block] - dug_later
        share = np.where(room > flows.share - SHARE_TOLERANCE / 10, flows.share, room)
        return replace(flows, share=share).where(share > SHARE_TOLERANCE / 10)

    def last_period(self) -> int:
        """Return the last period in which any of this coal is dug or delivered."""
        return int(np.maximum(self.period, self.counted_in(DELIVERY)).max(initial=0))

    def share_left(self, block_count: int) -> Floats:
        """Return the share of each block that these flows leave in the ground."""
        left = 1 - np.bincount(self.block, self.share, block_count)
        return np.where(left > SHARE_TOLERANCE, left, 0.0)

    def digs(self) -> "Digs":
        """Return the same flows with one entry for each block and period."""
        span = int(self.block.max(initial=0)) + 1
        keys, dig = np.unique(self.period * span + self.block, return_inverse=True)
        shares = np.zeros((len(Destination), len(keys)))
        np.add.at(shares, (self.destination, dig), self.share)
        return Digs(keys % span, keys // span, *shares)

    @staticmethod
    def none() -> "Flows":
        whole_numbers = np.zeros(0, dtype=np.int64)
        return Flows(whole_numbers, whole_numbers, whole_numbers, np.zeros(0))

    @staticmethod
    def joined(*parts: "Flows") -> "Flows":
        """Return the parts as one, by period, block and destination, with repeats added up."""
        block, period, destination, share = map(
            np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)
        )
        shape = int(period.max(initial=0)) + 1, int(block.max(initial=0)) + 1, len(Destination)
        keys, flow = np.unique(
            np.ravel_multi_index((period, block, destination), shape), return_inverse=True
        )
        period, block, destination = np.unravel_index(keys, shape)
        share = np.bincount(flow, share, len(keys)).astype(float)
        return Flows(block, period, destination, share).where(share != 0)


@dataclass(frozen=True, eq=False)
class Digs:
    """Flows as a dig list shows them: one entry for each block and period, by period and block.

    There is one array of shares for each destination. Shares are of the whole block.
    """

    block: Ints
    period: Ints
    direct: Floats
    stockpiled: Floats
    rejected: Floats

    def __len__(self) -> int:
        return len(self.block)

    @property
    def sold(self) -> Floats:
        return self.direct + self.stockpiled

    @property
    def removed(self) -> Floats:
        return self.sold + self.rejected

    def where(self, chosen: Bools | Ints) -> "Digs":
        return Digs(*(column[chosen] for column in vars(self).values()))

    def removed_by(self, period: int, block_count: int) -> Floats:
        """Return the share of each block that is gone at the end of `period`."""
        weights = self.removed * (self.period <= period)
        return np.bincount(self.block, weights, block_count).astype(float)


@dataclass(frozen=True, eq=False)
class Parcels:
    """The coal that flows carry, or that lay in stock. Every array has one value a parcel."""

    seam_names: tuple[str, ...]
    seam: Ints
    period: Ints  # in which it was sent to its destination; 0 for the opening stock
    destination: Ints
    raw_t: Floats
    clean_t: Floats
    quality: Mapping[str, Floats]  # after cleaning, on the contract's basis; NaN if unknown

    def __len__(self) -> int:
        return len(self.period)

    def counted_in(self, stream: Stream) -> Ints:
        """Return the period in which each parcel is part of a stream, or -1 if it never is."""
        return period_counted(stream, self.period, self.destination)

    def where(self, chosen: Bools) -> "Parcels":
        seam_names, *columns, quality = vars(self).values()
        seam, period, destination, raw_t, clean_t = (column[chosen] for column in columns)
        grades = {name: values[chosen] for name, values in quality.items()}
        return Parcels(seam_names, seam, period, destination, raw_t, clean_t, grades)

    def times(self, share: float) -> "Parcels":
        return replace(self, raw_t=self.raw_t * share, clean_t=self.clean_t * share)

    def plus(self, other: "Parcels") -> "Parcels":
        return Parcels(
            self.seam_names,
            np.append(self.seam, other.seam),
            np.append(self.period, other.period),
            np.append(self.destination, other.destination),
            np.append(self.raw_t, other.raw_t),
            np.append(self.clean_t, other.clean_t),
            {name: np.append(own, other.quality[name]) for name, own in self.quality.items()},
        )


def parcels_of(blocks: Blocks, flows: Flows) -> Parcels:
    """Return the coal in each flow.

    Only this function says that a block has one clean tonnage and one set of qualities, whichever
    destination it goes to. The ledger and the scheduler's model both take their coal from it.
    """
    return Parcels(
        blocks.seam_names,
        blocks.seam[flows.block],
        flows.period,
        flows.destination,
        blocks.raw_t[flows.block] * flows.share,
        blocks.clean_t[flows.block] * flows.share,
        {name: values[flows.block] for name, values in blocks.quality.items()},
    )


def saleable_coal(blocks: Blocks, share: Floats) -> Parcels:
    """Return one parcel for each block: the coal that selling its `share` at once would give."""
    block = np.arange(len(blocks))
    direct = np.full(len(blocks), Destination.DIRECT)
    return parcels_of(blocks, Flows(block, np.zeros_like(block), direct, share))


def opening_stock(blocks: Blocks, settings: Settings) -> Parcels:
    """Return the stockpile that the mine opens with: one parcel, or none if it is empty."""
    opening, count = settings.opening, int(settings.opening.stock_clean_t > 0)
    quality = settings.assay.constants | opening.quality
    return Parcels(
        blocks.seam_names,
        np.zeros(count, dtype=np.int64),
        np.zeros(count, dtype=np.int64),
        np.full(count, Destination.STOCKPILE),
        np.full(count, opening.stock_raw_t),
        np.full(count, opening.stock_clean_t),
        {name: np.full(count, quality.get(name, np.nan)) for name in blocks.quality},
    )


def period_counted(stream: Stream, period: Ints, destination: Ints) -> Ints:
    """Return the period in which each flow is part of a stream, or -1 if it never is."""
    delay = np.array(delays(stream))[destination]
    return np.where(delay >= 0, period + delay, -1)

"""How coal moves in a plan: flows from blocks to destinations, and the coal that they carry."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import UNWASHED
from workbench.destinations import DELIVERY, Destination, Stream, delays
from workbench.settings.mine import Settings

SHARE_DECIMALS = 9  # as schedule.csv prints them, so that a plan is judged as it is exported
SHARE_TOLERANCE = 1e-6  # of a block: a smaller share is left over from rounding
NO_BLOCK = -1  # the source of coal that was measured, or that the mine opened with


def left_out() -> Any:
    """Return an array that stands for one which is not given, and which gets its usual values."""
    return np.zeros(0)


def fill_left_out(record: object, count: int, **usual: Any) -> None:
    """Give each named array of a frozen record its usual values, unless it has `count` of them."""
    for name, values in usual.items():
        if not count or len(getattr(record, name)) != count:
            vars(record)[name] = np.full(count, values)


@dataclass(frozen=True, eq=False)
class Flows:
    """Shares of blocks that go to a destination in a period. Every array has one value a flow."""

    block: Ints  # the source, as an index into Blocks
    period: Ints  # in which it is dug, from 1
    destination: Ints
    share: Floats  # of the whole block
    pile: Ints = field(default_factory=left_out)  # which one, where the destination is a pile
    cut: Floats = field(default_factory=left_out)  # the density at which it is washed, or UNWASHED

    def __post_init__(self) -> None:
        fill_left_out(self, len(self), pile=0, cut=UNWASHED)

    def __len__(self) -> int:
        return len(self.block)

    def where(self, chosen: Bools | Ints) -> "Flows":
        return Flows(*(column[chosen] for column in vars(self).values()))

    def plus(self, other: "Flows") -> "Flows":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Flows(*(np.concatenate(pair) for pair in pairs))

    @property
    def is_sold(self) -> Bools:
        return np.asarray(self.destination != Destination.REJECT)

    def is_same_as(self, other: "Flows") -> bool:
        """Return whether both send the same shares the same ways, but for rounding."""
        return not len(self.less(other))

    def less(self, other: "Flows") -> "Flows":
        """Return by how much these send more than the others, wherever that is not rounding."""
        both = Flows.joined(self, replace(other, share=-other.share))
        return both.where(np.abs(both.share) > SHARE_TOLERANCE)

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
        washed = np.bincount(dig, self.share * (self.cut != UNWASHED), len(keys)).astype(float)
        direct, stockpiled, rejected, piled = shares[: Destination.RECLAIMED]
        return Digs(keys % span, keys // span, direct, stockpiled, rejected, piled, washed)

    @staticmethod
    def none() -> "Flows":
        whole_numbers = np.zeros(0, dtype=np.int64)
        return Flows(whole_numbers, whole_numbers, whole_numbers, np.zeros(0))

    @staticmethod
    def joined(*parts: "Flows") -> "Flows":
        """Return the parts as one, by period, block and destination, with repeats added up."""
        block, period, destination, share, pile, cut = map(
            np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)
        )
        pile = pile * (destination == Destination.PILE)
        cuts, cut = np.unique(cut * (destination != Destination.REJECT), return_inverse=True)
        places = period, block, destination, pile, cut
        shape = [int(place.max(initial=0)) + 1 for place in places]
        keys, flow = np.unique(np.ravel_multi_index(places, shape), return_inverse=True)
        period, block, destination, pile, cut = np.unravel_index(keys, shape)
        share = np.bincount(flow, share, len(keys)).astype(float)
        return Flows(block, period, destination, share, pile, cuts[cut]).where(share != 0)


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
    piled: Floats
    washed: Floats  # the part of `sold` that the plan sends through the wash plant

    def __len__(self) -> int:
        return len(self.block)

    @property
    def sold(self) -> Floats:
        """All that is dug for sale, though coal on a pile may never be sold."""
        return self.direct + self.stockpiled + self.piled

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
    block: Ints = field(default_factory=left_out)  # that it came from, or NO_BLOCK
    pile: Ints = field(default_factory=left_out)  # that it went to or came off, if any
    cut: Floats = field(default_factory=left_out)  # the density at which it was washed, or UNWASHED
    feed_t: Floats = field(default_factory=left_out)  # its raw tonnes, unless it bypasses the plant

    def __post_init__(self) -> None:
        fill_left_out(self, len(self), block=NO_BLOCK, pile=0, cut=UNWASHED, feed_t=self.raw_t)

    def __len__(self) -> int:
        return len(self.period)

    def counted_in(self, stream: Stream) -> Ints:
        """Return the period in which each parcel is part of a stream, or -1 if it never is."""
        return period_counted(stream, self.period, self.destination)

    def _arrays(self) -> dict[str, Any]:
        return {name: of for name, of in vars(self).items() if isinstance(of, np.ndarray)}

    def where(self, chosen: Bools | Ints) -> "Parcels":
        quality = {name: values[chosen] for name, values in self.quality.items()}
        arrays = {name: values[chosen] for name, values in self._arrays().items()}
        return Parcels(self.seam_names, quality=quality, **arrays)

    def times(self, share: Floats | float) -> "Parcels":
        raw_t, clean_t, feed_t = (of * share for of in (self.raw_t, self.clean_t, self.feed_t))
        return replace(self, raw_t=raw_t, clean_t=clean_t, feed_t=feed_t)

    def plus(self, other: "Parcels") -> "Parcels":
        if not len(other):
            return self
        quality = {name: np.append(own, other.quality[name]) for name, own in self.quality.items()}
        arrays = {name: np.append(own, vars(other)[name]) for name, own in self._arrays().items()}
        return Parcels(self.seam_names, quality=quality, **arrays)


def parcels_of(blocks: Blocks, flows: Flows) -> Parcels:
    """Return the coal in each flow.

    Only this function says what clean tonnes and qualities a block gives, washed at a cut or not.
    The ledger and the scheduler's model both take their coal from it.
    """
    block, cut = flows.block, flows.cut
    raw_t, clean_t = blocks.raw_t[block] * flows.share, blocks.clean_t[block] * flows.share
    quality, feed_t = {name: values[block] for name, values in blocks.quality.items()}, raw_t
    if blocks.washability is not None:
        is_washed = cut != UNWASHED
        plant_yield, changed = blocks.washability.product(block[is_washed], cut[is_washed])
        clean_t[is_washed], feed_t = raw_t[is_washed] * plant_yield, raw_t * is_washed
        for name, values in changed.items():
            quality[name][is_washed] = values
    where = blocks.seam_names, blocks.seam[block], flows.period, flows.destination
    return Parcels(*where, raw_t, clean_t, quality, block, flows.pile, cut, feed_t)


def saleable_coal(blocks: Blocks, share: Floats, cut: Floats | float = UNWASHED) -> Parcels:
    """Return one parcel for each block: the coal that selling its `share` at once would give."""
    block = np.arange(len(blocks))
    direct = np.full(len(blocks), Destination.DIRECT)
    flows = Flows(block, np.zeros_like(block), direct, share, cut=np.full(len(blocks), cut))
    return parcels_of(blocks, flows)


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

"""What a plan delivers, stocks and rejects in each period."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.bases import mass_share
from workbench.deposit.blocks import Blocks
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings


@dataclass(frozen=True, eq=False)
class Lots:
    """Heaps of coal, with one value a heap in every array. An empty heap's qualities are NaN."""

    raw_t: Floats
    clean_t: Floats
    quality: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Ledger:
    """One heap a period. The `_by_seam` entries have one `Lots` a seam, top seam first."""

    shipped: Lots  # the delivery: coal sent straight on, and the stock of the period before
    delivered: Lots  # sent straight on
    stockpiled: Lots
    rejected: Lots
    delivered_by_seam: tuple[Lots, ...]
    stockpiled_by_seam: tuple[Lots, ...]
    rejected_by_seam: tuple[Lots, ...]

    @property
    def sold_t(self) -> float:
        return float(self.shipped.clean_t.sum())

    @property
    def rejected_t(self) -> float:
        return float(self.rejected.clean_t.sum())


def blending_t(blocks: Blocks, settings: Settings, quality: str) -> Floats:
    """The tonnes of each block that weigh `quality` in a blend: those on its basis."""
    return blocks.clean_t * mass_share(blocks.quality, settings.basis_of(quality))


def heap_up(
    blocks: Blocks, settings: Settings, block: Ints, share: Floats, heap: Ints, count: int
) -> Lots:
    """Put `share` of each `block` on its `heap`, one of `count`. Later heaps are left out."""

    def total(per_block: Floats) -> Floats:
        return np.bincount(heap, per_block[block] * share, count)[:count].astype(float)

    def blend(name: str) -> Floats:
        weight_t = blending_t(blocks, settings, name)
        mass_t = total(weight_t)
        return total(weight_t * blocks.quality[name]) / np.where(mass_t > 1e-6, mass_t, np.nan)

    return Lots(total(blocks.raw_t), total(blocks.clean_t), {q: blend(q) for q in blocks.quality})


def opening_stock(blocks: Blocks, settings: Settings) -> Blocks:
    """The stockpile that period 1 delivers, as one block. A quality that is not given is NaN."""
    opening, nowhere = settings.opening, np.zeros(1, dtype=np.int64)
    quality = settings.assay.constants | opening.quality
    return Blocks(
        blocks.seam_names,
        np.array(["opening stock"]),
        nowhere,
        nowhere,
        nowhere,
        nowhere,
        np.array([opening.stock_raw_t]),
        np.array([opening.stock_clean_t]),
        {name: np.array([quality.get(name, np.nan)]) for name in blocks.quality},
    )


def _with_opening_stock(shipped: Lots, blocks: Blocks, settings: Settings, plan: Plan) -> Lots:
    if not settings.opening.stock_clean_t:
        return shipped
    stock, first = opening_stock(blocks, settings), np.arange(plan.periods) == 0
    dug = plan.digs.where(plan.digs.period == 1)

    def blend(name: str) -> Floats:
        dug_t = blending_t(blocks, settings, name)[dug.block] * dug.delivered
        weights = np.append(dug_t, blending_t(stock, settings, name))
        values = np.append(blocks.quality[name][dug.block], stock.quality[name])
        return np.where(first, weights @ values / weights.sum(), shipped.quality[name])

    return Lots(
        shipped.raw_t + first * stock.raw_t,
        shipped.clean_t + first * stock.clean_t,
        {name: blend(name) for name in blocks.quality},
    )


def ledger(blocks: Blocks, settings: Settings, plan: Plan) -> Ledger:
    digs, count = plan.digs, plan.periods

    def lots(share: Floats) -> Lots:
        return heap_up(blocks, settings, digs.block, share, digs.period - 1, count)

    def by_seam(share: Floats) -> tuple[Lots, ...]:
        seam = blocks.seam[digs.block]
        return tuple(lots(share * (seam == index)) for index in range(len(blocks.seam_names)))

    shipped = heap_up(
        blocks,
        settings,
        np.tile(digs.block, 2),
        np.concatenate([digs.delivered, digs.stockpiled]),
        np.concatenate([digs.period - 1, digs.period]),
        count,
    )
    shipped = _with_opening_stock(shipped, blocks, settings, plan)
    shares = digs.delivered, digs.stockpiled, digs.rejected
    delivered, stockpiled, rejected = map(lots, shares)
    return Ledger(shipped, delivered, stockpiled, rejected, *map(by_seam, shares))

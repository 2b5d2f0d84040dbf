"""The washability curves of some of one seam's coal, as a coal preparation engineer draws them."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.washability import UNWASHED
from workbench.schedule.plan import Plan

STEPS = 200  # of the yield, at which a cumulative curve looks smooth


@dataclass(frozen=True, eq=False)
class WashabilityCurves:
    """The fractions of a mixture of blocks, lightest first. Masses are in % of it."""

    edges: Floats  # one more than the fractions
    mass: Floats
    ash: Floats  # NaN for an empty fraction, or where the blocks have no ash

    @property
    def floats(self) -> Floats:
        """The cumulative floats at each edge."""
        return np.append(0, self.mass.cumsum())

    @property
    def raw_ash(self) -> float:
        return float(self.floats_ash(self.floats[-1:])[0])

    def fine_yields(self) -> Floats:
        """Return rising yields between 0 and 100 %, which include those of the edges."""
        yields = np.union1d(np.linspace(0, 100, STEPS + 1), self.floats).round(9)
        return yields[(yields > 0) & (yields < 100)]

    def floats_ash(self, yields: Floats) -> Floats:
        """Return the ash of the floats that an ideal vessel makes at each yield."""
        return self._ash_in_floats(yields) / yields

    def sinks_ash(self, yields: Floats) -> Floats:
        """Return the ash of the sinks at each yield under 100 %."""
        return (100 * self.raw_ash - self._ash_in_floats(yields)) / (100 - yields)

    def _ash_in_floats(self, yields: Floats) -> Floats:
        content = np.where(self.mass > 0, self.mass * self.ash, 0)
        return np.asarray(np.interp(yields, self.floats, np.append(0, content.cumsum())))


def curves_of(blocks: Blocks, seam: int, share: Floats) -> WashabilityCurves | None:
    """Return the curves of these shares of a seam's blocks, or None if they hold no coal."""
    raw_t = blocks.raw_t * share * (blocks.seam == seam)
    if (curves := blocks.washability) is None or not raw_t.any():
        return None
    edges = np.unique(curves.edges[raw_t.argmax()])  # without the padding
    mass_t = (raw_t[:, None] * curves.mass)[:, : len(edges) - 1]
    of_blocks = curves.quality[curves.ash][:, : len(edges) - 1] if curves.ash else np.nan
    total_t = mass_t.sum(axis=0)
    ash = (mass_t * of_blocks).sum(axis=0) / np.where(total_t > 0, total_t, np.nan)
    return WashabilityCurves(edges, 100 * total_t / total_t.sum(), ash)


def washed_in(plan: Plan, period: int, block_count: int) -> Floats:
    """Return the share of each block that a period feeds to the plant."""
    flows = plan.flows.where((plan.flows.period == period) & (plan.flows.cut != UNWASHED))
    return np.bincount(flows.block, flows.share, block_count).astype(float)

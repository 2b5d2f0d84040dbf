"""A coal schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints

SHARE_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Digs:
    """One entry for each block and period in which some of it is dug, by period and then block.

    Shares are of the whole block. Coal stockpiled in one period is delivered in the next.
    """

    block: Ints  # index into Blocks
    period: Ints  # from 1
    delivered: Floats
    stockpiled: Floats
    rejected: Floats

    def __len__(self) -> int:
        return len(self.block)

    @property
    def sold(self) -> Floats:
        return self.delivered + self.stockpiled

    @property
    def removed(self) -> Floats:
        return self.delivered + self.stockpiled + self.rejected

    def where(self, chosen: Bools | Ints) -> "Digs":
        return Digs(*(column[chosen] for column in vars(self).values()))

    def removed_by(self, period: int, block_count: int) -> Floats:
        """The share of each block that is gone at the end of `period`."""
        weights = self.removed * (self.period <= period)
        return np.bincount(self.block, weights, block_count).astype(float)

    @staticmethod
    def none() -> "Digs":
        whole, share = np.zeros(0, dtype=np.int64), np.zeros(0)
        return Digs(whole, whole, share, share, share)

    @staticmethod
    def joined(*parts: "Digs") -> "Digs":
        """The parts as one, in order, with the entries of one block and period added up."""
        block, period, *shares = (
            np.concatenate(columns)
            for columns in zip(*(vars(part).values() for part in parts), strict=True)
        )
        span = int(block.max(initial=0)) + 1
        keys, entry = np.unique(period * span + block, return_inverse=True)
        sums = [np.bincount(entry, share, len(keys)).astype(float) for share in shares]
        return Digs(keys % span, keys // span, *sums)


@dataclass(frozen=True)
class Binding:
    """A limit that holds sales back in one period, with the order of digging as it stands."""

    period: int
    limit: str  # such as "ash at most 36"
    easing: str  # one step, such as "0.1 higher"
    worth_t: float  # more clean tonnes sold for that step, at the margin


@dataclass(frozen=True, eq=False)
class Plan:
    digs: Digs
    periods: int
    whole_life: bool  # every block ends sold or rejected, and the last period may be short
    bound_t: float  # no plan that keeps the rules sells more
    method: str = "recovery"
    notes: tuple[str, ...] = ()  # sentences for the planner
    solvers: Mapping[str, str] = field(default_factory=dict)  # by step: the solver and its status
    overlap: bool = False  # the last period belongs to the next run too, and has no tonnage limits
    bindings: tuple[Binding, ...] = ()

    def through(self, period: int) -> "Plan":
        """The plan's first periods, as a plan of that many."""
        if period >= self.periods:
            return self
        return replace(
            self,
            digs=self.digs.where(self.digs.period <= period),
            periods=period,
            whole_life=False,
            overlap=False,
            notes=(),
            bindings=tuple(binding for binding in self.bindings if binding.period <= period),
        )

"""What a month dug of each block beside its plan, as the planner corrects it."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.errors import InputError
from workbench.schedule.frames import NEVER
from workbench.study.month_end.closing import ROUNDED_SHARE, left_for
from workbench.study.month_end.dug_coal import DugCoal, coal_as_planned, with_rejection_as_planned
from workbench.study.study import Study


@dataclass(frozen=True, eq=False)
class MonthDigging:
    """Each array has one value for each block, and each share is of the whole block."""

    study: Study
    period: int
    planned: DugCoal
    actual: DugCoal
    left: Floats  # by the other closed months
    rejected_part: Floats  # of whatever is dug, by the plan
    next_month: Ints  # the first later one that is to dig it, or NEVER

    @classmethod
    def as_planned(cls, study: Study, period: int) -> "MonthDigging":
        count, planned = len(study.blocks), coal_as_planned(study, period)
        whole = with_rejection_as_planned(study, period, np.ones(count), np.zeros(count, bool), [])
        digs, next_month = (study.longest_plan or study).digs, np.full(count, NEVER)
        later = digs.where(digs.period > max(period, len(study.closed)))
        np.minimum.at(next_month, later.block, later.period)
        return cls(
            study, period, planned, planned, left_for(study, period), whole.rejected, next_month
        )

    @property
    def planned_raw_t(self) -> float:
        """What the month was to dig, with any of it that a later closed month has dug instead."""
        if self.period > len(self.study.closed):
            return float(self.study.blocks.raw_t @ self.planned.dug)
        ground = self.study.closed[self.period - 1].ground
        return float(ground.blocks.raw_t @ ground.planned)

    @property
    def is_concerned(self) -> Bools:
        """Whether the month dug each block, or was to."""
        return self.planned.dug + self.actual.dug > 0

    def with_coal(self, coal: DugCoal, seam: int | None = None) -> "MonthDigging":
        """Return it with other shares for every block, or for those of one seam."""
        is_kept = self.study.blocks.seam != seam if seam is not None else False
        dug = np.where(is_kept, self.actual.dug, coal.dug)
        rejected = np.where(is_kept, self.actual.rejected, coal.rejected)
        return replace(self, actual=DugCoal(dug, rejected))

    def switched(self, block: int) -> "MonthDigging":
        """Return it with a dug block not dug, and any other dug: as planned, or else whole."""
        if self.actual.dug[block] > 0:
            return self.with_dug(block, 0.0)
        return self.with_dug(block, self.planned.dug[block] or self.left[block])

    def with_dug(self, block: int, share: float) -> "MonthDigging":
        """Return it with this share dug, and as much of that rejected as before.

        Raises InputError for more than is left.
        """
        left, was_dug = self.left[block], self.actual.dug[block]
        if not 0 <= share <= left + ROUNDED_SHARE:
            blocks = self.study.blocks
            raise InputError.of(
                f"Block {blocks.name[block]} has {100 * left:.4g} % left to dig, which is "
                f"{left * blocks.raw_t[block]:,.0f} raw t.",
                "Give from 0 up to that.",
            )
        part = self.actual.rejected[block] / was_dug if was_dug else self.rejected_part[block]
        return self._with_shares(block, min(share, left), min(share, left) * part)

    def with_rejected(self, block: int, share: float) -> "MonthDigging":
        """Return it with this share rejected. Raises InputError for more than was dug."""
        dug = self.actual.dug[block]
        if not 0 <= share <= dug + ROUNDED_SHARE:
            raise InputError.of(
                f"Only {100 * dug:.4g} % of block {self.study.blocks.name[block]} was dug.",
                "Give from 0 up to that. Rejected coal counts as dug, even in the floor.",
            )
        return self._with_shares(block, dug, min(share, dug))

    def _with_shares(self, block: int, dug: float, rejected: float) -> "MonthDigging":
        coal = DugCoal(self.actual.dug.copy(), self.actual.rejected.copy())
        coal.dug[block], coal.rejected[block] = dug, rejected
        return replace(self, actual=coal)

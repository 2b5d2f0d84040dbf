"""The month and the working area that the editor shows for each block."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.schedule.areas import WorkingAreas
from workbench.schedule.flows import Flows
from workbench.schedule.moves import MOVED
from workbench.schedule.plan import Plan
from workbench.study.study import Study


@dataclass(frozen=True, eq=False)
class BlockMonths:
    """Each array has one value for each block. A month or an area of 0 means none."""

    month: Ints  # that digs most of it or, where accepted months leave some, most of that
    other_month: Ints  # that digs the next largest part of a split block
    area: Ints  # the number of its working area in `month`
    rejected: Floats  # the share of it


def block_months(study: Study) -> BlockMonths:
    return _block_months(study.plan, study.areas, study.accepted, len(study.blocks))


@lru_cache(1)
def _block_months(
    plan: Plan | None, areas: WorkingAreas | None, accepted: int, count: int
) -> BlockMonths:
    digs = plan.digs if plan else Flows.none().digs()
    order = np.lexsort((-digs.removed, digs.period <= accepted, digs.block))
    block = digs.block[order]
    rank = np.arange(len(order)) - np.searchsorted(block, block)
    first, second = order[rank == 0], order[(rank == 1) & (digs.removed[order] > MOVED)]
    month, other_month, area = np.zeros((3, count), dtype=np.int64)
    month[digs.block[first]] = digs.period[first]
    other_month[digs.block[second]] = digs.period[second]
    if areas is not None:
        area[digs.block[first]] = areas.number[first]
    rejected = np.bincount(digs.block, digs.rejected, count).astype(float)
    return BlockMonths(month, other_month, area, rejected)


def areas_in(study: Study, month: int) -> Ints:
    """Return the number of each block's working area in a month, or 0 for none."""
    area, is_own = np.zeros(len(study.blocks), dtype=np.int64), study.digs.period == month
    if study.areas is not None:
        area[study.digs.block[is_own]] = study.areas.number[is_own]
    return area


def area_around(study: Study, block: int) -> Ints:
    """Return the blocks of this block's working area, or itself if it is in none."""
    shown = block_months(study)
    if not shown.area[block]:
        return np.array([block])
    return np.flatnonzero(areas_in(study, int(shown.month[block])) == shown.area[block])

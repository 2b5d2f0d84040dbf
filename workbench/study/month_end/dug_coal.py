"""What a period dug of each block, and the part of that which the plan says was rejected."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.errors import Problem, note
from workbench.schedule.flows import SHARE_TOLERANCE
from workbench.schedule.verify import undercut
from workbench.study.ground import ground_of
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.closing import left_for
from workbench.study.month_end.history import shares_on
from workbench.study.study import Study


@dataclass(frozen=True, eq=False)
class DugCoal:
    """Two shares of the whole of each block."""

    dug: Floats  # in the period, rejected or not
    rejected: Floats


def gone_before(study: Study, period: int) -> Floats:
    """Return the share of each block that the closed periods before this one dug."""
    flows = study.flows
    return 1 - flows.where(flows.period < period).share_left(len(study.blocks))


def coal_as_planned(study: Study, period: int) -> DugCoal:
    """Return what the first open period is to dig, or what a closed one was to."""
    left = left_for(study, period)
    if period <= len(study.closed):
        planned = study.closed[period - 1].ground.as_planned()
        return DugCoal(*shares_on(planned, ground_of(study), left))
    actuals = actuals_as_planned(study)
    dug = np.minimum(actuals.dug, left)
    return DugCoal(dug, np.minimum(actuals.rejected, dug))


def with_rejection_as_planned(
    study: Study, period: int, dug: Floats, may_lie_unseen: Bools, problems: list[Problem]
) -> DugCoal:
    """Return the dug shares, of which as much is rejected as the plan rejects of each block.

    No survey shows rejected coal that was left in the floor. So a block that `may_lie_unseen`,
    and that this period was to reject, counts as rejected once all that covers it is gone.
    """
    planned, left = coal_as_planned(study, period), left_for(study, period)
    is_due = (planned.dug > dug) & (planned.dug - planned.rejected < SHARE_TOLERANCE)
    is_due &= may_lie_unseen
    while is_due.any():
        is_done = np.where(is_due, planned.dug, dug) > left - SHARE_TOLERANCE
        is_begun = np.where(is_due, 1, 2)
        is_covered = undercut(study.blocks, study.settings, is_begun, np.where(is_done, 1, 2))
        if not is_covered.any():
            break
        is_due &= ~is_covered
    if is_due.any():
        unseen_t = study.blocks.raw_t @ ((planned.dug - dug) * is_due)
        message = f"{unseen_t:,.0f} raw t that the plan rejects count as left in the floor."
        problems.append(note(message, kind="left in the floor"))
    dug = np.where(is_due, planned.dug, dug)
    return DugCoal(dug, dug * _rejected_part(study, period, planned))


def _rejected_part(study: Study, period: int, planned: DugCoal) -> Floats:
    """Return the part of each block's digging that is rejected: in the period, or else later."""
    digs = study.longest_plan.digs if study.longest_plan else study.digs
    digs = digs.where(digs.period >= period)
    dug, rejected = (
        np.where(planned.dug > 0, own, np.bincount(digs.block, later, len(study.blocks)))
        for own, later in ((planned.dug, digs.removed), (planned.rejected, digs.rejected))
    )
    return np.asarray(rejected / np.where(dug > 0, dug, 1.0))


def dug_of_lattice(study: Study, period: int, laid: Floats, sliver: float) -> Floats:
    """Return what a period dug, from the share of the ground that is gone by its end.

    `laid` is [seam, across, along], and counts the coal that was mined before period 1 too. A
    change of less than `sliver` is none, and a rest of less than that is gone.
    """
    gone, left = gone_before(study, period), left_for(study, period)
    opened = on_blocks(study, study.model.terrain.mined if study.model.terrain else None)
    dug = (on_blocks(study, laid) - opened) / (1 - opened) - gone
    return without_slivers(dug, left, sliver)


def without_slivers(dug: Floats, left: Floats, sliver: float) -> Floats:
    """Return the shares within those left, with one near nothing or near all made just that."""
    is_nearer_all = (left - dug < sliver) & (dug > left / 2)
    return np.where(is_nearer_all, left, np.where(dug < sliver, 0.0, np.minimum(dug, left)))


def on_blocks(study: Study, laid: Floats | None) -> Floats:
    """Return each block's entry of an array [seam, across, along]; 0 without one."""
    blocks, terrain = study.blocks, study.model.terrain
    if laid is None or terrain is None:
        return np.zeros(len(blocks))
    return np.asarray(laid[blocks.seam, *terrain.grid.index(blocks.row, blocks.column)])


def gone_on_lattice(study: Study, share: Floats) -> Floats:
    """Return the ground that is gone, [seam, across, along], once these shares of blocks are."""
    blocks, terrain = study.blocks, study.model.terrain
    assert terrain is not None
    shape = len(terrain.seams), terrain.grid.rows, terrain.grid.columns
    laid = np.zeros(shape) if terrain.mined is None else terrain.mined.copy()
    place = blocks.seam, *terrain.grid.index(blocks.row, blocks.column)
    laid[place] += (1 - laid[place]) * share
    return laid

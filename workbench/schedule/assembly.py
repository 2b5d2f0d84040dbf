"""From what a method found to a verified plan."""

from dataclasses import replace

import numpy as np

from workbench.errors import SolverError
from workbench.schedule.brief import CRUMB
from workbench.schedule.ledger import ledger
from workbench.schedule.network import FACE
from workbench.schedule.plan import SHARE_DECIMALS, Digs, Plan
from workbench.schedule.remarks import remarks
from workbench.schedule.task import Found, Task
from workbench.schedule.verify import verify, verify_frames
from workbench.settings.section import by_period


def assemble(task: Task, found: Found) -> Plan:
    """The accepted periods and the new ones, up to the brief's horizon."""
    brief = task.brief
    digs = Digs.joined(brief.done, _digs(task, found))
    periods = int((digs.period + (digs.stockpiled > 0)).max())
    method = brief.settings.plan.method
    plan = Plan(
        digs, periods, True, _bound_t(task, found), method, found.notes, dict(found.solvers)
    )
    if brief.horizon is not None and (periods > brief.horizon or task.partial or not brief.overlap):
        digs = digs.where(digs.period <= brief.horizon)
        overlap = brief.overlap is not None
        plan = replace(plan, digs=digs, periods=brief.horizon, whole_life=False, overlap=overlap)
    # The bound is exact and the shares are rounded, so the two can cross by grams.
    sold_t = ledger(brief.blocks, brief.settings, plan).sold_t
    plan = replace(plan, bound_t=sold_t) if 0 < sold_t - plan.bound_t < 1 else plan
    faults = verify(brief.blocks, brief.settings, plan)
    if faults := faults or verify_frames(brief.blocks, plan, brief.in_force, brief.accepted):
        raise SolverError("The plan failed its check, and was set aside. " + " ".join(faults))
    return replace(plan, notes=(*plan.notes, *remarks(brief, plan)))


def _bound_t(task: Task, found: Found) -> float:
    """Accepted periods count as they are. A fixed number of periods can also sell only its fill."""
    brief, blocks = task.brief, task.brief.blocks
    bound_t = (
        brief.settings.opening.stock_clean_t + blocks.clean_t[brief.done.block] @ brief.done.sold
    )
    left_t = (blocks.clean_t * brief.left) @ ~brief.in_force.reject
    bound_t = bound_t + min(float(left_t), found.bound * task.unit_t)
    if brief.horizon is not None:
        bound_t = np.minimum(bound_t, by_period(brief.settings.contract.max_t, brief.horizon).sum())
    return float(bound_t)


def _digs(task: Task, found: Found) -> Digs:
    """What is not sold of a block is rejected as soon as nothing more of it is to be sold."""
    network, sales, brief = task.network, found.sales, task.brief
    block, offset = network.block[sales.node], brief.accepted + 1
    direct, stocked = (
        (share * brief.left[block]).round(SHARE_DECIMALS) for share in (sales.direct, sales.stocked)
    )
    sold = Digs(block, sales.period + offset, direct, stocked, np.zeros(len(block)))
    rest = brief.left[network.block] - np.bincount(sales.node, direct + stocked, len(network))
    node = np.flatnonzero((network.block != FACE) & (rest > CRUMB / 2))
    finish, nothing = found.problem.finishes(sales)[0][node], np.zeros(len(node))
    rejected = rest[node].round(SHARE_DECIMALS)
    return Digs.joined(
        sold.where(sold.sold > 0),
        Digs(network.block[node], finish + offset, nothing, nothing, rejected),
    )

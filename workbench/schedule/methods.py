"""From blocks and settings to a verified plan."""

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.errors import NoPlanError, SolverError
from workbench.progress import SILENT, Progress
from workbench.schedule.network import FACE
from workbench.schedule.plan import SHARE_DECIMALS, Digs, Plan
from workbench.schedule.problem import Problem, Sales
from workbench.schedule.recovery import recover
from workbench.schedule.task import make_task
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings


def schedule_coal(blocks: Blocks, settings: Settings, progress: Progress = SILENT) -> Plan:
    task = make_task(blocks, settings)
    problem, sales = recover(task, progress)
    if not len(sales.node):
        raise NoPlanError("No coal can be blended to the contract's limits.")
    digs = _digs(problem, sales)
    periods = int((digs.period + (digs.stockpiled > 0)).max())
    whole_life = settings.plan.periods == "life"
    if settings.plan.periods != "life":
        if periods <= settings.plan.periods:
            raise NoPlanError(f"The pit can supply only {periods - 1} full periods.")
        periods = settings.plan.periods
    plan = Plan(digs.where(digs.period <= periods), periods, whole_life, blocks.clean_t.sum())
    if faults := verify(blocks, settings, plan):
        raise SolverError("The plan failed its check. " + " ".join(faults))
    return plan


def _digs(problem: Problem, sales: Sales) -> Digs:
    network = problem.network
    direct, stocked = (share.round(SHARE_DECIMALS) for share in (sales.direct, sales.stocked))
    sold = Digs(network.block[sales.node], sales.period + 1, direct, stocked, 0 * direct)
    rest = (1 - np.bincount(sales.node, direct + stocked, len(network))).round(SHARE_DECIMALS)
    node = np.flatnonzero((network.block != FACE) & (rest > 1e-7))
    finish = problem.finishes(sales)[0][node]
    rejected = Digs(network.block[node], finish + 1, 0 * rest[node], 0 * rest[node], rest[node])
    return Digs.joined(sold, rejected)

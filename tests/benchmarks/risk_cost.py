"""What stating the risk costs: its time as a share of a plan's, and memory at 30,000 blocks.

    python -m tests.benchmarks.risk_cost

Stating it is the variogram, the errors, every month's risk and the places to drill.
"""

import time
import tracemalloc
from dataclasses import replace

import numpy as np

from tests.conftest import SHARED
from tests.deposit.known_pit import TrueAsh, flat_mine
from workbench import api
from workbench.schedule.flows import Flows
from workbench.schedule.plan import Plan

LARGE_M, LARGE_MONTHS = (6400, 4800), 250  # 30,000 blocks


def timed(work, *arguments):
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


def state_risk(study):
    return study.risks, api.where_to_drill(study)


def large_study(holes):
    """Return a made-up pit of 30,000 blocks, with a plan that digs them in order."""
    random = np.random.default_rng(0)
    points = random.uniform(0, LARGE_M, (holes, 2))
    cores = TrueAsh.drawn(random, LARGE_M, 500, 0.2, "spherical").cores(random, points)
    contract = {"min_t": 1, "max_t": 2, "quality": {"ash": {"max": 14}}}
    study = api.build_model(flat_mine(points, {"ash": cores}, LARGE_M, contract=contract))
    block = np.argsort(study.blocks.column, kind="stable")
    period = np.arange(len(block)) * LARGE_MONTHS // len(block) + 1
    flows = Flows(block, period, np.zeros_like(block), np.ones(len(block)))
    return replace(study, plan=Plan(flows, LARGE_MONTHS, True, 0.0))


def main():
    for mine in (api.example_mine(), SHARED / "cases/robena/mine.toml"):
        if mine.is_file():
            study, plan_s = timed(api.plan, api.build_model(api.load_mine(mine)))
            risk_s = timed(state_risk, study)[1]
            print(
                f"{study.settings.name}: the plan {plan_s:.1f} s, its risk {risk_s:.2f} s, "
                f"a ratio of {risk_s / plan_s:.3f}"
            )
    for holes in (500, 5000):
        study = large_study(holes)
        risk_s = timed(state_risk, study)[1]
        again_s = timed(lambda of: of.risks, replace(study, plan=study.plan.through(249)))[1]
        tracemalloc.start()  # in a second run, since it slows the work
        state_risk(replace(study, model=replace(study.model)))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"{len(study.blocks):,} blocks, {holes:,} holes: {risk_s:.1f} s, and {again_s:.2f} s "
            f"for another plan; {peak / 1e6:.0f} MB more memory at most"
        )


if __name__ == "__main__":
    main()

"""What stating the risk and planning to it cost, in time and in memory at 30,000 blocks.

    python -m tests.benchmarks.risk_cost [time] [memory]

Stating it is the variogram, the errors, every month's risk and the places to drill.
"""

import resource
import sys
import time

import numpy as np

from tests.conftest import SHARED
from tests.deposit.known_pit import TrueAsh, flat_mine
from workbench import api

LARGE_M = 6400, 4800  # 30,000 blocks
RISK = "contract.quality.ash.risk"


def timed(work, *arguments):
    start = time.perf_counter()
    return work(*arguments), time.perf_counter() - start


def state_risk(study):
    return study.risks, api.where_to_drill(study)


def time_risk():
    api.plan(api.build_model(api.load_mine(SHARED / "cases/tiny-ash/mine.toml")))  # the imports
    for mine in (api.example_mine(), SHARED / "cases/robena/mine.toml"):
        model = api.build_model(api.load_mine(mine))
        study, plan_s = timed(api.plan, model)
        risk_s = timed(state_risk, study)[1]
        safe, safe_s = timed(api.plan, api.change_settings(model, {RISK: 0.1}))
        print(
            f"{study.settings.name}: {study.ledger.sold_t:,.0f} t in {plan_s:.1f} s; stating its "
            f"risk adds {risk_s / plan_s:.3f}; at a risk of 0.1, {safe.ledger.sold_t:,.0f} t in "
            f"× {safe_s / plan_s:.2f}",
            flush=True,
        )


def weigh_large_pit():
    """Plan a made-up pit of 30,000 blocks and 5,000 holes to a risk, and state it."""
    random = np.random.default_rng(0)
    points = random.uniform(0, LARGE_M, (5000, 2))
    cores = TrueAsh.drawn(random, LARGE_M, 500, 0.2, "spherical").cores(random, points)
    contract = {"min_t": 4.5e5, "max_t": 5.5e5, "quality": {"ash": {"max": 14.3, "risk": 0.1}}}
    study = api.build_model(flat_mine(points, {"ash": cores}, LARGE_M, contract=contract))
    study, plan_s = timed(api.plan, study)
    risk_s = timed(state_risk, study)[1]
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"{len(study.blocks):,} blocks: {plan_s:.0f} s and {risk_s:.1f} s, in {peak_mb:.0f} MB")


if __name__ == "__main__":
    parts = {"time": time_risk, "memory": weigh_large_pit}
    for name in sys.argv[1:] or parts:
        parts[name]()

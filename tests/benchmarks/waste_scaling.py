"""CPU time of the waste plan on the example, and on its pit cut into ten times the blocks.

The coal is dug face by face at the contract's rate, so that no scheduler enters the figures.
"""

import time
from pathlib import Path

import numpy as np

from workbench.deposit.build import build_model
from workbench.exchange.mine_file import read_mine
from workbench.schedule.plan import Digs, Plan
from workbench.waste.planner import plan_waste

EXAMPLE = Path(__file__).parents[2] / "resources" / "example" / "mine.toml"


def seconds(mine, block_m):
    modelling = mine.settings.model.model_copy(update={"block_m": (block_m, block_m, 10.0)})
    settings = mine.settings.model_copy(update={"model": modelling})
    model = build_model(mine.source, settings)
    blocks = model.blocks
    order = np.lexsort((blocks.row, blocks.seam, -blocks.bench, blocks.column - blocks.bench))
    period = (blocks.clean_t[order].cumsum() // settings.contract.max_t).astype(int) + 1
    none = np.zeros(len(blocks))
    plan = Plan(Digs.joined(Digs(order, period, none + 1, none, none)), int(period.max()), True, 0)
    times = []
    for _ in range(3):
        start = time.process_time()
        plan_waste(model, settings, plan)
        times.append(time.process_time() - start)
    print(f"{len(blocks):,} blocks, {plan.periods} periods: {min(times):.2f} s")
    return min(times)


if __name__ == "__main__":
    example = read_mine(EXAMPLE)
    small, large = seconds(example, 32.0), seconds(example, 10.0)
    print(f"ratio {large / small:.1f}")

"""pile-flows.csv: what is put on each lasting pile, and what is reclaimed from it."""

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.destinations import Destination
from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.schedule.flows import SHARE_DECIMALS
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings


def pile_flows_csv(blocks: Blocks, settings: Settings, plan: Plan) -> str:
    """Return each period's lines: the share reclaimed, with no block, and then those put on."""
    put = plan.flows.where(plan.flows.destination == Destination.PILE)
    from_pile, before = np.nonzero(plan.reclaimed)
    period, pile = np.append(before + 1, put.period), np.append(from_pile, put.pile)
    block = np.append(np.full(len(before), ""), blocks.name[put.block])
    share = np.append(plan.reclaimed[from_pile, before], put.share)
    order = np.lexsort((pile, period))
    return csv_text(
        {
            "period": period[order],
            "pile": [settings.pile[number].name for number in pile[order]],
            "block": block[order],
            "share": fixed(share[order], SHARE_DECIMALS),
        }
    )

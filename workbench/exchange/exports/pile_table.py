"""The lasting piles in pile-flows.csv and summary.json."""

from dataclasses import asdict

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.schedule.flows import SHARE_DECIMALS
from workbench.schedule.ledger import Ledger
from workbench.schedule.plan import Plan
from workbench.settings.mine import Settings
from workbench.study.month_end.heaps import heap_at
from workbench.study.results.piled_coal import flows_to_piles


def pile_flows_csv(blocks: Blocks, settings: Settings, plan: Plan) -> str:
    """Return each period's lines: the share reclaimed, with no block, and then those put on."""
    put = flows_to_piles(plan.flows)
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


def pile_summary(settings: Settings, ledger: Ledger) -> dict[str, object]:
    """Return the entries of summary.json on the piles, in clean tonnes over the whole plan."""
    piles = {
        pile.name: {
            "opening_t": round(pile.opening_clean_t, 2),
            "piled_t": round(float(totals.put.clean_t.sum()), 2),
            "reclaimed_t": round(float(totals.reclaimed.clean_t.sum()), 2),
            "left_t": round(float(totals.held.clean_t[-1]), 2),
        }
        for pile, totals in zip(settings.pile, ledger.piles, strict=True)
    }
    return {"left_on_piles_t": round(ledger.left_on_piles_t, 2), "piles": piles}


def piles_after(settings: Settings, ledger: Ledger, period: int) -> dict[str, object]:
    """Return each pile's tonnes and qualities at the end of a period, by name."""
    piles = zip(settings.pile, ledger.piles, strict=True)
    return {pile.name: asdict(heap_at(totals.held, period - 1)) for pile, totals in piles}

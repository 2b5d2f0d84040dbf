"""The figures of a whole study, as summary.json holds them."""

import math
from dataclasses import asdict

from workbench.exchange.exports.pile_table import pile_summary, piles_after
from workbench.problem_groups import grouped
from workbench.study.results.accounts import accounts, digs_per_block, gap
from workbench.study.results.bound import bound_assumes
from workbench.study.results.month_risks import open_chances
from workbench.study.sense import check_sense, doubts
from workbench.study.study import Study


def summary_of(study: Study) -> dict[str, object]:
    """Return the entries of summary.json."""
    entries: dict[str, object] = {"name": study.settings.name, "made_up": study.settings.made_up}
    notes = ["The data behind these figures is made up."] if study.settings.made_up else []
    if study.plan is not None and study.ledger is not None and study.areas is not None:
        entries |= {
            "sold_t": round(study.ledger.sold_t, 2),
            "rejected_t": round(study.ledger.rejected_t, 2),
            **(pile_summary(study.settings, study.ledger) if study.settings.pile else {}),
            "periods": int(study.plan.periods),
            "bound_t": math.ceil(study.plan.bound_t * 100) / 100,
            "bound_assumes": bound_assumes(study),
            "accepted_periods": study.accepted,
            "gap": round(gap(study.plan, study.ledger.sold_t), 6),
            "digs_per_block": round(digs_per_block(study.plan), 4),
            "mean_areas": round(float(study.areas.count.mean()), 4),
            "most_areas": int(study.areas.count.max()),
            "loader_moves": int(study.areas.loader_moves.sum()),
            **_money(study),
            "objective": study.settings.plan.objective,
            "effort": study.settings.plan.effort,
            "method": study.plan.method,
            "solvers": dict(study.plan.solvers),
        }
        if len(chances := open_chances(study)):
            entries["mean_risk"] = round(float(chances.mean()), 4)
            entries["worst_risk"] = round(float(chances.max()), 4)
        notes += study.plan.notes
    if study.ledger is not None and study.settings.plant is not None:
        entries["plant_feed_t"] = round(float(study.ledger.feed_t.sum()), 2)
        entries["discard_t"] = round(float(study.ledger.discard_t.sum()), 2)
    if study.closed:
        stock = study.closed[-1].stock
        entries["closed_periods"] = len(study.closed)
        entries["closing_stock"] = asdict(stock)
        if study.settings.pile and study.ledger is not None:
            entries["closing_piles"] = piles_after(study.settings, study.ledger, len(study.closed))
    if study.flags:
        entries["flagged_periods"] = {str(flag.period): list(flag.reasons) for flag in study.flags}
    notes += study.waste.notes if study.waste else ()
    doubted = [f"{doubt.message} {doubt.remedy}" for doubt in doubts(check_sense(study))]
    return entries | {"notes": notes, "warnings": _warnings(study), "doubts": doubted}


def _warnings(study: Study) -> list[dict[str, object]]:
    """Return an entry for each kind of warning, with every row and hole that it concerns."""
    return [
        {
            "kind": group.first.kind,
            "count": len(group),
            "text": group.text,
            "rows": group.rows,
            "holes": group.holes,
        }
        for group in grouped(study.warnings)
    ]


def _money(study: Study) -> dict[str, object]:
    if (money := accounts(study)) is None:
        return {}
    totals = {"revenue": money.revenue, "cost": money.cost, "margin": money.margin}
    rounded = {name: round(float(amounts.sum()), 2) for name, amounts in totals.items()}
    return {**rounded, "currency": study.settings.price.currency}

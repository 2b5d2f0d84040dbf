"""What the plan says that a period is to dig, ship, wash and leave on its piles."""

import numpy as np

from workbench.arrays import Floats
from workbench.schedule.flows import Flows
from workbench.schedule.ledger import ledger
from workbench.schedule.plan import Plan
from workbench.study.month_end import heaps
from workbench.study.month_end.actuals import Actuals, MeasuredPlant
from workbench.study.month_end.closed_month import Heap
from workbench.study.month_end.washing import planned_washing
from workbench.study.study import Study


def actuals_as_planned(study: Study) -> Actuals:
    """Return the first open period as it would be reported if it had gone exactly to plan."""
    period, plan = len(study.closed) + 1, plan_of_record(study)
    planned_ledger = ledger(study.blocks, study.settings, plan)
    shipped, stock = (
        heaps.measured(heaps.heap_at(totals, period - 1))
        for totals in (planned_ledger.delivery, planned_ledger.stockpiled)
    )
    return Actuals(period, *shares_in(plan, period, len(study.blocks)), shipped, stock)


def plant_as_planned(study: Study, period: int) -> MeasuredPlant:
    """Return the planned feed and cuts of the first open period, or of a closed one."""
    if period <= len(study.closed):
        month = study.closed[period - 1].ground
        if month.washing is None:
            return MeasuredPlant()
        blocks, cut = month.blocks, month.washing.planned_cut
        washed = (month.planned - month.planned_rejected) * month.washing.planned_part
    elif study.blocks.washability is None:
        return MeasuredPlant()
    else:
        blocks, plan = study.blocks, plan_of_record(study)
        dug, rejected = shares_in(plan, period, len(blocks))
        part, cut = planned_washing(blocks, plan, period)
        washed = (dug - rejected) * part
    cuts = {blocks.seam_names[blocks.seam[at]]: float(cut[at]) for at in np.flatnonzero(washed)}
    return MeasuredPlant(float(blocks.raw_t @ washed), cuts)


def piles_as_planned(study: Study) -> dict[str, Heap]:
    """Return what each pile is planned to hold at the end of the first open period, by name."""
    planned_ledger = ledger(study.blocks, study.settings, plan_of_record(study))
    piles = zip(study.settings.pile, planned_ledger.piles, strict=True)
    return {pile.name: heaps.heap_at(totals.held, len(study.closed)) for pile, totals in piles}


def plan_of_record(study: Study) -> Plan:
    """Return the plan that says what the first open period is to dig; an empty one if none does."""
    for plan in (study.plan, study.last_forecast):
        if plan is not None and plan.periods > len(study.closed):
            return plan
    return Plan(Flows.none(), 0, False, 0.0)


def shares_in(plan: Plan, period: int, count: int) -> tuple[Floats, Floats]:
    """Return the share of each block that a plan digs in a period, and that it rejects."""
    digs = plan.digs.where(plan.digs.period == period)
    dug, rejected = (np.bincount(digs.block, of, count) for of in (digs.removed, digs.rejected))
    return dug.astype(float), rejected.astype(float)

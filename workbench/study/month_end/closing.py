"""Closing a period, and correcting one that is closed. Neither solves anything."""

from dataclasses import replace

import numpy as np
import shapely

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.opening import part_of_blocks
from workbench.errors import InputError, Problem
from workbench.schedule.flows import SHARE_TOLERANCE, Flows
from workbench.schedule.ledger import ledger
from workbench.schedule.piles import reclaim_shares
from workbench.study.flags import with_flags
from workbench.study.ground import Ground, ground_of, sources
from workbench.study.kept_plan import KeptPlan
from workbench.study.month_end import heaps
from workbench.study.month_end.actuals import Actuals, MeasuredCoal, MeasuredPlant
from workbench.study.month_end.as_planned import plan_of_record, shares_in
from workbench.study.month_end.closed_month import ClosedMonth, MonthGround, MonthPile
from workbench.study.month_end.completing import dug_for_sale, with_heaps
from workbench.study.month_end.corrections import correction_of
from workbench.study.month_end.history import closed_plan, ground_then, shares_on
from workbench.study.month_end.month_piles import (
    completed_piles,
    piled_parts,
    planned_piles,
    with_measured,
)
from workbench.study.month_end.washing import planned_washing, with_washing
from workbench.study.month_end.waste_facts import with_waste_closed
from workbench.study.runs.steering import keep_run
from workbench.study.study import Study

ROUNDED_SHARE = 0.005  # of a block: shares that pass the whole by less were only rounded
OUTLINE_DECIMALS = 3  # of a metre


def actuals_as_closed(study: Study, period: int) -> Actuals:
    """Return what was reported of a closed period, on the study's present blocks."""
    month = _closed_month(study, period)
    assert study.plan is not None
    waste = month.waste if month.waste and month.waste.is_measured else None
    return Actuals(
        period,
        *shares_in(study.plan, period, len(study.blocks)),
        month.shipped_as_given,
        month.stock_as_given,
        month.tickets,
        waste.stripped_m3 if waste else None,
        waste.outside_dump_m3 if waste else None,
        source=month.source,
        plant=month.ground.washing.as_given if month.ground.washing else MeasuredPlant(),
        piles={of.name: of.as_given for of in month.piles if of.as_given != MeasuredCoal()},
    )


def left_for(study: Study, period: int) -> Floats:
    """Return the share of each block that the other closed periods leave for this one."""
    flows = study.flows
    others = (flows.period <= len(study.closed)) & (flows.period != period)
    return flows.where(others).share_left(len(study.blocks))


def close_month(study: Study, actuals: Actuals) -> Study:
    """Return the study with its first open period closed, and its forecast set aside for a repair.

    Accepted periods stay, flagged where they no longer hold. Raises InputError for actuals that
    cannot be true.
    """
    study, period = keep_run(study), len(study.closed) + 1
    if actuals.period != period:
        raise InputError([wrong_period(study, actuals.period)])
    ground, plan = ground_of(study), plan_of_record(study)
    planned_ledger = ledger(study.blocks, study.settings, plan)
    planned = shares_in(plan, period, len(study.blocks))
    shares = _possible_shares(study, actuals)
    piles = planned_piles(study, plan, planned_ledger, period)
    is_concerned = planned[0] + shares[0] > 0
    blank = ClosedMonth(
        period,
        _month_ground(study, ground, planned, shares, actuals),
        shipped=heaps.EMPTY,
        stock=heaps.EMPTY,
        opening_stock=heaps.EMPTY,
        planned_delivery=heaps.heap_at(planned_ledger.delivery, period - 1),
        planned_stock=heaps.heap_at(planned_ledger.stockpiled, period - 1),
        shipped_as_given=actuals.shipped,
        stock_as_given=actuals.stock,
        tickets=actuals.tickets,
        source=actuals.source,
        piles=tuple(replace(pile, part=pile.part[is_concerned]) for pile in piles),
    )
    return _with_closed(study, (*study.closed, blank), actuals, ground)


def correct_month(study: Study, actuals: Actuals, reason: str) -> Study:
    """Return the study with other actuals for a closed period, and a record of that change.

    What was planned for the period stays. Otherwise it is as `close_month`.
    """
    study, old = keep_run(study), _closed_month(study, actuals.period)
    if not reason.strip():
        raise InputError.of("A correction needs a reason.", "Say in a few words what was wrong.")
    ground, shares = ground_of(study), _possible_shares(study, actuals)
    month = replace(
        old,
        shipped_as_given=actuals.shipped,
        stock_as_given=actuals.stock,
        tickets=actuals.tickets,
        source=actuals.source,
    )
    same = actuals_as_closed(study, actuals.period)
    if not np.allclose(shares, (same.dug, same.rejected), rtol=0, atol=SHARE_TOLERANCE):
        planned = shares_on(old.ground.as_planned(), ground, np.ones(len(study.blocks)))
        piles = _piles_laid_again(study, old, ground, planned[0] + shares[0] > 0)
        dug = _month_ground(study, ground, planned, shares, actuals)
        month = replace(month, ground=dug, piles=piles)
    elif (was := old.ground.washing) is not None:
        washed = with_washing(old.ground, was.planned_part, was.planned_cut, actuals.plant)
        month = replace(month, ground=washed)
    closed = tuple(month if each is old else each for each in study.closed)
    corrected = _with_closed(study, closed, actuals, ground)
    new = corrected.closed[actuals.period - 1]
    noted = replace(new, corrections=(*old.corrections, correction_of(old, new, reason)))
    return replace(corrected, closed=tuple(noted if of is new else of for of in corrected.closed))


def _piles_laid_again(
    study: Study, month: ClosedMonth, ground: Ground, chosen: Bools
) -> tuple[MonthPile, ...]:
    """Return a period's piles with a part for each of the chosen present blocks.

    Ground that is new to the period has the part that the forecast gives it.
    """
    names, whole = [pile.name for pile in study.settings.pile], np.ones(len(chosen))
    later = dict(zip(names, piled_parts(study, len(study.closed) + 1), strict=True))

    def laid(pile: MonthPile) -> Floats:
        parts = replace(month.ground, dug=np.ones(len(pile.part)), rejected=pile.part)
        covered, part = shares_on(parts, ground, whole)
        return np.asarray(part + (1 - covered) * later.get(pile.name, 0.0))

    return tuple(replace(pile, part=laid(pile)[chosen]) for pile in month.piles)


def wrong_period(study: Study, period: int) -> Problem:
    """Return the error for actuals that are not of the first open period."""
    name, due = study.settings.plan.period_name, len(study.closed) + 1
    if 1 <= period < due:
        message, remedy = f"Month {name(period)} is closed already.", "Correct it instead."
    else:
        message, remedy = f"Month {name(due)} is not closed yet.", "Close the months in turn."
    return Problem(message, f"{remedy} The next to close is month {name(due)}.", column="period")


def _closed_month(study: Study, period: int) -> ClosedMonth:
    if not 1 <= period <= len(study.closed):
        raise InputError.of(f"Month {period} is not closed.", "Close it instead of correcting it.")
    return study.closed[period - 1]


def _possible_shares(study: Study, actuals: Actuals) -> tuple[Floats, Floats]:
    """Return the dug and rejected shares without rounding errors. Raises InputError for worse."""
    left, dug, rejected = left_for(study, actuals.period), actuals.dug, actuals.rejected
    problems = []
    for is_wrong, message in (
        (~((dug >= 0) & (rejected >= 0)), "has a share that is negative or not a number"),
        (dug > left + ROUNDED_SHARE, "is dug for more than the closed months left of it"),
        (rejected > dug + ROUNDED_SHARE, "has more rejected than was dug"),
    ):
        for name in study.blocks.name[is_wrong].tolist():
            remedy = "Give shares of the whole block, for this month alone."
            problems.append(Problem(f"Block {name} {message}.", remedy, actuals.source))
    if problems:
        raise InputError(problems)
    dug = np.minimum(dug, left)
    return dug, np.minimum(rejected, dug)


def _month_ground(
    study: Study,
    ground: Ground,
    planned: tuple[Floats, Floats],
    mined: tuple[Floats, Floats],
    actuals: Actuals,
) -> MonthGround:
    chosen = planned[0] + mined[0] > 0
    outlines: tuple[str, ...] = ()
    if ground.outlines is not None:
        outlines = tuple(shapely.to_wkt(ground.outlines[chosen], OUTLINE_DECIMALS).tolist())
    blocks = part_of_blocks(ground.blocks, chosen, np.ones(len(chosen)))
    settings = study.settings
    month = MonthGround(
        blocks,
        outlines,
        planned[0][chosen],
        planned[1][chosen],
        mined[0][chosen],
        mined[1][chosen],
        settings.adjustment.tonnes_factor,
        settings.adjustment.quality,
        {name: settings.basis_of(name) for name in blocks.quality},
        {name: settings.unit_of(name) for name in blocks.quality},
    )
    if blocks.washability is None:
        return month
    part, cut = _planned_washing(study, ground, actuals.period)
    return with_washing(month, part[chosen], cut[chosen], actuals.plant)


def _planned_washing(study: Study, ground: Ground, period: int) -> tuple[Floats, Floats]:
    """Return each block's washed part and cut by the plan. A closed period keeps its first."""
    if period > len(study.closed):
        return planned_washing(study.blocks, plan_of_record(study), period)
    assert study.plan is not None
    part, cut = planned_washing(study.blocks, study.plan, period)
    old = study.closed[period - 1].ground
    if old.washing is not None:
        source = sources(ground_then(old), ground)
        part[source >= 0] = old.washing.planned_part[source[source >= 0]]
        for seam, name in enumerate(study.blocks.seam_names):
            own = np.array(old.blocks.seam_names)[old.blocks.seam] == name
            if own.any():
                cut[study.blocks.seam == seam] = old.washing.planned_cut[own][0]
    return part, cut


def _with_closed(
    study: Study, closed: tuple[ClosedMonth, ...], actuals: Actuals, ground: Ground
) -> Study:
    """Return the study with these closed periods, of which the actuals' own is still to fill."""
    at, months = actuals.period - 1, list(closed)
    months[at] = with_measured(months[at], study.settings, actuals.piles)
    months[at] = with_heaps(study, months[at], months[:at])
    for month in months[at + 1 :]:  # a pile that was not measured follows from the one before
        piles = completed_piles(
            month, dug_for_sale(month), months[: month.period - 1], study.settings
        )
        months[month.period - 1] = replace(month, piles=piles)
    if at + 1 < len(months):
        months[at + 1] = replace(months[at + 1], opening_stock=months[at].stock)
    history = closed_plan(months, ground, study.settings)
    months[at], waste = with_waste_closed(study, months[at], actuals, history)
    plan, left = history, history.flows.share_left(len(study.blocks))
    if study.plan is not None and study.accepted > len(months):
        flows = study.plan.flows
        later = flows.where(flows.period > len(months)).within(left)
        flows = Flows.joined(history.flows, later.where(later.period <= study.accepted))
        plan = replace(history, flows=flows, periods=study.accepted, method=study.plan.method)
        reclaimed = reclaim_shares(study.plan.reclaimed, len(study.settings.pile), study.accepted)
        reclaimed[:, : len(months)] = 0.0
        plan = replace(plan, reclaimed=reclaimed)
    earlier = study.longest_plan
    had_plan = study.plan is not None and study.plan.periods > len(study.closed)
    return with_flags(
        replace(
            study,
            closed=tuple(months),
            plan=plan,
            accepted=plan.periods,
            waste=None,
            kept_waste=waste,
            frames=study.frames and study.frames.not_due_by(len(months)),
            locks=study.locks.after(len(months), left),
            last_forecast=earlier and replace(earlier, appraised=False),
            before=KeptPlan(study.plan, study.waste).for_comparing() if had_plan else None,
        )
    )

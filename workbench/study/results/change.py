"""The account of a change: the plan against the one before it, and against the unsteered plan."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.model import Model
from workbench.destinations import Destination
from workbench.schedule.areas import working_areas
from workbench.schedule.moves import Moves, moves_between
from workbench.study.kept_plan import KeptPlan
from workbench.study.results.accounts import accounts
from workbench.study.study import Mine, Study

COMING_PERIODS = 12


@dataclass(frozen=True, eq=False)
class PlanFigures:
    """What a change is judged by. NaN is a figure that is not known, or not yet."""

    sold_t: float  # these six are over the life of the mine
    rejected_t: float
    discard_t: float
    left_on_piles_t: float
    margin: float
    periods: int
    areas: int  # the rest are of the coming periods: the sum of their working areas
    loader_moves: int
    stripped_m3: Floats  # bank, for each of them


@dataclass(frozen=True, eq=False)
class ChangeAccount:
    """One set of figures for each plan, so that every difference is between the same things."""

    coming: range  # the periods after the accepted ones, up to a year
    now: PlanFigures
    before: PlanFigures | None  # the plan before the last change
    unsteered: PlanFigures | None  # the plan that Haulback made with none of the planner's frames
    moves: Moves | None  # from the plan before


def change_account(study: Study) -> ChangeAccount | None:
    """Return the account of the study's last change, or None without a plan."""
    if study.plan is None:
        return None
    last = min(study.accepted + COMING_PERIODS, study.plan.periods)
    coming = range(study.accepted + 1, last + 1)

    def figures(kept: KeptPlan | None) -> PlanFigures | None:
        if kept is None or kept.plan is None:
            return None
        return _kept_figures(study.mine, study.model, kept, coming)

    before, unsteered = figures(study.before), figures(study.unsteered)
    return ChangeAccount(coming, plan_figures(study, coming), before, unsteered, last_moves(study))


def last_moves(study: Study) -> Moves | None:
    """Return the blocks that the last change moved, or None if there is no plan before it."""
    if study.plan is None or study.before is None or study.before.plan is None:
        return None
    # A closed period does not say which of its coal for sale went on a pile.
    before = study.before.plan.flows
    is_untold = before.is_sold & (before.period <= len(study.closed))
    before = replace(
        before, destination=np.where(is_untold, Destination.DIRECT, before.destination)
    )
    return moves_between(before, study.plan.flows)


@lru_cache(2)  # the plan before and the unsteered plan, which outlast an edit's drafts
def _kept_figures(mine: Mine, model: Model, kept: KeptPlan, coming: range) -> PlanFigures:
    return plan_figures(Study(mine, model, kept.plan, kept.waste), coming)


def plan_figures(study: Study, coming: range) -> PlanFigures:
    """Return the figures of a study that has a plan, with these as the coming periods."""
    plan, ledger, waste = study.plan, study.ledger, study.waste
    assert plan is not None and ledger is not None
    money = accounts(study) if waste is not None or not study.model.has_waste else None
    flows, own = plan.flows, slice(coming.start - 1, coming.stop - 1)
    near = flows.where((flows.period >= coming.start - 1) & (flows.period < coming.stop))
    areas = working_areas(study.blocks, replace(plan, flows=near))
    stripped_m3 = np.full(len(coming), np.nan)
    if waste is not None:
        stripped_m3 = np.pad(waste.stripped_m3, (0, coming.stop))[coming.start : coming.stop]
    return PlanFigures(
        ledger.sold_t,
        ledger.rejected_t,
        float(ledger.discard_t.sum()),
        ledger.left_on_piles_t,
        float(money.margin.sum()) if money else math.nan,
        plan.periods,
        int(areas.count[own].sum()),
        int(areas.loader_moves[own].sum()),
        stripped_m3,
    )

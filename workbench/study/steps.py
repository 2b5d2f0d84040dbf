"""The steps from a mine's input to its plans. Each imports its solvers only when it is taken."""

from dataclasses import replace
from typing import TYPE_CHECKING

from workbench.deposit.bases import on_contract_basis
from workbench.deposit.block_model.adjusting import adjusted
from workbench.deposit.blocks import Blocks
from workbench.deposit.model import Model
from workbench.deposit.uncertainty.from_table import without_deviations
from workbench.errors import InputError, NoPlanError, Problem, warning
from workbench.progress import SILENT, Progress
from workbench.schedule.frames import Frames
from workbench.schedule.locks import NO_LOCKS
from workbench.schedule.model.margin import seeks_margin
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.verify import verify
from workbench.settings.mine import Settings
from workbench.study.kept_plan import KeptPlan
from workbench.study.last_deliveries import last_deliveries
from workbench.study.mined_coal import opened_model
from workbench.study.model_errors import unknowable_risks
from workbench.study.results.accounts import accounts
from workbench.study.schedule_limits import refuse_large_schedule
from workbench.study.study import Mine, Study
from workbench.study.washed_coal import with_plant_yield, with_washability

if TYPE_CHECKING:
    from workbench.waste.fleet import FleetPlan


def model_mine(mine: Mine, progress: Progress = SILENT) -> Study:
    """Build the model. Raises InputError where that fails, or the opening does not fit it."""
    if isinstance(mine.source, Blocks):
        table, settings = without_deviations(mine.source), mine.settings
        quality = on_contract_basis(table.quality, settings, (len(table),))
        is_as_read = not (settings.conversions or settings.unit_factors or settings.assay.constants)
        model = Model(table if is_as_read else replace(table, quality=quality))
    else:
        from workbench.deposit.build import build_model

        model = build_model(mine.source, mine.settings, progress)
    model = opened_model(with_plant_yield(model, mine), mine)
    model = replace(model, blocks=adjusted(model.blocks, mine.settings.adjustment))
    model = with_washability(model, mine)
    model = replace(model, warnings=model.warnings + _frame_warnings(mine, model.blocks))
    if not model.has_waste:
        message = "The block model has no waste volumes, so this limit is not used."
        remedy = "Remove it, add a column of waste, or start from [holes]."
        unused = (
            warning(message, remedy, column=key, kind="limit not used")
            for key in _caps(mine.settings)
        )
        model = replace(model, warnings=(*model.warnings, *unused))
    if problems := list(unknowable_risks(mine.source, mine.settings, model)):
        raise InputError(problems)
    study = Study(mine, model)
    return replace(study, frames=study.input_frames)


def rest_request(study: Study) -> ScheduleRequest:
    """Return what is asked of a fresh plan. It keeps each locked block in the periods it has."""
    frames, earlier = study.frames, study.plan if study.has_forecast else study.last_forecast
    if study.locks and earlier is not None:
        frames = study.locks.framed(earlier, frames or Frames.open(len(study.blocks)))
    return ScheduleRequest(
        study.blocks, study.settings, frames, study.coal_state, errors=study.limiting_errors
    )


def plan_study(study: Study, progress: Progress = SILENT, appraised: bool = True) -> Study:
    """Plan the rest of the mine afresh after the accepted periods: the coal, and then any waste.

    Raises InfeasibleError where there is no plan. Its drafts are studies without a waste plan.
    Unless `appraised`, the bound is only the coal in the ground, and no limit is priced.
    """
    planned = _planned(study, progress, appraised)
    if study.is_steered:
        return planned
    return replace(planned, unsteered=KeptPlan(planned.plan, planned.waste).for_comparing())


def with_unsteered(study: Study, progress: Progress = SILENT) -> Study:
    """Return the study with the plan that it would have with none of the planner's frames."""
    free = replace(study, frames=study.input_frames, locks=NO_LOCKS)
    try:
        return replace(study, unsteered=plan_study(free, progress.drafts(None)).unsteered)
    except NoPlanError:  # the planner's frames can be wider than the input's
        return study


def _planned(study: Study, progress: Progress, appraised: bool) -> Study:
    before = KeptPlan(study.plan, study.waste).for_comparing() if study.has_forecast else None
    if before is None and study.last_forecast is not None:  # as after a change of settings
        before = KeptPlan(study.last_forecast)

    def with_plan(plan: Plan) -> Study:
        bare = study.without_waste_plan()
        return replace(bare, plan=plan, run=None, last_forecast=None, before=before)

    refuse_large_schedule(study.blocks, study.settings)
    request = replace(rest_request(study), appraised=appraised)
    if study.plan is not None and request.horizon.last == study.accepted:
        plan = study.plan.through(study.accepted)
    elif study.plan is not None and not study.left.any():
        plan = last_deliveries(study, request.state)
        if study.closed and (broken := verify(study.blocks, study.settings, plan, request.state)):
            raise NoPlanError(f"No coal is left to blend with the last stock. {' '.join(broken)}")
    else:
        drafts = progress.part(0, 0.9).drafts(lambda d: with_plan(d) if isinstance(d, Plan) else d)
        part = drafts.part(0, 0.5) if seeks_margin(study.settings) else drafts
        plan = _schedule(study, request, part)
        if seeks_margin(study.settings):
            return _richer(with_plan(plan), progress.part(0.45, 1), appraised)
    return plan_stripping(with_plan(plan), progress.part(0.9, 1))


def _schedule(study: Study, request: ScheduleRequest, progress: Progress) -> Plan:
    from workbench.schedule.scheduler import schedule_coal

    if not limits_waste(study):
        return schedule_coal(request, progress)
    from workbench.waste.limits.search import keep_waste_limits

    def unless_a_plan(draft: object) -> None:  # which may break the caps, and must not be kept
        if progress.on_draft is not None and not isinstance(draft, Plan):
            progress.on_draft(draft)

    free = schedule_coal(request, replace(progress, on_draft=unless_a_plan).part(0, 0.4))
    return keep_waste_limits(study.model, request, free, progress.part(0.4, 1), study.waste_state)


def limits_waste(study: Study) -> bool:
    """Return whether the study has waste, and a limit on it."""
    return study.model.has_waste and bool(_caps(study.settings))


def _caps(settings: Settings) -> list[str]:
    """Return the keys of the limits on waste that are set."""
    caps = {
        "capacity.waste_m3": settings.capacity.waste_m3,
        "waste.outside_dump_m3": settings.waste.outside_dump_m3,
    }
    return [key for key, cap in caps.items() if cap is not None]


def _richer(for_margin: Study, progress: Progress, appraised: bool) -> Study:
    """Return this plan or the one for tonnes, by exact margin: the search only estimates costs."""
    for_margin = plan_stripping(for_margin, progress.part(0, 0.1))
    if progress.on_draft is not None:
        progress.on_draft(for_margin)
    try:
        rival = with_planning(for_margin, objective="tonnes")
        rival = _planned(rival, progress.part(0.1, 1).drafts(None), appraised)
    except NoPlanError:
        return for_margin
    own, other = accounts(for_margin), accounts(rival)
    assert own and other and for_margin.plan and for_margin.ledger and rival.plan
    if other.margin.sum() > own.margin.sum():
        return replace(rival, mine=for_margin.mine, before=for_margin.before)
    bound_t = min(for_margin.plan.bound_t, rival.plan.bound_t)
    bound_t = max(bound_t, for_margin.ledger.sold_t)  # rounded shares can pass it by grams
    return replace(for_margin, plan=replace(for_margin.plan, bound_t=bound_t))


def with_planning(study: Study, **changes: object) -> Study:
    """Return the study with other keys under [plan], which must be valid."""
    planning = study.settings.plan.model_copy(update=changes)
    settings = study.settings.model_copy(update={"plan": planning})
    return replace(study, mine=replace(study.mine, settings=settings))


def plan_stopped(draft: Study, progress: Progress = SILENT) -> Study:
    """Finish a draft of `plan_study` that is to be kept: plan its waste, and add a note."""
    note = "The search was stopped early. This is the best plan that it had found."
    plan = draft.plan and replace(draft.plan, notes=(*draft.plan.notes, note))
    return plan_stripping(replace(draft, plan=plan), progress)


def plan_stripping(study: Study, progress: Progress = SILENT) -> Study:
    """Return the study with the waste plan for its coal schedule, where the model has waste."""
    if study.plan is None or not study.model.has_waste:
        return study
    from workbench.waste.planner import plan_waste

    waste = plan_waste(study.model, study.settings, study.plan, progress, study.waste_state)
    return replace(study, waste=waste, kept_waste=None)


def with_extra_outside(study: Study, extra_m3: float, progress: Progress = SILENT) -> Study:
    """Return the same coal schedule, with its waste planned for another `extra_outside_m3`."""
    waste = study.settings.waste.model_copy(update={"extra_outside_m3": extra_m3})
    mine = replace(study.mine, settings=study.settings.model_copy(update={"waste": waste}))
    return plan_stripping(replace(study, mine=mine), progress)


def fleet_of(study: Study) -> "FleetPlan | None":
    """Return the fleet for the study's waste plan; None without one, or without its layout."""
    terrain, waste = study.model.terrain, study.waste
    if terrain is None or waste is None or waste.layout is None:
        return None
    from workbench.waste.fleet import plan_fleet

    return plan_fleet(terrain, study.settings, waste)


def _frame_warnings(mine: Mine, blocks: Blocks) -> tuple[Problem, ...]:
    """Return one warning for each place that the frame file names and that holds no block."""
    lines, file = mine.frame_lines, mine.settings.plan.frames or ""
    if not lines:
        return ()
    seams = [blocks.seam_names[seam] for seam in blocks.seam]
    held = set(zip(seams, blocks.column.tolist(), blocks.row.tolist(), strict=True))
    known = held | {(seam, column, None) for seam, column, _ in held}
    return tuple(
        warning(
            f"Seam {seam}, column {column}{f', row {row}' if row else ''} holds no block.",
            "Its line has no effect; correct or remove it.",
            file,
            kind="frame of no block",
        )
        for seam, column, row in dict.fromkeys((line.seam, line.column, line.row) for line in lines)
        if (seam, column, row) not in known
    )

"""Starting, solving and improving a run. This imports the solvers, so import it late."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from workbench.errors import HaulbackError, NoPlanError
from workbench.progress import SILENT, Progress
from workbench.schedule.explanation.reasons import reason_or_plan
from workbench.schedule.explanation.shortages import is_hopeless
from workbench.schedule.flows import parcels_of
from workbench.schedule.frames import NEVER
from workbench.schedule.infeasibility import Infeasibility, InfeasibleError, Remedy
from workbench.schedule.ledger import ledger
from workbench.schedule.model.task import make_task
from workbench.schedule.moves import moves_between
from workbench.schedule.plan import Plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import quick_plan, schedule_coal
from workbench.schedule.thesis import thesis_frames
from workbench.study import forecast, steps
from workbench.study.runs import steering
from workbench.study.runs.coal_in_reach import (
    RUN_PERIODS,
    in_columns,
    in_run,
    next_columns,
    supply,
)
from workbench.study.runs.run import ColumnRanges, Method, RunDifference
from workbench.study.runs.steering import run_in_hand
from workbench.study.schedule_limits import refuse_large_schedule
from workbench.study.study import Study


def start_run(
    study: Study,
    columns: ColumnRanges | None = None,
    periods: int | None = None,
    method: Method | None = None,
) -> Study:
    """Start a run after the accepted periods, in place of any in hand. What is None is proposed.

    It changes no plan. With `columns`, or by the thesis's method, it has yet to be solved.
    """
    refuse_large_schedule(study.blocks, study.settings)
    chosen = in_columns(study, columns or next_columns(study, periods or RUN_PERIODS))
    if not chosen.any():
        raise HaulbackError("These columns hold no coal that is still to be dug.")
    opened_on = study.run.opened_on if study.run else None
    study = replace(study, run=None)
    run = steering.window_on(study, periods or min(supply(study, chosen).periods, RUN_PERIODS))
    run = replace(run, method=method or study.settings.plan.method, opened_on=opened_on)
    if run.method == "thesis":
        first, last, standing = run.first_period, run.last_period, run.frames
        within = np.maximum(standing.last.clip(first, last), standing.first)
        frames = replace(standing, first=standing.first.clip(first), last=within)
        started = replace(study, run=replace(run, frames=frames.between(~chosen, NEVER, NEVER)))
        return steering.edit_run(started, frames=thesis_frames(run_request(started), chosen))
    if columns is not None:
        run = replace(run, frames=run.frames.between(~chosen, NEVER, NEVER), solved=False)
    return replace(study, run=run)


def run_request(study: Study) -> ScheduleRequest:
    """Return what the scheduler is asked for the run's periods by themselves."""
    run = run_in_hand(study)
    frames = run.frames
    if run.method != "thesis":
        frames = frames.between(~in_run(study, run), NEVER, NEVER)
    return replace(forecast.life_request(study, frames, run.method), run_end=run.last_period)


def solve_run(study: Study, progress: Progress = SILENT) -> Study:
    """Return the study with the whole plan that keeps the run's frames, or why there is none.

    The plan comes with its waste. Drafts are studies too.
    """
    run = run_in_hand(study)
    if run.method == "thesis" and not run.can_accept:
        study = solve_trial(study, progress.part(0, 0.5))
    try:
        if steering.lags_trial(study):
            study = _following_trial(study, progress.part(0.5, 0.8))
        elif run.method != "thesis":
            study = _repaired(study, progress.part(0, 0.8))
    except InfeasibleError as error:
        why, more = error.infeasibility, _more_columns(study, progress)
        return _refused(study, replace(why, remedies=(*more, *why.remedies)))
    if study.waste is not None or not run_in_hand(study).can_accept:
        return study
    return with_all_waste(study, progress.part(0.8, 1))


def with_all_waste(study: Study, progress: Progress) -> Study:
    """Return the study with its waste plan, and that of the plan before it for the account."""
    if study.waste is None:
        study = steps.plan_stripping(study, progress)
    before = study.before
    if before is None or before.waste is not None or study.waste is None:
        return study
    with suppress(NoPlanError):  # then the account leaves the stripping out
        is_same = before.plan and study.plan and before.plan.flows is study.plan.flows
        earlier = study if is_same else steps.plan_stripping(replace(study, plan=before.plan))
        study = replace(study, before=replace(before, waste=earlier.waste).for_comparing())
    return study


def solve_trial(study: Study, progress: Progress = SILENT) -> Study:
    """Return the study with the run's periods solved by themselves, or why they have no plan."""
    run, request = run_in_hand(study), run_request(study)
    if is_hopeless(task := make_task(request)) and (more := _more_columns(study, progress)):
        why, _ = reason_or_plan(task, None, progress.drafts(None))
        if isinstance(why, Infeasibility):  # other ways out take long to find, and are worse
            return _refused(study, replace(why, remedies=more))
    try:
        trial = schedule_coal(request, progress.drafts(None))
    except InfeasibleError as error:
        return _refused(study, error.infeasibility)
    difference = _difference(study, run.trial, trial, run.last_period - 1) if run.trial else None
    solved = replace(run, trial=trial, solved=True, infeasibility=None, difference=difference)
    return replace(study, run=solved)


def improve_run(study: Study, progress: Progress = SILENT) -> Study:
    """Return the study with more coal inside its frames and locks, or itself if none is found."""
    if study.run is not None and (not study.run.can_accept or study.run.method == "thesis"):
        raise HaulbackError("Only a solved run of the recovery method can be improved.")
    ready = forecast.with_forecast(solve_run(study) if steering.lags_trial(study) else study)
    ready = steering.remembering(ready if ready.waste else steps.plan_stripping(ready))
    better = forecast.improved(ready, steering.frames_in_force(ready), progress)
    if better is ready:
        return study
    return _solved(better, ready.plan) if better.run else better


def _repaired(study: Study, progress: Progress) -> Study:
    opened = steering.remembering(study)
    whole = forecast.with_forecast(opened, progress.part(0, 0.5))
    ready = opened if whole is opened else steering.remembering(whole)
    own = steering.own_frames(ready)

    def answered(answer: Study | Infeasibility) -> Study:
        if isinstance(answer, Infeasibility):
            return _refused(study, answer)
        return _solved(replace(answer, frames=own), ready.plan)

    frames = steering.frames_in_force(ready)
    return answered(forecast.repaired(ready, frames, progress.drafts(answered)))


def _following_trial(study: Study, progress: Progress) -> Study:
    """Return the study whose plan is the run's trial and then, if it has one, the rest repaired."""
    on_trial = steering.on_trial(steering.remembering(study))
    try:
        return forecast.with_forecast(on_trial, progress)
    except NoPlanError:
        assert on_trial.plan is not None
        note = "No plan was found for the rest of the mine after these periods."
        return replace(on_trial, plan=replace(on_trial.plan, notes=(note,)))


def _solved(study: Study, before: Plan | None) -> Study:
    assert study.plan is not None and before is not None
    difference = _difference(study, before, study.plan, NEVER)
    run = replace(
        run_in_hand(study), trial=None, solved=True, infeasibility=None, difference=difference
    )
    return replace(study, run=run)


def _refused(study: Study, infeasibility: Infeasibility) -> Study:
    run = replace(run_in_hand(study), solved=True, infeasibility=infeasibility, difference=None)
    return replace(study, run=run)


def _more_columns(study: Study, progress: Progress) -> tuple[Remedy, ...]:
    """Return the way out for a run that is kept to too few columns, if that is one."""
    run, quiet = run_in_hand(study), Progress(is_cancelled=progress.is_cancelled)
    outside = (run.frames.first >= NEVER) & (study.left > 0)
    if not (outside & in_columns(study, next_columns(study, run.periods))).any():
        return ()
    if run.method == "thesis":
        wider = start_run(study, None, run.periods, run.method)
        works = quick_plan(run_request(wider), quiet) is not None
    else:
        wider = steering.edit_run(study, frames=steering.own_frames(study))
        works = run_in_hand(solve_run(wider, quiet)).can_accept
    text = f"Take more columns: as many as {run.periods} periods need."
    return (Remedy(text, run_in_hand(wider).frames),) if works else ()


def _difference(study: Study, before: Plan, after: Plan, last_period: int) -> RunDifference:
    """Return what changed in the periods after the accepted ones, up to `last_period`."""
    old, new = (
        plan.flows.where((plan.flows.period > study.accepted) & (plan.flows.period <= last_period))
        for plan in (before, after)
    )
    sold_t, rejected_t = (
        float(
            parcels_of(study.blocks, new).clean_t @ (new.is_sold == sold)
            - parcels_of(study.blocks, old).clean_t @ (old.is_sold == sold)
        )
        for sold in (True, False)
    )
    if study.settings.pile:  # what is left on a pile was dug for sale, but is not sold
        was, now = (
            ledger(study.blocks, study.settings, of.through(last_period)) for of in (before, after)
        )
        sold_t -= now.left_on_piles_t - was.left_on_piles_t
    return RunDifference(sold_t, rejected_t, tuple(moves_between(old, new).block.tolist()))

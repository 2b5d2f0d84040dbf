"""The planner's moves that need no solver. Each gives the next study, and leaves the last whole."""

from dataclasses import replace
from typing import Any

import numpy as np

from workbench.arrays import Ints
from workbench.errors import HaulbackError, Problem, warning
from workbench.schedule.frames import NEVER, Frames
from workbench.schedule.infeasibility import Remedy
from workbench.schedule.locks import Locks
from workbench.study.bounds import without_bound
from workbench.study.kept_plan import KeptPlan
from workbench.study.runs.run import Run
from workbench.study.study import Study


def run_in_hand(study: Study) -> Run:
    """Return the study's run, or raise HaulbackError if it has none."""
    if study.run is None:
        raise HaulbackError("There is no run in hand. Start one first.")
    return study.run


def window_on(study: Study, periods: int) -> Run:
    """Return a run of the next periods that shows the forecast, if there is one, as it stands."""
    frames = study.frames or Frames.open(len(study.blocks))
    is_planned = study.plan is not None and study.plan.periods > study.accepted
    return Run(study.accepted + 1, study.accepted + max(periods, 2), frames, solved=is_planned)


def edit_run(study: Study, **changes: Any) -> Study:
    """Change the run's `frames`, `last_period` or `method`. The plan stays until it is solved."""
    run = replace(run_in_hand(study), **changes, solved=False, infeasibility=None, difference=None)
    if run.periods < 2:
        raise HaulbackError("A run needs two months or more, since its last is not committed.")
    return study.with_run(run)


def own_frames(study: Study) -> Frames:
    """Return the run's frames that outlive it: all but those that keep it to some columns."""
    run, standing = run_in_hand(study), study.frames or Frames.open(len(study.blocks))
    if run.method == "thesis":  # its frames are the method's own
        return replace(run.frames, first=standing.first, last=standing.last)
    outside = run.frames.first >= NEVER
    return run.frames.between(outside, standing.first[outside], standing.last[outside])


def frames_in_force(study: Study) -> Frames:
    """Return the frames that the whole plan keeps. Other columns wait for the run's last period."""
    if study.run is None:
        return study.frames or Frames.open(len(study.blocks))
    frames, outside = own_frames(study), study.run.frames.first >= NEVER
    if study.run.method == "thesis":
        return frames
    first = np.maximum(frames.first, study.run.last_period)[outside]
    return frames.between(outside, first, frames.last[outside])


def lags_trial(study: Study) -> bool:
    """Return whether the run has a solved trial that the study's plan does not yet follow."""
    run, plan = study.run, study.plan
    if run is None or run.trial is None or not run.can_accept:
        return False
    firm = run.trial.through(run.trial.periods - run.trial.ends_provisionally)
    return plan is None or not plan.through(firm.periods).is_same_as(firm)


def remembering(study: Study) -> Study:
    """Return the study ready for a change of plan, which its account and Discard can refer to."""
    kept = KeptPlan(study.plan, study.waste, study.frames)
    run = study.run and replace(study.run, opened_on=study.run.opened_on or kept)
    before, unsteered = kept.for_comparing() if study.has_forecast else None, study.unsteered
    return replace(
        study, run=run, before=before, unsteered=unsteered or (None if study.is_steered else before)
    )


def keep_run(study: Study) -> Study:
    """Close the run, and keep the plan and the frames of its last solve."""
    return replace(on_trial(study) if lags_trial(study) else study, run=None)


def lost_edit_warnings(study: Study) -> list[Problem]:
    """Return a warning if `keep_run` would close a run that has no plan as it stands."""
    if study.run is None or study.run.can_accept:
        return []
    message = "The run in hand is not solved, so any edits since it last had a plan are dropped."
    return [warning(message, "Make them again in a new run.", kind="edits dropped")]


def discard_run(study: Study) -> Study:
    """Close the run, and return to the plan and the frames that it opened on."""
    if study.run is None or (opened := study.run.opened_on) is None:
        return replace(study, run=None)
    study = replace(study.without_waste_plan(), run=None, before=None, frames=opened.frames)
    if opened.plan is None and study.accepted:
        return study.without_forecast()
    return replace(study, plan=opened.plan, waste=opened.waste)


def on_trial(study: Study) -> Study:
    """Return the study with the firm periods of the run's trial in place of its forecast."""
    trial = run_in_hand(study).trial
    assert trial is not None
    plan = trial.through(trial.periods - trial.ends_provisionally)
    frames = own_frames(study)
    return replace(study.without_forecast().without_waste_plan(), plan=plan, frames=frames)


def apply_remedy(study: Study, remedy: Remedy) -> Study:
    """Apply a remedy to the run in hand or, without one, to the rest of the mine."""
    if remedy.unlocks:
        study = replace(study, locks=Locks())
    if remedy.settings is not None:
        settings = remedy.settings.model_copy(update={"plan": _own_planning(study, remedy)})
        study = under_new_rules(replace(study, mine=replace(study.mine, settings=settings)))
    if study.run is None:
        return replace(study, frames=remedy.frames or study.frames)
    last_period = remedy.run_end or study.run.last_period
    return edit_run(study, frames=remedy.frames or study.run.frames, last_period=last_period)


def _own_planning(study: Study, remedy: Remedy) -> Any:
    """Return the [plan] section to keep: a run's own method must not become the project's."""
    return remedy.settings.plan if remedy.settings and study.run is None else study.settings.plan


def under_new_rules(study: Study) -> Study:
    """Return the study without the plans that were made for other settings or data.

    Its forecast is set aside, for a repair to keep near.
    """
    study, run = study.without_forecast(), study.run
    if run is not None and run.opened_on is not None:
        run = replace(run, opened_on=KeptPlan(None, frames=run.opened_on.frames))
    earlier = study.last_forecast and replace(study.last_forecast, appraised=False)
    return replace(study, run=run, before=None, unsteered=None, last_forecast=earlier)


def acceptable(study: Study) -> range:
    """Return the periods that can be accepted: none while a run lacks its plan."""
    run, plan = study.run, study.plan
    if run is not None and not run.can_accept:
        return range(0)
    if run is not None and run.trial is not None:
        return range(study.accepted + 1, run.trial.periods - run.trial.ends_provisionally + 1)
    return range(study.accepted + 1, plan.periods + 1 if plan else 0)


def has_more(study: Study) -> bool:
    """Return whether any coal is left for a run."""
    return bool(study.left.any())


def accept(study: Study) -> Study:
    """Commit the run's periods but the last; all of them, if the mine ends within the run."""
    run, offered = run_in_hand(study), acceptable(study)
    if not offered:
        raise HaulbackError("Only a run that has been solved as it stands can be accepted.")
    plan = run.trial or study.plan
    ends_within = plan is not None and plan.whole_life and plan.periods <= run.last_period
    return accept_through(
        study, offered[-1] if ends_within else min(offered[-1], run.last_period - 1)
    )


def accept_through(study: Study, period: int) -> Study:
    """Commit the plan's periods up to `period`, coal and waste. Later ones stay as the forecast."""
    if period not in acceptable(study):
        raise HaulbackError(f"Month {period} is not planned, or is accepted already.")
    study = replace(keep_run(study), accepted=period, before=None)
    return replace(study, locks=study.locks.after(period, study.left))


def reopen(study: Study, period: int) -> Study:
    """Make `period` and all later ones a forecast again. The plan and the frames stay.

    A plan that only accepted periods could keep, as under a lower cap, is set aside for a repair.
    """
    if 0 < period <= len(study.closed):
        raise HaulbackError(f"Month {period} is closed, and so is a fact. Correct it instead.")
    kept = min(max(period - 1, len(study.closed)), study.accepted)
    if kept == study.accepted:
        return replace(study, run=None)
    study = replace(study, run=None, accepted=kept, before=None, frames=_frames_of_all(study))
    study = replace(study, flags=tuple(flag for flag in study.flags if flag.period <= kept))
    if study.plan is not None and not study.keeps(study.frames, study.plan.method):
        return under_new_rules(study)
    earlier, unsteered = study.last_forecast, study.unsteered
    if unsteered is not None and unsteered.plan is not None:
        unsteered = replace(unsteered, plan=replace(unsteered.plan, appraised=False))
    earlier = earlier and replace(earlier, appraised=False)
    return without_bound(replace(study, unsteered=unsteered, last_forecast=earlier))


def _frames_of_all(study: Study) -> Frames | None:
    """Return the frames, widened where one was set on the rest of a block begun when accepted."""
    if study.plan is None or (frames := study.frames) is None:
        return study.frames
    begun = study.plan.dig_periods(len(study.blocks))[0]
    sooner = (begun <= study.accepted) & (begun < frames.first)
    return frames.between(sooner, begun[sooner], frames.last[sooner]) if sooner.any() else frames


def set_locks(study: Study, periods: Ints, blocks: Ints, locked: bool = True) -> Study:
    """Lock these periods and blocks of the forecast as they are planned, or unlock them."""
    if locked and not study.has_forecast:
        raise HaulbackError("There is no forecast to lock. Plan the mine first.")
    join = np.union1d if locked else np.setdiff1d
    locks = Locks(
        tuple(join(study.locks.periods, periods).astype(int).tolist()),
        tuple(join(study.locks.blocks, blocks).astype(int).tolist()),
    )
    study = replace(study, locks=locks.after(study.accepted, study.left))
    return edit_run(study) if study.run and study.run.infeasibility else study

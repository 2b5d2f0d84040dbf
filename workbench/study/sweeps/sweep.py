"""A sweep: one study, planned for each of several values of one setting."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.errors import CancelledError, HaulbackError
from workbench.progress import SILENT, Progress
from workbench.schedule.infeasibility import Infeasibility, InfeasibleError
from workbench.study.revision import revise
from workbench.study.runs.steering import reopen
from workbench.study.schedule_limits import refuse_large_schedule
from workbench.study.steps import model_mine, plan_study
from workbench.study.study import Study
from workbench.study.sweeps.variables import AZIMUTH, PILE, SweepVariable, check_values

NO_BOUND = "This plan is from a sweep, which proves no bound. Plan the mine again to get one."


@dataclass(frozen=True, eq=False)
class SweepPoint:
    """One value of a sweep, with its planned study or the reason why it has no plan."""

    value: float
    study: Study | None  # None where not even the model could be built
    reason: str = ""  # why there is no plan
    note: str = ""

    @property
    def planned(self) -> Study | None:
        return None if self.reason else self.study


@dataclass(frozen=True, eq=False)
class Sweep:
    """A study, the values to plan it for, and the points that are done so far."""

    base: Study  # with only what carries over to every point
    variable: SweepVariable
    values: tuple[float, ...]
    notes: tuple[str, ...] = ()  # what does not carry over
    points: tuple[SweepPoint, ...] = ()  # those that are done, by rising value

    def with_point(self, point: SweepPoint) -> "Sweep":
        """Return the sweep with one more point done.

        A point that comes from another process gets the base's own data in place of copies.
        """
        if (study := point.study) is not None:
            mine = replace(self.base.mine, settings=study.settings)
            model = study.model if self.variable.shapes_model else self.base.model
            point = replace(point, study=replace(study, mine=mine, model=model))
        return replace(self, points=tuple(sorted((*self.points, point), key=lambda p: p.value)))


def prepare_sweep(study: Study, variable: SweepVariable, values: Sequence[float]) -> Sweep:
    """Return a sweep with no point done. Raises InputError for a value that the setting refuses."""
    check_values(study.settings, variable, values)
    refuse_large_schedule(study.blocks, study.settings)
    base = replace(study.without_waste_plan(), run=None, before=None, unsteered=None)
    left_out = {"the edit that has no plan yet": study.run is not None and not study.run.can_accept}
    if variable.key == AZIMUTH:
        left_out |= {
            "the closed months": bool(study.closed),
            "the accepted periods": study.accepted > len(study.closed),
            "the time frames and pins": study.frames is not None,
            "the blocks already mined": study.model.mined is not None,
        }
        base = _untouched(study)
    names = ", ".join(name for name, is_there in left_out.items() if is_there)
    notes = [f"Left out of every point: {names}."] if names else []
    if names and variable.key == AZIMUTH:
        notes.append("Each azimuth has its own grid, and plans the whole, untouched deposit.")
    if variable.path[0] == PILE and any(pile.opening_raw_t for pile in study.settings.pile):
        notes.append("A pile that is too small for its opening inventory opens full.")
    return Sweep(base, variable, tuple(sorted(set(values))), tuple(notes))


def plan_point(sweep: Sweep, value: float, progress: Progress = SILENT) -> SweepPoint:
    """Return the point planned for `value`. Without a plan it has a reason, but no remedies."""
    base, study, note = sweep.base, None, ""
    settings = sweep.variable.set_in(base.settings, value)
    try:
        if sweep.variable.key == AZIMUTH:
            study = model_mine(replace(base.mine, settings=settings), progress.part(0, 0.1))
        else:
            revision = revise(base, settings, progress.part(0, 0.1))
            study, outdated = revision.study, revision.outdated
            if outdated:
                study = reopen(study, outdated[0])
                note = f"The accepted periods from {outdated[0]} on fail, and are planned again."
        planning = replace(progress.part(0.1, 1), on_draft=_stop_if_infeasible)
        return SweepPoint(value, _planned(study, planning), note=note)
    except CancelledError:
        raise
    except HaulbackError as error:
        return SweepPoint(value, study, " ".join(str(error).split()), note)


def _untouched(study: Study) -> Study:
    """Return the study without plans, time frames or mined coal."""
    settings = study.settings
    bare = {
        "plan": settings.plan.model_copy(update={"frames": None}),
        "opening": settings.opening.model_copy(update={"mined": None, "surface": None}),
        "seam": tuple(seam.model_copy(update={"mined": None}) for seam in settings.seam),
    }
    mine = replace(study.mine, settings=settings.model_copy(update=bare), frame_lines=())
    return Study(mine, study.model, baselines=study.baselines)


def _stop_if_infeasible(draft: object) -> None:
    if isinstance(draft, Infeasibility):
        raise InfeasibleError(draft)


def _planned(study: Study, progress: Progress) -> Study:
    planned = plan_study(study, progress, appraised=False)
    plan = planned.plan and replace(planned.plan, notes=(*planned.plan.notes, NO_BOUND))
    return replace(planned, plan=plan)

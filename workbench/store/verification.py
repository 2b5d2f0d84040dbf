"""Verifying the plans of a project, and keeping what is sound of one that fails."""

from dataclasses import replace

from workbench.errors import Problem, SolverError
from workbench.schedule.verify import verify
from workbench.study.project import Project
from workbench.study.runs.steering import edit_run, frames_in_force
from workbench.study.study import Study
from workbench.waste.verify import verify_waste

LEFT_OUT = "left out on opening"  # the kind of its warnings, as projects store it
_PLACE = "the saved project"
_KEPT = "The file is unchanged, and a backup is put beside it before it is saved over."


def broken_rules(project: Project) -> str:
    """Return what the project's plans break, as one text; empty if all are sound."""
    texts = []
    for name, study in project.scenarios.items():
        broken = _plan_violations(study) or _trial_violations(study) or _waste_violations(study)
        if broken:
            place = f'in the scenario "{name}": ' if len(project.scenarios) > 1 else ""
            texts.append(place + broken)
    return "; ".join(texts)


def sound_part(project: Project) -> Project:
    """Return the project without what fails verification, and with a warning for each such part."""
    scenarios = {name: _sound_study(name, study) for name, study in project.scenarios.items()}
    return replace(project, scenarios=scenarios)


def omissions(project: Project) -> list[Problem]:
    """Return the warnings of what `sound_part` left out."""
    warnings = (warning for study in project.scenarios.values() for warning in study.mine.warnings)
    return list(dict.fromkeys(warning for warning in warnings if warning.kind == LEFT_OUT))


def _sound_study(name: str, study: Study) -> Study:
    lost = {}
    if violations := _plan_violations(study):
        accepted, study = study.accepted, _sound_periods(study)
        taken_back = f"The plan from accepted period {study.accepted + 1} on"
        lost[taken_back if study.accepted < accepted else "The forecast"] = violations
    if (violations := _trial_violations(study)) and study.run:
        study, lost["The run's trial"] = edit_run(study, trial=None), violations
    if violations := _waste_violations(study):
        study, lost["The waste plan"] = replace(study, waste=None), violations
    warnings = [warning for warning in study.mine.warnings if warning.kind != LEFT_OUT]
    for part, violations in lost.items():
        message = f'{part} of "{name}" breaks its rules, and was left out: {violations}.'
        warnings.append(
            Problem(message, f"Plan again. {_KEPT}", _PLACE, severity="warning", kind=LEFT_OUT)
        )
    return replace(study, mine=replace(study.mine, warnings=tuple(warnings)))


def _sound_periods(study: Study) -> Study:
    """Keep as many accepted periods as hold. The run in hand stays if they all do."""
    planned = study.plan.periods if study.plan else 0
    for kept in range(min(study.accepted, planned), len(study.closed), -1):
        shorter = _cut(study, kept)
        if not _plan_violations(shorter):
            return shorter
    return _cut(study, len(study.closed))


def _cut(study: Study, kept: int) -> Study:
    """Return the study with no more of its plan than the first periods."""
    run = study.run if kept == study.accepted else None
    shorter = replace(study, accepted=kept, run=run).without_forecast()
    flags = tuple(flag for flag in study.flags if flag.period <= kept)
    shorter = replace(shorter, last_forecast=None, before=None, flags=flags)
    return edit_run(shorter) if run is not None and run.trial is None else shorter


def _plan_violations(study: Study) -> str:
    if study.accepted > (study.plan.periods if study.plan else 0):
        return "More periods are accepted than planned"
    if study.plan is None:
        return ""
    # Flagged periods are known not to hold, so there the check begins after the accepted ones.
    state = study.coal_state if study.flags else None
    return _joined(verify(study.blocks, study.settings, study.plan, state, accepted=study.accepted))


def _trial_violations(study: Study) -> str:
    run, blocks, settings = study.run, study.blocks, study.settings
    if run is None or not run.can_accept:
        return ""
    if run.trial is None:
        if study.plan is None:
            return "The run is marked as solved, and has no plan"
        return _joined(
            verify(blocks, settings, study.plan, study.coal_state, frames_in_force(study))
        )
    broken = [] if study.flags else verify(blocks, settings, run.trial, accepted=study.accepted)
    return _joined(broken or verify(blocks, settings, run.trial, study.coal_state, run.frames))


def _waste_violations(study: Study) -> str:
    try:
        if study.waste is not None:
            verify_waste(study.waste, study.settings, study.accepted or None)
    except SolverError as error:
        return _joined([str(error)])
    return ""


def _joined(violations: list[str]) -> str:
    return "; ".join(violation.rstrip(".") for violation in violations)

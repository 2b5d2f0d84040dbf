"""Why a task has no plan, and the smallest changes that give it one."""

from dataclasses import replace

from workbench.progress import Progress
from workbench.schedule.brief import Brief
from workbench.schedule.explanation.easing import eased_terms, fewer_periods, for_life
from workbench.schedule.explanation.reasons import contradiction, shortage, unexplained
from workbench.schedule.explanation.repair import Repair
from workbench.schedule.explanation.search import completed, decide, is_small
from workbench.schedule.frames import NEVER
from workbench.schedule.impasse import Impasse, Way
from workbench.schedule.recovery.method import recover_quickly
from workbench.schedule.task import Found, Task, make_task


def explain(task: Task, found: Found | None, progress: Progress) -> Impasse | Found:
    """The impasse, or a plan where a closer search finds one after all.

    `found` is the best that the method reached; None where the frames contradict the slopes.
    The one draft is the impasse without its ways out.
    """
    progress.report(0.0, "Looking for the reason why there is no plan")
    quiet = Progress(is_cancelled=progress.is_cancelled)
    impasse = contradiction(task) if task.contradictory else shortage(task, found, quiet)
    if impasse is None:
        if found is None or task.brief.settings.plan.method != "recovery":
            found = recover_quickly(task, quiet)
        verdict = decide(task, found, quiet)
        if verdict.plan is not None:
            return _noted(task, completed(task, verdict.plan, quiet))
        impasse = unexplained(task, found, verdict.impossible)
    if progress.on_draft is not None:
        progress.on_draft(impasse)
    progress.report(0.3, "Looking for ways out")
    return replace(impasse, ways=tuple(_ways(task, found, quiet)))


def _noted(task: Task, found: Found) -> Found:
    if task.brief.settings.plan.method == "recovery":
        return found
    note = (
        "The chosen method came to no plan that can be dug. This one is from the recovery method."
    )
    return replace(found, notes=(*found.notes, note))


def _ways(task: Task, found: Found | None, progress: Progress) -> list[Way]:
    brief = task.brief
    repair = Repair(task, found, progress) if _is_framed(brief) else None
    frames = repair and repair.nearby()
    if repair and not frames and brief.overlap is None:
        frames = repair.by_widening()
    ways = [frames] if frames else []
    if (brief.overlap is not None or not frames) and (shorter := fewer_periods(brief, progress)):
        ways.append(shorter)
    if not frames and not task.contradictory and (is_small(task) or not ways):
        ways += eased_terms(task, progress, None if is_small(task) else 2)
    if repair and not ways:  # for a run, this may reach to the end of the mine
        last_resort = repair.by_widening() if brief.overlap is not None else None
        ways = [last_resort] if last_resort else _terms_and_frames(brief, progress)
    return ways or _terms_and_life(brief, progress)


def _terms_and_life(brief: Brief, progress: Progress) -> list[Way]:
    """Where no terms supply the periods asked for, and these terms supply none."""
    if brief.overlap is not None or brief.horizon is None:
        return []
    life = for_life(brief)
    text = f'Plan the life of the mine instead of {brief.horizon} periods (plan.periods = "life").'
    return [
        replace(way, text=f"{text} {way.text}", settings=way.settings or life.settings)
        for way in _ways(make_task(life), None, progress)
    ]


def _is_framed(brief: Brief) -> bool:
    frames = brief.in_force
    return bool(((frames.first > brief.accepted + 1) | (frames.last < NEVER) | frames.reject).any())


def _terms_and_frames(brief: Brief, progress: Progress) -> list[Way]:
    """Where both are at fault: the terms that work without frames, and the frames for those."""
    unframed = replace(brief, frames=None)
    shorter = fewer_periods(unframed, progress) if brief.overlap is None else None
    for way in [shorter] if shorter else eased_terms(make_task(unframed), progress, 1):
        task = make_task(replace(brief, settings=way.settings or brief.settings))
        repair = Repair(task, None, progress)
        if frames := repair.nearby() or repair.by_widening():
            return [replace(way, text=f"{way.text} {frames.text}", frames=frames.frames)]
    return []

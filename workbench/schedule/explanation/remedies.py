"""Which kinds of remedy are sought when there is no plan, and in what order."""

from dataclasses import replace

import numpy as np

from workbench.destinations import Treatment
from workbench.schedule.explanation.decision import is_small
from workbench.schedule.explanation.easing import eased_rules, fewer_periods
from workbench.schedule.explanation.frame_repair import FrameRepair
from workbench.schedule.explanation.trial import Trials
from workbench.schedule.frames import NEVER, NO_PILE
from workbench.schedule.infeasibility import Remedy
from workbench.schedule.model.task import ScheduleTask, Solution, make_task
from workbench.schedule.request import ScheduleRequest

MOST_EASINGS = 2  # that are sought for a large task, where each takes seconds


def find_remedies(task: ScheduleTask, solution: Solution | None, trials: Trials) -> list[Remedy]:
    """Return changes that each give a plan: of frames, then of the horizon, then of the rules."""
    request, is_run = task.request, task.request.horizon.is_run
    if unpinned := _without_route_pins(request, trials):
        return [unpinned, *eased_rules(task, trials, 1)] if is_small(task) else [unpinned]
    repair = FrameRepair(task, solution, trials) if _is_framed(request) else None
    frames = repair and repair.nearby()
    if repair and not frames and not is_run:
        frames = repair.by_widening()
    remedies = [frames] if frames else []
    if (is_run or not frames) and (shorter := fewer_periods(request, trials)):
        remedies.append(shorter)
    if not frames and not task.contradictory and (is_small(task) or not remedies):
        remedies += eased_rules(task, trials, None if is_small(task) else MOST_EASINGS)
    if repair and not remedies:
        # For a run, widening comes last, since it may reach to the end of the mine.
        widened = repair.by_widening() if is_run else None
        remedies = [widened] if widened else _rules_and_frames(request, trials)
    if remedies or is_run or request.horizon.is_life:
        return remedies
    return _for_life(request, trials)


def _without_route_pins(request: ScheduleRequest, trials: Trials) -> Remedy | None:
    """Return the pins to piles, to the plant or past it that stand in the way of a plan."""
    frames, in_force = request.frames, request.in_force
    if frames is None:
        return None
    to_pile, to_plant = in_force.pile != NO_PILE, in_force.treatment != Treatment.EITHER
    nowhere = np.zeros(len(to_pile), dtype=bool)
    choices = [
        (np.isin(np.arange(len(to_pile)), request.refused), nowhere),
        (to_pile, nowhere),
        (nowhere, to_plant),
    ]
    for piled, treated in choices + [(to_pile, to_plant)] * bool(to_pile.any() and to_plant.any()):
        freed = frames.piling(piled, NO_PILE).treating(treated, Treatment.EITHER)
        if (count := np.count_nonzero(piled | treated)) and trials.solves(
            replace(request, frames=freed)
        ):
            blocks = "1 block that is" if count == 1 else f"{count} blocks that are"
            places = [
                place
                for place, chosen in (("to a pile", piled), ("to the plant or past it", treated))
                if chosen.any()
            ]
            return Remedy(f"Let the plan route the {blocks} pinned {', or '.join(places)}.", freed)
    return None


def _is_framed(request: ScheduleRequest) -> bool:
    frames = request.in_force
    return bool(
        ((frames.first > request.first_period) | (frames.last < NEVER) | frames.reject).any()
    )


def _rules_and_frames(request: ScheduleRequest, trials: Trials) -> list[Remedy]:
    """Return settings that would work without frames, together with the frames that they need."""
    unframed = replace(request, frames=None)
    shorter = None if request.horizon.is_run else fewer_periods(unframed, trials)
    for remedy in [shorter] if shorter else eased_rules(make_task(unframed), trials, 1):
        task = make_task(replace(request, settings=remedy.settings or request.settings))
        repair = FrameRepair(task, None, trials)
        if frames := repair.nearby() or repair.by_widening():
            return [replace(remedy, text=f"{remedy.text}\n{frames.text}", frames=frames.frames)]
    return []


def _for_life(request: ScheduleRequest, trials: Trials) -> list[Remedy]:
    """Return remedies for the whole life, where no rules can supply a fixed number of periods."""
    life, count = request.ending_in(NEVER), request.horizon.last
    text = f'Plan the life of the mine instead of {count} periods (plan.periods = "life").'
    return [
        replace(remedy, text=f"{text} {remedy.text}")
        if remedy.settings
        else replace(remedy, text=f"{text}\n{remedy.text}", settings=life.settings)  # frames alone
        for remedy in find_remedies(make_task(life), None, trials)
    ]

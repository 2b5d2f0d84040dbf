"""Which setting would have to ease, or how many periods to drop, and the nearest that works."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.rules.rule import Easing
from workbench.schedule.explanation import words
from workbench.schedule.explanation.decision import is_small
from workbench.schedule.explanation.shortages import is_hopeless
from workbench.schedule.explanation.trial import Trials
from workbench.schedule.flows import saleable_coal
from workbench.schedule.frames import NEVER
from workbench.schedule.infeasibility import Remedy
from workbench.schedule.model.task import ScheduleTask, make_task
from workbench.schedule.request import ScheduleRequest
from workbench.settings.mine import Settings

# Where the nearest limit lets less than a sliver of the coal blend, one for most of it is offered.
SLIVER, MOST_COAL = 0.5, 0.9
# Halvings for each setting: where one period decides, for a small task, and for a large one.
QUICK_TRIALS, SMALL_TRIALS, LONG_TRIALS = 64, 8, 3
REACHES = (0.03, 0.2, 1)  # of the way to the furthest value: the answer is usually near


def _step_count(easing: Easing) -> int:
    return int(np.ceil(abs(easing.furthest - easing.value) / easing.step))


def _value_at(easing: Easing, steps: int) -> float:
    """Return the round value that is so many steps from the present one."""
    notch = round(easing.value / easing.step, 6)
    eased = np.floor(notch) + steps if easing.rises else np.ceil(notch) - steps
    return round(max(float(eased * easing.step), min(easing.furthest, 0.0)), 9)


def _eased(settings: Settings, easing: Easing, steps: int) -> Settings:
    content = settings.model_dump()
    section: Any = content
    for name in easing.key[:-1]:
        section = section[name]
    ease = np.maximum if easing.rises else np.minimum
    section[easing.key[-1]] = ease(section[easing.key[-1]], _value_at(easing, steps)).tolist()
    return settings.model_validate(content)


def _key_text(key: tuple[str | int, ...]) -> str:
    """Return a key as in "pile[1].max_t". Entries count from 1, as in the input's problems."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def _in_words(easing: Easing, steps: int) -> str:
    verb = "raise" if easing.rises else "lower"
    old, new = (f"{value:,.10g}{easing.unit}" for value in (easing.value, _value_at(easing, steps)))
    return f"{verb} {easing.name} ({_key_text(easing.key)}) from {old} to {new}"


def _easings(task: ScheduleTask) -> list[Easing]:
    easings = (easing for rule in task.rules for easing in rule.easings(task.scope))
    return sorted(easings, key=lambda easing: easing.rank)


def _least(
    works: Callable[[int], bool], fails: int, most: int, halvings: int = QUICK_TRIALS
) -> int | None:
    """Return the least number above `fails` that works; a larger one if the halvings run out."""
    if most <= fails or not works(most):
        return None
    while most - fails > 1 and (halvings := halvings - 1) >= 0:
        middle = (fails + most) // 2
        fails, most = (fails, middle) if works(middle) else (middle, most)
    return most


def _nearest(
    task: ScheduleTask, request: ScheduleRequest, easing: Easing, trials: Trials
) -> int | None:
    """Return the fewest steps that give a plan. The cheap proof of shortage rules out the first."""

    def eased(steps: int) -> ScheduleRequest:
        return replace(request, settings=_eased(request.settings, easing, steps))

    def works(steps: int) -> bool:
        return trials.solves(eased(steps), thorough=False)

    floor = _least(lambda steps: not is_hopeless(make_task(eased(steps))), 0, _step_count(easing))
    if floor is None or works(floor):
        return floor
    halvings = SMALL_TRIALS if is_small(task) else LONG_TRIALS
    halvings, fails = QUICK_TRIALS if task.full_periods <= 1 else halvings, floor
    for share in REACHES:
        most = floor + int(np.ceil(share * (_step_count(easing) - floor)))
        if (steps := _least(works, fails, most, halvings)) is not None:
            return steps
        fails = most
    return None


def eased_rules(task: ScheduleTask, trials: Trials, most: int | None = None) -> list[Remedy]:
    """Return each setting whose easing alone gives a plan; failing that, several together."""
    request, remedies = task.request, list[Remedy]()
    for easing in _easings(task):
        if most is not None and len(remedies) >= most:
            break
        if (steps := _nearest(task, request, easing, trials)) is not None:
            text = f"{words.capital(_in_words(easing, steps))}."
            remedy = Remedy(text, settings=_eased(request.settings, easing, steps))
            remedies += _with_coal_saved(task, easing, steps, remedy, trials)
    return remedies[:most] or _together(task, trials)


def _with_coal_saved(
    task: ScheduleTask, easing: Easing, steps: int, remedy: Remedy, trials: Trials
) -> list[Remedy]:
    """Where the nearest limit blends only a sliver of the coal, add the one that blends most."""
    request = task.request
    limit = next((limit for limit in task.limits if limit.key == easing.key), None)
    if limit is None or not request.horizon.is_life:
        return [remedy]
    coal = saleable_coal(request.blocks, request.state.left)
    weight_t, grade = limit.weight(coal), limit.sign * limit.grade(coal)
    best_first = np.argsort(grade)
    best_first = best_first[weight_t[best_first] > 0]
    tonnes = weight_t[best_first].cumsum()
    blend = (weight_t * grade)[best_first].cumsum() / tonnes + limit.safety_margin
    share = np.interp(limit.sign * _value_at(easing, steps), blend, tonnes) / tonnes[-1]
    if share >= SLIVER:
        return [remedy]
    warning = f"At most {np.ceil(share * 100):.0f} % of the coal blends to that."
    remedies = [replace(remedy, text=f"{remedy.text} {warning}")]
    wanted = np.interp(MOST_COAL * tonnes[-1], tonnes, blend)
    steps = int(np.ceil((wanted - limit.sign * _value_at(easing, 0)) / easing.step))
    settings = _eased(request.settings, easing, steps)
    if trials.solves(replace(request, settings=settings)):
        text = f"{_in_words(easing, steps)}, to which {MOST_COAL * 100:.0f} % of the coal blends."
        remedies.append(Remedy(words.capital(text), settings=settings))
    return remedies


def _together(task: ScheduleTask, trials: Trials) -> list[Remedy]:
    """Ease every setting to its furthest, and then bring each back as far as it will come."""
    eased = {easing: _step_count(easing) for easing in _easings(task)}

    def without(left_out: Easing | None) -> ScheduleRequest:
        settings = task.request.settings
        for easing, steps in eased.items():
            settings = settings if easing is left_out else _eased(settings, easing, steps)
        return replace(task.request, settings=settings)

    if not trials.solves(without(None)):
        return []
    for easing in reversed(list(eased)):
        if trials.solves(without(easing)):
            del eased[easing]
    for easing in reversed(list(eased)):
        eased[easing] = _nearest(task, without(easing), easing, trials) or eased[easing]
    text = words.listed([_in_words(easing, steps) for easing, steps in eased.items()])
    return [Remedy(f"{words.capital(text)}.", settings=without(None).settings)] if eased else []


def fewer_periods(request: ScheduleRequest, trials: Trials) -> Remedy | None:
    """Return the longest run, or the largest fixed number of periods, that has a plan."""
    horizon = request.horizon
    if horizon.is_life:
        return None

    def shorter(by: int) -> ScheduleTask:
        return make_task(request.ending_in(horizon.last - by))

    def works(by: int) -> bool:
        return trials.solves(shorter(by).request, thorough=is_small(shorter(by)))

    most = horizon.firm - request.first_period
    if (guess := _least(lambda by: not is_hopeless(shorter(by)), 0, most)) is None:
        return None
    if not horizon.is_run and not is_small(shorter(guess)):
        life = trials.long_plan(make_task(request.ending_in(NEVER)))
        supplied = request.state.period + life.problem.periods - 1 if life else horizon.last
        guess = min(max(guess, horizon.last - supplied), most)
    fails = guess - 1
    while (by := _least(works, fails, min(guess, most))) is None:  # by ever longer strides
        if guess >= most:
            return None
        fails, guess = guess, guess + 2 * (guess - fails)
    last = horizon.last - by
    if horizon.is_run:
        return Remedy(f"End the run in period {last} instead of {horizon.last}.", run_end=last)
    count = "1 period" if last == 1 else f"{last} periods"
    text = f"Plan the {count} that can be supplied instead of {horizon.last} (plan.periods)."
    return Remedy(text, settings=request.ending_in(last).settings)

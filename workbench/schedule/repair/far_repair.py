"""Where no plan lies near the earlier one: a plan further away, or the reason why there is none."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.progress import Progress
from workbench.schedule.areas import working_areas
from workbench.schedule.assembly import assemble
from workbench.schedule.explanation import words
from workbench.schedule.explanation.bars import FrameBars
from workbench.schedule.explanation.reasons import reason_or_plan, with_remedies
from workbench.schedule.infeasibility import Infeasibility, InfeasibleError, Remedy
from workbench.schedule.locks import Locks
from workbench.schedule.model.task import Solution, make_task
from workbench.schedule.plan import Plan
from workbench.schedule.repair.plans import RepairRequest, any_near_plan, repair_plan
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.scheduler import schedule_coal
from workbench.settings.section import by_period

NEW_PERIODS = 2  # after the last frame that the earlier plan breaks, before a new one rejoins it
WIDENING_GROWTH = 1.4  # each widening that is tried costs a repair, so the long ones are far apart
AFRESH = "No plan lay near the one before, so the rest of the mine was planned afresh."
MOVES_LOCKED = "The frames would move or reject coal that is locked."
UNLOCKING = Remedy("Unlock every locked month and block.", unlocks=True)
LOCKED = "No plan was found that leaves the locked months and blocks as they are."


def far_plan(asked: RepairRequest, progress: Progress) -> Plan:
    """Return a plan where no repair was found. Raises InfeasibleError, with remedies, for none.

    Its drafts are Plans and Infeasibilities.
    """
    quiet = Progress(is_cancelled=progress.is_cancelled)
    progress.report(0.5, "Looking further")
    unlocked = replace(asked, locks=Locks())
    if asked.locks and any_near_plan(unlocked, quiet):
        is_sure = asked.frames_break_locks
        why = Infeasibility(
            MOVES_LOCKED if is_sure else LOCKED, is_sure, asked.locks.periods, asked.locks.blocks
        )
        remedies = UNLOCKING, *_wider_frames(asked, quiet)
        raise InfeasibleError(replace(why, remedies=remedies))
    task = make_task(asked.request)
    answer, nearest = reason_or_plan(task, None, quiet)
    if isinstance(answer, Solution) and not asked.locks:
        return _rejoined(asked, assemble(task, answer), progress.part(0.6, 1))
    why = Infeasibility(LOCKED, False) if isinstance(answer, Solution) else answer
    if progress.on_draft is not None:
        progress.on_draft(why)
    progress.report(0.7, "Looking for ways out")
    remedies = (*_wider_frames(asked, quiet), *_more_areas(asked, quiet))
    if isinstance(answer, Solution) and _can_rejoin(unlocked, assemble(task, answer), quiet):
        remedies = (*remedies, UNLOCKING)
    if not remedies:
        why = with_remedies(task, nearest, why, quiet)
        remedies = tuple(map(_with_unlocking, why.remedies)) if asked.locks else why.remedies
    raise InfeasibleError(replace(why, remedies=remedies))


def _with_unlocking(remedy: Remedy) -> Remedy:
    """Return a remedy that was tried without the locks, with lifting them as a part of it."""
    return replace(remedy, text=f"{remedy.text}\n{UNLOCKING.text}", unlocks=True)


def _rejoined(asked: RepairRequest, new: Plan, progress: Progress) -> Plan:
    """Return the first periods of a new plan and then the earlier one repaired, or all afresh."""
    request = asked.request
    (begun, finished), frames = asked.earlier.dig_periods(len(request.blocks)), request.in_force
    is_broken = (request.state.left > 0) & ((begun < frames.first) | (finished > frames.last))
    last = new.dig_periods(len(is_broken))[1][is_broken].max(initial=request.state.period)
    state = request.state.followed_by(
        request.blocks, new.flows, int(last) + NEW_PERIODS, new.reclaimed
    )
    if state.left.any() and (
        plan := repair_plan(replace(asked, request=replace(request, start=state)), progress)
    ):
        return plan
    fresh = schedule_coal(request, progress.drafts(None))
    within = repair_plan(replace(asked, earlier=fresh), progress.drafts(None)) or fresh
    return replace(within, notes=(AFRESH, *within.notes))


def _can_rejoin(asked: RepairRequest, new: Plan, progress: Progress) -> bool:
    try:
        _rejoined(replace(asked, request=replace(asked.request, appraised=False)), new, progress)
    except InfeasibleError:
        return False
    return True


def _wider_frames(asked: RepairRequest, progress: Progress) -> list[Remedy]:
    """Return the least widening found of the frames that the earlier plan breaks."""
    request, earlier = asked.request, asked.earlier
    drawn, flows = FrameBars.drawn(request), earlier.flows
    flows = flows.where(
        (flows.period >= request.first_period) & (request.state.left[flows.block] > 0)
    )
    bar, first, last = drawn.of_block[flows.block], drawn.first.copy(), drawn.last.copy()
    np.minimum.at(first, bar, flows.period - request.first_period)
    np.maximum.at(last, bar, flows.period - request.first_period)
    is_sold = np.isin(np.arange(len(drawn)), bar[flows.is_sold])
    widest = replace(drawn, first=first, last=last, reject=drawn.reject & ~is_sold)
    if not widest.moves(drawn).any():
        return []
    longest = int(np.maximum(drawn.first - first, last - drawn.last).max())
    for step in _widenings(longest):
        bars = replace(
            drawn,
            first=np.maximum(first, drawn.first - step),
            last=np.minimum(last, drawn.last + step),
        )
        if any_near_plan(_framed(asked, bars), progress):
            return [Remedy("\n".join(bars.changes()), bars.frames())]
    holds = any_near_plan(_framed(asked, widest), progress)
    return [Remedy("\n".join(widest.changes()), widest.frames())] if holds else []


def _widenings(longest: int) -> Iterator[int]:
    """Yield the numbers of periods to widen frames by: 1, 2, 3, 5, 7, 10 and so on to `longest`."""
    step = 1
    while step < longest:
        yield step
        step = math.ceil(step * WIDENING_GROWTH)
    if longest > 0:
        yield longest


def _framed(asked: RepairRequest, bars: FrameBars) -> RepairRequest:
    return replace(asked, request=replace(asked.request, frames=bars.frames()))


def _more_areas(asked: RepairRequest, progress: Progress) -> list[Remedy]:
    """Return a higher cap for those periods that the repair without any cap needs it in."""
    request = asked.request
    if (cap := request.settings.sequence.max_areas) is None:
        return []
    plan = any_near_plan(replace(asked, request=_with_cap(request, None)), progress)
    if plan is None:
        return []
    usual = by_period(cap, max(plan.periods, int(np.size(cap))) + 1).astype(np.int64)
    needed = np.zeros_like(usual)
    needed[request.state.period : plan.periods] = working_areas(request.blocks, plan).count[
        request.state.period :
    ]
    if not len(raised := np.flatnonzero(needed > usual)):
        return []
    most = np.maximum(usual, needed)[: max(raised[-1] + 2, int(np.size(cap)))]
    eased = _with_cap(request, tuple(most.tolist()))
    if not any_near_plan(replace(asked, request=eased), progress):
        return []
    allowed = [f"{needed[period]} in period {period + 1}" for period in raised.tolist()]
    return [Remedy(f"Allow more working areas: {words.listed(allowed)}.", settings=eased.settings)]


def _with_cap(request: ScheduleRequest, most: tuple[int, ...] | None) -> ScheduleRequest:
    sequence = request.settings.sequence.model_copy(update={"max_areas": most})
    return replace(request, settings=request.settings.model_copy(update={"sequence": sequence}))

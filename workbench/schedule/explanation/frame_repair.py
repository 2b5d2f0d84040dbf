"""The smallest change of frames that gives a plan: find one that does, and then take moves back."""

from dataclasses import replace

import numpy as np

from workbench.schedule.explanation.bars import FrameBars
from workbench.schedule.explanation.frame_candidates import FrameCandidates
from workbench.schedule.explanation.shortages import is_hopeless
from workbench.schedule.explanation.trial import Trials
from workbench.schedule.infeasibility import Remedy
from workbench.schedule.model.task import ScheduleTask, Solution, make_task
from workbench.schedule.routing.best_case import at_best

FEW_NODES = 300  # in a network so small, every move is tried one period shorter
# Trials for taking moves back: their number times the network's nodes, and the fewest and most.
TRIAL_NODES, FEWEST_TRIALS, MOST_TRIALS = 4000, 4, 40
BEYOND_ANY_LIFE = 99_999  # a frame's end that binds nothing, yet is a period that a file can name


class FrameRepair:
    """Finds frames that give a task a plan. Every answer has been solved and verified."""

    def __init__(self, task: ScheduleTask, solution: Solution | None, trials: Trials) -> None:
        self._task, self._solution, self._trials = task, solution, trials
        self._drawn = FrameBars.drawn(task.request)
        # Nodes are numbered alike with and without frames, so the sales of one task fit the other.
        self._unframed = make_task(replace(task.request, frames=None))
        self._tried: dict[bytes, bool] = {}

    def nearby(self) -> Remedy | None:
        """Return the first of the small candidates that solves, made as small as it can be."""
        if is_hopeless(self._unframed):
            return None
        candidates = FrameCandidates(
            at_best(self._task), at_best(self._unframed), self._trials.progress
        )
        fewest_moves = None  # those of the first candidate, which no repair can undercut
        for bars in candidates.propose(self._solution):
            moves = bars.moves(self._drawn).sum()
            fewest_moves = moves if fewest_moves is None else fewest_moves
            if not self._solves(bars):
                continue
            if len(self._task.network) <= FEW_NODES:
                return _remedy(self._with_shortest_moves(bars))
            return _remedy(self._without_needless_moves(bars) if moves > fewest_moves + 1 else bars)
        return None

    def by_widening(self) -> Remedy | None:
        """Return frames that are widened to hold a plan made without any, and then pulled back."""
        plan, drawn = self._trials.long_plan(self._unframed), self._drawn
        if plan is None:
            return None
        holding = drawn.holding(self._unframed.network, plan.sales, plan.problem.periods)
        last = np.maximum(drawn.last, BEYOND_ANY_LIFE)
        wide_open = replace(holding, first=np.zeros_like(last), last=last)
        widest = next(filter(self._solves, (holding, wide_open)), None)
        if widest is None:
            return None
        return _remedy(self._without_needless_moves(self._with_moves_cut(widest)))

    def _solves(self, bars: FrameBars, thorough: bool = True) -> bool:
        key = np.concatenate([bars.first, bars.last, bars.reject]).tobytes()
        if key not in self._tried:
            request = replace(self._task.request, frames=bars.frames())
            has_moved = bool(bars.moves(self._drawn).any())
            self._tried[key] = has_moved and self._trials.solves(request, thorough)
        return self._tried[key]

    def _with_moves_cut(self, bars: FrameBars) -> FrameBars:
        """Return the bars with every move cut to the shortest length at which they still solve."""
        drawn = self._drawn

        def within(length: int) -> FrameBars:
            first = np.maximum(bars.first, drawn.first - length)
            return replace(bars, first=first, last=np.minimum(bars.last, drawn.last + length))

        fails, works = -1, int(bars.moves(drawn).max())
        while works - fails > 1:
            length = min(
                (fails + works) // 2, 2 * fails + 3
            )  # 1, 5, 13 ...: short moves are likely
            fails, works = (
                (fails, length) if self._solves(within(length), False) else (length, works)
            )
        return within(works)

    def _without_needless_moves(self, bars: FrameBars) -> FrameBars:
        """Put moved bars back as they were drawn, in ever smaller groups, if they still solve."""
        drawn = self._drawn
        groups = np.array_split(np.flatnonzero(bars.moves(drawn)), 2)
        trials = int(
            np.clip(TRIAL_NODES // len(self._unframed.network), FEWEST_TRIALS, MOST_TRIALS)
        )
        while groups and (trials := trials - 1) >= 0:
            back = np.isin(np.arange(len(bars)), group := groups.pop(0))
            trial = replace(
                bars,
                first=np.where(back, drawn.first, bars.first),
                last=np.where(back, drawn.last, bars.last),
                reject=np.where(back, drawn.reject, bars.reject),
            )
            if self._solves(trial, False):
                bars = trial
            elif len(group) > 1:
                groups += np.array_split(group, 2)
        return bars

    def _with_shortest_moves(self, bars: FrameBars) -> FrameBars:
        """Take each moved end back a period at a time, for as long as the bars still solve."""
        for end, back in (("first", 1), ("last", -1)):
            drawn = getattr(self._drawn, end)
            for bar in np.flatnonzero(getattr(bars, end) != drawn):
                while getattr(bars, end)[bar] != drawn[bar]:
                    ends = getattr(bars, end) + back * (np.arange(len(bars)) == bar)
                    if not self._solves(trial := replace(bars, **{end: ends})):
                        break
                    bars = trial
        return bars


def _remedy(bars: FrameBars) -> Remedy:
    return Remedy("\n".join(bars.changes()), bars.frames())

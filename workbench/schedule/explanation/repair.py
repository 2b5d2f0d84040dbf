"""The smallest change of frames that gives a plan."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.progress import Progress
from workbench.schedule.explanation.bars import Bars
from workbench.schedule.explanation.moves import Moves
from workbench.schedule.explanation.search import (
    MOST_CELLS,
    NO_SALES,
    around,
    decide,
    full_periods,
    rearmost,
    tidied,
)
from workbench.schedule.explanation.trial import solves
from workbench.schedule.frames import NEVER
from workbench.schedule.impasse import Way
from workbench.schedule.network import FACE
from workbench.schedule.problem import Problem, Sales, Stretch
from workbench.schedule.task import Found, Task, make_task

PULL_BACK_NODES = 20_000  # trials × nodes of the network, for taking back moves one by one


class Repair:
    """Candidates come smallest first, and the first that solves is the answer."""

    def __init__(self, task: Task, found: Found | None, progress: Progress) -> None:
        self._task, self._found, self._progress = task, found, progress
        self._drawn = Bars.drawn(task.brief)
        # A run's network is the start of this one, so sales carry over from one to the other.
        self._free = make_task(replace(task.brief, frames=None))
        self._tried: dict[bytes, bool] = {}

    def nearby(self) -> Way | None:
        """By integer programs on the periods in trouble."""
        return self._way(next(filter(self._solves, self._candidates()), None))

    def by_widening(self) -> Way | None:
        """From a plan without frames: widen the frames to hold it, and pull them back."""
        plan = decide(self._free, self._progress).plan
        if plan is None:
            return None
        drawn = self._drawn
        held = drawn.holding(self._free.network, plan.sales, plan.problem.periods)
        horizon = np.maximum(drawn.last, NEVER // 100 if drawn.brief.overlap else 100_000 - 1)
        unframed = replace(drawn, first=0 * drawn.first, last=horizon, reject=held.reject)
        widest = next(filter(self._solves, (held, unframed)), None)
        return self._way(None if widest is None else self._pulled_back(widest))

    def _way(self, bars: Bars | None) -> Way | None:
        return None if bars is None else Way(" ".join(bars.changes()), bars.frames())

    def _solves(self, bars: Bars) -> bool:
        key = np.concatenate([bars.first, bars.last, bars.reject]).tobytes()
        if key not in self._tried:
            brief = replace(self._task.brief, frames=bars.frames())
            self._tried[key] = bool(bars.moves(self._drawn).any()) and solves(brief, self._progress)
        return self._tried[key]

    def _candidates(self) -> Iterator[Bars]:
        task, drawn, count = self._task, self._drawn, full_periods(self._task)
        untangled = drawn
        if task.contradictory:  # no repair can be smaller than this one
            yield (untangled := drawn.holding(self._free.network, NO_SALES, task.fewest))
        overdue_moved = replace(drawn, last=drawn.last.clip(0))
        for spare in (1, 4) if count else ():
            for whole in (False, True):
                moved = self._moved(overdue_moved, NO_SALES, (0, count), whole, spare * 2)
                if moved is None:
                    break
                yield moved[0]
        if count and (mended := self._mended(untangled)) is not None:
            yield mended

    def _mended(self, bars: Bars) -> Bars | None:
        """For a long plan: one troubled stretch after another, with all other sales held."""
        task = make_task(replace(self._task.brief, frames=bars.frames()))
        found = self._found or decide(task, self._progress).nearest
        if found is None:
            return None
        count = full_periods(task)
        problem = self._free.problem(count + 1)
        sales = found.sales.where(found.sales.period < count)
        while (troubled := problem.shortfall(sales) > 0).any():
            tries = (self._moved(bars, sales, ends, True, 2) for ends in around(troubled, count))
            moved = next((tried for tried in tries if tried is not None), None)
            if moved is None or moved[1] is None:
                return None if moved is None else moved[0]
            bars, sales = moved[0], moved[1]
            if np.count_nonzero(problem.shortfall(sales)) >= troubled.sum():
                break
        return bars

    def _moved(
        self, bars: Bars, sales: Sales, ends: tuple[int, int], whole: bool, spare: float
    ) -> tuple[Bars, Sales | None] | None:
        """Bars that supply the stretch, and its sales if they are in order. None if none are found.

        `spare` is how many deliveries of coal beyond the stretch's own frames may be brought in.
        """
        (start, end), free, network = ends, self._free, self._free.network
        count, bar = end - start, bars.of_block[network.block]
        last = network.pulled_earlier(np.where(network.block == FACE, NEVER, bars.last[bar]))
        network = replace(network, last=np.where(last < start, last, NEVER))
        final = max(full_periods(self._task), end)
        life = Problem(network, free.problem(final + 1).terms)
        stretch = life.stretch(sales, start, end)
        finish = (life.finishes(stretch.held)[1][stretch.node] - start).clip(max=count)
        needed = last[stretch.node] < end
        if self._task.brief.overlap is not None:
            needed |= (bars.first[bar] <= end)[stretch.node] & (stretch.problem.network.clean > 0)
        chosen = rearmost(stretch.problem, count, needed, spare)
        part = replace(stretch.problem.network, last=finish).part(chosen)
        if not part.clean.any() or (part.last - part.first).sum() > MOST_CELLS:
            return None
        is_last = end == final and (self._task.brief.overlap is None or chosen.all())
        soonest = max(free.fewest - 1, int(not free.brief.accepted)) if is_last else None
        moves = Moves(Problem(part, stretch.problem.terms), bars, start, whole, soonest)
        if (answer := moves.solve(self._progress)) is None:
            return None
        return answer[0], self._in_order(moves, *answer, start, stretch) if whole else None

    def _in_order(
        self, moves: Moves, bars: Bars, values: Floats, start: int, stretch: Stretch
    ) -> Sales | None:
        """The stretch's sales among all others, blended again inside the moved bars."""
        sales = stretch.merged(moves.blend.sales(values))
        task = make_task(replace(self._task.brief, frames=bars.frames()))
        end = start + stretch.problem.periods - 1
        if task.contradictory or end > full_periods(task):
            return None
        sales = sales.where((sales.share > 1e-6) & (sales.node < len(task.network)))
        again = task.problem(task.fewest).stretch(sales, start, end)
        own = tidied(again.problem, again.sales)
        return None if own is None else again.merged(own)

    def _pulled_back(self, bars: Bars) -> Bars:
        """First the longest move that is needed, by halving. Then ever smaller groups of bars."""
        drawn = self._drawn

        def within(most: int) -> Bars:
            first = np.maximum(bars.first, drawn.first - most)
            return replace(bars, first=first, last=np.minimum(bars.last, drawn.last + most))

        low, high = -1, int(bars.moves(drawn).max())
        while high - low > 1:
            middle = min((low + high) // 2, 2 * low + 3)
            low, high = (low, middle) if self._solves(within(middle)) else (middle, high)
        bars = within(high)
        groups = [np.flatnonzero(bars.moves(drawn))]
        for _ in range(min(max(PULL_BACK_NODES // len(self._free.network), 6), 40)):
            if not groups:
                break
            back = np.isin(np.arange(len(bars)), group := groups.pop(0))
            ends = ("first", "last", "reject")
            trial = replace(
                bars, **{e: np.where(back, getattr(drawn, e), getattr(bars, e)) for e in ends}
            )
            if self._solves(trial):
                bars = trial
            elif len(group) > 1:
                groups += np.array_split(group, 2)
        return bars

"""Branch and bound for the nearest sales that can be dug, in few areas and with few moves."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.progress import Progress
from workbench.schedule.model.problem import Sales
from workbench.schedule.repair.choices import Blended, Narrowing
from workbench.schedule.repair.nearest import NearestBlend
from workbench.schedule.solving.simplex import Basis, Simplex

# In moves: one more working area than the forecast had in its period, and a dig of a few tonnes.
AREA_COST, SLIVER_COST = 1.5, 3.0
WORTH_SEEKING = 0.5  # moves: a branch that cannot beat the best by this much is left
READING_WORK = 1e-3  # of finding what is amiss in one solution


@dataclass(frozen=True, eq=False)
class NearestSales:
    sales: Sales | None  # the best found that keep every rule
    merit: float  # their gain less their moves, areas and slivers, in moves


@dataclass(order=True)
class _NearBranch:
    rank: float  # the most merit that it can hold, negated for the heap
    optimum: float = field(compare=False)
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    areas: Ints = field(compare=False)  # that each period may have without further search
    values: Floats = field(compare=False)
    basis: Basis = field(compare=False)


class NearestSearch:
    """The choices for an area are a few likely ones, so a search that fails proves nothing."""

    def __init__(self, blend: NearestBlend, to_beat: float = -np.inf) -> None:
        self._blend, repair, program = blend, blend.repair, blend.program()
        self._simplex, self._column_count = Simplex(program), len(program.gain)
        self._bounds = (  # of the columns and then the rows, as the simplex has them
            np.append(program.lower, program.row_lower),
            np.append(program.upper, program.row_upper),
        )
        periods = repair.periods
        self._cap = periods.most_areas
        planned = periods.area_map.areas(repair.forecast, periods.problem.periods)
        self._usual_areas = np.minimum(planned.clip(1), self._cap)
        self._best: Sales | None = None
        self._merit, self._read = to_beat, 0

    @property
    def work(self) -> float:
        return self._simplex.work + READING_WORK * self._read

    def search(self, usual_work: float, most_work: float, progress: Progress) -> NearestSales:
        """Follow the best choice down, then go on from the best branch left aside.

        It stops after `usual_work` once it has a merit to beat, and otherwise after `most_work`.
        """
        aside: list[_NearBranch] = []
        branch = self._solved(*self._bounds, self._usual_areas, None)
        while (branch or aside) and self.work < (
            most_work if self._merit == -np.inf else usual_work
        ):
            progress.check()
            branch = branch or heapq.heappop(aside)
            children = sorted(self._children(branch)) if self._is_promising(-branch.rank) else []
            branch = children[0] if children else None
            for child in children[1:]:
                heapq.heappush(aside, child)
        return NearestSales(self._best, self._merit)

    def _is_promising(self, merit: float) -> bool:
        return merit > self._merit + WORTH_SEEKING

    def _children(self, branch: _NearBranch) -> list[_NearBranch]:
        """Return the branches that mend the gravest thing amiss, and keep sales that can be dug."""
        self._read += 1
        blended = Blended(self._blend, branch.values)
        if choices := blended.order_choices():
            return self._tried(branch, choices)
        areas, may_dig = blended.areas(), self._blend.may_dig(branch.upper)
        if (areas > self._cap).any():
            period = int((areas > self._cap).argmax())
            return self._tried(branch, blended.area_choices(period, may_dig))

        slivers, part_moves = blended.slivers(), blended.part_moves()
        merit = branch.optimum - self._area_cost(areas) - SLIVER_COST * len(slivers)
        if (merit := merit - part_moves.sum()) > self._merit:
            self._best, self._merit = blended.sales, merit
        if (areas > branch.areas).any():
            period = int((areas > branch.areas).argmax())
            more = branch.areas + (np.arange(len(areas)) == period)
            put_up_with = replace(branch, rank=self._area_cost(more) - branch.optimum, areas=more)
            return [put_up_with, *self._tried(branch, blended.area_choices(period, may_dig))]
        if len(slivers):
            return self._tried(branch, blended.sliver_choices(int(slivers[0])))
        if part_moves.any():
            return self._tried(branch, blended.move_choices(int(part_moves.argmax())))
        return []

    def _area_cost(self, areas: Ints) -> float:
        return AREA_COST * float((areas - self._usual_areas).clip(0).sum())

    def _tried(self, branch: _NearBranch, choices: list[Narrowing]) -> list[_NearBranch]:
        """Return the promising branches of those choices that narrow the branch."""
        children = []
        for choice in choices:
            lower, upper = branch.lower.copy(), branch.upper.copy()
            lower[choice.places] = np.maximum(lower[choice.places], choice.least)
            upper[choice.places] = np.minimum(upper[choice.places], choice.most)
            if (lower <= upper).all() and ((lower > branch.lower) | (upper < branch.upper)).any():
                children.append(self._solved(lower, upper, branch.areas, branch.basis))
        return [child for child in children if child]

    def _solved(
        self, lower: Floats, upper: Floats, areas: Ints, basis: Basis | None
    ) -> _NearBranch | None:
        changed = np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1]))
        columns, rows = np.split(changed, [np.searchsorted(changed, self._column_count)])
        self._simplex.bound(columns, lower[columns], upper[columns])
        self._simplex.bound_rows(rows - self._column_count, lower[rows], upper[rows])
        self._bounds, cost = (lower, upper), self._area_cost(areas)
        optimum = self._simplex.run(self._merit + WORTH_SEEKING + cost, basis)
        if not self._is_promising(optimum - cost):
            return None
        values, basis = self._simplex.values(), self._simplex.basis()
        return _NearBranch(cost - optimum, optimum, lower, upper, areas, values, basis)

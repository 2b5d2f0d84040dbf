"""Proofs that some periods cannot be supplied, each with its figures in the planner's words."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.destinations import FROM_STOCK, SOLD, sent_to
from workbench.progress import Progress
from workbench.rules.rule import Row
from workbench.schedule.explanation import words
from workbench.schedule.infeasibility import Infeasibility
from workbench.schedule.ledger import add_up
from workbench.schedule.model.blend import Blend
from workbench.schedule.model.constraints import ROW_TOLERANCE, Constraints
from workbench.schedule.model.network import FACE
from workbench.schedule.model.problem import ScheduleProblem
from workbench.schedule.model.task import ScheduleTask, Solution
from workbench.schedule.routing.best_case import at_best
from workbench.schedule.solving.simplex import Simplex
from workbench.settings.section import by_period

SURELY = 10 * ROW_TOLERANCE  # of a delivery: a shortage that no tolerance explains
FEW_PERIODS = 8  # so few that every one of them is suspected
SAMPLE_NODES = 1000  # the simplex method's time grows with about the square of a pool's nodes
DISTANCES = (0, 1, 2, 4, 8)  # periods before and after a suspect that are pooled with it


def is_hopeless(task: ScheduleTask) -> bool:
    """Return whether the first period, or all the full periods as one, provably fall short."""
    task = at_best(task).for_tonnes()
    if task.contradictory or _too_much_stock(task):
        return True
    pools = (_Pool(task, 0, end) for end in {1, max(task.full_periods, 1)})
    return any(not pool.has_ample_part() and pool.is_short() for pool in pools)


def shortage(
    task: ScheduleTask, solution: Solution | None, progress: Progress
) -> Infeasibility | None:
    """Return the fewest periods that cannot be supplied in any order of digging."""
    has_piles, task = task.is_routed and task.request.settings.pile, at_best(task).for_tonnes()
    if reason := _too_much_stock(task):
        return Infeasibility(reason, True, (task.request.first_period,))
    for start, end in _suspects(task, solution):
        progress.check()
        if not (start and has_piles) and (reason := _Pool(task, start, end).reason()):
            return _marking(task, reason, True, start, end)
    return None


def unexplained(task: ScheduleTask, solution: Solution | None, proven: bool) -> Infeasibility:
    """Name the periods that the best sales fail in, where no pool of periods is short of coal."""
    count, offset = max(task.full_periods, 1), task.request.first_period
    troubled, proven = _troubled(task, solution), proven and task.is_exact
    start, end = (int(troubled[0]), int(troubled[-1]) + 1) if len(troubled) else (0, count)
    reason = (
        f"{'No' if proven else 'So far no'} order of digging that keeps the slopes and the lead "
        f"supplies {words.periods(offset, offset + count - 1)}{words.at(task.rules)}."
    )
    if solution is not None and len(troubled):
        short_t = solution.shortfall[troubled].sum() * task.unit_t
        where = words.periods(start + offset, end + offset - 1)
        reason += f" The closest found is about {np.ceil(short_t):,.0f} t short, in {where}."
    return _marking(task, reason, proven, start, end)


def too_scattered(task: ScheduleTask, nearest: Solution, scattered: Solution) -> Infeasibility:
    """Blame the cap on working areas, given the best sales under it and a plan without it."""
    broken = np.flatnonzero(nearest.shortfall + task.over_cap(nearest))
    over = task.over_cap(scattered)
    period = int(broken[0] if len(broken) else over.argmax())
    most = task.most_areas(period + 1)[period]
    areas = "1 working area" if most == 1 else f"{most} working areas"
    reason = (
        f"So far no order of digging supplies period {period + task.request.first_period} from "
        f"{areas}{words.at(task.rules)}. There is a plan without the cap on working areas."
    )
    return _marking(task, reason, False, period, period + 1)


def _marking(task: ScheduleTask, reason: str, proven: bool, start: int, end: int) -> Infeasibility:
    """Return the reason with periods `start` up to `end`, and the blocks in their reach."""
    network, offset = task.network, task.request.first_period
    within = (network.first < end) & (network.last >= start) & (network.block != FACE)
    periods = tuple(range(start + offset, end + offset))
    return Infeasibility(reason, proven, periods, tuple(np.sort(network.block[within]).tolist()))


def _troubled(task: ScheduleTask, solution: Solution | None) -> Ints:
    short = np.zeros(0) if solution is None else solution.shortfall
    return np.flatnonzero(short[: task.full_periods])


def _suspects(task: ScheduleTask, solution: Solution | None) -> list[tuple[int, int]]:
    """Return ranges of periods round the first two and the worst two that fail, shortest first."""
    count = max(task.full_periods, 1)
    ranges = {(0, 1), (0, count)}
    periods = set(range(count if count <= FEW_PERIODS else 0))
    if solution is not None:
        troubled = _troubled(task, solution)
        worst = troubled[solution.shortfall[troubled].argsort()[-2:]]
        periods |= {*troubled[:2].tolist(), *worst.tolist()}
    for period in periods:
        starts = {0, *(max(period - distance, 0) for distance in DISTANCES)}
        ends = {count, *(min(period + 1 + distance, count) for distance in DISTANCES)}
        ranges |= {(start, end) for start in starts for end in ends}
    return sorted(ranges, key=lambda ends: (ends[1] - ends[0], ends[0]))


def _too_much_stock(task: ScheduleTask) -> str | None:
    """Return why the stock that comes in, which is delivered whole, overfills the first period."""
    period, constraints = task.request.first_period, task.constraints
    for row, left in zip(constraints.row_set.rows, constraints.upper[:, 0], strict=True):
        if left < -SURELY and row.upper and row.upper.per is None and len(row.terms) == 1:
            most_t = by_period(row.upper.amount_t, period)[-1]
            return (
                f"Period {period} must deliver the {most_t - left * task.unit_t:,.0f} t on the "
                f"stockpile, which is more than the {row.upper.name} of {most_t:,.0f} t."
            )
    return None


def _is_on_stock(row: Row) -> bool:
    return all(term.stream in map(sent_to, SOLD[1:]) for term in row.terms)


class _Pool:
    """Some periods as one, with all the coal that their frames reach and any stock before them.

    It is a problem of three periods: one that only stocks, the pooled one, and one that receives.
    Rows that link periods cannot be pooled, and leaving them out keeps it a proof.
    """

    def __init__(self, task: ScheduleTask, start: int, end: int) -> None:
        self._task, self._start, self._end = task, start, end
        constraints = task.problem(max(task.fewest, end)).constraints
        stocks = start > 0 and constraints.most_stock[start - 1] > 0
        network, no_arcs = task.network, np.zeros(0, dtype=np.int64)
        first = np.where(stocks & (network.first < start), 0, 1)
        last = np.where(network.last >= start, 1, np.where(network.last == start - 1, 0, -1))
        chosen: Bools = (network.first < end) & (first <= last) & (network.clean > 0)
        network = replace(network, first=first, last=last, before=no_arcs, after=no_arcs)
        self._network = network.part(chosen)
        self._pooled = self._pool(constraints)
        self._need = float(constraints.least[start:end].sum())
        self._must_sell = start == 0 and end >= task.fewest and not task.has_sold
        self._must_sell &= not len(task.request.state.piles.coal)

    def _pool(self, whole: Constraints) -> Constraints:
        start, end, rows = self._start, self._end, whole.row_set.rows
        links = [not row.is_exact or any(term.lag for term in row.terms) for row in rows]
        whole = whole.only([at for at, is_link in enumerate(links) if not is_link])
        row_set = whole.row_set
        lower, upper = (np.full((len(row_set.rows), 3), free) for free in (-np.inf, np.inf))
        lower[:, 1], upper[:, 1] = (of[:, start:end].sum(1) for of in (whole.lower, whole.upper))
        # Stock inside the pool cancels out. Only what comes in and what goes out is bounded.
        on_stock = np.array([_is_on_stock(row) for row in row_set.rows])
        lower[on_stock, 1] = whole.lower[on_stock, end - 1]
        upper[on_stock, :2] = whole.upper[on_stock][:, [start - 1, end - 1]]
        lower[row_set.delivery, 1], upper[row_set.delivery, 0] = -np.inf, 0.0
        return Constraints(row_set, lower, upper)

    def has_ample_part(self) -> bool:
        """Return whether a sample of a large pool supplies it, which is far quicker to show."""
        number = np.arange(len(self._network))
        step = len(number) // SAMPLE_NODES
        while step > 1:
            most = self._most_delivered(self._pooled, number % step == 0)
            if most >= self._need and most > 0:
                return True
            step //= 2
        return False

    def is_short(self) -> bool:
        most = self._most_delivered(self._pooled)
        return most < self._need - SURELY or (self._must_sell and most <= 0)

    def reason(self) -> str | None:
        """Return the shortage in words, blamed on the first bound that brings it about."""
        if not self.is_short():
            return None
        task, offset = self._task, self._task.request.first_period
        if self._must_sell and self._pooled.most[1] <= 0:
            return "The contract takes no coal: its most delivery is 0 t."
        name = words.capital(words.periods(self._start + offset, self._end + offset - 1))
        least_t = by_period(task.scope.least_t, self._end + offset - 1)
        need_t, limits = least_t[self._start + offset - 1 :].sum(), words.at(task.limits)
        for constraints, blame in self._ever_tighter():
            if (most := self._most_delivered(constraints)) == -np.inf:
                return self._nothing_blends(name, max(constraints.least_stock[1], 0))
            if self._must_sell and most <= 0:
                return f"None of the coal can be sold{blame or limits}."
            if most < self._need - SURELY:
                most_t = np.floor(need_t + (most - self._need) * task.unit_t + 1e-6)
                can = (
                    f"deliver {most_t:,.0f} t{blame}" if blame else f"reach {most_t:,.0f} t{limits}"
                )
                need = "needs" if self._end - self._start == 1 else "need"
                return f"{name} can {can} and {need} {need_t:,.0f} t."
        return None

    def _ever_tighter(self) -> list[tuple[Constraints, str]]:
        """Return the pool without the bounds that can be blamed, and then with each in turn."""
        pooled, rows = self._pooled, self._pooled.row_set.rows
        blamed = [(at, row.upper, True) for at, row in enumerate(rows)]
        blamed += [(at, row.lower, False) for at, row in enumerate(rows)]
        steps = []
        for at, bound, is_upper in reversed(blamed):
            if bound is not None and bound.shortage:
                amount = (pooled.upper if is_upper else pooled.lower)[at, 1]
                steps.append((pooled, bound.shortage.format(amount * self._task.unit_t)))
                pooled = pooled.between(0, len(pooled))
                (pooled.upper if is_upper else pooled.lower)[at, 1] = (
                    np.inf if is_upper else -np.inf
                )
        return [(pooled, ""), *reversed(steps)]

    def _nothing_blends(self, name: str, stock: float) -> str:
        task, limits = self._task, words.at(self._task.limits)
        if stock:
            return f"{name} cannot put {stock * task.unit_t:,.0f} raw t on the stockpile{limits}."
        state, settings = task.request.state, task.request.settings
        is_stock = state.sent.counted_in(FROM_STOCK) == task.request.first_period
        held_in = add_up(state.sent, settings, np.where(is_stock, 0, -1), 1)
        grades = [
            limit.in_words(round(float(held_in.quality[limit.name][0]), 4))
            for limit, room in zip(task.limits, task.opening_room, strict=True)
            if room < -SURELY and limit.name in held_in.quality
        ]
        held = f", {held_in.clean_t[0]:,.0f} t at {words.listed(grades)}," if grades else ""
        return f"{name} cannot blend the stock that comes in{held} into a delivery{limits}."

    def _most_delivered(self, constraints: Constraints, among: Bools | None = None) -> float:
        """Return the largest delivery, or -inf where the stock, in or out, breaks the rules."""
        network = self._network if among is None else self._network.part(among)
        if not len(network):
            is_unmet = (constraints.lower > SURELY) | (constraints.upper < -SURELY)
            return -np.inf if is_unmet.any() else 0.0
        blend = Blend(
            ScheduleProblem(network, constraints), network.first, network.last, elastic=False
        )
        delivery = blend.rule_rows[constraints.row_set.delivery, 1]
        gain = blend.program.matrix[[delivery]].toarray().ravel()
        return Simplex(replace(blend.program, gain=gain)).run()

"""The steadiest stripping that stays ahead of the coal and dumps the least outside the pit."""

import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from workbench.arrays import Bools, Floats
from workbench.errors import SolverError
from workbench.progress import SILENT, Progress
from workbench.waste.plan import WasteCapError, WastePlan

# Running totals are kept in whole litres, so that three decimals of a m³ print them exactly.
LITRES = 1000
SECONDS_A_SOLVE = 30.0
SHORT_SPAN = 3  # periods
TIE = 1e-7  # what a later aim may cost an earlier one, in mean periods of stripping


@dataclass(frozen=True, eq=False)
class Demand:
    """Periods index every axis, and 0 is pre-production."""

    waste_m3: Floats  # [first period in which it can be stripped, last]
    dump_room_m3: Floats  # loose
    capacity_m3: Floats  # inf for no limit


@dataclass(frozen=True, eq=False)
class _Limits:
    least: Floats  # of the running total
    most: Floats
    capacity: Floats
    confined: Floats


def smooth_stripping(demand: Demand, swell: float, progress: Progress = SILENT) -> WastePlan:
    waste = np.round(demand.waste_m3 * LITRES)
    # [first, last]: the waste that can be stripped neither before `first` nor after `last`.
    confined = waste[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
    required, freed = confined[0], waste.sum(axis=1).cumsum()
    room = np.round(demand.dump_room_m3.cumsum() * LITRES)
    capacity = np.floor(np.minimum(demand.capacity_m3 * LITRES + 1e-6, required[-1]))
    _check_capacity(confined, capacity)

    # Stripping as late as capacity allows is below every other plan in every period. So it has
    # both the least pre-production and the least outside dump, and neither needs a solve.
    least = required.copy()
    for period in reversed(range(len(least) - 1)):
        least[period] = max(least[period], least[period + 1] - capacity[period + 1])
    least_outside = max((swell * least - room).max(), 0)
    most = np.clip(np.floor((room + least_outside) / swell), least, freed)
    most[0] = least[0]

    stripped = _steadiest(_Limits(least, most, capacity, confined), progress)
    outside = np.maximum.accumulate(np.ceil(swell * stripped - room).clip(0))
    return WastePlan(
        required_m3=_by_period(required),
        dump_room_m3=_by_period(room),
        stripped_m3=_by_period(stripped),
        outside_dump_m3=_by_period(outside),
    )


def _by_period(total: Floats) -> Floats:
    return np.abs(np.diff(total, prepend=0.0) / LITRES)  # no total falls, but −0 prints a sign


def _shortfall(confined: Floats, total: Floats) -> Floats:
    """[first - 1, last]: how far a running total falls short of the waste confined to a span."""
    return np.triu(confined[1:] - (total - total[:-1, None]), 1)


def _check_capacity(confined: Floats, capacity: Floats) -> None:
    short_m3 = _shortfall(confined, capacity.cumsum()) / LITRES
    before, last = np.nonzero(short_m3 > 0)
    if len(last):
        period = last.min()
        more_m3 = (short_m3[before, last] / (last - before)).max()
        raise WasteCapError(
            f"Stripping falls {np.ceil(short_m3[:, period].max()):,.0f} m³ short in period "
            f"{period}. That waste lies under coal, so it cannot be stripped earlier. Raise "
            f"[capacity] waste_m3 by {np.ceil(more_m3):,.0f} m³ a period, or deliver less coal.",
            "waste_m3",
            int(period),
            float(short_m3[:, period].max()),
        )


def _steadiest(limits: _Limits, progress: Progress) -> Floats:
    """The running total of stripping, in whole litres."""
    least, most = limits.least, limits.most
    if (least == most).all():
        return least
    unit = (least[-1] - least[0]) / (len(least) - 1)
    scaled = _Limits(*(values / unit for values in vars(limits).values()))
    # Few of the spans ever bind, so start with the short ones and add those that are broken.
    spans = np.tril(np.triu(limits.confined[1:] > 0, 1), SHORT_SPAN)
    while True:
        total = _solve_totals(scaled, spans, progress)
        short = np.where(spans, 0, _shortfall(scaled.confined, total))
        broken = (short > TIE) & (short == short.max(axis=0))
        if not broken.any():
            break
        spans |= broken

    return _in_whole_litres(total * unit, limits)


def _in_whole_litres(solved: Floats, limits: _Limits) -> Floats:
    """A running total put exactly inside the limits, which a solver keeps only to a tolerance."""
    least, most, total = limits.least, limits.most, np.round(solved)
    total[0] = least[0]
    for period in range(1, len(total)):
        before = total[period - 1]
        ceiling = min(most[period], before + limits.capacity[period])
        total[period] = min(max(total[period], least[period], before), ceiling)
    return total


def _solve_totals(limits: _Limits, spans: Bools, progress: Progress) -> Floats:
    total = cp.Variable(len(limits.least))
    rate = cp.diff(total)
    rules = [total >= limits.least, total <= limits.most, rate >= 0, rate <= limits.capacity[1:]]
    before, last = np.nonzero(spans)
    if len(last):
        rules.append(total[last] - total[before] >= limits.confined[before + 1, last])
    for aim in (cp.norm1(cp.diff(rate)), cp.max(rate)):
        progress.check()
        problem = cp.Problem(cp.Minimize(aim), rules)
        if not _solved(problem, cp.HIGHS):
            raise SolverError(f"Smoothing the stripping failed (HiGHS: {problem.status}).")
        rules = [*rules, aim <= problem.value + TIE]
    vertex = np.array(total.value)
    # Any climb costs the same change, be it one leap or gentle steps. Least squares picks the
    # gentle one; it is only a tie-break, so the LP's answer stands if it fails.
    evenest = cp.Problem(cp.Minimize(cp.sum_squares(rate)), rules)
    tight = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10}
    return np.array(total.value) if _solved(evenest, cp.CLARABEL, **tight) else vertex


def _solved(problem: cp.Problem, solver: str, **options: float) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the status says so
            problem.solve(solver=solver, time_limit=SECONDS_A_SOLVE, **options)
    except cp.SolverError:
        return False
    return bool(problem.status == cp.OPTIMAL)

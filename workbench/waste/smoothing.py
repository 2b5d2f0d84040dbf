"""The steadiest stripping that stays ahead of the coal and dumps the least outside the pit."""

import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from workbench.arrays import Bools, Floats
from workbench.errors import SolverError
from workbench.progress import SILENT, Progress
from workbench.waste.bounds import LITRES, Bounds, Demand, shortfall
from workbench.waste.plan import WastePlan

SECONDS_A_SOLVE = 30.0
SHORT_SPAN = 3  # periods
TIE = 1e-7  # what a later aim may cost an earlier one, in mean periods of stripping


@dataclass(frozen=True, eq=False)
class _Limits:
    least: Floats  # of the running total
    most: Floats
    capacity: Floats
    confined: Floats


def smooth_stripping(demand: Demand, swell: float, progress: Progress = SILENT) -> WastePlan:
    """Raises WasteCapError if the fleet or the outside dump is too small for any plan."""
    bounds, peak = Bounds(demand, swell), np.inf
    if demand.extra_outside_m3 > 0:
        accepted = bounds.outside(bounds.latest())[-1] + demand.extra_outside_m3 * LITRES
        peak = bounds.lowest_peak(min(accepted, demand.outside_dump_m3 * LITRES + 1))
    least = bounds.latest(peak)
    most = np.floor((bounds.room + bounds.outside(least)[-1]) / swell).clip(least, bounds.freed)
    most[0] = least[0]
    limits = _Limits(least, most, np.minimum(bounds.capacity, peak), bounds.confined)
    stripped = _steadiest(limits, progress)
    return WastePlan(
        required_m3=_by_period(bounds.required),
        dump_room_m3=_by_period(bounds.room),
        stripped_m3=_by_period(stripped),
        outside_dump_m3=_by_period(bounds.outside(stripped)),
        trade=bounds.trade(),
    )


def _by_period(total: Floats) -> Floats:
    return np.abs(np.diff(total, prepend=0.0) / LITRES)  # no total falls, but −0 prints a sign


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
        short = np.where(spans, 0, shortfall(scaled.confined, total))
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

"""The steadiest stripping that stays ahead of the coal and dumps the least outside the pit."""

import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from workbench.arrays import Floats
from workbench.errors import NoPlanError, SolverError
from workbench.progress import SILENT, Progress
from workbench.waste.plan import WastePlan

# Running totals are kept in whole litres, so that three decimals of a m³ print them exactly.
LITRES = 1000
SECONDS_A_SOLVE = 30.0
TIE = 1e-7  # what a later aim may cost an earlier one, in mean periods of stripping


@dataclass(frozen=True, eq=False)
class Demand:
    """Each volume is of one period alone. Index 0 is pre-production."""

    required_m3: Floats
    freed_m3: Floats  # waste that no coal stands in the way of any longer
    dump_room_m3: Floats  # loose
    capacity_m3: Floats  # inf for no limit


def smooth_stripping(demand: Demand, swell: float, progress: Progress = SILENT) -> WastePlan:
    required, freed, room = (
        np.round(volume_m3.cumsum() * LITRES)
        for volume_m3 in (demand.required_m3, demand.freed_m3, demand.dump_room_m3)
    )
    freed = np.clip(freed, required, required[-1])
    capacity = np.floor(demand.capacity_m3 * LITRES + 1e-6)
    _check_capacity(required, freed, capacity)

    # Stripping as late as capacity allows is below every other plan in every period. So it has
    # both the least pre-production and the least outside dump, and neither needs a solve.
    least = required.copy()
    for period in reversed(range(len(least) - 1)):
        least[period] = max(least[period], least[period + 1] - capacity[period + 1])
    least_outside = max((swell * least - room).max(), 0)
    most = np.clip(np.floor((room + least_outside) / swell), least, freed)
    most[0] = least[0]

    stripped = _steadiest(least, most, capacity, progress)
    outside = np.maximum.accumulate(np.ceil(swell * stripped - room).clip(0))
    return WastePlan(
        required_m3=_by_period(required),
        dump_room_m3=_by_period(room),
        stripped_m3=_by_period(stripped),
        outside_dump_m3=_by_period(outside),
    )


def _by_period(total: Floats) -> Floats:
    return np.diff(total, prepend=0) / LITRES + 0.0  # adding zero turns −0 into 0


def _check_capacity(required: Floats, freed: Floats, capacity: Floats) -> None:
    fastest, idle = 0.0, 0
    for period, needed in enumerate(required):
        fastest += capacity[period]
        if fastest >= freed[period]:
            fastest, idle = freed[period], period
        if fastest < needed:
            short_m3 = (needed - fastest) / LITRES
            span = f"period {period}" if period == idle + 1 else f"periods {idle + 1} to {period}"
            raise NoPlanError(
                f"Stripping falls {np.ceil(short_m3):,.0f} m³ short in period {period}. "
                "That waste lies under coal, so it cannot be stripped earlier. "
                f"Raise [capacity] waste_m3 by at least {np.ceil(short_m3 / (period - idle)):,.0f}"
                f" m³ a period in {span}, or deliver less coal."
            )


def _steadiest(least: Floats, most: Floats, capacity: Floats, progress: Progress) -> Floats:
    """The running total of stripping, in whole litres, between two that bound it."""
    if (least == most).all():
        return least
    unit = (least[-1] - least[0]) / (len(least) - 1)
    low, high = ((bound[1:] - least[0]) / unit for bound in (least, most))
    rates = _solve_rates(low, high, np.minimum(capacity[1:] / unit, len(least)), progress)
    total = np.round(least[0] + unit * np.append(0, rates.cumsum()))
    # A solver keeps its bounds only to a tolerance.
    for period in range(1, len(total)):
        before = total[period - 1]
        ceiling = min(most[period], before + capacity[period])
        total[period] = min(max(total[period], least[period], before), ceiling)
    return total


def _solve_rates(low: Floats, high: Floats, capacity: Floats, progress: Progress) -> Floats:
    """Stripping in periods 1 onward, whose running total lies from `low` to `high`."""
    rate = cp.Variable(len(low), nonneg=True)
    total = cp.cumsum(rate)
    rules = [total >= low, total <= high, rate <= capacity]
    for aim in (cp.norm1(cp.diff(rate)), cp.max(rate)):
        progress.check()
        problem = cp.Problem(cp.Minimize(aim), rules)
        if not _solved(problem, cp.HIGHS):
            raise SolverError(f"Smoothing the stripping failed (HiGHS: {problem.status}).")
        rules = [*rules, aim <= problem.value + TIE]
    vertex = np.array(rate.value)
    # Any climb costs the same change, be it one leap or gentle steps. Least squares picks the
    # gentle one; it is only a tie-break, so the LP's answer stands if it fails.
    evenest = cp.Problem(cp.Minimize(cp.sum_squares(rate)), rules)
    tight = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10}
    return np.array(rate.value) if _solved(evenest, cp.CLARABEL, **tight) else vertex


def _solved(problem: cp.Problem, solver: str, **options: float) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the status says so
            problem.solve(solver=solver, time_limit=SECONDS_A_SOLVE, **options)
    except cp.SolverError:
        return False
    return bool(problem.status == cp.OPTIMAL)

"""The steadiest stripping that stays ahead of the coal and dumps the least outside the pit."""

import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from workbench.arrays import Bools, Floats
from workbench.errors import NoPlanError, SolverError
from workbench.progress import SILENT, Progress
from workbench.waste.bounds import Bounds, span_shortfall
from workbench.waste.plan import LITRES, PeakTradeOff, WastePlan, from_total_litres

SECONDS_A_SOLVE = 30.0  # a solve is far quicker; this only ends one that hangs
SHORT_SPAN = 3  # periods: the spans that most often bind, and so are in the first solve
TRADE_POINTS = 21  # steps of a twentieth of the range of peaks
# A step is cheap if its share of the whole fall of the peak passes its share of the dump by this.
CHEAP_LEAD = 0.25
TIE = 1e-7  # what a later aim may cost an earlier one, in mean periods of stripping
SAME_PLAN = 1e-4  # in those periods too: totals that differ by less differ by a solver's noise


@dataclass(frozen=True, eq=False)
class Demand:
    """The waste to be stripped, and its limits. Index 0 of every axis is period `start`."""

    waste_m3: Floats  # [first period in which it can be stripped, last]
    dump_room_m3: Floats  # loose
    capacity_m3: Floats  # inf for no limit
    outside_dump_m3: float = np.inf  # the most that may still go there
    extra_outside_m3: float = 0.0  # accepted over the least, for a lower peak
    start: int = 0  # pre-production, or the last period that is decided
    outside_before_m3: float = 0.0  # dumped in the decided periods
    discard_m3: Floats | float = 0.0  # loose: it needs room as it comes, whatever is stripped


@dataclass(frozen=True, eq=False)
class _Limits:
    """What a running total of stripping must keep, by period. `confined` is as in `Bounds`."""

    least: Floats  # of the running total
    most: Floats
    capacity: Floats
    confined: Floats


def smooth_stripping(demand: Demand, swell: float, progress: Progress = SILENT) -> WastePlan:
    """Return the volumes of the steadiest plan, indexed as the demand is, without places.

    Raises NoPlanError if the fleet or the outside dump is too small for any plan.
    """
    waste, room = np.round(demand.waste_m3 * LITRES), demand.dump_room_m3.cumsum() * LITRES
    capacity = np.floor(np.minimum(demand.capacity_m3 * LITRES + 1e-6, waste.sum()))
    discard = np.round(np.broadcast_to(demand.discard_m3, room.shape) * LITRES).cumsum()
    bounds, peak = Bounds(waste, np.round(room) - discard, capacity, swell), np.inf
    _check_limits(bounds, demand)
    if demand.extra_outside_m3 > 0:
        accepted = _least_outside(bounds) + demand.extra_outside_m3 * LITRES
        peak = _lowest_peak(bounds, min(accepted, demand.outside_dump_m3 * LITRES + 1))
    least = bounds.latest(peak)
    most = np.floor((bounds.room + _least_outside(bounds, peak)) / swell).clip(least, bounds.freed)
    most = np.minimum.accumulate(most[::-1])[::-1]  # later discard may need room that is free now
    most[0] = least[0]
    limits = _Limits(least, most, np.minimum(capacity, peak), bounds.confined)
    stripped = _steadiest(limits, progress)
    return WastePlan(
        required_m3=from_total_litres(bounds.required),
        dump_room_m3=from_total_litres(np.round(room)),
        stripped_m3=from_total_litres(stripped),
        outside_dump_m3=from_total_litres(_outside(bounds, stripped)),
        trade=_trade_off(bounds, demand.outside_before_m3),
        discard_m3=from_total_litres(discard),
    )


def _check_limits(bounds: Bounds, demand: Demand) -> None:
    """Raise NoPlanError, with the period and the remedy, if no plan can keep the limits."""
    short_m3 = bounds.shortfall().max(axis=0, initial=0) / LITRES
    if short_m3.any():
        first, more_m3 = int((short_m3 > 0).argmax()), bounds.missing_capacity() / LITRES
        accepted = "the periods before are accepted, " if demand.start else ""
        raise NoPlanError(
            f"Stripping falls {np.ceil(short_m3[first]):,.0f} m³ short in period "
            f"{demand.start + first}. That waste cannot be stripped earlier: {accepted}it lies "
            "under coal, or would uncover too much. Raise [capacity] waste_m3 by "
            f"{np.ceil(more_m3):,.0f} m³ a period, or deliver less coal."
        )
    outside_m3 = _outside(bounds, bounds.latest()) / LITRES
    if (over := outside_m3 > demand.outside_dump_m3 + 1 / LITRES).any():
        raise NoPlanError(
            f"The outside dump is full in period {demand.start + over.argmax()}, and "
            f"{np.ceil(outside_m3[-1] - demand.outside_dump_m3):,.0f} loose m³ too small in all. "
            "Raise [waste] outside_dump_m3 to "
            f"{np.ceil(demand.outside_before_m3 + outside_m3[-1]):,.0f}, "
            "or, in a model from holes, make room with a higher over_ground_m or a narrower berm_m."
        )


def _outside(bounds: Bounds, stripped: Floats) -> Floats:
    """Return the running total of outside dumping for one of stripping, in whole litres."""
    return np.maximum.accumulate(np.ceil(bounds.without_room(stripped)).clip(0))


def _least_outside(bounds: Bounds, peak: float = np.inf) -> float:
    return float(_outside(bounds, bounds.latest(peak))[-1])


def _lowest_peak(bounds: Bounds, outside: float) -> float:
    """Return the lowest peak that needs no more pre-production, and at most `outside` litres."""
    preproduction = bounds.latest()[0]
    too_low, enough = -1.0, float(bounds.required[-1])
    while enough - too_low > 1:
        peak = (too_low + enough) // 2
        keeps_up = bounds.latest(peak)[0] <= preproduction and bounds.shortfall(peak).max() <= 0
        if keeps_up and _least_outside(bounds, peak) <= outside:
            enough = peak
        else:
            too_low = peak
    return enough


def _trade_off(bounds: Bounds, outside_before_m3: float) -> PeakTradeOff:
    least = _least_outside(bounds)
    highest, lowest = _lowest_peak(bounds, least), _lowest_peak(bounds, np.inf)
    peaks = np.linspace(highest, lowest, TRADE_POINTS if highest - lowest > LITRES else 1).round()
    extra = np.array([_least_outside(bounds, peak) for peak in peaks]) - least
    return PeakTradeOff(extra / LITRES, peaks / LITRES, outside_before_m3 + least / LITRES)


def cheap_step(trade: PeakTradeOff) -> int | None:
    """Return the point after which a lower peak gets much dearer, or None if the curve has none.

    That is the point which lies furthest under the straight line between the curve's ends.
    """
    if len(trade.peak_m3) < 3 or trade.extra_outside_m3[-1] <= 0:
        return None
    gained = (trade.peak_m3[0] - trade.peak_m3) / (trade.peak_m3[0] - trade.peak_m3[-1])
    lead = gained - trade.extra_outside_m3 / trade.extra_outside_m3[-1]
    return int(lead.argmax()) if lead.max() >= CHEAP_LEAD else None


def _steadiest(limits: _Limits, progress: Progress) -> Floats:
    """Return the steadiest running total of stripping within the limits, in whole litres."""
    least, most = limits.least, limits.most
    if (least == most).all():
        return least
    unit = (least[-1] - least[0]) / (len(least) - 1)
    scaled = _Limits(*(values / unit for values in vars(limits).values()))
    # Few of the spans ever bind, so start with the short ones and add those that are broken.
    spans = np.tril(np.triu(limits.confined[1:] > 0, 1), SHORT_SPAN)
    while True:
        total = _solve_totals(scaled, spans, progress)
        short = np.where(spans, 0, span_shortfall(scaled.confined, total))
        broken = (short > TIE) & (short == short.max(axis=0))
        if not broken.any():
            return _in_whole_litres(total * unit, limits)
        spans |= broken


def _in_whole_litres(solved: Floats, limits: _Limits) -> Floats:
    """Return a running total put exactly inside the limits, which a solver keeps only nearly."""
    least, most, total = limits.least, limits.most, np.round(solved)
    total[0] = least[0]
    for period in range(1, len(total)):
        before = total[period - 1]
        ceiling = min(most[period], before + limits.capacity[period])
        total[period] = min(max(total[period], least[period], before), ceiling)
    return total


def _solve_totals(limits: _Limits, spans: Bools, progress: Progress) -> Floats:
    """Return the running total with the least change, then the lowest peak, then gentle steps."""
    total = cp.Variable(len(limits.least))
    rate = cp.diff(total)
    rules = [total >= limits.least, total <= limits.most, rate >= 0, rate <= limits.capacity[1:]]
    before, last = np.nonzero(spans)
    if len(last):
        rules.append(total[last] - total[before] >= limits.confined[before + 1, last])
    vertices = []
    for aim in (cp.norm1(cp.diff(rate)), cp.max(rate)):
        progress.check()
        problem = cp.Problem(cp.Minimize(aim), rules)
        if not _solved(problem, cp.HIGHS):
            raise SolverError(f"Smoothing the stripping failed (HiGHS: {problem.status}).")
        rules = [*rules, aim <= problem.value + TIE]
        vertices.append(np.array(total.value))
    # Any climb costs the same change, be it one leap or gentle steps. Least squares picks the
    # gentle one; it is only a tie-break, so the LP's answer stands if it fails.
    evenest = cp.Problem(cp.Minimize(cp.sum_squares(rate)), rules)
    tight = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10}
    if not _solved(evenest, cp.CLARABEL, **tight):
        return vertices[-1]
    # Each later solve spends the slack of TIE as noise, so the first of equal answers is best.
    answers = [*vertices, np.array(total.value)]
    return next(each for each in answers if np.abs(each - answers[-1]).max() < SAME_PLAN)


def _solved(problem: cp.Problem, solver: str, **options: float) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the status says so
            problem.solve(solver=solver, time_limit=SECONDS_A_SOLVE, **options)
    except cp.SolverError:
        return False
    return bool(problem.status == cp.OPTIMAL)

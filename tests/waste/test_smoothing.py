import numpy as np
import pytest
from scipy.optimize import linprog

from workbench.errors import NoPlanError
from workbench.waste.plan import PeakTradeOff
from workbench.waste.smoothing import Demand, cheap_step, smooth_stripping


def smooth(required, room=None, *, free=None, capacity=np.inf, swell=1.0, **outside):
    """`free` gives the first period in which each period's waste can be stripped."""
    count = len(required)
    waste = np.zeros((count, count))
    waste[0 if free is None else free, np.arange(count)] = required
    room = np.append(1e9, np.zeros(count - 1)) if room is None else np.array(room, float)
    capacity = np.append(np.inf, np.full(count - 1, capacity))
    return smooth_stripping(Demand(waste, room, capacity, **outside), swell)


def test_with_room_to_spare_a_peak_is_spread_over_the_periods_before_it():
    waste = smooth([50, 10, 10, 10, 90])
    assert waste.stripped_m3 == pytest.approx([50, 30, 30, 30, 30], abs=0.01)
    assert not waste.outside_dump_m3.any()


def test_a_peak_stays_where_smoothing_it_would_need_the_outside_dump():
    waste = smooth([50, 10, 10, 10, 90], [0, 20, 20, 20, 500], swell=2.0)
    assert waste.stripped_m3 == pytest.approx([50, 10, 10, 10, 90], abs=0.01)
    assert waste.outside_dump_m3 == pytest.approx([100, 0, 0, 0, 0])


def test_a_climb_is_taken_in_the_gentlest_steps():
    waste = smooth([0, 10, 0, 0, 60], [0, 10, 20, 20, 100])
    assert waste.stripped_m3 == pytest.approx([0, 10, 20, 20, 20], abs=0.01)


def test_capacity_moves_no_more_than_it_must_into_pre_production():
    assert list(smooth([50, 10, 10, 70], capacity=20).stripped_m3) == [80, 20, 20, 20]


def test_waste_under_coal_that_outruns_the_fleet_names_the_period_and_the_shortfall():
    case = {"required": [50, 10, 10, 70], "free": [0, 0, 2, 2]}
    with pytest.raises(NoPlanError, match=r"20 m³ short in period 3.*by 10 m³ a period"):
        smooth(**case, capacity=30)
    assert list(smooth(**case, capacity=40).stripped_m3[2:]) == [40, 40]


def test_stripping_ahead_elsewhere_does_not_stand_in_for_waste_under_coal():
    required, free = np.zeros(11), np.zeros(11, dtype=int)
    required[[7, 10]], free[7] = (100, 20), 3
    stripped = smooth(required, free=free).stripped_m3
    assert stripped[3:8] == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("required", [[5, 7], [5, 0, 0], [0, 0, 0]])
def test_plans_with_nothing_to_smooth(required):
    assert list(smooth(required).stripped_m3) == required


@pytest.mark.parametrize("seed", range(6))
def test_the_aims_match_an_lp_with_outside_dumping_as_a_variable(seed):
    random, count = np.random.default_rng(seed), 30
    required, room = random.gamma(2, 2e5, count + 1), random.gamma(2, 2.8e5, count + 1)
    waste = smooth(required, room, swell=1.3)

    # The variables: each period's stripping, each change, the outside total and the peak.
    running, change = np.tri(count + 1), np.diff(np.eye(count + 1)[1:], axis=0)
    width = 2 * count + 2
    stripped, steps, outside, peak = np.split(np.eye(width), [count + 1, width - 2, width - 1])
    rows = [-running @ stripped, 1.3 * running @ stripped - outside, stripped[1:] - peak]
    rows += [change @ stripped - steps, -change @ stripped - steps, stripped[:1]]
    rows += [stripped.sum(axis=0)]
    limits = [-required.cumsum(), room.cumsum(), np.zeros(3 * count - 2), required[0]]
    limits += [required.sum()]
    best = []
    for aim in (outside[0], steps.sum(axis=0), peak[0]):
        best.append(linprog(aim, np.vstack(rows), np.hstack(limits)).fun)
        rows, limits = [*rows, aim], [*limits, best[-1] + 1e-3]
    rates = waste.stripped_m3[1:]
    found = [waste.outside_dump_m3.sum(), np.abs(np.diff(rates)).sum(), rates.max()]
    assert found == pytest.approx(best, abs=1)


TIGHT = {"required": [50, 10, 10, 10, 90], "room": [0, 20, 20, 20, 500], "swell": 2.0}


def test_the_trade_is_a_cubic_metre_off_the_peak_for_its_swollen_volume_outside():
    trade = smooth(**TIGHT).trade
    assert (trade.least_outside_m3, trade.peak_m3[0], trade.peak_m3[-1]) == (100, 90, 30)
    assert trade.peak_m3 == pytest.approx(90 - trade.extra_outside_m3 / 2)


@pytest.mark.parametrize(
    ("outside", "peak", "total"),
    [
        ({"extra_outside_m3": 40}, 70, 140),
        ({"extra_outside_m3": 1e6}, 30, 220),  # no more is dumped than lowers the peak
        ({"extra_outside_m3": 40, "outside_dump_m3": 120}, 80, 120),
        ({"outside_dump_m3": 100}, 90, 100),
    ],
)
def test_extra_outside_dumping_lowers_the_peak_within_the_cap(outside, peak, total):
    waste = smooth(**TIGHT, **outside)
    assert waste.stripped_m3[0] == 50
    found = waste.stripped_m3[1:].max(), waste.outside_dump_m3.sum()
    assert found == pytest.approx((peak, total), abs=0.01)


def test_an_outside_dump_that_is_too_small_names_the_period_and_the_shortfall():
    with pytest.raises(NoPlanError, match=r"full in period 2, and 15 loose m³.*dump_m3 to 40,"):
        smooth([10, 10, 10, 10], [0, 0, 0, 0], outside_dump_m3=25)


@pytest.mark.parametrize("seed", range(4))
def test_the_trade_matches_an_lp_of_each_waste_volume_by_period(seed):
    random, count = np.random.default_rng(seed), 12
    required = random.gamma(2, 100, count) * np.linspace(1, 4, count)
    free = np.maximum(np.arange(count) - random.integers(3, 12, count), 0)
    room = required * random.uniform(1, 1.6, count)
    trade = smooth(required, room, free=free, swell=1.3).trade

    due, period = np.nonzero(np.tri(count) * (np.arange(count) >= free[:, None]))
    of_due, of_period = (np.eye(count, count + 1)[:, [*at, count]] for at in (due, period))
    peak = np.eye(len(due) + 1)[-1]
    rows = np.vstack([1.3 * of_period.cumsum(axis=0), of_period[1:] - peak, of_period[:1]])
    for extra, peak_m3 in zip(trade.extra_outside_m3[::5], trade.peak_m3[::5], strict=True):
        limits = [room.cumsum() + trade.least_outside_m3 + extra + 0.01, np.zeros(count - 1)]
        best = linprog(peak, rows, np.hstack([*limits, required[0]]), of_due, required)
        assert peak_m3 == pytest.approx(best.fun, abs=0.05)


@pytest.mark.parametrize("ahead", [1, 6])
def test_even_waste_is_stripped_evenly_to_the_litre(ahead):
    required = [90_000] * 7 + [0]
    waste = smooth(required, free=(np.arange(8) - ahead).clip(0))
    assert waste.stripped_m3.tolist() == required


def test_the_cheap_step_ends_where_a_lower_peak_gets_dear():
    peak_m3 = np.array([100.0, 90, 80, 70, 60])
    assert cheap_step(PeakTradeOff(np.array([0.0, 10, 20, 200, 400]), peak_m3, 0)) == 2
    assert cheap_step(PeakTradeOff(np.array([0.0, 10, 20, 30, 40]), peak_m3, 0)) is None
    assert cheap_step(PeakTradeOff(np.zeros(1), peak_m3[:1], 0)) is None

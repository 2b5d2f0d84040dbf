"""The smoothed plan as places. Cells are 10 × 10 m."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import ndimage

from tests.waste import pits
from workbench.deposit.block_model.opening import without_mined
from workbench.errors import SolverError
from workbench.waste.advance import simulate_advance
from workbench.waste.planner import plan_waste
from workbench.waste.verify import verify_waste

SEEDS = pytest.mark.parametrize("seed", range(12))
COLUMN_M2 = 1600


@cache
def random_pit(seed):
    """Two dipping, faulted seams under rolling ground, with some of their coal rejected."""
    random = np.random.default_rng(seed)
    ground = pits.terrain((68, 4), (57, 2), columns=20, margin=5)
    across, along = np.indices(ground.grid.cell_shape)
    shift_m = random.uniform(-0.3, 0.3) * across + random.uniform(-25, 10) * (along >= 34)
    seams = tuple(replace(seam, top_m=seam.top_m + shift_m) for seam in ground.seams)
    ground = replace(ground, seams=seams, ground_m=100 + 4 * np.sin(along / 7 + across / 9))
    model = pits.model(ground)
    settings = pits.settings(
        sequence={"setback": seed % 3, "side_walls": seed % 2 == 0},
        waste={"extra_outside_m3": 2e5 * (seed % 2), "swell": random.uniform(1, 1.5)},
    )
    rejected = random.choice([0, 0.3, 1], len(model.blocks), p=[0.7, 0.15, 0.15])
    periods = 12 if seed % 4 == 3 else None
    plan = pits.face_by_face(model.blocks, setback=seed % 3, rejected=rejected, periods=periods)
    advance = simulate_advance(ground, model.blocks, settings, plan)
    return plan_waste(model, settings, plan), advance, settings


def planned(ground, **sections):
    model = pits.model(ground)
    return plan_waste(model, pits.settings(**sections), pits.face_by_face(model.blocks))


@SEEDS
def test_the_ground_is_dug_once_from_the_top_down(seed):
    waste, advance, _ = random_pit(seed)
    layout, coal = waste.layout, advance.coal
    dug, size = layout.stripped, layout.start_m.size
    for period in range(len(waste.stripped_m3)):
        at = (dug.period <= period) & ~dug.is_coal
        rock_m = np.bincount(dug.cell[at], dug.bank_m3[at], size) / 100
        coal_m = np.tensordot([4, 2], coal.wanted & (coal.last <= period), 1).ravel()
        depth_m = (advance.terrain.ground_m - layout.pit_surface_m(period)).ravel()
        np.testing.assert_allclose(rock_m + coal_m, depth_m, atol=1e-6)
        assert (layout.pit_surface_m(period) <= advance.pit_surface_m(period) + 1e-6).all()
    rock = ~dug.is_coal
    assert dug.bank_m3[rock] == pytest.approx(100 * (dug.top_m - dug.bottom_m)[rock])
    at_surface = (dug.top_m >= advance.terrain.ground_m.ravel()[dug.cell]) & ~dug.is_coal
    assert np.array_equal(np.sort(dug.cell[at_surface]), np.flatnonzero(depth_m > 1e-6))


@SEEDS
def test_each_bench_stays_behind_the_one_above(seed):
    waste, advance, settings = random_pit(seed)
    dug, grid, sequence = waste.layout.stripped, advance.terrain.grid, settings.sequence
    coal = advance.coal
    highest_coal_m = np.where(coal.wanted, coal.roof_m, -np.inf).max(axis=0).ravel()
    cover = (dug.bottom_m >= highest_coal_m[dug.cell] - 1e-6) & ~dug.is_coal
    row, column = np.array(np.divmod(dug.cell, grid.cell_shape[1])) // 2
    begun = np.full((grid.benches, grid.rows, grid.columns), 999)
    finished = np.zeros_like(begun)
    rock = ~dug.is_coal
    np.minimum.at(begun, (dug.bench[rock], row[rock], column[rock]), dug.period[rock])
    np.maximum.at(finished, (dug.bench[cover], row[cover], column[cover]), dug.period[cover])

    behind = np.maximum.accumulate(finished, axis=2)
    assert (behind[:, :, :-1] <= begun[:, :, 1:]).all()
    for higher in range(1, grid.benches):
        width = 2 * sequence.setback * higher + 1
        window = (1, width if sequence.side_walls else 1, width)
        assert (ndimage.maximum_filter(behind, window)[higher:] <= begun[:-higher]).all()


@SEEDS
def test_swollen_stripping_equals_the_two_dumps(seed):
    waste, _, settings = random_pit(seed)
    layout, swell = waste.layout, settings.waste.swell
    for period in range(len(waste.stripped_m3)):
        in_pit_m3 = layout.dumped.loose_m3[layout.dumped.period == period].sum()
        bank_m3 = layout.stripped.bank_m3[layout.stripped.period == period].sum()
        assert bank_m3 == pytest.approx(waste.stripped_m3[period], abs=0.5)
        assert swell * bank_m3 == pytest.approx(in_pit_m3 + waste.outside_dump_m3[period], abs=0.5)


@SEEDS
def test_spoil_rests_on_the_final_floor_with_no_gap_and_clear_of_coal(seed):
    waste, advance, _ = random_pit(seed)
    layout, coal, ground_m = waste.layout, advance.coal, advance.terrain.ground_m
    dumped = layout.dumped
    left_m = np.tensordot([4, 2], coal.rejected * (coal.floor_m <= advance.pit.floor_m), 1)
    for period in range(len(waste.stripped_m3)):
        pit_m, dump_m = layout.pit_surface_m(period), layout.dump_surface_m(period)
        at = dumped.period <= period
        spoil_m = np.bincount(dumped.cell[at], dumped.loose_m3[at], pit_m.size) / 100
        under = (spoil_m > 0).reshape(pit_m.shape)
        np.testing.assert_allclose(dump_m - pit_m, spoil_m.reshape(pit_m.shape) + left_m * under)
        np.testing.assert_allclose(pit_m[under], advance.pit.floor_m[under])
        assert (dump_m <= ground_m + 10 + 1e-6).all()
        unsold = (coal.wanted & (coal.last > period)).any(axis=0)
        assert not (under & unsold).any()


def test_a_half_filled_dump_is_stepped_and_stands_at_the_rear():
    waste = planned(pits.terrain((74, 4), columns=30), waste={"swell": 1})
    section_m = waste.layout.dump_surface_m(25)[4, :50]
    assert section_m[0] > 100 and section_m[-1] == 70
    rise_m = section_m[4:-2] - section_m[6:]
    assert rise_m.min() == 0 and rise_m.max() == 10  # a lift for each 20 m berm


@pytest.mark.parametrize("extra", [0, 1, 3])
def test_stripping_ahead_takes_upper_benches_rather_than_uncover_too_much(extra):
    # The cover is thin, so that the upper bench alone cannot take all that is stripped ahead.
    ground = pits.terrain((np.where(np.arange(60) < 40, 84, 24), 4), columns=30)
    waste = planned(ground, waste={"extra_uncovered_periods": extra, "extra_outside_m3": 1e9})
    assert (waste.stripped_m3 - waste.required_m3).cumsum()[14] > 3 * 26 * COLUMN_M2
    periods_bare = waste.uncovered_t[:14] / 4000
    assert periods_bare.min() == pytest.approx(2)
    assert periods_bare.max() == pytest.approx(2 + extra)
    assert waste.uncovered_t[-1] == 0


def test_a_pit_with_walls_has_the_volume_of_its_closed_form():
    waste = planned(pits.terrain((74, 4), margin=3))
    length_m, width_m, depth_m = 240, 80, 30
    pit_m3 = length_m * width_m * depth_m + (length_m + width_m) * depth_m**2
    pit_m3 += np.pi * depth_m**3 / 3
    stripped_m3 = waste.layout.stripped.bank_m3.sum()
    assert stripped_m3 == pytest.approx(pit_m3 - length_m * width_m * 4, rel=0.01)


def test_old_workings_and_their_spoil_are_there_from_the_start():
    model = pits.model(pits.terrain((74, 4), columns=20))
    model = without_mined(model, 1.0 * (model.blocks.column <= 8), "")
    settings = pits.settings(waste={"uncovered_periods": 0})
    layout = plan_waste(model, settings, pits.face_by_face(model.blocks)).layout
    assert list(layout.start_m[4, 14:22:2]) == [70, 80, 90, 100]
    assert layout.old_dump_m[4, 14] == 80
    assert (layout.stripped.top_m <= layout.start_m.ravel()[layout.stripped.cell]).all()
    old_spoil_m = np.where(layout.old_dump_m > layout.start_m, layout.old_dump_m, 0).ravel()
    assert (layout.dumped.bottom_m >= old_spoil_m[layout.dumped.cell] - 1e-6).all()


def test_the_check_catches_a_layout_that_does_not_add_up():
    waste, _, settings = random_pit(0)
    late = replace(waste.layout.stripped, period=waste.layout.stripped.period + 1)
    with pytest.raises(SolverError, match="slices do not add up in period 0"):
        verify_waste(replace(waste, layout=replace(waste.layout, stripped=late)), settings)

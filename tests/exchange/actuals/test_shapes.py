"""Shares and volumes from outlines and surveys, against shapes with closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.exchange.actuals.small_pit import (
    BLOCK_T,
    DENSITY,
    box,
    by_column,
    cut,
    modelled,
    reported,
    write_ring,
    write_survey,
)
from workbench import api
from workbench.destinations import Destination
from workbench.study.month_end.closing import close_month

OUTLINE, SURFACE = 'outline = { A = "dug.csv" }', 'surface = "pit.asc"'


def outlined(study, folder, corners, more="", **files):
    write_ring(folder / "dug.csv", corners)
    return reported(study, folder, f"{OUTLINE}\n{more}", **files)


def surveyed(study, folder, height, **extent):
    write_survey(folder / "pit.asc", height, **extent)
    return reported(study, folder, SURFACE)


def dug_t(study, report):
    return study.blocks.raw_t @ report.actuals.dug


def kinds(report):
    return {problem.kind for problem in report.warnings}


def test_a_rectangle_takes_its_part_of_each_block(pit, tmp_path):
    dug = outlined(pit, tmp_path, box(-15, 47, south=-9, north=25)).actuals.dug
    assert by_column(pit, dug, row=1)[:4] == approx([1, 1, 0.35, 0])
    assert by_column(pit, dug, row=2)[:4] == approx([0.25, 0.25, 0.0875, 0])
    assert not any(by_column(pit, dug, row=3))


@pytest.mark.parametrize("azimuth", [90, 63, 200])
def test_a_triangle_holds_the_same_coal_on_any_grid(tmp_path, azimuth):
    study = modelled(tmp_path, azimuth=azimuth)
    report = outlined(study, tmp_path, [(10, 5), (130, 5), (40, 55)])
    assert dug_t(study, report) == approx(120 * 50 / 2 * 4 * DENSITY, rel=1e-3)


def test_an_outline_takes_a_wedge_by_volume(tmp_path):
    study = modelled(tmp_path, thickness=lambda x: 3 + x / 20)
    seam = study.model.terrain.seams[0]
    x = study.model.terrain.grid.to_world(*study.model.terrain.grid.cell_centres())[0]
    terrain = replace(study.model.terrain, seams=(replace(seam, thickness_m=3 + x / 20),))
    study = replace(study, model=replace(study.model, terrain=terrain))
    dug = outlined(study, tmp_path, box(0, 10)).actuals.dug
    assert by_column(study, dug)[0] == approx(3.25 / (3.25 + 3.75))


@pytest.mark.parametrize(("west", "more"), [(0, ""), (30, ""), (30, "cumulative = false")])
def test_a_later_outline_takes_nothing_twice(pit, tmp_path, west, more):
    closed = close_month(pit, outlined(pit, tmp_path, box(0, 30)).actuals)
    dug = outlined(closed, tmp_path, box(west, 35), more).actuals.dug
    assert by_column(pit, dug)[:3] == approx([0, 0.25, 0])


def test_an_outline_that_could_be_either_asks(pit, tmp_path):
    closed = close_month(pit, outlined(pit, tmp_path, box(0, 5)).actuals)
    report = outlined(closed, tmp_path, box(0, 10))
    assert "outline in doubt" in kinds(report)
    dug = outlined(closed, tmp_path, box(0, 10), "cumulative = true").actuals.dug
    assert by_column(pit, dug)[0] == approx(0.25)


def test_an_outline_is_of_the_whole_ground_in_a_mine_under_way(tmp_path):
    write_ring(tmp_path / "old.csv", box(0, 30))
    study = modelled(tmp_path, seam=', mined = "old.csv"')
    for west in (0, 30):
        assert dug_t(study, outlined(study, tmp_path, box(west, 35))) == approx(
            5 * 60 * 4 * DENSITY
        )


def test_outlined_coal_is_rejected_as_the_plan_has_it_unless_a_table_says(pit, tmp_path):
    flows, names = pit.plan.flows, pit.blocks.name
    first, second, unseen = (np.flatnonzero(names == f"SA-{row}-1")[0] for row in (1, 2, 3))
    to = np.where(np.isin(flows.block, [first, unseen]), Destination.REJECT, flows.destination)
    study = replace(pit, plan=replace(pit.plan, flows=replace(flows, destination=to)))
    actuals = outlined(study, tmp_path, box(0, 20, north=40)).actuals
    assert actuals.rejected[[first, second, unseen]].tolist() == [1, 0, 1]
    assert actuals.dug.sum() == 3
    table = "block,rejected\nSA-1-1,0\nSA-2-1,0.3"
    actuals = outlined(study, tmp_path, box(0, 20, north=40), 'rejected = "r.csv"', r=table).actuals
    assert actuals.rejected[[first, second, unseen]].tolist() == [0, 0.3, 1]


def test_a_noisy_survey_gives_whole_blocks_and_the_part_behind_the_face(pit, tmp_path):
    def noisy(x, y):
        noise_m = np.random.default_rng(1).uniform(-0.25, 0.25, x.shape)
        return cut((45, 84), (80, 88))(x, y) + noise_m

    dug = surveyed(pit, tmp_path, noisy).actuals.dug
    assert by_column(pit, dug) == approx([1, 1, 0.25, *[0] * 7])


def test_the_mining_losses_are_not_standing_or_dug_coal(tmp_path):
    study = modelled(tmp_path, loss=0.5)
    dug = surveyed(study, tmp_path, cut((20, 84.7), (40, 86), (80, 87.3))).actuals.dug
    assert by_column(study, dug)[:4] == approx([1, 0.5, 0, 0])


@pytest.mark.parametrize("azimuth", [90, 70])
def test_a_ramp_through_a_dipping_seam_takes_a_wedge(tmp_path, azimuth):
    def ramp(x, y):
        return np.where(x < 120, 84 - x / 20 + 4 * (x - 20).clip(0, 80) / 80, 100)

    study = modelled(tmp_path, roof=lambda x: 88 - x / 20, azimuth=azimuth)
    report = surveyed(study, tmp_path, ramp)
    assert dug_t(study, report) == approx((20 + 80 / 2) * 60 * 4 * DENSITY, rel=0.01)


def test_spoil_on_mined_ground_is_not_standing_coal(pit, tmp_path):
    closed = api.repair(close_month(pit, outlined(pit, tmp_path, box(0, 30)).actuals))
    report = surveyed(closed, tmp_path, cut((50, 97), (70, 84), (100, 88)))
    assert by_column(pit, report.actuals.dug)[:5] == approx([0, 0.5, 1, 0.5, 0])


def test_coal_that_is_left_behind_the_face_stands(pit, tmp_path):
    dug = surveyed(pit, tmp_path, cut((20, 88), (40, 84), (60, 88))).actuals.dug
    assert by_column(pit, dug)[:3] == [0, 1, 0]


def test_nothing_is_known_beyond_the_survey(pit, tmp_path):
    report = surveyed(pit, tmp_path, cut((200, 84)), east=20)
    assert dug_t(pit, report) == approx(3 * BLOCK_T)
    x = pit.model.terrain.grid.to_world(*pit.model.terrain.grid.cell_centres())[0]
    assert np.isnan(report.actuals.surface_m[x > 20]).all()
    assert "beyond the survey" in kinds(report)


def test_the_first_month_strips_what_the_survey_shows_less_the_pre_production(pit, tmp_path):
    before_m = pit.waste.layout.pit_surface_m(0)
    grid = pit.model.terrain.grid
    x = grid.to_world(*grid.cell_centres())[0]
    assert (before_m[x > 140] == 100).all() and pit.waste.stripped_m3[0] > 0

    def height(east, north):
        along, across = (np.floor(of / 10).astype(int) for of in grid.to_frame(east, north))
        old_m = before_m[across.clip(0, len(x) - 1), along.clip(0, x.shape[1] - 1)]
        is_new = (east > 140) & (east < 180) & (north > 10) & (north < 50)
        return np.where(is_new, 100 - (east - 140) / 4 - 1, old_m)

    closed = close_month(pit, surveyed(pit, tmp_path, height).actuals)
    assert closed.closed[0].waste.stripped_m3 == approx(40 * 40 * (10 / 2 + 1), rel=1e-3)


def test_a_survey_in_the_wrong_place_or_datum_is_refused(pit, tmp_path):
    with pytest.raises(api.InputError, match="covers none of the coal"):
        surveyed(pit, tmp_path, lambda x, y: 100, west=210)
    with pytest.raises(api.InputError, match="datum"):
        surveyed(pit, tmp_path, lambda x, y: 30)
    assert "survey off the ground" in kinds(surveyed(pit, tmp_path, lambda x, y: 98))

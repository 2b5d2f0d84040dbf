from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from tests.deposit.known_pit import TrueAsh, drill_pattern, flat_mine
from workbench.deposit.survey import GivenSurface, Raster
from workbench.deposit.uncertainty import block_kriging
from workbench.deposit.uncertainty.likely_variogram import likely_variogram
from workbench.deposit.uncertainty.quality_errors import MeasuredBlend
from workbench.errors import InputError
from workbench.study.revision import revise
from workbench.study.steps import model_mine

SIZE_M = (320, 192)
NUGGET, SILL, RANGE_M = 0.8, 3.0, 170.0
POINTS = np.random.default_rng(1).uniform(0, SIZE_M, (14, 2))
ASH = np.random.default_rng(2).normal(25, 2, 14)


def modelling(method="kriging", nugget=NUGGET, sill=SILL, range_m=RANGE_M, **more):
    variogram = {"nugget": nugget, "partial_sill": sill, "range_m": range_m}
    return {"gridding": [{"variable": "ash", "method": method, "variogram": variogram}], **more}


def small_study(ash=ASH, method="kriging", **sections):
    sections.setdefault("model", modelling(method))
    return model_mine(flat_mine(POINTS, {"ash": ash}, SIZE_M, **sections))


def brute_force(blocks, points=POINTS, side=2):
    """Return the kriging weights and the whole covariance of the errors, by the textbook."""

    def covariance(first, second):
        away = np.minimum(cdist(first, second) / RANGE_M, 1)
        return SILL * (1 - 1.5 * away + 0.5 * away**3)

    steps = ((np.arange(side) + 0.5) / side - 0.5) * 32
    centres = np.column_stack([blocks.geometry["x"], blocks.geometry["y"]])
    spots = np.array([np.add(centre, (x, y)) for centre in centres for x in steps for y in steps])
    mean = np.kron(np.eye(len(blocks)), np.full(side**2, 1 / side**2))
    of_holes = covariance(points, points) + NUGGET * np.eye(len(points))
    crossed = mean @ covariance(spots, points)
    system = np.block([[of_holes, np.ones((len(points), 1))], [np.ones(len(points)), 0]])
    weights = np.linalg.solve(system, np.vstack([crossed.T, np.ones(len(blocks))]))[:-1].T
    errors = mean @ covariance(spots, spots) @ mean.T + weights @ of_holes @ weights.T
    return weights, errors - weights @ crossed.T - crossed @ weights.T


def variance_of(study, weight):
    block = np.arange(len(study.blocks))
    return study.errors.variances("ash", np.zeros_like(block), block, weight, 1)[0]


def each_variance(study):
    block = np.arange(len(study.blocks))
    return study.errors.variances("ash", block, block, np.ones(len(block)), len(block))


def test_a_blends_variance_matches_the_whole_covariance():
    study, random = small_study(), np.random.default_rng(0)
    group, block, weight = random.integers(-1, 6, 90), random.integers(0, 60, 90), random.random(90)
    shares = np.zeros((7, 60))
    np.add.at(shares, (group, block), weight)
    found = study.errors.variances("ash", group, block, weight, 5)
    covariance = brute_force(study.blocks)[1]
    assert found == pytest.approx(np.diag(shares @ covariance @ shares.T)[:5], rel=1e-5)


def test_four_cells_stand_for_a_block_closely_enough():
    study = small_study()
    weight = np.where(study.blocks.column <= 2, 1 / 12, 0.0)
    finely = weight @ brute_force(study.blocks, side=5)[1] @ weight
    assert np.sqrt(variance_of(study, weight)) == pytest.approx(np.sqrt(finely), rel=0.02)


def test_a_tiny_block_has_the_variance_of_gstat_less_the_nugget(shared):
    cores, grid = (
        np.loadtxt(shared / f"data/robena-ash/{name}.csv", delimiter=",", skiprows=1)
        for name in ("coalash", "expected_grid")
    )
    model = modelling(nugget=1.07, sill=0.6, range_m=100_000, block_m=[1, 1, 10])
    for x, y, _, kriged, variance in grid[:: len(grid) // 2 - 1]:
        points = (cores[:, :2] - (x, y)) * 10_000 + 0.5
        study = model_mine(flat_mine(points, {"ash": cores[:, 2]}, (1, 1), model=model))
        assert each_variance(study) == pytest.approx([variance - 1.07], abs=1e-5)
        assert study.blocks.quality["ash"] + study.errors.bias("ash") == pytest.approx([kriged])


def test_the_bias_is_the_kriged_value_less_the_blocks_own():
    parted = {"seam": {"parting_m": 0.2}, "adjustment": {"quality": {"ash": 0.7}}}
    kriged, other = small_study(**parted), small_study(method="polygons", **parted)
    assert kriged.errors.bias("ash") == pytest.approx(0, abs=1e-6)
    difference = kriged.blocks.quality["ash"] - other.blocks.quality["ash"]
    assert np.ptp(difference) > 2
    assert other.errors.bias("ash") == pytest.approx(difference, abs=1e-5)


def test_cleaning_and_the_basis_scale_the_errors_as_they_do_the_blocks():
    sections = {
        "seam": {"parting_m": 0.2},
        "assay": {"moisture": 12, "quality": {"ash": {"basis": "dry"}}},
        "contract": {"min_t": 1, "max_t": 2, "quality": {"ash": {"max": 30}}},
    }
    low, high = small_study(**sections), small_study(ASH + 1, **sections)
    slope = high.blocks.quality["ash"] - low.blocks.quality["ash"]
    assert np.abs(slope - 1).min() > 0.02
    assert each_variance(low) == pytest.approx(slope**2 * each_variance(small_study()), rel=1e-4)


def test_a_fault_that_cuts_quality_parts_the_holes_and_the_errors():
    model = modelling(fault=[{"cuts_quality": True}])
    study = small_study(faults=[[(160, -50), (160, 250)]], model=model)
    is_west, weight = study.blocks.column <= 5, np.linspace(1, 2, 60)
    expected = sum(
        (weight * side) @ brute_force(study.blocks, POINTS[holes])[1] @ (weight * side)
        for side, holes in ((is_west, POINTS[:, 0] < 160), (~is_west, POINTS[:, 0] > 160))
    )
    assert variance_of(study, weight) == pytest.approx(expected, rel=1e-5)
    assert study.errors.bias("ash") == pytest.approx(0, abs=1e-6)


def test_measured_blends_narrow_the_errors_as_conditioning_does():
    study = small_study(method="polygons")
    covariance, bias = brute_force(study.blocks)[1], study.errors.bias("ash")
    blends = np.array([(study.blocks.column == column) / 6 for column in (1, 2)])
    surprises, block = np.array([1.5, -0.4]), np.arange(60)
    measured = [MeasuredBlend(block, *each, 0.1) for each in zip(blends, surprises, strict=True)]
    errors = study.errors.given(lambda name: measured)
    gain = covariance @ blends.T @ np.linalg.inv(blends @ covariance @ blends.T + 0.1 * np.eye(2))
    assert errors.bias("ash") == pytest.approx(bias + gain @ (surprises - blends @ bias), abs=1e-5)
    left = np.diag(covariance - gain @ blends @ covariance)
    assert errors.variances("ash", block, block, np.ones(60), 60) == pytest.approx(left, rel=1e-4)


def test_panels_of_nearby_holes_stand_for_all_the_holes(monkeypatch):
    random, size_m = np.random.default_rng(3), (1280, 640)
    points = drill_pattern(random, size_m, 64)
    mine = flat_mine(points, {"ash": random.normal(25, 2, len(points))}, size_m, model=modelling())
    whole = model_mine(mine)
    expected = each_variance(whole)
    monkeypatch.setattr(block_kriging, "MOST_HOLES", 120)
    monkeypatch.setattr(block_kriging, "MOST_HOLES_WITHIN", 70)
    parted = model_mine(mine)
    assert len(parted.errors.of("ash").panels) == 4
    assert each_variance(parted) == pytest.approx(expected, rel=0.02)
    misses = [study.errors.of("ash").trials[0].misses for study in (whole, parted)]
    assert np.corrcoef(*misses)[0, 1] > 0.995


def test_the_fit_finds_the_variogram_of_a_known_field():
    random, size_m = np.random.default_rng(4), (1600, 1600)
    points = random.uniform(0, 1600, (600, 2))
    values = TrueAsh.drawn(random, size_m, 300, 0.25, "spherical").cores(random, points)
    model = likely_variogram(points, values, np.zeros(600, dtype=int))
    assert model.nugget == pytest.approx(1, abs=0.4)
    assert model.nugget + model.partial_sill == pytest.approx(4, rel=0.25)
    assert 200 < model.range_m < 450


def test_a_skewed_grade_is_less_sure_where_it_is_high():
    random, size_m = np.random.default_rng(5), (960, 960)
    points = drill_pattern(random, size_m, 96)
    truth = TrueAsh.drawn(random, size_m, 500, 0.05, "spherical", spread=8, is_skewed=True)
    study = model_mine(flat_mine(points, {"ash": truth.cores(random, points)}, size_m))
    by_ash = np.sqrt(each_variance(study))[np.argsort(study.blocks.quality["ash"])]
    assert by_ash[-200:].mean() > 1.5 * by_ash[:200].mean()


@pytest.mark.parametrize("holes", [1, 2, 3, 4])
def test_very_few_holes_still_leave_an_error(holes):
    study = model_mine(flat_mine(POINTS[:holes], {"ash": ASH[:holes]}, SIZE_M))
    assert 0.3 < np.sqrt(variance_of(study, np.full(60, 1 / 60))) < 5


def test_holes_that_all_agree_leave_none():
    assert not each_variance(small_study(np.full(14, 20.0), model={})).any()


def test_later_studies_share_the_errors():
    study = small_study()
    assert replace(study, accepted=1).errors is study.errors


def test_a_risk_on_a_quality_from_a_grid_is_refused():
    mine = flat_mine(POINTS, {"ash": ASH}, SIZE_M)
    raster = Raster(np.array([0.0, 320]), np.array([0.0, 192]), np.full((2, 2), 20.0))
    mine = replace(mine, source=replace(mine.source, surfaces=(GivenSurface("ash", "A", raster),)))
    contract = {"min_t": 1, "max_t": 2, "quality": {"ash": {"max": 30, "risk": 0.1}}}
    risky = flat_mine(POINTS, {"ash": ASH}, SIZE_M, contract=contract).settings
    study = model_mine(mine)
    assert study.errors is None
    for attempt in (
        lambda: revise(study, risky),
        lambda: model_mine(replace(mine, settings=risky)),
    ):
        with pytest.raises(InputError) as caught:
            attempt()
        assert [problem.column for problem in caught.value.problems] == [
            "contract.quality.ash.risk"
        ]

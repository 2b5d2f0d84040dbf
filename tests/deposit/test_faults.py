import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

STRAIGHT = [(403, 0), (403, 500)]


def plane(x, y):
    return 250 + 0.05 * x - 0.08 * y


def other_plane(x, y):
    return 240 - 0.03 * x + 0.02 * y


def stepped(x, y):
    return plane(x, y) - 30 * (x > 403)


def assert_exact(site, model, roof, seam=0):
    own, grids = model.blocks.seam == seam, model.terrain.seams[seam]
    true_m = roof(*site.centres(model))
    np.testing.assert_allclose(model.blocks.geometry["top_m"][own], true_m[own], atol=1e-5)
    coal = grids.share > 0
    np.testing.assert_allclose(grids.top_m[coal], roof(*site.cells(model))[coal], atol=1e-5)


@settings(max_examples=10)
@given(st.integers(0, 999), st.floats(0, 360))
def test_each_side_of_a_bent_fault_keeps_its_own_plane(site, seed, azimuth):
    trace = np.array([(351, -50), (351, 20), (452, 260), (383, 480), (383, 550)])

    def roof(x, y):
        return np.where(x < np.interp(y, *trace.T[::-1]), plane(x, y), other_plane(x, y))

    spots = site.scatter(30, seed)
    assert_exact(site, site.model(spots, [roof], faults=[trace], model={"azimuth": azimuth}), roof)


def test_the_ground_is_exact_out_to_the_edge_of_the_grid(site):
    model = site.model(ground=lambda x, y: plane(x, y) + 90, roofs=[plane])
    np.testing.assert_allclose(model.terrain.ground_m, plane(*site.cells(model)) + 90, atol=1e-5)


def test_faults_that_cross_or_stop_just_short_of_another(site):
    def roof(x, y):
        return stepped(x, y) + 12 * (y > 251) - 7 * ((x > 403) & (y > 141))

    faults = [STRAIGHT, [(-10, 251), (810, 251)], [(407, 141), (795, 141)]]
    assert_exact(site, site.model(site.scatter(90), [roof], faults=faults), roof)


@pytest.mark.parametrize(
    "east",
    [
        [(600, 200)],
        [(500, 100), (700, 300)],
        [(500, 100), (600, 200), (650, 250), (700, 300)],
        [(500, 100), (600, 205), (700, 300)],
    ],
)
def test_a_sparsely_drilled_fault_block_borrows_the_dip(site, east):
    spots = [(50, 50), (300, 80), (200, 400), (100, 300), *east]
    assert_exact(site, site.model(spots, [stepped], faults=[STRAIGHT]), stepped)


def test_an_undrilled_fault_block_continues_its_neighbour(site):
    model = site.model(site.scatter() / (2, 1), [plane], faults=[STRAIGHT])
    assert_exact(site, model, plane)
    assert "no hole in the fault block" in str(model.warnings[0])


def test_an_undrilled_seam_takes_its_throw_from_the_next_seam(site):
    roofs = [lambda x, y: np.where(x < 403, plane(x, y) + 15, np.nan), stepped]
    model = site.model(roofs=roofs, faults=[STRAIGHT])
    assert_exact(site, model, lambda x, y: stepped(x, y) + 15)


def test_a_fault_that_ends_inside_the_pit(site):
    def roof(x, y):
        return plane(x, y) - 30 * (x > 403) * np.clip((350 - y) / 100, 0, 1)

    faults = [[(403, -20), (403, 350)]]
    assert_exact(site, site.model(roofs=[plane], faults=faults), plane)
    model = site.model(site.scatter(200), [roof], faults=faults)
    x, y = site.centres(model)
    error_m = abs(model.blocks.geometry["top_m"] - roof(x, y))
    assert error_m[(y < 150) & (abs(x - 403) < 100)].max() < 1e-5
    assert error_m[y > 400].max() < 3


def test_a_hole_on_a_trace_belongs_to_neither_side(site):
    spots = np.vstack([site.scatter(), [(403, 200), (403.0001, 300)]])
    model = site.model(spots, [stepped], faults=[STRAIGHT])
    assert_exact(site, model, stepped)
    assert [warning.hole for warning in model.warnings] == ["H60", "H61"]


def test_depths_rounded_to_centimetres_stay_within_a_centimetre_or_two(site):
    model = site.model(site.scatter() / 3, [lambda x, y: plane(x, y).round(2)])
    assert model.blocks.geometry["top_m"] == pytest.approx(plane(*site.centres(model)), abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_a_seam_is_not_torn_beyond_the_tip_of_a_fault(site, seed):
    def roof(x, y):
        return 250 + 15 * np.sign(403 - x) * np.clip((250 - y) / 200, 0, 1)

    model = site.model(
        site.scatter(25, seed),
        [roof],
        faults=[[(403, -20), (403, 250)]],
        model={"block_m": (8, 8, 10)},
    )
    (x, y), top_m = site.cells(model), model.terrain.seams[0].top_m
    step_m = abs(np.diff(top_m, axis=1))
    near = (abs(x - 403) < 100)[:, 1:]
    assert step_m[near & (y[:, 1:] > 250) & (y[:, 1:] < 480)].max() < 1
    assert step_m[near & (abs(y[:, 1:] - 60) < 10)].max() > 15


def test_a_shared_trend_carries_a_fold_into_a_block_with_one_hole(site):
    def roof(x, y):
        return 250 + ((y - 250) / 50) ** 2 - 30 * (x > 403)

    spots = np.vstack([site.scatter(80) * (0.5, 1), (420, 250)])
    errors_m = []
    for shared in (False, True):
        rules = {"fault": [{"name": "F0", "shared_trend": shared}]}
        model = site.model(spots, [roof], faults=[STRAIGHT], model=rules)
        x, y = site.centres(model)
        east = (x > 403) & (x < 480) & (abs(y - 250) < 170)
        errors_m.append(abs(model.blocks.geometry["top_m"] - roof(x, y))[east].max())
    assert errors_m[1] < errors_m[0] / 2
    assert_exact(site, site.model(roofs=[stepped], faults=[STRAIGHT], model=rules), stepped)


def test_a_barren_band_takes_its_exact_area(site):
    rules = {"fault": [{"barren_m": 10}, {"name": "F1", "barren_m": 3}]}
    faults = [[(300, 0), (675, 500)], [(100, 100), (100, 300)]]
    blocks = site.model(faults=faults, model=rules).blocks
    assert blocks.raw_t.sum() == pytest.approx((800 * 500 - 625 * 10 - 200 * 3) * 2.88 * 1.5)


@pytest.mark.parametrize("cuts", [False, True])
def test_a_fault_cuts_thickness_and_quality_only_if_told_to(site, cuts):
    def step(x, y):
        return 3 + 2 * (x > 416)

    model = site.model(
        thickness=step,
        quality={"ash": step},
        faults=[[(416, 0), (416, 500)]],
        model={"fault": [{"cuts_quality": cuts}]},
    )
    for values in (model.blocks.quality["ash"], model.blocks.geometry["thickness_m"]):
        assert np.allclose(values, step(*site.centres(model))) == cuts

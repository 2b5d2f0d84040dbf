import numpy as np
import pytest

from tests.waste import pits
from workbench.settings.waste import Waste
from workbench.waste.benches import cut_benches

GRID = pits.terrain((74, 4)).grid  # levels at every 10 m


@pytest.mark.parametrize(
    ("roof_m", "ground_m", "heights_m"),
    [
        (70, 100, [10, 10, 10]),
        (74, 100, [6, 10, 10]),
        (78.5, 100, [11.5, 10]),  # 1.5 m joins the bench above
        (77, 100, [6, 7, 10]),  # 3 m borrows from it
        (70, 91, [10, 11]),
        (70, 94, [10, 8, 6]),
        (78, 82, [4]),  # too thin for the shovel, however it is cut
    ],
)
def test_benches_follow_the_seam_and_the_ground(roof_m, ground_m, heights_m):
    _, _, bottom_m, top_m = cut_benches(np.array([roof_m]), np.array([ground_m]), GRID, Waste())
    assert top_m - bottom_m == pytest.approx(heights_m)


def test_a_top_bench_that_borrows_height_is_still_dug_before_the_one_below():
    _, bench, bottom_m, _ = cut_benches(np.array([70.0]), np.array([85.0]), GRID, Waste())
    assert (list(bench), list(bottom_m)) == ([7, 8], [70, 79])


@pytest.mark.parametrize(("low_m", "high_m"), [(6, 12), (3, 7), (8, 16), (12, 30), (9, 10), (5, 5)])
def test_cuts_fill_each_column_within_the_shovels_reach(low_m, high_m):
    random = np.random.default_rng(low_m)
    roof_m = random.uniform(0, 60, 500)
    ground_m = roof_m + random.uniform(0, 50, 500)
    shovel = Waste(min_bench_m=low_m, max_bench_m=high_m)
    column, _, bottom_m, top_m = cut_benches(roof_m, ground_m, GRID, shovel)
    height_m = top_m - bottom_m
    assert np.bincount(column, height_m) == pytest.approx(ground_m - roof_m)
    assert height_m.max() <= high_m + 1e-6
    if high_m >= 2 * low_m:
        assert (height_m >= np.minimum(low_m, ground_m - roof_m)[column] - 1e-6).all()


def test_the_shovels_range_must_be_in_order():
    with pytest.raises(ValueError, match="min_bench_m is above max_bench_m"):
        Waste(min_bench_m=13)

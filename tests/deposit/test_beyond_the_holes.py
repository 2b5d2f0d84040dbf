"""What the model does where the holes say nothing."""

import numpy as np
import pytest


def roof(x, y):
    return 250 + 0.05 * x - 0.08 * y


@pytest.mark.parametrize("slope", [0.3, 1.0])
def test_ground_steeper_than_the_walls_levels_off_beyond_the_coal(site, slope):
    def ground(x, _):
        return 300 + slope * x

    model = site.model(
        roofs=(roof,), ground=ground, model={"azimuth": 285, "block_m": (80, 80, 20)}
    )
    ground_m, over_coal = model.terrain.ground_m, model.terrain.seams[0].share > 0
    assert model.blocks.geometry["top_m"] == pytest.approx(roof(*site.centres(model)), abs=1e-5)
    assert ground_m[over_coal] == pytest.approx(ground(*site.cells(model))[over_coal])
    crest_m, floor_m = ground(1000, 0), roof(0, 500) - 3  # the turned grid reaches past the coal
    assert ground_m.max() <= crest_m + (crest_m - floor_m)


def test_gently_sloping_ground_is_a_plane_to_the_edge_of_the_grid(site):
    model = site.model(ground=lambda x, y: 300 + 0.05 * x + 0.02 * y)
    x, y = site.cells(model)
    assert model.terrain.ground_m == pytest.approx(300 + 0.05 * x + 0.02 * y)


def test_holes_on_one_line_are_said_to_show_no_dip(site):
    model = site.model(np.linspace((50, 50), (750, 400), 6), roofs=(roof,))
    [warning] = model.warnings
    assert "taken as level" in warning.message

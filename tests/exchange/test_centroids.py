import numpy as np
import pytest

from workbench.errors import InputError
from workbench.exchange.mine_file import read_mine

MINE = """
[[seam]]
name = "A"
[blocks]
file = "model.csv"
{blocks}
[model]
azimuth = {azimuth}
[contract]
min_t = 1
max_t = 9000
quality.ash.max = 36
"""


def read(folder, lines, azimuth=90, blocks=""):
    (folder / "mine.toml").write_text(MINE.format(azimuth=azimuth, blocks=blocks))
    (folder / "model.csv").write_text("\n".join(lines) + "\n")
    return read_mine(folder / "mine.toml")


@pytest.mark.parametrize("seed", range(12))
def test_a_rotated_model_with_gaps_gets_its_own_numbers_back(tmp_path, seed):
    rng = np.random.default_rng(seed)
    azimuth, size_m = rng.uniform(0, 360), rng.choice([10, 25, 50], 2)
    row, column = np.nonzero(rng.random((14, 150)) < 0.6)
    bench = rng.integers(0, 4, len(row))
    along, across, turn = column * size_m[0], row * size_m[1], np.radians(azimuth)
    x = 431_000 + along * np.sin(turn) - across * np.cos(turn)
    y = 6_280_000 + along * np.cos(turn) + across * np.sin(turn)
    cells = zip(x, y, 602.5 + 5 * bench, strict=True)
    lines = ["x,y,z,tonnes,ash", *("{:.2f},{:.2f},{},5000,30".format(*at) for at in cells)]
    mine = read(tmp_path, lines, round(azimuth + rng.uniform(-30, 30)))
    found = mine.source
    assert np.array_equal([found.row, found.column, found.bench], np.add([row, column, bench], 1))
    assert f"{size_m[0]} × {size_m[1]} × 5 m" in " ".join(map(str, mine.warnings))


def test_waste_rows_are_left_out_aloud_and_units_are_converted(tmp_path):
    lines = ["x,y,z,seam,tons,ash", "0,0,50,A,1000,30", "100,0,50,,0,", "100,0,52,A,2000,31"]
    mine = read(tmp_path, lines, blocks='length_unit = "ft"\nmass_unit = "short ton"')
    assert mine.source.raw_t == pytest.approx([907.1847, 1814.3695])
    assert mine.source.geometry["x"].tolist() == [0, 30.48]
    assert mine.source.bench.tolist() == [1, 1]
    assert any(problem.row == 3 and "left out" in problem.message for problem in mine.warnings)


def test_a_centroid_off_the_grid_is_named(tmp_path):
    lines = [f"{20 * i},{20 * j},5,100,30" for i in range(12) for j in range(6)]
    with pytest.raises(InputError, match=r"row 74.*off the regular grid") as raised:
        read(tmp_path, ["x,y,z,raw_t,ash", *lines, "47,20,5,100,30"])
    assert sum("off the regular" in problem.message for problem in raised.value.problems) == 1

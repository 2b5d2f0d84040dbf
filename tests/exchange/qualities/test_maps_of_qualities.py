"""Qualities that are given as surfaces are converted as columns are. All data is made up."""

import pytest

from workbench.errors import InputError
from workbench.exchange.mine_file import read_mine


def read(folder, part, heading, value, keys, limit):
    (folder / "holes.csv").write_text("hole,x,y,collar,seam,from,to\nH1,5,5,90,A,20,24")
    (folder / "map.csv").write_text(f"x,y,{heading}\n0,0,{value}\n9,0,{value}\n0,9,{value}")
    (folder / "mine.toml").write_text(
        '[[seam]]\nname = "A"\ndensity = 1.4\n[holes]\nfile = "holes.csv"\n'
        f'[[surface]]\nfile = "map.csv"\nseam = "A"\npart = "{part}"\n{keys}\n'
        f"[contract]\nmin_t = 1\nmax_t = 2\nquality.{part} = {{ {limit} }}"
    )
    return read_mine(folder / "mine.toml")


@pytest.mark.parametrize(
    ("part", "heading", "value", "keys", "limit", "expected"),
    [
        ("cv", "CV (kcal/kg)", 5500, 'value = "cv"', 'min = 22, unit = "MJ/kg"', 5500 / 238.846),
        ("cv", "z", 10_000, 'value_unit = "Btu/lb"', "min = 22", 23.26),
        ("cv", "z", 23, "", 'min = 5000, unit = "kcal/kg"', 23 * 238.846),
        ("cv", "z", 5500, "", "min = 5000", 5500),
        ("sulfur", "S ppm", 6000, 'value = "S ppm"', "max = 1", 0.6),
        ("ash", "z", 0.15, 'value_unit = "fraction"', "max = 20", 15),
    ],
)
def test_a_map_is_brought_to_one_unit(tmp_path, part, heading, value, keys, limit, expected):
    (surface,) = read(tmp_path, part, heading, value, keys, limit).source.surfaces
    assert surface.data.values == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("value", "keys"), [(5500, ""), (5500, 'value_unit = "%"'), ("5.500", 'value_unit = "kcal/kg"')]
)
def test_heat_in_a_unit_that_cannot_be_told_is_one_error(tmp_path, value, keys):
    with pytest.raises(InputError) as caught:
        read(tmp_path, "cv", "z", value, keys, "min = 22")
    assert [each.file for each in caught.value.problems if each.severity == "error"] == ["map.csv"]

import random

import numpy as np
import pytest

from workbench.errors import InputError
from workbench.exchange.mine_file import read_mine

HOLES = """hole,x,y,collar,seam,from,to,ash
A,0,0,100,2,10,14,30
A,0,0,100,3,20,22,40
B,50,0,90,2,8,8,
C,0,50,95,,,,
"""
BLOCKS = "block,seam,row,column,bench,raw_t,clean_t,ash\nb1,2,1,1,1,100,90,30\n"


def test_depths_become_elevations_and_blanks_stay_unknown(write_mine):
    holes = read_mine(write_mine(holes=HOLES)).source.holes
    np.testing.assert_array_equal(holes.top_m, [90, 80, 82, np.nan])
    np.testing.assert_array_equal(holes.thickness_m, [4, 2, 0, np.nan])
    np.testing.assert_array_equal(holes.quality["ash"], [30, 40, np.nan, np.nan])
    assert holes.seam.tolist() == [0, 1, 0, -1]


def test_every_problem_of_every_file_comes_at_once(errors_of):
    errors = errors_of(
        [
            ("density = 1.6", 'densty = 1.6\nboundary = "ring.csv"'),
            ("density = 1.5", 'density = 1.5\nboundary = "gone.csv"'),
            ("[holes]", '[model]\nfaults = "faults.csv"\n[holes]'),
        ],
        holes=HOLES + "D,x,9,90,2,9,5,130\nA,0,7,100,2,10,14,30\nE,5,5,90,9,1,2,30\n",
        ring="x,y\n0,0\n9,9\n9,0\n0,9\n",
        faults="fault,x,y\nF,1,1\n",
    )
    assert set(errors) == {
        ("mine.toml", 5, "seam[1].boundary"),
        ("mine.toml", 6, "seam[2].density"),
        ("mine.toml", 8, "seam[2].densty"),
        ("holes.csv", 6, "x"),
        ("holes.csv", 6, "to"),
        ("holes.csv", 6, "ash"),
        ("holes.csv", 7, "y"),
        ("holes.csv", 7, "seam"),
        ("holes.csv", 8, "seam"),
        ("ring.csv", 2, "x,y"),
        ("faults.csv", 2, "fault"),
    }
    assert "nearest known key is 'density'" in errors["mine.toml", 8, "seam[2].densty"]


@pytest.mark.parametrize(
    ("old", "new", "key", "words"),
    [
        ("max = 36.0", "maks = 36.0", "contract.quality.ash.maks", "'max'"),
        ("[contract]", "[stokpile]\n[contract]", "stokpile", "'stockpile'"),
        ("min_t = 100", "min_t = 100\nswell = 1.2", "contract.swell", "[waste]"),
        ("min_t = 100", "min_t = 300", "contract", "min_t is above max_t"),
        ("min_t = 100", "min_t = true", "contract.min_t", "true or false"),
        ("min_t = 100", "min_t = nan", "contract.min_t", "finite"),
        ("min_t = 100", "min_t = [1, -1]", "contract.min_t[2]", "at least 0"),
        ("min_t = 100", "", "contract.min_t", "missing"),
        ("[contract]", "[plan]\nperiods = 0\n[contract]", "plan.periods", "'life' or at least 1"),
        ('name = "3"', 'name = "2"', "seam[2].name", "Two seams"),
        ("min_t = 100", "min_t = 1,000", "", "not valid TOML"),
    ],
)
def test_a_bad_setting_is_named_once_with_its_line(errors_of, old, new, key, words):
    [((file, row, column), text)] = errors_of([(old, new)], blocks=BLOCKS).items()
    assert (file, column) == ("mine.toml", key)
    assert row is not None
    assert words in text


def test_a_dry_basis_needs_moisture(errors_of):
    errors = errors_of([("36.0", '36.0, basis = "dry"')], blocks=BLOCKS)
    assert list(errors) == [("blocks.csv", 1, "moisture")]


def test_problems_of_a_block_model(errors_of):
    rows = "b1,2,1,2,1,100,90,30\nb3,2,1,1,1,100,90,30\nb4,3,0,1.5,1,80,90,\n"
    assert [(row, column) for _, row, column in errors_of(blocks=BLOCKS + rows)] == [
        (3, "block"),
        (4, "block"),
        (5, "row"),
        (5, "column"),
        (5, "ash"),
        (5, "clean_t"),
    ]


def test_overlapping_seams_are_an_error_and_swapped_ones_a_warning(errors_of, write_mine):
    assert list(errors_of(holes=HOLES.replace("20,22", "13,22"))) == [("holes.csv", 3, "from")]
    [warning] = read_mine(write_mine(holes=HOLES.replace("20,22", "2,4"))).warnings
    assert (warning.row, warning.hole) == (3, "A")


def test_a_path_written_on_windows_is_found(write_mine):
    mine = read_mine(write_mine([('"blocks.csv"', r"'.\Blocks.CSV'")], blocks=BLOCKS))
    assert mine.source.raw_t.tolist() == [100]


def test_a_mutated_file_gives_a_mine_or_a_clear_error(write_mine):
    dice, refused = random.Random(1), 0
    for _ in range(300):
        mine = write_mine(**dice.choice([{"holes": HOLES}, {"blocks": BLOCKS}]))
        victim = dice.choice(sorted(mine.parent.iterdir()))
        text = victim.read_text()
        at = dice.randrange(len(text))
        insert = dice.choice(["", "-", '"', ",", "\n", "[", "]", "=", "e9", ".", "#"])
        victim.write_text(text[:at] + insert + text[at + dice.randrange(4) :])
        try:
            read_mine(mine)
        except InputError as error:
            assert all(problem.file and problem.remedy for problem in error.problems)
            refused += 1
    assert 50 < refused < 300


def test_a_column_named_like_one_of_blocks_csv_is_no_quality(write_mine, errors_of):
    holes = HOLES.replace("ash", "ash,Row").replace("30", "30,1").replace("40", "40,2")
    mine = read_mine(write_mine(holes=holes))
    assert list(mine.source.holes.quality) == ["ash"]
    assert [warning.column for warning in mine.warnings] == ["Row"]
    assert list(errors_of([("ash =", "x =")], holes=HOLES)) == [("holes.csv", 1, "x")]

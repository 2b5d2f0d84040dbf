"""Float-sink tables as laboratories write them, and plain yields."""

import numpy as np
import pytest
from openpyxl import Workbook

from tests.washing import ASH, DENSITIES, MASS, MINE, TABLE, washing_study, write_washing_mine
from workbench import api
from workbench.errors import InputError
from workbench.exchange.mine_file import read_mine
from workbench.service.importing.draft import ImportDraft
from workbench.service.importing.review import review

FLOATS = np.cumsum(MASS).round(1)
FLOATS_ASH = (np.cumsum(np.multiply(MASS, ASH)) / FLOATS).round(6)
LABELS = ("F1.30", "S1.30-F1.40", "S1.40 - F1.50", "1.5–1.6", "+1.6 -1.8", ">1.8")
UPPERS, LOWERS = (*DENSITIES, ""), ("", *DENSITIES)


def table(header, *columns, mark=","):
    rows = [mark.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header, *rows]) + "\n"


A, ONCE = ["A"] * 6, ["A", *[""] * 5]
LAYOUTS = {
    "labels": table("Seam,RD fraction,Mass (%),Ash % (ar)", A, LABELS, MASS, ASH),
    "sinks and floats": table("Seam,Sink SG,Float SG,Wt %,Ash", ONCE, LOWERS, UPPERS, MASS, ASH),
    "from and to": table("From,To,Yield,Ash", LOWERS, UPPERS, MASS, ASH),
    "upside down": table("seam,density,mass,ash", A, LABELS[::-1], MASS[::-1], ASH[::-1]),
    "kg/m3 and grams": table(
        "seam,density,Mass (g),ash",
        A,
        (1300, 1400, 1500, 1600, 1800, 1800),
        np.multiply(MASS, 7),
        ASH,
    ),
    "shares of 1": table("seam,density,mass,ash", A, UPPERS, *np.divide([MASS, ASH], 100).round(5)),
    "commas": table("Seam;Density;Mass;Ash", A, LABELS, MASS, ASH, mark=";").replace(".", ","),
    "cumulative": table(
        "Seam,RD,Cum. Floats Mass %,Cum. Floats Ash %", A, UPPERS, FLOATS, FLOATS_ASH
    ),
    "cumulative unsaid": table("seam,density,mass,ash", A, (*DENSITIES, "Raw"), FLOATS, FLOATS_ASH),
    "cumulative mass alone": table("seam,density,CumYield,ash", A, UPPERS, FLOATS, ASH),
    "both, under groups": ",,Fractional,,Cumulative floats,,Cumulative sinks,\n"
    + table(
        "Seam,Density,Mass,Ash,Mass,Ash,Mass,Ash",
        A,
        LABELS,
        MASS,
        ASH,
        FLOATS,
        FLOATS_ASH,
        ASH,
        MASS,
    )
    + "A,Total,100,23.0\n",
    "wide": "Seam,Raw ash,"
    + ",".join(f"F{density:.2f} Yield,F{density:.2f} Ash" for density in DENSITIES)
    + f"\nA,{FLOATS_ASH[-1]},"
    + ",".join(f"{mass},{ash}" for mass, ash in zip(FLOATS[:-1], FLOATS_ASH, strict=False)),
}


def assert_is_the_teaching_test(test):
    assert test.densities == pytest.approx(DENSITIES)
    assert 100 * test.mass == pytest.approx(MASS)
    assert test.ash == pytest.approx(ASH, abs=1e-3)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_fractions(tmp_path, layout):
    mine = read_mine(write_washing_mine(tmp_path, LAYOUTS[layout]))
    assert_is_the_teaching_test(*mine.float_sink.tests)
    assert not mine.warnings


def test_a_workbook_may_have_a_sheet_for_each_seam_beside_others(tmp_path):
    book = Workbook()
    book.active.append(["Made-up tests"])
    for name in ("Seam B", "Seam A"):
        sheet = book.create_sheet(name)
        for row in [("Fraction", "Mass %", "Ash % (db)"), *zip(LABELS, MASS, ASH, strict=True)]:
            sheet.append(row)
    book.save(tmp_path / "fs.xlsx")
    toml = MINE.replace("fs.csv", "fs.xlsx") + '[[seam]]\nname = "B"'
    file = read_mine(write_washing_mine(tmp_path, toml=toml)).float_sink
    assert ([test.seam for test in file.tests], file.ash_basis) == ([0, 1], "dry")
    assert_is_the_teaching_test(file.tests[0])


@pytest.mark.parametrize(
    ("old", "new", "row", "words"),
    [
        ("9.4", "19.4", 2, "add up to 110 %"),
        ("9.4", "11.9", 2, "add up to 102.5 %"),
        ("18.6", "8.6", 4, "falls as the density rises, from 10.1 % on row 3"),
        ("1.4,", "1.3,", 3, "on row 2 too"),
        ("1.4,", "heavy,", 3, "names no fraction"),
        ("1.4,", "1.35-1.4,", 3, "begins at 1.35"),
        (",30.0", ",", 5, "ash is missing"),
        ("75.2", "175.2", 7, "no coal or stone has"),
        ("mass", "colour", 1, "'mass' is missing"),
        ("A,", "B,", None, "Seam A has no float-sink test"),
    ],
)
def test_a_bad_table_is_refused_with_its_row_and_a_remedy(tmp_path, old, new, row, words):
    with pytest.raises(InputError) as refusal:
        read_mine(write_washing_mine(tmp_path, TABLE.replace(old, new)))
    (error,) = (each for each in refusal.value.problems if each.severity == "error")
    assert (error.file, error.row) == ("fs.csv", row)
    assert words in error.message and error.remedy


@pytest.mark.parametrize(
    ("floats", "sinks", "share"), [(60, 41.5, 60 / 101.5), (60, 38.5, 60 / 98.5), (1.5, 100, 0.015)]
)
def test_masses_may_miss_by_two_points_and_are_still_told_from_cumulative_ones(
    tmp_path, floats, sinks, share
):
    text = f"density,mass,ash\n1.5,{floats},10\n,{sinks},70"
    (test,) = read_mine(write_washing_mine(tmp_path, text)).float_sink.tests
    assert test.mass == pytest.approx([share, 1 - share])


def test_sizes_count_by_their_shares_and_plies_by_their_tonnes(tmp_path):
    by_size = (
        "size,size mass,density,mass,ash\n+12,75,1.5,80,10\n,,,20,70\n-12,25,1.5,40,10\n,,,60,70"
    )
    (test,) = read_mine(write_washing_mine(tmp_path, by_size)).float_sink.tests
    assert test.mass == pytest.approx([0.7, 0.3])
    plies = "ply,thickness,density,mass,ash\n1,2,1.5,100,10\n,,,0,\n2,1,1.5,0,\n,,,100,70"
    (test,) = read_mine(write_washing_mine(tmp_path, plies)).float_sink.tests
    assert test.mass[0] / test.mass[1] == pytest.approx(2 * 1.45 / 1.9)


HOLES = """hole,x,y,collar,seam,from,to,ash,cv,yield
H1,0,0,100,A,10,12,30,21,60
H2,200,0,100,A,10,12,30,21,80
H3,200,100,100,A,10,12,30,21,80
H4,0,100,100,A,10,12,30,21,60
"""
FROM_HOLES = (
    MINE.replace('[blocks]\nfile = "blocks.csv"', 'density = 1.5\n[holes]\nfile = "holes.csv"')
    .replace(
        "[plant]", "[model]\nblock_m = [50, 50, 10]\n[losses]\nroof_m = 0\nfloor_m = 0\n[plant]"
    )
    .replace("density = 1.5", "density = 1.5\nparting_m = 0.2")
)
BY_HOLE = """hole,density,mass,ash
H1,1.5,50,10
H1,,50,50
H2,1.5,75,20
H2,,25,60
H9,1.5,50,5
H9,,50,80
"""


def test_tests_by_hole_are_mixed_by_distance_and_the_feed_holds_the_parting(tmp_path):
    (tmp_path / "holes.csv").write_text(HOLES)
    study = washing_study(tmp_path, BY_HOLE, FROM_HOLES)
    blocks, place = study.blocks, study.blocks.geometry
    assert blocks.raw_t.sum() == pytest.approx(200 * 100 * (1.8 * 1.5 + 0.2 * 2.1))
    assert blocks.quality["ash"] == pytest.approx(30)
    nearness = np.array([1 / ((place["x"] - x) ** 2 + place["y"] ** 2) for x in (0, 200)])
    assert blocks.washability.mass[:, 0] == pytest.approx([0.5, 0.75] @ nearness / nearness.sum(0))
    assert [each.row for each in study.warnings if each.kind == "test of no hole"] == [6]


def test_new_project_knows_a_float_sink_file_and_a_project_keeps_it(tmp_path):
    (tmp_path / "holes.csv").write_text(HOLES)
    (tmp_path / "lab.csv").write_text(LAYOUTS["labels"], encoding="utf-8")
    study = review(ImportDraft(arrivals=(tmp_path,))).study
    assert study.settings.plant.washability == "lab.csv"
    assert ImportDraft.of(study.settings, tmp_path).content()["plant"] == {"washability": "lab.csv"}
    api.save_project(api.change_settings(study, {"plant": None}), tmp_path / "pit.haulback")
    (tmp_path / "lab.csv").rename(tmp_path / "newer.csv")
    off = api.open_project(tmp_path / "pit.haulback")
    assert off.blocks.washability is None
    for name in ("lab.csv", "newer.csv"):
        on = api.change_settings(off, {"plant": {"washability": name}})
        assert on.blocks.washability.mass == pytest.approx(study.blocks.washability.mass)


@pytest.mark.parametrize(
    ("keys", "share"),
    [
        ("plain_yield = 0.75", 0.75),
        ("plain_yield = 0.75\nmeasured_yield = 'Yield'", 0.7),
        ("measured_yield = 'yield'\nseam_yield = { A = 0.9 }", 0.9),
    ],
)
def test_a_plain_yield_gives_the_clean_tonnes(tmp_path, keys, share):
    (tmp_path / "holes.csv").write_text(HOLES)
    blocks = washing_study(tmp_path, toml=FROM_HOLES.replace('washability = "fs.csv"', keys)).blocks
    assert blocks.clean_t.sum() == pytest.approx(share * blocks.raw_t.sum())
    assert blocks.washability is None and blocks.quality["ash"] == pytest.approx(30)


def test_the_ash_of_the_discard_gives_that_of_the_product(tmp_path):
    toml = MINE.replace('washability = "fs.csv"', "plain_yield = 0.75\ndiscard_ash = 75")
    quality = washing_study(tmp_path, toml=toml, ash=[30], cv=[21]).blocks.quality
    assert (quality["ash"][0], quality["cv"][0]) == pytest.approx((15, 21 * 85 / 70))


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ("", "plant"),
        ("plain_yield = 75", "plant.plain_yield"),
        ("measured_yield = 'recovery'", "plant.measured_yield"),
        ("plain_yield = 0.7\nseam_yield = { B = 0.9 }", "plant.seam_yield.B"),
        ("plain_yield = 0.7\nwashability = 'fs.csv'", "plant"),
    ],
)
def test_a_plant_that_gives_no_one_yield_is_refused(tmp_path, keys, key):
    (tmp_path / "holes.csv").write_text(HOLES)
    with pytest.raises(InputError) as refusal:
        washing_study(tmp_path, toml=FROM_HOLES.replace('washability = "fs.csv"', keys))
    assert [each.column for each in refusal.value.problems if each.severity == "error"] == [key]

"""Made-up files that have two or more troubles at once, against values worked out by hand."""

import openpyxl
import pytest

from workbench import api

LOG = ("hole,seam,from,to", "Main,30,33")


def test_long_form_with_a_detection_limit_and_kcal(slab):
    rows = "Main,Ash,12,%", "Main,Total Sulphur,<0.2,%", "Main,CV,5971.25,kcal/kg"
    seen = slab.model(
        log=slab.table(*LOG),
        qualities=slab.table("hole,seam,Analyte,Result,Unit", *rows),
        more='[contract.quality]\ncv = { min = 24, unit = "MJ/kg" }\nsulfur = { max = 1 }',
    )
    assert [seen.mean(name) for name in ("ash", "sulfur", "cv")] == pytest.approx(
        [12, 0.1, 25], rel=1e-4
    )
    assert seen.kinds == {"detection limit"}


def test_inclined_holes_in_feet_with_a_coded_stone_band(slab):
    rows = "Main,200,210,CO", "Main,210,214,ST", "Main,214,220,CO"
    seen = slab.model(
        log=slab.table("hole,seam,From (ft),To (ft),Lithology", *rows),
        survey=slab.table("hole,Depth (ft),azimuth,dip", "0,45,-30"),
    )
    coal_m, band_m = 16 * 0.3048 / 2, 4 * 0.3048 / 2  # sin 30° is a half
    assert seen.clean_t == pytest.approx(slab.area_m2 * (coal_m * 1.4 + 0.2 * band_m * 2.1), 1e-3)


def test_decimal_commas_with_zeros_for_not_sampled_and_btu(slab):
    log = slab.table(
        "hole,seam,from,to,Ash %,CV (Btu/lb)", "Main,30,32:5,14:5,10748", D2=["Main,30,32:5,0,0"]
    )
    more = '[contract.quality]\ncv = { min = 24, unit = "MJ/kg" }'
    seen = slab.model(log=log.replace(",", ";").replace(":", ","), more=more)
    assert seen.clean_t == pytest.approx(slab.area_m2 * 2.5 * 1.4)
    assert (seen.mean("ash"), seen.mean("cv")) == pytest.approx((14.5, 25), rel=1e-4)


def test_a_point_between_semicolons_is_warned_of_unless_another_number_explains_it(slab):
    log = slab.table("hole,seam,from,to,cv", "Main,30,33,12.500").replace(",", ";")
    assert slab.model(log=log).holes_warned("point in number") == ["D1"]
    assert "point in number" not in slab.model(log=log.replace(";33;", ";33.5;")).kinds
    assert slab.model(log=log, holes='decimal_mark = ","').mean("cv") == pytest.approx(12_500)


@pytest.mark.parametrize(
    ("part", "values", "is_odd"),
    [
        ("ash", (12, 14, 15, 13), False),
        ("ash", (12, 0, 15, 13), True),
        ("ash", (0.12, 0.14, 0.15, 0.13), True),
        ("cv", (24, 25, 26, 25), False),
        ("cv", (24, 25, 52, 25), True),
    ],
)
def test_a_map_of_a_quality_is_checked_too(slab, part, values, is_odd):
    corners = "1000,5000", "1300,5000", "1300,5200", "1000,5200"
    rows = [f"{corner},{value}" for corner, value in zip(corners, values, strict=True)]
    (slab.folder / "map.csv").write_text("\n".join(["x,y,z", *rows]))
    more = f'[[surface]]\nfile = "map.csv"\nseam = "Main"\npart = "{part}"\n'
    if part == "cv":
        more += '[assay.quality]\ncv = { unit = "MJ/kg" }'
    assert ("value that no coal has" in slab.model(log=slab.table(*LOG), more=more).kinds) == is_odd


@pytest.mark.parametrize(
    "headings",
    [
        [
            ["Strip", "Block", "Seam", "Coal ('000 t)", None, "Ash %"],
            [None, None, None, "ROM", "Product", None],
        ],
        [
            ["Strip", "Block", "Seam", "ROM", "Product", "Ash"],
            [None, None, None, "'000 t", None, "%"],
        ],
    ],
    ids=["unit above", "unit below"],
)
def test_a_reserve_table_in_thousands_under_merged_headings(tmp_path, headings):
    book = openpyxl.Workbook()
    rows = [[1, 1, "A", 12.5, 10, 11], [None, 2, "A", 15, 12, 13], [2, 1, "A", 20, 15, 12]]
    for row in [["Made-up reserves"], *headings, *rows, ["Total", None, None, 47.5, 37]]:
        book.active.append(row)
    unit_row = 2 if headings[1][4] else 3
    for cells in ("A1:F1", "A2:A3", "B2:B3", "C2:C3", f"D{unit_row}:E{unit_row}", "A4:A5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "reserves.xlsx")
    (tmp_path / "mine.toml").write_text(
        '[[seam]]\nname = "A"\n[blocks]\nfile = "reserves.xlsx"\n'
        "[contract]\nmin_t = 9000\nmax_t = 12000\n[contract.quality]\nash = { max = 14 }"
    )
    blocks = api.blocks(api.build_model(api.load_mine(tmp_path / "mine.toml")))
    assert list(blocks["raw_t"]) == [12_500, 15_000, 20_000]
    assert list(blocks["clean_t"]) == [10_000, 12_000, 15_000]
    assert list(blocks["column"]) == [1, 1, 2]

"""Made-up holes, written in every layout and form, must read back the same."""

import csv
import io
import random

import numpy as np
import openpyxl
import pytest

from workbench.errors import InputError
from workbench.exchange.holes import collars
from workbench.exchange.holes.table_preview import preview_table
from workbench.exchange.mine_file import read_mine
from workbench.exchange.tables import text_rows

FIELDS = ("name", "x", "y", "collar_m", "seam", "top_m", "thickness_m")
HEADINGS = {
    "hole": ["hole", "Hole ID", "BHID", " HOLE_ID "],
    "x": ["x", "Easting", "X (m)", "EAST"],
    "y": ["y", "Northing", "Y_m", "NORTH"],
    "collar": ["collar", "RL", "Collar RL (m)", "Elevation", "Z"],
    "seam": ["seam", "Seam Name", "SEAM"],
    "from": ["from", "Depth From (m)", "FROM_M", "From (ft)"],
    "to": ["to", "Depth To (m)", "TO_M", "To (ft)"],
    "roof": ["Roof RL", "Top Elevation (m)", "roof_z", "Roof RL (ft)"],
    "floor": ["Floor RL", "Base Elevation (m)", "floor_z", "Floor RL (ft)"],
    "thickness": ["thickness", "Thick (m)", "THK", "Thickness (ft)"],
    "ash": ["ash", "Ash %", "ASH (%)", "ash_pct"],
    "cv": ["cv", "CV (MJ/kg)", "Calorific Value [MJ/kg]"],
}
HEAD = "hole,x,y,collar,seam,from,to,ash\n"
LOWER = "A,0,0,100,3,20,22,40\n"


def made_up_rows(dice):
    rows = []
    for number in range(1, 6):
        x, y, collar = (round(base + dice.uniform(0, 900), 2) for base in (4e5, 4e6, 100))
        for seam, depth in (("2", 10), ("3", 30)):
            top, thickness = round(depth + dice.random(), 2), round(dice.uniform(1, 4), 2)
            thickness *= number != 4
            known = number == 1 or (thickness and dice.random() < 0.7)
            ash, cv = (round(dice.uniform(10, 40), 2) if known else None for _ in range(2))
            rows.append(
                {"hole": f"00{number}é", "x": x, "y": y, "collar": collar, "seam": seam}
                | {"from": top, "to": round(top + thickness, 2), "thickness": thickness}
                | {"roof": round(collar - top, 2), "floor": round(collar - top - thickness, 2)}
                | {"ash": ash, "cv": cv}
            )
    return rows


def laid_out(rows, layout, ends, dice):
    """Tables by their key in [holes], each a header and rows."""
    style = dice.randrange(4)
    name = {k: v[style] if k in ends else dice.choice(v) for k, v in HEADINGS.items()}

    def cells(row, keys):
        feet = [row[k] / 0.3048 if "(ft)" in name[k] else row[k] for k in keys]
        return [round(v, 9) if isinstance(v, float) else v for v in feet]

    def table(keys, own=rows):
        keys = dice.sample(keys, len(keys))
        return [[name[key] for key in keys], *(cells(row, keys) for row in own)]

    place, values = ["hole", "x", "y", "collar"], [*ends, "ash", "cv"]
    if layout == "long":
        return {"file": table([*place, "seam", *values])}
    if layout == "wide":
        form = dice.choice(["{seam} {name}", "S{seam}_{name}", "Seam {seam} {name}"])
        header = [form.format(seam=seam, name=name[key]) for seam in "23" for key in values]
        pairs = zip(rows[::2], rows[1::2], strict=True)
        body = [cells(upper, place + values) + cells(lower, values) for upper, lower in pairs]
        return {"file": [[name[key] for key in place] + header, *body]}
    sampled = [row for row in rows if row["ash"]]
    return {
        "collars": table(place, rows[::2]),
        "file": table(["hole", "seam", *ends]),
        "qualities": table(["hole", *dice.choice([["seam"], ends]), "ash", "cv"], sampled),
    }


def save(path, table, form, dice):
    spaced = form in (" ", "aligned", "geo-eas")
    blank = dice.choice(["n/a", -99, -999, "1E31", *[""] * (form != "geo-eas")])
    header, *body = [[blank if cell is None else cell for cell in row] for row in table]
    titles = dice.choice([[], [["Made-up holes, spring"], []]])
    if form == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Notes"])
        sheet = book.create_sheet("Data")
        for row in [*titles, header, *body]:
            sheet.append(row)
        return book.save(path)
    mark = "." if form == "," or spaced else dice.choice(".,")
    body = [[str(cell).replace(".", mark) for cell in row] for row in body]
    text = io.StringIO()
    if form == "geo-eas":
        text.write("\n".join(["Made up", str(len(header)), *header, *map(" \t".join, body)]))
    elif form == "aligned":
        text.write("\n".join("".join(c.strip().ljust(36) for c in row) for row in [header, *body]))
    else:
        csv.writer(text, delimiter=form).writerows([*titles, header, *body, []])
    return path.write_bytes(text.getvalue().encode(dice.choice(["utf-8-sig", "utf-16", "cp1252"])))


def write_tables(write_mine, tables, form, dice):
    keys = "\n".join(f'{key} = "{key}.dat"' for key in tables)
    mine = write_mine([('file = "holes.csv"', keys)])
    for key, table in tables.items():
        save(mine.parent / f"{key}.dat", table, form, dice)
    return mine


@pytest.mark.parametrize("layout", ["long", "wide", "separate"])
@pytest.mark.parametrize("form", [",", ";", "\t", " ", "aligned", "geo-eas", "xlsx"])
def test_every_layout_and_form_reads_back_equal(write_mine, layout, form):
    dice = random.Random(layout + form)
    for ends in (["from", "to"], ["roof", "floor"], ["from", "thickness"], ["floor", "thickness"]):
        rows = made_up_rows(dice)
        mine = write_tables(write_mine, laid_out(rows, layout, ends, dice), form, dice)
        holes = read_mine(mine).source.holes
        expected = [
            (
                r["hole"],
                r["x"],
                r["y"],
                r["collar"],
                int(r["seam"]) - 2,
                r["collar"] - r["from"],
                r["to"] - r["from"],
            )
            for r in rows
        ]
        assert list(zip(*(getattr(holes, name) for name in FIELDS), strict=True)) == expected
        assert list(holes.quality) == ["ash", "cv"]
        for name, values in holes.quality.items():
            np.testing.assert_array_equal(values, [row[name] or np.nan for row in rows])


def test_mutated_tables_give_holes_or_a_clear_error(write_mine):
    dice, refused = random.Random(2), 0
    for _ in range(200):
        layout = dice.choice(["long", "wide", "separate"])
        tables = laid_out(made_up_rows(dice), layout, ["from", "to"], dice)
        form = dice.choice([",", ";", " ", "aligned", "geo-eas"] * 3 + ["xlsx"])
        mine = write_tables(write_mine, tables, form, dice)
        victim = mine.parent / f"{dice.choice(list(tables))}.dat"
        data = victim.read_bytes()
        at = dice.randrange(len(data))
        insert = dice.choice([b"", b"-", b'"', b",", b"\n", b"e9", b".", b":", b" ", b"\xff"])
        victim.write_bytes(data[:at] + insert + data[at + dice.choice([0, 1, 2, 40, 9999]) :])
        try:
            holes = read_mine(mine).source.holes
            assert np.isfinite(holes.x + holes.y).all()
            assert not (holes.thickness_m < 0).any()
        except InputError as error:
            assert all(problem.file and problem.remedy for problem in error.problems)
            refused += 1
    assert 40 < refused < 200


def test_plies_are_weighed_by_thickness_and_density_with_the_rock_between(write_mine):
    holes = (
        "hole,x,y,collar,seam,from,to,RD,ash,cv,sulfur\n"
        "A,0,0,100,2,10,11,1.4,10,30,1\nA,0,0,100,2,11.5,13.5,1.6,25,24,2\n"
        "A,0,0,100,3,20,22,,40,20,1\n"
    )
    holes = read_mine(write_mine(holes=holes)).source.holes
    assert (holes.top_m[0], holes.thickness_m[0]) == (90, 3.5)
    np.testing.assert_array_equal(holes.parting_m, [0.5, np.nan])
    assert holes.quality["ash"][0] == pytest.approx((14 + 80 + 105) / (1.4 + 3.2 + 1.05))
    assert holes.quality["cv"][0] == pytest.approx((42 + 76.8) / 5.65)
    assert holes.quality["sulfur"][0] == pytest.approx((1.4 + 6.4) / 4.6)


def test_samples_have_their_own_depths_and_holes(write_mine):
    keys = 'file = "holes.csv"\ncollars = "collars.csv"\nqualities = "lab.csv"'
    mine = write_mine(
        [('file = "holes.csv"', keys)],
        collars="hole,x,y,z\n007,0,0,100\nQ,50,9,100\n",
        holes="hole,from,to,lith,seam\n7,10,11,coal,2\n7,11,12,shale,2\n7,12,14,coal,2\n",
        lab="hole,seam,from,to,ash\n007,,9,11,10\n007,,11,12,80\n007,,12,14,20\n"
        "007,,50,51,9\nq,3,5,6,30\nQ,3,6,9,10\n",
    )
    mine = read_mine(mine)
    holes = mine.source.holes
    assert holes.name.tolist() == ["007", "Q"]
    assert holes.quality["ash"] == pytest.approx([(15 + 168 + 60) / 6.6, 15])
    np.testing.assert_array_equal(holes.thickness_m, [4, np.nan])
    places = {(each.file, each.row) for each in mine.warnings}
    assert places == {("holes.csv", 2), ("holes.csv", 3), ("lab.csv", 5)}


def test_plies_with_no_depths_add_up(write_mine):
    edits = [("density = 1.5", "density = 1.5\ndepth_m = 9")]
    table = "hole,x,y,collar,seam,thickness,ash\nA,0,0,9,2,1,10\nA,0,0,9,2,3,30\nA,0,0,9,3,0,\n"
    holes = read_mine(write_mine(edits, holes=table)).source.holes
    assert (holes.thickness_m.tolist(), holes.quality["ash"][0]) == ([4, 0], 25)
    assert np.isnan(holes.top_m).all()


@pytest.mark.parametrize(
    ("rows", "row", "words"),
    [
        ("A,0,0,100,2,14,10,30", 3, "reversed"),
        ("A,0,0,100,3,21,23,30", 3, "overlaps"),
        ("A,0,0,100,2,19,21,30", 3, "overlaps"),
        ("A,0,0,100,2,10,11,30\nA,0,0,100,2,30,31,30", 2, "overlaps seam"),
        ("A,0,0,100,2,10,14,101", 3, "percentage"),
        ("a,0,5,100,2,10,14,30", 3, "two collars"),
        ("A,0,0,100,3,5,5,", 3, "absent"),
        ("A,0,0,100,,5,6,", 3, "no seam"),
        ("A,0,0,100,9,5,6,", 3, "ignore_other_seams"),
    ],
)
def test_an_error_names_its_hole_row_and_place(write_mine, rows, row, words):
    with pytest.raises(InputError) as caught:
        read_mine(write_mine(holes=HEAD + LOWER + rows))
    [error] = [each for each in caught.value.problems if each.severity == "error"]
    assert (error.hole.upper(), error.row, error.x, error.y) == ("A", row, 0, 0)
    assert words in str(error)


@pytest.mark.parametrize(("other", "expected"), [(100, np.nan), (-95, -99)])
def test_minus_99_is_an_elevation_only_among_like_ones(write_mine, other, expected):
    mine = read_mine(write_mine(holes=f"{HEAD}A,0,0,{other},2,1,2,9\nB,90,0,-99,3,1,2,9"))
    np.testing.assert_array_equal(mine.source.holes.collar_m, [other, expected])
    assert any("-99" in each.message and each.hole == "B" for each in mine.warnings)


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("hole,x,y,z,seam,top,thick,ash\nA,0,0,100,2,10,2,9", 'columns = { top = "from" }'),
        ("hole,x,y,z,RL,seam,from,to,ash\nA,0,0,100,7,2,10,12,9", 'columns = { RL = "ignore" }'),
        (HEAD.replace(",", "\t") + "A\t0\t0\t100\t2\t10,000\t12,000\t9", 'decimal_mark = ","'),
        (HEAD + "A,0,0,100,2U,10,11,9\nA,0,0,100,2L,11,12,9", 'seams = { 2U = "2", 2L = "2" }'),
    ],
)
def test_a_doubt_names_the_key_that_settles_it(write_mine, errors_of, table, key):
    assert any(key.split()[0] in error for error in errors_of(holes=table).values())
    holes = read_mine(write_mine([("[holes]", f"[holes]\n{key}")], holes=table)).source.holes
    assert (holes.top_m.tolist(), holes.thickness_m.tolist()) == ([90], [2])


def test_a_row_of_units_is_heeded(write_mine):
    table = HEAD + ",ft,ft,ft,,ft,ft,%\nA,1000,0,100,2,10,20,9"
    holes = read_mine(write_mine(holes=table)).source.holes
    assert [holes.x[0], holes.top_m[0], holes.thickness_m[0]] == pytest.approx(
        [304.8, 27.432, 3.048]
    )


@pytest.mark.parametrize(("module", "limit"), [(collars, "MAX_HOLES"), (text_rows, "MAX_ROWS")])
def test_too_much_is_refused(errors_of, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    [error] = errors_of(holes=HEAD + LOWER + "B,9,9,100,2,1,2,9\n").values()
    assert "more than" in error


def test_a_preview_tells_the_role_and_the_sheet(write_mine):
    dice = random.Random(3)
    tables = laid_out(made_up_rows(dice), "separate", ["from", "to"], dice)
    folder = write_tables(write_mine, tables, "xlsx", dice).parent
    previews = [preview_table(folder / f"{key}.dat") for key in tables]
    assert [preview.role for preview in previews[:2]] == ["collars", "intervals"]
    assert (previews[1].seams, previews[1].row_count) == (("2", "3"), 10)
    assert previews[1].sheet == "Data"


def test_a_seam_named_like_a_unit_keeps_its_columns(write_mine):
    table = "hole,x,y,z,from_2,to_2,ash_2,from_M,to_M,ash_M\nA,0,0,100,10,12,9,20,21,8"
    holes = read_mine(write_mine([('name = "3"', 'name = "M"')], holes=table)).source.holes
    assert (holes.top_m.tolist(), holes.quality["ash"].tolist()) == ([90, 80], [9, 8])


@pytest.mark.parametrize(("heading", "is_warned"), [("thickness", True), ("thickness (cm)", False)])
def test_centimetres_read_as_metres_are_warned_of(write_mine, heading, is_warned):
    mine = read_mine(
        write_mine(holes=f"hole,x,y,collar,seam,from,{heading},ash\nH,5,5,90,2,9,240,8")
    )
    assert ("very thick seam" in {each.kind for each in mine.warnings}) == is_warned

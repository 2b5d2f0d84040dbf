"""Block models and reserve tables as other software writes them. All the data is made up."""

from itertools import product

import numpy as np
import openpyxl
import pytest

from workbench.errors import InputError
from workbench.exchange.mine_file import read_mine


@pytest.fixture
def read(tmp_path):
    def read(lines, blocks="", seams="A", more="", file="model.csv"):
        listed = "".join(f'[[seam]]\nname = "{name}"\ndensity = 1.4\n' for name in seams)
        contract = "[contract]\nmin_t = 1\nmax_t = 9000\nquality.ash.max = 36\n"
        text = f'{listed}{contract}[blocks]\nfile = "{file}"\n{blocks}\n{more}'
        (tmp_path / "mine.toml").write_text(text)
        if lines:
            (tmp_path / file).write_text("\n".join(lines) + "\n")
        return read_mine(tmp_path / "mine.toml")

    return read


def line(*cells):
    return ",".join(map(str, cells))


def kinds(mine):
    return {problem.kind for problem in mine.warnings}


def unused(mine):
    return {note.column for note in mine.notes if note.unused}


def by_place(blocks, *columns):
    places = zip(blocks.seam, blocks.row, blocks.column, blocks.bench, strict=True)
    values = np.column_stack(columns or [blocks.raw_t]).round(2).tolist()
    return {tuple(map(int, place)): own for place, own in zip(places, values, strict=True)}


VULCAN = [
    "centroid_x,centroid_y,centroid_z,dim_x,dim_y,dim_z,volume,seam,rd,ash",
    "Variable descriptions:,,,,,,,seam,density,ash",
    "Variable types:,,,,,,,name,float,float",
    "Variable defaults:,,,,,,,unk,-9,-9",
]


def test_vulcan_rows_defaults_and_waste_blocks(read):
    coal = [line(10 + 20 * i, 10, 52, 20, 20, 4, 1600, "a", 1.5, 20) for i in range(3)]
    rest = ["70,10,52,20,20,4,1600,a,-9.0,20", "10,10,56,20,20,4,1600,unk,2.4,-9"]
    mine = read([*VULCAN, *coal, *rest, "30,10,56,20,20,4,1600,air,0,-9"])
    assert mine.source.raw_t.tolist() == [2400, 2400, 2400, 2240]
    assert list(mine.source.quality) == ["ash"]
    assert "blocks without coal" in kinds(mine)
    with pytest.raises(InputError, match="row 5, ash: The value is missing"):
        read([*VULCAN, "10,10,52,20,20,4,1600,a,1.5,-9"])


def test_vulcan_columns_may_come_in_any_order(read):
    lines = [*VULCAN, "10,10,52,20,20,4,1600,A,1.5,20"]
    assert read([line(*text.split(",")[::-1]) for text in lines]).source.raw_t.tolist() == [2400]


@pytest.mark.parametrize("bearing", [90, 0, 27, 118.5, 250])
def test_sub_blocks_of_a_rotated_model_are_summed_into_their_parents(read, bearing):
    rng, turn, lines = np.random.default_rng(3), np.radians(bearing), []
    for i, j in product(range(7), range(4)):
        parts = rng.choice([1, 2, 4])
        dx, dy = 40 / parts, 24 / parts
        for a, b in product(range(parts), repeat=2):
            u, v = 40 * i + (a + 0.5) * dx, 24 * j + (b + 0.5) * dy
            x = 500_000 + u * np.sin(turn) - v * np.cos(turn)
            y = 7_000_000 + u * np.cos(turn) + v * np.sin(turn)
            for z, dz, ash in ((61.5, 3, 10 + i), (63.5, 1, 30 + i)):
                lines.append(line(f"{x:.3f},{y:.3f}", z, dx, dy, dz, dx * dy * dz, "A", 1.5, ash))
    mine = read([*VULCAN, *lines], more=f"[model]\nazimuth = {bearing + 10}")
    blocks = mine.source
    expected = {(0, j + 1, i + 1, 1): [5760, 15 + i] for i in range(7) for j in range(4)}
    assert by_place(blocks, blocks.raw_t, blocks.quality["ash"]) == expected
    assert "sub-blocks overhang" not in kinds(mine)


def test_datamine_subcells_are_summed_by_their_parent_even_if_none_is_whole(read):
    lines = ["IJK,XC,YC,ZC,XINC,YINC,ZINC,SEAM,DENSITY,ASH,XMORIG,YMORIG,ZMORIG,NX,NY,NZ"]
    for i, j in product(range(1, 6), range(4)):
        cells = (i // 2 * 2 + j // 2, 105 + 10 * i, 205 + 10 * j, 31, 10, 10, 2)
        lines.append(line(*cells, "A", 1.5, 12, "100,200,30,3,2,1"))
    mine = read([*lines, "0,105,205,31,10,10,2,WASTE,2.3,-,100,200,30,3,2,1"])
    tonnes = {1: 600, 2: 1200, 3: 1200}
    assert by_place(mine.source) == {(0, r, c, 1): [t] for r in (1, 2) for c, t in tonnes.items()}
    assert list(mine.source.quality) == ["ash"]
    assert {"NX", "XMORIG"} <= unused(mine)


def test_a_rotated_datamine_model_is_put_on_the_map_and_a_tilted_one_refused(read):
    header = "XC,YC,ZC,XINC,YINC,ZINC,ASH,X0,Y0,Z0,ANGLE1,ROTAXIS1"
    rows = [line(5 + 10 * i, 5, 1, "10,10,2,9,1000,2000,50,90") for i in range(3)]
    blocks = read([header, *(f"{row},3" for row in rows)]).source
    # Turned a quarter clockwise, the model's x points south and its y east.
    assert blocks.geometry["x"].tolist() == [1005] * 3
    assert blocks.geometry["y"].tolist() == [1995, 1985, 1975]
    assert blocks.raw_t.tolist() == [280] * 3
    with pytest.raises(InputError, match="tilted"):
        read([header, *(f"{row},1" for row in rows)])


@pytest.mark.parametrize(
    ("preamble", "shift"),
    [([], 0), (["0,20,0,10,0,5,CENTRE"], 0), (["0,20,0,10,0,5,Bottom-Left", "0,0,0,0,0,0"], -0.5)],
)
def test_micromine_sizes_types_and_corners(read, preamble, shift):
    lines = ["EAST,NORTH,RL,_EAST,_NORTH,_RL,SG,ASH", line(*["REAL"] * 8), *preamble]
    for x, size in ((10, 20), (25, 10), (35, 10), (50, 20)):
        lines.append(line(x + shift * size, 5 + shift * 10, 2.5 + shift * 5, size, 10, 5, 1.3, 9))
    blocks = read(lines).source
    assert blocks.raw_t.tolist() == [1300] * 3
    assert blocks.geometry["x"].tolist() == [10, 30, 50]


def test_tonnes_from_feet_thickness_share_and_yield(read):
    lines = ["x (ft),y,size_x,size_y,thickness,coal %,density (lb/ft3),yield,ash"]
    lines += [line(100 * i, 0, 100, 100, 5, 50, 80, 0.75, 9) for i in range(2)]
    blocks = read(lines, 'length_unit = "ft"').source
    assert blocks.raw_t == pytest.approx([907.185] * 2, abs=0.01)  # two million pounds
    assert blocks.clean_t == pytest.approx([680.389] * 2, abs=0.01)
    assert blocks.geometry["x"].tolist() == [0, 30.48]


def test_thin_levels_are_summed_by_bench_with_dry_qualities_weighted_dry(read):
    lines = ["x,y,z,tonnes,ash,moisture,sulfur", "0,0,11,100,10,50,1", "0,0,12,100,20,0,4"]
    more = '[contract.quality.sulfur]\nmax = 5\nbasis = "dry"'
    blocks = read([*lines, "0,0,13,0,,,"], more=more).source
    assert blocks.raw_t.tolist() == [200]
    assert {name: of.tolist() for name, of in blocks.quality.items()} == {
        "ash": [15],
        "moisture": [25],
        "sulfur": [3],
    }


def test_cells_that_fill_a_parent_keep_the_models_own_benches(read):
    cells = [(0, 42.5, 5), (0, 46, 2), (0, 48.5, 3), (20, 42.5, 5), (20, 47.5, 5)]
    lines = [line(x, 0, z, 20, 10, height, 9) for x, z, height in cells]
    blocks = read(["xc,yc,zc,xinc,yinc,zinc,ash", *lines]).source
    assert by_place(blocks) == {(0, 1, c, b): [1400] for c in (1, 2) for b in (1, 2)}


def test_a_repeated_centroid_is_named_as_such(read):
    with pytest.raises(InputError, match="row 4: Row 2 has the same seam and centroid"):
        read(["x,y,z,tonnes,ash", "0,0,5,100,10", "20,0,5,100,10", "0,0,5,90,10"])


def test_a_table_by_strip_with_labels_parts_of_waste_and_product_qualities(read):
    header = "Strip,Block,Seam,Overburden (kbcm),Interburden (bcm),In situ (t),ROM (kt),Product (t)"
    lines = [f"{header},Raw Ash,Product Ash %", "S09,B,A,4,0,990,0.9,700,30,9"]
    mine = read([*lines, "S09,B,B,,500,550,0.5,400,35,11", "S10,C,A,3,,880,0.8,600,30,8"], "", "AB")
    blocks = mine.source
    assert by_place(blocks, blocks.raw_t, blocks.quality["ash"], blocks.waste_m3) == {
        (0, 1, 9, 1): [900, 9, 4000],
        (1, 1, 9, 1): [500, 11, 500],
        (0, 2, 10, 1): [800, 8, 3000],
    }
    assert blocks.name[0] == "S09-B-A"
    assert {"In situ (t)", "Raw Ash"} <= unused(mine)


def test_a_pivot_table_with_subtotals_rows_of_waste_and_benches_by_level(read):
    lines = ["Pit,Strip,Block,Bench,Seam,Waste (bcm),ROM (t),Ash", "N,1,1,130,OB,700,,"]
    lines += [",,,120,A,50,100,9", ",,,110,IB,300,,", ",,,110,B,,200,9", ",,2,130,OB,40,,"]
    lines += [",1 Total,,,,1090,300,9", ",2,1,120,A,600,100,9", "N Total,,,,,1690,400,9"]
    blocks = read(lines, seams="AB").source
    assert by_place(blocks, blocks.raw_t, blocks.waste_m3) == {
        (0, 1, 1, 2): [100, 790],
        (1, 1, 1, 1): [200, 300],
        (0, 1, 2, 2): [100, 600],
    }


def test_a_table_with_a_row_for_each_material_gives_its_waste(read):
    lines = ["Strip,Block,Seam,Material,Volume (bcy),Tonnes,Ash", "1,1,A,Overburden,1000,1800,"]
    mine = read([*lines, "1,1,A,Coal,100,110,9", "1,1,,Air,50,,"])
    assert (mine.source.raw_t.tolist(), mine.source.waste_m3.tolist()) == ([110], [764.555])
    assert "Volume (bcy)" not in unused(mine)


def test_rows_of_a_reserve_table_are_not_summed_in_silence(read):
    mine = read(["Panel,Strip,Block,ROM,Ash", "1,1,1,15,9", "2,1,1,16,9"])
    assert mine.source.raw_t.tolist() == [31]
    assert "rows summed" in kinds(mine)


def test_a_broken_strip_number_is_no_label(read):
    with pytest.raises(InputError, match="row 4, Strip: '#REF!' is no number"):
        read(["Strip,Block,ROM,Ash", "1,1,15,9", "2,1,16,9", "#REF!,1,17,9"])


def test_a_point_that_may_group_thousands_is_warned_of(read):
    lines = ["Strip;Block;ROM;Ash", "1;1;15.000;9"]
    assert "point in number" in kinds(read(lines))
    assert read(lines, 'decimal_mark = ","').source.raw_t.tolist() == [15_000]


PITS = ["Pit,Strip,Block,ROM,Ash", "East,1,1,10,9", "East,2,1,20,9", "West,1,1,30,9"]


def test_pits_are_laid_end_to_end_aloud_or_chosen(read):
    mine = read(PITS)
    assert mine.source.column.tolist() == [1, 2, 3]
    assert "several pits" in kinds(mine)
    mine = read(PITS, 'pits = ["west", "East"]')
    assert mine.source.column.tolist() == [2, 3, 1]
    assert "several pits" not in kinds(mine)
    assert read(PITS, 'pits = ["West"]').source.raw_t.tolist() == [30]
    with pytest.raises(InputError, match=r"no pit 'Wset'.*'West'"):
        read(PITS, 'pits = ["Wset"]')


def test_plies_are_summed_and_a_copied_row_is_refused(read):
    lines = ["Strip,Block,Seam,ROM,Ash", "1,1,A1,100,10", "1,1,A2,300,30", "1,1,Z,5,50"]
    stated = 'seams = { A1 = "A", A2 = "A", Z = "ignore" }'
    blocks = read(lines, stated).source
    assert (blocks.raw_t.tolist(), blocks.quality["ash"].tolist()) == ([400], [25])
    with pytest.raises(InputError, match="row 5: Row 2 is the same"):
        read([*lines, lines[1]], stated)


def test_stated_columns_come_before_guesses(read):
    lines = ["Faixa,Painel,Minério,Estéril,ash,Cz", "2,5,100,900,40,12"]
    with pytest.raises(InputError, match=r"centroids.*strip.*\[blocks.columns\]"):
        read(lines)
    stated = 'Faixa = "column"\nPainel = "row"\n"Minério" = "raw_t"\n"Estéril" = "waste_m3"\n'
    mine = read(lines, f'[blocks.columns]\n{stated}Cz = "ash"\nGone = "pit"')
    blocks = mine.source
    assert by_place(blocks, blocks.quality["ash"], blocks.waste_m3) == {(0, 5, 2, 1): [12, 900]}
    assert {"stated heading is missing", "waste without a unit"} <= kinds(mine)
    with pytest.raises(InputError, match="The nearest is 'bench'"):
        read(lines, f'[blocks.columns]\n{stated}Cz = "bnch"')


def test_waste_in_tonnes_is_no_volume_and_no_quality(read):
    mine = read(["Strip,Block,Waste (t),ROM (t),Ash", "1,1,9000,100,9"])
    assert (mine.source.waste_m3, list(mine.source.quality)) == (None, ["ash"])
    assert "Waste (t)" in [problem.column for problem in mine.warnings]


def test_a_sheet_can_be_named(read, tmp_path):
    book = openpyxl.Workbook()
    for name, tonnes in (("Old", 10), ("New", 20)):
        sheet = book.create_sheet(name)
        sheet.append(["Strip", "Block", "ROM (t)", "Ash"])
        sheet.append([1, 1, tonnes, 9])
    book.save(tmp_path / "reserves.xlsx")
    assert read([], 'sheet = "New"', file="reserves.xlsx").source.raw_t.tolist() == [20]


def test_a_binary_model_is_refused_by_name(read):
    with pytest.raises(InputError, match=r"Vulcan's own format.*as CSV"):
        read(["\0\1"], file="model.bmf")


OWN = "block,seam,row,column,bench,raw_t,clean_t,ash"


@pytest.mark.parametrize(
    ("lines", "seams", "benches"),
    [
        ([OWN, "a,A,1,1,1,9,9,9", "b,B,1,1,2,9,9,9"], "AB", [2, 1]),
        (["Strip,Block,Bench,Seam,ROM,Ash", "1,1,B1,A,9,9", "1,1,B3,B,9,9"], "AB", [2, 1]),
        ([f"{OWN},top_m", "a,A,1,1,1,9,9,9,90", "b,A,1,2,2,9,9,9,80"], "A", [2, 1]),
        (
            ["x,y,bench,seam,tonnes,ash", "0,0,1,A,9,9", "0,0,2,B,9,9", "0,0,3,C,9,9"],
            "ABC",
            [3, 2, 1],
        ),
    ],
)
def test_benches_numbered_downward_are_refused_until_that_is_said(read, lines, seams, benches):
    with pytest.raises(InputError, match='benches = "downward"'):
        read(lines, seams=seams)
    assert read(lines, 'benches = "downward"', seams).source.bench.tolist() == benches
    warned = kinds(read(lines, 'benches = "upward"', seams))
    assert warned & {"seams out of order", "benches against levels"}


def test_a_few_seams_out_of_order_are_only_a_warning(read):
    rows = [
        line(f"{s}{c}", s, 1, c, 1 + ((s == "A") != (c == 3)), 9, 9, 9)
        for s in "AB"
        for c in (1, 2, 3)
    ]
    [problem] = read([OWN, *rows], seams="AB").warnings
    assert (problem.kind, problem.row) == ("seams out of order", 4)


@pytest.mark.parametrize("seed", range(4))
def test_one_mine_gives_the_same_blocks_in_every_layout(read, seed):
    rng = np.random.default_rng(seed)
    cells = [
        (s, r, c)
        for s, r, c in product((0, 1), range(1, 4), range(1, 7))
        if c < 3 or rng.random() < 0.8
    ]
    layouts = {
        OWN: [],
        "Strip,Block,Bench,Seam,ROM (kt),Ash": [],
        "Strip,Block,Bench,Seam,ROM (short tons),Ash": [],
        "x,y,z,seam,tonnes,ash": [],
        "\n".join(VULCAN): [],
        "XC,YC,ZC,XINC,YINC,ZINC,SEAM,DENSITY,ASH": [],
        "EAST,NORTH,RL,_EAST,_NORTH,_RL,SEAM,SG,ASH": [],
    }
    expected = {}
    for s, r, c in cells:
        rd, ash, seam = rng.integers(130, 170) / 100, rng.integers(8, 30), "AB"[s]
        tonnes, x, y, z = 30 * 20 * 5 * rd, 30 * c, 20 * r, 47.5 - 5 * s
        expected[s, r, c, 2 - s] = [round(tonnes, 2), ash]
        halves = [line(x + side, y, z, 15, 20, 5, seam, rd, ash) for side in (-7.5, 7.5)]
        written = (
            [line(f"{seam}{r}{c}", seam, r, c, 2 - s, tonnes, tonnes, ash)],
            [line(f"S{c:02}", f"B{r}", z + 2.5, seam, tonnes / 1000, ash)],
            [line(c - 1, r, 2 - s, seam, tonnes / 0.90718474, ash)],
            [line(x, y, z, seam, tonnes, ash)],
            [line(x, y, z, 30, 20, 5, 3000, seam, rd, ash)],
            halves if c % 2 else [line(x, y, z, 30, 20, 5, seam, rd, ash)],
            [line(x, y, z, 30, 20, 5, seam, rd, ash)],
        )
        for rows, own in zip(layouts.values(), written, strict=True):
            rows += own
    for header, rows in layouts.items():
        blocks = read([header, *rng.permutation(rows)], seams="AB").source
        assert by_place(blocks, blocks.raw_t, blocks.quality["ash"]) == expected, header


def stacks(header, *cells, side=20):
    """Return a model of 3 by 2 places, each with these rows after its x and y."""
    places = product(range(3), range(2), cells)
    return [header, *(line(510 + side * i, 810 + side * j, own) for i, j, own in places)]


BENCHES = "[model]\nblock_m = [20, 20, 10]"


@pytest.mark.parametrize(
    ("lines", "more", "benches_t"),
    [
        (
            stacks("X,Y,Z,Tonnes,Ash", *(f"{98.25 + n / 2},300,9" for n in range(6))),
            "",
            [1200, 600],
        ),
        (
            stacks("x,y,z,dx,dy,dz,rd,ash", *(f"{z},20,20,1,1.5,9" for z in (-1.5, -0.5, 0.5))),
            "",
            [1200, 600],
        ),
        (stacks("xc,yc,zc,tonnes,ash", "80.1,100,9", "80.7,200,9", "81.9,400,9"), BENCHES, [700]),
        (stacks("x,y,z,rd,ash", "101,1.5,9", "103,1.5,9", "105,1.5,9"), BENCHES, [3 * 800 * 1.5]),
        (stacks("x,y,z,rd,ash", "105,1.5,9", side=10), BENCHES, [1000 * 1.5]),
    ],
    ids=["half metres", "across sea level", "uneven", "no sizes", "closer than block_m"],
)
def test_thin_levels_keep_their_own_tonnes(read, lines, more, benches_t):
    places = product((1, 2), (1, 2, 3), enumerate(benches_t, 1))
    expected = {(0, row, column, bench): [t] for row, column, (bench, t) in places}
    assert by_place(read(lines, more=more).source) == expected


@pytest.mark.parametrize(
    ("headings", "coal", "above", "tonnes"),
    [
        ("ROCKTYPE,DENSITY", "CO,1.5", "SS,2.1", (2400, 2400)),
        ("Material,Tonnes", "Coal,2400", "Sandstone,3800", (2400, 2400)),
        ("Material,Tonnes", "SS,2400", "Waste,3800", (2400, 2400)),  # semi-soft coal
        ("PCT_COAL,Rel. Dens.", "50,1.5", "0,2.4", (1200, 1200)),
        ("PROPORTION,DENSITY", "0.25,1.5", "0,2.4", (600, 600)),
        ("Tonnes,Yield F1.60", "2400,75", "0,0", (2400, 1800)),
        ("Tonnes,Plant recovery", "2400,0.75", "0,0", (2400, 1800)),
        ("Tonnes,CHPP Yield %", "2400,75%", "0,0", (2400, 1800)),
    ],
)
def test_what_says_how_much_of_a_block_is_coal(read, headings, coal, above, tonnes):
    header = f"XC,YC,ZC,XINC,YINC,ZINC,ASH,{headings}"
    blocks = read(stacks(header, f"102,20,20,4,9,{coal}", f"106,20,20,4,90,{above}")).source
    assert list(by_place(blocks, blocks.raw_t, blocks.clean_t).values()) == [list(tonnes)] * 6


@pytest.mark.parametrize(
    ("heading", "keys", "kind"),
    [
        ("MINED", "", "doubtful heading"),
        ("Dragline (bcm)", "", "doubtful heading"),
        ("HGI", 'length_unit = "ft"', "mass without a unit"),
    ],
)
def test_what_could_change_the_plan_unseen_is_warned_of(read, heading, keys, kind):
    assert kinds(read([f"Strip,Block,Tons,Yield,Ash,{heading}", "1,1,900,80,9,1"], keys)) == {kind}


def test_a_block_that_was_not_sampled_takes_the_nearest_values_of_its_seam(read):
    rows = ["1,A,30,21", "2,A,0,0", "5,A,10,29", "6,A,0,29", "2,B,20,25", "1,C,0,0"]
    lines = ["Block,Tonnes,Strip,Seam,Ash,CV", *(f"1,900,{row}" for row in rows)]
    mine = read(lines, seams="ABC")
    assert list(mine.source.quality["ash"]) == [30, 30, 10, 0, 20, 0]
    assert list(mine.source.quality["cv"]) == [21, 21, 29, 29, 25, 0]
    assert {each.row for each in mine.warnings if each.kind == "zero for not sampled"} == {3, 5, 7}

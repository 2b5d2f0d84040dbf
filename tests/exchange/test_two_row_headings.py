"""Headings in two rows, merged in a workbook or saved from one as text. All data is made up."""

import pytest

from tests.exchange.test_workbooks import save
from workbench.exchange.mine_file import read_mine


def read(folder, section, upper, lower, rows, merged, seams="A"):
    """Return what a table gives. With no `merged` cells it is text, from column B."""
    table = [upper.split(","), lower.split(","), *rows]
    name = "table.xlsx" if merged else "table.csv"
    if merged:
        cells = [[cell or None for cell in row] for row in table]
        save(folder / name, {"Table": cells}, merged=merged.split())
    else:
        (folder / name).write_text("\n".join(",".join(map(str, ["", *row])) for row in table))
    listed = "".join(f'[[seam]]\nname = "{seam}"\ndensity = 1.4\n' for seam in seams)
    contract = "[contract]\nmin_t = 1\nmax_t = 9000\nquality.ash.max = 30\n"
    (folder / "mine.toml").write_text(f'{listed}{contract}[{section}]\nfile = "{name}"')
    return read_mine(folder / "mine.toml").source


@pytest.mark.parametrize("is_merged", [True, False])
@pytest.mark.parametrize(
    ("upper", "lower", "cells"),
    [
        ("ROM coal,,Product coal,,Waste", "Tonnes,Ash %,Tonnes,Ash %,bcm", (900, 21, 700, 9, 4000)),
        ("Tonnes,,Ash %,,Waste", "ROM,Product,Raw,Product,Volume", (900, 700, 21, 9, 4000)),
        ("Coal (kt),,Washed,,OB bcm", "Raw,Clean,Ash,Sulfur,", (0.9, 0.7, 9, 0.5, 4000)),
    ],
)
def test_a_reserve_table(tmp_path, is_merged, upper, lower, cells):
    rows = [[strip, 1, "A", *cells] for strip in (1, 2)]
    merged = "A1:A2 B1:B2 C1:C2 D1:E1 F1:G1" if is_merged else ""
    blocks = read(tmp_path, "blocks", f"Strip,Block,Seam,{upper}", f",,,{lower}", rows, merged)
    found = blocks.raw_t, blocks.clean_t, blocks.quality["ash"], blocks.waste_m3
    assert [list(values) for values in found] == [[900] * 2, [700] * 2, [9] * 2, [4000] * 2]


def test_holes_with_depths_beside_levels_and_two_bases(tmp_path):
    upper = "Hole,Collar,,,Seam,Roof,,Floor,,Air dried,,As received,"
    lower = ",X,Y,Z,,Depth,RL,Depth,RL,Ash,Moisture,Ash,Moisture"
    rows = [["H1", 400, 700, 200, "A", 20, 180, 24, 176, 15, 6, 12.8, 20]]
    merged = "A1:A2 B1:D1 E1:E2 F1:G1 H1:I1 J1:K1 L1:M1"
    holes = read(tmp_path, "holes", upper, lower, rows, merged).holes
    assert (holes.x, holes.top_m, holes.thickness_m, holes.quality["ash"]) == (400, 180, 4, 12.8)


def test_holes_with_a_group_for_each_seam(tmp_path):
    upper, lower = "Hole,X,Y,Z,Seam A,,,Seam B,,", ",,,,From,To,Ash,From,To,Ash"
    rows = [["H1", 400, 700, 200, 20, 24, 10, 40, 42, 16]]
    holes = read(tmp_path, "holes", upper, lower, rows, "A1:A2 E1:G1 H1:J1", "AB").holes
    assert (list(holes.thickness_m), list(holes.quality["ash"])) == ([4, 2], [10, 16])

"""Two seams, each repeated by a reverse fault between x = 192 and 256."""

import numpy as np
import pytest

from workbench.cli import main
from workbench.deposit.block_model.pit import project_pit
from workbench.deposit.block_model.pit_blocks import classify_blocks
from workbench.deposit.build import build_model
from workbench.exchange.mine_file import read_mine

# The name, its seam, its western and eastern ends, and the depth of its roof. All are 1 m thick.
PARTS = [
    ("A", "", 0, 256, 21),
    ("B", "", 0, 256, 23),
    ("A2", "A", 192, 448, 25),
    ("B2", "B", 192, 448, 27),
]
MINE = """
[holes]
file = "holes.csv"
[model]
faults = "faults.csv"
[losses]
roof_m = 0
floor_m = 0
plant_loss = 0
[contract]
min_t = 9000
max_t = 12000
"""


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reverse")
    rows, seams = ["hole,x,y,collar,seam,from,to,ash"], ""
    for name, whole, west, east, depth in PARTS:
        seams += f'[[seam]]\nname = "{name}"\ndensity = 1.5\n' + f'part_of = "{whole}"\n' * bool(
            whole
        )
        rows += [
            f"H{x}-{y},{5000 + x},{9000 + y},100,{name},{depth},{depth + 1},12"
            for x in (0, 192, 256, 448)
            for y in (0, 64)
            if west <= x <= east
        ]
    (folder / "holes.csv").write_text("\n".join(rows))
    (folder / "faults.csv").write_text("fault,x,y\nR,5256,8990\nR,5256,9070")
    (folder / "mine.toml").write_text(seams + MINE)
    return folder / "mine.toml"


def test_both_parts_hold_coal_in_the_overlap_and_the_volumes_add_up(mine):
    read = read_mine(mine)
    model = build_model(read.source, read.settings)
    blocks, terrain = model.blocks, model.terrain
    assert not model.warnings
    assert blocks.raw_t.sum() == pytest.approx(4 * 256 * 64 * 1.5)
    overlap = (blocks.column == 7) & (blocks.row == 1)
    assert blocks.geometry["top_m"][overlap] == pytest.approx([79, 77, 75, 73])
    assert list(np.diff(blocks.bench[overlap])) == [0, -1, 0]
    assert list(blocks.whole_seam[overlap]) == ["A", "B", "A", "B"]
    pit = project_pit(terrain, 45)
    dug = classify_blocks(terrain, pit)
    pit_m3 = (terrain.ground_m - pit.floor_m).sum() * terrain.grid.cell_area_m2
    assert dug.waste_m3.sum() == pytest.approx(pit_m3 - 4 * 256 * 64)


def test_the_plan_passes_the_audit(mine, audit):
    out = mine.parent / "plan"
    assert main(["plan", str(mine), "--out", str(out)]) == 0
    audit(mine, out)

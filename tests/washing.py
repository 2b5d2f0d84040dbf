"""Small mines with a wash plant, for the tests."""

from workbench.exchange.mine_file import read_mine
from workbench.study.steps import model_mine

# A float-sink test from a teaching text on studopedia.net, in per cent
DENSITIES = (1.3, 1.4, 1.5, 1.6, 1.8)
MASS = (55.9, 9.4, 7.6, 3.3, 3.1, 20.7)
ASH = (4.8, 10.1, 18.6, 30.0, 45.9, 75.2)
RAW_ASH = sum(mass * ash for mass, ash in zip(MASS, ASH, strict=True)) / 100
TABLE = "seam,density,mass,ash\n" + "".join(
    f"A,{density},{mass},{ash}\n"
    for density, mass, ash in zip((*DENSITIES, ""), MASS, ASH, strict=True)
)
MINE = """
[[seam]]
name = "A"
[blocks]
file = "blocks.csv"
[contract]
min_t = 500
max_t = 2000
[contract.quality]
ash = { max = 15 }
[plant]
washability = "fs.csv"
"""


def write_washing_mine(folder, table=TABLE, toml=MINE, **quality):
    """Write a row of made-up blocks of 1,000 t with these qualities, and return mine.toml."""
    quality = quality or {"ash": [RAW_ASH]}
    rows = [",".join(["block,seam,row,column,bench,raw_t,clean_t", *quality])]
    for at, values in enumerate(zip(*quality.values(), strict=True), 1):
        rows.append(f"b{at},A,1,{at},1,1000,1000," + ",".join(map(str, values)))
    (folder / "blocks.csv").write_text("\n".join(rows))
    (folder / "fs.csv").write_text(table, encoding="utf-8")
    (folder / "mine.toml").write_text(toml)
    return folder / "mine.toml"


def washing_study(folder, table=TABLE, toml=MINE, **quality):
    return model_mine(read_mine(write_washing_mine(folder, table, toml, **quality)))

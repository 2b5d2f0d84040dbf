"""Small mines with a wash plant, for the tests."""

from dataclasses import replace

import numpy as np

from workbench.exchange.mine_file import read_mine
from workbench.schedule.flows import Flows
from workbench.schedule.plan import Plan
from workbench.study.steps import model_mine, plan_stripping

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


def washed_by_hand(folder, toml=MINE):
    """Return a study of four blocks with waste, and a plan that was worked out by hand.

    Month 1 washes b1 and half of b2 at 1.5, which floats 72.9 %, and the other half bypasses.
    Month 2 lets b3 bypass, and washes b4 at 1.6, which floats 76.2 %.
    """
    ash = [RAW_ASH, RAW_ASH, 12, RAW_ASH]
    study = washing_study(folder, toml=toml, ash=ash, waste_m3=[3000] * 4)
    block, period = np.array([[0, 1, 1, 2, 3], [1, 1, 1, 2, 2]])
    share, cut = np.array([[1, 0.5, 0.5, 1, 1], [1.5, 0, 1.5, 0, 1.6]])
    plan = Plan(Flows(block, period, 0 * block, share, cut=cut), 2, True, 4000.0)
    return plan_stripping(replace(study, plan=plan))

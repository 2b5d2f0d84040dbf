"""A made-up pit of four blocks with a pile, and a plan for it that is written by hand.

Each block has 1,250 raw t and 1,000 clean t. The contract takes 500 to 2,000 t at 30 % ash.

| Month | Digs               | Pile                         | Delivers          |
| 1     | B1 (28 %), B2 (40) | B2 goes on                   | 1,000 t at 28 %   |
| 2     | B3 (20)            | half comes off               | 1,500 t at 26.67  |
| 3     | B4 (26)            | half of the rest comes off   | 1,250 t at 28.8   |
"""

from dataclasses import replace

import numpy as np

from workbench import api
from workbench.destinations import Destination
from workbench.schedule.flows import Flows
from workbench.schedule.plan import Plan

MINE = """
name = "Made up"
seam = [{ name = "A" }]
blocks = { file = "blocks.csv" }
contract = { min_t = 500, max_t = 2000, quality = { ash = { max = 30 } } }
plan = { effort = 0 }
"""
POOR = '[[pile]]\nname = "Poor"\nmax_t = 3000\n'


def write_mine(folder, piles=POOR, ash=(28, 40, 20, 26)):
    rows = [f"B{n},A,1,{n},1,1250,1000,{own},20" for n, own in enumerate(ash, 1)]
    header = "block,seam,row,column,bench,raw_t,clean_t,ash,cv"
    (folder / "blocks.csv").write_text("\n".join([header, *rows]))
    (folder / "mine.toml").write_text(MINE + piles)
    return folder / "mine.toml"


def planned(folder, piles=POOR, **changes):
    """Return the study with the plan above, on the first of its piles."""
    study = api.build_model(api.load_mine(write_mine(folder, piles, **changes)))
    destination = np.where(np.arange(4) == 1, Destination.PILE, Destination.DIRECT)
    flows = Flows(np.arange(4), np.array([1, 1, 2, 3]), destination, np.ones(4))
    reclaimed = np.zeros((len(study.settings.pile), 3))
    reclaimed[0, 1:] = 0.5
    return replace(study, plan=Plan(flows, 3, True, 4000.0, reclaimed=reclaimed))

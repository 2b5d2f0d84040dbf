"""Makes the stored project of the present format, from a made-up mine that uses every part.

Run `python -m tests.store.make_fixture` once for each new format. A stored project stands for the
files that users have, so it is never made again. Beside it go the figures that it was saved with.
"""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tests.store.stored import figures
from workbench.service.sources import open_project
from workbench.store.migrations import present_format
from workbench.store.project_file import save_project
from workbench.study import steps
from workbench.study.month_end.actuals import MeasuredCoal, Tickets
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.baselines import keep_baseline
from workbench.study.month_end.closing import close_month, correct_month
from workbench.study.month_end.planning_on import plan_on
from workbench.study.runs import solving, steering

MINE = """
name = "Stored pit (made up)"
made_up = true
seam = [
    { name = "A", density = 1.5, parting_m = 0.1, boundary = "edge.csv" },
    { name = "B", density = 1.6, boundary = "edge.csv" },
]
holes = { file = "holes.csv" }
surface = [{ file = "ground.asc" }]
model = { azimuth = 90, block_m = [32, 32, 10], faults = "faults.csv" }
contract = { min_t = [20000, 22000], max_t = 30000, quality = { ash = { max = 30.0 } } }
stockpile = { max_t = 5000 }
price = { per_t = 60 }
costs = { mining_t = 4 }
opening = { stock_raw_t = 2000, quality = { ash = 25 }, mined = "mined.csv" }
plan = { start = "2027-01", frames = "frames.csv", effort = 0 }
"""
HOLES = [
    f"H{i}{j},{1000 + 64 * i},{2000 + 48 * j},300,{seam},{top},{top + 3 + i / 4},{ash + 2 * j}"
    for i in range(4)
    for j in range(3)
    for seam, top, ash in (("A", 12, 22), ("B", 23, 35))
]
FILES = {
    "mine.toml": MINE,
    "holes.csv": "\n".join(["hole,x,y,collar,seam,from,to,ash", *HOLES]),
    "edge.csv": "x,y\n1000,2000\n1192,2000\n1192,2096\n1000,2096",
    "faults.csv": "fault,x,y\nF,1090,1900\nF,1100,2200",
    "frames.csv": "seam,column,row,first,last\nA,2,,1,4",
    "mined.csv": "seam,column,row\nA,1,1",
    "ground.asc": "ncols 7\nnrows 6\nxllcorner 750\nyllcorner 1750\ncellsize 100\n" + "300 " * 42,
}


def made_up_project():
    with TemporaryDirectory() as folder:
        for name, text in FILES.items():
            Path(folder, name).write_text(text)
        project = open_project(Path(folder))
    study = replace(project.study, mine=replace(project.study.mine, folder=""))
    study = steering.accept_through(steps.plan_study(study), 2)
    solved = solving.solve_run(solving.start_run(study, periods=3))
    last = study.plan.digs.block[study.plan.digs.period == 3].max()
    frames = solved.run.frames.rejecting([last])
    solved = solving.solve_run(steering.edit_run(solved, frames=frames))
    solved = steering.set_locks(solved, [3], [last])
    frames = solved.run.frames.between(study.blocks.column == study.blocks.column.max(), 3, 3)
    stuck = solving.solve_run(steering.edit_run(solved, frames=frames))
    project = project.with_study(solved).added("Pinned é", stuck)
    return project.added("Closed", solving.start_run(closed(study))).switched("Base")


def closed(study):
    """Return the study with a baseline, and with its first month closed and then corrected."""
    planned = actuals_as_planned(study)
    tickets = Tickets(
        np.array(["T1", "T2"]), np.array([9e3, 12e3]), {"ash": np.array([28.0, 31.0])}
    )
    actuals = replace(
        planned,
        dug=planned.dug * 0.9,
        rejected=planned.rejected * 0.9,
        shipped=MeasuredCoal(21_000, None, {"ash": 29.7}),
        tickets=tickets,
        stripped_m3=90_000.0,
    )
    study = plan_on(close_month(keep_baseline(study, "Budget", False), actuals))
    return plan_on(correct_month(study, replace(actuals, stripped_m3=95_000.0), "A late survey."))


if __name__ == "__main__":
    path = Path(__file__).with_name(f"format-{present_format()}.haulback")
    if path.exists():
        raise SystemExit(f"{path.name} exists, and must stay as it is.")
    save_project(path, project := made_up_project())
    path.with_suffix(".json").write_text(json.dumps(figures(project), indent=1) + "\n")

"""What piles and washing sell, and the time that they add.

    python -m tests.benchmarks.routing [piles] [speed] [tiny]

Run it alone, from the project's folder. It needs the reference cases in the folder `shared` beside
the project.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.steering import CASES, pin_once, pins
from tests.schedule.pile_program import optimum_at_grade
from tests.washing import TABLE
from workbench import api

PILE = '\n[[pile]]\nname = "poor"\nmax_t = 100000\n'
PLANT = '\n[plant]\nwashability = "fs.csv"\nep = 0.05\n'
TRIAL_T = {"poor-pit": 1_809_715, "robena": 1_790_708, "full-size": 12_002_317}
PINS, GRADES = 21, 9


def planned(case, more="", most_ash=None, audited=False):
    """Return the plan of a case with more lines in its mine.toml, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as name:
        mine = Path(shutil.copytree(CASES / case, Path(name) / case)) / "mine.toml"
        text = mine.read_text() + more
        mine.write_text(text.replace("max = 36.0", f"max = {most_ash}") if most_ash else text)
        heading, rows = TABLE.split("\n", 1)
        tables = [rows.replace("A,", f"{seam},") for seam in "23"]
        mine.with_name("fs.csv").write_text("".join([heading, "\n", *tables]))
        study, start = api.build_model(api.load_mine(mine)), time.perf_counter()
        study, seconds = api.plan(study), time.perf_counter() - start
        if audited:
            api.export(study, mine.with_name("out"))
            auditor = CASES.parent / "tools" / "audit_plan.py"
            subprocess.run([sys.executable, auditor, mine, mine.with_name("out")], check=True)
    return study, seconds


def sell_with_piles():
    for case, trial_t in TRIAL_T.items():
        study, seconds = planned(case, PILE, audited=True)
        sold_t, bound_t = study.ledger.sold_t, study.plan.bound_t
        print(
            f"{case}: {sold_t:,.0f} t, the trial {trial_t:,}, bound {bound_t:,.0f}, {seconds:.1f} s"
        )


def time_full_size():
    planned("tiny-ash")  # so that no case is timed while the solvers are imported
    plain_s = planned("full-size")[1]
    print(f"full-size: {plain_s:.1f} s")
    for title, more, most_ash in (
        ("a pile", PILE, None),
        ("washing", PLANT, None),
        ("washing to 20 % ash", PLANT, 20),
        ("washing to 33 % ash in a small plant", f"{PLANT}[capacity]\nplant_t = 10000\n", 33),
    ):
        study, seconds = planned("full-size", more, most_ash)
        run = api.start_run(study)
        moved, _, answer_s = np.array([pin_once(run, *pin) for pin in pins(run, PINS, 12)]).T
        print(
            f"  {title}: {study.ledger.sold_t:,.0f} t, × {seconds / plain_s:.2f}; a pin moves "
            f"{np.median(moved):.0f} blocks in {np.median(answer_s):.2f} s, at worst "
            f"{moved.max():.0f} in {answer_s.max():.2f} s",
            flush=True,
        )


def search_tiny_cases():
    """An integer program at each of many grades, unless the plan's own bound already settles it."""
    for case in ("tiny-ash", "tiny-two-limits"):
        study = planned(case, PILE, audited=True)[0]
        sold_t, most_t = study.ledger.sold_t, study.plan.bound_t
        print(f"{case}: {sold_t:,.0f} t, and no plan sells {most_t / sold_t - 1:.2%} more")
        quality, found_t = study.blocks.quality, 0.0
        for share in np.linspace(0.1, 0.9, GRADES):
            grades = {name: np.quantile(values, share) for name, values in quality.items()}
            found = optimum_at_grade(study.blocks, study.settings, grades, study.plan.periods, 10)
            found_t = max(found_t, found[0])
        print(f"  the integer programs find {found_t:,.0f} t", flush=True)


if __name__ == "__main__":
    parts = {"piles": sell_with_piles, "speed": time_full_size, "tiny": search_tiny_cases}
    for name in sys.argv[1:] or parts:
        parts[name]()

"""What edits, acceptance and month end do to a plan, and how long they take.

    python -m tests.benchmarks.steering [pins] [accepting] [closing]

Run it alone, from the project's folder. It needs the reference cases in the folder `shared` beside
the project.
"""

import sys
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from workbench import api
from workbench.progress import Progress
from workbench.study.month_end.as_planned import actuals_as_planned
from workbench.study.month_end.closing import close_month
from workbench.study.month_end.planning_on import plan_on
from workbench.study.runs import solving, steering
from workbench.study.runs.bars import pinned

CASES = Path(__file__).parents[3] / "shared" / "cases"
EVERY_CASE = ("tiny-ash", "tiny-two-limits", "poor-pit", "robena", "full-size", "example")
PINS = 41


@cache
def planned(case):
    """Return a case's plan, and the seconds that it took."""
    mine = api.example_mine() if case == "example" else CASES / case / "mine.toml"
    study, start = api.build_model(api.load_mine(mine)), time.perf_counter()
    return api.plan(study), time.perf_counter() - start


def pins(study, count, last_period):
    """Return seeded blocks that are finished by a period, each with the period after its own."""
    finished = study.plan.dig_periods(len(study.blocks))[1]
    chosen = np.random.default_rng(1).choice(np.flatnonzero(finished <= last_period), count, False)
    return [(int(block), int(finished[block]) + 1) for block in chosen]


def pin_once(run, block, period):
    """Return the blocks moved, the tonnes lost and the seconds to the first answer of a pin."""
    edited = steering.edit_run(run, frames=pinned(run, run.run, np.array([block]), period))
    answers, start = [], time.perf_counter()
    progress = Progress(on_draft=lambda _: answers.append(time.perf_counter()))
    change = solving.solve_run(edited, progress).run.difference
    seconds = min([*answers, time.perf_counter()]) - start
    return (len(change.moved), -change.sold_t, seconds) if change else (np.inf, 0.0, seconds)


def time_pins():
    for case in ("example", "full-size"):
        run = api.start_run(planned(case)[0])
        for title, last in (("life", run.plan.periods - 1), ("first year", 12), ("first run", 5)):
            moved, lost_t, seconds = np.array(
                [pin_once(run, *pin) for pin in pins(run, PINS, last)]
            ).T
            has_plan = np.isfinite(moved)
            print(f"{case}, {title}: {has_plan.sum()} of {PINS} have a plan")
            for name, of in (("median", np.median), ("worst", np.max)):
                size = f"{of(moved[has_plan]):.0f} blocks, {of(lost_t):,.0f} t"
                print(f"  {name}: {size}, {of(seconds):.3f} s", flush=True)


def accept_every_run():
    for case in EVERY_CASE:
        study = forecast = planned(case)[0]
        while steering.has_more(study):
            study = api.accept(api.solve_run(api.start_run(study)), keep_forecast=True)
        sold_t = api.summary(study)["sold_t"] - api.summary(forecast)["sold_t"]
        print(f"{case}: {sold_t:+,.2f} t against the forecast", flush=True)


def astray(study, rng):
    """Return the next month's actuals with one block missed, and one of the month after dug."""
    actuals = actuals_as_planned(study)
    begun, finished = study.plan.dig_periods(len(study.blocks))
    dug, rejected = actuals.dug.copy(), actuals.rejected.copy()
    missed = rng.choice(np.flatnonzero(dug - rejected > 0.99))
    early = rng.choice(np.flatnonzero((begun == actuals.period + 1) & (finished == begun)))
    dug[missed], rejected[missed], dug[early] = 0.0, 0.0, 1.0
    return replace(actuals, dug=dug, rejected=rejected)


def kept_share(before, after, periods):
    """Return the share of the raw tonnes planned for these periods that keep their period."""
    shares = np.zeros((2, len(before.blocks), periods.stop))
    for table, study in zip(shares, (before, after), strict=True):
        digs = study.digs.where(np.isin(study.digs.period, periods))
        table[digs.block, digs.period] = digs.removed
    kept_t, planned_t = (before.blocks.raw_t @ of.sum(axis=1) for of in (shares.min(0), shares[0]))
    return kept_t / planned_t


def time_closing():
    for case in ("example", "full-size", "poor-pit", "robena"):
        (study, afresh_s), rng, results = planned(case), np.random.default_rng(1), []
        for _ in range(7):
            actuals, start = astray(study, rng), time.perf_counter()
            try:
                after = plan_on(close_month(study, actuals))
            except api.NoPlanError:
                continue
            seconds = time.perf_counter() - start
            results.append((kept_share(study, after, range(2, 8)), seconds / afresh_s))
        kept, ratio = np.array(results).T
        print(f"{case}: {len(results)} of 7 have a plan")
        print(f"  {np.median(kept):.1%} keep their month, and at least {kept.min():.1%}")
        print(f"  {np.median(ratio):.2f} of planning afresh, and at most {ratio.max():.2f}")


if __name__ == "__main__":
    parts = {"pins": time_pins, "accepting": accept_every_run, "closing": time_closing}
    for name in sys.argv[1:] or parts:
        parts[name]()

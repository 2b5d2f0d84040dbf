"""Holes to blocks: the example, against a made-up pit with ten times its holes and cells.

python tests/benchmarks/model_scaling.py
"""

import time
import timeit
from dataclasses import replace

import numpy as np

from workbench.bundle import example_mine
from workbench.deposit.build import build_model
from workbench.deposit.survey import Survey
from workbench.exchange.mine_file import read_mine

TIMES = 10


def enlarged(survey):
    """Stretched in plan, with each hole repeated at spots scattered round it."""
    holes, random = survey.holes, np.random.default_rng(0)
    centre = np.array([holes.x.mean(), holes.y.mean()])

    def stretched(points):
        return centre + (points - centre) * np.sqrt(TIMES)

    names, hole = np.unique(holes.name, return_inverse=True)
    scatter = random.uniform(-150, 150, (TIMES, len(names), 2))[:, hole]
    x, y = (stretched(np.column_stack([holes.x, holes.y])) + scatter).reshape(-1, 2).T
    repeated = {
        key: np.tile(getattr(holes, key), TIMES)
        for key in ("name", "collar_m", "seam", "top_m", "thickness_m")
    }
    quality = {name: np.tile(values, TIMES) for name, values in holes.quality.items()}
    return Survey(
        replace(holes, x=x, y=y, quality=quality, **repeated),
        {name: tuple(map(stretched, rings)) for name, rings in survey.boundaries.items()},
        {name: stretched(trace) for name, trace in survey.faults.items()},
    )


def with_cells(survey, settings, wanted):
    """Smaller blocks, since the margin for the walls does not grow with the area."""
    while (cells := build_model(survey, settings).terrain.ground_m.size) < wanted:
        along_m, across_m, bench_m = settings.model.block_m
        shrink = min(np.sqrt(cells / wanted), 0.995)
        block_m = along_m * shrink, across_m * shrink, bench_m * shrink
        model = settings.model.model_copy(update={"block_m": block_m})
        settings = settings.model_copy(update={"model": model})
    return settings


def measure(survey, settings):
    cells = build_model(survey, settings).terrain.ground_m.size
    runs = timeit.repeat(
        lambda: build_model(survey, settings), timer=time.process_time, number=1, repeat=3
    )
    print(f"{len(survey.holes.x):,} intervals, {cells:,} cells: {min(runs):.2f} s of CPU")
    return min(runs), cells


if __name__ == "__main__":
    mine = read_mine(example_mine())
    small_s, cells = measure(mine.source, mine.settings)
    large = enlarged(mine.source)
    large_s, more = measure(large, with_cells(large, mine.settings, TIMES * cells))
    print(f"{more / cells:.1f} times the cells take {large_s / small_s:.1f} times as long")

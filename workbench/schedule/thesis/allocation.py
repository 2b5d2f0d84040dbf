"""The thesis's automatic frames for a run."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools
from workbench.schedule.brief import Brief
from workbench.schedule.frames import Frames
from workbench.schedule.recovery.method import recover_quickly
from workbench.schedule.task import make_task
from workbench.schedule.thesis.formulation import Formulation
from workbench.schedule.thesis.windows import Standing, automatic_frames
from workbench.schedule.waiting import earliest_periods

SLACKS = (0, 1, 2)


def thesis_frames(brief: Brief, stretch: Bools) -> Frames:
    """The brief's frames, with those of the `stretch` allocated as the thesis does for a run.

    They are widened until they have a plan that rejects no good coal, at most to the brief's own.
    """
    periods = (brief.horizon or 0) - brief.accepted
    given = brief.frames or Frames.open(len(brief.blocks))
    for slack in SLACKS if periods > 2 else ():
        frames = _allocated(brief, given, stretch, periods, slack)
        task = make_task(replace(brief, frames=frames)).for_tonnes()
        if task.contradictory or task.network.first.min() >= periods:
            continue
        window = Standing.opening(task).run_window(periods)
        if Formulation(window, elastic=True).solve().is_clean and recover_quickly(task).is_plan:
            return frames
    return given


def _allocated(brief: Brief, given: Frames, stretch: Bools, periods: int, slack: int) -> Frames:
    """No column falls due before all that it waits for may be begun."""
    blocks = brief.blocks
    seam, column = blocks.seam[stretch], blocks.column[stretch]
    first, last = (
        (ends + brief.accepted + 1).clip(given.first[stretch], given.last[stretch])
        for ends in automatic_frames(seam, column, periods, slack)
    )
    begins = given.between(stretch, first, last).first * (brief.left > 0)
    free = earliest_periods(blocks, brief.settings.sequence, begins)[stretch]
    bar = column * len(blocks.seam_names) + seam
    due = np.zeros(bar.max() + 1, dtype=np.int64)
    np.maximum.at(due, bar, free)
    return given.between(stretch, first, np.maximum(last, due[bar]).clip(max=given.last[stretch]))

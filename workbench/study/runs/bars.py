"""A run's frames as the planner edits them: one bar a seam and column, and pins on blocks."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from workbench.arrays import Ints
from workbench.errors import InputError, Problem
from workbench.schedule.frames import NEVER, Frames
from workbench.study.runs.coal_in_reach import in_run
from workbench.study.runs.routes import Route, unpinned
from workbench.study.runs.run import Run
from workbench.study.study import Study

# A period, a route, or a word. "unpin" lets the coal go any way, and "free" lifts its frame too.
Pin = int | Route | Literal["reject", "unpin", "free"]


@dataclass(frozen=True, eq=False)
class FrameBar:
    """The run's blocks of one seam and column, with the frame that the timeline draws for them."""

    seam: str
    column: int
    blocks: Ints
    moving: Ints  # those of them that follow the bar: all but any pinned apart from the rest
    first: int
    last: int

    @property
    def title(self) -> str:
        return f"Seam {self.seam}, column {self.column}"

    def framed(self, run: Run, frames: Frames, first: int, last: int) -> Frames:
        """Return the frames with the bar's ends at these periods of the run.

        Only an end that moves is set, and at the edge of the run it is open: the plan goes on
        beyond that. The thesis's method sees the run alone, so there both ends are as given.
        """
        if run.method == "thesis":
            return frames.between(self.moving, first, last)
        start, end = frames.first[self.moving], frames.last[self.moving]
        if first != self.first:
            start = np.full_like(start, 1 if first == run.first_period else first)
        if last != self.last:
            end = np.full_like(end, NEVER if last == run.last_period else last)
        return frames.between(self.moving, np.minimum(start, end), end)


def bars_of(study: Study, run: Run) -> list[FrameBar]:
    """Return the run's bars by seam, the top one first, and then by column."""
    blocks, held = study.blocks, np.flatnonzero(in_run(study, run))
    first = run.frames.first.clip(run.first_period, run.last_period)
    last = run.frames.last.clip(run.first_period, run.last_period)
    bars = []
    for seam, column in np.unique([blocks.seam[held], blocks.column[held]], axis=1).T.tolist():
        own = held[(blocks.seam[held] == seam) & (blocks.column[held] == column)]
        loose = own[first[own] < last[own]]
        moving = loose if len(loose) else own
        span = int(first[moving].min()), int(last[moving].max())
        bars.append(FrameBar(blocks.seam_names[seam], column, own, moving, *span))
    return bars


def pinned(study: Study, run: Run, chosen: Ints, pin: Pin) -> Frames:
    """Return the run's frames with the chosen blocks pinned, or free of any frame."""
    chosen = chosen[study.left[chosen] > 0]
    if pin == "reject":
        return run.frames.rejecting(chosen)
    if pin == "free":
        widest = (run.first_period, run.last_period) if run.method == "thesis" else (1, NEVER)
        return unpinned(run.frames.between(chosen, *widest), chosen)
    if pin == "unpin":
        return unpinned(run.frames, chosen)
    if isinstance(pin, Route):
        return pin.pinning(run.frames, pin.open_to(study, chosen))
    return run.frames.between(chosen, pin, pin)


def pasted(run: Run, bars: Sequence[FrameBar], text: str, row: int = 0, end: int = 0) -> Frames:
    """Return the run's frames with a spreadsheet's cells put in. Raises InputError for bad ones.

    Lines of seam, column, first and last find their own bar. Lines of one or two periods fill the
    bars from `row` down, starting at the first period (`end` 0) or the last (1).
    """
    lines = [
        [cell.strip() for cell in line]
        for line in csv.reader(text.splitlines(), "excel-tab", quoting=csv.QUOTE_NONE)
    ]
    if lines and len(lines[0]) > 1 and lines[0][-1].casefold().startswith("last"):
        del lines[0]
    named = {(bar.seam, str(bar.column)): bar for bar in bars}
    frames, problems = run.frames, []
    for number, cells in enumerate(lines):
        if not any(cells):
            continue
        try:
            if len(cells) == 4:
                bar, ends = named.get((cells[0], cells[1])), cells[2:]
            else:
                bar = bars[row + number] if row + number < len(bars) else None
                ends = [""] * end + cells
            if bar is None:
                raise ValueError("The run has no such seam and column.")
            if (span := _span(run, bar, ends)) != (bar.first, bar.last):
                frames = bar.framed(run, frames, *span)
        except ValueError as error:
            first_row = 0 if len(cells) == 4 else row
            problems.append(Problem(str(error), "", row=first_row + number + 1))
    if problems:
        raise InputError(problems)
    return frames


def _span(run: Run, bar: FrameBar, ends: list[str]) -> tuple[int, int]:
    """Return a bar's first and last period. An empty cell leaves its end where it is."""
    if len(ends) > 2:
        raise ValueError("Give first and last month, or seam, column, first and last.")
    periods = {str(period): period for period in range(run.first_period, run.last_period + 1)}
    for cell in filter(None, ends):
        if cell.removesuffix(".0") not in periods:
            raise ValueError(
                f"“{cell}” is not a month from {run.first_period} to {run.last_period}."
            )
    start, finish = (cell.removesuffix(".0") for cell in [*ends, ""][:2])
    first, last = periods.get(start, bar.first), periods.get(finish, bar.last)
    if first > last:
        raise ValueError(f"The first month, {first}, is after the last, {last}.")
    return first, last

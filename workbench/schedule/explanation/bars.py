"""Frames as the planner drew them: one bar for the blocks of a seam and column that share one."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.schedule.explanation.words import place
from workbench.schedule.frames import NEVER, Frames
from workbench.schedule.model.network import FACE, Network
from workbench.schedule.model.problem import Sales
from workbench.schedule.request import ScheduleRequest
from workbench.schedule.solving.program import ProgramBuilder
from workbench.schedule.solving.simplex import Simplex


@dataclass(frozen=True, eq=False)
class FrameBars:
    """The frames in force, with one value a bar. Periods count from 0, as in a task."""

    request: ScheduleRequest
    of_block: Ints
    first: Ints
    last: Ints
    reject: Bools

    @staticmethod
    def drawn(request: ScheduleRequest) -> "FrameBars":
        blocks, frames, offset = request.blocks, request.in_force, request.first_period
        keys = [blocks.column, blocks.seam, frames.first, frames.last, frames.reject]
        (_, _, first, last, reject), bar = np.unique(keys, axis=1, return_inverse=True)
        return FrameBars(request, bar.ravel(), (first - offset).clip(0), last - offset, reject > 0)

    def __len__(self) -> int:
        return len(self.first)

    def moves(self, drawn: "FrameBars") -> Ints:
        """Return the periods by which each bar's ends have moved. Lifting a pin counts as one."""
        return drawn.first - self.first + self.last - drawn.last + (drawn.reject & ~self.reject)

    def frames(self) -> Frames:
        """Return the request's frames, with only the ends changed that have moved."""
        request, drawn, bar = self.request, FrameBars.drawn(self.request), self.of_block
        frames, offset = request.frames or Frames.open(len(bar)), request.first_period
        last = np.minimum(self.last[bar] + offset, request.horizon.frame_end)
        first = np.where((self.first < drawn.first)[bar], self.first[bar] + offset, frames.first)
        last = np.where((self.last > drawn.last)[bar], last, frames.last)
        joins = (first < frames.first) & (last == NEVER)  # a column that joins a run ends with it
        last = np.where(joins, request.horizon.frame_end, last)
        reject = frames.reject & ~(drawn.reject & ~self.reject)[bar]
        return replace(frames, first=first, last=last, reject=reject)

    def holding(self, network: Network, sales: Sales, periods: int) -> "FrameBars":
        """Return the least widening that lets `sales` be dug in order, in a life of `periods`.

        Every row is a difference of two periods, so the linear program's answer is whole.
        """
        begun, ended = np.full(len(network), periods - 1), np.zeros(len(network), np.int64)
        np.minimum.at(begun, sales.node, sales.period)
        np.maximum.at(ended, sales.node, sales.period)
        latest = np.full(len(network), periods - 1)
        np.minimum.at(latest, network.before, begun[network.after])
        node = np.flatnonzero(network.block != FACE)
        bar, first = self.of_block[network.block[node]], self.first.copy()
        np.minimum.at(first, bar, begun[node])

        builder = ProgramBuilder()
        finish = builder.columns(len(network), lower=ended, upper=latest)
        starts = builder.columns(len(self), 1.0, upper=first)
        ends = builder.columns(len(self), -1.0, lower=self.last)
        builder.no_more_than(finish[network.before], finish[network.after])
        builder.no_more_than(starts[bar], finish[node])
        builder.no_more_than(finish[node], ends[bar])
        simplex = Simplex(builder.build(), presolve=True)
        simplex.run()
        period = np.rint(simplex.values()).astype(np.int64)
        sold = np.isin(np.arange(len(self)), self.of_block[network.block[sales.node]])
        return replace(self, first=period[starts], last=period[ends], reject=self.reject & ~sold)

    def changes(self) -> list[str]:
        """Return one sentence for each bar that differs from the request's."""
        request, after = self.request, self.frames()
        before, sentences = request.frames or after, []
        for bar in np.flatnonzero(self.moves(FrameBars.drawn(request))):
            members = np.flatnonzero(self.of_block == bar)
            block, parts = members[0], []
            old, new = before.first[block], after.first[block]
            if new < old and old > request.horizon.frame_end:
                parts.append(f"join the run from period {new}")
            elif new < old:
                parts.append(f"start in period {new} instead of {old}")
            if after.last[block] > before.last[block]:
                parts.append(f"end in period {after.last[block]} instead of {before.last[block]}")
            if before.reject[block] and not after.reject[block]:
                parts.append("be sold instead of rejected")
            sentences.append(f"Let {place(request.blocks, members)} {' and '.join(parts)}.")
        return sentences

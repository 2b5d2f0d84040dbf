"""What the planner is looking at, which all views share."""

from dataclasses import dataclass, replace

from workbench.schedule.frames import Frames
from workbench.study.study import Study


@dataclass(frozen=True)
class Focus:
    """The period, blocks, bench and seam that all views show. It is neither saved nor undone."""

    period: int = 1
    selection: frozenset[int] = frozenset()  # indices into Blocks
    bench: int | None = None  # None is every bench
    seam: int = 0  # index into the seams
    colouring: str = "period"  # the key of what the blocks are coloured by
    hover: int | None = None  # the block under the cursor
    hole: str = ""  # the name of the drill hole that is marked
    sketch: Frames | None = None  # the run's frames as a drag under way would leave them
    run_periods: int = 12  # how many the editor shows, while no run is in hand
    laying_out: int | None = None  # the period that the selection is being laid out as

    def within(self, study: Study) -> "Focus":
        """Return the nearest focus that exists in `study`."""
        plan = study.plan
        periods = plan.periods if plan else self.period
        if study.run is not None and not (plan and plan.whole_life):
            periods = study.run.last_period
        return replace(
            self,
            period=max(1, min(self.period, periods)),
            laying_out=self.laying_out if (self.laying_out or 0) > study.accepted else None,
            bench=self.bench if self.bench and self.bench in study.blocks.bench else None,
            seam=max(0, min(self.seam, len(study.blocks.seam_names) - 1)),
        )

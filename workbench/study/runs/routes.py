"""Pins that say which way a block's coal goes: on a pile, through the wash plant or past it."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Ints
from workbench.destinations import Treatment
from workbench.schedule.frames import NO_PILE, Frames
from workbench.schedule.piles import accepted_blocks
from workbench.study.study import Study

TREATMENTS = {Treatment.BYPASS: "bypass", Treatment.WASH: "the plant"}


@dataclass(frozen=True)
class Route:
    """A pile or a treatment to which blocks can be pinned."""

    name: str  # as it follows "pinned to"
    pile: int = NO_PILE
    treatment: Treatment = Treatment.EITHER

    def open_to(self, study: Study, chosen: Ints) -> Ints:
        """Return those of the chosen blocks that may go this way."""
        if self.pile == NO_PILE:
            return chosen
        return chosen[accepted_blocks(study.settings.pile[self.pile], study.blocks)[chosen]]

    def pinning(self, frames: Frames, chosen: Ints) -> Frames:
        """Return the frames with the chosen blocks pinned this way, and no longer to reject."""
        if self.pile != NO_PILE:
            return frames.piling(chosen, self.pile)
        return frames.rejecting(chosen, False).treating(chosen, self.treatment)


def routes_of(study: Study) -> list[Route]:
    """Return a route for each pile and, where the coal has float-sink tables, each treatment."""
    routes = [Route(f"pile {pile.name}", number) for number, pile in enumerate(study.settings.pile)]
    if study.blocks.washability is not None:
        routes += [Route(name, treatment=treatment) for treatment, name in TREATMENTS.items()]
    return routes


def unpinned(frames: Frames, chosen: Ints) -> Frames:
    """Return the frames with the chosen blocks free to go any way. Their periods stay."""
    freed = frames.rejecting(chosen, False).piling(chosen, NO_PILE)
    return freed.treating(chosen, Treatment.EITHER)


def blocks_pinned_to(frames: Frames, route: Route) -> Ints:
    """Return the blocks that are pinned to a route."""
    if route.pile != NO_PILE:
        return np.flatnonzero(frames.pile == route.pile)
    return np.flatnonzero((frames.treatment == route.treatment) & ~frames.reject)

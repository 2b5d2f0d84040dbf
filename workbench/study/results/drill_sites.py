"""Where to drill next, so that the deliveries of the coming year are surer."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.uncertainty.drilling import WatchedBlends, best_holes
from workbench.destinations import DELIVERY
from workbench.schedule.ledger import plan_coal
from workbench.schedule.risk import error_weights, uncertain_qualities
from workbench.study.study import Study

COMING_MONTHS = 12  # a budget year
USUAL_HOLES = 5  # that the report ranks: a small campaign of drilling
MOST_NEW_HOLES = 50  # each one more takes a search of every place
WORTH_SHOWING = 0.1  # of the best place's narrowing
RIM_COLUMNS = 3  # shown beyond such places


@dataclass(frozen=True, eq=False)
class DrillSites:
    """The places in which coal still stands, and the best of them for new holes, best first.

    A narrowing is the share by which the likely ranges of the deliveries would shrink.
    """

    periods: range  # whose deliveries count
    row: Ints  # of each place
    column: Ints
    x: Floats  # of its centre
    y: Floats
    alone: Floats  # the narrowing by one hole there
    chosen: Ints  # places
    narrowing: Floats  # by each chosen hole together with those before it

    def in_sight(self) -> Bools:
        """Return the places that a map should show: the columns in which a hole would help."""
        helps = self.alone >= WORTH_SHOWING * self.alone.max()
        helps[self.chosen] = True
        first, last = self.column[helps].min(), self.column[helps].max()
        return np.asarray(
            (self.column >= first - RIM_COLUMNS) & (self.column <= last + RIM_COLUMNS)
        )


def drill_sites(study: Study, holes: int = USUAL_HOLES) -> DrillSites | None:
    """Return up to so many holes, or None unless some coming delivery has errors from holes."""
    blocks, first = study.blocks, len(study.closed) + 1
    if study.plan is None or study.model.terrain is None:
        return None
    periods = range(first, min(first + COMING_MONTHS, study.plan.periods + 1))
    if not (watched := _watched(study, periods)):
        return None
    numbers = np.column_stack([blocks.row, blocks.column])
    _, block, place = np.unique(numbers, axis=0, return_index=True, return_inverse=True)
    is_open = np.bincount(place.ravel(), study.standing) > 0
    if not (best := list(islice(best_holes(watched, place.ravel(), is_open), holes))):
        return None
    block = block[is_open]
    return DrillSites(
        periods,
        blocks.row[block],
        blocks.column[block],
        blocks.geometry["x"][block],
        blocks.geometry["y"][block],
        best[0].by_place[is_open],
        is_open.cumsum()[[hole.place for hole in best]] - 1,
        np.array([hole.narrowing for hole in best]),
    )


def _watched(study: Study, periods: range) -> list[WatchedBlends]:
    """Return the periods' deliveries, for each limited quality in which they are unsure."""
    blocks, settings, errors = study.blocks, study.settings, study.errors
    if errors is None or study.plan is None or not periods:
        return []
    coal, watched = plan_coal(blocks, settings, study.plan), []
    month = coal.counted_in(DELIVERY) - periods.start
    parcels = [(month == each) & (coal.block >= 0) for each in range(len(periods))]
    for name in uncertain_qualities(settings, errors):
        weight = error_weights(coal, blocks, settings, name, month, len(periods))
        blends = [(coal.block[own], weight[own]) for own in parcels]
        watched.append(WatchedBlends(errors.of(name), blends))
    return [blends for blends in watched if blends.at_first > 0]

"""Where the maps stand on a sheet: the coal's in rows, and the waste's to their right."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.reports.placement import Placement
from workbench.exchange.reports.sheets.map_frame import drawn_scale, turned
from workbench.exchange.reports.sheets.maps import MonthMap

NARROWEST_MM, LOWEST_MM = 44.0, 47.0  # of a map with its rulers
WASTE_SHARES = (0.3, 0.4, 0.5)  # of the width, which are tried for the map of the waste
READABLE_BLOCK_MM = 3.1  # holds a dig's number of two digits
WASTE_WEIGHT = 1.5  # of the waste's scale against a seam's, as its map holds the most


@dataclass(frozen=True, eq=False)
class PlacedMap:
    """A map with its box, from the lower left corner of the room for all."""

    shown: MonthMap
    corner: Floats
    size_mm: Floats


def capacity(across_mm: float, has_waste: bool) -> int:
    """Return how many maps of coal can stand abreast."""
    waste_share = WASTE_SHARES[0] if has_waste else 0
    return int(across_mm * (1 - waste_share) / NARROWEST_MM)


def lay_out(
    place: Placement, choices: Sequence[Sequence[MonthMap]], waste: MonthMap | None, room_mm: Floats
) -> list[PlacedMap]:
    """Return the first choice of coal maps whose blocks can be numbered, or else the first.

    Its maps are set in the rows that give the largest scales. The first choice must fit the room.
    """

    def merit(layout: list[PlacedMap]) -> tuple[bool, float]:
        scales = [drawn_scale(place, of.shown.work, of.size_mm) for of in layout]
        weights = [WASTE_WEIGHT if of.shown is waste else 1 for of in layout]
        return is_numbered(place, layout, waste), float(np.log(scales) @ weights)

    best = [max(_layouts(coal, waste, room_mm), key=merit, default=[]) for coal in choices]
    return next((of for of in best if of and is_numbered(place, of, waste)), best[0])


def is_numbered(place: Placement, layout: list[PlacedMap], waste: MonthMap | None) -> bool:
    """Return whether the blocks of every map of coal are large enough to hold their numbers."""
    least = READABLE_BLOCK_MM / np.abs(turned(place).diagonal()).min()
    coal = (of for of in layout if of.shown is not waste)
    return all(drawn_scale(place, of.shown.work, of.size_mm) >= least for of in coal)


def _layouts(
    coal: Sequence[MonthMap], waste: MonthMap | None, room_mm: Floats
) -> Iterator[list[PlacedMap]]:
    across_mm, height_mm = room_mm
    if waste and not coal:
        yield [PlacedMap(waste, np.zeros(2), room_mm)]
    for share in WASTE_SHARES if waste else (0.0,):
        coal_mm = across_mm * (1 - share)
        size_mm = np.array([across_mm - coal_mm, height_mm])
        beside = [PlacedMap(waste, np.array([coal_mm, 0]), size_mm)] if waste else []
        for rows in range(1, min(len(coal), int(height_mm / LOWEST_MM)) + 1):
            if math.ceil(len(coal) / rows) * NARROWEST_MM <= coal_mm:
                yield [*_in_rows(coal, rows, coal_mm, height_mm), *beside]


def _in_rows(
    coal: Sequence[MonthMap], rows: int, across_mm: float, height_mm: float
) -> Iterator[PlacedMap]:
    for number, row in enumerate(np.array_split(np.arange(len(coal)), rows), 1):
        size_mm = np.array([across_mm / len(row), height_mm / rows])
        for column, index in enumerate(row):
            yield PlacedMap(coal[index], size_mm * (column, rows - number), size_mm)

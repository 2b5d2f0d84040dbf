"""Compliance as shapes in plan, which the window and the report both draw.

Where in a block or a cell each class lay is not known. So each place holds nested copies of its own
outline, and the area that shows of each class is in proportion to its amount.

This imports shapely, so import it late.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from workbench.arrays import Floats
from workbench.study.ground import CORNERS
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.month_end.compliance import block_tonnes

CLASSES = ("Mined as planned", "Planned, not mined", "Mined, not planned")  # from the inside out
LEAST_SHARE = 0.002  # of a place: less would be drawn as a hairline in a colour that misleads


@dataclass(frozen=True, eq=False)
class ComplianceMap:
    """Rings, each an array of vertices × (x, y). Draw the last class first."""

    outlines: list[Floats]
    by_class: list[list[Floats]]  # in the order of `CLASSES`
    has_coordinates: bool = True  # else x is the column and y the row

    @property
    def points(self) -> Floats:
        """All the vertices, as vertices × (x, y). There are none if nothing is to be drawn."""
        filled = (ring for rings in self.by_class for ring in rings)
        return np.vstack([np.zeros((0, 2)), *self.outlines, *filled])


def seams_in(months: Sequence[ClosedMonth]) -> list[str]:
    """Return the names of the seams that these periods dug or were to dig, top seam first."""
    all_blocks = (month.ground.blocks for month in months)
    used = {(int(seam), of.seam_names[seam]) for of in all_blocks for seam in np.unique(of.seam)}
    return list(dict.fromkeys(name for _, name in sorted(used)))


def coal_map(months: Sequence[ClosedMonth], seam: str) -> ComplianceMap:
    """Return the map of one seam. The blocks of several benches in one place count together."""
    has_coordinates = all(month.ground.outlines for month in months if len(month.ground.blocks))
    amounts_t: dict[str, Floats] = defaultdict(lambda: np.zeros(len(CLASSES)))
    whole_t: dict[str, dict[int, float]] = defaultdict(dict)  # by outline, and then by bench
    for month in months:
        blocks, classes_t = month.ground.blocks, _classes(*block_tonnes(month))
        for at in np.flatnonzero(np.array(blocks.seam_names)[blocks.seam] == seam):
            if has_coordinates:
                outline = month.ground.outlines[at]
            else:
                outline = shapely.Polygon(np.add(CORNERS, (blocks.column[at], blocks.row[at]))).wkt
            amounts_t[outline] += classes_t[at]
            whole_t[outline][int(blocks.bench[at])] = float(blocks.raw_t[at])
    rings, shares = [], []
    for outline, own_t in amounts_t.items():
        for ring in shapely.get_exterior_ring(shapely.get_parts(shapely.from_wkt(outline))):
            if ring is not None:  # a cut can leave a line or a point beside its polygons
                rings.append(shapely.get_coordinates(ring)[:-1])
                shares.append(own_t / (max(own_t.sum(), sum(whole_t[outline].values())) or 1))
    return ComplianceMap(rings, _nested(rings, np.reshape(shares, (-1, 3))), has_coordinates)


def waste_map(months: Sequence[ClosedMonth]) -> ComplianceMap:
    """Return the map of the waste that was measured. It is empty without that, or coordinates."""
    places, amounts_m3 = [np.zeros((0, 2 + CORNERS.size))], [np.zeros((0, len(CLASSES)))]
    for waste in (month.waste for month in months):
        if waste is not None and waste.is_measured and waste.corners_m is not None:
            corners_m = np.tile(waste.corners_m.ravel(), (len(waste.x), 1))
            places.append(np.column_stack([waste.x, waste.y, corners_m]))
            volumes_m3 = waste.place_planned_m3, waste.place_stripped_m3, waste.place_in_plan_m3
            amounts_m3.append(_classes(*volumes_m3))
    distinct, place = np.unique(np.vstack(places).round(3), axis=0, return_inverse=True)
    totals_m3 = np.zeros((len(distinct), len(CLASSES)))
    np.add.at(totals_m3, place.ravel(), np.vstack(amounts_m3))
    rings = distinct[:, None, :2] + distinct[:, 2:].reshape(-1, *CORNERS.shape)
    shares = totals_m3 / np.maximum(totals_m3.sum(axis=1, keepdims=True), 1.0)
    return ComplianceMap([], _nested(list(rings), shares))


def _classes(planned: Floats, mined: Floats, in_plan: Floats) -> Floats:
    """Return the amounts as places × classes."""
    return np.column_stack([in_plan, planned - in_plan, mined - in_plan]).clip(0)


def _nested(rings: Sequence[Floats], shares: Floats) -> list[list[Floats]]:
    """Return each class's rings, shrunk to hold its share of each place and those inside it."""
    middles, scales = [ring.mean(axis=0) for ring in rings], np.sqrt(shares.cumsum(axis=1))
    return [
        [
            middles[at] + (rings[at] - middles[at]) * scales[at, kind]
            for at in np.flatnonzero(shares[:, kind] > LEAST_SHARE).tolist()
        ]
        for kind in range(len(CLASSES))
    ]

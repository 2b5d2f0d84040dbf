"""The paths of inclined holes, and the place and vertical thickness of what they cut."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workbench.arrays import Bools, Floats, Ints

DECIMALS = 7  # of a metre, so that a conversion there and back leaves no trace
BISECTIONS = 45  # which find a depth in a hole of 10 km to a nanometre
LEAST_DIP = 5.0  # degrees below the horizontal: a flatter hole does not cross a seam
PLANE_HOLES = 8  # through which a seam's local plane is fitted: about one ring round a point
NARROWEST = 0.1  # holes whose spread across is under this share of that along show one dip only


@dataclass(frozen=True, eq=False)
class HolePaths:
    """The inclined holes, as circular arcs between stations. Every other hole is vertical.

    This is the method of minimum curvature. A hole is straight above its first station and below
    its last.
    """

    hole: Ints  # of each station, rising
    depth_m: Floats  # along the hole, rising from 0 within each
    direction: Floats  # stations × (east, north, down), each of length 1
    offset_m: Floats  # stations × (east, north, down), from the collar
    has_bearing: Bools  # by station: without one the hole is taken to stay under its collar

    @classmethod
    def of(cls, hole: Ints, depth_m: Floats, dip: Floats, azimuth: Floats) -> Self:
        """Return the paths through stations, which may be in any order but not at one depth.

        `dip` is in degrees below the horizontal, and `azimuth` clockwise from north, or NaN.
        """
        order = np.lexsort((depth_m, hole))
        order = order[np.isin(hole[order], hole[dip < 90])]
        first = order[np.unique(hole[order], return_index=True)[1]]
        above = first[depth_m[first] > 0]
        depth_m, order = np.r_[np.zeros(len(above)), depth_m[order]], np.r_[above, order]
        again = np.lexsort((depth_m, hole[order]))
        depth_m, order = depth_m[again], order[again]
        hole, dip, azimuth = hole[order], np.radians(dip[order]), np.radians(azimuth[order])
        is_aimed = np.isfinite(azimuth)
        azimuth = np.nan_to_num(azimuth[_nearest_known(hole, is_aimed)])
        across = np.cos(dip)
        direction = np.column_stack(
            [across * np.sin(azimuth), across * np.cos(azimuth), np.sin(dip)]
        )
        steps_m = np.zeros_like(direction)
        steps_m[1:] = _chord_m(direction[:-1], direction[1:], np.diff(depth_m))
        total_m = np.cumsum(steps_m, axis=0)
        offset_m = total_m - total_m[np.searchsorted(hole, hole)]
        return cls(hole, depth_m, direction, offset_m, np.isin(hole, hole[is_aimed]))

    def is_inclined(self, hole: Ints) -> Bools:
        return np.isin(hole, self.hole)

    def offsets_m(self, hole: Ints, depth_m: Floats) -> Floats:
        """Return points × (east, north, down) from the collar, for depths along these holes."""
        offset_m = np.column_stack([np.zeros((len(hole), 2)), depth_m])
        bent = self.is_inclined(hole) & (depth_m > 0)
        if not bent.any():
            return offset_m
        depth_m = depth_m[bent]
        # The holes are laid end to end, so that one search finds the station above each point.
        span_m = max(self.depth_m.max(), depth_m.max()) + 1
        laid_m = self.hole * span_m + self.depth_m
        upper = np.searchsorted(laid_m, hole[bent] * span_m + depth_m, side="right") - 1
        lower = np.minimum(upper + 1, len(self.hole) - 1)
        lower = np.where(self.hole[lower] == self.hole[upper], lower, upper)
        gone_m, whole_m = depth_m - self.depth_m[upper], self.depth_m[lower] - self.depth_m[upper]
        share = np.divide(gone_m, whole_m, out=np.zeros_like(gone_m), where=whole_m > 0)
        start = self.direction[upper]
        end = _turned(start, self.direction[lower], share)
        found_m = self.offset_m[upper] + _chord_m(start, end, gone_m)
        found_m[~self.has_bearing[upper], :2] = 0
        offset_m[bent] = found_m.round(DECIMALS)
        return offset_m

    def along_m(self, hole: Ints, down_m: Floats) -> Floats:
        """Return the depths along these holes at which they are `down_m` below their collars."""
        bent = self.is_inclined(hole) & (down_m > 0)
        if not bent.any():
            return down_m.copy()
        low_m, high_m = down_m[bent], down_m[bent] / np.sin(np.radians(LEAST_DIP))
        for _ in range(BISECTIONS):
            middle_m = (low_m + high_m) / 2
            is_short = self.offsets_m(hole[bent], middle_m)[:, 2] < down_m[bent]
            low_m = np.where(is_short, middle_m, low_m)
            high_m = np.where(is_short, high_m, middle_m)
        along_m = down_m.copy()
        along_m[bent] = high_m.round(DECIMALS)
        return along_m


@dataclass(frozen=True, eq=False)
class LocalPlanes:
    """At each of some points, the plane that best fits a surface's nearest samples."""

    level_m: Floats
    rise: Floats  # points × (east, north), in metres a metre
    misfit_m: Floats  # of the sample that fits worst
    away_m: Floats  # to the nearest sample


def local_planes(samples: Floats, level_m: Floats, points: Floats) -> LocalPlanes:
    """Return the planes at points × (x, y). A plane is level wherever the samples show no dip."""
    from scipy.spatial import KDTree  # late: the window must not wait for it

    away_m, near = KDTree(samples).query(points, [*range(1, min(len(samples), PLANE_HOLES) + 1)])
    middle, mean_m = samples[near].mean(axis=1), level_m[near].mean(axis=1)
    spread, above_m = samples[near] - middle[:, None], level_m[near] - mean_m[:, None]
    rise = np.einsum("pak,pk->pa", np.linalg.pinv(spread.round(3), rcond=NARROWEST), above_m)
    misfit_m = np.abs(above_m - np.einsum("pka,pa->pk", spread, rise)).max(axis=1)
    at_m = mean_m + ((points - middle) * rise).sum(axis=1)
    return LocalPlanes(at_m, rise, misfit_m, away_m[:, 0])


def vertical_thickness_m(through_m: Floats, rise: Floats) -> Floats:
    """Return the height from floor to roof of a seam that rises so many metres a metre.

    `through_m` is the way of each hole from roof to floor, as holes × (east, north, down).
    """
    return np.asarray(through_m[:, 2] + (through_m[:, :2] * rise).sum(axis=1))


def _nearest_known(hole: Ints, is_known: Bools) -> Ints:
    """Return for each station the last known one of its hole, or else the next."""
    index, last = np.arange(len(hole)), len(hole) - 1
    before = np.maximum.accumulate(np.where(is_known, index, 0))
    after = np.minimum.accumulate(np.where(is_known, index, last)[::-1])[::-1]
    after = np.where(hole[after] == hole, after, index)
    return np.where((hole[before] == hole) & is_known[before], before, after)


def _angle(start: Floats, end: Floats) -> Floats:
    return np.asarray(2 * np.arcsin(np.minimum(np.linalg.norm(end - start, axis=1) / 2, 1)))


def _turned(start: Floats, end: Floats, share: Floats) -> Floats:
    """Return the directions that lie a share of the way from `start` to `end`."""
    turn = _angle(start, end) / np.pi
    of_start, of_end = (part * np.sinc(part * turn) / np.sinc(turn) for part in (1 - share, share))
    return np.asarray(of_start[:, None] * start + of_end[:, None] * end)


def _chord_m(start: Floats, end: Floats, length_m: Floats) -> Floats:
    """Return the straight way across arcs of these lengths, from one direction to the other."""
    half = _angle(start, end) / 2
    return np.asarray(
        (start + end) / 2 * (length_m * np.sinc(half / np.pi) / np.cos(half))[:, None]
    )

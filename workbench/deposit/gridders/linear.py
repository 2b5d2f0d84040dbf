"""Linear interpolation with a trend, with faults as barriers.

Each fault block is triangulated by itself. Beyond the triangles the surface carries on from their
rim at the local dip. Every step reproduces a plane, so a plane comes back exactly everywhere.
"""

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree, QhullError

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.faults import Faults
from workbench.deposit.gridders.surface import Surface
from workbench.deposit.gridders.trend import fitted_dip, local_dips

RIM_EDGES = 6  # blended for each point beyond the triangles
SLIVER_COSINE = np.cos(np.radians(130))
FACING = np.array([[1, 2], [2, 0], [0, 1]])  # the edge opposite each corner of a triangle


def fit(samples: Floats, values: Floats, faults: Faults) -> Surface:
    home = faults.block_of(samples)
    members = {int(block): home == block for block in np.unique(home)}
    # Centring each fault block by itself keeps the throws out of the dip that they share.
    centred = {
        block: (samples[own] - samples[own].mean(axis=0), values[own] - values[own].mean(axis=0))
        for block, own in members.items()
    }
    offsets, rises = (np.concatenate(part) for part in zip(*centred.values(), strict=True))
    shared_dip = fitted_dip(offsets, rises, np.zeros((2, values.shape[1])))
    sheets = {
        block: _Sheet(
            samples[own], values[own], fitted_dip(*centred[block], shared_dip), faults.within(block)
        )
        for block, own in members.items()
    }
    for block, area in enumerate(faults.blocks):
        if block not in sheets:
            sheets[block] = sheets[home[shapely.distance(area, shapely.points(samples)).argmin()]]

    def surface(points: Floats) -> Floats:
        estimate = np.empty((len(points), values.shape[1]))
        block_of_point = faults.block_of(points)
        for block in np.unique(block_of_point):
            inside = block_of_point == block
            estimate[inside] = sheets[block].at(points[inside])
        return estimate

    return surface


class _Sheet:
    """The surface of one fault block. `faults` are those that end inside it."""

    def __init__(self, samples: Floats, values: Floats, trend: Floats, faults: Faults) -> None:
        self.samples, self.values, self.faults = samples, values, faults
        self.dips = local_dips(samples, values, trend, faults)
        self.centre = samples.mean(axis=0)  # Qhull loses precision in UTM-sized coordinates
        try:
            self.mesh = Delaunay(samples - self.centre)
        except QhullError:  # fewer than three samples, or all on one line
            self.mesh = None
        self.sound, self.rim = self._sound_triangles_and_rim()
        self.rim_tree = KDTree(samples[self.rim].mean(axis=1))

    def at(self, points: Floats) -> Floats:
        estimate = np.empty((len(points), self.values.shape[1]))
        inside = np.zeros(len(points), dtype=bool)
        if self.mesh is not None:
            triangle = self.mesh.find_simplex(points - self.centre)
            inside = self.sound[triangle]
            estimate[inside] = self._interpolate(points[inside], triangle[inside])
        estimate[~inside] = self._extrapolate(points[~inside])
        return estimate

    def _sound_triangles_and_rim(self) -> tuple[Bools, Ints]:
        """Which triangles to use, and the edges round them as pairs of samples.

        A last False stands for the outside, which Qhull numbers −1. A sample in no sound triangle
        is an edge of no length.
        """
        alone = np.repeat(np.arange(len(self.samples))[:, None], 2, axis=1)
        if self.mesh is None:
            return np.array([False]), alone
        corners, beside = self.mesh.simplices, self.mesh.neighbors
        edges = corners[:, FACING]
        ends = self.samples[edges]
        sound = np.append(~self.faults.cut(ends[:, :, 0], ends[:, :, 1]).any(axis=1), False)
        # A sliver on the rim joins distant holes, and would bridge the fold between them.
        arms = ends - self.samples[corners][:, :, None]
        arms /= np.linalg.norm(arms, axis=-1, keepdims=True)
        blunt = arms.prod(axis=2).sum(axis=-1) < SLIVER_COSINE
        while (slivers := sound[:-1] & (blunt & ~sound[beside]).any(axis=1)).any():
            sound[:-1] &= ~slivers
        rim = edges[sound[:-1, None] & ~sound[beside]]
        return sound, np.concatenate([rim, np.delete(alone, corners[sound[:-1]].ravel(), axis=0)])

    def _interpolate(self, points: Floats, triangle: Ints) -> Floats:
        transform = self.mesh.transform[triangle]
        weight = np.einsum("pij,pj->pi", transform[:, :2], points - self.centre - transform[:, 2])
        weight = np.column_stack([weight, 1 - weight.sum(axis=1)])
        corners = self.values[self.mesh.simplices[triangle]]
        return np.asarray(np.einsum("pc,pcv->pv", weight, corners))

    def _extrapolate(self, points: Floats) -> Floats:
        """Project from the closest point of each nearby rim edge, and favour the closest edge."""
        count = min(RIM_EDGES, len(self.rim))
        edges = self.rim[self.rim_tree.query(points, range(1, count + 1))[1]]
        first, second = edges[..., 0], edges[..., 1]
        span = self.samples[second] - self.samples[first]
        offset = points[:, None] - self.samples[first]
        share = np.clip(_dot(offset, span) / np.maximum(_dot(span, span), 1e-18), 0, 1)[..., None]
        offset -= share * span
        dip = self.dips[first] + share[..., None] * (self.dips[second] - self.dips[first])
        level = self.values[first] + share * (self.values[second] - self.values[first])
        level += np.einsum("ped,pedv->pev", offset, dip)
        weight = 1 / (_dot(offset, offset) + 1e-12) ** 2
        hidden = self.faults.cut(points[:, None], points[:, None] - offset)
        blind = np.asarray(hidden.all(axis=1))
        weight[hidden & ~blind[:, None]] = 0
        estimate: Floats = np.einsum("pe,pev->pv", weight / weight.sum(axis=1)[:, None], level)
        self._look_further(points, np.flatnonzero(blind), estimate)
        return estimate

    def _look_further(self, points: Floats, blind: Ints, estimate: Floats) -> None:
        """Where a fault hides all the nearby rim, project from the nearest sample in sight."""
        if not blind.size:
            return
        count = min(64, len(self.samples))
        nearest = KDTree(self.samples).query(points[blind], range(1, count + 1))[1]
        for rank in range(count):
            seen = ~self.faults.cut(points[blind], self.samples[nearest[:, rank]])
            found, sample = blind[seen], nearest[seen, rank]
            rise = np.einsum("pd,pdv->pv", points[found] - self.samples[sample], self.dips[sample])
            estimate[found] = self.values[sample] + rise
            blind, nearest = blind[~seen], nearest[~seen]


def _dot(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]

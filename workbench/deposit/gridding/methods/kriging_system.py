"""The equations of ordinary kriging, in correlations and with distances in ranges."""

import numpy as np
from scipy.spatial import KDTree

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.gridding.methods.tiles import squared_distances
from workbench.deposit.gridding.variogram import correlation, in_ranges
from workbench.settings.gridding import Variogram

AT_SAMPLE = 1e-11  # of the range
JITTER = 1e-11  # on the diagonal, so that no system is singular
TWINS = 0.01  # of the range
TWINS_NUGGET = 0.01  # of the sill: the least with which a Gaussian model survives twin holes
STEADY_NUGGET = 1e-4  # of the sill: with less, a Gaussian model's equations are ill conditioned


class KrigingSystem:
    """The kriging equations of one set of samples and one variogram.

    Its solutions are points × (each variable's estimate, then the kriging variance).
    """

    def __init__(self, samples: Floats, values: Floats, model: Variogram) -> None:
        self.values, self._model, self._origin = values, model, samples[0]
        self.spots = self.stretch(samples)
        self.tree = KDTree(self.spots)
        self._sill = model.nugget + model.partial_sill
        self.structured = model.partial_sill / self._sill if self._sill else 0.0
        if model.shape == "gaussian" and self.tree.query(self.spots, 2)[0][:, 1].min() < TWINS:
            self.structured = min(self.structured, 1 - TWINS_NUGGET)
        self.is_steady = model.shape != "gaussian" or self.structured < 1 - STEADY_NUGGET

    def stretch(self, points: Floats) -> Floats:
        """Return the points in the variogram's frame, in which a distance of 1 is the range."""
        return in_ranges(self._model, points - self._origin)

    def correlations(self, ranges: Floats) -> Floats:
        """Return the correlation at each distance. Only at 0 does it take in the nugget."""
        found = correlation(self._model.shape, ranges, self.structured)
        if ranges.min() < AT_SAMPLE:
            found[ranges < AT_SAMPLE] = 1.0
        return found

    def right_sides(self, ranges: Floats) -> Floats:
        """Return the correlations, with a last 1 for the sum of the weights."""
        right = np.empty((*ranges.shape[:-1], ranges.shape[-1] + 1))
        right[..., :-1], right[..., -1] = self.correlations(ranges), 1.0
        return right

    def matrices(self, members: Ints) -> Floats:
        """Return the equations' matrix for each set of samples, from indices as sets × members."""
        count, spots = members.shape[1], self.spots[members]
        matrix = np.ones((len(members), count + 1, count + 1))
        matrix[:, :-1] = self.right_sides(np.sqrt(squared_distances(spots, spots)))
        matrix[:, range(count), range(count)] += JITTER
        matrix[:, -1, -1] = 0
        return matrix

    def solution(self, estimate: Floats, explained: Floats) -> Floats:
        """Return the estimates and the variance. `explained` is weights · right side."""
        variance = self._sill * np.maximum(1 - explained, 0)
        return np.concatenate([estimate, variance[..., None]], axis=-1)

    def solve_each(self, ranges: Floats, members: Ints, used: Bools) -> Floats:
        """Return each point's solution from its own equations. Arrays are points × neighbours."""
        matrices, right = self.matrices(members), self.right_sides(ranges)
        point, unused = np.nonzero(~used)
        matrices[point, unused] = matrices[point, :, unused] = right[point, unused] = 0
        matrices[point, unused, unused] = 1
        weight = np.linalg.solve(matrices, right[..., None])[..., 0]
        estimate = np.einsum("ps,psv->pv", weight[:, :-1], self.values[members])
        return self.solution(estimate, np.einsum("ps,ps->p", weight, right))

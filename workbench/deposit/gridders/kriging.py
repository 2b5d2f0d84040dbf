"""Ordinary kriging. Its systems are in correlations, and its distances in ranges."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from workbench.arrays import Floats, Ints
from workbench.deposit.faults import Faults
from workbench.deposit.gridders.neighbourhood import Search, by_fault_block, uses_all
from workbench.deposit.gridders.surface import Surface
from workbench.deposit.variogram import automatic_model, correlation, in_ranges
from workbench.settings.gridding import Gridding, Variogram

AT_SAMPLE = 1e-11  # of the range
JITTER = 1e-11  # on the diagonal, so that no system is singular
TWINS = 0.01  # of the range
TWINS_NUGGET = 0.01  # of the sill: the least with which a Gaussian model survives twin holes
ENTRIES_AT_ONCE = 60_000  # of an array, which then stays in the processor's cache
UNUSED = -1  # in place of a sample that a fault hides


def fit(samples: Floats, values: Floats, faults: Faults, how: Gridding) -> Surface:
    """Without a variogram, each variable has the one that fits it."""
    if how.variogram is not None:
        return _surface(samples, values, faults, how, with_variance=False)
    surfaces = [
        fit(samples, column[:, None], faults, settled(samples, column, faults, how))
        for column in values.T
    ]
    return lambda points: np.hstack([surface(points) for surface in surfaces])


def fit_with_variance(samples: Floats, values: Floats, faults: Faults, how: Gridding) -> Surface:
    """For one variable. The surface has two columns: the estimate and its kriging variance."""
    how = settled(samples, values, faults, how)
    return _surface(samples, values[:, None], faults, how, with_variance=True)


def settled(samples: Floats, values: Floats, faults: Faults, how: Gridding) -> Gridding:
    """With the variogram that is used for one variable."""
    model = how.variogram or automatic_model(samples, values, faults)
    return how.model_copy(update={"variogram": model})


def _surface(
    samples: Floats, values: Floats, faults: Faults, how: Gridding, with_variance: bool
) -> Surface:
    def sheet(samples: Floats, values: Floats, faults: Faults) -> Surface:
        assert how.variogram is not None
        if uses_all(samples, how.neighbours, faults):
            return _Whole(samples, values, how.variogram, with_variance).at
        system = _System(samples, values, how.variogram, with_variance)
        return _Moving(system, Search(samples, how.neighbours, faults, system.stretch)).at

    return by_fault_block(samples, values, faults, sheet)


class _System:
    """The samples and the model, from which any set of samples gives its equations."""

    def __init__(self, samples: Floats, values: Floats, model: Variogram, with_variance: bool):
        self.values, self.model, self.with_variance = values, model, with_variance
        self._origin = samples[0]
        self.spots = self.stretch(samples)
        self.sill = model.nugget + model.partial_sill
        self._structured = model.partial_sill / self.sill if self.sill else 0.0
        if (
            model.shape == "gaussian"
            and KDTree(self.spots).query(self.spots, 2)[0][:, 1].min() < TWINS
        ):
            self._structured = min(self._structured, 1 - TWINS_NUGGET)

    def stretch(self, points: Floats) -> Floats:
        return in_ranges(self.model, points - self._origin)

    def correlations(self, ranges: Floats) -> Floats:
        """Between distinct places. A place with itself has 1, which takes in the nugget."""
        found = correlation(self.model.shape, ranges)
        found *= self._structured
        found[ranges < AT_SAMPLE] = 1.0
        return found

    def matrices(self, members: Ints) -> Floats:
        """For sets × members, with the condition that the weights add up to 1 in the last row."""
        count, used = members.shape[1], members != UNUSED
        x, y = (part[:, None] - part[..., None] for part in self.spots.T[:, members])
        matrix = np.zeros((len(members), count + 1, count + 1))
        matrix[:, :-1, :-1] = self.correlations(np.sqrt(x * x + y * y))
        if not used.all():
            matrix[:, :-1, :-1] *= used[:, None] & used[..., None]
        matrix[:, -1, :-1] = matrix[:, :-1, -1] = used
        matrix[:, range(count), range(count)] = 1 + JITTER
        return matrix

    def result(self, estimate: Floats, explained: Callable[[], Floats]) -> Floats:
        if not self.with_variance:
            return estimate
        return np.column_stack([estimate, self.sill * np.maximum(1 - explained(), 0)])


class _Whole(_System):
    """All samples serve every point, so the equations are solved once, for the values."""

    @cached_property
    def _matrix(self) -> Floats:
        return np.asarray(self.matrices(np.arange(len(self.spots))[None])[0])

    @cached_property
    def _dual(self) -> Floats:
        return np.linalg.solve(self._matrix, np.pad(self.values, ((0, 1), (0, 0))))

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.inv(self._matrix)

    def at(self, points: Floats) -> Floats:
        return _in_parts(self._part, self.stretch(points), ENTRIES_AT_ONCE // len(self.spots))

    def _part(self, spots: Floats) -> Floats:
        right = np.ones((len(spots), len(self.spots) + 1))
        right[:, :-1] = self.correlations(cdist(spots, self.spots))
        estimate = np.einsum("ps,vs->pv", right, np.ascontiguousarray(self._dual.T))
        return self.result(estimate, lambda: np.einsum("ps,ps->p", right @ self._inverse, right))


class _Moving:
    """Nearby points often have the same neighbours, and then share their equations."""

    def __init__(self, system: _System, search: Search) -> None:
        self._system, self._search = system, search

    def at(self, points: Floats) -> Floats:
        return _in_parts(self._grouped, points, 20 * ENTRIES_AT_ONCE // self._search.count)

    def _grouped(self, points: Floats) -> Floats:
        _, nearest, used = self._search.near(points)
        members = np.sort(np.where(used, nearest, UNUSED), axis=1)
        order = np.lexsort(members.T)
        members, spots = members[order], self._system.stretch(points[order])
        at_once = 8 * ENTRIES_AT_ONCE // self._search.count**2
        found = _in_parts(
            lambda part: self._part(spots[part], members[part]), np.arange(len(points)), at_once
        )
        return found[np.argsort(order)]

    def _part(self, spots: Floats, members: Ints) -> Floats:
        """Points with the same members come together."""
        system, used = self._system, members != UNUSED
        is_new = np.append(True, (members[1:] != members[:-1]).any(axis=1))
        own_set, matrices = is_new.cumsum() - 1, system.matrices(members[is_new])
        x, y = system.spots.T[:, members] - spots.T[..., None]
        right = np.ones((len(spots), members.shape[1] + 1))
        right[:, :-1] = system.correlations(np.sqrt(x * x + y * y)) * used
        if 3 * len(matrices) < len(spots):  # an inverse costs about three solutions
            weight = (np.linalg.inv(matrices)[own_set] @ right[..., None])[..., 0]
        else:
            weight = np.linalg.solve(matrices[own_set], right[..., None])[..., 0]
        estimate = np.einsum("ps,psv->pv", weight[:, :-1], system.values[members])
        return system.result(estimate, lambda: np.einsum("ps,ps->p", weight, right))


def _in_parts(work: Callable[..., Floats], rows: Floats | Ints, at_once: int) -> Floats:
    step = max(at_once, 1)
    return np.concatenate([work(rows[start : start + step]) for start in range(0, len(rows), step)])

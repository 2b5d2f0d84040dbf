"""Fit a gridder to drill hole values that may be unknown or repeated."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.faults import UNFAULTED, Faults
from workbench.deposit.gridders import GRIDDERS
from workbench.deposit.gridders.surface import Surface
from workbench.progress import SILENT, Progress
from workbench.settings.gridding import Gridding, Method

POINTS_AT_ONCE = 4096  # bounds the memory, and the wait for a cancellation


@dataclass(frozen=True, eq=False)
class Estimator:
    """Fitted surfaces, each with the names of the variables that it gives."""

    surfaces: tuple[tuple[tuple[str, ...], Surface], ...]

    def at(self, points: Floats, progress: Progress = SILENT) -> dict[str, Floats]:
        """Every variable at points × (x, y)."""
        estimates: dict[str, Floats] = {}
        for names, surface in self.surfaces:
            values = np.empty((len(names), len(points)))
            for start in range(0, len(points), POINTS_AT_ONCE):
                progress.check()
                part = slice(start, start + POINTS_AT_ONCE)
                values[:, part] = surface(points[part]).T
            estimates.update(zip(names, values, strict=True))
        return estimates


def fit_variables(
    methods: Method | Mapping[str, Gridding],
    samples: Floats,
    variables: Mapping[str, Floats],
    faults: Faults = UNFAULTED,
) -> Estimator:
    """NaN is unknown, and each variable needs one known value. Samples at one spot are averaged.

    Variables known in the same holes are fitted together, since they share their weights.
    """
    groups: dict[bytes, list[str]] = {}
    for name, values in variables.items():
        groups.setdefault(np.isfinite(values).tobytes(), []).append(name)
    surfaces = []
    for names in groups.values():
        known = np.isfinite(variables[names[0]])
        spots, spot = np.unique(samples[known], axis=0, return_inverse=True)
        spot = spot.ravel()
        sums = np.column_stack([np.bincount(spot, variables[name][known]) for name in names])
        means = sums / np.bincount(spot)[:, None]
        method = methods if isinstance(methods, str) else methods[names[0]].method
        surfaces.append((tuple(names), GRIDDERS[method](spots, means, faults)))
    return Estimator(tuple(surfaces))

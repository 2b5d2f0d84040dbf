"""Float-sink tests as the laboratory gave them, before they are laid on any block."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats

HEAVIEST_WIDTH = 0.8  # t/m³ given to the last sinks, which puts the middle of >1.8 at shale's 2.2
LONE_WIDTH = 0.1  # given to the floats of a test with one density, which has no step to copy
WATER = 1.0  # no coal is lighter


@dataclass(frozen=True, eq=False)
class FloatSink:
    """One seam's coal in fractions of density, lightest first, in one hole or for the whole pit."""

    seam: int  # index into the settings' seams
    densities: Floats  # between its fractions: one fewer than those
    mass: Floats  # shares that add up to 1
    ash: Floats  # in %
    quality: Mapping[str, Floats]  # the others, in any unit and on any basis
    hole: str = ""
    x: float | None = None
    y: float | None = None

    @property
    def edges(self) -> Floats:
        """The densities, and one more at each end. The lightest fraction is as wide as the next."""
        first, last = self.densities[0], self.densities[-1]
        width = self.densities[1] - first if len(self.densities) > 1 else LONE_WIDTH
        lightest, heaviest = max(first - width, WATER), last + HEAVIEST_WIDTH
        return np.hstack([lightest, self.densities, heaviest]).round(9)

    def split_at(self, densities: Floats) -> "FloatSink":
        """Return the test with these densities, which include its own.

        A fraction's mass is spread evenly over its range, and its parts keep its qualities.
        """
        if len(densities) == len(self.densities):
            return self
        floats = np.interp(densities, self.edges, np.r_[0, self.mass.cumsum()])
        source = np.searchsorted(self.densities, np.r_[densities, np.inf])
        quality = {name: values[source] for name, values in self.quality.items()}
        mass = np.diff(np.r_[0, floats, 1]).clip(0)
        place = self.hole, self.x, self.y
        return FloatSink(self.seam, densities, mass, self.ash[source], quality, *place)


@dataclass(frozen=True, eq=False)
class FloatSinkFile:
    """All the tests of a mine: at most one for each seam and hole."""

    name: str  # as the settings gave it
    tests: tuple[FloatSink, ...]
    ash_basis: str = ""  # where the file states it; else that of the mine's other data


def on_same_densities(tests: Sequence[FloatSink]) -> list[FloatSink]:
    """Return the tests, each split at all the densities that any of them has."""
    densities = np.unique(np.concatenate([test.densities for test in tests]))
    return [test.split_at(densities) for test in tests]


def combined(tests: Sequence[FloatSink], weights: Floats) -> FloatSink:
    """Return the test of a mixture of the samples, by their weights, at the first one's place."""
    tests = on_same_densities(tests)
    mass = np.array([test.mass for test in tests]) * (weights / weights.sum())[:, None]

    def mean(values: Sequence[Floats | None]) -> Floats:
        known = [at for at, own in enumerate(values) if own is not None]
        weight = mass[known] + 1e-300  # a fraction that is empty in all still gets a value
        return np.asarray((weight * [values[at] for at in known]).sum(axis=0) / weight.sum(axis=0))

    names = dict.fromkeys(name for test in tests for name in test.quality)
    quality = {name: mean([test.quality.get(name) for test in tests]) for name in names}
    first, ash = tests[0], mean([test.ash for test in tests])
    place = first.hole, first.x, first.y
    return FloatSink(first.seam, first.densities, mass.sum(axis=0), ash, quality, *place)

"""The proportional effect: a skewed grade is less sure where it is high."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats

POWERS = np.linspace(-0.5, 1.5, 21)  # that are weighed: 0 is no effect, and 1 a lognormal grade's
FEWEST_HOLES = 10  # fewer say nothing of it
LOWEST_LEVEL = 0.25  # of the mean, so that an estimate near 0 is not taken for a sure one


@dataclass(frozen=True)
class ProportionalEffect:
    """A factor on the deviation of an estimate: size × (estimate / mean) ** power."""

    mean: float
    power: float
    size: float

    def at(self, estimates: Floats) -> Floats:
        """Return the factor for each estimate."""
        return np.asarray(self.size * np.maximum(estimates / self.mean, LOWEST_LEVEL) ** self.power)


NO_EFFECT = ProportionalEffect(1.0, 0.0, 1.0)


def proportional_effect(values: Floats, estimates: Floats, scores: Floats) -> ProportionalEffect:
    """Return the effect that the holes show, as the mean of the powers by their likelihood.

    `estimates` are of holes from the others, and `scores` their misses in standard deviations.
    """
    if len(scores) < FEWEST_HOLES or values.min() < 0 or not scores.any():
        return NO_EFFECT
    mean = float(values.mean())
    levels = ProportionalEffect(mean, 1.0, 1.0).at(estimates)
    squares = (scores**2 / levels ** (2 * POWERS[:, None])).mean(axis=1)
    likelihood = -len(scores) / 2 * np.log(squares) - POWERS * np.log(levels).sum()
    power = float(np.average(POWERS, weights=np.exp(likelihood - likelihood.max())))
    size = np.sqrt(np.mean(scores**2 / levels ** (2 * power)) / np.mean(scores**2))
    return ProportionalEffect(mean, power, float(size))

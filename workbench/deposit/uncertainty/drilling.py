"""Which new holes would narrow some blends the most. That needs their places, and no assay."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.uncertainty.quality_errors import MeasuredBlend, QualityErrors

LEAST_GAIN = 1e-4  # of the blends' variance: a hole that takes off less is not worth naming


class WatchedBlends:
    """Some blends of one quality, as holes are added. A hole is a noisy assay of its blocks."""

    def __init__(self, errors: QualityErrors, blends: Sequence[tuple[Ints, Floats]]) -> None:
        """Each blend is given as blocks and their weights."""
        assert errors.core_variance is not None
        self._errors, self._blends, self._noise = errors, blends, errors.core_variance
        self._shared = np.array([errors.covariances(*blend) for blend in blends])
        self._variances = errors.block_variances()
        self.at_first = self.variance()

    def variance(self) -> float:
        """Return the sum of the blends' variances."""
        rows = zip(self._shared, self._blends, strict=True)
        return float(sum(shared[block] @ weight for shared, (block, weight) in rows))

    def gains(self) -> Floats:
        """Return the share of the first variance that a core from each block would take off."""
        of_core = np.where(self._noise > 0, self._variances + self._noise, np.inf)
        return np.asarray((self._shared**2).sum(axis=0) / of_core / self.at_first)

    def drill(self, blocks: Ints) -> None:
        """Take a core from each of these blocks."""
        for block in blocks[self._noise[blocks] > 0]:
            core = MeasuredBlend(np.array([block]), np.ones(1), 0.0, self._noise[block])
            self._errors = self._errors.given([core])
            assert self._errors.learnt is not None
            learnt = self._errors.learnt[:, -1]
            self._shared -= np.outer([learnt[of] @ weight for of, weight in self._blends], learnt)
            self._variances = self._variances - learnt**2


@dataclass(frozen=True, eq=False)
class ChosenHole:
    """The best place for one more hole. A narrowing is a share of the blends' deviation."""

    place: int
    narrowing: float  # by this hole and those before it
    by_place: Floats  # the same, had it been drilled in each of the places


def best_holes(
    watched: Sequence[WatchedBlends], place: Ints, is_open: Bools
) -> Iterator[ChosenHole]:
    """Yield the best of the open places for a hole, then the best given that one, and so on.

    `place` is that of each block. The qualities count alike, each by its own first variance.
    """
    left, is_open = 1.0, is_open.copy()
    while True:
        gains = np.bincount(place, np.mean([blends.gains() for blends in watched], axis=0))
        best = int((gains * is_open).round(9).argmax())  # so that no tie turns on the last digit
        if gains[best] < LEAST_GAIN or not is_open[best]:
            return
        by_place = 1 - np.sqrt(np.maximum(left - gains, 0))
        for blends in watched:
            blends.drill(np.flatnonzero(place == best))
        left = float(np.mean([blends.variance() / blends.at_first for blends in watched]))
        is_open[best] = False
        yield ChosenHole(best, 1 - np.sqrt(max(left, 0.0)), by_place)

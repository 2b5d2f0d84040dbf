"""The errors of the blocks' qualities. Each quality's are worked out when first asked for."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.uncertainty.quality_errors import MeasuredBlend, QualityErrors

FEWEST_PAIRS = 10  # of holes that give two qualities, to tell how their errors go together


class BlockErrors:
    """How far the true qualities may lie from `Blocks.quality`, in its units.

    Threads may share it: at worst two of them work out the same thing.
    """

    def __init__(self, qualities: Sequence[str], work_out: Callable[[str], QualityErrors]) -> None:
        self.qualities = tuple(qualities)
        self._work_out = work_out
        self._known: dict[str, QualityErrors] = {}

    def of(self, name: str) -> QualityErrors:
        """Return the errors of one of `qualities`. The first call can take a second."""
        if name not in self._known:
            self._known[name] = self._work_out(name)
        return self._known[name]

    def bias(self, name: str) -> Floats:
        """Return each block's likeliest true value less its own."""
        return self.of(name).bias

    def variances(self, name: str, group: Ints, block: Ints, weight: Floats, count: int) -> Floats:
        """Return the variance of Σ weight × error of block, for each of `count` groups.

        A block may repeat. An entry with a negative block, or with no such group, is left out.
        """
        return self.of(name).variances(group, block, weight, count)

    def correlation(self, first: str, second: str) -> float | None:
        """Return the correlation of two qualities' misses at the holes, or None with too few."""
        pairs: list[tuple[float, float]] = []
        for one, other in zip(self.of(first).trials, self.of(second).trials, strict=True):
            # As complex numbers, the places can be matched like any other values.
            spots, others = (trial.points @ (1, 1j) for trial in (one, other))
            _, in_one, in_other = np.intersect1d(spots, others, return_indices=True)
            pairs += zip(one.scores[in_one], other.scores[in_other], strict=True)
        if len(pairs) < FEWEST_PAIRS or not np.ptp(pairs, axis=0).all():
            return None
        return float(np.corrcoef(np.transpose(pairs))[0, 1])

    def given(self, blends: Callable[[str], Iterable[MeasuredBlend]]) -> "BlockErrors":
        """Return the errors that are left once some blends of each quality have been measured."""
        return BlockErrors(self.qualities, lambda name: self.of(name).given(blends(name)))

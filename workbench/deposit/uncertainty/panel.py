"""The covariance of the errors of blocks that are estimated from one set of holes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workbench.arrays import Floats, Ints

PAIRS_AT_ONCE = 500_000  # bounds the memory, however many blocks a blend has


@dataclass(frozen=True, eq=False)
class ErrorPanel:
    """Some blocks of one seam, its members, whose errors are independent of other panels'.

    The errors of members a and b have the covariance scale[a] × scale[b] ×
    (correlations(a, b) − explained[a] · explained[b] + of_mean[a] × of_mean[b]).
    """

    block: Ints  # of each member, rising
    scale: Floats  # in the unit of the block's quality
    correlations: Callable[[Ints, Ints], Floats]  # of two lists of members, before any drilling
    explained: NDArray[np.float32]  # by the holes, as members × holes
    of_mean: Floats  # what comes of not knowing the seam's mean

    def variances(self, group: Ints, block: Ints, weight: Floats, count: int) -> Floats:
        """Return the panel's part of each group's variance. `group` must not fall."""
        inside, member = self._members(block)
        group, weight = group[inside], weight[inside] * self.scale[member]
        found = np.bincount(group, weight * self.of_mean[member], count).astype(float) ** 2
        present, starts, sizes = np.unique(group, return_index=True, return_counts=True)
        for at, start, end in zip(present, starts, starts + sizes, strict=True):
            own, share = member[start:end], weight[start:end]
            explained = share @ self.explained[own]
            found[at] += share @ self._correlated(own, own, share) - explained @ explained
        return np.asarray(found)

    def member_variances(self) -> Floats:
        """Return the variance of each member's error."""
        first = np.zeros(1, dtype=np.int64)
        explained = np.einsum("mh,mh->m", self.explained, self.explained)
        left = self.correlations(first, first)[0, 0] - explained + self.of_mean**2
        return np.asarray(self.scale**2 * left)

    def covariances(self, block: Ints, weight: Floats) -> Floats:
        """Return the covariance of each member's error with Σ weight × error of block."""
        inside, member = self._members(block)
        if not len(member):
            return np.zeros(len(self.block))
        weight = weight[inside] * self.scale[member]
        found = self._correlated(np.arange(len(self.block)), member, weight)
        found -= self.explained @ (weight @ self.explained[member]).astype(np.float32)
        return np.asarray(self.scale * (found + self.of_mean * (weight @ self.of_mean[member])))

    def _members(self, block: Ints) -> tuple[Ints, Ints]:
        """Return the places in `block` of those that are members, and which members they are."""
        member = np.searchsorted(self.block, block).clip(max=len(self.block) - 1)
        inside = np.flatnonzero(self.block[member] == block)
        return inside, member[inside]

    def _correlated(self, members: Ints, others: Ints, weight: Floats) -> Floats:
        """Return Σ weight × correlation with the others, for each of the members."""
        step = max(PAIRS_AT_ONCE // len(others), 1)
        parts = (members[start : start + step] for start in range(0, len(members), step))
        return np.concatenate([self.correlations(part, others) @ weight for part in parts])

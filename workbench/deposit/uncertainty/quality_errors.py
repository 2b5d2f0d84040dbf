"""The errors of one quality in all the blocks, and how a measured blend narrows them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.uncertainty.hole_trial import HoleTrial
from workbench.deposit.uncertainty.panel import ErrorPanel


@dataclass(frozen=True, eq=False)
class MeasuredBlend:
    """An assay of coal from several blocks, which tells of Σ weight × error of block."""

    block: Ints
    weight: Floats
    surprise: float  # the assay less the blend that the blocks' own values give
    noise: float  # the variance of the assay itself, above 0


@dataclass(frozen=True, eq=False)
class QualityErrors:
    """How far the true values of one quality may lie from the blocks', in the contract's unit."""

    bias: Floats  # of each block: its likeliest true value less its own
    panels: tuple[ErrorPanel, ...]
    trials: tuple[HoleTrial, ...] = ()  # one for each seam, where the errors come from holes
    core_variance: Floats | None = None  # of a new hole's assay about the value of its block
    learnt: Floats | None = None  # blocks × measured blends: what each takes off the covariance

    def variances(self, group: Ints, block: Ints, weight: Floats, count: int) -> Floats:
        """Return the variance of Σ weight × error of block, for each of `count` groups."""
        counted = (group >= 0) & (group < count) & (block >= 0) & (weight != 0)
        keys = group[counted].astype(np.int64) * len(self.bias) + block[counted]
        keys, entry = np.unique(keys, return_inverse=True)
        weight = np.bincount(entry, weight[counted], len(keys)).astype(float)
        group, block = np.divmod(keys, len(self.bias))
        found = np.zeros(count)
        for panel in self.panels:
            found += panel.variances(group, block, weight, count)
        if self.learnt is not None:
            for column in self.learnt.T:
                found -= np.bincount(group, weight * column[block], count) ** 2
        return np.maximum(found, 0.0)

    def block_variances(self) -> Floats:
        """Return the variance of each block's error."""
        found = np.zeros(len(self.bias))
        for panel in self.panels:
            found[panel.block] += panel.member_variances()
        if self.learnt is not None:
            found -= (self.learnt**2).sum(axis=1)
        return np.maximum(found, 0.0)

    def covariances(self, block: Ints, weight: Floats) -> Floats:
        """Return the covariance of every block's error with Σ weight × error of block."""
        found = np.zeros(len(self.bias))
        for panel in self.panels:
            found[panel.block] += panel.covariances(block, weight)
        if self.learnt is not None:
            found -= self.learnt @ (weight @ self.learnt[block])
        return found

    def given(self, blends: Iterable[MeasuredBlend]) -> "QualityErrors":
        """Return the errors that are left once these blends have been measured."""
        errors = self
        for blend in blends:
            shared = errors.covariances(blend.block, blend.weight)
            variance = max(float(blend.weight @ shared[blend.block]), 0.0) + blend.noise
            surprise = blend.surprise - blend.weight @ errors.bias[blend.block]
            earlier = () if errors.learnt is None else (errors.learnt,)
            learnt = np.column_stack([*earlier, shared / np.sqrt(variance)])
            errors = replace(errors, bias=errors.bias + shared * surprise / variance, learnt=learnt)
        return errors

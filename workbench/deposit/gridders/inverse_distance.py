"""Inverse squared distance. It disregards faults, which came after the coal was laid down."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from workbench.arrays import Floats
from workbench.deposit.faults import Faults
from workbench.deposit.gridders.surface import Surface

MOST_SAMPLES_USED_WHOLE = 500
NEIGHBOURS = 24
AT_SAMPLE_M2 = 1e-18  # keeps the weight finite at a sample, which then outweighs all others


def fit(samples: Floats, values: Floats, faults: Faults) -> Surface:
    def from_all(points: Floats) -> Floats:
        weight = cdist(points, samples, "sqeuclidean")
        weight += AT_SAMPLE_M2
        np.reciprocal(weight, out=weight)
        # Not `@`: on so small a product, the BLAS threads cost more than they save.
        total = np.einsum("ps,vs->pv", weight, np.ascontiguousarray(values.T))
        return np.asarray(total / weight.sum(axis=1, keepdims=True))

    if len(samples) <= MOST_SAMPLES_USED_WHOLE:
        return from_all
    tree = KDTree(samples)

    def from_nearest(points: Floats) -> Floats:
        distance, nearest = tree.query(points, NEIGHBOURS)
        weight = 1 / (distance**2 + AT_SAMPLE_M2)
        weight /= weight.sum(axis=1, keepdims=True)
        return np.asarray((weight[:, None] @ values[nearest])[:, 0])

    return from_nearest

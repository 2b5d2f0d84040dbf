"""The variogram that the holes make likely, with the doubt about it counted in.

The one best fit to a few dozen holes is often a pure nugget, by which a month's blend has almost no
error. So each of many variograms is weighed by its restricted likelihood, and their mean is taken.
A variance is linear in the variogram, so that gives the mean of their variances.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from workbench.arrays import Floats, Ints
from workbench.deposit.gridding.variogram import (
    LAGS,
    SAFE_SHAPES,
    ExperimentalVariogram,
    correlation,
    fit_model,
)
from workbench.settings.gridding import Shape, Variogram

RANGES = 10  # that are weighed, in equal ratios from the holes' spacing to their span
NUGGET_SHARES = ((np.arange(16) + 0.5) / 16) ** 2  # of the sill; small ones are the more usual
CLUSTER_HOLES, MOST_CLUSTERS = 220, 4  # the work grows as the cube of a cluster's holes
SHORTEST_LAG = 1 / 8  # of the holes' spacing, so that the fit sees the nugget
LEAST_DIFFERENCES = 3  # between holes: with fewer, the likely sill has no bound
ASSUMED_SPREAD, ASSUMED_RANGE_M = 0.15, 500.0  # of the mean, and its range, for so few holes


def likely_variogram(points: Floats, values: Floats, fault_block: Ints) -> Variogram:
    """Return the mean of the variograms that could have given the values at distinct points.

    Each fault block has a mean of its own.
    """
    parts = (np.flatnonzero(fault_block == each) for each in np.unique(fault_block))
    clusters = [cluster for part in parts for cluster in _clusters(points, part)]
    if len(points) > CLUSTER_HOLES * MOST_CLUSTERS:
        step = math.ceil(len(points) / (CLUSTER_HOLES * MOST_CLUSTERS))
        clusters = clusters[::step]
    if sum(len(cluster) - 1 for cluster in clusters) < LEAST_DIFFERENCES:
        sill = max(float(values.var()), float(ASSUMED_SPREAD * values.mean()) ** 2)
        return Variogram(partial_sill=sill, range_m=ASSUMED_RANGE_M)
    if not any(np.ptp(values[cluster]) for cluster in clusters):
        return Variogram(partial_sill=0.0, range_m=ASSUMED_RANGE_M)
    spacing_m = float(np.median(KDTree(points).query(points, 2)[0][:, 1]))
    span_m = max(float(np.hypot(*np.ptp(points[cluster], axis=0))) for cluster in clusters)
    lags_m = np.geomspace(SHORTEST_LAG * min(spacing_m, span_m), span_m / 2, LAGS)
    samples = [(cdist(points[cluster], points[cluster]), values[cluster]) for cluster in clusters]
    scores, curves = [], []
    for shape, range_m in product(SAFE_SHAPES, np.geomspace(spacing_m, span_m, RANGES)):
        score, sills = _likelihoods(samples, shape, range_m)
        kept = np.outer(1 - NUGGET_SHARES, correlation(shape, lags_m / range_m))
        scores.append(score)
        curves.append(sills[:, None] * (1 - kept))
    weight = np.exp(np.concatenate(scores) - np.max(scores))
    mean = np.average(np.concatenate(curves), axis=0, weights=weight)
    # With these counts of pairs, the fit weighs each lag by its relative misfit.
    pairs = np.ceil((LAGS * lags_m / mean / (lags_m / mean).min()) ** 2).astype(np.int64)
    fitted = fit_model(ExperimentalVariogram(pairs, lags_m, mean))
    assert fitted is not None
    return fitted


def _clusters(points: Floats, chosen: Ints) -> Iterator[Ints]:
    """Yield the chosen points in compact sets of at most CLUSTER_HOLES, without any lone one."""
    if len(chosen) > CLUSTER_HOLES:
        longer = np.ptp(points[chosen], axis=0).argmax()
        for half in np.array_split(chosen[np.argsort(points[chosen, longer], kind="stable")], 2):
            yield from _clusters(points, half)
    elif len(chosen) > 1:
        yield chosen


def _likelihoods(
    samples: Sequence[tuple[Floats, Floats]], shape: Shape, range_m: float
) -> tuple[Floats, Floats]:
    """Return the log of the restricted likelihood, and the expected sill, for each nugget share.

    Each sample is a cluster's distances and values. One decomposition serves every share.
    """
    squares, logs, freedom = np.zeros(len(NUGGET_SHARES)), np.zeros(len(NUGGET_SHARES)), 0
    for distances_m, values in samples:
        sizes, vectors = np.linalg.eigh(correlation(shape, distances_m / range_m))
        inverse = 1 / (np.outer(1 - NUGGET_SHARES, sizes) + NUGGET_SHARES[:, None])
        ones, turned = vectors.sum(axis=0), (values - values.mean()) @ vectors
        of_mean = inverse @ ones**2
        squares += inverse @ turned**2 - (inverse @ (ones * turned)) ** 2 / of_mean
        logs += np.log(of_mean) - np.log(inverse).sum(axis=1)
        freedom += len(values) - 1
    return -(logs + freedom * np.log(squares)) / 2, squares / (freedom - 2)

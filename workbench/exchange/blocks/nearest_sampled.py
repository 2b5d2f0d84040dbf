"""Finding, for a block that was not sampled, the nearest of its seam that was."""

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.exchange.blocks.places import Places


def nearest_sampled(seam: Ints, places: Places, is_sampled: Bools) -> Ints:
    """Return, for each row, the nearest sampled row of its seam, or -1 if the seam has none."""
    from scipy.spatial import cKDTree

    points = np.column_stack([places.row, places.column, places.bench])
    nearest = np.where(is_sampled, np.arange(len(seam)), -1)
    for index in np.unique(seam[is_sampled]):
        sampled = np.flatnonzero(is_sampled & (seam == index))
        others = np.flatnonzero(~is_sampled & (seam == index))
        nearest[others] = sampled[cKDTree(points[sampled]).query(points[others])[1]]
    return nearest

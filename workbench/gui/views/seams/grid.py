"""Where each block lies in the picture of its seam. Units are columns and rows."""

import math

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks

MOST_STRIPES = 12  # pixels of an image for one row, which 1 to 4 or 6 benches share evenly


class SeamGrid:
    """The seams from above. A place where a seam spans benches has a stripe for each.

    `index[seam]` has the block of each pixel, or -1, with the lowest row first. It is one pixel for
    each column, and `stripes` for each row.
    """

    def __init__(self, blocks: Blocks) -> None:
        self.blocks = blocks
        self.columns = range(int(blocks.column.min()), int(blocks.column.max()) + 1)
        self.rows = range(int(blocks.row.min()), int(blocks.row.max()) + 1)
        column, row = blocks.column - self.columns[0], blocks.row - self.rows[0]
        place = (blocks.seam * len(self.rows) + row) * len(self.columns) + column
        order = np.lexsort((blocks.bench, place))
        level, stack = np.empty(len(blocks), dtype=np.int64), np.bincount(place)[place]
        level[order] = np.arange(len(blocks)) - np.searchsorted(place[order], place[order])
        even = math.lcm(*np.unique(stack).tolist())
        self.stripes = max(min(even, MOST_STRIPES), int(stack.max()))
        low, high = level * self.stripes // stack, (level + 1) * self.stripes // stack
        shape = len(blocks.seam_names), len(self.rows) * self.stripes, len(self.columns)
        self.index = np.full(shape, -1, dtype=np.int32)
        for stripe in range(self.stripes):
            own = np.flatnonzero((low <= stripe) & (stripe < high))
            self.index[blocks.seam[own], row[own] * self.stripes + stripe, column[own]] = own
        self.left = blocks.column - 0.5
        self.bottom = blocks.row - 0.5 + low / self.stripes
        self.height = (high - low) / self.stripes

    def blocks_in(self, seam: int, left: float, bottom: float, right: float, top: float) -> Ints:
        """Return the blocks of a seam that a box touches. A box of no size is a point."""
        across = (self.left <= right) & (self.left + 1 > left)
        up = (self.bottom <= top) & (self.bottom + self.height > bottom)
        return np.flatnonzero((self.blocks.seam == seam) & across & up)

    def borders(self, seam: int, group: Ints) -> tuple[Floats, Floats]:
        """Return the x and y of pairs of points, whose lines ring each group of a seam's blocks.

        `group` has a number for each block, and 0 for one that is in no group.
        """
        image = np.pad(np.append(group, 0)[self.index[seam]], 1)
        up, along = np.nonzero(image[1:-1, 1:] != image[1:-1, :-1])
        over, beside = np.nonzero(image[1:, 1:-1] != image[:-1, 1:-1])
        x = np.append(np.c_[along, along], np.c_[beside, beside + 1])
        y = np.append(np.c_[up, up + 1], np.c_[over, over])
        return x + self.columns[0] - 0.5, y / self.stripes + self.rows[0] - 0.5

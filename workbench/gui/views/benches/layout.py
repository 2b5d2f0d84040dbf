"""Where each block lies in the pictures of the benches. Plot units are columns and rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks

VIEW_ASPECT = 2.8  # the usual width of the view over its height


@dataclass(frozen=True, eq=False)
class Panel:
    """The picture of one bench. `index` has each pixel's block, or -1, with the lowest row first.

    A cell is one pixel wide and several high, so that the seams in it lie one above another.
    """

    bench: int
    shift: tuple[float, float]  # added to a column and a row to place them in the plot
    rect: tuple[float, float, float, float]  # of the picture: x, y, width, height
    index: Ints


class BenchLayout:
    """The places of some benches side by side, the highest first.

    With `columns`, only the blocks of those columns are laid out.
    """

    def __init__(
        self, blocks: Blocks, benches: Sequence[int], columns: range | None = None
    ) -> None:
        self._blocks = blocks
        self.columns = columns or range(int(blocks.column.min()), int(blocks.column.max()) + 1)
        self._within = (blocks.column >= self.columns[0]) & (blocks.column <= self.columns[-1])
        rows = blocks.row[self._within]
        self.rows = range(int(rows.min()), int(rows.max()) + 1)
        self._level, self._stack = _stacking(blocks)
        self.stacked = bool(self._stack.max() > 1)  # some cell holds more than one seam
        self._left = np.full(len(blocks), np.nan)
        self._bottom = np.full(len(blocks), np.nan)
        self.shown = np.flatnonzero(np.isin(blocks.bench, benches) & self._within)
        self.panels = [
            self._panel(bench, shift)
            for bench, shift in zip(sorted(benches)[::-1], self._shifts(len(benches)), strict=True)
        ]

    def frame(self, panel: Panel) -> tuple[float, float, float, float]:
        """Return the x, y, width and height of all the columns and rows at this panel."""
        x, y = panel.shift[0] + self.columns[0] - 0.5, panel.shift[1] + self.rows[0] - 0.5
        return x, y, len(self.columns), len(self.rows)

    def block_at(self, x: float, y: float) -> int | None:
        """Return the index of the block at a point of the plot, if there is one."""
        across, up = x - self._left, (y - self._bottom) * self._stack
        found = np.flatnonzero((across >= 0) & (across < 1) & (up >= 0) & (up < 1))
        return int(found[0]) if found.size else None

    def blocks_in(self, left: float, bottom: float, right: float, top: float) -> Ints:
        """Return the indices of the blocks that a box touches."""
        across = (self._left < right) & (self._left + 1 > left)
        up = (self._bottom < top) & (self._bottom + 1 / self._stack > bottom)
        return np.flatnonzero(across & up)

    def outlines(self, chosen: Ints) -> tuple[Floats, Floats]:
        """Return the x and y of a ring round each chosen block, with NaN between rings."""
        return self.traced(chosen, (0, 1, 1, 0, 0, np.nan), (0, 0, 1, 1, 0, np.nan))

    def traced(self, chosen: Ints, across: ArrayLike, up: ArrayLike) -> tuple[Floats, Floats]:
        """Return the x and y of a shape in each chosen block, given in shares of its size."""
        x = self._left[chosen, None] + np.asarray(across)
        y = self._bottom[chosen, None] + np.asarray(up) / self._stack[chosen, None]
        return x.ravel(), y.ravel()

    def _shifts(self, count: int) -> list[tuple[float, float]]:
        """Return the shifts of `count` panels, in the grid that shows them largest."""
        # The factors leave room for a gap between panels, and for a caption over each.
        width, height = len(self.columns) * 1.06 + 1, len(self.rows)

        def size(abreast: int) -> float:
            return max(abreast * width / VIEW_ASPECT, math.ceil(count / abreast) * height * 1.25)

        abreast = min(range(1, count + 1), key=size)
        height_with_caption = height + size(abreast) * 0.07
        return [(n % abreast * width, -(n // abreast) * height_with_caption) for n in range(count)]

    def _panel(self, bench: int, shift: tuple[float, float]) -> Panel:
        mine = np.flatnonzero((self._blocks.bench == bench) & self._within)
        row, column = self._blocks.row[mine], self._blocks.column[mine]
        level, stack = self._level[mine], self._stack[mine]
        self._left[mine] = column - 0.5 + shift[0]
        self._bottom[mine] = row - 0.5 + shift[1] + level / stack
        high = min(math.lcm(*np.unique(stack).tolist()), 4 * int(stack.max()))
        rows, columns = int(np.ptp(row)) + 1, int(np.ptp(column)) + 1
        index = np.full((rows, high, columns), -1)
        for pixel in range(high):
            here = pixel * stack // high == level
            index[row[here] - row.min(), pixel, column[here] - column.min()] = mine[here]
        corner = float(column.min() - 0.5 + shift[0]), float(row.min() - 0.5 + shift[1])
        return Panel(bench, shift, (*corner, columns, rows), index.reshape(-1, columns))


def _stacking(blocks: Blocks) -> tuple[Ints, Ints]:
    """Return, for each block, how many lie under it in its cell and how many the cell holds."""
    order = np.lexsort((-blocks.seam, blocks.column, blocks.row, blocks.bench))
    cell = np.stack([blocks.bench, blocks.row, blocks.column])[:, order]
    starts = np.flatnonzero(np.r_[True, np.diff(cell).any(axis=0)])
    sizes = np.diff(np.r_[starts, len(blocks)])
    back = np.argsort(order)
    return (np.arange(len(blocks)) - np.repeat(starts, sizes))[back], np.repeat(sizes, sizes)[back]

"""The frame of the advance, and the cells and blocks laid out in it."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from workbench.arrays import Floats, Ints

CELLS_A_SIDE = 2  # of a block

Scalar = TypeVar("Scalar", bound=np.generic)


@dataclass(frozen=True)
class Grid:
    """A lattice of blocks, turned to the advance.

    `along` runs with the advance and `across` to its left, in metres from the origin.

    The origin is the outer corner of the margin that holds the pit's walls. Rows and columns count
    from the first that holds coal, so `index` turns them into places in an array. Arrays of cells
    are indexed [across, along], and of blocks [bench - 1, across, along].
    """

    origin_x: float
    origin_y: float
    azimuth: float
    along_m: float  # size of a block
    across_m: float
    bench_m: float
    base_m: float  # elevation of the floor of bench 1
    rows: int  # the margin included
    columns: int
    benches: int
    margin_rows: int = 0  # before row 1
    margin_columns: int = 0

    def index(self, row: Ints, column: Ints) -> tuple[Ints, Ints]:
        """Return the places (across, along) of these rows and columns in the arrays of blocks."""
        return row - 1 + self.margin_rows, column - 1 + self.margin_columns

    def numbers(self, across: Ints, along: Ints) -> tuple[Ints, Ints]:
        """Return the rows and columns of places in the arrays of blocks: the inverse of `index`."""
        return across + 1 - self.margin_rows, along + 1 - self.margin_columns

    @property
    def cell_shape(self) -> tuple[int, int]:
        return self.rows * CELLS_A_SIDE, self.columns * CELLS_A_SIDE

    @property
    def cell_area_m2(self) -> float:
        return self.along_m * self.across_m / CELLS_A_SIDE**2

    def cell_centres(self) -> tuple[Floats, Floats]:
        """Return the metres along and across of every cell's centre, each in `cell_shape`."""
        across, along = (np.indices(self.cell_shape) + 0.5) / CELLS_A_SIDE
        return along * self.along_m, across * self.across_m

    def to_world(self, along: Floats, across: Floats) -> tuple[Floats, Floats]:
        """Return the easting and northing of points given along and across, all in metres."""
        east, north = heading(self.azimuth)
        return (
            self.origin_x + along * east - across * north,
            self.origin_y + along * north + across * east,
        )

    def to_frame(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return the metres along and across of points given by easting and northing."""
        east, north = heading(self.azimuth)
        dx, dy = x - self.origin_x, y - self.origin_y
        return dx * east + dy * north, dy * east - dx * north


def heading(azimuth: float) -> tuple[float, float]:
    """Return the east and north parts of a unit step towards `azimuth`, in degrees from north."""
    return float(np.sin(np.radians(azimuth))), float(np.cos(np.radians(azimuth)))


def block_sums(cells: Floats) -> Floats:
    """Return the sum of each block's cells, from an array whose last two axes are cells."""
    # Adding slices is several times quicker than summing over such short axes.
    along = np.asarray(sum(cells[..., first::CELLS_A_SIDE] for first in range(CELLS_A_SIDE)))
    return np.asarray(sum(along[..., first::CELLS_A_SIDE, :] for first in range(CELLS_A_SIDE)))


def spread_to_cells(values: NDArray[Scalar]) -> NDArray[Scalar]:
    """Return each block's value in each of its cells. The last two axes of `values` are blocks."""
    return values.repeat(CELLS_A_SIDE, axis=-2).repeat(CELLS_A_SIDE, axis=-1)


def cell_places(across: Ints, along: Ints) -> tuple[Ints, Ints]:
    """Return the indices (across, along) of the cells of these blocks, each as blocks × cells."""
    steps = np.indices((CELLS_A_SIDE, CELLS_A_SIDE)).reshape(2, -1)
    return across[:, None] * CELLS_A_SIDE + steps[0], along[:, None] * CELLS_A_SIDE + steps[1]

"""The deposit as modelled: seam grids, and the planning blocks made from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.grid import Grid
from workbench.errors import Problem


@dataclass(frozen=True, eq=False)
class SeamGrids:
    """One seam on the cells. Values are finite on the whole grid; `share` says where coal is."""

    top_m: Floats
    thickness_m: Floats
    share: Floats  # of the cell's area that holds minable coal, 0 to 1
    quality: Mapping[str, Floats]  # in situ
    parting_m: Floats | None = None  # where the holes give it, in place of the seam's setting
    parting_quality: Mapping[str, Floats] = field(default_factory=dict)  # where it was assayed


@dataclass(frozen=True, eq=False)
class Terrain:
    """Ground and seams on cells. The grid is wide enough to hold the pit's walls."""

    grid: Grid
    ground_m: Floats
    seams: tuple[SeamGrids, ...]  # top seam first
    mined: Floats | None = None  # [seam, across, along]: each block's share gone before period 1
    surveyed_m: Floats | None = None  # the pit and its spoil as period 1 begins; NaN where unknown


@dataclass(frozen=True, eq=False)
class MinedCoal:
    """What was dug before period 1. A partly mined block is in `Model.blocks` too, by its name."""

    blocks: Blocks  # with the tonnes that are gone
    share: Floats  # of each whole block


@dataclass(frozen=True, eq=False)
class Model:
    """The coal blocks of a mine, with the grids that they were made from and any warnings."""

    blocks: Blocks  # what is left to dig
    terrain: Terrain | None = None  # a block model made elsewhere has none
    warnings: tuple[Problem, ...] = ()
    mined: MinedCoal | None = None

    @property
    def has_waste(self) -> bool:
        """Whether stripping can be planned: from the ground, or from a table's volumes."""
        return self.terrain is not None or self.blocks.waste_m3 is not None

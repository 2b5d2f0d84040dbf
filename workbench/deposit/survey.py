"""What is known of the ground before any modelling, in true coordinates and metres."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Bools, Floats, Ints, Texts
from workbench.deposit.mined import MinedLine


@dataclass(frozen=True, eq=False)
class Holes:
    """The drill holes, as arrays with one entry for each hole and seam.

    NaN is unknown, and a thickness of 0 is an absent seam. Thicknesses are vertical.
    """

    name: Texts
    x: Floats
    y: Floats
    collar_m: Floats  # elevation
    seam: Ints  # index into the settings' seams; -1 for a hole that gives its collar alone
    top_m: Floats  # elevation of the roof
    thickness_m: Floats
    quality: Mapping[str, Floats]  # in situ
    parting_m: Floats | None = None  # rock between plies, within the thickness; NaN: the seam's own
    density: Floats | None = None  # t/m³ as measured, of the coal and its parting together
    offset_m: Floats | None = None  # entries × (east, north) from the collar; None if all vertical
    # Without the parting, where a stone band was assayed by itself; NaN in the other entries
    coal_quality: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def collar_points(self) -> Floats:
        """The place of each entry's collar, as entries × (x, y)."""
        return np.column_stack([self.x, self.y])

    @property
    def points(self) -> Floats:
        """The place at which each entry's hole cuts the roof of its seam, as entries × (x, y)."""
        return self.collar_points if self.offset_m is None else self.collar_points + self.offset_m

    def partings_or(self, usual_m: Floats) -> Floats:
        """Return each entry's metres of parting, with `usual_m` where its log shows none."""
        if self.parting_m is None:
            return usual_m
        return np.where(np.isnan(self.parting_m), usual_m, self.parting_m)

    def found(self, seam: int) -> Bools:
        """Return which entries are of this seam, without those that say it is absent."""
        return np.asarray((self.seam == seam) & (self.thickness_m != 0))


@dataclass(frozen=True, eq=False)
class Raster:
    """Values at the nodes of a grid that is square to north. NaN is blank."""

    x: Floats  # of each column of nodes, rising
    y: Floats  # of each row, rising
    values: Floats  # [row, column]


@dataclass(frozen=True, eq=False)
class ScatteredPoints:
    """Values at scattered points, such as the vertices of digitised contours."""

    x: Floats
    y: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Mesh:
    """Flat triangles between values at points. A point of no triangle is a spot height."""

    x: Floats
    y: Floats
    values: Floats
    triangles: Ints  # [triangle, corner]: indices of the points, anticlockwise in plan
    underside: bool = False  # of triangles above one another the lowest counts, not the highest


Continuous = Raster | Mesh  # has a value everywhere within its edge, with no gridding


@dataclass(frozen=True, eq=False)
class GivenSurface:
    """What a map or another program says of one surface, beside the holes or in their place."""

    part: str  # "ground", "roof", "floor", "thickness", or the name of a quality
    seam: str | None  # None for the ground
    data: Raster | Mesh | ScatteredPoints


@dataclass(frozen=True, eq=False)
class Survey:
    """The holes, boundaries, fault traces and surfaces from which a mine is modelled.

    A ring or a trace is an array of vertices × (x, y). A ring inside another is a hole in it.
    """

    holes: Holes
    boundaries: Mapping[str, tuple[Floats, ...]] = field(default_factory=dict)  # by seam name
    faults: Mapping[str, Floats] = field(default_factory=dict)  # by the fault's name
    mined_lines: tuple[MinedLine, ...] = ()
    surfaces: tuple[GivenSurface, ...] = ()
    mined_outlines: Mapping[str, tuple[Floats, ...]] = field(default_factory=dict)  # by seam name
    opening_surface: GivenSurface | None = None  # the pit as it was surveyed before period 1

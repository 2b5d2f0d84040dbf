"""What is known of the ground before any modelling, in true coordinates and metres."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.arrays import Floats, Ints, Texts
from workbench.deposit.mined import MinedLine


@dataclass(frozen=True, eq=False)
class Holes:
    """One entry for each hole and seam. NaN is unknown; a thickness of 0 is an absent seam."""

    name: Texts
    x: Floats
    y: Floats
    collar_m: Floats  # elevation
    seam: Ints  # index into the settings' seams; -1 for a hole that gives its collar alone
    top_m: Floats  # elevation of the roof
    thickness_m: Floats
    quality: Mapping[str, Floats]  # in situ


@dataclass(frozen=True, eq=False)
class Survey:
    """A ring or a trace is an array of vertices × (x, y). A ring inside another is a hole in it."""

    holes: Holes
    boundaries: Mapping[str, tuple[Floats, ...]] = field(default_factory=dict)  # by seam name
    faults: Mapping[str, Floats] = field(default_factory=dict)  # by the fault's name
    mined_lines: tuple[MinedLine, ...] = ()

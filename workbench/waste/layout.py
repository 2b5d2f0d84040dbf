"""Where the waste is dug and where it is dumped, period by period.

A cell is a flat index into the grid's `cell_shape`, and period 0 is pre-production.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workbench.arrays import Bools, Floats, Ints


class PlaceArrays:
    """The base of a dataclass whose fields are all arrays, with one entry for each place."""

    def where(self, at: Bools | Ints) -> Self:
        """Return the entries that a mask or a list of indices picks."""
        return type(self)(*(values[at] for values in vars(self).values()))

    def plus(self, other: Self) -> Self:
        """Return these entries, followed by the other's."""
        return type(self)(*map(np.append, vars(self).values(), vars(other).values()))


@dataclass(frozen=True, eq=False)
class Stripped(PlaceArrays):
    """The waste of a cell and bench, parted by coal, and again where two periods share it."""

    cell: Ints
    bench: Ints  # the grid's bench, from 0, with which it is dug
    bottom_m: Floats
    top_m: Floats
    bank_m3: Floats  # on a seam that ends inside the cell, with the rock beside it
    period: Ints
    is_coal: Bools  # the rejected share of coal that is sold in part, at the seam's elevation


@dataclass(frozen=True, eq=False)
class StrippedOverBlocks(PlaceArrays):
    """The waste that a table gives over a block, parted where two periods share it."""

    block: Ints
    bank_m3: Floats
    period: Ints


@dataclass(frozen=True, eq=False)
class Dumped(PlaceArrays):
    """The spoil of a cell and lift, parted where two periods share it."""

    cell: Ints
    lift: Ints  # from 0
    bottom_m: Floats
    top_m: Floats
    loose_m3: Floats
    period: Ints


@dataclass(frozen=True, eq=False)
class CoalCuts(PlaceArrays):
    """The coal of a cell and seam, with the period that finishes it."""

    cell: Ints
    floor_m: Floats
    period: Ints


@dataclass(frozen=True, eq=False)
class WasteLayout:
    """The places of a waste plan. Surfaces are elevations on the cells, [across, along]."""

    start_m: Floats  # undug ground before the plan: the original, less any old workings
    old_dump_m: Floats  # the same with the spoil of those workings on it
    stripped: Stripped  # adds up to `stripped_m3` in each period
    dumped: Dumped  # adds up to `WastePlan.in_pit_m3`
    coal: CoalCuts

    def through(self, period: int) -> "WasteLayout":
        """Return the layout of the periods up to and including `period`."""
        stripped = self.stripped.where(self.stripped.period <= period)
        dumped = self.dumped.where(self.dumped.period <= period)
        coal = self.coal.where(self.coal.period <= period)
        return replace(self, stripped=stripped, dumped=dumped, coal=coal)

    def pit_surface_m(self, period: int) -> Floats:
        """Return the top of the undug ground at the end of `period`."""
        surface_m, stripped, coal = self.start_m.flatten(), self.stripped, self.coal
        gone = (stripped.period <= period) & ~stripped.is_coal
        np.minimum.at(surface_m, stripped.cell[gone], stripped.bottom_m[gone])
        dug = coal.period <= period
        np.minimum.at(surface_m, coal.cell[dug], coal.floor_m[dug])
        return surface_m.reshape(self.start_m.shape)

    def dump_surface_m(self, period: int) -> Floats:
        """Return the top of the spoil, or else of the undug ground, at the end of `period`."""
        pit_m = self.pit_surface_m(period)
        surface_m = np.where(self.old_dump_m > self.start_m, self.old_dump_m, pit_m).ravel()
        filled = self.dumped.period <= period
        np.maximum.at(surface_m, self.dumped.cell[filled], self.dumped.top_m[filled])
        return surface_m.reshape(pit_m.shape)

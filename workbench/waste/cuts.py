"""The waste as a shovel takes it, a block of bench at a time, and which of it the slopes expose."""

import sys
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.settings.schedule import Sequence
from workbench.waste.advance import Advance
from workbench.waste.benches import TRACE_M
from workbench.waste.stripping import Slices, block_of

NOWHERE = sys.maxsize  # the position of the face in a row that has no waste left

Row = tuple[int, int]  # bench, across


@dataclass(frozen=True, eq=False)
class Cuts:
    """One entry for the slices of a block and bench that are free and due together.

    They are in the order of the queue: the soonest due first, face by face and down each face. A
    cut is never freed or due before one that covers it, so that order keeps the slopes.
    """

    bench: Ints  # these three are indices in the grid's arrays
    across: Ints
    along: Ints
    bank_m3: Floats
    free: Ints
    due: Ints
    is_under_coal: Bools  # between seams
    is_coal: Bools  # the rejected share of coal that is sold in part


def queue_up(advance: Advance, setback: int) -> tuple[Slices, Cuts]:
    """Return the slices that the plan must strip and the cuts that they form, in the same order."""
    slices, coal = advance.slices, advance.coal
    slices = slices.where(slices.due <= advance.periods)
    across, along = block_of(advance.terrain.grid, slices.cell)
    highest_coal_m = np.where(coal.wanted, coal.roof_m, -np.inf).max(axis=0).ravel()
    is_under_coal = slices.bottom_m < highest_coal_m[slices.cell] - TRACE_M
    position, bench = along - setback * slices.bench, slices.bench
    keys = [slices.is_coal, is_under_coal, across, -bench, position, slices.free, slices.due]
    order = np.lexsort((-slices.bottom_m, *keys))
    starts = np.diff(np.array(keys)[:, order], prepend=-1).any(axis=0)
    first = order[starts]
    cuts = Cuts(
        bench=bench[first],
        across=across[first],
        along=along[first],
        bank_m3=np.bincount(starts.cumsum() - 1, slices.bank_m3[order]).astype(float),
        free=slices.free[first],
        due=slices.due[first],
        is_under_coal=is_under_coal[first],
        is_coal=slices.is_coal[first],
    )
    return slices.where(order), cuts


class BenchFaces:
    """Where the face stands in each row of each bench, as some of the cuts are removed."""

    def __init__(self, cuts: Cuts, counted: Bools, setback: int) -> None:
        self._bench, self._row = cuts.bench.tolist(), cuts.across.tolist()
        self._position = (cuts.along - setback * cuts.bench).tolist()
        self._is_gone = (~counted).tolist()
        benches, rows = (range(int(at.max(initial=0)) + 1) for at in (cuts.bench, cuts.across))
        self._left: list[list[list[int]]] = [[[] for _ in rows] for _ in benches]  # rearmost last
        self._faces = [[NOWHERE for _ in rows] for _ in benches]  # positions
        order = np.argsort(cuts.along, kind="stable")[::-1]
        for cut in order[counted[order]].tolist():
            self._left[self._bench[cut]][self._row[cut]].append(cut)
            self._faces[self._bench[cut]][self._row[cut]] = self._position[cut]

    def remove(self, cut: int) -> None:
        self._is_gone[cut] = True
        bench, row = self._bench[cut], self._row[cut]
        left = self._left[bench][row]
        while left and self._is_gone[left[-1]]:
            left.pop()
        self._faces[bench][row] = self._position[left[-1]] if left else NOWHERE

    def row_behind(self, cut: int) -> Row | None:
        """Return the row of a cut's bench whose face keeps it waiting, if any.

        That is its own row, or one beside it, ahead of which it would dig a slot.
        """
        bench, row = self._bench[cut], self._row[cut]
        if self._left[bench][row][-1] != cut:
            return bench, row
        return self._rearmost(bench, row, 1, self._position[cut] - 1)

    def row_above(self, cut: int, spread: int) -> Row | None:
        """Return a row that covers a cut, within `spread` more rows for each bench, if any."""
        own, row, position = self._bench[cut], self._row[cut], self._position[cut]
        for bench in range(own + 1, len(self._faces)):
            if found := self._rearmost(bench, row, spread * (bench - own), position):
                return found
        return None

    def _rearmost(self, bench: int, row: int, reach: int, latest: int) -> Row | None:
        """Return the rearmost row within `reach`, unless its face has passed position `latest`."""
        first = max(row - reach, 0)
        faces = self._faces[bench][first : row + reach + 1]
        return (bench, first + faces.index(min(faces))) if min(faces) <= latest else None


class Slopes:
    """The test of whether a cut may go ahead of its turn in the queue."""

    def __init__(self, cuts: Cuts, sequence: Sequence) -> None:
        self._is_under_coal = cuts.is_under_coal.tolist()
        self._spread = sequence.setback if sequence.side_walls else 0
        self._all = BenchFaces(cuts, ~cuts.is_coal, sequence.setback)
        # Waste between seams waits for coal, and does not hold up the overburden of its own bench.
        self._overburden = BenchFaces(cuts, ~cuts.is_coal & ~cuts.is_under_coal, sequence.setback)

    def remove(self, cut: int) -> None:
        self._all.remove(cut)
        self._overburden.remove(cut)

    def in_the_way(self, cut: int) -> Row | None:
        """Return a row with waste that lies behind the cut or covers it, or None if it can go."""
        own = self._all if self._is_under_coal[cut] else self._overburden
        return own.row_behind(cut) or self._all.row_above(cut, self._spread)

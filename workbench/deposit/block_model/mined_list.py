"""The share of each block that the list of mined coal takes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.blocks import DECIMALS, Blocks
from workbench.deposit.grid import Grid
from workbench.deposit.mined import MinedLine
from workbench.errors import Problem, warning

ON_CENTRE_M = 1.0  # a centre that is rounded to the metre is still the centre
SPARE_TONNES = 0.05  # a survey's tonnes may pass the model's by this share without a warning

Cover = tuple[Ints, Floats]  # some blocks, and the share of each that a line speaks of
_NOTHING: Cover = np.empty(0, np.int64), np.empty(0)


def listed_shares(
    blocks: Blocks, grid: Grid | None, lines: Sequence[MinedLine], file: str
) -> tuple[Floats, list[Problem]]:
    """Return each block's mined share, and the lines' problems. A later line wins.

    `grid` is None for a block model made elsewhere, whose names and numbers are its own.
    """
    finder = BlockFinder(blocks, grid, file, [])
    share, by_number = np.zeros(len(blocks)), np.zeros(len(blocks), dtype=bool)
    squares: dict[object, Cover] = {}  # of another grid: neighbours add up in the blocks they share
    for line in lines:
        is_by_centre = finder.goes_by_centre(line)
        chosen, cover = finder.cover_of(line)
        if not len(chosen):
            continue
        gone = _share_gone(line, blocks, (chosen, cover), file, finder.problems)
        if (cover < 1).any():
            squares[finder.seam_of(line), line.x, line.y] = chosen, cover * gone
        else:
            share[chosen], by_number[chosen] = gone, not is_by_centre
    for chosen, gone_shares in squares.values():
        share[chosen] += gone_shares
    if squares:
        share = share.round(DECIMALS).clip(max=1)
    if grid is not None and (by_number & (share > 0)).any():
        finder.problems.append(_numbering_warning(blocks, share * by_number, file))
    return share, finder.problems


@dataclass(frozen=True, eq=False)
class BlockFinder:
    """Finds the blocks that a line speaks of, and adds to `problems` where there are none."""

    blocks: Blocks
    grid: Grid | None
    file: str
    problems: list[Problem]

    def cover_of(self, line: MinedLine) -> Cover:
        """Return the blocks that a line speaks of, by its centre if that counts."""
        return self.at_centre(line) if self.goes_by_centre(line) else self.by_number(line)

    def goes_by_centre(self, line: MinedLine) -> bool:
        """Return whether x and y place the line. A table's own names and numbers come first."""
        has_centre = line.x is not None and line.y is not None
        return has_centre and (self.grid is not None or not (line.block or line.column))

    def seam_of(self, line: MinedLine) -> str:
        """Return the line's seam, or that in a name which the model gave, such as S2-4-17."""
        named = re.fullmatch(r"S(.+)-\d+-\d+", line.block)
        if named and named[1] in self.blocks.seam_names:
            return named[1]
        return self.blocks.seam_names[0] if len(self.blocks.seam_names) == 1 else line.seam

    def by_number(self, line: MinedLine) -> Cover:
        """Return the block of the line's name, or else those of its seam, column, row and bench."""
        for name in (line.block, line.block.casefold()):
            if name in self._by_name:
                return np.array([self._by_name[name]]), np.ones(1)
        if line.block:
            remedy = "Name it as in the exported blocks.csv."
            return self._refused(line, f"There is no block '{line.block}'.", remedy)
        chosen = self._in_seam(line) & (self.blocks.column == line.column)
        for numbers, number in ((self.blocks.row, line.row), (self.blocks.bench, line.bench)):
            if number is not None:
                chosen &= numbers == number
        if not chosen.any():
            message, remedy = "This line names no block.", "Check its seam, column and row."
            self._warn(line, message, remedy, "mined line without blocks")
        return np.flatnonzero(chosen), np.ones(chosen.sum())

    def at_centre(self, line: MinedLine) -> Cover:
        """Return the blocks under a block's square round the line's x and y."""
        if not self.seam_of(line):
            return self._refused(line, "The line's seam is not known.", "Add a column 'seam'.")
        if not {"x", "y"} <= set(self.blocks.geometry):
            remedy = "Name the blocks, or add x and y to the block model."
            return self._refused(line, "The block model has no x and y to look in.", remedy)
        assert line.x is not None and line.y is not None
        east_m, north_m = self.blocks.geometry["x"] - line.x, self.blocks.geometry["y"] - line.y
        in_seam = self._in_seam(line)
        chosen = np.flatnonzero(in_seam & (east_m**2 + north_m**2 <= ON_CENTRE_M**2))
        cover = np.ones(len(chosen))
        if not len(chosen) and self.grid is not None:
            chosen, cover = self._under_square(self.grid, line, np.flatnonzero(in_seam))
        if not len(chosen):
            message = f"The model has no coal at {line.x:.0f}, {line.y:.0f}, so none was taken off."
            remedy = "That is right if the boundary leaves it out. If not, check x, y and the seam."
            self._warn(line, message, remedy, "mined outside the model")
        return chosen, cover

    def _under_square(self, grid: Grid, line: MinedLine, among: Ints) -> Cover:
        along_m, across_m = grid.to_frame(np.array(line.x), np.array(line.y))
        across, along = grid.index(self.blocks.row[among], self.blocks.column[among])
        cover = np.ones(len(among))
        for at_m, index, size_m in (
            (along_m, along, grid.along_m),
            (across_m, across, grid.across_m),
        ):
            apart_m = np.abs((index + 0.5) * size_m - at_m)
            apart_m[apart_m < ON_CENTRE_M] = 0
            apart_m[apart_m > size_m - ON_CENTRE_M] = size_m
            cover *= 1 - apart_m / size_m
        if cover.any():
            message = (
                f"This is not the centre of a block. A square of {grid.along_m:g} × "
                f"{grid.across_m:g} m round it was taken off the blocks that it overlaps."
            )
            remedy = "If the listed blocks had another size, give the seam a mined outline instead."
            self._warn(line, message, remedy, "mined off the centre")
        return among[cover > 0], cover[cover > 0]

    def _in_seam(self, line: MinedLine) -> Bools:
        """Return the blocks of the line's seam and, unless it names a block, of repeated parts."""
        seam = self.seam_of(line)
        names = self.blocks.seam_names
        wholes = names if line.block else [self.blocks.part_of.get(name, name) for name in names]
        is_named = np.array([seam in pair for pair in zip(names, wholes, strict=True)])
        return is_named[self.blocks.seam]

    @cached_property
    def _by_name(self) -> dict[str, int]:
        """The blocks by their names and, where that leaves no doubt, in lower case too."""
        names = self.blocks.name.tolist()
        folded = {name.casefold(): at for at, name in enumerate(names)}
        exact = {name: at for at, name in enumerate(names)}
        return folded | exact if len(folded) == len(exact) else exact

    def _refused(self, line: MinedLine, message: str, remedy: str) -> Cover:
        self.problems.append(Problem(message, remedy, self.file, line.line))
        return _NOTHING

    def _warn(self, line: MinedLine, message: str, remedy: str, kind: str) -> None:
        self.problems.append(warning(message, remedy, self.file, line.line, kind=kind))


def _share_gone(
    line: MinedLine, blocks: Blocks, cover: Cover, file: str, problems: list[Problem]
) -> float:
    """Return the share of the covered coal that is gone. Tonnes are spread evenly over it."""
    if line.tonnes is None:
        return line.share
    chosen, covered = cover
    block_t = blocks.clean_t if line.is_clean else blocks.raw_t
    held_t = float(block_t[chosen] @ covered)
    if line.tonnes > held_t * (1 + SPARE_TONNES):
        message = (
            f"The line gives {line.tonnes:,.0f} t where the model has {held_t:,.0f} t, so "
            f"{'none' if line.is_left else 'all'} of that was taken as gone."
        )
        remedy = "Check the unit and the place."
        problems.append(warning(message, remedy, file, line.line, kind="mined more than modelled"))
    share = min(line.tonnes / held_t, 1.0) if held_t else 1.0
    return 1 - share if line.is_left else share


def _numbering_warning(blocks: Blocks, share: Floats, file: str) -> Problem:
    """Return the warning that says where numbers have put the mined coal.

    Nothing in such a list shows which model numbered it, so only the planner can judge.
    """
    x, y = (blocks.geometry[axis][share > 0] for axis in "xy")
    east, north = (
        " to ".join(dict.fromkeys([f"{of.min():.0f}", f"{of.max():.0f}"])) for of in (x, y)
    )
    message = (
        f"The list takes {blocks.clean_t @ share:,.0f} clean t by block numbers, with centres at "
        f"x {east} and y {north}. Blocks are "
        "numbered afresh when a boundary, the holes, the azimuth or the block size changes."
    )
    remedy = (
        "See that this coal is really gone. To tie the list to the ground, add the blocks' x and y "
        "from blocks.csv, or give each seam a mined outline."
    )
    return warning(
        message, remedy, file, x=float(x.mean()), y=float(y.mean()), kind="mined by number"
    )

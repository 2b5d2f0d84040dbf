"""Where blocks lie on the ground, so that what is known of them survives another model.

This imports shapely, so import it late.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.geology.evidence import gather_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.survey import Survey
from workbench.study.study import Study

Outlines = Any  # an array of shapely's polygons, which has no type hints

SLIVER = 0.005  # of a block: an overlap so near nothing or the whole is the rounding of an edge
OFF_LATTICE = 0.1  # of a block: a table whose centres stray further has no known squares
CORNERS = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])  # along and across


@dataclass(frozen=True, eq=False)
class Ground:
    """Some blocks, with the outline of each one's coal where the model has coordinates."""

    blocks: Blocks
    outlines: Outlines | None

    @property
    def is_from_holes(self) -> bool:
        """Whether each seam has one block in a place, so that its bench says nothing of where."""
        return "top_m" in self.blocks.geometry


def ground_of(study: Study) -> Ground:
    """Return the study's blocks with their squares, cut to the edge of the seam if it has one."""
    blocks, terrain, survey = study.blocks, study.model.terrain, study.mine.source
    if terrain is None or not isinstance(survey, Survey):
        return Ground(blocks, _table_squares(blocks))
    grid = terrain.grid
    across, along = grid.index(blocks.row, blocks.column)
    x, y = grid.to_world(
        (along[:, None] + 0.5 + CORNERS[:, 0]) * grid.along_m,
        (across[:, None] + 0.5 + CORNERS[:, 1]) * grid.across_m,
    )
    squares: Outlines = shapely.polygons(np.stack([x, y], axis=-1))
    edges = np.array(seam_outlines(survey, study.settings, gather_evidence(survey, study.settings)))
    shapely.prepare(edges)
    on_edge = np.flatnonzero(~shapely.covers(edges[blocks.seam], squares))
    cut = shapely.intersection(squares[on_edge], edges[blocks.seam[on_edge]])
    squares[on_edge] = np.where(shapely.area(cut) > 0, cut, squares[on_edge])
    return Ground(blocks, squares)


def _table_squares(blocks: Blocks) -> Outlines | None:
    """Return the squares of a ready block model, from how its centres follow rows and columns."""
    if not {"x", "y"} <= set(blocks.geometry):
        return None
    centres = np.column_stack([blocks.geometry["x"], blocks.geometry["y"]])
    numbers = np.column_stack([blocks.column, blocks.row, np.ones(len(blocks))])
    if not np.isfinite(centres).all() or np.linalg.matrix_rank(numbers) < 3:
        return None
    fit = np.linalg.lstsq(numbers, centres)[0]
    size_m = np.sqrt(abs(np.linalg.det(fit[:2])))
    if not np.abs(numbers @ fit - centres).max() < OFF_LATTICE * size_m:
        return None
    return shapely.polygons((numbers @ fit)[:, None] + CORNERS @ fit[:2])


def overlaps(old: Ground, new: Ground) -> tuple[Ints, Ints, Floats]:
    """Return pairs of an old block and a new one of its seam, and the new one's share in the old.

    Without coordinates, blocks are the same if their names are, or else their numbers.
    """
    if old.outlines is None or new.outlines is None:
        return _namesakes(old.blocks, new.blocks)
    one, other = shapely.STRtree(new.outlines).query(old.outlines)
    alike = _seam_names(old.blocks)[one] == _seam_names(new.blocks)[other]
    if not (old.is_from_holes or new.is_from_holes):
        alike &= old.blocks.bench[one] == new.blocks.bench[other]
    one, other = one[alike], other[alike]
    shared = shapely.area(shapely.intersection(old.outlines[one], new.outlines[other]))
    share = shared / shapely.area(new.outlines[other])
    share = np.where(share > 1 - SLIVER, 1.0, share)
    is_real = share > SLIVER / len(CORNERS)
    return one[is_real], other[is_real], share[is_real]


def sources(old: Ground, new: Ground) -> Ints:
    """Return, for each new block, the old one that holds most of its ground, or -1 if none does."""
    one, other, share = overlaps(old, new)
    source, order = np.full(len(new.blocks), -1), np.argsort(share, kind="stable")
    source[other[order]] = one[order]
    return source


def _seam_names(blocks: Blocks) -> Any:
    return np.array(blocks.seam_names)[blocks.seam]


def _namesakes(old: Blocks, new: Blocks) -> tuple[Ints, Ints, Floats]:
    def numbers(blocks: Blocks) -> Iterator[tuple[object, ...]]:
        parts = _seam_names(blocks), blocks.row, blocks.column, blocks.bench
        return zip(*(part.tolist() for part in parts), strict=True)

    by_name = {name: at for at, name in enumerate(new.name.tolist())}
    by_number = {place: at for at, place in enumerate(numbers(new))}
    found = np.array([by_name.get(name, -1) for name in old.name.tolist()], dtype=np.int64)
    if (found < 0).all():
        found = np.array([by_number.get(place, -1) for place in numbers(old)], dtype=np.int64)
    one = np.flatnonzero(found >= 0)
    return one, found[one], np.ones(len(one))

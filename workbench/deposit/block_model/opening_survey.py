"""What the survey of a pit that is under way takes off a fresh model."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.block_model.mined_outlines import without_slivers
from workbench.deposit.block_model.surveyed_pit import (
    SURVEY_SLIVER,
    coal_under_survey,
    misfit_warnings,
    sample_survey,
)
from workbench.deposit.blocks import Blocks
from workbench.deposit.grid import block_sums
from workbench.deposit.model import Model
from workbench.deposit.survey import Survey
from workbench.errors import Problem, note, warning
from workbench.settings.mine import Settings
from workbench.settings.schedule import Sequence


def with_opening_survey(
    model: Model, survey: Survey, settings: Settings, tolerance_m: float, finds_spoil: bool
) -> tuple[Model, Floats, list[Problem]]:
    """Return the model with the survey on its cells, each block's mined share, and any problems.

    Unless it `finds_spoil`, outlines or a list say what coal is gone from under the spoil.
    """
    terrain, blocks, surface = model.terrain, model.blocks, survey.opening_surface
    assert terrain is not None and surface is not None
    grid, sampled = terrain.grid, sample_survey(surface.data, terrain.grid)
    problems = list(misfit_warnings(sampled, terrain, settings, tolerance_m))
    may_have_spoil = np.full((len(terrain.seams), grid.rows, grid.columns), finds_spoil)
    seen = coal_under_survey(sampled, terrain, survey, settings, tolerance_m, may_have_spoil)
    cells_m, place = sampled.on_cells_m, grid.index(blocks.row, blocks.column)
    apart_m = np.abs(cells_m - terrain.ground_m)
    bared, buried = seen.bared[blocks.seam, *place], seen.buried[blocks.seam, *place]
    if finds_spoil:
        is_unworked = block_sums(np.where(apart_m > tolerance_m, 0.0, 1.0))[place] > 0
        is_passed = _is_passed(blocks, bared, settings.sequence) & ~is_unworked
        buried = np.where(is_passed, 1 - bared, buried)
    share = without_slivers(bared + buried, SURVEY_SLIVER)
    message = f"The survey takes {blocks.clean_t @ share:,.0f} clean t off the model, as mined."
    problems.append(note(message, kind="surveyed coal"))
    if buried_t := round(float(blocks.clean_t @ (buried * (share > 0)))):
        message = f"{buried_t:,} clean t behind the face count as gone, with no floor to be seen."
        remedy = "That is right under spoil. If any still stands, give the mined outlines too."
        problems.append(warning(message, remedy, kind="under spoil"))
    surveyed_m = np.where(apart_m <= tolerance_m, terrain.ground_m, cells_m)
    return replace(model, terrain=replace(terrain, surveyed_m=surveyed_m)), share, problems


def _is_passed(blocks: Blocks, bared: Floats, sequence: Sequence) -> Bools:
    """Return the blocks that lie more than the lead behind the face in most rows.

    Coal there was rejected and left in the floor, or it would have held up the face.
    """
    position, is_gone = blocks.column - sequence.setback * blocks.bench, bared > 1 - SURVEY_SLIVER
    faces = [position[is_gone & (blocks.row == row)].max() for row in set(blocks.row[is_gone])]
    if not faces:
        return np.zeros(len(blocks), dtype=bool)
    return np.asarray(position < np.median(faces) - sequence.max_lead)

"""The share of each block that lies inside its seam's outline of mined ground."""

from collections.abc import Mapping, Sequence

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import Blocks
from workbench.deposit.geology.evidence import gather_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.geology.outline import cell_shares, enclosed_area
from workbench.deposit.grid import block_sums
from workbench.deposit.model import Terrain
from workbench.deposit.survey import Survey
from workbench.errors import Problem, note, warning
from workbench.settings.mine import Settings

SLIVER = 0.001  # of a block: less than this, on either side of the line, is not worth planning


def without_slivers(share: Floats, sliver: float) -> Floats:
    """Return the mined shares, with any that is within `sliver` of none or of all made so."""
    return np.where(share < sliver, 0.0, np.where(share > 1 - sliver, 1.0, share))


def volume_inside(
    terrain: Terrain, survey: Survey, settings: Settings, rings: Mapping[str, Sequence[Floats]]
) -> Floats:
    """Return the share of each block's coal inside its seam's rings, [seam, across, along]."""
    grid, edges = terrain.grid, seam_outlines(survey, settings, gather_evidence(survey, settings))
    laid = np.zeros((len(terrain.seams), grid.rows, grid.columns))
    for index, (name, grids) in enumerate(zip(settings.seam_names, terrain.seams, strict=True)):
        if name not in rings:
            continue
        # Cut to the seam first: in a cell on its edge, mined ground may lie beside the coal.
        mined = enclosed_area(rings[name]).intersection(edges[index])
        inside = cell_shares(edges[index], grid)
        in_mined = cell_shares(mined.buffer(0), grid)
        part = np.divide(in_mined, inside, where=inside > 0, out=np.zeros_like(inside))
        coal_m = grids.share * grids.thickness_m
        whole_m = block_sums(coal_m)
        np.divide(block_sums(coal_m * part), whole_m, where=whole_m > 0, out=laid[index])
    return laid


def outlined_shares(
    blocks: Blocks, terrain: Terrain, survey: Survey, settings: Settings
) -> tuple[Floats, list[Problem]]:
    """Return each block's mined share by volume, and a note or a warning for each outline."""
    named = [seam.name for seam in settings.seam if seam.mined is not None]
    rings = {name: survey.mined_outlines[name] for name in named if name in survey.mined_outlines}
    laid, problems = volume_inside(terrain, survey, settings, rings), []
    share = laid[blocks.seam, *terrain.grid.index(blocks.row, blocks.column)]
    share = without_slivers(share, SLIVER)
    for index, seam in enumerate(settings.seam):
        if seam.name not in rings:
            continue
        own = blocks.seam == index
        if gone_t := blocks.clean_t[own] @ share[own]:
            message = f"The outline takes {gone_t:,.0f} clean t off seam {seam.name}, as mined."
            problems.append(note(message, "", str(seam.mined), kind="mined outline"))
        else:
            message = f"The mined outline holds none of the coal of seam {seam.name}."
            remedy = "That is right if the boundary leaves it out. If not, check its coordinates."
            problems.append(warning(message, remedy, str(seam.mined), kind="empty mined outline"))
    return share, problems

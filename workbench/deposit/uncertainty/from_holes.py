"""The errors of blocks that were modelled from holes, seam by seam."""

from dataclasses import replace

import numpy as np

from workbench.deposit.blocks import Blocks
from workbench.deposit.geology.evidence import Evidence, gather_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.geology.seam_faults import faults_of_seam
from workbench.deposit.grid import cell_places
from workbench.deposit.gridding.faults import UNFAULTED, Faults
from workbench.deposit.gridding.methods.kriging import one_thread
from workbench.deposit.model import Terrain
from workbench.deposit.survey import Survey
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.deposit.uncertainty.cleaning import CellCleaning
from workbench.deposit.uncertainty.hole_trial import HoleTrial
from workbench.deposit.uncertainty.proportional import NO_EFFECT, proportional_effect
from workbench.deposit.uncertainty.quality_errors import QualityErrors
from workbench.deposit.uncertainty.seam_kriging import krige_seam
from workbench.settings.gridding import gridding_for
from workbench.settings.mine import Settings


def errors_from_holes(
    survey: Survey, settings: Settings, terrain: Terrain, blocks: Blocks
) -> BlockErrors:
    """Return the errors of each quality that comes from samples alone, not contours or grids."""
    evidence = gather_evidence(survey, settings)
    seams = np.unique(blocks.seam).tolist()
    names = [
        name
        for name in blocks.quality
        if all(_is_sampled(evidence[seam].quality.get(name, Evidence())) for seam in seams)
    ]

    def faults_in(seam: int) -> Faults:
        if not any(settings.model.rules_of(fault).cuts_quality for fault in survey.faults):
            return UNFAULTED
        outlines = seam_outlines(survey, settings, evidence)
        return faults_of_seam(survey.faults, outlines, seam, settings).coal

    def work_out(name: str) -> QualityErrors:
        parts = []
        with one_thread():
            for seam in seams:
                known, faults = evidence[seam].quality[name], faults_in(seam)
                parts.append(_of_seam(known, faults, terrain, blocks, settings, seam, name))
        return _together(parts)

    return BlockErrors(names, work_out)


def _together(seams: list[QualityErrors]) -> QualityErrors:
    """Return the errors of all the blocks, from those of each seam."""
    core_variances = [seam.core_variance for seam in seams if seam.core_variance is not None]
    return QualityErrors(
        bias=np.sum([seam.bias for seam in seams], axis=0),
        panels=tuple(panel for seam in seams for panel in seam.panels),
        trials=tuple(trial for seam in seams for trial in seam.trials),
        core_variance=np.sum(core_variances, axis=0),
    )


def _is_sampled(known: Evidence) -> bool:
    return bool(known) and not (known.continuous or known.contoured)


def _of_seam(
    known: Evidence,
    faults: Faults,
    terrain: Terrain,
    blocks: Blocks,
    settings: Settings,
    seam: int,
    name: str,
) -> QualityErrors:
    """Return the errors of one seam's blocks, with none in the other seams'."""
    points, first, spot = np.unique(known.points, axis=0, return_index=True, return_inverse=True)
    values = np.bincount(spot.ravel(), known.values) / np.bincount(spot.ravel())
    grid, own = terrain.grid, np.flatnonzero(blocks.seam == seam)
    places = grid.index(blocks.row[own], blocks.column[own])
    stated = gridding_for(settings.model.gridding, settings.seam_names[seam], name).variogram
    kriged = krige_seam(grid, own, places, points, values, faults, stated)

    tried = kriged.deviations > 0
    misses, deviations = kriged.misses[tried], kriged.deviations[tried]
    expected = values[tried] - misses
    effect = NO_EFFECT if stated else proportional_effect(values, expected, misses / deviations)
    found = points[tried], known.hole[first[tried]], misses, deviations * effect.at(expected)
    trial = HoleTrial(name, settings.seam_names[seam], kriged.variogram, kriged.holes, *found)

    cells = cell_places(*places)
    cleaning = CellCleaning(terrain.seams[seam], cells, settings.seam[seam], settings, name)
    slopes = cleaning.slopes(kriged.estimates) * effect.at(kriged.estimates)
    bias, core_variance = np.zeros((2, len(blocks)))
    bias[own], panels = cleaning.change(kriged.estimates), []
    for layout, part in kriged.panels:
        scale = part.panel.scale * (slopes[layout.members] * layout.is_inside).sum(axis=1)
        panels.append(replace(part.panel, scale=scale))
        core_variance[part.panel.block] += scale**2 * part.core_share
    return QualityErrors(bias, tuple(panels), (trial,), core_variance)

"""The errors of blocks that were modelled from holes, seam by seam."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.deposit.geology.evidence import Evidence, gather_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.geology.seam_faults import faults_of_seam
from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.deposit.gridding.faults import UNFAULTED, Faults
from workbench.deposit.gridding.methods.kriging import one_thread
from workbench.deposit.model import Terrain
from workbench.deposit.survey import Survey
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.deposit.uncertainty.block_kriging import (
    CELL_STEPS,
    cell_points,
    krige_blocks,
    split_into_panels,
)
from workbench.deposit.uncertainty.cleaning import CellCleaning
from workbench.deposit.uncertainty.hole_trial import HoleTrial
from workbench.deposit.uncertainty.likely_variogram import likely_variogram
from workbench.deposit.uncertainty.proportional import NO_EFFECT, proportional_effect
from workbench.deposit.uncertainty.quality_errors import QualityErrors
from workbench.settings.gridding import gridding_for
from workbench.settings.mine import Settings


@dataclass(frozen=True, eq=False)
class _PanelLayout:
    """Which of a seam's blocks and holes make up one panel, as indices."""

    fault_block: int
    members: Ints
    holes: Ints
    away_m: Floats  # of each of those holes from the blocks' bounds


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
        with one_thread():
            parts = [
                _of_seam(
                    evidence[at].quality[name], faults_in(at), terrain, blocks, settings, at, name
                )
                for at in seams
            ]
        return QualityErrors(
            np.sum([part.bias for part in parts], axis=0),
            tuple(panel for part in parts for panel in part.panels),
            tuple(trial for part in parts for trial in part.trials),
            np.sum(
                [part.core_variance for part in parts if part.core_variance is not None], axis=0
            ),
        )

    return BlockErrors(names, work_out)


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
    across, along = grid.index(blocks.row[own], blocks.column[own])
    centres = cell_points(grid, across, along)
    side = faults.block_of(centres.reshape(-1, 2)).reshape(len(own), -1)
    layouts = list(_layouts(grid, centres.mean(axis=1), side, points, faults))
    used = np.unique(np.concatenate([layout.holes for layout in layouts]))
    stated = gridding_for(settings.model.gridding, settings.seam_names[seam], name).variogram
    model = stated or likely_variogram(points[used], values[used], faults.block_of(points[used]))

    estimates, panels = np.empty(side.shape), []
    misses, deviations, away_m = np.full((3, len(points)), np.inf)
    for layout in layouts:
        members, holes = layout.members, layout.holes
        places = across[members], along[members]
        kriged = krige_blocks(grid, own[members], places, points[holes], values[holes], model)
        is_inside = side[members] == layout.fault_block
        estimates[members] = np.where(is_inside, kriged.estimates, estimates[members])
        panels.append((kriged, members, is_inside))
        nearer = layout.away_m < away_m[holes]  # a hole is judged by the panel that it lies in
        away_m[holes[nearer]], misses[holes[nearer]] = layout.away_m[nearer], kriged.misses[nearer]
        deviations[holes[nearer]] = kriged.deviations[nearer]
    if values.min() >= 0:
        estimates = estimates.clip(0)

    tried = np.isfinite(misses) & (deviations > 0)
    misses, deviations, expected = misses[tried], deviations[tried], (values - misses)[tried]
    effect = NO_EFFECT if stated else proportional_effect(values, expected, misses / deviations)
    deviations = deviations * effect.at(expected)
    found = points[tried], known.hole[first[tried]], misses, deviations
    trial = HoleTrial(name, settings.seam_names[seam], model, len(used), *found)

    cells = (
        across[:, None] * CELLS_A_SIDE + CELL_STEPS[0],
        along[:, None] * CELLS_A_SIDE + CELL_STEPS[1],
    )
    cleaning = CellCleaning(terrain.seams[seam], cells, settings.seam[seam], settings, name)
    slopes = cleaning.slopes(estimates) * effect.at(estimates)
    bias, core_variance = np.zeros((2, len(blocks)))
    bias[own] = cleaning.change(estimates)
    core_variance[own] = (
        slopes.sum(axis=1) ** 2 * (model.nugget + model.partial_sill) * kriged.core_share
    )
    scaled = (
        replace(of.panel, scale=of.panel.scale * (slopes[members] * is_inside).sum(axis=1))
        for of, members, is_inside in panels
    )
    return QualityErrors(bias, tuple(scaled), (trial,), core_variance)


def _layouts(
    grid: Grid, centres: Floats, side: Ints, points: Floats, faults: Faults
) -> Iterator[_PanelLayout]:
    """Yield a seam's panels. `side` is the fault block of each cell, as blocks × cells.

    A fault block with no hole takes those of all the others, as the model does.
    """
    centres_m, holes_m = (np.column_stack(grid.to_frame(*of.T)) for of in (centres, points))
    hole_side = faults.block_of(points)
    for fault_block in np.unique(side).tolist():
        members = np.flatnonzero((side == fault_block).any(axis=1))
        holes = np.flatnonzero((hole_side == fault_block) | (fault_block not in hole_side))
        for part, near, away_m in split_into_panels(centres_m[members], holes_m[holes]):
            away_m = np.where(hole_side[holes[near]] == fault_block, away_m, np.inf)
            yield _PanelLayout(fault_block, members[part], holes[near], away_m)

"""The errors of a block model made elsewhere, from columns such as ash_sd."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.bases import contract_factor
from workbench.deposit.blocks import Blocks
from workbench.deposit.uncertainty.block_errors import BlockErrors
from workbench.deposit.uncertainty.panel import ErrorPanel
from workbench.deposit.uncertainty.quality_errors import QualityErrors
from workbench.settings.mine import Settings

ENDING = "_sd"  # of the column that holds the standard deviation of each block's quality


def deviation_columns(quality: Mapping[str, Floats]) -> dict[str, str]:
    """Return the name of the column of deviations, for each quality that has one."""
    spelt = {name: re.sub(r"[\W_]+", "_", name.casefold()) for name in quality}  # as in "Ash SD"
    columns = {spelling: name for name, spelling in spelt.items()}
    wanted = {name: spelling + ENDING for name, spelling in spelt.items()}
    return {name: columns[column] for name, column in wanted.items() if column in columns}


def without_deviations(table: Blocks) -> Blocks:
    """Return the blocks without their columns of deviations, which are no qualities."""
    columns = deviation_columns(table.quality).values()
    if not columns:
        return table
    quality = {name: values for name, values in table.quality.items() if name not in columns}
    return replace(table, quality=quality)


def errors_from_table(table: Blocks, settings: Settings, blocks: Blocks) -> BlockErrors:
    """Return the errors of `blocks`, which are what is left to dig of the `table` as it was read.

    A table does not say how its errors go together. Within a seam, their correlation is taken to
    fall with the distance in plan, as a spherical variogram's does.
    """
    columns = deviation_columns(table.quality)

    def work_out(name: str) -> QualityErrors:
        assert settings.blocks is not None
        by_name = np.argsort(table.name)
        source = by_name[np.searchsorted(table.name[by_name], blocks.name)]
        factor = contract_factor(blocks.quality, settings, name)
        scale = table.quality[columns[name]][source] * factor
        spots = _centres_m(blocks, settings) / settings.blocks.error_range_m
        seams = (np.flatnonzero(blocks.seam == seam) for seam in np.unique(blocks.seam))
        panels = tuple(_panel(own, scale[own], spots[own]) for own in seams)
        return QualityErrors(np.zeros(len(blocks)), panels)

    usable = [name for name, column in columns.items() if (table.quality[column] >= 0).all()]
    return BlockErrors(usable, work_out)


def _centres_m(blocks: Blocks, settings: Settings) -> Floats:
    if {"x", "y"} <= set(blocks.geometry):
        centres = np.column_stack([blocks.geometry["x"], blocks.geometry["y"]])
        if np.isfinite(centres).all():
            return centres
    return np.asarray(np.column_stack([blocks.column, blocks.row]) * settings.model.block_m[:2])


def _panel(block: Ints, scale: Floats, spots: Floats) -> ErrorPanel:
    """Return a panel of blocks whose centres, `spots`, are measured in ranges."""
    from scipy.spatial.distance import cdist  # late: the window must not wait for scipy

    from workbench.deposit.gridding.variogram import correlation

    def correlations(members: Ints, others: Ints) -> Floats:
        return correlation("spherical", cdist(spots[members], spots[others]))

    no_holes = np.zeros((len(block), 0), dtype=np.float32)
    return ErrorPanel(block, scale, correlations, no_holes, np.zeros(len(block)))

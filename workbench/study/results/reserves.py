"""How much coal the closed periods leave, of what grade, and what a plan makes of it."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.bases import pounds_and_heat
from workbench.deposit.block_model.losses import apply_losses
from workbench.deposit.grid import block_sums
from workbench.deposit.washability import UNWASHED
from workbench.rounding import round_step
from workbench.schedule.flows import parcels_of
from workbench.schedule.ledger import blending_t
from workbench.study.results.piled_coal import left_on_piles
from workbench.study.study import Study

CUT_OFFS = 24  # about this many points on a grade-tonnage curve


@dataclass(frozen=True, eq=False)
class BlockOutcomes:
    """Each block's clean tonnes, parted by what the plan does with them."""

    saleable_t: Floats  # sent on, stockpiled, or piled and reclaimed
    rejected_t: Floats
    unplanned_t: Floats  # still in the ground when the plan ends
    discard_t: Floats  # where the plan chooses the washing, which makes all but the first raw
    left_on_piles_t: Floats


@dataclass(frozen=True, eq=False)
class GradeTonnage:
    """The coal of the blocks that are no worse than each cut-off, from the strictest."""

    cut_off: Floats
    clean_t: Floats
    mean: Floats  # NaN where no block passes
    less_is_better: bool


def in_situ_t(study: Study) -> Floats:
    """Return each block's coal and parting before mining losses, or NaN in a ready block model."""
    terrain, blocks, settings = study.model.terrain, study.blocks, study.settings
    if terrain is None:
        return np.full(len(blocks), np.nan)
    cells_t_m2 = [
        grids.share
        * apply_losses(
            grids.thickness_m,
            grids.quality,
            seam,
            settings.losses_in_force,
            grids.parting_m,
            settings.assay,
            grids.parting_quality,
        ).in_situ_t_m2
        for grids, seam in zip(terrain.seams, settings.seam, strict=True)
    ]
    tonnes = block_sums(np.array(cells_t_m2)) * terrain.grid.cell_area_m2
    if terrain.mined is not None:
        tonnes = tonnes * (1 - terrain.mined)
    return tonnes[blocks.seam, *terrain.grid.index(blocks.row, blocks.column)]


def block_outcomes(study: Study) -> BlockOutcomes:
    """Return what the open periods of the plan make of each block."""
    digs, clean_t = study.digs.where(study.digs.period > len(study.closed)), study.blocks.clean_t
    sold, rejected = (np.bincount(digs.block, s, len(clean_t)) for s in (digs.sold, digs.rejected))
    flows = study.flows
    washed = parcels_of(study.blocks, flows.where(flows.period > len(study.closed)))
    lost_t = (washed.raw_t - washed.clean_t) * (washed.cut != UNWASHED)
    discard_t = np.bincount(washed.block, lost_t, len(clean_t)).astype(float)
    unplanned_t = clean_t * (study.standing - sold - rejected).clip(0)
    left = parcels_of(study.blocks, left_on_piles(study.plan))
    left_t = np.bincount(left.block, left.clean_t, len(clean_t)).astype(float)
    saleable_t = clean_t * sold - discard_t - left_t
    return BlockOutcomes(saleable_t, clean_t * rejected, unplanned_t, discard_t, left_t)


def outside_limits(study: Study) -> dict[str, Bools]:
    """Return, for each quality of the contract, which blocks break its limits by themselves."""
    outside = {}
    for name, limit in study.settings.contract.quality.items():
        grade = study.blocks.quality[name]
        if sides := limit.sides(tightened=False):
            outside[name] = np.any([sign * (grade - at) > 0 for at, sign in sides], axis=0)
    for heat_limit in study.settings.heat_limits:
        pounds, heat = pounds_and_heat(study.blocks.quality, heat_limit, study.settings)
        outside[heat_limit.name] = pounds > heat_limit.most_lb * heat
    return outside


def off_specification(study: Study) -> Bools:
    """Return which blocks break any limit by themselves."""
    within = np.zeros(len(study.blocks), bool)
    return np.asarray(np.any([within, *outside_limits(study).values()], axis=0))


def saved_share(outcomes: BlockOutcomes, chosen: Bools) -> float:
    """Return the share that is sold of the chosen blocks' dug coal, or NaN if none is dug."""
    saleable_t = outcomes.saleable_t[chosen].sum()
    unsold_t = outcomes.rejected_t + outcomes.discard_t + outcomes.left_on_piles_t
    dug_t = saleable_t + unsold_t[chosen].sum()
    return float(saleable_t / dug_t) if dug_t else np.nan


def grade_tonnage(study: Study, quality: str) -> GradeTonnage:
    """Return a quality's curve. Less is better, unless the contract sets only a minimum."""
    blocks, limit = study.blocks, study.settings.contract.quality.get(quality)
    sign = -1 if limit and limit.max is None and limit.min is not None else 1
    order = np.argsort(sign * blocks.quality[quality], kind="stable")
    grade, weight_t = blocks.quality[quality], blending_t(blocks, study.settings, quality)
    standing_t, weight_t = blocks.clean_t * study.standing, weight_t * study.standing
    cut_off = _round_steps(grade.min(), grade.max())[::sign]
    passing = np.searchsorted(sign * grade[order], sign * cut_off, side="right")
    clean_t, mass_t, content = (
        np.append(0, values[order].cumsum())[passing]
        for values in (standing_t, weight_t, weight_t * grade)
    )
    return GradeTonnage(cut_off, clean_t, content / np.where(mass_t > 0, mass_t, np.nan), sign > 0)


def _round_steps(low: float, high: float) -> Floats:
    """Return values 1, 2 or 5 times a power of ten apart, that span `low` to `high`."""
    rough = max(high - low, 1e-6 * abs(high), 1e-6) / CUT_OFFS
    step = round_step(rough, "nearest")
    return np.asarray(step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)).round(10)

"""From a survey to seam grids and coal blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from workbench.arrays import Bools, Floats, Ints
from workbench.deposit.bases import on_contract_basis
from workbench.deposit.block_model.densities import density_problems, with_measured_densities
from workbench.deposit.block_model.grouping import group_cells, parts_out_of_order
from workbench.deposit.block_model.layout import (
    add_margin,
    grid_around_coal,
    numbered_from_coal,
    with_benches,
)
from workbench.deposit.block_model.losses import SeamYield, apply_losses
from workbench.deposit.blocks import TONNE_DECIMALS
from workbench.deposit.checks.model_warnings import fitting_warnings, percent_text
from workbench.deposit.checks.size_limits import stray_point_errors
from workbench.deposit.checks.survey_checks import holes_file, survey_problems
from workbench.deposit.geology.evidence import gather_evidence
from workbench.deposit.geology.extents import seam_outlines
from workbench.deposit.geology.fitting import (
    OF_PARTING,
    PARTING,
    THICKNESS,
    FittedSeam,
    Geology,
    fit_geology,
)
from workbench.deposit.geology.outline import cell_shares
from workbench.deposit.geology.stack import erode, stack_seams
from workbench.deposit.grid import Grid, block_sums, spread_to_cells
from workbench.deposit.model import Model, SeamGrids, Terrain
from workbench.deposit.survey import Survey
from workbench.errors import InputError, Problem, any_error, warning
from workbench.progress import SILENT, Progress
from workbench.settings.deposit import Losses
from workbench.settings.mine import Settings

NOTABLE_M = 0.01  # a seam that is lowered or eroded by less gives no warning
FRINGE_CELLS = 4  # round the coal, in which the seams are still estimated


@dataclass(frozen=True, eq=False)
class _Strata:
    """The deposit at an array of points. All but the ground have the seam as their first axis."""

    ground_m: Floats
    top_m: Floats
    thickness_m: Floats
    quality: Sequence[dict[str, Floats]]  # in situ
    parting_m: Sequence[Floats | None]
    parting_quality: Sequence[dict[str, Floats]]  # where it was assayed
    lowered: Bools
    eroded: Bools


def build_model(survey: Survey, settings: Settings, progress: Progress = SILENT) -> Model:
    """Return the seam grids and coal blocks of a survey.

    Raises InputError if the survey cannot be modelled, or holds no minable coal.
    """
    progress.report(0.0, "Fitting the seams to the holes")
    geology, grid, problems = _check_and_fit(survey, settings)
    losses = settings.losses_in_force

    progress.report(0.2, "Gridding the seams")
    inside = np.array([cell_shares(_with_coal(seam), grid) for seam in geology.seams])
    cells = _strata_at(geology, *grid.to_world(*grid.cell_centres()), inside > 0, losses, progress)
    cells = _on_contract_basis(cells, settings)
    partings = cells.parting_m, cells.parting_quality
    strata = zip(settings.seam, cells.thickness_m, cells.quality, *partings, strict=True)
    products = [
        apply_losses(thickness_m, quality, seam, losses, parting_m, settings.assay, of_parting)
        for seam, thickness_m, quality, parting_m, of_parting in strata
    ]
    clean_t = inside * grid.cell_area_m2 * [product.clean_t_m2 for product in products]
    in_kept_block = spread_to_cells(block_sums(clean_t).round(TONNE_DECIMALS) > 0)
    share = inside * ((clean_t > 0) & in_kept_block)
    problems += _adjustment_warnings(inside, cells, products, settings)
    problems += _thin_coal_warnings(inside * grid.cell_area_m2, products, settings)
    if not share.any():
        remedy = "Check the depths and collars against the losses and the parting."
        raise InputError(
            [Problem("There is no minable coal.", remedy, holes_file(settings)), *problems]
        )

    progress.report(0.8, "Grouping cells into blocks")
    has_coal = block_sums(share) > 0
    geometry = _block_centres(geology, grid, has_coal, losses, progress)
    lowest_m = min(
        (cells.top_m - cells.thickness_m)[share > 0].min(),
        (geometry["top_m"] - geometry["thickness_m"])[has_coal].min(),
    )
    lowest_m -= grid.bench_m * len({lower for _, lower in parts_out_of_order(settings)})
    grid = with_benches(
        numbered_from_coal(grid, has_coal), lowest_m, cells.ground_m.max(), settings
    )
    seams = tuple(map(SeamGrids, cells.top_m, cells.thickness_m, share, cells.quality, *partings))
    blocks = group_cells(grid, share, products, geometry, settings)
    progress.report(1.0, f"Modelled {len(blocks):,} coal blocks")
    return Model(blocks, Terrain(grid, cells.ground_m, seams), tuple(problems))


def _check_and_fit(survey: Survey, settings: Settings) -> tuple[Geology, Grid, list[Problem]]:
    """Return the fitted geology, its grid without benches, and the warnings so far."""
    of_densities = list(density_problems(survey, settings))
    survey = with_measured_densities(survey, settings)
    evidence = gather_evidence(survey, settings)
    outlines = seam_outlines(survey, settings, evidence)
    problems = survey_problems(survey, settings, evidence, outlines)
    problems += stray_point_errors(survey, settings, outlines)
    problems += of_densities
    if any_error(problems):
        raise InputError(problems)
    core = grid_around_coal(shapely.union_all(outlines), settings)
    grid, geology = add_margin(core, fit_geology(survey, settings, evidence, outlines), settings)
    return geology, grid, [*problems, *fitting_warnings(geology, evidence, survey, settings)]


def _with_coal(seam: FittedSeam) -> BaseGeometry:
    return seam.outline if seam.barren.is_empty else seam.outline - seam.barren


def _points_near_coal(has_coal: Bools) -> tuple[Ints, Ints]:
    """Return the flat indices of the points near coal, and for every point the nearest of them.

    The margin can be most of the grid, and no seam is mined there.
    """
    near = ndimage.maximum_filter(has_coal, 2 * FRINGE_CELLS + 1) | ~has_coal.any()
    nearest = ndimage.distance_transform_edt(~near, return_distances=False, return_indices=True)
    return np.flatnonzero(near), (near.cumsum() - 1).reshape(near.shape)[tuple(nearest)]


def _strata_at(
    geology: Geology, x: Floats, y: Floats, inside: Bools, losses: Losses, progress: Progress
) -> _Strata:
    """Return the stacked and eroded seams at x and y. `inside` is seams × the shape of x."""
    points = np.column_stack([x.ravel(), y.ravel()])
    ground_m = geology.ground.at(points, progress).reshape(x.shape)
    near, nearest = _points_near_coal(np.asarray(inside.any(axis=0)))
    roof_m, coal = geology.seams_at(points[near], progress)
    roof_m = roof_m[:, nearest]
    whole_m = np.array([values[THICKNESS][nearest] for values in coal])
    present = inside & (whole_m > losses.roof_m + losses.floor_m)
    stacked_m, whole_m = stack_seams(roof_m, whole_m, present)
    top_m, thickness_m = erode(ground_m, stacked_m, whole_m)
    return _Strata(
        ground_m,
        top_m,
        thickness_m,
        [{name: values[name][nearest] for name in geology.qualities} for values in coal],
        [values[PARTING][nearest] if PARTING in values else None for values in coal],
        [_of_parting(values, geology.qualities, nearest) for values in coal],
        lowered=stacked_m < roof_m - NOTABLE_M,
        eroded=top_m < stacked_m - NOTABLE_M,
    )


def _of_parting(values: dict[str, Floats], names: Sequence[str], at: Ints) -> dict[str, Floats]:
    keys = {name: OF_PARTING.format(name) for name in names}
    return {name: values[key][at] for name, key in keys.items() if key in values}


def _on_contract_basis(cells: _Strata, settings: Settings) -> _Strata:
    """Return the strata with the qualities of the seams and of their partings converted."""
    shape, partings = cells.ground_m.shape, []
    for quality, own in zip(cells.quality, cells.parting_quality, strict=True):
        converted = on_contract_basis(quality | own, settings, shape) if own else {}
        partings.append({name: converted[name] for name in own})
    seams = [on_contract_basis(quality, settings, shape) for quality in cells.quality]
    return replace(cells, quality=seams, parting_quality=partings)


def _block_centres(
    geology: Geology, grid: Grid, has_coal: Bools, losses: Losses, progress: Progress
) -> dict[str, Floats]:
    """Return each block's x, y, top_m and thickness_m, as seams × rows × columns."""
    row, column = np.nonzero(has_coal.any(axis=0))
    x, y = grid.to_world((column + 0.5) * grid.along_m, (row + 0.5) * grid.across_m)
    strata = _strata_at(geology, x, y, has_coal[:, row, column], losses, progress)
    geometry = {"x": x, "y": y, "top_m": strata.top_m, "thickness_m": strata.thickness_m}
    for name, values in geometry.items():
        geometry[name] = np.zeros(has_coal.shape)
        geometry[name][:, row, column] = values
    return geometry


def _adjustment_warnings(
    inside: Floats, cells: _Strata, products: Sequence[SeamYield], settings: Settings
) -> Iterator[Problem]:
    """Yield a warning wherever the model departs from what the holes and settings say."""
    for index, (name, product) in enumerate(zip(settings.seam_names, products, strict=True)):
        treatments = (
            (
                "seam lowered",
                cells.lowered[index],
                "would rise into a seam above it",
                "It is lowered there; check the order of the seams and their depths.",
            ),
            (
                "seam eroded",
                cells.eroded[index],
                "would stand above the ground",
                "That coal is taken as eroded; check the collars and the boundary.",
            ),
            (
                "seam lost in mining",
                product.too_thin & ~cells.eroded[index],
                "is no thicker than its parting and mining losses",
                "It counts as waste there.",
            ),
            (
                "parting thinned",
                product.parting_reduced,
                "has less ash than its parting alone would give it",
                "The parting is thinned there to fit the ash; check the parting.",
            ),
        )
        for kind, where, what, remedy in treatments:
            if share := inside[index][where].sum() / max(inside[index].sum(), 1e-9):
                message = f"Seam {name} {what} over {percent_text(share)} of its area."
                yield warning(message, remedy, holes_file(settings), kind=kind)


def _thin_coal_warnings(
    area_m2: Floats, products: Sequence[SeamYield], settings: Settings
) -> Iterator[Problem]:
    for index, (seam, product) in enumerate(zip(settings.seam, products, strict=True)):
        if tonnes := (area_m2[index] * product.in_situ_t_m2)[product.under_minimum].sum():
            message = (
                f"Seam {seam.name} has {tonnes:,.0f} t in situ that is thinner than "
                f"{seam.min_thickness_m:g} m."
            )
            key = f"seam[{index + 1}].min_thickness_m"
            yield warning(message, "It counts as waste.", column=key, kind="thin coal")

"""Laying float-sink tests on the blocks, and adjusting each block's fractions to its own coal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.bases import dry_share
from workbench.deposit.block_model.tilting import scaled, tilted
from workbench.deposit.blocks import Blocks
from workbench.deposit.float_sink import FloatSink, FloatSinkFile, combined, on_same_densities
from workbench.deposit.washability import Washability
from workbench.errors import Problem, note, warning
from workbench.settings.mine import Settings
from workbench.settings.plant import Plant
from workbench.settings.quality_kinds import ONLY_IN_COAL

USUAL_HIGHEST_CUT = 2.0  # t/m³, about the most that a dense medium reaches
FAR_ASH = 10.0  # points between a seam's mean ash and its table's that deserve a warning


@dataclass(frozen=True, eq=False)
class _Fractions:
    """The fractions of one seam's blocks. Arrays but `edges` are [block, fraction]."""

    edges: Floats
    mass: Floats
    ash: Floats
    quality: Mapping[str, Floats]


def with_fractions(
    blocks: Blocks, file: FloatSinkFile, settings: Settings, problems: list[Problem]
) -> Blocks:
    """Return the blocks of unwashed coal with their fractions, and add any doubts to `problems`."""
    plant, ash = settings.plant or Plant(), ash_of(blocks, settings)
    to_contract = _basis_factor(blocks, ash, file, settings, problems)
    parts = []
    for seam in np.unique(blocks.seam).tolist():
        own = np.flatnonzero(blocks.seam == seam)
        laid = _laid(tests_of(file, settings, seam), blocks, own, file.name, problems)
        laid = replace(laid, ash=np.minimum(laid.ash * to_contract[own, None], 100))
        if ash:
            problems += _doubts(laid, blocks, own, ash, file.name)
            mass, fraction_ash = tilted(laid.mass, laid.ash, blocks.quality[ash][own])
            laid = replace(laid, mass=mass, ash=fraction_ash)
        parts.append((own, replace(laid, quality=_qualities(laid, blocks, own, ash, settings))))
    width = max(part.mass.shape[1] for _, part in parts)
    edges, mass = np.zeros((len(blocks), width + 1)), np.zeros((len(blocks), width))
    names = [name for name in blocks.quality if any(name in part.quality for _, part in parts)]
    quality = {name: np.repeat(blocks.quality[name][:, None], width, axis=1) for name in names}
    for own, part in parts:
        count = part.mass.shape[1]
        edges[own], mass[own, :count] = np.pad(part.edges, (0, width - count), "edge"), part.mass
        for name, values in part.quality.items():
            quality[name][own, :count] = values
    curves = Washability(edges, mass, quality, ash, plant.ep, _cut_range(file, plant))
    return replace(blocks, washability=curves)


def ash_of(blocks: Blocks, settings: Settings) -> str:
    """Return the name of the blocks' ash, the contract's before any other, or "" with none."""
    names = [settings.quality_of("ash"), *blocks.quality]
    is_ash = (n for n in names if n in blocks.quality and settings.assay.kind_of(n) == "ash")
    return next(is_ash, "")


def solids_percent(quality: Mapping[str, Floats], basis: str) -> Floats:
    """Return what is not water in coal on that basis, or 100 where its moisture is unknown."""
    return np.asarray(100 * np.nan_to_num(dry_share(quality, basis), nan=1.0))


def tests_of(file: FloatSinkFile, settings: Settings, seam: int) -> list[FloatSink]:
    """Return a seam's tests. A repeated part with none has those of the seam that it repeats."""
    whole = settings.seam_names.index(settings.seam[seam].whole)
    own = [test for test in file.tests if test.seam == seam]
    return own or [test for test in file.tests if test.seam == whole]


def _cut_range(file: FloatSinkFile, plant: Plant) -> tuple[float, float]:
    densities = np.concatenate([test.densities for test in file.tests])
    least = plant.min_density or min(float(densities.min()), plant.max_density or np.inf)
    return least, plant.max_density or max(USUAL_HIGHEST_CUT, float(densities.max()), least)


def _basis_factor(
    blocks: Blocks, ash: str, file: FloatSinkFile, settings: Settings, problems: list[Problem]
) -> Floats:
    """Return what the tests' ash is multiplied by to be on the contract's basis, by block."""
    wanted = settings.basis_of(ash)
    given = file.ash_basis or settings.conversions.get(ash, (wanted,))[0]
    factor = np.ones(len(blocks))
    if ash and given != wanted:
        factor = factor * dry_share(blocks.quality, wanted) / dry_share(blocks.quality, given)
    if np.isnan(factor).any():
        message = f"The ash is {given} here and {wanted} in the plan, and is used as it stands."
        remedy = "To have it converted, give the moistures in the data or under [assay]."
        problems.append(warning(message, remedy, file.name, kind="float-sink basis"))
    return np.nan_to_num(factor, nan=1.0)


def _laid(
    tests: Sequence[FloatSink], blocks: Blocks, own: Ints, file: str, problems: list[Problem]
) -> _Fractions:
    """Return a seam's fractions at its blocks: between the holes, or else the same in all."""
    placed = [test for test in tests if test.x is not None]
    if len(tests) > 1 and len(placed) == len(tests) and {"x", "y"} <= set(blocks.geometry):
        points = np.column_stack([blocks.geometry["x"][own], blocks.geometry["y"][own]])
        return _between_holes(on_same_densities(placed), points)
    if len(tests) > 1:
        name = blocks.seam_names[blocks.seam[own[0]]]
        message = f"Seam {name} has the mean of its {len(tests)} holes' tests in every block."
        remedy = "To follow the holes, give x and y both here and in the block model."
        problems.append(note(message, remedy, file, kind="float-sink mean"))
    test = combined(tests, np.ones(len(tests)))
    mass, ash = (np.tile(values, (len(own), 1)) for values in (test.mass, test.ash))
    quality = {name: np.tile(values, (len(own), 1)) for name, values in test.quality.items()}
    return _Fractions(test.edges, mass, ash, quality)


def _between_holes(tests: Sequence[FloatSink], points: Floats) -> _Fractions:
    """Return at each point the mixture of the holes' coal, weighted by 1 / distance²."""
    from workbench.deposit.gridding.estimate import fit_variables

    def mixed(chosen: Sequence[FloatSink], amounts: Sequence[Floats]) -> Floats:
        places = np.array([(test.x, test.y) for test in chosen], dtype=float)
        by_fraction = {str(at): column for at, column in enumerate(np.transpose(amounts))}
        found = fit_variables("inverse distance", places, by_fraction).at(points)
        return np.column_stack([found[name] for name in by_fraction])

    def mean(chosen: Sequence[FloatSink], values: Sequence[Floats]) -> Floats:
        masses = [test.mass + 1e-12 for test in chosen]  # an empty fraction still gets a value
        return mixed(chosen, list(np.multiply(masses, values))) / mixed(chosen, masses)

    quality = {}
    for name in dict.fromkeys(name for test in tests for name in test.quality):
        assayed = [test for test in tests if name in test.quality]
        quality[name] = mean(assayed, [test.quality[name] for test in assayed])
    mass, ash = mixed(tests, [test.mass for test in tests]), mean(tests, [t.ash for t in tests])
    return _Fractions(tests[0].edges, mass, ash, quality)


def _qualities(
    laid: _Fractions, blocks: Blocks, own: Ints, ash: str, settings: Settings
) -> dict[str, Floats]:
    """Return the qualities that washing changes, each scaled to the block's own value.

    Where the tests lack it, what only coal has follows the share that is neither ash nor water.
    """
    quality = {name: values[own] for name, values in blocks.quality.items()}
    solids = solids_percent(quality, settings.basis_of(ash))
    burning = np.maximum(np.reshape(solids, (-1, 1)) - laid.ash, 0)
    by_kind = {"ash": laid.ash, **dict.fromkeys(ONLY_IN_COAL, burning)}
    changed = {}
    for name, of_block in quality.items():
        shape = laid.quality.get(name, by_kind.get(settings.assay.kind_of(name) or ""))
        if shape is not None:
            changed[name] = laid.ash if name == ash else scaled(shape, laid.mass, of_block)
    return changed


def _doubts(laid: _Fractions, blocks: Blocks, own: Ints, ash: str, file: str) -> list[Problem]:
    """Return warnings where a seam's tests seem to be of other coal than its blocks."""
    name, raw_t = blocks.seam_names[blocks.seam[own[0]]], blocks.raw_t[own] + 1e-9
    of_blocks, of_tests = blocks.quality[ash][own], (laid.mass * laid.ash).sum(axis=1)
    modelled, tested = (np.average(values, weights=raw_t) for values in (of_blocks, of_tests))
    held = np.where(laid.mass > 0, laid.ash, np.nan)
    is_outside = (of_blocks < np.nanmin(held, axis=1)) | (of_blocks > np.nanmax(held, axis=1))
    remedy = "Check that the tests are of this seam's raw coal, with its stone bands."
    found = []
    if abs(modelled - tested) > FAR_ASH:
        message = (
            f"Seam {name} has {tested:.1f} % ash in its float-sink tests, but {modelled:.1f} % in "
            "its raw coal. The fractions were adjusted to that."
        )
        found.append(warning(message, remedy, file, kind="float-sink ash"))
    if is_outside.any():
        message = (
            f"Seam {name}: {is_outside.sum():,} of {len(own):,} blocks, such as "
            f"{blocks.name[own[is_outside.argmax()]]}, are cleaner or dirtier than every fraction. "
            "Washing cannot improve them."
        )
        found.append(warning(message, remedy, file, kind="ash beyond the fractions"))
    return found

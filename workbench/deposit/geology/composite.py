"""Plies and samples made into one value for each hole and seam."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.settings.quality import Assay
from workbench.settings.quality_kinds import ONLY_IN_COAL, Kind

# Rounding keeps sums from leaving a trace in a value that needed no compositing.
QUALITY_DECIMALS, LENGTH_DECIMALS = 9, 7
MOST_COAL_IN_BAND = 0.2  # of a band's sample, whose ends seldom quite match those of the log


@dataclass(frozen=True, eq=False)
class Plies:
    """Layers of coal that do not overlap, by depth. An entry is one seam in one hole."""

    entry: Ints
    from_m: Floats
    to_m: Floats


@dataclass(frozen=True, eq=False)
class Samples:
    """Assayed lengths of core. One with no depths stands for its whole seam. NaN is unknown."""

    entry: Ints
    from_m: Floats
    to_m: Floats
    density: Floats
    quality: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Composites:
    """One value for each seam in each hole. Qualities are in situ, with the parting."""

    roof_m: Floats  # depth
    floor_m: Floats
    parting_m: Floats
    quality: Mapping[str, Floats]
    coal_quality: Mapping[str, Floats]  # without the parting; NaN unless a band was assayed alone
    sampled_share: Floats  # of the coal, for the quality that has least
    outside: Bools  # by sample: it misses its seam, and does not count


def composite(
    plies: Plies,
    samples: Samples,
    coal_density: Floats,
    parting_density: float,
    assay: Assay | None = None,
) -> Composites:
    """Return each entry's depths, parting and mean qualities.

    Samples are weighted by thickness × density. `coal_density`, in t/m³ by entry, stands in where
    they have none.

    Coal that was not sampled is like the coal that was. Rock that was not sampled is all ash, has
    no heat or volatiles, and is like the coal in every other quality. `assay` gives the kinds.
    """
    count, entry = len(coal_density), samples.entry
    roof_m, floor_m = np.full((2, count), np.nan)
    np.fmin.at(roof_m, plies.entry, plies.from_m)
    np.fmax.at(floor_m, plies.entry, plies.to_m)
    coal_m = _sums(plies.entry, plies.to_m - plies.from_m, count)
    parting_m = np.round(np.nan_to_num(floor_m - roof_m) - coal_m, LENGTH_DECIMALS)
    in_coal_m, in_rock_m = _coal_and_rock_m(plies, samples, roof_m, floor_m)
    usual_t = in_coal_m * coal_density[entry] + in_rock_m * parting_density
    mass_t = np.where(samples.density > 0, (in_coal_m + in_rock_m) * samples.density, usual_t)
    is_band = in_coal_m < MOST_COAL_IN_BAND * (in_coal_m + in_rock_m)
    quality, coal_quality, sampled_share = {}, {}, np.ones(count)
    for name, values in samples.quality.items():
        known_t = np.where(np.isnan(values), 0.0, mass_t)
        of_coal_t, values = known_t * (in_coal_m > 0), np.nan_to_num(values)
        sampled_m = _sums(entry, in_coal_m * (known_t > 0), count)
        coal_left_t = np.maximum(coal_m - sampled_m, 0) * coal_density
        rock_left_m = parting_m - _sums(entry, in_rock_m * (known_t > 0), count)
        rock_left_t = np.maximum(rock_left_m, 0) * parting_density
        with np.errstate(invalid="ignore", divide="ignore"):
            coal = _sums(entry, of_coal_t * values, count) / _sums(entry, of_coal_t, count)
            total = _sums(entry, known_t * values, count) + coal_left_t * coal
            total += rock_left_t * unsampled_rock((assay or Assay()).kind_of(name), coal)
            mean = total / (_sums(entry, known_t, count) + coal_left_t + rock_left_t)
            sampled_share = np.fmin(sampled_share, np.where(sampled_m > 0, sampled_m / coal_m, 1))
        quality[name] = np.round(mean, QUALITY_DECIMALS)
        clear_t = known_t * ~is_band
        has_band = (_sums(entry, known_t * is_band, count) > 0) & (_sums(entry, clear_t, count) > 0)
        if has_band.any():
            beside_band_t = np.where(has_band, _sums(entry, clear_t, count), np.nan)
            clear = _sums(entry, clear_t * values, count) / beside_band_t
            coal_quality[name] = clear.round(QUALITY_DECIMALS)
    return Composites(roof_m, floor_m, parting_m, quality, coal_quality, sampled_share, mass_t == 0)


def _sums(entry: Ints, values: Floats, count: int) -> Floats:
    return np.bincount(entry, values, count).astype(np.float64)


def unsampled_rock(kind: Kind | None, of_coal: Floats) -> Floats | float:
    """Return the value of a quality in rock that was not sampled, beside coal of this value."""
    if kind == "ash":
        return 100.0
    return 0.0 if kind in ONLY_IN_COAL else of_coal


def _coal_and_rock_m(
    plies: Plies, samples: Samples, roof_m: Floats, floor_m: Floats
) -> tuple[Floats, Floats]:
    """Return the metres of coal and of parting in each sample. Without plies it is all coal."""
    # Seams are laid end to end, so that one running total of coal serves them all.
    span_m = np.nan_to_num(floor_m - roof_m)
    start_m = np.cumsum(span_m) - span_m

    def along(entry: Ints, depth_m: Floats) -> Floats:
        below_m = np.nan_to_num(depth_m - roof_m[entry])
        return start_m[entry] + np.clip(below_m, 0, span_m[entry])

    order = np.lexsort((plies.from_m, plies.entry))
    edges_m = np.column_stack([along(plies.entry, at) for at in (plies.from_m, plies.to_m)])[order]
    total_m = np.cumsum(edges_m[:, 1] - edges_m[:, 0])
    edges_m, totals_m = np.r_[0, edges_m.ravel()], np.r_[0, 0, np.repeat(total_m, 2)][:-1]
    entry, whole = samples.entry, np.isnan(samples.to_m - samples.from_m)
    top_m = along(entry, np.where(whole, roof_m[entry], samples.from_m))
    base_m = along(entry, np.where(whole, floor_m[entry], samples.to_m))
    coal_m = np.interp(base_m, edges_m, totals_m) - np.interp(top_m, edges_m, totals_m)
    own_m: Floats = np.where(whole, 1.0, samples.to_m - samples.from_m)
    in_coal_m = np.where(span_m[entry] > 0, coal_m, own_m)
    return in_coal_m.round(LENGTH_DECIMALS), (base_m - top_m - coal_m).round(LENGTH_DECIMALS)

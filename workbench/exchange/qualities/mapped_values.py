"""A quality that is given as a surface: its unit, and values that no coal has."""

from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.blocks import DECIMALS
from workbench.errors import Problem, note, warning
from workbench.exchange.input_file import refusal
from workbench.exchange.qualities.contradictions import limits_on
from workbench.exchange.qualities.heat_units import MJ
from workbench.exchange.qualities.plausibility import NO_COAL_HAS, coal_range
from workbench.exchange.tables.headings import TONNES_A_CUBIC_METRE_IN, parse_heading, unit_named
from workbench.settings.mine import Settings
from workbench.settings.quality import Assay
from workbench.settings.quality_kinds import IN_PER_CENT, Kind, unit_factor, unit_in, units_that_fit

_SAY_UNIT = "Give its unit as value_unit under its [[surface]]."


def mapped_quality(
    path: Path,
    part: str,
    values: Floats,
    written: str,
    settings: Settings | None,
    problems: list[Problem],
) -> Floats:
    """Return a map's values in the unit that mine.toml works in, and warn of those of no coal.

    `written` is the unit that the file or its [[surface]] states, or "".
    """
    kind = (settings.assay if settings else Assay()).kind_of(part)
    wanted = _wanted_unit(part, kind, settings)
    written = unit_in(written) or unit_named(written) or written
    if kind == "heat":
        written = _unit_of_heat(path, values, written, wanted, problems)
    if written and wanted and written != wanted:
        if (factor := _factor(written, wanted)) is None:
            message = f"The values are in {written}, which cannot be converted to {wanted}."
            raise refusal(path, message, f"Give them in {wanted}.")
        values = (values * factor).round(DECIMALS)
        message = f"The {part} was read in {written}, and converted to {wanted}."
        problems.append(note(message, file=path.name, kind="unit"))
    problems += _beyond_coals(path.name, kind, values, wanted or written)
    return values


def unit_in_heading(heading: str) -> str:
    """Return the unit that the name of a column or an attribute states, or ""."""
    return parse_heading(heading).unit or unit_in(heading)


def _wanted_unit(part: str, kind: Kind | None, settings: Settings | None) -> str:
    """Return mine.toml's unit for a quality, or the only one that its kind or its limit allows."""
    stated = settings.data_unit(part) if settings else ""
    if kind == "density":
        return "t/m3"  # in which it gives the tonnes
    if stated:
        return unit_in(stated) or stated
    if kind == "heat":
        is_mj = any(units_that_fit(limit) == [MJ] for limit in limits_on(part, settings))
        return MJ if is_mj else ""
    return "%" if kind in IN_PER_CENT else ""


def _factor(written: str, wanted: str) -> float | None:
    if wanted == "t/m3":
        return TONNES_A_CUBIC_METRE_IN.get(written)
    return unit_factor(written, wanted)


def _unit_of_heat(
    path: Path, values: Floats, written: str, wanted: str, problems: list[Problem]
) -> str:
    """Return the unit of a map of heat: the stated one, or else the only one that fits it."""
    given, unit = values[values > 0], written or wanted
    fitting = units_that_fit(usual := float(np.median(given))) if len(given) else []
    if not unit or not fitting or unit in fitting:
        return written
    message = f"The values are about {usual:g}, which no coal has in {unit}."
    if written and fitting == [MJ] and written in units_that_fit(1000 * usual):
        raise refusal(path, message, f"Remove any mark between the thousands, or say {MJ}.")
    if len(fitting) > 1:
        raise refusal(path, f"{message} They could be in {' or '.join(fitting)}.", _SAY_UNIT)
    message += f" They were read in {fitting[0]}."
    problems.append(warning(message, _SAY_UNIT, path.name, kind="unit contradicted"))
    return fitting[0]


def _beyond_coals(file: str, kind: Kind | None, values: Floats, unit: str) -> list[Problem]:
    """Return a warning if a map of a quality leaves the range of coals."""
    if (usual := coal_range(kind, unit)) is None:
        return []
    least, most = usual
    odd = values[(values < least) | (values > most)]
    if not len(odd):
        return []
    span = f"{odd.min():g}" if odd.min() == odd.max() else f"{odd.min():g} to {odd.max():g}"
    message = (
        f"In {len(odd):,} of its {np.isfinite(values).sum():,} values the {kind} is {span}, but "
        f"coals have from {least:,.5g} to {f'{most:,.5g} {unit}'.strip()}. They are used as they "
        "stand."
    )
    remedy = f"{_SAY_UNIT} Leave blank what was not measured."
    return [warning(message, remedy, file, kind=NO_COAL_HAS)]

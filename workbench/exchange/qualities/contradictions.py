"""Figures of one sample that contradict each other, or what mine.toml says."""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.qualities.column import STONY_ASH, QualityColumn, first_of
from workbench.exchange.qualities.masses import read_tonnes
from workbench.exchange.tables.headings import parse_heading
from workbench.settings.mine import Settings
from workbench.settings.quality import INHERENT_MOISTURE, TOTAL_MOISTURE, Assayed, basis_named
from workbench.settings.quality_kinds import COAL_MJ_KG, MJ_KG_IN, units_that_fit

PROXIMATE_ROUNDING = 2.0  # points by which the parts of an analysis may miss 100 %
HEAT_ROUNDING = 2.0  # MJ/kg, since the heat of a dirty sample is only roughly that of its coal
LEAST_PURE_MJ_KG = 12.0  # of the dry organic matter: half of what the poorest lignite has
LIGHTEST, HEAVIEST = (1.05, 1.9), (1.8, 3.2)  # t/m³ of pure coal, and of the minerals in it
MOISTURE_DIFFERENCE = 1.0  # points between a column's mean and mine.toml that are worth a warning
YIELD_ROUNDING = 5.0  # points, as raw coal and product are weighed at different moistures
FAR_FROM_LIMIT = 20  # the ratio of values to their limit that suggests another unit
_MOISTURE_KEYS = {"moisture": TOTAL_MOISTURE, "inherent moisture": INHERENT_MOISTURE}  # by kind


def settle_moistures(columns: Sequence[QualityColumn], settings: Settings | None) -> None:
    """Distrust a total moisture that is no higher than the inherent, or the inherent if odder."""
    total, inherent = first_of(columns, "moisture"), first_of(columns, "inherent moisture")
    if (given := total or inherent) is None:
        return
    stated = settings.assay.constants if settings else {}
    total_values, inherent_values = (
        column.values if column else np.full(len(given.values), stated.get(name, np.nan))
        for column, name in ((total, TOTAL_MOISTURE), (inherent, INHERENT_MOISTURE))
    )
    wrong, sound = total_values <= inherent_values, total_values > inherent_values
    wrong &= total_values > 0
    of_inherent = wrong & (total is None)
    if total and inherent and sound.any():
        off = [np.abs(of - np.median(of[sound])) for of in (total_values, inherent_values)]
        of_inherent = wrong & (off[1] > off[0])
    message = "The total moisture, {:g} %, is no higher than the inherent moisture, {:g} %."
    remedy = "See whether an air-dried moisture stands for the total, or the two are swapped."
    for column, rows in ((total, wrong & ~of_inherent), (inherent, of_inherent)):
        if column:
            column.distrust(rows, "moistures", message, remedy, total_values, inherent_values)


def warn_of_sums(columns: Sequence[QualityColumn], ash: Floats) -> None:
    """Warn where ash, volatile matter, fixed carbon and moisture do not make up a whole."""
    if (ash_column := first_of(columns, "ash")) is None:
        return
    parts = [first_of(columns, kind) for kind in ("volatile matter", "fixed carbon")]
    solid = ash + sum(np.nan_to_num(part.values) for part in parts if part and part.unit == "%")
    moistures = [first_of(columns, kind) for kind in ("moisture", "inherent moisture")]
    wettest = np.fmax.reduce([ash * np.nan, *(of.values for of in moistures if of)])
    is_whole = np.all([~np.isnan(part.values if part else ash * np.nan) for part in parts], axis=0)
    remedy = "Check them, and that they are on one basis."
    message = "Ash, volatile matter and fixed carbon come to {:.4g} %, more than the whole."
    ash_column.warn_rows(solid > 100 + PROXIMATE_ROUNDING, "sum", message, remedy, solid)
    short = is_whole & (solid + wettest < 100 - PROXIMATE_ROUNDING) & (moistures[0] is not None)
    message = "Ash, volatile matter, fixed carbon and moisture come to only {:.4g} %."
    ash_column.warn_rows(short, "sum", message, remedy, solid + wettest)


def warn_of_heat_against_ash(columns: Sequence[QualityColumn], ash: Floats) -> None:
    """Warn of more heat than the coal in a sample can give, or far less."""
    heat, moisture = first_of(columns, "heat"), first_of(columns, "moisture")
    if heat is None or heat.unit not in MJ_KG_IN:
        return
    mj_kg, coal = heat.values * MJ_KG_IN[heat.unit], 1 - ash / 100
    wrong = (mj_kg > coal * COAL_MJ_KG[1] + HEAT_ROUNDING) & (mj_kg <= COAL_MJ_KG[1])
    if moisture:
        least = coal * (1 - moisture.values / 100) * LEAST_PURE_MJ_KG
        wrong |= (mj_kg < least) & (mj_kg >= COAL_MJ_KG[0]) & (ash <= STONY_ASH)
    message = f"No coal with {{:g}} % ash has {{:g}} {heat.unit}."
    remedy = "Check both, their units, and that they are of one sample and on one basis."
    heat.warn_rows(wrong, "heat against ash", message, remedy, ash, heat.values)


def warn_of_density_against_ash(columns: Sequence[QualityColumn], ash: Floats) -> None:
    """Warn of a density that no mixture of coal and minerals with that much ash has."""
    column = first_of(columns, "ash")
    if column is None or "density" not in column.table:
        return
    density = column.table.quiet().densities()
    least, most = (
        1 / ((1 - ash / 100) / coal + ash / 100 / rock) for coal, rock in (LIGHTEST, HEAVIEST)
    )
    wrong = ((density < least) & (density > 0)) | (density > most)
    message = "No coal with {:g} % ash has a density of {:g} t/m³."
    remedy = "Check both, and that they are of one sample."
    column.warn_rows(wrong, "density against ash", message, remedy, ash, density)


def warn_of_yield_against_tonnes(columns: Sequence[QualityColumn]) -> None:
    """Warn of a block's yield that is not its clean tonnes over its raw tonnes."""
    column = first_of(columns, "yield")
    if column is None or not ("raw_t" in column.table and "clean_t" in column.table):
        return
    quiet = column.table.quiet()
    raw_t, clean_t = (read_tonnes(quiet, name) for name in ("raw_t", "clean_t"))
    given = column.values * (1 if (column.values > 1).any() else 100)
    implied = 100 * clean_t / np.where(raw_t > 0, raw_t, np.nan)
    message = "The yield is {:g} %, but the clean tonnes are {:.3g} % of the raw. They are used."
    wrong = np.abs(given - implied) > YIELD_ROUNDING
    column.warn_rows(wrong, "yield contradicted", message, "Correct one.", given, implied)


def warn_against_settings(column: QualityColumn, settings: Settings) -> None:
    """Warn where mine.toml gives a column another basis or moisture, or a limit of another size."""
    name, known = column.name, column.values[column.values > 0]
    headed = basis_named(parse_heading(column.heading).basis)
    stated = settings.assay.quality.get(name, Assayed()).basis
    if headed and stated and headed != stated:
        message = f"The heading says {headed}, but mine.toml says {stated}, which is used."
        column.warn("basis contradicted", message, "Correct one, under [assay.quality] or here.")
    if not len(known):
        return
    moisture = _MOISTURE_KEYS.get(column.kind or "", "")
    constant = settings.assay.constants.get(moisture)
    if constant is not None and abs(constant - known.mean()) > MOISTURE_DIFFERENCE:
        message = (
            f"The column has {known.mean():.3g} % on average, but mine.toml has {constant:g} %. "
            f"The figure of {'the column' if name == moisture else 'mine.toml'} is used."
        )
        remedy = f"Remove {moisture} under [assay], or remove the column."
        column.warn("moisture contradicted", message, remedy)
    usual = float(np.median(known)) * settings.unit_factors.get(name, 1.0)
    for value in limits_on(name, settings):
        if _is_of_another_size(value, usual, column, settings):
            message = f"The values are about {usual:.5g}, but the contract's limit is {value:g}."
            remedy = "Check that the two are in one unit."
            if column.kind == "heat":
                remedy = "Give the data's unit under [assay.quality], and the limit its own unit."
            column.warn("limit in another unit", message, remedy)


def limits_on(name: str, settings: Settings | None) -> list[float]:
    """Return those of the contract's limits on a quality that are above 0."""
    limit = settings.contract.quality.get(name) if settings else None
    return [value for value in (limit.min, limit.max) if value and value > 0] if limit else []


def _is_of_another_size(
    limit: float, usual: float, column: QualityColumn, settings: Settings
) -> bool:
    if column.kind == "heat":
        unit = column.unit if column.name not in settings.unit_factors else ""
        possible = {unit} if unit in MJ_KG_IN else set(units_that_fit(usual))
        return bool(units_that_fit(limit)) and not possible & set(units_that_fit(limit))
    is_lax_percentage = column.unit == "%" and usual < limit <= 100
    return max(usual / limit, limit / usual) > FAR_FROM_LIMIT and not is_lax_percentage

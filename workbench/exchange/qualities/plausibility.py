"""Values that no coal has: zeros for "not sampled", shares among percentages, and extremes."""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.exchange.qualities.column import STONY_ASH, QualityColumn, StandIns, first_of
from workbench.exchange.qualities.heat_units import TWO_UNITS
from workbench.exchange.tables.table import InputTable
from workbench.settings.quality_kinds import (
    COAL_MJ_KG,
    IN_PER_CENT,
    MJ_KG_IN,
    MOISTURES,
    ONLY_IN_COAL,
    Kind,
)

# In %, a little beyond what coals from lignite to anthracite have. Rock may have less.
COAL_RANGES: dict[Kind, tuple[float, float]] = {
    "ash": (1, 100),
    "sulfur": (0.05, 15),
    "moisture": (0.5, 75),
    "inherent moisture": (0.2, 60),
    "volatile matter": (1, 75),
    "fixed carbon": (1, 98),
    "yield": (1, 100),
}
SHARE_ALIKE = 4  # the ratio within which a share times 100 is like the other values
NO_COAL_HAS, NOT_SAMPLED = "value that no coal has", "zero for not sampled"
LEAVE_EMPTY = "Leave the cell empty where nothing was measured."


def refuse_impossible(column: QualityColumn) -> None:
    """Refuse and blank percentages outside 0 to 100, and heat below 0."""
    values = column.values
    if column.unit == "%":
        wrong = (values < 0) | (values > 100) | ((values == 100) & (column.kind in MOISTURES))
        message, remedy = "{:g} is not a possible percentage.", "Give a value from 0 to 100."
    elif column.kind == "heat":
        wrong = values < 0
        message, remedy = "{:g} is not a possible calorific value.", "Correct it, or empty it."
    else:
        return
    column.table.refuse(wrong, column.key, message, remedy, values)
    column.values = np.where(wrong, np.nan, values)


def distrust_zeros(
    columns: Sequence[QualityColumn], in_use: Bools, stand_ins: StandIns | None = None
) -> None:
    """Take for "not sampled" each 0 that no coal has, and the other zeros of a row with no ash.

    Blocks can have no gaps, so a row that is surely not sampled takes the values of `stand_ins`.
    """
    ash = first_of(columns, "ash")
    ash_values = ash.values if ash else np.full(len(in_use), np.nan)
    known = [column for column in columns if column.kind in (*IN_PER_CENT, "heat")]
    unsampled = ash_values == 0
    if known and not ash:
        unsampled = np.all([column.values == 0 for column in known], axis=0)
    if stand_ins is not None:
        _replace_unsampled(
            columns, _surely_unsampled(known, ash_values) & in_use, in_use, stand_ins
        )
    remedy = LEAVE_EMPTY if stand_ins is None else "Give the block its estimated value."
    if columns and "hole" in columns[0].table:
        remedy += " If the zeros are real, set missing = [] under [holes]."
    for column in columns:
        zero = (column.values == 0) & in_use
        if column not in known or column.kind == "yield":
            zero &= unsampled
            message = "The row seems not to have been sampled, and has 0 here too."
        else:
            zero &= ~(ash_values > STONY_ASH)
            message = f"No coal has 0 {column.kind}, so this may stand for 'not sampled'."
        if zero.any() and zero.sum() == (in_use & ~np.isnan(column.values)).sum():
            if column in known:
                message = f"All the {column.kind} is 0, which no coal has. It is used as it stands."
                column.warn(NOT_SAMPLED, message, remedy)
        else:
            column.distrust(zero, NOT_SAMPLED, message, remedy)


def _surely_unsampled(known: Sequence[QualityColumn], ash: Floats) -> Bools:
    """Return the rows of coal with no heat, or with 0 in two qualities that all coals have.

    Any other lone 0 may be a rounded figure, or a made-up one.
    """
    zeros = [(of.kind, of.values == 0) for of in known if of.kind != "yield"]
    count = sum((zero for _, zero in zeros), np.zeros(len(ash)))
    no_heat = sum((zero for kind, zero in zeros if kind == "heat"), np.zeros(len(ash))) > 0
    return np.asarray(((count > 1) | no_heat) & ~(ash > STONY_ASH))


def _replace_unsampled(
    columns: Sequence[QualityColumn], unsampled: Bools, in_use: Bools, stand_ins: StandIns
) -> None:
    """Give each 0 of the unsampled rows the value of a row that was sampled, with a warning."""
    if not unsampled.any():
        return
    for column in columns:
        zero = unsampled & (column.values == 0)
        source = stand_ins(in_use & ~unsampled & (column.values > 0))
        zero &= source >= 0
        column.values = np.where(zero, column.values[source], column.values)
        message = (
            "The block seems not to have been sampled. Its 0 was replaced by {:g}, from the "
            "nearest block of its seam that was."
        )
        column.warn_rows(zero, NOT_SAMPLED, message, "Give it a value of its own.", column.values)


def read_density(table: InputTable) -> Floats:
    """Return the samples' densities in t/m³, with a 0 among other values read as unknown."""
    values = table.densities()
    column = QualityColumn(table, "density", "density", "density", values, values > 0, True)
    if (values > 0).any():
        message = "No coal has 0 density, so this may stand for 'not sampled'."
        column.distrust(values == 0, NOT_SAMPLED, message, LEAVE_EMPTY)
    return column.values


def settle_shares(column: QualityColumn, ash: Floats) -> None:
    """Convert shares of 1 that stand among percentages, and warn of a column of nothing else."""
    if column.unit != "%" or column.kind not in COAL_RANGES:
        return
    values, least = column.values, COAL_RANGES[column.kind][0]
    given = (values > 0) & column.measured
    if column.kind != "ash" and not np.isnan(ash).all():
        given &= ash <= STONY_ASH  # a sample with no ash may be of rock
    # A share is at most 1, and a hundredth of a value that coal can have.
    small = given & (values < max(least, 1 if column.kind != "sulfur" else 0))
    if not small.any():
        return
    if not (given & ~small).any():
        if (values[small] < least).all():
            message = f"All the {column.kind} is under {least:g} %."
            remedy = "If these are fractions, write 0.3 as 30, or (fraction) in the heading."
            column.warn("fractions", message, remedy)
            column.measured = column.measured & ~small
        return
    usual = np.median(values[given & ~small])
    ratio = 100 * np.median(values[small]) / usual
    if 1 / SHARE_ALIKE <= ratio <= SHARE_ALIKE:
        column.values = np.where(small, (100 * values).round(6), values)
        message = (
            f"{{:g}} is unlike the column's other values, about {usual:g}. It was taken for a "
            "fraction, and read as {:g} %."
        )
        remedy = "Give the whole column in per cent."
        column.warn_rows(small, TWO_UNITS, message, remedy, values, column.values)


def coal_range(kind: Kind | None, unit: str) -> tuple[float, float] | None:
    """Return the least and most that coals have of a quality, in `unit`, or None if not known."""
    if kind == "heat":
        sizes = [MJ_KG_IN[unit]] if unit in MJ_KG_IN else list(MJ_KG_IN.values())
        return COAL_MJ_KG[0] / max(sizes), COAL_MJ_KG[1] / min(sizes)
    return COAL_RANGES[kind] if kind in COAL_RANGES and unit == "%" else None


def warn_of_extremes(column: QualityColumn, ash: Floats, in_use: Bools) -> None:
    """Warn of each value beyond the range of coals."""
    if (usual := coal_range(column.kind, column.unit)) is None:
        return
    (least, most), values = usual, column.values
    # Without its ash, a poor sample cannot be told from rock.
    may_be_rock = ~(ash <= STONY_ASH)
    if column.kind not in ONLY_IN_COAL and np.isnan(ash).all():
        may_be_rock[:] = False
    odd = (values > most) | ((values > 0) & (values < least) & ~may_be_rock)
    # The unit is the planner's text, and so must stay out of what is formatted.
    ranges = [f"from {least:,.5g} to {most:,.5g} {column.unit}".strip()] * len(values)
    message = (
        f"{{:g}} is beyond the {column.kind} of coals, which is {{}}. It is used as it stands."
    )
    remedy = "Check the value and its unit."
    column.warn_rows(odd & column.measured & in_use, NO_COAL_HAS, message, remedy, values, ranges)

"""From columns of numbers to qualities of a known kind, in the unit that mine.toml works in."""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.deposit.blocks import DECIMALS
from workbench.exchange.qualities import contradictions, plausibility
from workbench.exchange.qualities.column import QualityColumn, StandIns, first_of
from workbench.exchange.qualities.detection_limits import read_results
from workbench.exchange.qualities.heat_units import MJ, settle_heat_unit
from workbench.exchange.tables.heading_words import QUALITY_OF
from workbench.exchange.tables.headings import (
    TONNES_A_CUBIC_METRE_IN,
    compact,
    parse_heading,
    unit_named,
)
from workbench.exchange.tables.table import InputTable, name_key
from workbench.settings.mine import Settings
from workbench.settings.quality import Assay
from workbench.settings.quality_kinds import (
    IN_PER_CENT,
    MJ_KG_IN,
    PER_CENT_IN,
    kind_by_name,
    unit_factor,
    unit_in,
    units_that_fit,
)

YIELD_DIFFERENCE = 1.0  # points by which a yield may differ from the plant's with no warning


def read_column(
    table: InputTable, key: str, name: str, complete: bool, needed: bool, settings: Settings | None
) -> QualityColumn:
    """Return the numbers of one quality, with its kind, in the unit in which they are written.

    A `complete` table has blocks, each of which must have a value if the quality is `needed`.
    """
    heading = table.heading(key)
    values, is_limit, is_vague = read_results(table, key, complete and needed)
    kind = (settings.assay if settings else Assay()).kind_of(name) or kind_by_name(heading)
    if kind == "moisture" and name != "moisture" and parse_heading(heading).is_air_dried:
        kind = "inherent moisture"
    if kind == "heat" and parse_heading(heading).unit in PER_CENT_IN:
        kind = None
    is_usual = needed or compact(name) in QUALITY_OF
    if kind in IN_PER_CENT and not is_usual and 2 * (values > 100).sum() > len(values):
        kind = None  # a name such as "vols" or "yield" that means something else here
    column = QualityColumn(table, key, name, kind, values, ~is_limit, not complete)
    column.unit = _headed_unit(column) or _stated_unit(column, settings)
    if kind == "density" and column.unit in TONNES_A_CUBIC_METRE_IN:
        _convert_density(column, _stated_unit(column, settings))
    cells, remedy = table.column(key), "Write a number in its place to use another."
    message = "'{}' is a limit of the analysis, and was read as {:g}."
    column.warn_rows(is_limit, "detection limit", message, remedy, cells, values)
    message = "'{}' gives no limit of detection, and was read as unknown."
    column.warn_rows(is_vague, "detection limit", message, "Write it as <0.1 or so.", cells)
    return column


def understand(
    columns: Sequence[QualityColumn],
    settings: Settings | None,
    in_use: Bools | None = None,
    stand_ins: StandIns | None = None,
) -> None:
    """Convert the columns of one table, check them, and note what each was taken for.

    `in_use` marks the rows that hold coal; the others need have no values that coal has.
    `stand_ins` finds the values for blocks that were not sampled.
    """
    if not columns:
        return
    table = columns[0].table
    in_use = np.ones(len(table), dtype=bool) if in_use is None else in_use
    written = {column.name: column.unit for column in columns}
    for column in columns:
        if column.kind != "heat":
            _convert(column, _stated_unit(column, settings))
        plausibility.refuse_impossible(column)
    if table.stated_codes is None or len(table.stated_codes):
        plausibility.distrust_zeros(columns, in_use, stand_ins)
    for column in sorted(columns, key=lambda column: column.kind != "ash"):
        plausibility.settle_shares(column, _ash(columns))
    ash = np.where(in_use, _ash(columns), np.nan)
    for column in columns:
        if column.kind == "heat" and column.unit in ("", *MJ_KG_IN):
            written[column.name] = _settle_heat(column, ash, settings)
        plausibility.warn_of_extremes(column, ash, in_use)
    contradictions.settle_moistures(columns, settings)
    contradictions.warn_of_sums(columns, ash)
    contradictions.warn_of_heat_against_ash(columns, ash)
    contradictions.warn_of_density_against_ash(columns, ash)
    contradictions.warn_of_yield_against_tonnes(columns)
    for column in columns:
        _note(column, written[column.name], settings)
        if settings:
            contradictions.warn_against_settings(column, settings)
            _remark_on_use(column, settings)


def _ash(columns: Sequence[QualityColumn]) -> Floats:
    ash = first_of(columns, "ash")
    return ash.values if ash and ash.unit == "%" else columns[0].values * np.nan


def _headed_unit(column: QualityColumn) -> str:
    """Return the unit that the heading names: its symbol if it is known, or else as written."""
    parsed = parse_heading(column.heading)
    in_text = unit_in(column.heading if column.kind == "heat" else parsed.remark)
    unit = column.table.units.get(name_key(column.key)) or parsed.unit or in_text
    return unit_in(unit) or unit or (parsed.remark if "/" in parsed.remark else "")


def _stated_unit(column: QualityColumn, settings: Settings | None) -> str:
    """Return the unit in which mine.toml takes the data to be, or "" if it does not say."""
    unit = settings.data_unit(column.name) if settings else ""
    if not unit and column.kind in IN_PER_CENT:
        return "%"
    return unit_in(unit) or unit


def _convert(column: QualityColumn, wanted: str) -> None:
    if not wanted or not column.unit or column.unit == wanted:
        return
    factor = unit_factor(column.unit, wanted)
    if factor is None:
        message = f"The column is in {column.unit}, which cannot be converted to {wanted}."
        remedy = f"It is used as it stands. Give it in {wanted}, or its unit under [assay.quality]."
        column.warn("unit contradicted", message, remedy)
    else:
        column.values, column.unit = (column.values * factor).round(DECIMALS), wanted


def _convert_density(column: QualityColumn, stated: str) -> None:
    """Bring a density to t/m³, or to another unit of density that mine.toml states."""
    sizes, wanted = TONNES_A_CUBIC_METRE_IN, unit_named(stated)
    wanted = wanted if wanted in sizes else "t/m3"
    column.values = (column.values * sizes[column.unit] / sizes[wanted]).round(DECIMALS)
    column.unit = stated if unit_named(stated) == wanted else wanted


def _settle_heat(heat: QualityColumn, ash: Floats, settings: Settings | None) -> str:
    """Bring heat to mine.toml's unit, and return the unit in which it is written."""
    limit = next(iter(contradictions.limits_on(heat.name, settings)), None)
    settle_heat_unit(heat, ash, limit)
    written, wanted = heat.unit, _stated_unit(heat, settings)
    if not wanted and written not in ("", MJ) and limit and units_that_fit(limit) == [MJ]:
        message = f"The column is in {written}, but a limit of {limit:g} can only be in {MJ}."
        remedy = f'It was converted. To be sure, give it unit = "{MJ}" under [assay.quality].'
        heat.warn("limit in another unit", message, remedy)
        wanted = MJ
    _convert(heat, wanted)
    return written


def _note(column: QualityColumn, written: str, settings: Settings | None) -> None:
    name, kind = column.name, column.kind
    if kind is None:
        message = f"Read as the quality '{name}', of no known kind"
    elif kind in ("other", name_key(name)):
        message = f"Read as {name.replace('_', ' ')}"
    else:
        message = f"Read as {kind} ('{name}')"
    if written:
        message += f", in {written}"
    elif kind == "heat":
        message += ", in no stated unit"
    if column.unit != written:
        message += f", and converted to {column.unit}"
    if settings and name in settings.needed_qualities():
        if kind not in ("moisture", "inherent moisture"):
            given, _ = settings.conversions.get(name, (settings.basis_of(name), ""))
            message += f". Its basis is taken to be {given}"
    elif settings:
        message += ". It is reported, and no limit uses it"
    is_unsure = kind is None or (kind == "heat" and not written)
    column.note(f"{message}.", "Give its kind and unit under [assay.quality]." if is_unsure else "")


def _remark_on_use(column: QualityColumn, settings: Settings) -> None:
    """Ask for a kind that matters to the plan, and say that the yield of holes is not applied."""
    if settings.blocks is not None:
        return
    if column.name in settings.contract.quality and not settings.assay.kind_of(column.name):
        message = f"It is not known what '{column.name}' is, so the plant leaves it unchanged."
        remedy = 'Give it a kind under [assay.quality], such as "ash", "heat" or "other".'
        column.warn("unknown kind", message, remedy)
    if column.kind != "yield" or not (column.values > 0).any():
        return
    if settings.plant is not None:
        if settings.plant.measured_among([column.name]):
            column.note("Clean tonnes are raw tonnes times this yield.")
        else:
            column.note("The yield does not change the clean tonnes, which follow [plant].")
        return
    share = float(np.nanmean(column.values)) / (100 if np.nanmax(column.values) > 1 else 1)
    if 100 * abs(1 - settings.losses.plant_loss - share) > YIELD_DIFFERENCE:
        message = f"The yield, {100 * share:.3g} % on average, does not change the clean tonnes."
        remedy = (
            f'To use it, give measured_yield = "{column.name}" under [plant]. Else they follow '
            f"[losses]: plant_loss = {1 - share:.2g} there gives about that yield."
        )
        column.warn("yield not used", message, remedy)
    else:
        column.note("The yield does not change the clean tonnes. It agrees with plant_loss.")

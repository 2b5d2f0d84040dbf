"""The figures of a month's sheet: its areas, its weeks, its digs and its waste."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.deposit.blocks import Blocks
from workbench.exchange.reports import imperial
from workbench.exchange.reports.dig_tables import blend_fields
from workbench.exchange.reports.reserve_tables import main_qualities
from workbench.exchange.reports.sheets.month_waste import SheetWaste, WastePlace
from workbench.exchange.reports.sheets.paper import shortened, width_mm
from workbench.exchange.reports.sheets.printed_table import PrintedColumn, PrintedTable
from workbench.exchange.reports.table import ReportColumn
from workbench.schedule.ledger import add_up
from workbench.study.results.dig_list import WEEKS, DigList
from workbench.study.results.loader_routes import chained, in_turn, waits_for
from workbench.study.results.piled_coal import piled_shares
from workbench.study.results.washing import CUT_SHOWN_DECIMALS, bypassed, coal_of_digs
from workbench.study.results.week_limits import OUTSIDE_LIMIT, breaches
from workbench.study.results.weeks import Weeks
from workbench.study.study import Study

# The most that these texts may take.
DIG_NUMBERS_MM, NAME_MM, BLOCK_MM, ROW_NAME_MM = 22.0, 22.0, 24.0, 33.0
PILE_MM = 14.0


def area_table(study: Study, listed: DigList, most_mm: float) -> PrintedTable:
    """Return a row for each area, one for any rejected coal outside them, and their total.

    Qualities that neither the contract nor the price names are shown while `most_mm` has room.
    """
    blocks, digs, at = study.blocks, listed.digs, listed.digs.block
    groups, raw_t = [listed.area == number for number in _areas(listed)], blocks.raw_t[at]
    fields = _place_fields(blocks, listed)
    every = np.array([*groups, np.ones(len(at), dtype=bool)])
    fields += [
        ReportColumn(name, _or_blank(every @ (raw_t * share)), unit="raw t")
        for name, share in _destinations(study, listed)
    ]
    assert study.plan is not None
    sold = coal_of_digs(blocks, study.plan, digs)
    by_area = add_up(sold, study.settings, np.argmax(groups, axis=0), len(groups))
    in_all = add_up(sold, study.settings, np.zeros_like(at), 1)
    for own, whole in zip(blend_fields(study, by_area), blend_fields(study, in_all), strict=True):
        fields.append(replace(own, values=np.append(own.values, whole.values)))
    for name in (of for of in blocks.quality if of not in main_qualities(study)):
        values = np.append(by_area.quality[name], in_all.quality[name])
        wider = [*fields, ReportColumn(name, values, 2, unit=study.settings.unit_of(name))]
        if sum(_printed(study, "", wider).widths_mm) > most_mm:
            break
        fields = wider
    return _printed(study, "Areas", fields, total=True)


def _place_fields(blocks: Blocks, listed: DigList) -> list[ReportColumn]:
    """Return the columns that say by whom, when and where each area is dug, and blank totals."""
    at, geometry, numbers = listed.digs.block, blocks.geometry, _areas(listed)
    groups = [listed.area == number for number in numbers]
    first = np.array([group.argmax() for group in groups])

    def of_areas(values: Floats | Ints) -> Floats:
        return np.append(np.where(np.array(numbers) > 0, values, np.nan), np.nan)

    def spans(low: Ints, high: Ints) -> list[str]:
        return [*(_span(low[group].min(), high[group].max()) for group in groups), ""]

    seams = (
        ", ".join(blocks.seam_names[of] for of in np.unique(blocks.seam[at[g]])) for g in groups
    )
    fields = [
        ReportColumn("Area", [*(str(number or "None") for number in numbers), "All"]),
        ReportColumn("Loader", [*(str(of or "None") for of in listed.loader[first]), ""]),
        ReportColumn("Weeks", spans(listed.first_week, listed.last_week)),
        ReportColumn("Seam", [*(shortened(names, NAME_MM) for names in seams), ""]),
        ReportColumn("Bench", spans(blocks.bench[at], blocks.bench[at])),
    ]
    if {"x", "y"} <= geometry.keys():
        for name, key in (("Start east", "x"), ("Start north", "y")):
            fields.append(ReportColumn(name, of_areas(geometry[key][at[first]]), unit="m"))
    else:
        for name, place in (("Columns", blocks.column[at]), ("Rows", blocks.row[at])):
            fields.append(ReportColumn(name, spans(place, place)))
    for name, key in (("Roof", "top_m"), ("Thick", "thickness_m")):
        if key in geometry:
            means = np.array([geometry[key][at[group]].mean() for group in groups])
            fields.append(ReportColumn(name, of_areas(means), 1, unit="m"))
    return fields


def weeks_table(study: Study, weeks: Weeks, period: int) -> PrintedTable:
    """Return what each area gives in each week, and how that becomes the plant's feed."""
    listed, totals = weeks.dig_list([period]), weeks.totals(range(period, period + 1))
    dug_t = (study.blocks.raw_t[listed.digs.block] * listed.digs.removed)[:, None] * listed.share
    tonnes: list[tuple[str, Floats]] = []
    numbers = []
    for area in _areas(listed):
        own = listed.area == area
        name = f"Area {area}, loader {listed.loader[own][0]}" if area else "No area, no loader"
        tonnes.append((name, dug_t[own].sum(axis=0)))
        numbers.append([number_runs(listed.order[own & (share > 0)]) for share in listed.share.T])
    moved = {
        "Less: to stock": totals.stockpiled_raw_t,
        "Less: to piles": totals.piled_raw_t,
        "Less: rejected": totals.rejected_raw_t,
        "Plus: from stock": totals.from_stock_raw_t,
        "Plus: reclaimed": totals.reclaimed_raw_t,
    }
    tonnes += [(name, raw_t) for name, raw_t in moved.items() if raw_t.any()]
    is_all_fed, total_row = study.blocks.washability is None, len(tonnes)
    tonnes.append(("Plant feed" if is_all_fed else "For delivery", totals.feed.raw_t))
    if not is_all_fed:
        tonnes.append(("Dug for the plant", totals.washed_raw_t))
    rows = [
        ReportColumn(name, _or_blank(np.append(of, of.sum())), unit="raw t") for name, of in tonnes
    ]
    rows = [_in_units(study, row) for row in rows]
    monthly = blend_fields(study, weeks.ledger.delivery)
    for weekly, whole in zip(blend_fields(study, totals.feed), monthly, strict=True):
        blends = np.append(weekly.values, whole.values[period - 1])
        row = _in_units(study, replace(weekly, values=blends))
        rows.append(replace(row, name=shortened(f"{weeks.feed_word} {row.heading}", ROW_NAME_MM)))
    # The blends come last, in the order of `blend_fields`.
    limits = [(name, False) for name in main_qualities(study)]
    limits += [(limit.key, True) for limit in study.settings.heat_limits]
    is_broken, alarms = np.zeros((2, len(rows), WEEKS + 1), dtype=bool)
    for breach in breaches(totals.feed, study.settings):
        row_number = len(tonnes) + limits.index((breach.key, breach.is_by_heat))
        is_broken[row_number, :WEEKS] |= breach.is_broken
        if not breach.is_slight:
            alarms[row_number, :WEEKS] |= breach.is_broken
    columns = [PrintedColumn((), tuple(row.name for row in rows), is_text=True)]
    for week in range(WEEKS + 1):
        if week < WEEKS:
            digs = [_narrowed(of[week]) for of in numbers]
            cells = (*digs, *[""] * (len(rows) - len(digs)))
            columns.append(PrintedColumn((f"Week {week + 1}", "digs"), cells, is_text=True))
        heading = ("" if week < WEEKS else "Month", rows[0].unit)
        marked = frozenset(np.flatnonzero(alarms[:, week]).tolist())
        figures = (
            f"{OUTSIDE_LIMIT} {row.shown(week)}" if is_broken[number, week] else row.shown(week)
            for number, row in enumerate(rows)
        )
        columns.append(PrintedColumn(heading, tuple(figures), marked=marked))
    return PrintedTable("Weeks", tuple(columns), frozenset({total_row}))


def plant_table(study: Study, period: int) -> PrintedTable:
    """Return the plant's setting for each seam that a month sells, and what it should make."""
    at = period - 1
    seams = [seam for seam in study.washing if seam.feed_t[at] + seam.bypass_t[at] > 0]

    def tonnes(name: str, by_seam: list[Floats], unit: str) -> ReportColumn:
        own = [values[at] for values in by_seam]
        return ReportColumn(name, _or_blank(np.array([*own, sum(own)])), unit=unit)

    feed = tonnes("Feed", [seam.feed_t for seam in seams], "raw t")
    product = tonnes("Product", [seam.product.clean_t for seam in seams], "t")
    fields = [
        ReportColumn("Seam", [*(shortened(seam.name, NAME_MM) for seam in seams), "All"]),
        feed,
        ReportColumn(
            "Cut density", [*(seam.cut[at] for seam in seams), np.nan], CUT_SHOWN_DECIMALS
        ),
        ReportColumn("Yield", 100 * np.divide(product.values, feed.values), 1, unit="%"),
        product,
        tonnes("Discard", [seam.discard_t for seam in seams], "t"),
        tonnes("Bypass", [seam.bypass_t for seam in seams], "raw t"),
    ]
    for columns in zip(*(blend_fields(study, seam.product) for seam in seams), strict=True):
        values = np.append([column.values[at] for column in columns], np.nan)
        fields.append(replace(columns[0], name=f"Product {columns[0].name}", values=values))
    return _printed(study, "Wash plant", fields, total=True)


def digs_table(study: Study, listed: DigList) -> PrintedTable:
    """Return the month's dig list, with the digs of other loaders that each must wait for."""
    blocks, digs, at = study.blocks, listed.digs, listed.digs.block
    waits = np.triu(chained(waits_for(blocks, study.settings.sequence, at)), 1)
    waits &= (listed.loader[:, None] != listed.loader) & (
        listed.last_week[:, None] == listed.first_week
    )
    # Of each other loader, only its last such dig needs naming.
    waits &= ~(in_turn(listed.loader) @ waits)
    fields = [
        ReportColumn("Dig", listed.order),
        ReportColumn("Block", [shortened(name, BLOCK_MM) for name in blocks.name[at].tolist()]),
        ReportColumn("Col.", blocks.column[at]),
        ReportColumn("Row", blocks.row[at]),
        ReportColumn(
            "After",
            [_narrowed(number_runs(listed.order[of])) for of in waits.T],
            unit="dig",
        ),
        ReportColumn("Share", 100 * digs.removed, unit="%"),
    ]
    for name, share in _destinations(study, listed):
        if share.any():
            fields.append(ReportColumn(name, _or_blank(blocks.raw_t[at] * share), unit="raw t"))
    return _printed(study, "Digs in order", fields)


def waste_tables(study: Study, waste: SheetWaste) -> list[PrintedTable]:
    """Return the waste to strip by bench, and the spoil to tip by place."""
    outside = {"Outside": waste.outside_m3} if waste.outside_m3 > 0 else {}
    strip = _waste_fields("Bench", waste.benches, {}, "bank m³")
    tip = _waste_fields("Tip", waste.tips, outside, "loose m³")
    return [
        _printed(study, "Waste to strip", strip, total=True),
        _printed(study, "Where to tip it", tip, total=True),
    ]


def _waste_fields(
    kind: str, places: list[WastePlace], elsewhere_m3: dict[str, float], unit: str
) -> list[ReportColumn]:
    volumes_m3 = [*(place.volume_m3 for place in places), *elsewhere_m3.values()]
    blanks, gaps = [""] * (len(elsewhere_m3) + 1), [np.nan] * (len(elsewhere_m3) + 1)
    return [
        ReportColumn(kind, [*(place.name for place in places), *elsewhere_m3, "All"]),
        ReportColumn(
            "Columns", [_span(of.column.min(), of.column.max()) for of in places] + blanks
        ),
        ReportColumn("Rows", [_span(of.row.min(), of.row.max()) for of in places] + blanks),
        ReportColumn("Foot", [place.bottom_m for place in places] + gaps, 1, unit="m"),
        ReportColumn("Top", [place.top_m for place in places] + gaps, 1, unit="m"),
        ReportColumn("Volume", [*volumes_m3, sum(volumes_m3)], unit=unit),
    ]


def _areas(listed: DigList) -> list[int]:
    """Return the month's areas, and last 0 if some rejected coal lies in none."""
    return sorted(set(listed.area.tolist()), key=lambda area: (area == 0, area))


def _destinations(study: Study, listed: DigList) -> list[tuple[str, Floats]]:
    """Return the digs' shares by where they go. Of the piles, only those that get any."""
    assert study.plan is not None
    digs = listed.digs
    piled = piled_shares(study.settings, study.plan, digs)
    piles = [
        (shortened(name, PILE_MM) if len(piled) > 1 else "Pile", share)
        for name, share in piled.items()
        if share.any()
    ]
    kept, rejected = [("Stock", digs.stockpiled), *piles], ("Reject", digs.rejected)
    if study.blocks.washability is None:
        return [("Plant", digs.direct), *kept, rejected]
    return [("Wash", digs.washed), ("Bypass", bypassed(digs)), rejected, *kept]


def _or_blank(tonnes: Floats) -> Floats:
    return np.where(tonnes > 0, tonnes, np.nan)


def _span(low: int, high: int) -> str:
    """Return whole numbers as "4", "4–7" or "−2 to 7"."""
    ends = (str(end).replace("-", "−") for end in dict.fromkeys((low, high)))
    return (" to " if low < 0 else "–").join(ends)


def number_runs(numbers: Ints) -> str:
    """Return rising numbers as in "1–3, 6"."""
    runs = groupby(enumerate(numbers.tolist()), key=lambda entry: entry[1] - entry[0])
    return ", ".join(_span(run[0][1], run[-1][1]) for run in (list(run) for _, run in runs))


def _narrowed(numbers: str) -> str:
    """Return digs' numbers within their column: without spaces, before any number is left out."""
    if width_mm(numbers) > DIG_NUMBERS_MM:
        numbers = numbers.replace(" ", "")
    return shortened(numbers, DIG_NUMBERS_MM)


def _in_units(study: Study, field: ReportColumn) -> ReportColumn:
    return imperial.field(field) if study.settings.units.is_imperial else field


def _printed(
    study: Study, title: str, fields: Sequence[ReportColumn], total: bool = False
) -> PrintedTable:
    columns = tuple(PrintedColumn.of(_in_units(study, field)) for field in fields)
    return PrintedTable(title, columns, frozenset([len(fields[0].values) - 1] if total else []))

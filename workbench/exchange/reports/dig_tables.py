"""The lists for the pit: each month's weeks, its coal in order, and its waste by bench."""

from dataclasses import replace

import numpy as np

from workbench.deposit.grid import CELLS_A_SIDE, Grid
from workbench.exchange.reports.period_groups import PRE_PRODUCTION, month_name
from workbench.exchange.reports.production_tables import direct_heading
from workbench.exchange.reports.reserve_tables import main_qualities
from workbench.exchange.reports.table import ReportColumn, ReportTable
from workbench.schedule.flows import Digs
from workbench.schedule.ledger import CoalTotals
from workbench.settings.heat_limits import LB_PER_MMBTU
from workbench.study.results.dig_list import DigList
from workbench.study.results.piled_coal import piled_shares
from workbench.study.results.washing import CUT_SHOWN_DECIMALS, bypassed, coal_of_digs, cuts_of_digs
from workbench.study.study import Study
from workbench.waste.layout import Stripped


def dig_table(study: Study, digs: Digs) -> ReportTable:
    """Return the dig list of the months that `digs` lie in."""
    assert study.weeks is not None
    listed = study.weeks.dig_list(np.unique(digs.period).tolist())
    blocks, planning, digs = study.blocks, study.settings.plan, listed.digs
    at, raw_t = digs.block, blocks.raw_t[digs.block]
    fields = [
        ReportColumn("Month", [planning.period_name(period) for period in digs.period.tolist()]),
        ReportColumn("Order", listed.order),
        ReportColumn("Block", blocks.name[at].tolist()),
        ReportColumn("Week", week_spans(listed)),
        ReportColumn("Area", np.where(listed.area > 0, listed.area, np.nan)),
        ReportColumn("Loader", np.where(listed.loader > 0, listed.loader, np.nan)),
        ReportColumn("Seam", [blocks.seam_names[seam] for seam in blocks.seam[at].tolist()]),
        ReportColumn("Bench", blocks.bench[at]),
        ReportColumn("Column", blocks.column[at]),
        ReportColumn("Row", blocks.row[at]),
        ReportColumn("Share dug", digs.removed, 0, is_share=True),
        ReportColumn(direct_heading(study), raw_t * digs.direct, unit="raw t"),
        ReportColumn("To stock", raw_t * digs.stockpiled, unit="raw t"),
        *(
            ReportColumn(f"To pile {name}", raw_t * share, unit="raw t")
            for name, share in piled_shares(study.settings, study.weeks.plan, digs).items()
        ),
        ReportColumn("Rejected", raw_t * digs.rejected, unit="raw t"),
    ]
    if blocks.washability is not None:
        fields += [
            ReportColumn("Washed", raw_t * digs.washed, unit="raw t"),
            ReportColumn("Bypass", raw_t * bypassed(digs), unit="raw t"),
            ReportColumn(
                "Cut density", cuts_of_digs(blocks, study.weeks.ledger, digs), CUT_SHOWN_DECIMALS
            ),
        ]
    sold = coal_of_digs(blocks, study.weeks.plan, digs)
    for name in main_qualities(study):
        unit = study.settings.unit_of(name)
        fields.append(ReportColumn(f"Clean {name}", sold.quality[name], 2, unit=unit))
    note = (
        "Dug in this order, no block waits for a later one. Each loader takes its own blocks in "
        "turn. Rejected coal that lies in no working area has no loader."
    )
    if study.closed:
        note += " Closed months are left out: schedule.csv has what they dug."
    return ReportTable("digs", "Dig list", "Dig list", fields, note, keys=3)


def week_spans(listed: DigList) -> list[str]:
    """Return the weeks of each dig, as "2" or "2–4"."""
    ends = zip(listed.first_week.tolist(), listed.last_week.tolist(), strict=True)
    return [str(first) if first == last else f"{first}–{last}" for first, last in ends]


def blend_fields(study: Study, coal: CoalTotals) -> list[ReportColumn]:
    """Return a column for each quality of the contract and the price, and each limit by heat."""
    settings = study.settings
    fields = [
        ReportColumn(name, coal.quality[name], 2, unit=settings.unit_of(name))
        for name in main_qualities(study)
    ]
    return fields + [
        ReportColumn(limit.pollutant, coal.lb_per_million_btu[limit.key], 3, unit=LB_PER_MMBTU)
        for limit in settings.heat_limits
    ]


def feed_table(study: Study) -> ReportTable:
    """Return the table of each week's tonnes and blend, beside the blend of its month."""
    assert study.weeks is not None
    totals, settings = study.weeks.totals(study.weeks.periods), study.settings
    feed = study.weeks.feed_word
    fields = [
        ReportColumn("Month", [settings.plan.period_name(of) for of in totals.period.tolist()]),
        ReportColumn("Week", totals.week),
        ReportColumn(feed, totals.feed.raw_t, unit="raw t"),
        ReportColumn(feed, totals.feed.clean_t, unit="clean t"),
    ]
    monthly = blend_fields(study, study.weeks.ledger.delivery)
    for weekly, whole in zip(blend_fields(study, totals.feed), monthly, strict=True):
        fields.append(replace(weekly, name=f"{feed} {weekly.name}"))
        each_week = np.asarray(whole.values)[totals.period - 1]
        fields.append(replace(whole, name=f"Month's {whole.name}", values=each_week))
    fields += [
        ReportColumn("From stock", totals.from_stock_raw_t, unit="raw t"),
        ReportColumn("To stock", totals.stockpiled_raw_t, unit="raw t"),
        ReportColumn("Rejected", totals.rejected_raw_t, unit="raw t"),
    ]
    note = (
        "A week is a quarter of a month. Its feed is the coal that goes straight to the plant, "
        "and a part of the stock of the month before. Qualities are of the clean coal."
    )
    if study.blocks.washability is not None:
        fields.append(ReportColumn("Washed", totals.washed_raw_t, unit="raw t"))
        note = (
            "A week is a quarter of a month. Its delivery is its direct coal, washed or not, and a "
            "part of the stock of the month before. Washed is all of the plant's feed."
        )
    if settings.pile:
        fields.append(ReportColumn("Reclaimed", totals.reclaimed_raw_t, unit="raw t"))
        fields.append(ReportColumn("To piles", totals.piled_raw_t, unit="raw t"))
        note += " Each week also takes a part of what the month reclaims."
    if study.closed:
        note += " Closed months have no weeks."
    return ReportTable("weeks", "Weeks", "The months in weeks", fields, note, keys=2)


def first_months(digs: Digs, most: int) -> Digs:
    """Return the digs of as many whole months as `most` entries allow, and at least one."""
    if len(digs) <= most:
        return digs
    return digs.where(digs.period < max(digs.period[most], digs.period[0] + 1))


def strip_table(study: Study, grid: Grid, stripped: Stripped) -> ReportTable:
    """Return the table of stripped waste, with a row for each month and bench from the top."""
    across, along = np.divmod(stripped.cell, grid.cell_shape[1])
    row, column = grid.numbers(across // CELLS_A_SIDE, along // CELLS_A_SIDE)
    benches = int(stripped.bench.max(initial=0)) + 1
    from_top = benches - 1 - stripped.bench
    keys, entry = np.unique(stripped.period * benches + from_top, return_inverse=True)
    planning, closed = study.settings.plan, len(study.closed)
    names = [month_name(planning, n, closed) if n else PRE_PRODUCTION for n in keys // benches]
    bank_m3 = np.bincount(entry, stripped.bank_m3).astype(float)
    fields = [
        ReportColumn("Month", names),
        ReportColumn("Bench", benches - keys % benches),
        ReportColumn("Stripped", bank_m3, unit="bank m³"),
    ]
    for name, number in (("column", column), ("row", row)):
        for end, extreme in (("From", np.fmin), ("To", np.fmax)):
            ends = np.full(len(keys), np.nan)
            extreme.at(ends, entry, number.astype(float))
            fields.append(ReportColumn(f"{end} {name}", ends))
    note = "Where each month's waste lies. Columns and rows below 1 are in the pit's wall."
    return ReportTable("strips", "Strip list", "Stripping by month and bench", fields, note, keys=2)

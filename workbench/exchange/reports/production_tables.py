"""Tables of the coal schedule: production, the contract and money, by month or year."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.arrays import Floats
from workbench.deposit.bases import mass_share, pounds_and_heat
from workbench.exchange.exports.period_column import with_unit
from workbench.exchange.exports.period_table import mined_raw_t
from workbench.exchange.reports.colours import AMBER, BLUE, GREEN, INK, NAVY, PINK, RED, SKY
from workbench.exchange.reports.period_groups import PeriodGroups
from workbench.exchange.reports.pile_tables import pile_tables
from workbench.exchange.reports.reserve_tables import main_qualities
from workbench.exchange.reports.risk_tables import likely_range
from workbench.exchange.reports.table import (
    CHART_DECIMALS,
    Chart,
    ReportColumn,
    ReportTable,
    Series,
)
from workbench.schedule.ledger import CoalTotals, Ledger
from workbench.settings.heat_limits import LB_PER_MMBTU
from workbench.settings.section import by_period
from workbench.study.results.accounts import Accounts, accounts
from workbench.study.study import Study

MOST_YEARS_BY_MONTH = 3  # a longer plan's money is charted by year
CLOSED_NOTE = (
    "A closed month gives its shipment and its stock as they were reported, with the model's "
    "figure for any that was not, so they need not add up with the coal that it mined."
)


def coal_tables(
    study: Study, ledger: Ledger, by_month: PeriodGroups, by_year: PeriodGroups | None = None
) -> Iterator[ReportTable]:
    """Yield the tables of production, digging, the contract and money, by year first if asked.

    Only one table of money has a chart.
    """
    groupings = [by_month] if by_year is None else [by_year, by_month]
    yield from (production_table(study, ledger, groups) for groups in groupings)
    yield digging_table(study, ledger, by_month)
    yield contract_table(study, ledger, by_month)
    yield from pile_tables(study, ledger, by_month)
    if money := accounts(study):
        charted = by_year if by_year and len(by_year.names) > MOST_YEARS_BY_MONTH else by_month
        for groups in groupings:
            table = money_table(study, ledger, money, groups)
            yield table if groups is charted else replace(table, charts=())


def production_table(study: Study, ledger: Ledger, groups: PeriodGroups) -> ReportTable:
    """Return the tonnes and qualities of each month or year, as in the thesis's Table 6.1."""
    mined = {name: groups.sum(raw_t) for name, raw_t in mined_raw_t(study, ledger).items()}
    fields = [
        groups.key,
        *(ReportColumn(f"Seam {name} mined for sale", mined[name], unit="raw t") for name in mined),
        ReportColumn("Delivered", groups.sum(ledger.delivery.clean_t), unit="clean t"),
        *blends(study, "Delivered", ledger.delivery, groups),
        ReportColumn("Stockpiled", groups.sum(ledger.stockpiled.raw_t), unit="raw t"),
        *blends(study, "Stockpiled", ledger.stockpiled, groups),
        ReportColumn("Rejected", groups.sum(ledger.rejected.clean_t), unit="clean t"),
    ]
    note = "A delivery is the month's direct coal and the stock of the month before."
    if ledger.piles:
        fields.append(ReportColumn("Piled", groups.sum(ledger.piled.clean_t), unit="clean t"))
        reclaimed_t = groups.sum(ledger.reclaimed.clean_t)
        fields.append(ReportColumn("Reclaimed", reclaimed_t, unit="clean t"))
        note += " It includes what is reclaimed from the piles."
    note += " Coal mined for sale leaves out what is rejected."
    if study.waste is not None:
        stripped_m3 = study.waste.stripped_m3[1:]
        ratio = groups.ratio(stripped_m3, ledger.for_sale_raw_t)
        fields.append(ReportColumn("Stripped", groups.sum(stripped_m3), unit="bank m³"))
        fields.append(ReportColumn("Strip ratio", ratio, 1, unit="m³/raw t"))
        note += " So does the strip ratio. Stripping before production is not in this table."
    if groups.first < len(study.closed):
        note += f" {CLOSED_NOTE}"
    by = groups.heading.lower()
    title = f"Production by {by}"
    return ReportTable("production", f"By {by}", title, fields, note, totals=groups.totals)


def blends(study: Study, heap: str, coal: CoalTotals, groups: PeriodGroups) -> list[ReportColumn]:
    """Return a column for each main quality, with the blend of `coal` in each row."""
    columns = []
    for name in main_qualities(study):
        weight_t = coal.clean_t * mass_share(coal.quality, study.settings.basis_of(name))
        mean = groups.mean(coal.quality[name], weight_t)
        columns.append(ReportColumn(f"{heap} {name}", mean, 2, unit=study.settings.unit_of(name)))
    for limit in study.settings.heat_limits:
        heat = coal.clean_t * pounds_and_heat(coal.quality, limit, study.settings)[1]
        mean = groups.mean(coal.lb_per_million_btu[limit.key], heat)
        columns.append(ReportColumn(f"{heap} {limit.pollutant}", mean, 3, unit=LB_PER_MMBTU))
    return columns


def direct_heading(study: Study) -> str:
    """Return the heading of direct coal, which goes to the plant unless it may bypass it."""
    return "To plant" if study.blocks.washability is None else "Direct"


def digging_table(study: Study, ledger: Ledger, groups: PeriodGroups) -> ReportTable:
    """Return the raw tonnes of the dig list by seam and by destination, and the working areas."""
    assert study.areas is not None
    for_sale, count, moves = mined_raw_t(study, ledger), study.areas.count, study.areas.loader_moves
    tonnes = {
        f"Seam {name} dug": for_sale[name] + rejected.raw_t
        for name, rejected in zip(for_sale, ledger.rejected_by_seam, strict=True)
    }
    tonnes |= {
        "Coal dug": ledger.dug_raw_t,
        direct_heading(study): ledger.direct.raw_t,
        "To stock": ledger.dug_to_stock_raw_t,
        **({"To piles": ledger.piled.raw_t} if ledger.piles else {}),
        "Rejected": ledger.rejected.raw_t,
    }
    key, areas = groups.key, ReportColumn("Working areas", groups.without_total(count))
    moved = ReportColumn("Loader moves", groups.sum(moves))
    fields = [ReportColumn(name, groups.sum(raw_t), unit="raw t") for name, raw_t in tonnes.items()]
    series = [Series(areas, BLUE, "bar"), Series(moved, AMBER)]
    charts = [Chart("Working areas and loader moves", "Number", key, series, is_count=True)]
    note = (
        "These are the sums of the blocks dug, with rejected coal, even where it is left in the "
        "floor. A working area is the place of one loader, and a move is an area that touches "
        "none of the month before."
    )
    title, fields = "Coal dug, and working areas", [key, *fields, areas, moved]
    return ReportTable("digging", "Coal dug", title, fields, note, 1, groups.totals, charts)


def contract_table(study: Study, ledger: Ledger, groups: PeriodGroups) -> ReportTable:
    """Return each month's delivery beside its limits. The first chart is of tonnes."""
    contract, periods = study.settings.contract, len(ledger.delivery.clean_t)
    month = ReportColumn(groups.heading, groups.names, is_months=True)

    def tonnes(name: str, clean_t: Floats) -> ReportColumn:
        return ReportColumn(name, groups.among(clean_t), unit="clean t")

    shipped_t, direct_t, from_stock_t, reclaimed_t = ledger.delivery_parts_t(len(study.closed))
    has_closed = groups.first < len(study.closed)
    deliveries = [
        Series(tonnes("Direct", direct_t), BLUE, "bar"),
        Series(tonnes("From stock", from_stock_t), SKY, "bar"),
        *([Series(tonnes("Reclaimed", reclaimed_t), PINK, "bar")] if ledger.piles else ()),
        *([Series(tonnes("Shipped", shipped_t), NAVY, "bar")] if has_closed else ()),
        Series(tonnes("Least delivery", by_period(contract.min_t, periods)), INK, "limit"),
        Series(tonnes("Most delivery", by_period(contract.max_t, periods)), INK, "limit"),
    ]
    charts = [Chart("Deliveries", "Clean t", month, deliveries)]
    for name in main_qualities(study):
        label, limit = with_unit(study.settings, name), contract.quality.get(name)
        grade = groups.among(ledger.delivery.quality[name]).round(CHART_DECIMALS)
        unit = study.settings.unit_of(name)
        series = [Series(ReportColumn(f"Delivered {name}", grade, 2, unit=unit), BLUE)]
        for value, sign in limit.sides(tightened=False) if limit else ():
            heading = f"{'Most' if sign > 0 else 'Least'} {name}"
            column = ReportColumn(heading, np.full(len(grade), value), 2, unit=unit)
            series.append(Series(column, RED, "limit"))
        series += likely_range(study, name, groups)
        charts.append(Chart(f"Delivered {name}", label, month, series))
    for most in study.settings.heat_limits:
        title, load = f"Delivered {most.pollutant}", ledger.delivery.lb_per_million_btu[most.key]
        line = ReportColumn(
            f"Most {most.pollutant}", np.full(len(month.values), most.most_lb), 3, unit=LB_PER_MMBTU
        )
        delivered = ReportColumn(title, groups.among(load).round(5), 3, unit=LB_PER_MMBTU)
        series = [Series(delivered, BLUE), Series(line, RED, "limit")]
        series += likely_range(study, most.column, groups)
        charts.append(Chart(f"Delivered {most.name}", most.title, month, series))
    if groups.among(ledger.rejected.clean_t).sum() >= 1:
        rejected = Series(tonnes("Rejected", ledger.rejected.clean_t), RED, "bar")
        charts.append(Chart("Rejected coal", "Clean t", month, [rejected]))
    fields = [month, *(series.field for chart in charts for series in chart.series)]
    note = "The last month of a mine's life may be short."
    if has_closed:
        note += " A closed month gives what was shipped, and need not have kept the contract."
    title = "Deliveries against the contract"
    return ReportTable("contract", "Contract", title, fields, note, charts=charts)


def money_table(study: Study, ledger: Ledger, money: Accounts, groups: PeriodGroups) -> ReportTable:
    """Return the revenue, cost and margin of each month or year, in all and by the tonne."""
    currency, key, by = study.settings.price.currency, groups.key, groups.heading.lower()
    revenue, cost, margin = (
        ReportColumn(name.capitalize(), groups.sum(getattr(money, name)), unit=currency)
        for name in ("revenue", "cost", "margin")
    )
    sold_t = ledger.delivery.clean_t
    delivered = ReportColumn("Delivered", groups.sum(sold_t), unit="clean t")
    fields = [key, delivered, revenue, cost, margin]
    for name, amounts in (("Price", money.revenue), ("Margin", money.margin)):
        fields.append(ReportColumn(name, groups.ratio(amounts, sold_t), 2, unit=f"{currency}/t"))
    series = [Series(margin, GREEN, "bar"), Series(revenue, BLUE), Series(cost, RED)]
    note = "Nothing is discounted."
    if study.waste is None:
        note += " Waste is not costed."
    elif groups.first == 0:
        note += " Month 1 bears the stripping before production."
    title = f"Revenue, cost and margin by {by}"
    sheet, charts = f"Money by {by}", [Chart(title, currency, key, series)]
    return ReportTable("money", sheet, title, fields, note, totals=groups.totals, charts=charts)

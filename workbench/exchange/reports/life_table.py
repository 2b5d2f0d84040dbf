"""The whole plan in one table that fits a page."""

import math

import numpy as np

from workbench.exchange.reports.period_groups import PeriodGroups, years
from workbench.exchange.reports.production_tables import blends
from workbench.exchange.reports.table import ReportColumn, ReportTable
from workbench.schedule.ledger import Ledger
from workbench.study.results.accounts import accounts
from workbench.study.study import Study

MOST_ROWS = 24  # of years, that fit under the key figures; a longer life has several years a row
MOST_QUALITIES = 2  # that fit across the page


def life_table(study: Study, ledger: Ledger) -> ReportTable:
    """Return the chief figures of each year, after those of any stripping before production."""
    groups = _rows(years(study.settings.plan, len(ledger.delivery.clean_t)))
    coal = [
        ReportColumn("Coal dug", groups.sum(ledger.dug_raw_t), unit="raw t"),
        ReportColumn("Delivered", groups.sum(ledger.delivery.clean_t), unit="clean t"),
        *blends(study, "Delivered", ledger.delivery, groups)[:MOST_QUALITIES],
        ReportColumn("Rejected", groups.sum(ledger.rejected.clean_t), unit="clean t"),
    ]
    if ledger.piles:
        growth_t = ledger.piled.clean_t - ledger.reclaimed.clean_t
        coal.append(ReportColumn("Growth of piles", groups.sum(growth_t), unit="clean t"))
    if (areas := study.areas) is not None:
        mean = groups.mean(areas.count.astype(float), np.ones(len(areas.count)))
        coal.append(ReportColumn("Working areas a month", mean, 1))
    money, currency = accounts(study), study.settings.price.currency
    margin = [ReportColumn("Margin", groups.sum(money.margin), unit=currency)] if money else []
    note = "Coal dug includes what is rejected."
    if (waste := study.waste) is None:
        fields = [groups.key, *coal, *margin]
    else:
        groups = groups.after_pre_production()
        fields = [
            groups.key,
            *(column.after_a_blank() for column in coal),
            ReportColumn("Stripped", groups.sum(waste.stripped_m3), unit="bank m³"),
            ReportColumn("Outside dump", groups.sum(waste.outside_dump_m3), unit="loose m³"),
            *(column.after_a_blank() for column in margin),
        ]
        if money:
            note += " The first year's margin bears the stripping before production."
    return ReportTable("life", "Life", "Year by year", fields, note, totals=groups.totals)


def _rows(by_year: PeriodGroups) -> PeriodGroups:
    """Return the years, joined in equal spans if there are too many for the page."""
    span = math.ceil(len(by_year.names) / MOST_ROWS)
    if span == 1:
        return by_year
    numbers = [name.split()[0] for name in by_year.names]
    spans = [numbers[at : at + span] for at in range(0, len(numbers), span)]
    names = ["–".join(dict.fromkeys((each[0], each[-1]))) for each in spans]
    return PeriodGroups("Years", names, by_year.row // span)

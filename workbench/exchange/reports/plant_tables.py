"""The tables of the wash plant: all its coal by month, and each seam's cut and product."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.reports.colours import BLUE, GREY, INK, SKY
from workbench.exchange.reports.period_groups import PeriodGroups
from workbench.exchange.reports.production_tables import blends
from workbench.exchange.reports.table import Chart, ReportColumn, ReportTable, Series
from workbench.schedule.ledger import Ledger
from workbench.settings.section import by_period
from workbench.study.results.washing import CUT_SHOWN_DECIMALS, SeamWashing
from workbench.study.study import Study

WASHED_NOTE = (
    "Coal is washed, or bypasses the plant, in the month that digs it. Product and discard add up "
    "to the feed."
)
PLAIN_NOTE = "Coal is washed in the month that delivers it. Product and discard add up to the feed."


def plant_tables(study: Study, ledger: Ledger, groups: PeriodGroups) -> Iterator[ReportTable]:
    """Yield the plant's table and then each seam's, by month; none without [plant]."""
    if study.settings.plant is None:
        return
    seams, key = study.washing, groups.key
    feed, plant_yield, product, discard = _figures(groups, ledger.feed_t, ledger.discard_t)
    fields = [key, feed, plant_yield, product, discard]
    series = [Series(product, BLUE, "bar"), Series(discard, GREY, "bar")]
    if seams:
        fields.append(_bypass(groups, np.sum([seam.bypass_t for seam in seams], axis=0)))
        series.append(Series(fields[-1], SKY, "bar"))
    if (most_t := study.settings.capacity.plant_t) is not None:
        each_t = groups.without_total(by_period(most_t, len(ledger.feed_t)))
        fields.append(ReportColumn("Most feed", each_t, unit="raw t"))
        series.append(Series(fields[-1], INK, "limit"))
    note = WASHED_NOTE if seams else PLAIN_NOTE
    if seams and groups.first < len(study.closed):
        note += " A closed month has the model's coal, washed as planned or as reported."
    charts = [Chart("The wash plant", "Tonnes (t)", key, series)]
    yield ReportTable("plant", "Plant", "The wash plant", fields, note, 1, groups.totals, charts)
    for number, seam in enumerate(seams, 1):
        yield _seam_table(study, seam, number, groups)


def _seam_table(study: Study, seam: SeamWashing, number: int, groups: PeriodGroups) -> ReportTable:
    feed, *results = _figures(groups, seam.feed_t, seam.discard_t)
    cut = ReportColumn("Cut density", groups.without_total(seam.cut), CUT_SHOWN_DECIMALS)
    fields = [groups.key, feed, cut, *results, _bypass(groups, seam.bypass_t)]
    fields += blends(study, "Product", seam.product, groups)
    sheet, title = f"Washing {number}", f"Washing of seam {seam.name}"
    return ReportTable("plant", sheet, title, fields, totals=groups.totals)


def _figures(groups: PeriodGroups, feed_t: Floats, discard_t: Floats) -> list[ReportColumn]:
    return [
        ReportColumn("Feed", groups.sum(feed_t), unit="raw t"),
        ReportColumn("Yield", groups.ratio(feed_t - discard_t, feed_t), 1, is_share=True),
        ReportColumn("Product", groups.sum(feed_t - discard_t), unit="t"),
        ReportColumn("Discard", groups.sum(discard_t), unit="t"),
    ]


def _bypass(groups: PeriodGroups, bypass_t: Floats) -> ReportColumn:
    return ReportColumn("Bypass", groups.sum(bypass_t), unit="t")

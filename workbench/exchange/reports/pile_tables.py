"""A table of each lasting pile by month, with charts of its tonnes and its qualities."""

from collections.abc import Iterator

from workbench.arrays import Floats
from workbench.exchange.exports.period_column import with_unit
from workbench.exchange.reports.colours import BLUE, GREEN, INK, PINK
from workbench.exchange.reports.period_groups import PeriodGroups
from workbench.exchange.reports.reserve_tables import main_qualities
from workbench.exchange.reports.table import (
    CHART_DECIMALS,
    Chart,
    ReportColumn,
    ReportTable,
    Series,
)
from workbench.schedule.ledger import Ledger, PileTotals
from workbench.settings.piles import Pile
from workbench.settings.section import by_period
from workbench.study.study import Study

NOTE = (
    "A pile is well mixed, so a month reclaims coal of the quality that the month before left. "
    "What it holds is at the month's end. Coal that is left on it is not sold."
)
CLOSED_NOTE = " A closed month's tonnes on and off are those that its measured inventory implies."


def pile_tables(study: Study, ledger: Ledger, by_month: PeriodGroups) -> Iterator[ReportTable]:
    """Yield a table for each pile."""
    note = NOTE + (CLOSED_NOTE if by_month.first < len(study.closed) else "")
    for number, (pile, totals) in enumerate(zip(study.settings.pile, ledger.piles, strict=True), 1):
        fields, charts = _fields_and_charts(study, pile, totals, by_month)
        title = f"Pile {pile.name}"
        yield ReportTable(
            "piles", f"Pile {number}", title, fields, note, 1, by_month.totals, charts
        )


def _fields_and_charts(
    study: Study, pile: Pile, totals: PileTotals, groups: PeriodGroups
) -> tuple[list[ReportColumn], list[Chart]]:
    def at_month_end(name: str, values: Floats, unit: str, decimals: int = 0) -> ReportColumn:
        shown = groups.without_total(values).round(CHART_DECIMALS)
        return ReportColumn(name, shown, decimals, unit=unit)

    key, held = groups.key, totals.held
    put = ReportColumn("Put on", groups.sum(totals.put.raw_t), unit="raw t")
    reclaimed = ReportColumn("Reclaimed", groups.sum(totals.reclaimed.raw_t), unit="raw t")
    holds = at_month_end("Holds", held.raw_t, "raw t")
    capacity = at_month_end("Capacity", by_period(pile.max_t, len(held.raw_t)), "raw t")
    series = [Series(holds, PINK, "bar"), Series(put, GREEN), Series(reclaimed, BLUE)]
    charts = [Chart(f"Pile {pile.name}", "Raw t", key, [*series, Series(capacity, INK, "limit")])]
    fields = [key, put, reclaimed, holds, capacity, at_month_end("Holds", held.clean_t, "clean t")]
    for name in main_qualities(study):
        fields.append(
            at_month_end(f"Its {name}", held.quality[name], study.settings.unit_of(name), 2)
        )
        title, unit = f"Pile {pile.name}: {name}", with_unit(study.settings, name)
        charts.append(Chart(title, unit, key, [Series(fields[-1], PINK)]))
    return fields, charts

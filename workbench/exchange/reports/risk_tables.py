"""Tables of the risk from the geology: by month, how far to trust it, and where to drill."""

from collections.abc import Iterator
from typing import Literal

from workbench.exchange.exports.drill_table import drill_table
from workbench.exchange.reports.colours import AMBER, GREEN, INK, RED, SKY
from workbench.exchange.reports.month_range import months_in_words
from workbench.exchange.reports.period_groups import PeriodGroups
from workbench.exchange.reports.table import (
    CHART_DECIMALS,
    Chart,
    ReportColumn,
    ReportTable,
    Series,
)
from workbench.schedule.risk import BlendRisk
from workbench.study.results.drill_sites import DrillSites, drill_sites
from workbench.study.results.trust import risk_remarks, trust_in_risk
from workbench.study.study import Study

RISK_COLOURS = (RED, GREEN, AMBER, INK)  # of the limits, in turn


def likely_range(study: Study, key: str, groups: PeriodGroups) -> list[Series]:
    """Return the two ends of a limited figure's likely range, for its chart; none if unknown."""
    return [
        Series(end, SKY, "range")
        for risk in study.risks
        if risk.key == key
        for end in _ends(risk, groups)
    ]


def _ends(risk: BlendRisk, groups: PeriodGroups) -> list[ReportColumn]:
    return [
        ReportColumn(
            f"Likely {risk.name}, {end}",
            groups.among(values).round(5),
            risk.decimals,
            unit=risk.unit,
        )
        for end, values in (("low", risk.low), ("high", risk.high))
    ]


def risk_table(study: Study, groups: PeriodGroups) -> Iterator[ReportTable]:
    """Yield the table of each month's likely blends and risks, if any limit has them."""
    month = ReportColumn(groups.heading, groups.names, is_months=True)
    fields, series = [month], []
    style: Literal["bar", "line"] = "bar" if len(study.risks) == 1 else "line"  # bars would stack
    for number, risk in enumerate(study.risks):
        modelled = groups.among(risk.modelled)
        chance = groups.among(risk.chance).round(CHART_DECIMALS)
        column = ReportColumn(f"Risk in {risk.name}", 100 * chance, unit="%")
        fields.append(
            ReportColumn(f"Delivered {risk.name}", modelled, risk.decimals, unit=risk.unit)
        )
        fields += [*_ends(risk, groups), column]
        series.append(Series(column, RISK_COLOURS[number % len(RISK_COLOURS)], style))
    note = (
        "The true blend lies in its likely range 8 times in 10, and the risk is the chance that it "
        "breaks the contract. The range is centred on kriging's estimate, which need not be the "
        "model's."
    )
    if groups.first < len(study.closed):
        note += " A closed month either kept the contract or broke it."
    if series:
        chart = Chart("The chance of breaking the contract", "Risk (%)", month, series)
        note = " ".join([note, *risk_remarks(study)])
        yield ReportTable("risk", "Risk", "Risk by month", fields, note, charts=[chart])


def trust_table(study: Study) -> Iterator[ReportTable]:
    """Yield the cross-validation of the risk, if it comes from holes."""
    if trusts := trust_in_risk(study):
        fields = [
            ReportColumn("Quality", [trust.quality for trust in trusts]),
            ReportColumn("Seam", [trust.seam for trust in trusts]),
            ReportColumn("Holes", [trust.holes for trust in trusts]),
            ReportColumn(
                "In their likely range", [trust.inside for trust in trusts], is_share=True
            ),
            ReportColumn("Misses, times those stated", [trust.ratio for trust in trusts], 2),
            ReportColumn("Doubt", [trust.doubt or "None" for trust in trusts]),
        ]
        note = (
            "Each hole is estimated from the others. About 80 % should lie in their likely range, "
            "with misses of about 1 times those stated."
        )
        yield ReportTable("trust", "Trust in risk", "How far to trust the risk", fields, note)


def drilling_table(study: Study) -> Iterator[ReportTable]:
    """Yield the best places for the next holes, if there are any."""
    if (sites := drill_sites(study)) is not None:
        fields = []
        for column in drill_table(sites):
            name, _, unit = column.heading.removesuffix(")").partition(" (")
            fields.append(ReportColumn(name, column.values, column.decimals, unit=unit))
        note = drilling_note(study, sites)
        yield ReportTable("drilling", "Drill next", "Where to drill next", fields, note)


def drilling_note(study: Study, sites: DrillSites) -> str:
    """Return the sentence that says what the table of new holes shows."""
    months = months_in_words(study.settings.plan, sites.periods)
    return f"Each hole, with those above it, makes the likely ranges of {months} so much narrower."

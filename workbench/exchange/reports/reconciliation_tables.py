"""Tables of the closed months, against their plans, the baselines and the model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from workbench.exchange.reports.colours import AMBER, BLUE, GREEN, INK, RED
from workbench.exchange.reports.period_groups import years
from workbench.exchange.reports.reserve_tables import main_qualities
from workbench.exchange.reports.table import (
    CHART_DECIMALS,
    Chart,
    ReportColumn,
    ReportTable,
    Series,
)
from workbench.study.month_end.balance import balance_warnings
from workbench.study.month_end.bias import bias_in_words
from workbench.study.month_end.compliance import (
    Compliance,
    coal_compliance,
    waste_caveat,
    waste_compliance,
    waste_source,
)
from workbench.study.month_end.model_check import ModelCheck, combined, model_checks
from workbench.study.month_end.plan_and_actual import PlanAndActual, Track, plan_and_actual
from workbench.study.study import Study

MODEL_NOTE = (
    "The model is what it held, with no adjustment, in the ground that was mined for sale. "
    "Measured is the shipment plus the growth of the stock and of any piles. A figure that was not "
    "measured is blank, and its month is left out of that total."
)
BASELINE_COLOURS = (AMBER, GREEN, RED)


def reconciliation_tables(study: Study, periods: range) -> Iterator[ReportTable]:
    """Yield the tables of some closed periods, which begin with a year; none without any."""
    if not periods:
        return
    rows, totals = _rows(study, periods)
    key, spans = ReportColumn("Month", list(rows), is_months=True), list(rows.values())
    yield replace(_coal_table(study, key, spans), totals=totals)
    if any(study.closed[period - 1].waste for period in periods):
        yield replace(_waste_table(study, key, spans), totals=totals)
    yield replace(_model_table(study, key, spans), totals=totals)
    if len(remarks := remarks_table(study, periods)):
        yield remarks


def reported_periods(study: Study, months: range) -> range:
    """Return the closed periods among `months`, or else the last, from the start of their year."""
    if not (closed := len(study.closed)):
        return range(0)
    first = study.settings.plan.year_of(min(months[0], closed)).start
    return range(first, min(months[-1], closed) + 1)


def remarks_table(study: Study, periods: range) -> ReportTable:
    """Return what does not balance in some closed periods, and each correction of them."""
    rows = []
    for period in periods:
        name = study.settings.plan.period_name(period)
        rows += [(name, "Warning", each.message) for each in balance_warnings(study, period)]
        for made in study.closed[period - 1].corrections:
            day, time = made.made_at[:10], made.made_at[11:16]
            text = f"{day} {time} UTC, “{made.reason}”. {' '.join(made.changes)}"
            rows.append((name, "Correction", text.strip()))
    headings = ("Month", "Kind", "Remark")
    fields = [ReportColumn(name, [row[at] for row in rows]) for at, name in enumerate(headings)]
    title = "Warnings and corrections of closed months"
    return ReportTable("corrections", "Corrections", title, fields, keys=2)


def _chief_figures(study: Study) -> list[PlanAndActual]:
    """Return the amounts and the main qualities, each as planned, kept and measured."""
    main = (None, *main_qualities(study))
    return [figure for figure in plan_and_actual(study) if figure.quality in main]


def figure_tables(study: Study, months: range) -> list[ReportTable]:
    """Return a table for each chief figure: of the closed periods reported, or else of `months`.

    There are none with neither a closed period nor a baseline.
    """
    if not (study.closed or study.baselines):
        return []
    periods = reported_periods(study, months) or months
    return [_figure_table(study, figure, periods) for figure in _chief_figures(study)]


def _figure_table(study: Study, figure: PlanAndActual, periods: range) -> ReportTable:
    """Return one figure of some periods, by month and for the year to date, with its chart."""
    planning, decimals = study.settings.plan, 0 if figure.quality is None else 2
    own = slice(periods.start - 1, periods.stop - 1)
    month = ReportColumn("Month", [planning.period_name(at) for at in periods], is_months=True)

    def column(name: str, values: Sequence[float] | np.ndarray) -> ReportColumn:
        return ReportColumn(name, np.round(values[own], CHART_DECIMALS), decimals, unit=figure.unit)

    tracks = named_tracks(figure)
    plan, *kept, actual = (column(name, track.values) for name, track in tracks)
    gap = column("Actual less plan", figure.actual.values - figure.plan.values)
    to_date = [column(f"{name}, year to date", track.to_date(planning)) for name, track in tracks]
    series = [
        Series(actual, BLUE, "bar" if figure.quality is None else "line"),
        Series(plan, INK),
        *(Series(of, colour, "limit") for of, colour in zip(kept, cycle(BASELINE_COLOURS))),
    ]
    title = f"{figure.title}: plan and actual"
    chart = Chart(f"{figure.title} by month", figure.unit or figure.title, month, series)
    fields = [month, plan, *kept, actual, gap, *to_date]
    return ReportTable("plan and actual", "Plan and actual", title, fields, charts=[chart])


def named_tracks(figure: PlanAndActual) -> list[tuple[str, Track]]:
    """Return the plan, each baseline and the actuals, with their headings."""
    return [("Plan", figure.plan), *figure.baselines.items(), ("Actual", figure.actual)]


def plan_and_actual_table(study: Study) -> ReportTable:
    """Return every chief figure of every period in one wide table, for the workbook."""
    fields = []
    for figure in _chief_figures(study):
        month, *own = _figure_table(study, figure, range(1, len(figure.plan.values) + 1)).fields
        fields += [replace(field, name=f"{figure.title}: {field.name}") for field in own]
    note = "A closed month's plan is the one that stood when it was closed."
    title = "Plan, baselines and actual"
    return ReportTable("plan and actual", "Plan and actual", title, [month, *fields], note)


def _model_fields(study: Study, checks: Sequence[ModelCheck]) -> list[ReportColumn]:
    """Return the model beside the measurements, for tonnes and each main or measured quality."""
    tonnes, main = [check.clean_t for check in checks], main_qualities(study)
    fields = [
        ReportColumn("Model", [of.model for of in tonnes], unit="clean t"),
        ReportColumn("Measured", [of.measured for of in tonnes], unit="clean t"),
        ReportColumn("Difference", [of.ratio - 1 for of in tonnes], 1, is_share=True),
    ]
    units = {name: unit for month in study.closed for name, unit in month.ground.units.items()}
    for name, unit in units.items():
        own = [check.of(name) for check in checks]
        if name in main or any(of.is_measured for of in own):
            fields += [
                ReportColumn(f"Model {name}", [of.model for of in own], 2, unit=unit),
                ReportColumn(f"Measured {name}", [of.measured for of in own], 2, unit=unit),
                ReportColumn(f"Difference in {name}", [of.difference for of in own], 2, unit=unit),
            ]
    return fields


def _rows(study: Study, periods: range) -> tuple[dict[str, slice], list[int]]:
    """Return each row's name with its closed periods, and which rows add up a year."""
    planning, count = study.settings.plan, periods[-1]
    rows, totals, by_year = {}, [], years(planning, count)
    for period in periods:
        rows[planning.period_name(period)] = slice(period - 1, period)
        year = planning.year_of(period)
        if period in (year[-1], count):
            name = by_year.names[by_year.row[period - 1]].split()[0]
            totals.append(len(rows))
            to_date = "" if period == year[-1] else " to date"
            rows[f"Year {name}{to_date}"] = slice(year.start - 1, period)
    return rows, totals


def compliance_fields(rows: Sequence[Compliance], unit: str) -> list[ReportColumn]:
    """Return the columns of a table of compliance, whose amounts are in this unit."""
    return [
        ReportColumn("Planned", [row.planned for row in rows], unit=unit),
        ReportColumn("Mined", [row.mined for row in rows], unit=unit),
        ReportColumn("Mined as planned", [row.in_plan for row in rows], unit=unit),
        ReportColumn("Planned, not mined", [row.not_mined for row in rows], unit=unit),
        ReportColumn("Mined, not planned", [row.not_planned for row in rows], unit=unit),
        ReportColumn("Compliance, of planned", [row.of_planned for row in rows], 1, True),
        ReportColumn("Compliance, of mined", [row.of_mined for row in rows], 1, True),
    ]


def _coal_table(study: Study, key: ReportColumn, spans: list[slice]) -> ReportTable:
    fields = compliance_fields([coal_compliance(study.closed[span]) for span in spans], "raw t")
    note = (
        "Coal that was dug, rejected or not. Each month is held to the plan that stood when it "
        "was closed, so coal that was missed and planned again counts as planned in both months."
    )
    return ReportTable(
        "compliance", "Reconciliation", "Coal against the plan", [key, *fields], note
    )


def _waste_table(study: Study, key: ReportColumn, spans: list[slice]) -> ReportTable:
    groups = [study.closed[span] for span in spans]
    fields = compliance_fields([waste_compliance(months) for months in groups], "bank m³")
    sources = [set(map(waste_source, months)) for months in groups]
    known = ReportColumn("Known from", [min(of) if len(of) == 1 else "mixed" for of in sources])
    title = "Waste against the plan"
    note = waste_caveat(study.closed[spans[0].start : spans[-1].stop])
    return ReportTable("compliance", "Waste reconciliation", title, [key, *fields, known], note)


def _model_table(study: Study, key: ReportColumn, spans: list[slice]) -> ReportTable:
    checks = model_checks(study.closed)
    fields = _model_fields(study, [combined(checks[span]) for span in spans])
    title = "The model against the weighbridge and the laboratory"
    note = " ".join([MODEL_NOTE, *bias_in_words(study)])
    return ReportTable("model", "Model and measured", title, [key, *fields], note)

"""All the figures of a planned study, in the order of the workbook's sheets."""

from dataclasses import dataclass, replace

from workbench.exchange.reports import assumptions, dig_tables, headlines, imperial, reserve_tables
from workbench.exchange.reports.life_table import life_table
from workbench.exchange.reports.period_groups import months, years
from workbench.exchange.reports.plant_tables import plant_tables
from workbench.exchange.reports.production_tables import coal_tables
from workbench.exchange.reports.reconciliation_tables import (
    figure_tables,
    plan_and_actual_table,
    reconciliation_tables,
    reported_periods,
)
from workbench.exchange.reports.risk_tables import drilling_table, risk_table, trust_table
from workbench.exchange.reports.table import ReportColumn, ReportTable
from workbench.exchange.reports.waste_tables import monthly_waste_tables, waste_tables
from workbench.schedule.flows import Digs
from workbench.study.study import Study

QUICK_DIGS = 5000  # rows of the dig list that a plain export has time for


@dataclass(frozen=True, eq=False)
class ReportContents:
    """The headline figures, sentences and tables that the workbook and the report share."""

    name: str
    made_up: bool
    scope: str
    figures: list[ReportColumn]
    findings: list[str]
    notes: list[str]  # the plan's own
    tables: list[ReportTable]

    def on(self, topic: str) -> list[ReportTable]:
        """Return the tables on a topic. A plan without such figures has none."""
        return [table for table in self.tables if table.topic == topic]


def gather(study: Study, in_full: bool = True) -> ReportContents:
    """Return the contents for a planned study. Unless `in_full`, the dig list is cut short."""
    plan, ledger, settings = study.plan, study.ledger, study.settings
    if plan is None or ledger is None:
        raise ValueError("A report needs a plan.")
    by_year = years(settings.plan, plan.periods)
    by_month = months(settings.plan, range(1, plan.periods + 1), len(study.closed))
    tables = [
        reserve_tables.reserve_table(study),
        *reserve_tables.grade_tonnage_tables(study),
        reserve_tables.blending_table(study),
        *coal_tables(study, ledger, by_month, by_year),
        *plant_tables(study, ledger, by_month),
        *risk_table(study, by_month),
        *trust_table(study),
        *drilling_table(study),
        *waste_tables(study, by_year.after_pre_production(), by_month.after_pre_production()),
        *reconciliation_tables(study, range(1, len(study.closed) + 1)),
        *([plan_and_actual_table(study)] if study.closed or study.baselines else ()),
        dig_tables.feed_table(study),
        _dig_list(study, plan.digs.where(plan.digs.period > len(study.closed)), in_full),
    ]
    if study.model.terrain and study.waste and study.waste.layout:
        stripped = study.waste.layout.stripped
        tables.append(dig_tables.strip_table(study, study.model.terrain.grid, stripped))
    contents = ReportContents(
        settings.name,
        settings.made_up,
        headlines.scope(study, plan),
        headlines.key_figures(study, plan, ledger),
        headlines.findings(study, plan, ledger),
        assumptions.plan_notes(study, plan),
        [*tables, assumptions.settings_table(study), assumptions.remarks_table(study, plan)],
    )
    return _in_units_of(study, contents)


def gather_months(study: Study, periods: range) -> ReportContents:
    """Return the figures and tables of some periods, with the table of the whole plan by year."""
    ledger, settings = study.ledger, study.settings
    if ledger is None:
        raise ValueError("A report needs a plan.")
    by_month = months(settings.plan, periods, len(study.closed))
    contents = ReportContents(
        settings.name,
        settings.made_up,
        headlines.months_scope(study, periods),
        headlines.months_figures(study, ledger, by_month),
        findings=[],
        notes=[],
        tables=[
            *coal_tables(study, ledger, by_month),
            *plant_tables(study, ledger, by_month),
            *risk_table(study, by_month),
            *monthly_waste_tables(study, by_month.without_pre_production()),
            life_table(study, ledger),
            *reconciliation_tables(study, reported_periods(study, periods)),
            *figure_tables(study, periods),
        ],
    )
    return _in_units_of(study, contents)


def _in_units_of(study: Study, contents: ReportContents) -> ReportContents:
    if not study.settings.units.is_imperial:
        return contents
    return replace(
        contents,
        figures=[imperial.field(figure) for figure in contents.figures],
        findings=[imperial.sentence(finding) for finding in contents.findings],
        tables=[imperial.table(table) for table in contents.tables],
    )


def _dig_list(study: Study, digs: Digs, in_full: bool) -> ReportTable:
    listed = digs if in_full else dig_tables.first_months(digs, QUICK_DIGS)
    table = dig_tables.dig_table(study, listed)
    rest = " Later months are in dig-list.csv, and in the workbook that comes with the report."
    return replace(table, note=table.note + rest) if len(listed) < len(digs) else table

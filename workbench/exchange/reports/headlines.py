"""The few figures and sentences that open the report and the workbook."""

import math
from dataclasses import replace

from workbench.arrays import Floats
from workbench.exchange.reports.month_range import months_in_words
from workbench.exchange.reports.period_groups import PeriodGroups, months
from workbench.exchange.reports.production_tables import blends
from workbench.exchange.reports.reserve_tables import saved_by
from workbench.exchange.reports.table import ReportColumn
from workbench.problem_groups import grouped
from workbench.schedule.areas import WorkingAreas
from workbench.schedule.ledger import Ledger
from workbench.schedule.plan import Plan
from workbench.study.month_end.compliance import months_named
from workbench.study.results import reserves
from workbench.study.results.accounts import accounts, gap
from workbench.study.results.bound import bound_assumes, has_bound
from workbench.study.results.month_risks import risk_sentences
from workbench.study.study import Study


def key_figures(study: Study, plan: Plan, ledger: Ledger) -> list[ReportColumn]:
    """Return the headline figures, each as a column of one value."""
    saved = reserves.saved_share(reserves.block_outcomes(study), reserves.off_specification(study))
    left_t = ledger.left_on_piles_t if ledger.piles else math.nan
    figures = [
        ReportColumn("Coal sold", [ledger.sold_t], unit="clean t"),
        ReportColumn("Coal rejected", [ledger.rejected_t], unit="clean t"),
        ReportColumn("Left on piles", [left_t], unit="clean t"),
        ReportColumn("Months planned", [plan.periods]),
        ReportColumn(
            f"Off-specification coal saved by {saved_by(study)}", [saved], 1, is_share=True
        ),
    ]
    if study.settings.plant is not None:
        feed_t, discard_t = ledger.feed_t.sum(), ledger.discard_t.sum()
        plant_yield = 1 - discard_t / feed_t if feed_t else math.nan
        figures.append(ReportColumn("Plant feed", [feed_t], unit="raw t"))
        figures.append(ReportColumn("Plant yield", [plant_yield], 1, is_share=True))
    if (areas := study.areas) is not None:
        figures += _area_figures(areas, months(study.settings.plan, range(1, plan.periods + 1)))
    if (waste := study.waste) is not None:
        figures += [
            ReportColumn("Waste stripped", [waste.stripped_m3.sum()], unit="bank m³"),
            ReportColumn("Before production", [waste.stripped_m3[0]], unit="bank m³"),
            ReportColumn("Peak month's stripping", [waste.stripped_m3[1:].max()], unit="bank m³"),
            ReportColumn("Outside dump", [waste.outside_dump_m3.sum()], unit="loose m³"),
        ]
    if (money := accounts(study)) is not None:
        currency = study.settings.price.currency
        per_t = money.margin.sum() / ledger.sold_t if ledger.sold_t else math.nan
        figures += [
            ReportColumn("Revenue", [money.revenue.sum()], unit=currency),
            ReportColumn("Cost", [money.cost.sum()], unit=currency),
            ReportColumn("Margin", [money.margin.sum()], unit=currency),
            ReportColumn("Margin", [per_t], 2, unit=f"{currency}/clean t"),
        ]
    return [figure for figure in figures if figure.shown(0)]


def months_figures(study: Study, ledger: Ledger, groups: PeriodGroups) -> list[ReportColumn]:
    """Return the headline figures of the grouped months, each as a column of one value."""

    def total(name: str, values: Floats, unit: str) -> ReportColumn:
        return ReportColumn(name, groups.sum(values)[-1:], unit=unit)

    qualities = blends(study, "Delivered", ledger.delivery, groups)
    figures = [
        total("Coal dug, with rejected", ledger.dug_raw_t, "raw t"),
        total("Delivered", ledger.delivery.clean_t, "clean t"),
        *(replace(quality, values=quality.values[-1:]) for quality in qualities),
        total("Rejected", ledger.rejected.clean_t, "clean t"),
        *(_area_figures(study.areas, groups) if study.areas else ()),
    ]
    if ledger.piles:
        figures.append(total("Put on piles", ledger.piled.clean_t, "clean t"))
        figures.append(total("Reclaimed", ledger.reclaimed.clean_t, "clean t"))
    if (waste := study.waste) is not None:
        figures.append(total("Waste stripped", waste.stripped_m3[1:], "bank m³"))
        if groups.first == 0:
            before_m3 = waste.stripped_m3[:1]
            figures.append(ReportColumn("More before production", before_m3, unit="bank m³"))
    if (money := accounts(study)) is not None:
        amounts = {"Revenue": money.revenue, "Cost": money.cost, "Margin": money.margin}
        figures += [total(name, amounts[name], study.settings.price.currency) for name in amounts]
    return [figure for figure in figures if figure.shown(0)]


def _area_figures(areas: WorkingAreas, groups: PeriodGroups) -> list[ReportColumn]:
    count = groups.among(areas.count)
    return [
        ReportColumn("Working areas a month", [count.mean()], 1),
        ReportColumn("Most working areas", [count.max()]),
        ReportColumn("Loader moves", groups.sum(areas.loader_moves)[-1:]),
    ]


def months_scope(study: Study, periods: range) -> str:
    """Return the line that says which months are detailed, and how many are closed or accepted."""
    words = months_in_words(study.settings.plan, periods)
    closed = sum(period <= len(study.closed) for period in periods)
    accepted = sum(period <= study.accepted for period in periods) - closed
    counts = {"actuals" if closed > 1 else "actual": closed, "accepted": accepted}
    parts = [f"{count} {word}" for word, count in counts.items() if count]
    if closed + accepted < len(periods):
        parts.append("and the rest a forecast" if parts else "a forecast")
    standing = next((word for word in counts if counts[word] == len(periods)), ", ".join(parts))
    return f"{words[0].upper()}{words[1:]}: {standing}"


def scope(study: Study, plan: Plan) -> str:
    """Return the line that says which months the plan covers."""
    month, count = study.settings.plan.month, plan.periods
    length = "1 month" if count == 1 else f"{count} months"
    length = "Life-of-mine plan" if plan.whole_life else f"Plan of {length}"
    return f"{length}, {month(1)} to {month(count)}" if month(1) else length


def findings(study: Study, plan: Plan, ledger: Ledger) -> list[str]:
    """Return the sentences that sum up the whole plan."""
    outcomes, clean_t = reserves.block_outcomes(study), study.blocks.clean_t @ study.standing
    sentences, stage = [], study.blocks.stage
    if closed := len(study.closed):
        sentences.append(
            f"The figures include the actuals of {months_named(range(1, closed + 1))}, in which "
            f"{ledger.delivery.clean_t[:closed].sum():,.0f} clean t were shipped."
        )
    if clean_t > 0:
        sentences.append(
            f"Of {clean_t:,.0f} {stage} t {'still ' if closed else ''}in the ground, the plan "
            f"makes {100 * outcomes.saleable_t.sum() / clean_t:.1f} % saleable and rejects "
            f"{100 * outcomes.rejected_t.sum() / clean_t:.1f} %."
        )
    if discard_t := outcomes.discard_t.sum():
        sentences.append(f"Washing discards {100 * discard_t / clean_t:.1f} % of it.")
    if (adjustment := study.settings.adjustment).is_in_force:
        sentences.append(f"The model is adjusted for its bias: {adjustment.in_words}.")
    if not plan.whole_life:
        sentences.append(
            f"It ends with {outcomes.unplanned_t.sum():,.0f} {stage} t still to be planned, and "
            f"{ledger.stockpiled.clean_t[-1]:,.0f} in stock."
        )
    if opening_t := study.settings.opening.stock_clean_t:
        sentences.append(f"The coal sold includes {opening_t:,.0f} clean t of opening stock.")
    sentences += _pile_findings(study, ledger)
    if has_bound(study):
        sentences.append(
            f"No plan can sell more than {plan.bound_t:,.0f} t, a gap of "
            f"{100 * gap(plan, ledger.sold_t):.2f} %. {bound_assumes(study, 'month')}"
        )
    sentences += risk_sentences(study)
    if count := len(grouped(study.warnings)):
        warnings = "1 warning" if count == 1 else f"{count} warnings"
        sentences.append(f"The input has {warnings}: see the notes.")
    return sentences


def _pile_findings(study: Study, ledger: Ledger) -> list[str]:
    sentences = []
    for pile, totals in zip(study.settings.pile, ledger.piles, strict=True):
        opens = f"opens with {pile.opening_clean_t:,.0f} clean t, " if pile.opening_clean_t else ""
        left_t = round(totals.held.clean_t[-1])
        ends = f"with {left_t:,} t, which are not sold" if left_t else "empty"
        sentences.append(
            f"Pile {pile.name} {opens}takes {totals.put.clean_t.sum():,.0f} clean t and gives "
            f"{totals.reclaimed.clean_t.sum():,.0f} t to the deliveries. It ends {ends}."
        )
    return sentences

"""The period table, as the window shows it and periods.csv holds it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workbench.arrays import Floats
from workbench.exchange.exports.period_column import PeriodColumn, with_unit
from workbench.schedule.ledger import EMPTY_T, CoalTotals, Ledger
from workbench.schedule.risk import BlendRisk, chance_text
from workbench.settings.mine import Settings
from workbench.study.results.accounts import accounts
from workbench.study.results.washing import CUT_SHOWN_DECIMALS
from workbench.study.study import Study


def period_table(study: Study) -> list[PeriodColumn]:
    """Return the summary's columns, then each seam's if there are several; none without a plan.

    The coal dug and the working areas come last, so that the others keep their places in a file.
    """
    ledger, areas = study.ledger, study.areas
    if ledger is None or areas is None:
        return []
    columns = [PeriodColumn("Period", "period", np.arange(1.0, len(ledger.delivery.raw_t) + 1))]
    settings, coal_columns = study.settings, partial(_coal_columns, study.settings)
    if settings.plan.start:
        months = tuple(settings.plan.month(int(period)) for period in columns[0].values)
        columns.append(PeriodColumn("Month", "month", columns[0].values, texts=months))
    columns += coal_columns("Delivery", "delivery", ledger.delivery)
    columns += coal_columns("Direct", "direct", ledger.direct)
    columns += coal_columns("Stockpiled", "stockpiled", ledger.stockpiled)
    columns += coal_columns("Rejected", "rejected", ledger.rejected)
    seams = study.blocks.seam_names
    for seam, mined in mined_raw_t(study, ledger).items():
        heading, name = f"Seam {seam} mined for sale (raw t)", f"seam_{seam}_mined_raw_t"
        columns.append(PeriodColumn(heading, name, mined))
    if (waste := study.waste_volumes) is not None:
        count = len(columns[0].values)
        stripped_m3 = np.pad(waste.stripped_m3[1:], (0, count))[:count]
        raw_t = ledger.for_sale_raw_t
        ratio = stripped_m3 / np.where(raw_t > 0, raw_t, np.nan)
        columns.append(PeriodColumn("Stripped (bank m³)", "stripped_m3", stripped_m3))
        columns.append(PeriodColumn("Strip ratio (m³/raw t)", "strip_ratio", ratio, 1))
    if money := accounts(study):
        for name in ("revenue", "cost", "margin"):
            partly = name != "revenue" and study.waste is None and study.model.has_waste
            title = name.capitalize() + (" before waste" if partly else "")
            heading = f"{title} ({settings.price.currency})"
            columns.append(PeriodColumn(heading, name, getattr(money, name)))
    if len(seams) > 1:
        for index, seam in enumerate(seams):
            for kind in ("direct", "stockpiled", "rejected"):
                totals = getattr(ledger, f"{kind}_by_seam")[index]
                columns += coal_columns(f"Seam {seam} {kind}", f"seam_{seam}_{kind}", totals, seam)
    return [
        *columns,
        PeriodColumn("Dug, with rejected (raw t)", "dug_raw_t", ledger.dug_raw_t),
        PeriodColumn("Working areas", "areas", areas.count.astype(float), is_count=True),
        PeriodColumn(
            "Loader moves", "loader_moves", areas.loader_moves.astype(float), is_count=True
        ),
        *(_plant_columns(study, ledger) if settings.plant else ()),
        *(_pile_columns(study, ledger) if settings.pile else ()),
        *([_closed_column(study, len(areas.count))] if study.closed else ()),
        *(column for risk in study.risks for column in _risk_columns(risk)),
    ]


def _risk_columns(risk: BlendRisk) -> Iterator[PeriodColumn]:
    name, unit = f"delivery_{risk.key}", f" ({risk.unit})" if risk.unit else ""
    texts = tuple(map(chance_text, risk.chance.tolist()))
    yield PeriodColumn(f"Risk in {risk.name}", f"{name}_risk", risk.chance, 2, texts=texts)
    for end, values in (("low", risk.low), ("high", risk.high)):
        heading = f"Likely {risk.name}, {end}{unit}"
        yield PeriodColumn(heading, f"{name}_{end}", values, risk.decimals)


def _plant_columns(study: Study, ledger: Ledger) -> Iterator[PeriodColumn]:
    feed_t, product_t = ledger.feed_t, ledger.feed_t - ledger.discard_t
    percent = 100 * product_t / np.where(feed_t > EMPTY_T, feed_t, np.nan)
    yield PeriodColumn("Plant feed (raw t)", "plant_feed_t", feed_t)
    yield PeriodColumn("Plant yield (%)", "plant_yield_percent", percent, 1)
    yield PeriodColumn("Plant product (t)", "plant_product_t", product_t)
    yield PeriodColumn("Discard (t)", "discard_t", ledger.discard_t)
    if study.washing:
        bypass_t = np.sum([seam.bypass_t for seam in study.washing], axis=0)
        yield PeriodColumn("Bypass (t)", "bypass_t", bypass_t)
    for seam in study.washing:
        heading, name = f"Seam {seam.name} cut density", f"seam_{seam.name}_cut_density"
        yield PeriodColumn(heading, name, seam.cut, CUT_SHOWN_DECIMALS)


def _pile_columns(study: Study, ledger: Ledger) -> Iterator[PeriodColumn]:
    """Yield what goes on the piles and comes off them, and what each holds at the period's end."""
    settings, seams = study.settings, study.blocks.seam_names
    yield from _coal_columns(settings, "Piled", "piled", ledger.piled)
    yield from _coal_columns(settings, "Reclaimed", "reclaimed", ledger.reclaimed)
    for pile, totals in zip(settings.pile, ledger.piles, strict=True):
        yield from _coal_columns(settings, f"Pile {pile.name}", f"pile_{pile.name}", totals.held)
        if len(settings.pile) > 1:
            heading, name = f"Piled on {pile.name} (raw t)", f"piled_on_{pile.name}_raw_t"
            yield PeriodColumn(heading, name, totals.put.raw_t)
            heading = f"Reclaimed from {pile.name} (raw t)"
            yield PeriodColumn(heading, f"reclaimed_from_{pile.name}_raw_t", totals.reclaimed.raw_t)
    if len(seams) == 1:
        return
    for seam, piled in zip(seams, ledger.piled_by_seam, strict=True):
        yield from _coal_columns(settings, f"Seam {seam} piled", f"seam_{seam}_piled", piled, seam)


def _closed_column(study: Study, count: int) -> PeriodColumn:
    is_closed = np.arange(count) < len(study.closed)
    texts = tuple("Actual" if closed else "Planned" for closed in is_closed)
    return PeriodColumn("Figures", "closed", is_closed.astype(float), texts=texts, is_count=True)


def mined_raw_t(study: Study, ledger: Ledger) -> dict[str, Floats]:
    """Return for each seam's name the raw tonnes that are not rejected, one value a period."""
    by_seam = ledger.direct_by_seam, ledger.stockpiled_by_seam, ledger.piled_by_seam
    seams = zip(study.blocks.seam_names, *by_seam, strict=True)
    return {name: direct.raw_t + stock.raw_t + piled.raw_t for name, direct, stock, piled in seams}


def _coal_columns(
    settings: Settings, heading: str, name: str, totals: CoalTotals, seam: str | None = None
) -> Iterator[PeriodColumn]:
    yield PeriodColumn(f"{heading} (clean t)", f"{name}_clean_t", totals.clean_t, seam=seam)
    for quality, values in totals.quality.items():
        title = f"{heading} {with_unit(settings, quality)}"
        yield PeriodColumn(title, f"{name}_{quality}", values, 2, seam)
    for limit in settings.heat_limits:
        title, values = f"{heading} {limit.title}", totals.lb_per_million_btu[limit.key]
        yield PeriodColumn(title, f"{name}_{limit.column}", values, 3, seam)
    yield PeriodColumn(f"{heading} (raw t)", f"{name}_raw_t", totals.raw_t, seam=seam)

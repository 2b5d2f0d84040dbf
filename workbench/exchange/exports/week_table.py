"""The weeks and the dig list, as weeks.csv, dig-list.csv and the window hold them."""

from collections.abc import Iterable

import numpy as np

from workbench.deposit.washability import CUT_DECIMALS
from workbench.exchange.exports.csv_text import csv_text, fixed
from workbench.exchange.exports.period_column import PeriodColumn, with_unit
from workbench.progress import SILENT, Progress
from workbench.study.results.piled_coal import piled_shares
from workbench.study.results.washing import bypassed, cuts_of_digs
from workbench.study.results.weeks import Weeks


def week_table(weeks: Weeks, periods: range) -> list[PeriodColumn]:
    """Return columns with one value for each week of these periods."""
    totals, settings, feed = weeks.totals(periods), weeks.settings, weeks.feed_word
    qualities = [
        PeriodColumn(f"{feed} {with_unit(settings, name)}", f"feed_{name}", values, 2)
        for name, values in totals.feed.quality.items()
    ]
    for limit in settings.heat_limits:
        values = totals.feed.lb_per_million_btu[limit.key]
        qualities.append(PeriodColumn(f"{feed} {limit.title}", f"feed_{limit.column}", values, 3))
    washed = PeriodColumn("Washed (raw t)", "washed_raw_t", totals.washed_raw_t)
    of_piles = [
        PeriodColumn("Reclaimed (raw t)", "reclaimed_raw_t", totals.reclaimed_raw_t),
        PeriodColumn("To piles (raw t)", "piled_raw_t", totals.piled_raw_t),
    ]
    return [
        PeriodColumn("Period", "period", totals.period.astype(float)),
        PeriodColumn("Week", "week", totals.week.astype(float)),
        PeriodColumn(f"{feed} (raw t)", "feed_raw_t", totals.feed.raw_t),
        PeriodColumn(f"{feed} (clean t)", "feed_clean_t", totals.feed.clean_t),
        *qualities,
        PeriodColumn("From stock (raw t)", "from_stock_raw_t", totals.from_stock_raw_t),
        PeriodColumn("To stock (raw t)", "stockpiled_raw_t", totals.stockpiled_raw_t),
        PeriodColumn("Rejected (raw t)", "rejected_raw_t", totals.rejected_raw_t),
        *([washed] if weeks.blocks.washability else ()),
        *(of_piles if settings.pile else ()),
    ]


def week_files(weeks: Weeks, progress: Progress = SILENT) -> dict[str, str]:
    """Return the texts of dig-list.csv and weeks.csv, by name."""
    for number in weeks.periods:
        progress.check()
        weeks.dig_list([number])  # a month at a time, so that an export can be cancelled
    period, week, *figures = week_table(weeks, weeks.periods)
    columns = {key.name: fixed(key.values, 0) for key in (period, week)}
    columns |= {of.name: fixed(of.values, of.file_decimals) for of in figures}
    return {"dig-list.csv": _dig_list_csv(weeks), "weeks.csv": csv_text(columns)}


def _dig_list_csv(weeks: Weeks) -> str:
    blocks, listed = weeks.blocks, weeks.dig_list(weeks.periods)
    digs, at = listed.digs, listed.digs.block
    columns: dict[str, Iterable[object]] = {"period": digs.period, "order": listed.order}
    columns |= {"block": blocks.name[at], "seam": np.array(blocks.seam_names)[blocks.seam[at]]}
    columns |= {"bench": blocks.bench[at], "column": blocks.column[at], "row": blocks.row[at]}
    shares = {"delivered": digs.direct, "stockpiled": digs.stockpiled, "rejected": digs.rejected}
    if piled := piled_shares(weeks.settings, weeks.plan, digs):
        shares["piled"] = digs.piled
    if len(piled) > 1:
        shares |= {f"piled_on_{name}": share for name, share in piled.items()}
    for name, share in shares.items():
        columns[f"{name}_raw_t"] = fixed(blocks.raw_t[at] * share, 2)
    columns |= {name: fixed(values[at], 2) for name, values in blocks.geometry.items()}
    for name, numbers in (("area", listed.area), ("loader", listed.loader)):
        columns[name] = [number or "" for number in numbers.tolist()]
    columns |= {"week": listed.first_week, "last_week": listed.last_week}
    for week, share in enumerate(listed.share.T, 1):
        columns[f"week_{week}_raw_t"] = fixed(blocks.raw_t[at] * digs.removed * share, 2)
    if blocks.washability is not None:
        columns["washed_raw_t"] = fixed(blocks.raw_t[at] * digs.washed, 2)
        columns["bypass_raw_t"] = fixed(blocks.raw_t[at] * bypassed(digs), 2)
        columns["cut_density"] = fixed(cuts_of_digs(blocks, weeks.ledger, digs), CUT_DECIMALS)
    return csv_text(columns)

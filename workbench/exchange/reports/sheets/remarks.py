"""What a month's sheet says in words: its weeks' blends, risk, piles, washing and rejected coal."""

from collections.abc import Iterator

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.exchange.reports import imperial
from workbench.exchange.reports.sheets.paper import shortened, wrapped
from workbench.exchange.reports.sheets.printed_table import PADDING_MM, PrintedColumn, PrintedTable
from workbench.exchange.reports.sheets.tables import number_runs
from workbench.schedule.flows import SHARE_TOLERANCE
from workbench.study.results.dig_list import DigList
from workbench.study.results.month_risks import range_and_risk
from workbench.study.results.piled_coal import piled_shares
from workbench.study.results.washing import bypassed
from workbench.study.results.week_limits import advice, is_alarming
from workbench.study.study import Study
from workbench.waste.benches import TRACE_M
from workbench.waste.coal import cells_of

DIG_NUMBERS_MM = 90.0  # the most that a sentence's digs may take


def remarks_table(study: Study, listed: DigList, period: int, most_mm: float) -> PrintedTable:
    """Return the month's remarks as a table of lines, which may have none."""
    assert study.weeks is not None
    feed = study.weeks.totals(range(period, period + 1)).feed
    alarms = is_alarming(feed, study.settings)
    lines = wrapped(advice(feed, study.settings), most_mm - PADDING_MM, bold=alarms)
    marked = frozenset(range(len(lines)) if alarms else ())
    orders = " ".join([*_piles(study, listed, period), *_rejected_coal(study, listed)])
    if study.settings.units.is_imperial:
        orders = imperial.sentence(orders)
    lines += wrapped(" ".join([*_risks(study, period), orders]).strip(), most_mm - PADDING_MM)
    lines += wrapped(" ".join(_washing(study, listed)), most_mm - PADDING_MM)
    column = PrintedColumn((), tuple(lines), is_text=True, marked=marked)
    return PrintedTable("", (column,), is_plain=True)


def _washing(study: Study, listed: DigList) -> Iterator[str]:
    """Yield sentences on the digs that go to the plant, and on those that go round it."""
    if study.blocks.washability is None:
        return
    is_washed, is_passed = listed.digs.washed > 0, bypassed(listed.digs) > 0
    for chosen, words in (
        (is_washed & ~is_passed, "To the plant"),
        (is_passed & ~is_washed, "Bypass the plant"),
        (is_washed & is_passed, "Wash in part, by the list of digs"),
    ):
        if chosen.any():
            noun = "dig" if chosen.sum() == 1 else "digs"
            yield f"{words}: {noun} {number_runs(listed.order[chosen])}."
    if (listed.digs.sold > listed.digs.direct).any():
        yield "Coal that is kept for later is a part of these."


def _risks(study: Study, period: int) -> Iterator[str]:
    for risk in study.risks:
        if np.isfinite(risk.likely[period - 1]):
            yield f"Delivered {risk.name}: {range_and_risk(risk, period - 1)}."


def _piles(study: Study, listed: DigList, period: int) -> Iterator[str]:
    """Yield a sentence for each pile that the month works: what comes off, and what goes on."""
    assert study.plan is not None and study.ledger is not None
    piled = piled_shares(study.settings, study.plan, listed.digs)
    for (name, share), totals in zip(piled.items(), study.ledger.piles, strict=True):
        orders, off_t = [], totals.reclaimed.raw_t[period - 1]
        if off_t >= 1:
            orders.append(f"reclaim {off_t:,.0f} raw t of what lay there as the month began")
        if share.any():
            put_t, digs = totals.put.raw_t[period - 1], _digs(listed.order[share > 0])
            orders.append(f"put on {put_t:,.0f} raw t from {digs}")
        if orders:
            held_t = totals.held.raw_t[period - 1]
            yield f"Pile {name}: {', and '.join(orders)}. It ends at {held_t:,.0f} raw t."


def _rejected_coal(study: Study, listed: DigList) -> Iterator[str]:
    """Yield sentences on the rejected coal that stays, and on that which must be moved."""
    listed = listed.where((listed.digs.rejected > 0) | (listed.area == 0))
    rejected_t = study.blocks.raw_t[listed.digs.block] * listed.digs.rejected
    is_moved = _must_be_moved(study, listed.digs.block)
    for chosen, words in (
        (~is_moved, "Leave the rejected coal of {} in the floor ({})."),
        (is_moved, "The stripping fleet moves the rejected coal of {} with the waste ({})."),
    ):
        if (own := chosen & (rejected_t > 0)).any():
            yield words.format(_digs(listed.order[own]), f"{rejected_t[own].sum():,.0f} raw t")
    if (listed.area > 0).any():
        yield "An area's tonnes under Weeks include its rejected coal."
    if (outside := listed.area == 0).any():
        yield f"No coal loader goes to {_digs(listed.order[outside])}."


def _must_be_moved(study: Study, chosen: Ints) -> Bools:
    """Return whether the pit goes down through each chosen block, to coal for sale.

    A waste plan's pit also cuts coal in its walls. Without one, it is what lies straight below.
    """
    blocks, digs, terrain = study.blocks, study.digs, study.model.terrain
    if terrain is not None and study.waste is not None and study.waste.layout is not None:
        final_m = study.waste.layout.pit_surface_m(len(study.waste.stripped_m3) - 1)
        at = blocks.seam[chosen, None], cells_of(terrain.grid, blocks)[chosen]
        share = np.array([of.share.ravel() for of in terrain.seams])[at]
        floor_m = np.array([(of.top_m - of.thickness_m).ravel() for of in terrain.seams])[at]
        is_cut = final_m.ravel()[at[1]] < floor_m - TRACE_M
        return np.asarray((share * is_cut).sum(axis=1) > share.sum(axis=1) / 2)
    is_wanted = np.bincount(digs.block, digs.rejected, len(blocks)) < 1 - SHARE_TOLERANCE
    seam, bench, row, column = (
        of[chosen, None] for of in (blocks.seam, blocks.bench, blocks.row, blocks.column)
    )
    is_lower = (blocks.seam > seam) | ((blocks.seam == seam) & (blocks.bench < bench))
    is_under = (blocks.row == row) & (blocks.column == column) & is_lower
    return np.asarray((is_under & is_wanted).any(axis=1))


def _digs(numbers: Ints) -> str:
    noun = "dig" if len(numbers) == 1 else "digs"
    return f"{noun} {shortened(number_runs(numbers), DIG_NUMBERS_MM)}"

"""The figures of a plan, against those of the plan before it and of the unsteered plan."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from workbench.gui.theme import Theme
from workbench.gui.views.run.phrases import first_to_last, month_name
from workbench.gui.widgets.cell_table import CellTable
from workbench.gui.widgets.column_meanings import meaning_of
from workbench.gui.widgets.controls import tooltip
from workbench.gui.wording import money
from workbench.study.kept_plan import KeptPlan
from workbench.study.results.accounts import accounts
from workbench.study.results.change import ChangeAccount, PlanFigures
from workbench.study.study import Study

PENDING = "…"
HEADING_TIPS = (
    "",
    "The whole plan, as the strip at the top of the window has it.",
    "This plan less the one before the change.",
    "This plan less the one that Haulback made with none of your pins, frames or locks.",
)


@dataclass(frozen=True)
class AccountLine:
    title: str
    tip: str
    measure: Callable[[PlanFigures], float]
    is_gain: bool  # more of it is better
    written: Callable[[float], str] = "{:,.0f}".format


def account_lines(study: Study, account: ChangeAccount) -> list[AccountLine]:
    """Return the lines of the account that apply to this mine."""
    coming, life = first_to_last(account.coming), "over the life of the mine"
    within = f"in months {coming}" if len(account.coming) > 1 else f"in month {coming}"
    lines = [
        AccountLine("Sold (t)", f"Clean tonnes delivered {life}.", lambda of: of.sold_t, True),
        AccountLine("Rejected (t)", f"Clean tonnes, {life}.", lambda of: of.rejected_t, False),
    ]
    if study.blocks.washability is not None:
        tip = f"Tonnes that washing takes out, {life}."
        lines.append(AccountLine("Discard (t)", tip, lambda of: of.discard_t, False))
    if study.settings.pile:
        tip = meaning_of("left_on_piles_t")
        lines.append(AccountLine("Left on piles (t)", tip, lambda of: of.left_on_piles_t, False))
    if accounts(study) is not None:
        title, tip = f"Margin ({study.settings.price.currency})", f"Revenue less cost, {life}."
        lines.append(AccountLine(title, tip, lambda of: of.margin, True, money))
    if any(of and of.periods != account.now.periods for of in (account.before, account.unsteered)):
        tip = "The number of months in the plan."
        lines.append(AccountLine("Life (months)", tip, lambda of: of.periods, True))
    if not account.coming:
        return lines
    tip = f"The working areas {within}, added up."
    lines.append(AccountLine(f"Areas, {coming}", tip, lambda of: of.areas, False))
    tip = f"Working areas {within} that touch none of the month before."
    lines.append(AccountLine(f"Loader moves, {coming}", tip, lambda of: of.loader_moves, False))
    if study.model.has_waste:
        title, tip = f"Stripping, {coming} (m³)", _stripping_by_month(study, account, within)
        lines.append(AccountLine(title, tip, lambda of: float(of.stripped_m3.sum()), False))
    return lines


def _stripping_by_month(study: Study, account: ChangeAccount, within: str) -> str:
    lines = [f"Bank m³ of waste stripped {within}, and the change in each:"]
    for place, month in enumerate(account.coming):
        now_m3 = account.now.stripped_m3[place]
        before_m3 = account.before.stripped_m3[place] if account.before else math.nan
        if not math.isnan(now_m3):
            change = "" if math.isnan(before_m3) else f" ({signed(difference(now_m3, before_m3))})"
            lines.append(f"{month_name(study, month, capital=True)}: {now_m3:,.0f}{change}")
    return "\n".join(lines)


def _covers_the_same(study: Study, other: KeptPlan | None) -> bool:
    """Return whether two plans can be compared: both are for life, or for the same months."""
    if study.plan is None or other is None or other.plan is None:
        return False
    are_whole = study.plan.whole_life and other.plan.whole_life
    return are_whole or study.plan.periods == other.plan.periods


def difference(now: float, then: float) -> float:
    """Return the difference of two figures as they are written, which is in whole units."""
    return now - then if math.isnan(now - then) else round(now) - round(then)


def signed(change: float) -> str:
    return f"{change:+,.0f}" if change else "0"


def _change_text(change: float | None, unknown: str) -> str:
    """Return a change as text: a dash with no plan to compare, and `unknown` for NaN."""
    if change is None:
        return "–"
    return unknown if math.isnan(change) else signed(change)


class AccountTable(CellTable):
    """One line for each figure. It is as high as its lines, and never scrolls."""

    def __init__(self) -> None:
        super().__init__("Account")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 2)

    def show_account(
        self, study: Study, account: ChangeAccount, theme: Theme, is_offer: bool
    ) -> None:
        lines = account_lines(study, account)
        others = (
            account.before if _covers_the_same(study, study.before) else None,
            account.unsteered if _covers_the_same(study, study.unsteered) else None,
        )
        unknown = PENDING if study.waste is None else "–"
        rows, is_worse = [], []
        for line in lines:
            now = line.measure(account.now)
            changes = [difference(now, line.measure(of)) if of else None for of in others]
            texts = [_change_text(by, unknown) for by in changes]
            rows.append([line.title, unknown if math.isnan(now) else line.written(now), *texts])
            is_worse.append(
                [by is not None and (by < 0 if line.is_gain else by > 0) for by in changes]
            )
        headings = ("Offer", "vs now") if is_offer else ("Now", "vs before")
        header = self.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)  # so no column is fitted
        self.show_rows(["", *headings, "vs unsteered"], rows)
        for column, tip in enumerate(HEADING_TIPS):
            self.cells.horizontalHeaderItem(column).setToolTip(tip and tooltip(tip))
        for row, line in enumerate(lines):
            for column, worse in enumerate([False, False, *is_worse[row]]):
                self.cell(row, column).setToolTip(tooltip(line.tip))
                self.cell(row, column).setForeground(QColor(theme.caution if worse else theme.ink))
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        header.resizeSection(0, self.sizeHintForColumn(0))
        self.setFixedHeight(header.sizeHint().height() + self.verticalHeader().length() + 1)

"""The last step: the month against its plan, its balance, and what the repair would move."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTextBrowser, QWidget

from workbench.exchange.reports.reconciliation_tables import compliance_fields
from workbench.gui.context import AppContext
from workbench.gui.setting_words import in_window_words
from workbench.gui.views.changes.account_table import AccountTable, difference, signed
from workbench.gui.views.changes.move_list import MoveList
from workbench.gui.views.run.phrases import count, verdict
from workbench.gui.widgets.cell_table import CellTable, number
from workbench.gui.widgets.controls import Choice, label, paragraph
from workbench.gui.widgets.layouts import Grow, control_row, panel, side_by_side, tight_column
from workbench.gui.wording import periods_in_words, problems_of
from workbench.schedule.infeasibility import InfeasibleError
from workbench.service.figures import account_of
from workbench.service.month_end_controller import ClosingPreview
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.month_end.compliance import coal_compliance, waste_caveat, waste_compliance
from workbench.study.month_end.model_check import is_stock_known, mined_clean_t, model_checks
from workbench.study.results.change import ChangeAccount

MOST_CARRIED_MONTHS = 12  # on offer: a contract's shortfall is made up within the year
GREAT_LOSS = 0.05  # of the plan's sales, which one month seldom costs unless a figure is a slip
SIDE_WIDTH = 350  # pixels, of the month's own tables
KEPT_ANYWAY = "The actuals can be recorded all the same. The Report then offers these ways out:"


class ReviewPage(QWidget):
    """A preview, with the two choices that change it. It emits `edited` for either."""

    title = "Review"
    edited = Signal()

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._theme = context.theme
        self.compliance, self.balance = _fitted_table("Compliance"), _fitted_table("Balance")
        self.caveat = paragraph(role="faint", padding=4)
        self.headline, self.story = label(role="heading"), QTextBrowser()
        self.story.setAccessibleName("What happened, and what moves")
        self.shortfall, self.flagged = label(role="caution"), paragraph(role="caution")
        self.carry = Choice("Carry the shortfall", lambda _: self.edited.emit())
        self.offer_carrying(0)
        self.repair_flagged = QCheckBox("Repair, and keep accepted")
        self.repair_flagged.setChecked(True)
        self.repair_flagged.setToolTip("Otherwise the months stay as they are, flagged.")
        self.repair_flagged.clicked.connect(self.edited)
        self.account, self.moves = AccountTable(), MoveList(context)
        for shows_block in (self.moves.clicked, self.moves.activated):
            shows_block.disconnect()  # the window behind still has the plan of before
        self._carrying = panel(control_row(Grow(self.shortfall), self.carry))
        self._flagging = panel(control_row(Grow(self.flagged), self.repair_flagged))
        self._repair = panel(
            side_by_side(Grow(panel(self.account, Grow(None)), 4), Grow(self.moves, 5))
        )
        self._month = panel(self.compliance, self.caveat, self.balance, Grow(None))
        self._month.setFixedWidth(SIDE_WIDTH)
        rest = panel(
            control_row(self.headline),
            *(self._carrying, self._flagging, Grow(self.story), Grow(self._repair)),
        )
        tight_column(self, control_row(self._month, Grow(rest)))
        self._carrying.hide()
        self._flagging.hide()

    def offer_carrying(self, periods: int) -> None:
        """List the numbers of months over which to carry a shortfall, with this one chosen."""
        spans = sorted({*range(1, MOST_CARRIED_MONTHS + 1), periods} - {0})
        titles = {span: f"Make it up over {count(span, 'month')}" for span in spans}
        self.carry.offer({0: "Do not make it up"} | titles, periods)

    def show_nothing(self, headline: str) -> None:
        """Take away the figures of an earlier preview, and leave the choices."""
        self.headline.setText(headline)
        self.story.clear()
        self.caveat.clear()
        for part in (self.compliance, self.balance, self._repair):
            part.hide()

    def show_preview(self, preview: ClosingPreview) -> None:
        study = preview.study
        month = study.closed[preview.period - 1]
        self._show_compliance(month)
        self._show_balance(month, model_checks(study.closed)[preview.period - 1].clean_t.forecast)
        self._carrying.setVisible(preview.shortfall_t > 0)
        self.shortfall.setText(f"The shipment is {preview.shortfall_t:,.0f} t short.")
        self._flagging.setVisible(bool(preview.flags))
        if preview.flags:
            which = periods_in_words([flag.period for flag in preview.flags])
            reason = in_window_words(preview.flags[0].reasons[0], study.settings)
            self.flagged.setText(f"The accepted {which} would no longer hold. {reason}")
        account = account_of(study) if preview.is_complete and not preview.failure else None
        self._repair.setVisible(account is not None)
        if account is not None:
            self.account.show_account(study, account, self._theme, is_offer=True)
            self.account.cells.horizontalHeaderItem(1).setText("After")
            self.account.hideColumn(3)
            self.moves.setVisible(bool(account.moves))
            if account.moves:
                self.moves.show_moves(study, account.moves)
        self.headline.setText(_headline(preview, account))
        self.story.setPlainText("\n".join(_story(preview)))

    def _show_compliance(self, month: ClosedMonth) -> None:
        columns = {"Coal (raw t)": coal_compliance([month])}
        if month.waste is not None:
            columns["Waste (m³)"] = waste_compliance([month])
        fields = compliance_fields(list(columns.values()), "")
        rows = [[of.name, *(of.shown(at) or "–" for at in range(len(columns)))] for of in fields]
        _fill(self.compliance, ["Against the plan", *columns], rows)
        self.caveat.setText(waste_caveat([month]))

    def _show_balance(self, month: ClosedMonth, model_t: float) -> None:
        given, mined_t = month.shipped_as_given, mined_clean_t(month)
        is_weighed = given.clean_t is not None or given.raw_t is not None
        are_piles_known = all(pile.is_growth_known for pile in month.piles)
        is_known = is_weighed and is_stock_known(month) and are_piles_known
        growth_t = sum(pile.growth_t for pile in month.piles)
        piled = [_titled("+ growth of piles", are_piles_known), number(growth_t)]
        rows = [
            [_titled("Shipped", is_weighed), number(month.shipped.clean_t)],
            [_titled("+ stock at the end", is_stock_known(month)), number(month.stock.clean_t)],
            ["− stock at the start", number(month.opening_stock.clean_t)],
            *([piled] if month.piles else ()),
            ["= mined for sale", number(mined_t)],
            ["The same ground in the model", number(model_t)],
            ["Difference", signed(difference(mined_t, model_t)) if is_known else "–"],
        ]
        _fill(self.balance, ["Balance", "Clean t"], rows)


def _titled(title: str, is_measured: bool) -> str:
    return title if is_measured else f"{title} (not measured)"


def _fitted_table(name: str) -> CellTable:
    table = CellTable(name)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return table


def _fill(table: CellTable, headings: list[str], rows: list[list[str]]) -> None:
    table.show_rows(headings, rows)
    header = table.horizontalHeader()
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    table.setFixedHeight(header.sizeHint().height() + table.verticalHeader().length() + 2)
    table.show()


def _headline(preview: ClosingPreview, account: ChangeAccount | None) -> str:
    if not preview.is_complete:
        return "Working out the repair of the plan…"
    if isinstance(preview.failure, InfeasibleError):
        return verdict(preview.failure.infeasibility.proven)
    if preview.failure is not None:
        return "No plan was found."
    if account and account.before and account.now.sold_t < (1 - GREAT_LOSS) * account.before.sold_t:
        lost_t = -difference(account.now.sold_t, account.before.sold_t)
        return f"⚠ The plan would sell {lost_t:,.0f} t less. Check the figures before you go on."
    return "What happened, and how the plan would be repaired"


def _story(preview: ClosingPreview) -> list[str]:
    lines, failure, base = list(preview.sentences), preview.failure, preview.base
    if preview.period <= len(base.closed):
        changes = preview.study.closed[preview.period - 1].corrections[-1].changes
        lines = [*(changes or ["The correction changes no figure."]), *lines]
    lines = [f"• {line}" for line in lines]
    shown = partial(in_window_words, settings=preview.study.settings)
    if isinstance(failure, InfeasibleError):
        reason = shown(failure.infeasibility.reason)
        ways = [f"• {shown(remedy.one_line)}" for remedy in failure.infeasibility.remedies]
        return [reason, *([KEPT_ANYWAY, *ways] if ways else []), "", *lines]
    if failure is not None:
        return [*(shown(problem.message) for problem in problems_of(failure)), "", *lines]
    notes = preview.study.plan.notes if preview.is_complete and preview.study.plan else ()
    return [*lines, *(f"• {shown(note)}" for note in notes)]

"""What the last edit did to the plan, what Improve offers, or why an edit has no plan."""

from PySide6.QtWidgets import QPushButton, QVBoxLayout

from workbench.gui.views.base import DockArea, View
from workbench.gui.views.changes.account_table import AccountTable, difference
from workbench.gui.views.changes.layout_panel import LayoutPanel
from workbench.gui.views.changes.move_list import MoveList, soonest_month
from workbench.gui.views.editing.marked import layout_in_hand
from workbench.gui.views.run.infeasibility_panel import InfeasibilityPanel
from workbench.gui.views.run.phrases import count, span
from workbench.gui.widgets.controls import label, paragraph, tooltip
from workbench.gui.widgets.layouts import SPACE, Grow, control_row, panel, scrolling, stacked
from workbench.service.figures import account_of, account_of_revision
from workbench.service.session import Change
from workbench.study.kept_plan import KeptPlan
from workbench.study.results.change import ChangeAccount
from workbench.study.study import Study

HOW_TO_STEER = (
    "1. Select blocks in the Plan. A double click takes a whole area.\n"
    "2. Click a month under it, or drag them there.\n"
    "3. Read here what else had to move, and what it costs.\n"
    "4. Accept a month when you are content. Ctrl+Z undoes."
)
ALREADY_KEPT = "The plan already keeps this: nothing changed."
NO_BLOCK_MOVED = "The last change moved no block."
NOTHING_BETTER = "Improve found nothing better."


class ChangesView(View):
    """The account of the last change, with the blocks that it moved."""

    title = "Changes"
    place = DockArea.UPPER_RIGHT
    watches = Change.JOB | Change.OFFER | Change.LAYING_OUT | Change.SELECTION
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> None:
        runs = self.context.runs
        self.headline = label(role="heading", yielding=True)
        self.keep, self.decline = QPushButton("Keep"), QPushButton("Decline")
        self.repair = QPushButton("Repair")
        self.keep.clicked.connect(lambda: runs.take_offer())
        self.decline.clicked.connect(lambda: runs.decline_offer())
        self.repair.clicked.connect(lambda: runs.solve())
        self.headline.setMinimumHeight(self.keep.sizeHint().height())  # so that nothing jumps
        self.table, self.moves = AccountTable(), MoveList(self.context)
        self._advice = scrolling(panel(paragraph(HOW_TO_STEER, padding=8), SPACE))
        self._advice.setMinimumHeight(self.moves.minimumHeight())
        self._lower = stacked(self._advice, self.moves)
        head = control_row(Grow(self.headline), self.repair, self.keep, self.decline)
        self._account = panel(head, self.table, Grow(self._lower))
        self.infeasibility = InfeasibilityPanel(self.context)
        self.month_layout = LayoutPanel(self.context)
        self.pages = stacked(self._account, self.infeasibility, self.month_layout)
        layout.addWidget(self.pages)
        self._shown: object = None

    def why_empty(self, study: Study) -> str:
        is_steering = study.run is not None or self.session.focus.laying_out
        return "" if is_steering else super().why_empty(study)

    def refresh(self, study: Study, change: Change) -> None:
        month, layout = self.session.focus.laying_out, layout_in_hand(self.session)
        if month is not None and layout is not None:
            self.month_layout.show_layout(study, month, layout)
            self.pages.setCurrentWidget(self.month_layout)
        elif study.run is not None and study.run.infeasibility is not None:
            self.infeasibility.show_infeasibility(study.run.infeasibility)
            self.pages.setCurrentWidget(self.infeasibility)
        else:
            self._show_account(study)
            self.pages.setCurrentWidget(self._account)

    def _show_account(self, study: Study) -> None:
        offer, is_working = self.session.offer, self.session.job is not None
        is_offered = offer is not None and offer is not study
        is_unsolved = study.run is not None and not study.run.solved
        self.keep.setVisible(is_offered)
        self.decline.setVisible(is_offered)
        self.repair.setVisible(is_unsolved and not is_working)
        # The figures of the edit before stay, greyed, until this one has its own.
        account = None if is_unsolved and is_working else self._account_of(study)
        for part in (self.table, self._lower):
            part.setEnabled(account is not None and not is_unsolved)
        shown = account, self.context.theme, is_offered
        if account is not None and shown != self._shown:
            self._shown = shown
            self.table.show_account(offer or study, account, self.context.theme, is_offered)
            if account.moves:
                self.moves.show_moves(study, account.moves)
            self._lower.setCurrentWidget(self.moves if account.moves else self._advice)
        if is_unsolved or account is None:
            headline = "Repairing the plan…" if is_working else "The plan does not follow this yet."
        elif offer is study:
            headline = NOTHING_BETTER
        else:
            headline = _offer_text(study, account) if is_offered else _edit_text(study, account)
        self.headline.setText(headline)
        self.headline.setToolTip(tooltip(headline))

    def _account_of(self, study: Study) -> ChangeAccount | None:
        """Return the account of the offer that stands, or else of the last change."""
        offer, earlier = self.session.offer, self.session.study_before_revision
        if offer is None and earlier is not None:
            return account_of_revision(study, earlier)
        return account_of(offer or study)


def _edit_text(study: Study, account: ChangeAccount) -> str:
    if account.moves is None:
        return "The plan as you have steered it" if study.is_steered else "The plan, ready to steer"
    if not len(account.moves):
        before = account.before  # a corrected month may sell more or less from the same blocks
        is_same = before is None or not difference(account.now.sold_t, before.sold_t)
        return ALREADY_KEPT if is_same else NO_BLOCK_MOVED
    if study.plan is not None and not study.plan.whole_life and _is_whole(study.before):
        return f"No plan was found beyond month {study.plan.periods}."
    moved, soon = len(account.moves), (soonest_month(account.moves) < account.coming.stop).sum()
    if soon == moved:
        return f"The last change moved {count(moved, 'block')}."
    when = f"{soon:,} in {span(account.coming)}, {moved - soon:,} later"
    if (soonest_month(account.moves) < account.coming.start).any():  # accepted ones were repaired
        when = f"{soon:,} by month {account.coming.stop - 1}, {moved - soon:,} later"
    return f"Moved {count(moved, 'block')}: {when}."


def _is_whole(kept: KeptPlan | None) -> bool:
    return kept is not None and kept.plan is not None and kept.plan.whole_life


def _offer_text(study: Study, account: ChangeAccount) -> str:
    now, before = account.now, account.before
    blocks = count(len(account.moves or ()), "block")
    if before is None:
        return "Improve has found a plan."
    if study.settings.plan.objective == "margin":
        gain = f"{difference(now.margin, before.margin):+,.0f} {study.settings.price.currency}"
    else:
        gain = f"{difference(now.sold_t, before.sold_t):+,.0f} t"
    return f"Move {blocks} for {gain}?"

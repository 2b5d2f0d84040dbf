"""The Reconciliation tab, which holds the pages and the choice of a month."""

from PySide6.QtWidgets import QTabBar, QVBoxLayout

from workbench.exchange.reports.reconciliation_tables import remarks_table
from workbench.gui.context import Steps
from workbench.gui.views.base import REDRAW_ALL, View
from workbench.gui.views.reconciliation.compliance_page import CompliancePage
from workbench.gui.views.reconciliation.model_page import ModelCheckPage
from workbench.gui.views.reconciliation.page import ShownMonths
from workbench.gui.views.reconciliation.plan_page import PlanPage
from workbench.gui.views.reconciliation.remarks_page import RemarksPage
from workbench.gui.widgets.controls import Choice, label, paragraph
from workbench.gui.widgets.layouts import Grow, control_row, fill, stacked
from workbench.service.session import Change
from workbench.study.study import Study

SPANS = {False: "The month", True: "Year to date"}
NONE_CLOSED = (
    "No month is closed yet. When one is over, choose Close month, and give what was mined, "
    "shipped and stocked.\nTo compare it with a budget, first choose Month end ▸ Keep as baseline."
)


class ReconciliationView(View):
    """Four pages under one row of tabs. They show the current period, or the last closed one."""

    title = "Reconciliation"
    watches = Change.PERIOD | Change.JOB
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> Steps:
        self.compliance = CompliancePage(self.context)
        yield
        self.plan = PlanPage(self.context)
        yield
        self.model, self.remarks = ModelCheckPage(self.context), RemarksPage(self.context)
        self.pages = (self.compliance, self.plan, self.model, self.remarks)
        self.none_closed = paragraph(NONE_CLOSED, "faint", padding=12, centred=True)
        self._sheets = stacked(*self.pages, self.none_closed)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        for page in self.pages:
            self.tabs.addTab(page.title)
        self.tabs.currentChanged.connect(lambda _: self._show())
        self.month = Choice("Closed month", lambda period: self.session.set_focus(period=period))
        self.span = Choice("Months shown", lambda _: self._show())
        self.span.offer(SPANS)
        self.status = label(role="caution", yielding=True)
        self.model.reviser.status_message.connect(self.status.setText)
        row = control_row(self.tabs, self.month, self.span, Grow(self.status))
        fill(layout, row, Grow(self._sheets))

    def refresh(self, study: Study, change: Change) -> None:
        self.plan.set_waiting(self.session.job is not None)
        if change & (REDRAW_ALL | Change.PERIOD):
            self._show()

    def _show(self) -> None:
        if (study := self.session.study) is None or study.plan is None:
            return
        page, closed = self.pages[self.tabs.currentIndex()], len(study.closed)
        shown = ShownMonths(study, min(self.session.focus.period, closed), self.span.value)
        has_content = bool(closed) or not page.needs_closed_month
        self.month.setVisible(bool(closed) and page.needs_closed_month)
        self.span.setVisible(has_content)
        self._sheets.setCurrentWidget(page if has_content else self.none_closed)
        count = len(remarks_table(study, shown.periods)) if closed else 0
        title = f"{self.remarks.title} ({count})" if count else self.remarks.title
        self.tabs.setTabText(self.pages.index(self.remarks), title)
        if closed:
            name = study.settings.plan.period_name
            self.month.offer({at: f"Month {name(at)}" for at in range(1, closed + 1)}, shown.period)
        if has_content:
            page.show_months(shown)

"""The answer to a solve: the current period's report, or the reason why there is no plan."""

from PySide6.QtWidgets import QFrame, QPlainTextEdit, QVBoxLayout, QWidget

from workbench.gui.setting_words import in_window_words
from workbench.gui.views.base import DockArea, View
from workbench.gui.views.run.infeasibility_panel import InfeasibilityPanel
from workbench.gui.views.run.phrases import standing_of
from workbench.gui.widgets.cell_table import CellTable, number
from workbench.gui.widgets.layouts import Grow, side_by_side, stacked
from workbench.gui.wording import quality_title
from workbench.schedule.explanation.words import capital
from workbench.schedule.ledger import CoalTotals, Ledger
from workbench.schedule.plan import Plan
from workbench.service.session import Change
from workbench.settings.section import by_period
from workbench.study.study import Study


class ReportView(View):
    """The current period's coal and binding limits, or the reason why there is no plan."""

    title = "Report"
    place = DockArea.BOTTOM
    watches = Change.PERIOD | Change.JOB
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> None:
        self.table = CellTable("The month's coal")
        self.limits = QPlainTextEdit(readOnly=True)
        self.limits.setFrameShape(QFrame.Shape.NoFrame)
        self.limits.setAccessibleName("Limits that bind")
        self._report = QWidget()
        self._report.setLayout(side_by_side(Grow(self.table, 3), Grow(self.limits)))
        self.infeasibility = InfeasibilityPanel(self.context)
        self._answers = stacked(self._report, self.infeasibility)
        layout.addWidget(self._answers)

    def why_empty(self, study: Study) -> str:
        return "" if self.session.infeasibility else super().why_empty(study)

    def refresh(self, study: Study, change: Change) -> None:
        infeasibility, plan, ledger = self.session.infeasibility, study.plan, study.ledger
        self._answers.setCurrentWidget(self.infeasibility if infeasibility else self._report)
        if infeasibility is not None:
            self.infeasibility.show_infeasibility(infeasibility)
        elif plan is not None and ledger is not None:
            period = min(self.session.focus.period, plan.periods)
            self.table.show_rows(*_report(study, ledger, period))
            notes = [in_window_words(note, study.settings) for note in plan.notes]
            self.limits.setPlainText("\n\n".join([_limits(study, plan, period), *notes]))


def _report(study: Study, ledger: Ledger, period: int) -> tuple[list[str], list[list[str]]]:
    """Return the table's headings and rows, with clean tonnes and limited qualities first."""
    limited = list(study.settings.contract.quality)
    others = [name for name in study.blocks.quality if name not in limited]
    titles = ("Delivered", "Stockpiled", "Rejected", *(["Piled"] if ledger.piles else ()))
    columns = [
        (destination, measure)
        for measures in (["clean_t", *limited], ["raw_t", *others])
        for destination in range(len(titles))
        for measure in measures
    ]

    def line(title: str, *totals: CoalTotals) -> list[str]:
        cells = (_cell(totals[n], of, period) if n < len(totals) else "" for n, of in columns)
        return [title, *cells]

    by_seam = ledger.direct_by_seam, ledger.stockpiled_by_seam, ledger.rejected_by_seam
    seams = zip(study.blocks.seam_names, *by_seam, ledger.piled_by_seam, strict=True)
    rows = [line(f"Seam {seam}", *totals) for seam, *totals in seams]
    if period > 1 or study.settings.opening.stock_clean_t:
        rows.append(line("From stock" if period > 1 else "Opening stock", ledger.from_stock))
    for pile, of_pile in zip(study.settings.pile, ledger.piles, strict=True):
        rows.append(line(f"From pile {pile.name}", of_pile.reclaimed))
    rows.append(line("Total", ledger.delivery, ledger.stockpiled, ledger.rejected, ledger.piled))
    units = {"clean_t": "clean t", "raw_t": "raw t"}
    headings = [
        f"{titles[n]}\n{units.get(of) or quality_title(of, study.settings)}" for n, of in columns
    ]
    corner = f"Month {study.settings.plan.period_name(period)}\n({standing_of(study, period)})"
    return [corner, *headings], rows


def _cell(coal: CoalTotals, measure: str, period: int) -> str:
    if measure in ("clean_t", "raw_t"):
        return number(getattr(coal, measure)[period - 1])
    return number(coal.quality[measure][period - 1], 2)


def _limits(study: Study, plan: Plan, period: int) -> str:
    """Return the limits that bind in a period, with what each is worth where that is known."""
    lines = [
        f"• {capital(limit.limit)}: {limit.easing} sells {limit.worth_t:,.0f} t more."
        for limit in sorted(plan.bindings, key=lambda limit: -limit.worth_t)
        if limit.period == period
    ]
    cap = by_period(study.settings.sequence.max_areas, period)[-1]
    if study.areas is not None and study.areas.count[period - 1] >= cap:
        lines.append(f"• Most working areas: the cap of {cap:g} is reached. Sweep shows its cost.")
    if not lines:
        return "No limit is known to hold back sales."
    return "\n".join([f"Limits that bind in month {period}", *lines])

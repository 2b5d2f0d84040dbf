"""What does not balance in the shown months, and how each was corrected."""

from PySide6.QtWidgets import QFrame, QPlainTextEdit

from workbench.exchange.reports.reconciliation_tables import remarks_table
from workbench.gui.context import AppContext
from workbench.gui.views.reconciliation.page import ReconciliationPage, ShownMonths
from workbench.gui.widgets.layouts import tight_column
from workbench.study.month_end.compliance import months_named


class RemarksPage(ReconciliationPage):
    """A paragraph for each warning and each correction."""

    title = "Remarks"

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setAccessibleName("Warnings and corrections")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.document().setDocumentMargin(10)
        tight_column(self, self.text)

    def draw(self, shown: ShownMonths) -> None:
        table = remarks_table(shown.study, shown.periods)
        rows = zip(*(field.values for field in table.fields), strict=True)
        paragraphs = [f"{kind}, month {month}\n{remark}" for month, kind, remark in rows]
        none = f"There are no warnings or corrections for {months_named(shown.periods)}."
        self.text.setPlainText("\n\n".join(paragraphs) or none)

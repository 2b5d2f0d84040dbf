"""The period table. Its current row is the current period."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QVBoxLayout

from workbench.exchange.period_table import period_table
from workbench.gui.views.base import View
from workbench.gui.widgets.figure_table import FigureTable
from workbench.service.session import Change
from workbench.study.state import Study


class PeriodsView(View):
    title = "Periods"
    watches = Change.PERIOD
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> None:
        self.table = FigureTable()
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        layout.addWidget(self.table)

    def refresh(self, study: Study, change: Change) -> None:
        row = self.session.focus.period - 1
        if Change.STUDY in change:
            self.table.show_columns(period_table(study))
        if self.table.currentIndex().row() != row:
            self.table.selectRow(row)

    def _choose(self, current: QModelIndex) -> None:
        if current.isValid():
            self.session.look_at(period=current.row() + 1)

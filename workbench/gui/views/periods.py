"""The period table. Its current row is the current period."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QVBoxLayout

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.exchange.exports.period_table import period_table
from workbench.gui.views.base import DockArea, View
from workbench.gui.widgets.figure_table import FigureTable
from workbench.service.session import Change
from workbench.study.study import Study


class PeriodsView(View):
    """The table with one row for each period of the plan."""

    title = "Months"
    place = DockArea.BOTTOM
    watches = Change.PERIOD
    needs_plan = True

    def build(self, layout: QVBoxLayout) -> None:
        self.table = FigureTable()
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        layout.addWidget(self.table)

    def refresh(self, study: Study, change: Change) -> None:
        row = self.session.focus.period - 1
        if Change.STUDY in change:
            self.table.show_columns(_chief_first(study))
        if self.table.currentIndex().row() != row:
            self.table.selectRow(row)

    def _choose(self, current: QModelIndex) -> None:
        if current.isValid():
            self.session.set_focus(period=current.row() + 1)


def _chief_first(study: Study) -> list[PeriodColumn]:
    """Return the columns of periods.csv, led by those that should need no scrolling."""
    limited = [f"delivery_{name}" for name in study.settings.contract.quality]
    limited += [f"delivery_{limit.column}" for limit in study.settings.heat_limits]
    limited = [name + end for name in limited for end in ("", "_risk")]
    chief = ["period", "month", "closed", "delivery_clean_t", *limited, "stockpiled_raw_t"]
    chief += ["piled_raw_t", "reclaimed_raw_t"]
    chief += [f"pile_{pile.name}_raw_t" for pile in study.settings.pile]
    chief += ["rejected_clean_t", "areas", "loader_moves", "stripped_m3", "strip_ratio"]
    chief += ["margin", "revenue", "cost"]
    rank = {name: place for place, name in enumerate(chief)}
    return sorted(period_table(study), key=lambda column: rank.get(column.name, len(rank)))

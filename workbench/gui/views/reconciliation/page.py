"""What the pages of the Reconciliation tab share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from PySide6.QtWidgets import QWidget

from workbench.gui.context import AppContext
from workbench.gui.widgets.cell_table import CellTable
from workbench.study.month_end.closed_month import ClosedMonth
from workbench.study.study import Study

WIDEST_TABLE = 470  # pixels, which leaves half of a small window's tab to the map or the chart


@dataclass(frozen=True, eq=False)
class ShownMonths:
    """The study, and which of its periods the tab is set to."""

    study: Study
    period: int  # a closed one, or 0 if there is none
    to_date: bool  # the year up to that period, and not the period alone

    @property
    def periods(self) -> range:
        first = self.study.settings.plan.year_of(self.period).start if self.to_date else self.period
        return range(first, self.period + 1)

    @property
    def months(self) -> list[ClosedMonth]:
        return [self.study.closed[period - 1] for period in self.periods]


class ReconciliationPage(QWidget):
    """One page. A subclass has a `title` and a `draw`."""

    title: ClassVar[str]
    needs_closed_month: ClassVar[bool] = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context = context
        self.shown: ShownMonths | None = None

    def show_months(self, shown: ShownMonths) -> None:
        self.shown = shown
        self.draw(shown)

    def draw(self, shown: ShownMonths) -> None:
        raise NotImplementedError

    def redraw(self, _chosen: object = None) -> None:
        """Draw again, after a choice on the page itself."""
        if self.shown is not None:
            self.draw(self.shown)


class SideTable(CellTable):
    """A table that stands beside a plot, and is as wide as its columns, within limits."""

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        super().show_rows(headings, rows)
        width = self.horizontalHeader().length() + self.verticalScrollBar().sizeHint().width()
        self.setFixedWidth(min(width, WIDEST_TABLE))

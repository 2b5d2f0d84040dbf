"""A long table of figures, read from columns as they come into view."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from workbench.exchange.period_table import Column
from workbench.gui.widgets.clipboard import PLAIN, copy_table
from workbench.gui.widgets.table import Table

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole


class FigureModel(QAbstractTableModel):
    columns: Sequence[Column] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.columns[0].values) if self.columns and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role == Role.DisplayRole:
            return _cell(self.columns[index.column()], index.row(), ",") or "–"
        if role == PLAIN:
            return _cell(self.columns[index.column()], index.row())
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> object:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return "\n".join(self.columns[section].heading.rsplit(" (", 1)).replace("\n", "\n(")
        return None


class FigureTable(Table):
    def __init__(self) -> None:
        super().__init__()
        self.figures = FigureModel(self)
        self.setModel(self.figures)
        self.setSelectionBehavior(Table.SelectionBehavior.SelectRows)
        self.horizontalHeader().setResizeContentsPrecision(8)

    def show_columns(self, columns: Sequence[Column]) -> None:
        self.figures.beginResetModel()
        self.figures.columns = columns
        self.figures.endResetModel()
        self.resizeColumnsToContents()

    def copy(self) -> None:
        """Put the headings and the selected rows on the clipboard."""
        copy_table(self, sorted(index.row() for index in self.selectionModel().selectedRows()))


def _cell(column: Column, row: int, thousands: str = "") -> str:
    if column.texts:
        return column.texts[row]
    value = column.values[row]
    return "" if math.isnan(value) else f"{value:z{thousands}.{column.decimals}f}"

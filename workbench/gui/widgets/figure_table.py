"""A long table of figures, read from columns as they come into view."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from workbench.exchange.exports.period_column import PeriodColumn
from workbench.gui.widgets.column_meanings import heading_of, meaning_of
from workbench.gui.widgets.controls import tooltip
from workbench.gui.widgets.table import PLAIN, CopyableTable, copy_table

Index = QModelIndex | QPersistentModelIndex
PADDING = 15  # pixels
ROOT = QModelIndex()
Role = Qt.ItemDataRole


class FigureModel(QAbstractTableModel):
    """Qt's model of some columns, which formats a cell only when it is asked for."""

    columns: Sequence[PeriodColumn] = ()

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
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Role.DisplayRole:
            return _heading(self.columns[section])
        if role == Role.ToolTipRole:
            column = self.columns[section]
            return tooltip(meaning_of(column.name, column.seam) or column.heading)
        return None


class FigureTable(CopyableTable):
    """A table of columns of figures, in which whole rows are selected."""

    def __init__(self) -> None:
        super().__init__()
        self.figures = FigureModel(self)
        self.setModel(self.figures)
        self.setSelectionBehavior(CopyableTable.SelectionBehavior.SelectRows)

    def show_columns(self, columns: Sequence[PeriodColumn]) -> None:
        self.figures.beginResetModel()
        self.figures.columns = columns
        self.figures.endResetModel()
        for place, column in enumerate(columns):
            self.setColumnWidth(place, self._width(column))

    def _width(self, column: PeriodColumn) -> int:
        """Return a column's width in pixels, from its extremes, as asking each cell is slow."""
        sizes = np.nan_to_num([len(text) for text in column.texts or ()] or column.values)
        rows = (int(sizes.argmin()), int(sizes.argmax())) if len(sizes) else ()
        texts = [*_heading(column).split("\n"), *(_cell(column, row, ",") for row in rows)]
        return max(map(self.fontMetrics().horizontalAdvance, texts)) + PADDING

    def copy(self) -> None:
        """Put the headings and the selected rows on the clipboard."""
        copy_table(self, sorted(index.row() for index in self.selectionModel().selectedRows()))


def _heading(column: PeriodColumn) -> str:
    return "\n(".join(heading_of(column).rsplit(" (", 1))


def _cell(column: PeriodColumn, row: int, thousands: str = "") -> str:
    if column.texts:
        return column.texts[row]
    value = column.values[row]
    return "" if math.isnan(value) else f"{value:z{thousands}.{column.decimals}f}"

"""A small table of words and figures, whose cells copy to a spreadsheet."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

FORMULA_STARTS = ("=", "+", "@", "-")


def number(value: float, decimals: int = 0) -> str:
    return "–" if math.isnan(value) else f"{value:z,.{decimals}f}"


class CellTable(QTableWidget):
    """The first column holds words, and the rest figures."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setHighlightSections(False)

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """The current cell, and one being edited, stay as they are."""
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(list(headings))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                self.cell(row, column).setText(text)
        if self.horizontalHeader().sectionResizeMode(0) != QHeaderView.ResizeMode.Stretch:
            self.resizeColumnsToContents()

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        if item is None:
            item = QTableWidgetItem()
            side = Qt.AlignmentFlag.AlignRight if column else Qt.AlignmentFlag.AlignLeft
            item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(row, column, item)
        return item

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        """The selected cells; or, if that is all or none of them, the table with its headings."""
        chosen, model = self.selectedIndexes(), self.model()
        rows = sorted({index.row() for index in chosen} or range(self.rowCount()))
        columns = sorted({index.column() for index in chosen} or range(self.columnCount()))
        lines = [[_plain(self.cell(row, n).text(), n == 0) for n in columns] for row in rows]
        if len(rows) * len(columns) == self.rowCount() * self.columnCount():
            headings = (model.headerData(n, Qt.Orientation.Horizontal) for n in columns)
            lines.insert(0, [_plain(heading, True) for heading in headings])
        QGuiApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in lines))


def _plain(text: str, words: bool) -> str:
    if not words:
        return text.replace(",", "").replace("–", "")
    text = " ".join(text.split())
    return "'" * text.startswith(FORMULA_STARTS) + text

"""Copying any table to a spreadsheet."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTableView

from workbench.exchange.tables.numerals import readings

PLAIN = Qt.ItemDataRole.UserRole + 71  # a cell as it is copied, where that differs from its look


def spreadsheet_cell(value: object) -> str:
    """On one line, and never a formula, even after a spreadsheet has taken off its quotes."""
    text = " ".join(("" if value is None else str(value)).split())
    is_formula = text.startswith(("=", "+", "-", "@", '"')) and not readings(text)
    return "'" * is_formula + text


def copy_table(table: QTableView, rows: Iterable[int] | None = None) -> None:
    """Put the headings and these rows, or all, on the clipboard."""
    model = table.model()
    columns = [n for n in range(model.columnCount()) if not table.isColumnHidden(n)]
    named = not table.verticalHeader().isHidden()
    lines = [[""] * named + [model.headerData(n, Qt.Orientation.Horizontal) for n in columns]]
    for row in range(model.rowCount()) if rows is None else rows:
        cells = [model.index(row, column) for column in columns]
        values = [cell.data() if cell.data(PLAIN) is None else cell.data(PLAIN) for cell in cells]
        lines.append([model.headerData(row, Qt.Orientation.Vertical)] * named + values)
    text = "".join("\t".join(map(spreadsheet_cell, line)) + "\n" for line in lines)
    QGuiApplication.clipboard().setText(text)

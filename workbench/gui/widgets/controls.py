"""Small controls that keep the planner's own text as plain text."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)


def label(text: str = "", role: str = "", yielding: bool = False) -> QLabel:
    """`role` is a style of the theme. A `yielding` label is cut short before it widens a window."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    if yielding:
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return made


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so make it markup that shows `text` as it is."""
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>'


def button(text: str, run: Callable[[], object]) -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.clicked.connect(lambda: run())
    return made


def tight_column(parent: QWidget) -> QVBoxLayout:
    """Lays `parent` out from top to bottom, with no margins or gaps."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    return column


def control_row(*parts: QWidget | str) -> QHBoxLayout:
    """The parts from left to right. A text is a caption."""
    row = QHBoxLayout()
    row.setContentsMargins(8, 4, 8, 2)
    row.setSpacing(8)
    for part in parts:
        row.addWidget(label(part, "faint") if isinstance(part, str) else part)
    return row


class Choice(QComboBox):
    """A list of values. `chosen` is emitted for the planner's choice, never for `offer`."""

    chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(220)
        self.activated.connect(self._choose)

    def offer(self, titles: Mapping[Any, str], current: Any) -> None:
        self._values = list(titles)
        self.clear()
        self.addItems(list(titles.values()))
        self.setCurrentIndex(self._values.index(current))

    def _choose(self, index: int) -> None:
        self.chosen.emit(self._values[index])

"""Small controls. Those that show text keep the planner's own text as plain text."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLabel, QSizePolicy, QToolButton

WIDEST_CHOICE = 220  # pixels, so that a long name does not widen the window
NARROWEST_CHOICE = 50  # pixels, to which one may shrink in a crowded row


def label(text: str = "", role: str = "", yielding: bool = False, tip: str = "") -> QLabel:
    """Return a label of plain text, in the theme's style called `role`.

    A `yielding` label is cut short rather than widen the window. `tip` is its tooltip.
    """
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setToolTip(tip and tooltip(tip))
    if yielding:
        made.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return made


def paragraph(text: str = "", role: str = "", padding: int = 0, centred: bool = False) -> QLabel:
    """Return a label whose text wraps, with `padding` pixels round it."""
    made = label(text, role)
    made.setWordWrap(True)
    made.setMargin(padding)
    if centred:
        made.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return made


def tooltip(text: str) -> str:
    """Return markup that shows `text` as it is, since Qt guesses whether a tooltip is markup."""
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>'


def button(text: str, run: Callable[[], object], tip: str = "") -> QToolButton:
    """Return a small button that calls `run` with no arguments. `tip` is its tooltip."""
    made = QToolButton()
    made.setText(text)
    made.setToolTip(tip and tooltip(tip))
    made.clicked.connect(lambda: run())
    return made


class Choice(QComboBox):
    """A drop-down list of values. `chosen` is emitted for the planner's choice, not for `offer`."""

    chosen = Signal(object)

    def __init__(self, name: str, on_chosen: Callable[[Any], object] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tooltip(name))
        self.setMaximumWidth(WIDEST_CHOICE)
        self.last_chosen: Any = None  # it is remembered even while it is not on offer
        self._values: list[Any] = []
        self._offered: list[tuple[Any, str]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._choose)
        if on_chosen is not None:
            self.chosen.connect(on_chosen)

    @property
    def value(self) -> Any:
        """The value whose title is showing."""
        return self._values[self.currentIndex()]

    def offer(self, titles: Mapping[Any, str], current: Any = None) -> Any:
        """List the titles of some values, and return the value that is then showing.

        That is `current` or, if it is not among them, the first.
        """
        if list(titles.items()) != self._offered:  # refilling would lay the window out again
            self._offered, self._values = list(titles.items()), list(titles)
            self.clear()
            self.addItems(list(titles.values()))
        self.setCurrentIndex(self._values.index(current) if current in self._values else 0)
        return self.value

    def choose(self, value: Any) -> None:
        """Choose one of the values on offer, as the planner does with the mouse."""
        self.last_chosen = value
        self.setCurrentIndex(self._values.index(value))
        self.chosen.emit(value)

    def _choose(self, index: int) -> None:
        self.choose(self._values[index])


class DecimalBox(QDoubleSpinBox):
    """A number box that shows a decimal point, and takes the system's decimal sign too.

    Qt's own box skips the other sign, so that where decimals take a comma it reads 1.5 as 15.
    """

    def __init__(self, least: float, most: float, decimals: int = 2) -> None:
        super().__init__(decimals=decimals, minimum=least, maximum=most)
        self.setLocale(QLocale.c())

    def validate(self, text: str, place: int) -> tuple[QValidator.State, str, int]:
        return super().validate(text.replace(QLocale().decimalPoint(), "."), place)

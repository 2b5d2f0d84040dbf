"""The light and the dark look."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid


@dataclass(frozen=True)
class Theme:
    """The colours of one look of the window, each as "#rrggbb"."""

    name: str
    window: str
    paper: str  # behind plots and tables
    panel: str  # a shade off the paper
    line: str
    ink: str
    faint_ink: str
    accent: str
    caution: str
    wash: str  # a tint of the accent, for a range behind a line


LIGHT = Theme(
    "light",
    "#eef0f3",
    "#ffffff",
    "#f4f6f8",
    "#cfd5dc",
    "#1c2530",
    "#566270",
    "#0a68a8",
    "#9a4a00",
    "#b9d9ef",
)
DARK = Theme(
    "dark",
    "#262b32",
    "#191d22",
    "#22272e",
    "#414a55",
    "#e6eaef",
    "#a3aebb",
    "#3f97d6",
    "#f0b050",
    "#27475f",
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}

# From Okabe and Ito's set, which stays distinct under the common kinds of colour blindness.
DELIVERED = "#0072b2"
STOCKPILED = "#56b4e9"
PILED = "#cc79a7"
REJECTED = "#d55e00"
PARTLY_REJECTED = "#f0c442"
STRIPPED = "#009e73"
REQUIRED = "#a9b1ba"
SELECTED = "#e7298a"
FAULT = "#d55e00"
NO_VALUE = "#9aa1a9"
SPOIL, FRESH_SPOIL = "#b08d57", "#6b4a1b"
SEAMS = (
    *("#0072b2", "#009e73", "#e69f00", "#56b4e9", "#8a6bbe", "#f0e442"),
    *("#a82020", "#8fd146", "#f7a8c4", "#14605c", "#63e6d0", "#4b23a8"),
)
GOLDEN_TURN = 0.381966  # of the colour wheel: steps of this size never come back to a hue
FURTHER_LIGHTNESS = (0.35, 0.55, 0.75)  # taken in turn by the seams beyond `SEAMS`

# It takes its colours from the palette, since setting another sheet takes Qt about a second.
_STYLE = """
QToolBar { border: none; spacing: 2px; padding: 2px 4px; }
QMainWindow::separator { background: palette(window); width: 5px; height: 5px; }
QMainWindow::separator:hover { background: palette(highlight); }
QDockWidget::title { background: palette(window); padding: 3px 6px; }
QDockWidget::close-button, QDockWidget::float-button { background: palette(shadow); border: none;
    border-radius: 2px; }
QLineEdit:disabled { background: palette(window); }
QTableView { border: none; gridline-color: palette(alternate-base); }
QHeaderView { background: palette(base); }
QHeaderView::section { background: palette(alternate-base); color: palette(placeholder-text);
    padding: 2px 6px; border: none;
    border-bottom: 1px solid palette(mid); border-right: 1px solid palette(mid); }
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked, QMenu::indicator:unchecked,
QRadioButton::indicator:unchecked { width: 12px; height: 12px; background: palette(base);
    border: 1px solid palette(placeholder-text); border-radius: 2px; }
QRadioButton::indicator:unchecked { border-radius: 7px; }
QSlider::groove:horizontal { height: 4px; background: palette(mid); border-radius: 2px; }
QSlider::handle:horizontal { width: 14px; margin: -5px 0; background: palette(highlight);
    border-radius: 7px; }
QSlider::handle:horizontal:disabled { background: palette(mid); }
QSlider::handle:horizontal:focus { background: palette(text); }
QStatusBar::item { border: none; }
QLabel[role="faint"] { color: palette(placeholder-text); }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="figure"] { font-size: 13pt; font-weight: 600; }
QLabel[role="caution"] { color: palette(link-visited); font-weight: 600; }
"""


def seam_colour(index: int) -> str:
    """Return the colour of a seam, counted from 0. No two seams have the same."""
    if index < len(SEAMS):
        return SEAMS[index]
    lightness = FURTHER_LIGHTNESS[index % len(FURTHER_LIGHTNESS)]
    return QColor.fromHslF(index * GOLDEN_TURN % 1, 0.6, lightness).name()


def translucent(colour: str, opacity: int) -> QColor:
    """Return `colour` with an opacity from 0, which is clear, to 255."""
    return QColor(f"#{opacity:02x}{colour[1:]}")


def apply_theme(theme: Theme) -> None:
    """Give the application the look of `theme`. Widgets that have been shown need `restyling`."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if application.palette() != (palette := _palette(theme)):
        application.setPalette(palette)
    if application.styleSheet() != _STYLE:
        application.setStyleSheet(_STYLE)


def restyling() -> Iterator[None]:
    """Have the widgets take the sheet's colours anew, one a step and those in sight first."""
    polished = Qt.WidgetAttribute.WA_WState_Polished
    widgets = [widget for widget in QApplication.allWidgets() if widget.testAttribute(polished)]
    for widget in sorted(widgets, key=QWidget.isVisible, reverse=True):
        yield
        if isValid(widget):
            style = widget.style()
            style.unpolish(widget)
            style.polish(widget)
            QWidget.update(widget)  # a table's own `update` is for one cell


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for part, colour in (
        (role.Base, theme.paper),
        (role.AlternateBase, theme.panel),
        (role.ToolTipBase, theme.paper),
        (role.ToolTipText, theme.ink),
        (role.PlaceholderText, theme.faint_ink),
        (role.Highlight, theme.accent),
        (role.Link, theme.accent),
        (role.LinkVisited, theme.caution),  # this and the next two are for the style sheet
        (role.Mid, theme.line),
        (role.Shadow, theme.faint_ink if theme is DARK else theme.window),  # behind dark icons
        (role.HighlightedText, "#ffffff"),
    ):
        palette.setColor(part, QColor(colour))
    for part in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(part, QColor(theme.ink))
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor("#858d97"))
    return palette

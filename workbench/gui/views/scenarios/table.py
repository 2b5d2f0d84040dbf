"""Scenarios side by side: their figures and the settings that differ, and by how much."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from workbench.gui.forms.typed_values import to_text
from workbench.gui.theme import Theme, translucent
from workbench.gui.widgets.cell_table import number
from workbench.gui.widgets.column_meanings import meaning_of
from workbench.gui.widgets.controls import tooltip
from workbench.gui.widgets.table import PLAIN, ReadOnlyTable
from workbench.study.project import Project
from workbench.study.results.comparison import differing_settings, key_figures

FIGURES = (  # field, title, factor, decimals
    ("sold_t", "Sold (clean t)", 1, 0),
    ("rejected_t", "Rejected (clean t)", 1, 0),
    ("left_on_piles_t", "Left on piles (clean t)", 1, 0),
    ("periods", "Months planned", 1, 0),
    ("gap", "Gap to the bound (%)", 100, 2),
    ("mean_areas", "Working areas, mean", 1, 1),
    ("most_areas", "Working areas, most", 1, 0),
    ("loader_moves", "Loader moves", 1, 0),
    ("mean_risk", "Risk, mean (%)", 100, 0),
    ("worst_risk", "Risk, worst (%)", 100, 0),
    ("margin", "Margin ({currency})", 1, 0),
    ("peak_m3", "Peak stripping (bank m³)", 1, 0),
    ("pre_production_m3", "Pre-production (bank m³)", 1, 0),
    ("outside_dump_m3", "Outside dump (loose m³)", 1, 0),
)
TITLE_LETTERS = 25  # on one line
WIDEST = 170  # pixels, of a column


@dataclass(frozen=True)
class _ScenarioRow:
    """One figure or setting, with its value in each scenario."""

    title: str
    meaning: str
    values: Sequence[object]
    decimals: int | None = None  # of a figure; a setting is shown as it was typed
    units: Sequence[str] = ()  # of each value, where they can differ

    def cell(self, scenario: int) -> QTableWidgetItem:
        value = self.values[scenario]
        if self.decimals is None or not isinstance(value, int | float):
            return _item(_setting(value))
        item = QTableWidgetItem(number(value, self.decimals))
        item.setData(PLAIN, "" if math.isnan(value) else f"{value:z.{self.decimals}f}")
        return item

    def difference(self, scenario: int, base: int) -> QTableWidgetItem:
        """Return a scenario's value less the base's, both as shown, so that they add up."""
        value, other = self._as_shown(scenario), self._as_shown(base)
        if value is None or other is None:
            if self.decimals is not None:
                return _item("–")
            return _item("same" if self.values[scenario] == self.values[base] else "differs")
        if self.units and self.units[scenario] != self.units[base]:
            return _item("–")
        change = value - other
        item = QTableWidgetItem(f"{change:+,f}".replace("-", "−") if change else "0")
        item.setData(PLAIN, f"{change:zf}")
        return item

    def _as_shown(self, scenario: int) -> Decimal | None:
        value = self.values[scenario]
        if isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
            return None
        return Decimal(to_text(value) if self.decimals is None else f"{value:.{self.decimals}f}")


class ScenarioTable(ReadOnlyTable):
    """The table that compares scenarios, with the current one shaded.

    Each scenario but the base is followed by a column of its differences from the base.
    """

    chosen = Signal(str)  # by a click on its heading

    def __init__(self) -> None:
        super().__init__()
        self._columns: list[tuple[str, bool]] = []  # a scenario, and whether it is its difference
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerItem)  # cuts no digits off
        self.setWordWrap(False)
        self.horizontalHeader().setMaximumSectionSize(WIDEST)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.horizontalHeader().sectionClicked.connect(self._choose)

    def show_project(self, project: Project, base: str, theme: Theme) -> None:
        """Show every scenario, and how each differs from the one called `base`."""
        names, rows = list(project.scenarios), list(_rows(project))
        self._columns = []
        for name in names:
            self._columns += [(name, False)] if name == base else [(name, False), (name, True)]
        self.setColumnCount(len(self._columns))
        self.setRowCount(len(rows))
        for column, (name, is_difference) in enumerate(self._columns):
            heading = _item("Difference", f"{name} less {base}") if is_difference else _item(name)
            self.setHorizontalHeaderItem(column, heading)
        for place, row in enumerate(rows):
            lines = textwrap.wrap(row.title.replace("° ", "°\N{NO-BREAK SPACE}"), TITLE_LETTERS)
            self.setVerticalHeaderItem(place, _item("\n".join(lines), row.meaning))
            self.setRowHeight(place, len(lines) * self.fontMetrics().height() + 7)
            for column, (name, is_difference) in enumerate(self._columns):
                at = names.index(name)
                cell = row.difference(at, names.index(base)) if is_difference else row.cell(at)
                cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                if name == project.current:
                    cell.setBackground(translucent(theme.accent, 35))
                self.setItem(place, column, cell)
        self.resizeColumnsToContents()
        for column in reversed(range(len(self._columns))):
            if self._columns[column][0] == project.current:
                self.scrollTo(self.model().index(0, column))

    def _choose(self, column: int) -> None:
        self.chosen.emit(self._columns[column][0])


def _rows(project: Project) -> Iterator[_ScenarioRow]:
    studies = list(project.scenarios.values())
    currencies = [study.settings.price.currency for study in studies]
    currency = " or ".join(dict.fromkeys(currencies))
    outcomes = [key_figures(study) for study in studies]
    for field, title, factor, decimals in FIGURES:
        values = [getattr(each, field) * factor for each in outcomes]
        if field == "sold_t" or not all(map(math.isnan, values)):
            units = currencies if field == "margin" else ()
            yield _ScenarioRow(
                title.format(currency=currency), meaning_of(field), values, decimals, units
            )
    if any(closed := [len(study.closed) for study in studies]):
        yield _ScenarioRow("Closed months", "The first months, which are actuals.", closed, 0)
    if any(accepted := [study.accepted for study in studies]):
        yield _ScenarioRow("Accepted months", "The first months, which are decided.", accepted, 0)
    for title, settings in differing_settings(studies):
        yield _ScenarioRow(title, "A setting that is not the same in all scenarios.", settings)


def _setting(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else to_text(value) or "–"


def _item(text: str, meaning: str = "") -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setToolTip(tooltip(meaning or text))
    return item

"""The dialog that holds a form for each section of the settings."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QListWidget,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from workbench.deposit.checks.gridding_checks import gridding_problems
from workbench.errors import Problem
from workbench.exchange.mine_toml.settings_file import SettingsFile
from workbench.gui.forms.editors import Editor, GroupEditor, editor_for, is_section, title_of
from workbench.gui.forms.plant_editor import PlantEditor
from workbench.gui.forms.typed_values import forms_of, takes_list
from workbench.gui.widgets.controls import label, paragraph
from workbench.gui.widgets.layouts import SPACE, fill, scrolling
from workbench.gui.wording import quality_title
from workbench.settings.mine import Settings
from workbench.study.revision import misfits
from workbench.study.study import Study

MINE = ""  # the page of the keys that stand outside any section
PLANT = "plant"
SOURCES = ("holes", "blocks")
TITLES = {"seam": "Seams", "opening": "Opening stock"}
OF_HOLES = ("seam", "model", "losses", "waste", "fleet", "surface")
BY_PERIOD = (
    "For values by month, separate them with semicolons, or paste a row or column of cells. "
    "The last value holds for all later months."
)
NOTES = {
    "model": "The Model tab compares the methods of estimating, and sets them with a click.",
    "contract": f"{BY_PERIOD} A blank quality limit is no limit.",
    "assay": "Qualities are converted from their basis here to the contract's. A blank basis is "
    "the contract's. Give a moisture only where the data has no column for it.",
    "adjustment": "For a steady bias of the model, which the Reconciliation tab finds and offers. "
    "It changes the blocks that are still to dig, and no closed month.",
    "price": "For a bonus or penalty, name a quality and give points of its curve, separated by "
    "semicolons. The curve is straight between them, and carries on beyond the ends.",
    "proposed": "New project made these up, and each is warned of while it is still in force. "
    "Set the real value on its own page or, if it is right, empty its field here.",
    "surface": "Contours, meshes and grids of the ground or of a seam, which are used beside the "
    "holes. Add or remove them with File ▸ Import again.",
    "costs": "In the price's currency.",
    "stockpile": BY_PERIOD,
    "pile": "A pile keeps coal of any quality until a delivery can take it, well mixed. It needs "
    f"only a name and a capacity. What is left on it at the end is not sold. {BY_PERIOD}",
    PLANT: "With float-sink tables, the plan chooses what bypasses the plant and each seam's cut "
    "density, month by month. A plain yield leaves it no choice. Either takes the place of the "
    "plant's two settings under Losses. The most feed is under Capacity, and its cost under Costs.",
    "sequence": "A working area is a separate place in which coal is dug for sale: allow about one "
    f"for each coal loader, or leave it blank for no cap. {BY_PERIOD}",
    "capacity": f"{BY_PERIOD} A blank is no limit.",
}
NO_EFFECT = "This mine comes from a ready block model, on which these settings have no effect."
OF_TABLE_WASTE = (
    "The waste comes from a table, so the shapes of benches, walls and dump have no effect."
)
Button = QDialogButtonBox.StandardButton
SIZE = (800, 600)  # in pixels; a longer page scrolls
MOST_AT_THE_FOOT = 3  # problems; a bad file can have more than the dialog has room for
CONTENTS_PADDING = 40  # pixels beside the longest title, with room for a scroll bar


@cache
def page_titles() -> Mapping[str, str]:
    """Return the title of each page, by the key of its section."""
    fields = Settings.model_fields
    return {MINE: "Mine"} | {
        name: TITLES.get(name) or title_of(name, field)
        for name, field in fields.items()
        if name not in SOURCES
        and (takes_list(field.annotation) or any(map(is_section, forms_of(field.annotation))))
    }


class SettingsDialog(QDialog):
    """The settings' forms. It emits valid settings as `proposed`, and stays until accepted."""

    proposed = Signal(object)

    def __init__(self, parent: QWidget, study: Study, page: str = MINE) -> None:
        super().__init__(parent)
        self.setWindowTitle("Settings")
        self._study, self._content = study, study.settings.model_dump(mode="json")
        self._titles = page_titles()
        self._pages: dict[str, tuple[Editor, QScrollArea]] = {}  # those that have been needed
        self.contents, self._sheets = QListWidget(), QStackedWidget()
        self.contents.setSpacing(2)
        self.contents.addItems(list(self._titles.values()))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + CONTENTS_PADDING)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.remark = paragraph(role="caution")
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.buttons.button(Button.Ok).setText(f"Apply and {'repair' if study.run else 'plan'}")
        self.buttons.accepted.connect(self._propose)
        self.buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.addWidget(self.contents, 0, 0)
        grid.addWidget(self._sheets, 0, 1)
        grid.addWidget(self.remark, 1, 0, 1, 2)
        grid.addWidget(self.buttons, 2, 0, 1, 2)
        self.contents.setCurrentRow(list(self._titles).index(page))
        self.resize(*SIZE)

    def editors(self) -> dict[str, Editor]:
        """Return every editor of every page, by its key."""
        return {part.key: part for name in self._titles for part in self._page(name).walk()}

    def _page(self, name: str) -> Editor:
        """Return a page's editor. It is made when first needed, since making all would be felt."""
        if name not in self._pages:
            editor = self._editor(name, self._titles[name])
            self._pages[name] = editor, self._sheet(name, editor)
            self._sheets.addWidget(self._pages[name][1])
        return self._pages[name][0]

    def _turn_to(self, row: int) -> None:
        name = list(self._titles)[row]
        self._page(name)
        self._sheets.setCurrentWidget(self._pages[name][1])

    def set_waiting(self, waiting: bool) -> None:
        self._sheets.setEnabled(not waiting)
        self.buttons.button(Button.Ok).setEnabled(not waiting)
        self.remark.setText("Working out what this changes…" if waiting else "")

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """Show each problem beside its field, or at the foot if it has none."""
        editors, unplaced = self.editors(), []
        for problem in problems:
            key, text = problem.column, f"{problem.message} {problem.remedy}"
            while key and key not in editors:
                key = re.sub(r"(^|[.\[])[^.\[]*$", "", key)  # the section or list that holds it
            if key and not problem.file:
                _show_beside_field(editors[key], text, problem.keys)
            else:
                unplaced.append(f"{problem.place}: {text}" if problem.file else text)
        in_error = [
            (row, part)
            for row, name in enumerate(self._titles)
            for part in self._page(name).walk()
            if part.error.text()
        ]
        pages = dict.fromkeys(self.contents.item(row).text() for row, _ in in_error)
        marked = [f"Correct what is marked under {', '.join(pages)}."] if in_error else []
        self.remark.setText(" ".join([*marked, *unplaced[:MOST_AT_THE_FOOT]]))
        if in_error:
            row, part = in_error[0]
            self.contents.setCurrentRow(row)
            part.setFocus()
            if isinstance(sheet := self._sheets.currentWidget(), QScrollArea):
                sheet.ensureWidgetVisible(part)

    def _editor(self, name: str, title: str) -> Editor:
        fields, study = Settings.model_fields, self._study
        qualities = {of: quality_title(of, study.settings) for of in study.blocks.quality}
        if name == PLANT:
            return PlantEditor(name, title, self._content[name], study.mine)
        if name != MINE:
            return editor_for(name, title, fields[name], self._content[name], qualities)
        group, elsewhere = GroupEditor(MINE, title, qualities), {*page_titles(), *SOURCES}
        loose = {key: field for key, field in fields.items() if key not in elsewhere}
        group.add_fields(loose, self._content)
        return group

    def _sheet(self, name: str, editor: Editor) -> QScrollArea:
        model = self._study.model
        is_table_waste = name == "waste" and model.terrain is None and model.has_waste
        has_no_effect = name in OF_HOLES and model.terrain is None and not is_table_waste
        editor.setEnabled(not has_no_effect)
        usual = OF_TABLE_WASTE if is_table_waste else NOTES.get(name, "")
        note = paragraph(NO_EFFECT if has_no_effect else usual, "faint")
        sheet = QWidget()
        column = QVBoxLayout(sheet)
        column.setContentsMargins(10, 0, 10, 0)
        fill(column, label(editor.title, "figure"), note, editor, SPACE)
        note.setHidden(not note.text())
        return scrolling(sheet)

    def _propose(self) -> None:
        for page, _ in self._pages.values():
            for editor in page.walk():
                editor.show_error("")
        problems: list[Problem] = []
        settings = SettingsFile(Path(), "", self._typed()).validate(problems)
        if settings is not None:
            problems += misfits(self._study, settings)
            problems += gridding_problems(settings, self._study.blocks.quality)
        if problems:
            self.show_problems(problems)
        else:
            self.remark.clear()
            self.proposed.emit(settings)

    def _typed(self) -> dict[str, Any]:
        typed = {name: page.value() for name, (page, _) in self._pages.items()}
        content = self._content | typed
        if MINE in typed:  # a key that has been emptied there goes back to its default
            content |= dict.fromkeys(self._page(MINE).parts) | content.pop(MINE)
        return {name: value for name, value in content.items() if value is not None}


def _show_beside_field(editor: Editor, text: str, keys: Sequence[str]) -> None:
    """Show an error, with titles for its `keys`, beside the first of them or else the editor."""
    named = [key for key in keys if key in editor.parts]
    for name in named:
        text = re.sub(rf"\b{name}\b", f"“{editor.parts[name].title.split(' (')[0]}”", text)
    editor = editor.parts[named[0]] if named else editor
    editor.show_error(editor.error.text() or text)

"""The page of the wash plant, which is switched on and off, and shows only what then applies."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QWidget

from workbench.exchange.paths import name_from
from workbench.gui.forms.editors import GroupEditor, TextEditor
from workbench.gui.widgets.controls import Choice, button, label
from workbench.gui.wording import TABLE_FILES
from workbench.settings.plant import OF_A_PLAIN_YIELD, OF_FLOAT_SINK, Plant
from workbench.study.study import Mine

OFF, PLAIN, FLOAT_SINK = "off", "plain", "float-sink"
WAYS = {OFF: "As under Losses", PLAIN: "By a plain yield", FLOAT_SINK: "By float-sink tables"}
HIDDEN = {OFF: tuple(Plant.model_fields), PLAIN: OF_FLOAT_SINK, FLOAT_SINK: OF_A_PLAIN_YIELD}


class PlantEditor(GroupEditor):
    """A choice of how the coal is washed, over the settings of that way."""

    def __init__(self, key: str, title: str, values: Mapping[str, Any] | None, mine: Mine) -> None:
        super().__init__(key, title, {})
        self._folder = Path(mine.folder)
        self.way = Choice("How the coal is washed")
        self.way.offer(WAYS, _way_of(values))
        self.form.addRow(label("The coal is washed"), self.way)
        shown = dict(values or {})
        if mine.float_sink is not None:  # which the project keeps while the plant is off
            shown["washability"] = shown.get("washability") or mine.float_sink.name
        seams = dict.fromkeys(mine.settings.seam_names)
        shown["seam_yield"] = seams | shown.get("seam_yield", {})
        self.add_fields(Plant.model_fields, shown)
        file = self.parts["washability"]
        assert isinstance(file, TextEditor)
        self.file = file.line
        self.file.setPlaceholderText("")
        file.column.addWidget(button("Choose the file…", self._choose_file))
        self.way.currentIndexChanged.connect(self._show_way)
        self._show_way()

    def value(self) -> Any:
        if self.way.value == OFF:
            return None
        hidden = HIDDEN[self.way.value]
        values = {key: value for key, value in super().value().items() if key not in hidden}
        return {"washability": ""} | values if self.way.value == FLOAT_SINK else values

    def _show_way(self) -> None:
        for key, part in self.parts.items():
            row: QWidget | None = part.parentWidget() if isinstance(part, GroupEditor) else part
            assert row is not None
            self.form.setRowVisible(row, key not in HIDDEN[self.way.value])

    def _choose_file(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self, "Float-sink tests", str(self._folder), TABLE_FILES
        )
        if name:
            self.file.setText(name_from(self._folder, Path(name)))


def _way_of(values: Mapping[str, Any] | None) -> str:
    if values is None:
        return OFF
    return FLOAT_SINK if values["washability"] else PLAIN

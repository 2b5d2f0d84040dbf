"""An editor for each type of setting. Its value is what mine.toml would hold; None is left out."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QGroupBox,
    QInputDialog,
    QLineEdit,
    QToolButton,
    QWidget,
)

from workbench.gui.forms.typed_values import forms_of, from_text, takes_list, to_text, words_of
from workbench.gui.widgets.controls import Choice, button, label, paragraph, tooltip
from workbench.gui.widgets.layouts import tight_column
from workbench.settings.section import DescribesBlank, FromData, Section

FROM_THE_DATA = "This comes with the data. Change it in mine.toml, and open that again."


class Editor(QWidget):
    """The controls for one setting or one group of settings, with a line for its error.

    `key` is the setting's place as a Problem names it, such as `seam[1].density`.
    """

    def __init__(self, key: str, title: str) -> None:
        super().__init__()
        self.key, self.title = key, title
        self.parts: dict[Any, Editor] = {}
        self.error = paragraph(role="caution")
        self.column = tight_column(self, self.error)
        self.error.hide()

    def value(self) -> Any:
        raise NotImplementedError

    def show_error(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))

    def walk(self) -> Iterator["Editor"]:
        """Yield this editor and all those within it."""
        yield self
        for part in self.parts.values():
            yield from part.walk()

    def _set_control(self, control: QWidget) -> None:
        control.setAccessibleName(self.title)
        self.column.insertWidget(0, control)
        self.setFocusProxy(control)


class TextEditor(Editor):
    """A line of text for a number, a name or a list of them."""

    def __init__(self, key: str, title: str, field: FieldInfo, value: object) -> None:
        super().__init__(key, title)
        self._kind, self._given = field.annotation, value
        self.line = QLineEdit(to_text(value), maxLength=10**6)
        self.line.setCursorPosition(0)
        blank = "" if field.is_required() else "not set"  # "none" would read as 0 for a most
        if DescribesBlank in field.metadata and field.description:
            blank = field.description.removesuffix(".")
        self.line.setPlaceholderText(to_text(_default_of(field)) or blank)
        self._set_control(self.line)

    def value(self) -> object:
        if self.line.text() == to_text(self._given):  # also what no text could express
            return self._given
        try:
            return from_text(self.line.text(), self._kind)
        except ValueError as error:
            self.show_error(str(error))
            return self.line.text()


class ReadOnlyEditor(Editor):
    """Shows a value that no form can edit, and gives it back unchanged."""

    def __init__(self, key: str, title: str, value: object) -> None:
        super().__init__(key, title)
        self._given = value
        self._set_control(QLineEdit(to_text(value), cursorPosition=0))
        self.setEnabled(False)
        self.setToolTip(tooltip(FROM_THE_DATA))

    def value(self) -> object:
        return self._given


class SwitchEditor(Editor):
    """A box to tick."""

    def __init__(self, key: str, title: str, value: object) -> None:
        super().__init__(key, title)
        self.box = QCheckBox()
        self.box.setChecked(bool(value))
        self._set_control(self.box)

    def value(self) -> bool:
        return self.box.isChecked()


class ChoiceEditor(Editor):
    """A choice among a setting's fixed words."""

    def __init__(self, key: str, title: str, words: list[Any], value: object) -> None:
        super().__init__(key, title)
        words = words if value in words else [value, *words]
        self.choice = Choice(title)
        self.choice.setToolTip("")  # so that the editor's own shows
        self.choice.offer({word: to_text(word) for word in words}, value)
        self._set_control(self.choice)

    def value(self) -> object:
        return self.choice.value


class GroupEditor(Editor):
    """Editors one under another. Those that are groups themselves stand in a box."""

    def __init__(self, key: str, title: str, qualities: Mapping[str, str]) -> None:
        super().__init__(key, title)
        self.qualities = qualities  # the title of each
        self.form = QFormLayout()
        self.form.setSpacing(6)
        self.form.setHorizontalSpacing(14)
        self.form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.column.addLayout(self.form)

    def add(self, name: str | int, title: str, field: FieldInfo, value: Any) -> Editor:
        key = f"{self.key}[{name + 1}]" if isinstance(name, int) else f"{self.key}.{name}"
        part = self.parts[name] = editor_for(key.lstrip("."), title, field, value, self.qualities)
        if field.description:
            part.setToolTip(tooltip(field.description))
        if FromData in field.metadata:
            part.setEnabled(False)
            part.setToolTip(tooltip(FROM_THE_DATA))
        if isinstance(part, GroupEditor):
            box = QGroupBox(title.replace("&", "&&"))
            tight_column(box, part).setContentsMargins(8, 6, 8, 6)
            box.setToolTip(part.toolTip())
            self.form.addRow(box)
        else:
            caption = label(title)
            caption.setToolTip(part.toolTip())
            self.form.addRow(caption, part)
        return part

    def add_fields(self, fields: Mapping[str, FieldInfo], values: Mapping[str, Any]) -> None:
        for name, field in fields.items():
            self.add(name, title_of(name, field), field, values.get(name, _default_of(field)))

    def value(self) -> Any:
        values = {name: part.value() for name, part in self.parts.items()}
        return {name: value for name, value in values.items() if value is not None}


class SectionEditor(GroupEditor):
    """A section that may be absent stays so until something in it is filled in.

    It goes again when all that it requires is emptied.
    """

    def fill(
        self, section: type[BaseModel], values: Mapping[str, Any] | None, optional: bool
    ) -> "SectionEditor":
        required = {name for name, field in section.model_fields.items() if field.is_required()}
        self._essential = required if optional and values is not None else set()
        self.add_fields(section.model_fields, values or {})
        self._untouched = super().value() if values is None else None
        defaults = {name: field.default for name, field in section.model_fields.items()}
        self.blank = {name: value for name, value in defaults.items() if value is not None}
        return self

    def value(self) -> Any:
        values = super().value()
        is_emptied = self._essential and not self._essential & values.keys()
        return None if is_emptied or values == self._untouched else values


class ListEditor(GroupEditor):
    """A list of sections, which can be added and removed unless they come with the data."""

    def fill(self, section: type[Section], entries: Sequence[Any]) -> "ListEditor":
        self._field = FieldInfo.from_annotation(section)
        self._noun = section.NOUN
        fields = section.model_fields.values()
        self._can_grow = not any(
            field.is_required() and FromData in field.metadata for field in fields
        )
        self.removers: list[QToolButton] = []
        for entry in entries:
            self._append(entry)
        if self._can_grow:
            self.adder = button(f"Add a {self._noun.lower()}", lambda: self._append(None))
            self.column.addWidget(self.adder)
        elif not entries:
            self.column.addWidget(paragraph("This mine has none."))
        return self

    def _append(self, entry: Mapping[str, Any] | None) -> None:
        name = (entry or {}).get("name", len(self.parts) + 1)
        part = self.add(len(self.parts), f"{self._noun} {name}", self._field, entry)
        if self._can_grow:
            self.removers.append(button("Remove", partial(self._remove, len(self.parts) - 1)))
            part.column.addWidget(self.removers[-1], alignment=Qt.AlignmentFlag.AlignRight)

    def _remove(self, index: int) -> None:
        """Remove an entry and make the others again, since a key holds its entry's number."""
        kept = [part.value() for number, part in self.parts.items() if number != index]
        for part in self.parts.values():
            if box := part.parentWidget():
                self.form.takeRow(box)
                box.hide()
                box.deleteLater()
        self.parts, self.removers = {}, []
        for entry in kept:
            self._append(entry)

    def value(self) -> Any:
        return list(super().value().values())


class NamedEditor(GroupEditor):
    """Values by name. Where the names are qualities, each of the mine's has its place ready."""

    def fill(self, kind: Any, entries: Mapping[str, Any]) -> "NamedEditor":
        self._field = FieldInfo.from_annotation(kind)
        of_qualities = self.key.endswith(("quality", "accepts"))
        for name in dict.fromkeys([*entries, *(self.qualities if of_qualities else ())]):
            self.add(name, self.qualities.get(name, name), self._field, entries.get(name))
        if not of_qualities:
            self.column.addWidget(button("Add…", self._ask))
        return self

    def value(self) -> Any:
        """Return the values by name, without any whose form has been emptied."""
        blanks = {name: getattr(part, "blank", None) for name, part in self.parts.items()}
        return {name: value for name, value in super().value().items() if value != blanks[name]}

    def _ask(self) -> None:
        name = QInputDialog.getText(self, "Haulback", "Name")[0].strip()
        if name and name not in self.parts:
            self.add(name, name, self._field, None)


def title_of(name: str, field: FieldInfo) -> str:
    return field.title or name.replace("_", " ").capitalize()


def _default_of(field: FieldInfo) -> Any:
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    return default.model_dump() if isinstance(default, BaseModel) else default


def is_section(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def editor_for(
    key: str, title: str, field: FieldInfo, value: Any, qualities: Mapping[str, str]
) -> Editor:
    """Return the kind of editor that suits the field's type, showing `value`."""
    first, *others = forms_of(field.annotation)
    if others and (isinstance(value, dict) or is_section(first)):  # a text or a table
        return ReadOnlyEditor(key, title, value)
    if is_section(first):
        return SectionEditor(key, title, qualities).fill(first, value, field.default is None)
    if get_origin(first) is dict:
        return NamedEditor(key, title, qualities).fill(get_args(first)[1], value or {})
    if takes_list(first) and is_section(get_args(first)[0]):
        return ListEditor(key, title, qualities).fill(get_args(first)[0], value or ())
    if isinstance(value, list | tuple) and any(isinstance(of, dict | list | tuple) for of in value):
        return ReadOnlyEditor(key, title, value)
    if first is bool:
        return SwitchEditor(key, title, value)
    if words_of(first) and not others:
        blank = [None] if field.default is None else []
        return ChoiceEditor(key, title, blank + words_of(first), value)
    return TextEditor(key, title, field, value)

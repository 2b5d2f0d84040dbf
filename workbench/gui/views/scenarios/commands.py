"""The commands on scenarios that the menu and the view both offer."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from workbench.errors import InputError
from workbench.gui.context import AppContext
from workbench.gui.setting_words import for_the_window
from workbench.gui.widgets.controls import label, paragraph
from workbench.gui.widgets.layouts import fill
from workbench.gui.wording import problems_of
from workbench.study.project import LONGEST_NAME

Button = QDialogButtonBox.StandardButton
LEAST_WIDTH = 420  # pixels, so that an error takes few lines


class NameDialog(QDialog):
    """A dialog for the name of a `noun`. It stays open, and says why, while `take` refuses it."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        name: str,
        take: Callable[[str], None],
        noun: str = "scenario",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(LEAST_WIDTH)
        self._take = take
        self.name = QLineEdit(name, maxLength=LONGEST_NAME)
        self.name.setAccessibleName("Name")
        self.name.selectAll()
        self.error = paragraph(role="caution")
        buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        fill(QVBoxLayout(self), label(f"Name of the {noun}"), self.name, self.error, buttons)
        self.finished.connect(self.deleteLater)

    def accept(self) -> None:
        try:
            self._take(self.name.text())
        except InputError as error:
            self.error.setText(error_text(error))
            self.adjustSize()
        else:
            super().accept()


class ScenarioCommands:
    """The commands that copy, rename and delete the current scenario."""

    def __init__(self, parent: QWidget, context: AppContext) -> None:
        self._parent, self._context, self._scenarios = parent, context, context.workflow.scenarios

    def copy(self) -> NameDialog:
        project = self._scenarios.project
        name = project.free_name(project.current)
        return self._ask("Copy the scenario", name, self._scenarios.copy)

    def rename(self) -> NameDialog:
        name = self._scenarios.project.current
        return self._ask("Rename the scenario", name, self._scenarios.rename)

    def delete(self) -> None:
        name = self._scenarios.project.current
        self._scenarios.delete()
        self._context.status_message.emit(f"Deleted {name}. Undo brings it back.")

    def has_several(self) -> bool:
        project = self._context.session.project
        return project is not None and len(project.scenarios) > 1

    def _ask(self, title: str, name: str, take: Callable[[str], None]) -> NameDialog:
        dialog = NameDialog(self._parent.window(), title, name, take)
        dialog.open()
        return dialog


def error_text(error: BaseException) -> str:
    """Return the first two problems of a failure, with their remedies, as one line."""
    problems = for_the_window(problems_of(error)[:2])
    return " ".join(f"{problem.message} {problem.remedy}" for problem in problems)

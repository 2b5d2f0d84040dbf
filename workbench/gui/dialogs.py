"""The dialogs that list what went wrong."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from workbench.errors import InputError, NoPlanError, Problem
from workbench.gui.desk import Desk
from workbench.gui.widgets.controls import label
from workbench.gui.widgets.problem_list import ProblemList
from workbench.gui.widgets.survey_map import MappedProblems
from workbench.gui.wording import problems_of
from workbench.service.jobs import FaultyMineError


class ProblemsDialog(QDialog):
    def __init__(self, parent: QWidget, heading: str, problems: Sequence[Problem]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Haulback")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = ProblemList()
        self.list.show_problems(problems)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        copy.setAutoDefault(False)
        copy.clicked.connect(self._copy)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (label(heading, "heading"), self.list, buttons):
            layout.addWidget(part)
        self.resize(760, min(170 + 40 * len(problems), 560))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.list.toPlainText())


class FaultyMineDialog(QDialog):
    """The problems of a mine.toml, with its holes on a map."""

    def __init__(self, parent: QWidget, desk: Desk, error: FaultyMineError) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{error.path} – Haulback")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.mapped = MappedProblems(desk.theme)
        self.mapped.show_input(error.survey, error.seam_names, error.problems)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(self._copy)
        self.again = buttons.addButton("Open again", QDialogButtonBox.ButtonRole.AcceptRole)
        self.again.setDefault(True)
        buttons.rejected.connect(self.reject)
        buttons.accepted.connect(self.accept)
        self.accepted.connect(lambda: desk.workflow.open(error.path))
        heading = f"{_heading(error, len(error.problems))} Correct the files, and open it again."
        layout = QVBoxLayout(self)
        layout.addWidget(label(heading, "heading"))
        layout.addWidget(self.mapped, 1)
        layout.addWidget(buttons)
        self.resize(1000, 680)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.mapped.panel.table.toPlainText())


def show_failure(parent: QWidget, error: BaseException, heading: str = "") -> None:
    """Opens the dialog and returns at once."""
    problems = problems_of(error)
    ProblemsDialog(parent, heading or _heading(error, len(problems)), problems).open()


def _heading(error: BaseException, count: int) -> str:
    if isinstance(error, InputError):
        return f"The input has {count} problems." if count > 1 else "The input has a problem."
    if isinstance(error, NoPlanError):
        return "No plan that keeps the rules was found."
    return "The work could not be finished."

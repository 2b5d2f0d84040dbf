"""The dialogs that list what went wrong."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QFontDatabase, QGuiApplication, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from workbench.errors import InputError, NoPlanError, Problem
from workbench.gui.context import AppContext
from workbench.gui.setting_words import for_the_window
from workbench.gui.widgets.controls import label
from workbench.gui.widgets.layouts import Grow, fill
from workbench.gui.widgets.problem_list import ProblemList
from workbench.gui.widgets.survey_map import MappedProblems
from workbench.gui.wording import problems_of
from workbench.service.jobs import InvalidMineError
from workbench.service.log import data_folder, is_bug, log_failure, log_file

SHOWN_BYTES = 200_000  # from the end of the log
# In pixels. A list of problems grows by about two lines for each, and all fit a small laptop.
LIST_WIDTH, FRAME_HEIGHT, PROBLEM_HEIGHT, MOST_HEIGHT = 760, 170, 40, 560
MAPPED_SIZE, LOG_SIZE = (1000, 680), (900, 560)


class _CopyableDialog(QDialog):
    """A heading over a body, with buttons that close it and copy the text that `read` returns."""

    def __init__(
        self, parent: QWidget, title: str, heading: QLabel, body: QWidget, read: Callable[[], str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.add_button("Copy", lambda: QGuiApplication.clipboard().setText(read()))
        fill(QVBoxLayout(self), heading, Grow(body), self.buttons)

    def add_button(self, text: str, run: Callable[[], object]) -> None:
        button = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: run())


class ProblemsDialog(_CopyableDialog):
    """A list of problems under a heading."""

    def __init__(self, parent: QWidget, heading: str, problems: Sequence[Problem]) -> None:
        body = ProblemList()
        super().__init__(parent, "Haulback", label(heading, "heading"), body, body.toPlainText)
        self.list = body
        body.show_problems(problems)
        self.resize(LIST_WIDTH, min(FRAME_HEIGHT + PROBLEM_HEIGHT * len(problems), MOST_HEIGHT))


class InvalidMineDialog(_CopyableDialog):
    """The problems of a mine.toml, with its holes on a map."""

    def __init__(self, parent: QWidget, context: AppContext, error: InvalidMineError) -> None:
        text = f"{_heading(error, len(error.problems))} Correct the files, and open it again."
        title, body = f"{error.path} – Haulback", MappedProblems(context.theme)
        super().__init__(parent, title, label(text, "heading"), body, body.panel.table.toPlainText)
        self.mapped = body
        body.show_input(error.survey, error.seam_names, error.problems)
        self.again = self.buttons.addButton("Open again", QDialogButtonBox.ButtonRole.AcceptRole)
        self.again.setDefault(True)
        self.accepted.connect(lambda: context.workflow.open(error.path))
        self.resize(*MAPPED_SIZE)


class LogDialog(_CopyableDialog):
    """The end of the log, with the name of the file to send."""

    def __init__(self, parent: QWidget, path: Path) -> None:
        heading, text = label(f"To report a bug, send {path}"), QPlainTextEdit(readOnly=True)
        super().__init__(parent, "Log – Haulback", heading, text, text.toPlainText)
        self.text = text
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        text.setPlainText(path.read_bytes()[-SHOWN_BYTES:].decode(errors="replace"))
        text.moveCursor(QTextCursor.MoveOperation.End)
        folder = QUrl.fromLocalFile(path.parent)
        self.add_button("Open its folder", lambda: QDesktopServices.openUrl(folder))
        self.resize(*LOG_SIZE)


def show_log(parent: QWidget) -> None:
    if (path := log_file()) and path.is_file():
        LogDialog(parent, path).open()
    else:
        problem = Problem("It cannot be written.", "Check its disk.", str(data_folder()))
        ProblemsDialog(parent, "There is no log.", [problem]).open()


def show_failure(
    parent: QWidget, error: BaseException, heading: str = "", logged: bool = False
) -> None:
    """Open a dialog on `error` without waiting, and log it unless it is `logged` already.

    For a bug, the dialog names the log.
    """
    if not logged:
        log_failure(error)
    found = problems_of(error)
    *problems, last = for_the_window(found) if isinstance(error, NoPlanError) else found
    path = log_file() if is_bug(error) else None
    if path:
        last = replace(last, remedy=f"{last.remedy} The log to send is {path}".strip())
    heading = heading or _heading(error, len(problems) + 1)
    dialog = ProblemsDialog(parent, heading, [*problems, last])
    if path:
        dialog.add_button("Show log", lambda: show_log(dialog))
    dialog.open()


def _heading(error: BaseException, count: int) -> str:
    if isinstance(error, InputError):
        if all(problem.file.lower().endswith(".haulback") for problem in error.problems):
            return "The project cannot be opened."
        return f"The input has {count} problems." if count > 1 else "The input has a problem."
    if isinstance(error, NoPlanError):
        return "No plan that keeps the rules was found."
    return "The work could not be finished."

"""Saying first what new settings or new data would take back."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from workbench.gui.context import AppContext
from workbench.gui.wording import periods_in_words
from workbench.study.revision import Revision
from workbench.study.study import Study

Button = QMessageBox.StandardButton


def once_agreed(
    parent: QWidget, study: Study | None, revision: Revision, apply: Callable[[Revision], None]
) -> None:
    """Apply the revision at once if nothing of `study` is lost, and otherwise ask first."""
    if warning := consequences(study, revision):
        ask(parent, warning, lambda: apply(revision))
    else:
        apply(revision)


def ask(parent: QWidget, warning: str, agree: Callable[[], None]) -> QMessageBox:
    """Open and return a box with the warning, whose Apply button calls `agree`."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Haulback", warning, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setStandardButtons(Button.Apply | Button.Cancel)
    box.setDefaultButton(Button.Cancel)
    box.button(Button.Apply).clicked.connect(lambda: agree())
    box.finished.connect(box.deleteLater)
    box.open()
    return box


def consequences(study: Study | None, revision: Revision) -> str:
    """Return a warning of what `study` would lose by the revision, or "" if nothing."""
    lines = []
    if outdated := revision.outdated:
        which = periods_in_words(outdated)
        lines += [f"The accepted {which} would no longer hold, and would be repaired."]
        lines += revision.reasons[:3]
    if study is not None and study.run is not None and revision.study.run is None:
        lines.append("The run in hand would be discarded.")
    if study is not None and _pins(revision.study) < _pins(study):
        lines.append("Blocks that are pinned to reject change, and would lose their pins.")
    return "\n\n".join([*lines, "Undo brings everything back."]) if lines else ""


def adopt(context: AppContext, step: str, revision: Revision, repairs: bool = False) -> None:
    """Apply the revision and any plan that it needs, as the one undo step `step`.

    The plan is a fresh one, unless a period is flagged or the caller `repairs`.
    """
    study = revision.study
    context.session.apply(step, study)
    if study.flags or (repairs and study.run is None):
        context.workflow.repair()
    elif study.run is None and (revision.needs_planning or study.plan is None):
        context.workflow.plan(own_step=False)


def _pins(study: Study) -> int:
    return 0 if study.frames is None else int(study.frames.reject.sum())

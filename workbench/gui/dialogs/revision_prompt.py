"""Saying first what new settings or new data would change, and which months would be flagged."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from workbench.gui.context import AppContext
from workbench.gui.setting_words import flag_reasons, in_window_words
from workbench.gui.wording import periods_in_words
from workbench.study.revision import Revision
from workbench.study.study import Study

if TYPE_CHECKING:
    from workbench.study.month_end.new_data import NewDataAccount

Button = QMessageBox.StandardButton
Agree = Callable[[bool], None]  # takes whether flagged months are to stay as they are

MOST_REASONS = 5  # flagged months whose reason is given in the box; the details have them all
TEXT_WIDTH = 640  # pixels, which hold most reasons on one line
CHOICES = (
    "Repair changes the plan as little as it can, and the months stay accepted. "
    "Kept flagged, they stay as they are until you repair them."
)
UNDO = "Undo brings everything back."


def once_agreed(
    parent: QWidget,
    study: Study | None,
    revision: Revision,
    apply: Callable[[Revision, bool], None],
    account: "NewDataAccount | None" = None,
) -> None:
    """Apply the revision at once if there is nothing to tell, and otherwise ask first.

    `apply` also takes whether flagged months are to stay. `account` is that of new data.
    """
    warning, details = consequences(study, revision), ""
    if account is not None and account.has_changes:
        warning = "\n\n".join(["\n".join(account.overview()), warning or UNDO])
        details = "\n".join(account.sentences())
    if warning:
        ask(parent, warning, revision, partial(apply, revision), details)
    else:
        apply(revision, True)


def ask(
    parent: QWidget, warning: str, revision: Revision, agree: Agree, details: str = ""
) -> QMessageBox:
    """Open and return a box with the warning. Any button but Cancel calls `agree`."""
    icon = QMessageBox.Icon.Warning if revision.outdated else QMessageBox.Icon.Information
    box = QMessageBox(icon, "Haulback", warning, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setStandardButtons(Button.Apply | Button.Cancel)
    box.setDefaultButton(Button.Cancel)
    box.button(Button.Apply).clicked.connect(lambda: agree(not revision.outdated))
    if revision.outdated:
        box.button(Button.Apply).setText("&Repair")
        keep = box.addButton("&Keep them flagged", QMessageBox.ButtonRole.ApplyRole)
        keep.clicked.connect(lambda: agree(True))
        details = "\n".join([details, *flag_reasons(revision.study)]).strip()
    if details:
        box.setDetailedText(details)
        max(box.findChildren(QLabel), key=lambda of: len(of.text())).setMinimumWidth(TEXT_WIDTH)
    box.finished.connect(box.deleteLater)
    box.open()
    return box


def consequences(study: Study | None, revision: Revision) -> str:
    """Return a warning of what the revision would flag or `study` lose, or "" if nothing."""
    lines = []
    if outdated := revision.outdated:
        flags = [flag for flag in revision.study.flags if flag.period in outdated]
        settings = revision.study.settings
        reasons = [f"• {in_window_words(of.reasons[0], settings)}" for of in flags[:MOST_REASONS]]
        if len(flags) > MOST_REASONS:
            reasons.append("The details list the rest.")
        heading = f"The accepted {periods_in_words(outdated)} would no longer hold:"
        lines += ["\n".join([heading, *reasons]), CHOICES]
    if study is not None and study.run is not None and revision.study.run is None:
        lines.append("The run in hand would be discarded.")
    if study is not None and _pins(revision.study) < _pins(study):
        lines.append("Some blocks would lose their pins, since they or their pile change.")
    return "\n\n".join([*lines, UNDO]) if lines else ""


def adopt(
    context: AppContext, step: str, revision: Revision, keep_flagged: bool, repairs: bool = False
) -> None:
    """Apply the revision and any plan that it needs, as the one undo step `step`.

    The plan is a fresh one, unless a period is flagged or the caller `repairs`.
    """
    study = revision.study
    context.session.apply(step, study)
    if study.flags and not keep_flagged:
        context.workflow.repair()
    elif study.run is None and (revision.needs_planning or study.plan is None):
        if repairs or study.flags:
            context.workflow.repair(keep_flagged=True)
        else:
            context.workflow.plan(own_step=False)


def _pins(study: Study) -> int:
    return 0 if study.frames is None else int(study.frames.is_pinned.sum())

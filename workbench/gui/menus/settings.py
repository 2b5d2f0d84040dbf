"""Changing the settings, with a warning first if that takes accepted periods back."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from workbench.errors import HaulbackError
from workbench.gui.forms.settings_dialog import SettingsDialog, page_titles
from workbench.gui.menus.base import Menu
from workbench.gui.wording import problems_of, spans
from workbench.progress import Progress
from workbench.service.session import Change
from workbench.settings.mine import Settings
from workbench.study.changes import Revision, revise
from workbench.study.state import Study

Button = QMessageBox.StandardButton


class SettingsMenu(Menu):
    heading = "&Settings"

    def build(self) -> None:
        self.dialog: SettingsDialog | None = None
        self._waiting = False
        for page, title in page_titles().items():
            keys = "Ctrl+," if page == "contract" else ""
            self.command(f"{title}…", partial(self.edit, page), keys, lambda: self.session.study)

    def edit(self, page: str) -> SettingsDialog:
        assert self.session.study is not None
        dialog = self.dialog = SettingsDialog(self.main, self.session.study, page)
        dialog.proposed.connect(self._revise)
        dialog.rejected.connect(self._give_up)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def refresh(self, change: Change) -> None:
        super().refresh(change)
        if self._waiting and self.session.task is None:
            self._wait(False)

    def _wait(self, waiting: bool) -> None:
        self._waiting = waiting
        if self.dialog is not None:
            self.dialog.set_waiting(waiting)

    def _give_up(self) -> None:
        if self._waiting:
            self.workflow.cancel()
        self.dialog, self._waiting = None, False

    def _revise(self, settings: Settings) -> None:
        study = self.session.study
        assert study is not None and self.dialog is not None
        if settings == study.settings:
            self.dialog.reject()
            return

        def work(progress: Progress) -> Revision | HaulbackError:
            try:
                return revise(study, settings, progress)
            except HaulbackError as error:
                progress.check()
                return error

        self._wait(True)
        self.workflow.run("Applying the settings", work, self._revised)

    def _revised(self, revision: Revision | HaulbackError) -> None:
        self._wait(False)
        assert self.dialog is not None
        if isinstance(revision, HaulbackError):
            self.dialog.show_problems(problems_of(revision))
        elif warning := self._warning(revision):
            box = QMessageBox(QMessageBox.Icon.Warning, "Haulback", warning, parent=self.dialog)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setStandardButtons(Button.Apply | Button.Cancel)
            box.setDefaultButton(Button.Cancel)
            box.button(Button.Apply).clicked.connect(lambda: self._apply(revision))
            box.finished.connect(box.deleteLater)
            box.open()
        else:
            self._apply(revision)

    def _warning(self, revision: Revision) -> str:
        study, lines = self.session.study, []
        if outdated := revision.outdated:
            which = f"period{'s' * (len(outdated) > 1)} {spans(outdated)}"
            lines += [f"This outdates the accepted {which}, which would be planned again."]
            lines += revision.reasons[:3]
        if study is not None and study.run is not None and revision.study.run is None:
            lines.append("The run in hand would be discarded.")
        if study is not None and _pins(revision.study) < _pins(study):
            lines.append("Blocks that are pinned to reject change, and would lose their pins.")
        return "\n\n".join([*lines, "Undo brings everything back."]) if lines else ""

    def _apply(self, revision: Revision) -> None:
        assert self.dialog is not None
        self.dialog.accept()
        self.dialog, study = None, revision.study
        self.session.apply("the change of settings", study)
        if study.run is None and (revision.needs_planning or study.plan is None):
            self.workflow.plan(own_step=False)


def _pins(study: Study) -> int:
    return 0 if study.frames is None else int(study.frames.reject.sum())

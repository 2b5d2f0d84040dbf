"""Changing the settings, with a warning first if that flags accepted periods."""

from functools import partial

from workbench.errors import HaulbackError
from workbench.gui.dialogs.revision_prompt import adopt, once_agreed
from workbench.gui.forms.settings_dialog import SettingsDialog, page_titles
from workbench.gui.menus.base import Menu
from workbench.gui.wording import problems_of
from workbench.service.revising import revise_with_files
from workbench.service.session import Change
from workbench.settings.mine import Settings
from workbench.study.revision import Revision

ONLY_REPAIRED = (
    "You have edited this plan, so it is only repaired for the new settings. "
    "Planning afresh (F5) keeps your pins, and may sell more."
)


class SettingsMenu(Menu):
    """The menu that opens the settings dialog at each page, and applies what it proposes."""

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
        if self._waiting and self.session.job is None:
            self._wait(False)

    def _wait(self, waiting: bool) -> SettingsDialog:
        """Lock or unlock the open dialog, and return it."""
        assert self.dialog is not None
        self._waiting = waiting
        self.dialog.set_waiting(waiting)
        return self.dialog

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
        work = partial(revise_with_files, study, settings)
        self._wait(True)
        self.workflow.start_job(
            "Applying the settings", work, self._confirm, refused=self._show_refusal
        )

    def _show_refusal(self, error: HaulbackError) -> None:
        self._wait(False).show_problems(problems_of(error))

    def _confirm(self, revision: Revision) -> None:
        once_agreed(self._wait(False), self.session.study, revision, self._apply)

    def _apply(self, revision: Revision, keep_flagged: bool) -> None:
        assert self.dialog is not None
        self.dialog.accept()
        self.dialog = None
        adopt(self.context, "the change of settings", revision, keep_flagged)
        if revision.needs_planning and revision.study.run is not None:
            self.context.status_message.emit(ONLY_REPAIRED)

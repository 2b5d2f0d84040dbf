"""New project, Import again, and saving the settings as a mine.toml."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from workbench.gui.context import AppContext, Steps
from workbench.gui.dialogs.files import ask_save_path, try_writing
from workbench.gui.dialogs.problems import show_failure
from workbench.gui.dialogs.revision_prompt import adopt, once_agreed
from workbench.service.solver import Job
from workbench.study.revision import Revision
from workbench.study.study import Study

if TYPE_CHECKING:
    from workbench.gui.importing.dialog import ImportDialog

READERS = "workbench.service.importing.review"


class ImportCommands:
    """Opens the import dialog, and applies its result.

    The readers are imported when they are first needed, so that the window opens sooner.
    """

    def __init__(self, main: QWidget, context: AppContext, may_discard: Callable[[], bool]) -> None:
        self._main, self._may_discard = main, may_discard
        self.context, self.session = context, context.session
        self.dialog: ImportDialog | None = None
        self._reader = self.context.solver.sibling()  # reading never cancels a solve

    def new_project(self, paths: Sequence[Path] = ()) -> None:
        """Open the dialog, and start it on any files."""
        self._open(None, lambda dialog: dialog.files.add(list(paths)) if paths else None)

    def import_again(self) -> None:
        study = self.session.require_project().study

        def start(dialog: "ImportDialog") -> None:
            from workbench.service.importing.draft import ImportDraft

            dialog.edit(lambda _: ImportDraft.of(study.settings, self._folder_of(study)))

        self._open(study, start)

    def save_settings(self, study: Study | None = None) -> None:
        from workbench.exchange.mine_toml.settings_writer import write_settings

        study = study or self.session.study
        assert study is not None
        parent, folder = self.dialog or self._main, self._folder_of(study)
        start, question = folder / "mine.toml", "That file exists. Replace it?"
        path = ask_save_path(parent, "Save settings", start, "Mines (*.toml)", ".toml", question)
        if path and try_writing(parent, partial(write_settings, study.settings, folder, path)):
            self.context.status_message.emit(f"Saved {path}")
            if self.dialog is not None:
                self.dialog.status.setText(f"Saved {path.name}.")

    def _folder_of(self, study: Study) -> Path:
        """Return the folder that the data was read from or, if that is gone, the project's."""
        if study.mine.folder and Path(study.mine.folder).is_dir():
            return Path(study.mine.folder)
        return self.session.path.absolute().parent if self.session.path else Path.cwd()

    def _open(self, before: Study | None, start: Callable[["ImportDialog"], None]) -> None:
        """Import the readers in the background, build the dialog in steps, open it and `start`."""

        def build(_: object) -> None:
            from workbench.gui.importing.dialog import ImportDialog

            dialog = ImportDialog(self._main, self.context, self._reader, before)
            self.context.run_steps(dialog, self._build_and_open(dialog, start))

        if self.dialog is None:
            failed = partial(show_failure, self._main, logged=True)
            self._reader.submit(Job(lambda _: import_module(READERS), build, failed))

    def _build_and_open(
        self, dialog: "ImportDialog", start: Callable[["ImportDialog"], None]
    ) -> Steps:
        yield
        yield from dialog.build()
        if self.dialog is not None:  # it was asked for twice
            dialog.deleteLater()
            return
        finish = self._start if dialog.before is None else self._confirm_and_apply
        dialog.import_requested.connect(finish)
        dialog.save_requested.connect(self.save_settings)
        dialog.finished.connect(lambda: setattr(self, "dialog", None))
        dialog.finished.connect(dialog.deleteLater)
        self.dialog = dialog
        dialog.open()
        start(dialog)

    def _start(self, revision: Revision) -> None:
        if self.dialog is not None and self._may_discard():
            self.dialog.accept()
            self.context.remember_folder(revision.study.mine.folder)
            self.session.start(revision.study, new=True)
            self.context.workflow.plan()

    def _confirm_and_apply(self, revision: Revision) -> None:
        """Work out what the new data changes in the background, and then ask."""
        from workbench.study.month_end.new_data import new_data_account

        dialog, study = self.dialog, self.session.require_project().study
        assert dialog is not None
        ask = partial(once_agreed, dialog, study, revision, self._apply)
        failed = partial(show_failure, dialog, heading="Nothing was imported.")
        self._reader.submit(Job(lambda _: new_data_account(study, revision.study), ask, failed))

    def _apply(self, revision: Revision, keep_flagged: bool) -> None:
        assert self.dialog is not None
        self.dialog.accept()
        adopt(self.context, "importing again", revision, keep_flagged, repairs=True)

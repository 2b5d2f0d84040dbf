"""Opening, saving and exporting."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox

from workbench.bundle import example_mine
from workbench.exchange.reports.files import SHEETS
from workbench.gui.dialogs.files import NOT_WRITTEN, ask_save_path, confirm
from workbench.gui.dialogs.problems import show_failure
from workbench.gui.dialogs.report_months import ask_report_months
from workbench.gui.importing.commands import ImportCommands
from workbench.gui.menus.base import Menu
from workbench.service.jobs import write_grids, write_report, write_sheets
from workbench.service.session import Change
from workbench.service.solver import Job

MOST_RECENT = 8  # each gets one digit as its key
SUFFIX = ".haulback"
GRID_KINDS = {"Surfer text (.grd)": "surfer", "ESRI ASCII (.asc)": "esri"}
DELETE_REPORT = (
    "Export deletes these, as they may be of another plan. To keep them, choose another folder. "
    "To write them anew, use File ▸ Export report.\n\n"
    "Delete them, and replace the other results?"
)
REPLACE_REPORT = "Replace them and the other results?"
Button = QMessageBox.StandardButton


class FileMenu(Menu):
    """The menu that opens, imports, saves and exports."""

    heading = "&File"

    def build(self) -> None:
        key, session = QKeySequence.StandardKey, self.session
        self.imports = imports = ImportCommands(self.main, self.context, self.may_discard)
        self.command(
            "&New project…",
            imports.new_project,
            key.New,
            tool="New",
            tip="Make a mine from your drill holes or block model.",
        )
        self.command("&Open…", self.choose_source, key.Open, tool="Open")
        self.recent = self.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._opening: Path | None = None
        self.command("Open the made-up e&xample", partial(self.open_source, example_mine()))
        self.command(
            "&Import again…",
            imports.import_again,
            "Ctrl+I",
            lambda: session.study,
            tip="Read the mine's files again, or add newer ones.",
        )
        self.addSeparator()
        self.command(
            "&Save", partial(self.save, wait=False), key.Save, lambda: session.study, tool="Save"
        )
        save_as = partial(self.save_as, wait=False)
        self.command("Save &as…", save_as, "Ctrl+Shift+S", lambda: session.study)
        save_settings = imports.save_settings
        self.command(
            "Save settings as &mine.toml…",
            save_settings,
            "",
            lambda: session.study,
            tip="Write the settings alone, as a text file that names your data files.",
        )
        self.command(
            "&Export…",
            self.export,
            "Ctrl+E",
            self._may_export,
            tool="Export",
            tip="Write the schedule, the dig list and the waste plan as tables and a workbook.",
        )
        self.command(
            "Export re&port…",
            self.export_report,
            "Ctrl+Shift+E",
            self._may_report,
            tip="The same, with a printable report and lines for a CAD program.",
        )
        self.command(
            "Export month s&heets…",
            self.export_sheets,
            when=self._may_report,
            tip="Write a page to dig from for each month, as one PDF file.",
        )
        self.command(
            "Export &grids…",
            self.export_grids,
            when=self._may_export_grids,
            tip="Write the ground, the seams and the pit as grids for other software.",
        )
        self.addSeparator()
        self.command("&Quit", self.main.close, "Ctrl+Q")
        self.tools.addSeparator()

    def choose_source(self) -> None:
        kinds = f"Mines and projects (*.toml *{SUFFIX});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self.main, "Open", str(self.context.folder), kinds)
        if name:
            self.context.remember_folder(Path(name).parent)
            self.open_source(Path(name))

    def open_source(self, path: Path) -> None:
        if self.may_discard():
            self._opening = path
            self.workflow.open(path)

    def open_dropped(self, paths: list[Path]) -> None:
        """Open a project or mine.toml among `paths` or in their one folder, or else import them."""
        inside = [paths[0] / "mine.toml"] if len(paths) == 1 else []
        files = [path for path in (*paths, *inside) if path.is_file()]
        if whole := [
            p for suffix in (SUFFIX, ".toml") for p in files if p.suffix.lower() == suffix
        ]:
            self.open_source(whole[0])
        else:
            self.imports.new_project(paths)

    def refresh(self, change: Change) -> None:
        super().refresh(change)
        if Change.FILE in change:
            if path := self.session.path or self._opening:
                self._remember(path)
            self.recent.setEnabled(bool(self._recent_files()))
        if Change.FILE in change or self.session.job is None:
            self._opening = None

    def _recent_files(self) -> list[str]:
        names = self.context.preferences.value("recent") or []
        return [str(name) for name in names] if isinstance(names, list) else [str(names)]

    def _remember(self, path: Path) -> None:
        if path != example_mine():
            names = dict.fromkeys([str(path.absolute()), *self._recent_files()])
            self.context.preferences.setValue("recent", list(names)[:MOST_RECENT])

    def _list_recent(self) -> None:
        self.recent.clear()
        for number, name in enumerate(self._recent_files(), 1):
            text = f"&{number}  {name.replace('&', '&&')}"
            self.recent.addAction(text, partial(self.open_source, Path(name)))

    def save(self, wait: bool = True) -> bool:
        """Save the project, asking where if it has no file.

        Return whether it was saved or, without `wait`, whether the save has begun.
        """
        if self.workflow.files.saving_to not in (None, self.session.path):
            self.workflow.files.finish_saving()  # a Save as, after which the file is another
        path = self.session.path
        return self.save_as(wait) if path is None else self._save_to(path, wait)

    def save_as(self, wait: bool = True) -> bool:
        start = self.session.path or self.context.folder / f"mine{SUFFIX}"
        question = "A project of that name exists. Replace it?"
        path = ask_save_path(self.main, "Save as", start, f"Projects (*{SUFFIX})", SUFFIX, question)
        return path is not None and self._save_to(path, wait)

    def _save_to(self, path: Path, wait: bool) -> bool:
        files, show = self.workflow.files, partial(self._show_saved, path)
        self.context.status_message.emit(f"Saving {path}…")
        has_begun = files.start_saving(path, show, self._show_write_failure)
        return has_begun and (not wait or files.finish_saving())

    def _show_saved(self, path: Path) -> None:
        since = ", without the changes made since" if self.session.modified else ""
        self._show_written(path, f"Saved {path}{since}")

    def export(self) -> None:
        if folder := self._export_folder("Export to", DELETE_REPORT):
            self.context.status_message.emit(f"Exporting to {folder}…")
            self.workflow.export(folder, self._show_exported, self._show_write_failure)
            self.refresh(Change.NOTHING)

    def export_report(self) -> None:
        """Write every exported file, with the report, in the background."""

        def show(page: Path) -> None:
            self._show_written(page.parent, f"The report is {page}, with the workbook beside it")

        study = self.session.study
        if study is None or (months := ask_report_months(self.main, study)) is None:
            return
        if folder := self._export_folder("Export the report to", REPLACE_REPORT):
            work = partial(write_report, study, folder, months)
            self.workflow.start_job(
                "Writing the report", work, show, refused=self._show_write_failure
            )

    def export_sheets(self) -> None:
        """Write the sheets of some months as one PDF file, in the background."""
        study, start = self.session.study, self.context.folder / SHEETS
        if study is None or (months := ask_report_months(self.main, study, True)) is None:
            return
        question = "A file of that name exists. Replace it?"
        if path := ask_save_path(
            self.main, "Export sheets", start, "PDF (*.pdf)", ".pdf", question
        ):
            self.workflow.start_job(
                "Drawing the sheets",
                partial(write_sheets, study, path, months),
                lambda written: self._show_written(written, f"The sheets are in {written}"),
                refused=self._show_write_failure,
            )

    def export_grids(self) -> None:
        """Write the ground, the seams and the pit as grids, in the background."""
        title, study = "Export grids", self.session.study
        kind, agreed = QInputDialog.getItem(self.main, title, "Format", [*GRID_KINDS], 0, False)
        if not (agreed and study and (out := self._choose_folder(title))):
            return
        question = "That folder has grids. Replace those of the same names?"
        has_grids = any((out / name).exists() for name in ("ground.grd", "ground.asc"))
        if has_grids and not confirm(self.main, question):
            return
        self.context.status_message.emit(f"Exporting the grids to {out}…")
        work = partial(write_grids, study, out, GRID_KINDS[kind])
        self.workflow.exporter.submit(Job(work, self._show_exported, self._show_write_failure))
        self.refresh(Change.NOTHING)

    def _show_written(self, path: Path, message: str) -> None:
        self.context.remember_folder(path.parent)
        self.context.status_message.emit(message)

    def _show_exported(self, folder: Path) -> None:
        self.refresh(Change.NOTHING)
        self._show_written(folder, f"Exported to {folder}")

    def _show_write_failure(self, error: Exception) -> None:
        self.refresh(Change.NOTHING)
        self.context.status_message.emit("")
        show_failure(self.main, error, NOT_WRITTEN, logged=True)

    def _export_folder(self, title: str, about_a_report: str) -> Path | None:
        """Return the chosen folder, or None. Ask first if an export would cost any file in it."""
        from workbench.exchange.exports.plan_files import EXPORTED_FILES, reports_in

        if (folder := self._choose_folder(title)) is None:
            return None
        if reports := reports_in(folder):
            names = ", ".join(reports)
            question = f"That folder holds a report or its sheets: {names}.\n\n{about_a_report}"
        elif taken := [name for name in EXPORTED_FILES if (folder / name).exists()]:
            question = f"That folder has {', '.join(taken)}. Replace what is there?"
        else:
            return folder
        return folder if confirm(self.main, question) else None

    def _choose_folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(self.main, title, str(self.context.folder))
        return Path(name) if name else None

    def may_discard(self) -> bool:
        """Offer to save any changes, and return whether the open project may be closed."""
        if not self.workflow.files.finish_saving():
            return False  # so that the planner can read why it failed
        if not self.session.modified:
            return True
        choices = Button.Save | Button.Discard | Button.Cancel
        answer = QMessageBox.question(self.main, "Haulback", "Save your changes first?", choices)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _may_export_grids(self) -> bool:
        study = self.session.study
        has_grids = study is not None and study.model.terrain is not None
        return has_grids and not self.workflow.exporter.busy

    def _may_export(self) -> bool:
        study = self.session.study
        return study is not None and study.plan is not None and not self.workflow.exporter.busy

    def _may_report(self) -> bool:
        """Return whether there is a plan, and no other job, which the report would cancel."""
        return self._may_export() and self.session.job is None

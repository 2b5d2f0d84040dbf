"""What is shown, and how, and taking it elsewhere as a picture or a table."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog, QTableView, QTabWidget

from workbench.errors import HaulbackError
from workbench.gui.dialogs.files import NOT_WRITTEN, try_writing
from workbench.gui.dialogs.problems import show_failure
from workbench.gui.dialogs.save_picture import SUFFIXES, save_picture
from workbench.gui.menus.base import Menu
from workbench.gui.theme import DARK, LIGHT
from workbench.gui.views.base import View
from workbench.gui.widgets.table import copy_table
from workbench.gui.window.dock import Dock
from workbench.gui.window.period_bar import PeriodBar


class ViewMenu(Menu):
    """The menu of periods, tabs, docks and the theme, which also saves and copies views."""

    heading = "&View"

    def build(self) -> None:
        self.period_bar = PeriodBar(self.context)
        self.tools.addWidget(self.period_bar)
        self.command("&Next month", partial(self._step_period, 1), "Ctrl+Right")
        self.command("&Previous month", partial(self._step_period, -1), "Ctrl+Left")
        self.command("Pla&y or pause", self.period_bar.play_or_pause, "Ctrl+Space")
        self.addSeparator()
        tabs = self.main.centralWidget()
        if isinstance(tabs, QTabWidget):
            for tab in range(min(tabs.count(), 9)):
                show = partial(tabs.setCurrentIndex, tab)
                self.command(tabs.tabText(tab), show, f"Ctrl+{tab + 1}")
        self.addSeparator()
        for dock in self.main.findChildren(Dock):
            self.addAction(dock.toggleViewAction())
        self._unlocked = self.command(
            "&Unlock the layout",
            self._unlock,
            tip="Give each panel a title bar, by which to move or close it.",
        )
        self._unlocked.setCheckable(True)
        self.command("&Reset the layout", self._reset_layout)
        self.addSeparator()
        self.pictures = self.addMenu("&Save as a picture")
        self.tables = self.addMenu("&Copy a table")
        self.aboutToShow.connect(self.list_views)
        self.tables.aboutToShow.connect(self._list_unopened_too)
        self.addSeparator()
        dark = self.command("&Dark theme", self._switch_theme)
        dark.setCheckable(True)
        dark.setChecked(self.context.theme is DARK)

    def list_views(self) -> None:
        self.pictures.clear()
        self.tables.clear()
        for view in sorted(self.main.findChildren(View), key=lambda view: view.title):
            self.pictures.addAction(f"{view.title}…", partial(self._save_picture, view))
            tables = view.findChildren(QTableView)
            for number, table in enumerate(tables, 1):
                name = table.accessibleName() or str(number)
                text = f"{view.title}: {name}" if len(tables) > 1 else view.title
                self.tables.addAction(text, partial(self._copy, view, table))

    def _list_unopened_too(self) -> None:
        for view in self.main.findChildren(View):
            view.prepare()
        self.list_views()

    def _bring_up(self, view: View) -> None:
        """Bring a view to the front and let it draw, which it does only while it can be seen."""
        self.context.view_requested.emit(type(view))
        self.context.flush()
        QApplication.processEvents()

    def _copy(self, view: View, table: QTableView) -> None:
        self._bring_up(view)
        if view.notice.isVisible() or not table.isEnabled():  # which is out of date
            self.context.status_message.emit("That view has nothing to copy yet.")
            return
        copy_table(table)
        self.context.status_message.emit(f"Copied {table.model().rowCount():,} rows.")

    def _save_picture(self, view: View) -> None:
        self._bring_up(view)
        start = self.context.folder / f"{view.title.lower()}.png"
        kinds = "Pictures (*.png *.jpg)"
        name, _ = QFileDialog.getSaveFileName(self.main, "Save as a picture", str(start), kinds)
        if not name:
            return
        path = Path(name if name.lower().endswith(SUFFIXES) else f"{name}.png")
        if str(path) != name and path.exists():
            error = HaulbackError(f"{path.name} exists. To replace it, choose it by that name.")
            show_failure(self.main, error, NOT_WRITTEN)
        elif try_writing(self.main, partial(save_picture, view, path)):
            self.context.status_message.emit(f"Saved {path}")

    def _step_period(self, step: int) -> None:
        self.session.set_focus(period=self.session.focus.period + step)

    def _unlock(self) -> None:
        for dock in self.main.findChildren(Dock):
            dock.unlock(self._unlocked.isChecked())

    def _reset_layout(self) -> None:
        self.main.restoreState(self.main.property("first_layout"))

    def _switch_theme(self) -> None:
        self.context.set_theme(LIGHT if self.context.theme is DARK else DARK)

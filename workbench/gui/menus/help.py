"""The manual, the log, and what the product is."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from workbench import __version__
from workbench.bundle import manual_folder
from workbench.gui.dialogs.problems import show_log
from workbench.gui.manual.window import ManualWindow
from workbench.gui.menus.base import Menu


class HelpMenu(Menu):
    """The menu that shows the manual, the log and the version."""

    heading = "&Help"

    def build(self) -> None:
        text = f"Haulback {__version__}\n\nShort-term planning of open-pit haulback coal mines."
        self.manual: ManualWindow | None = None
        self.command("&Manual", self.show_manual, "F1")
        self.command("Show &log", lambda: show_log(self.main))
        self.command("&About Haulback", lambda: QMessageBox.about(self.main, "Haulback", text))

    def show_manual(self) -> None:
        """Bring up the manual, at the page where it was left."""
        if self.manual is None:
            self.manual = ManualWindow(self.main, self.context, manual_folder())
        self.manual.setWindowState(self.manual.windowState() & ~Qt.WindowState.WindowMinimized)
        self.manual.show()
        self.manual.raise_()
        self.manual.activateWindow()

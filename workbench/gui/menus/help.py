"""What the product is."""

from PySide6.QtWidgets import QMessageBox

from workbench import __version__
from workbench.gui.menus.base import Menu


class HelpMenu(Menu):
    heading = "&Help"

    def build(self) -> None:
        text = f"Haulback {__version__}\n\nShort-term planning of open-pit haulback coal mines."
        self.command("&About Haulback", lambda: QMessageBox.about(self.main, "Haulback", text))

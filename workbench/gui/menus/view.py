"""What is shown, and how."""

from functools import partial

from PySide6.QtWidgets import QDockWidget

from workbench.gui.menus.base import Menu
from workbench.gui.theme import DARK, LIGHT


class ViewMenu(Menu):
    heading = "&View"

    def build(self) -> None:
        self.command("&Next period", partial(self._step_period, 1), "Ctrl+Right")
        self.command("&Previous period", partial(self._step_period, -1), "Ctrl+Left")
        self.addSeparator()
        for dock in self.main.findChildren(QDockWidget):
            self.addAction(dock.toggleViewAction())
        self.command("&Reset the layout", self._reset_layout)
        self.addSeparator()
        dark = self.command("&Dark theme", self._switch_theme)
        dark.setCheckable(True)
        dark.setChecked(self.desk.theme is DARK)

    def _step_period(self, step: int) -> None:
        self.session.look_at(period=self.session.focus.period + step)

    def _reset_layout(self) -> None:
        self.main.restoreState(self.main.property("first_layout"))

    def _switch_theme(self) -> None:
        self.desk.set_theme(LIGHT if self.desk.theme is DARK else DARK)

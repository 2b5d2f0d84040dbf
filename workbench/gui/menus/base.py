"""What every menu is made from."""

from collections.abc import Callable
from typing import ClassVar

from PySide6.QtGui import QAction, QIcon, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from workbench.bundle import resource
from workbench.gui.context import AppContext
from workbench.gui.widgets.controls import tooltip
from workbench.service.session import Change


class Menu(QMenu):
    """A menu. A subclass sets `heading`, adds its commands in `build`, and is registered."""

    heading: ClassVar[str]

    def __init__(self, main: QMainWindow, context: AppContext, tools: QToolBar) -> None:
        super().__init__(self.heading, main)
        self.main, self.context, self.tools = main, context, tools
        self.session, self.workflow = context.session, context.workflow
        self._conditions: list[tuple[QAction, Callable[[], object]]] = []
        self.setToolTipsVisible(True)
        self.build()
        context.changed.connect(self.refresh)
        self.refresh(~Change.NOTHING)

    def build(self) -> None:
        raise NotImplementedError

    def command(
        self,
        text: str,
        run: Callable[[], object],
        keys: QKeySequence.StandardKey | str = "",
        when: Callable[[], object] = lambda: True,
        tool: str = "",
        tip: str = "",
    ) -> QAction:
        """Add a command that is enabled `when` true.

        `tool` names its button and icon, if any, and `tip` says what its text does not.
        """
        action = self.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: run())
        self._conditions.append((action, when))
        if tip:
            action.setToolTip(tooltip(tip))
        if tool:
            action.setIconText(tool)
            action.setIcon(QIcon(str(resource("icons", f"{tool.lower()}.svg"))))
            self.tools.addAction(action)
        return action

    def refresh(self, change: Change) -> None:
        """Enable each command whose condition holds."""
        for action, when in self._conditions:
            action.setEnabled(bool(when()))

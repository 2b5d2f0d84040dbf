"""The main window, which only arranges the views and menus that the registries list."""

from pathlib import Path
from typing import cast

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QToolBar

from workbench.bundle import resource
from workbench.gui.context import AppContext
from workbench.gui.importing.drops import dropped_paths, pass_drops_up, take_drop
from workbench.gui.menus.file import FileMenu
from workbench.gui.menus.month_end import MonthEndMenu
from workbench.gui.menus.registry import MENUS
from workbench.gui.views.base import DockArea, View
from workbench.gui.views.registry import VIEWS
from workbench.gui.window.dock import Dock
from workbench.gui.window.status_bar import StatusBar
from workbench.service.session import Change

SIZE = (1366, 768)  # in pixels: a small laptop's screen
SIDE_WIDTH = 440  # of the docks at the right, which leaves twelve months their room beside them
HEIGHTS = {DockArea.UPPER_RIGHT: 290, DockArea.RIGHT: 345, DockArea.BOTTOM: 205}
AREAS = {
    DockArea.UPPER_RIGHT: Qt.DockWidgetArea.RightDockWidgetArea,
    DockArea.RIGHT: Qt.DockWidgetArea.RightDockWidgetArea,
    DockArea.BOTTOM: Qt.DockWidgetArea.BottomDockWidgetArea,
}


class MainWindow(QMainWindow):
    """The window, with its `views` and `menus` by class."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self.context = context
        self.setWindowIcon(QIcon(str(resource("icons", "haulback.svg"))))
        self.setStatusBar(StatusBar(context))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.setDocumentMode(True)
        self._tabs = QTabWidget(documentMode=True)
        self.setCentralWidget(self._tabs)
        self._first_docks: dict[DockArea, QDockWidget] = {}
        tools = self._add_bar("Tools")
        self.views = {kind: self._place(kind(context)) for kind in VIEWS}
        self.menus = {kind: kind(self, context, tools) for kind in MENUS}
        self.file_menu = cast(FileMenu, self.menus[FileMenu])
        self.month_end_menu = cast(MonthEndMenu, self.menus[MonthEndMenu])
        for menu in self.menus.values():
            self.menuBar().addMenu(menu)
        self._restore_layout()
        pass_drops_up(self)
        context.view_requested.connect(self.reveal)
        context.changed.connect(self._retitle)
        self._retitle(Change.FILE)

    def reveal(self, kind: type[View]) -> View:
        """Bring a view to the front, and return it."""
        view = self.views[kind]
        view.prepare()
        if isinstance(dock := view.parentWidget(), QDockWidget):
            dock.show()
            dock.raise_()
        elif self._tabs.indexOf(view) >= 0:
            self._tabs.setCurrentWidget(view)
        return view

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_paths(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := take_drop(event):
            # Later, or a question would keep the program that they came from waiting.
            QTimer.singleShot(0, self, lambda: self._open_dropped(paths))

    def _open_dropped(self, paths: list[Path]) -> None:
        if not self.month_end_menu.take_dropped(paths):
            self.file_menu.open_dropped(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.file_menu.may_discard():
            event.ignore()
            return
        self.context.preferences.setValue("geometry", self.saveGeometry())
        self.context.preferences.setValue("layout", self.saveState(len(VIEWS)))
        self.context.workflow.cancel()
        self.context.workflow.sweeps.stop()
        event.accept()

    def _add_bar(self, title: str) -> QToolBar:
        bar = QToolBar(title, movable=False)
        bar.setObjectName(title)
        bar.setIconSize(QSize(16, 16))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.addToolBar(bar)
        return bar

    def _place(self, view: View) -> View:
        place = view.place
        if place is DockArea.CENTRE:
            self._tabs.addTab(view, view.title)
        elif place is DockArea.TOP:
            self.addToolBarBreak()
            self._add_bar(view.title).addWidget(view)
        else:
            dock = Dock(view, self)
            self.addDockWidget(AREAS[place], dock)
            first = self._first_docks.setdefault(place, dock)
            if first is not dock:
                self.tabifyDockWidget(first, dock)
                first.raise_()
        return view

    def _restore_layout(self) -> None:
        self.resize(*SIZE)
        docks = self._first_docks
        heights = [HEIGHTS[place] for place in docks]
        self.resizeDocks(list(docks.values()), heights, Qt.Orientation.Vertical)
        self.resizeDocks([docks[DockArea.RIGHT]], [SIDE_WIDTH], Qt.Orientation.Horizontal)
        self.setProperty("first_layout", self.saveState())
        if isinstance(geometry := self.context.preferences.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        if isinstance(layout := self.context.preferences.value("layout"), QByteArray):
            self.restoreState(layout, len(VIEWS))  # one saved with other views is ignored

    def _retitle(self, change: Change) -> None:
        if Change.FILE not in change:
            return
        session = self.context.session
        parts = [session.path.name] if session.path else []
        if session.project is not None and len(session.project.scenarios) > 1:
            parts.append(session.project.current)
        if session.study is not None:
            settings = session.study.settings
            parts.append(settings.name + (" (made-up data)" if settings.made_up else ""))
        mark = "• " if session.modified else ""
        self.setWindowTitle(mark + " – ".join([*parts, "Haulback"]))

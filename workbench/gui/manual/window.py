"""The manual's window: the contents or what a search found, beside one page."""

from itertools import groupby
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QSplitter, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.gui.context import AppContext
from workbench.gui.manual.page_view import PageView
from workbench.gui.manual.pages import CONTENTS, contents, passages, search
from workbench.gui.widgets.controls import button, label, tooltip
from workbench.gui.widgets.layouts import Grow, control_row, panel, tight_column
from workbench.service.session import Change

LINK = Qt.ItemDataRole.UserRole
SIZE, SIDE_WIDTHS = (1060, 680), (280, 780)  # in pixels, within a small laptop's screen


class ManualWindow(QWidget):
    """The manual in `folder`, in a window that can stay open beside the work."""

    def __init__(self, parent: QWidget, context: AppContext, folder: Path) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Manual – Haulback")
        self._context, self._folder = context, folder
        self._entries, self._passages = contents(folder), passages(folder)
        self._before: list[tuple[str, int]] = []  # each page that was left, and how far down
        self.query = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.list, self.view = QTreeWidget(), PageView(folder)
        self.list.setHeaderHidden(True)
        self.list.setAccessibleName("Contents")
        self.back, self.remark = button("Back", self.go_back), label(role="faint", yielding=True)
        self.back.setShortcut(QKeySequence(QKeySequence.StandardKey.Back))
        self.remark.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        home = button("Contents", lambda: self.follow(QUrl(CONTENTS)))
        sides = QSplitter(childrenCollapsible=False)
        sides.addWidget(panel(control_row(self.query), Grow(self.list)))
        sides.addWidget(panel(control_row(self.back, home, Grow(self.remark)), Grow(self.view)))
        sides.setStretchFactor(1, 1)
        sides.setSizes(SIDE_WIDTHS)
        tight_column(self, sides)
        self.addAction("Search", QKeySequence.StandardKey.Find, self.query.setFocus)
        self.addAction("Close", QKeySequence.StandardKey.Cancel, self.close)
        self.query.textChanged.connect(self._search)
        self.query.returnPressed.connect(self._choose_first)
        self.list.currentItemChanged.connect(self._choose)
        self.view.link_chosen.connect(self.follow)
        context.changed.connect(self._follow_theme)
        self.resize(*SIZE)
        self._search("")
        self._return_to(CONTENTS, 0)

    def follow(self, link: QUrl) -> None:
        """Show the page and heading of a link. One that leads out of the manual is only named."""
        path = self.view.file_of(link)
        if path is None or path.suffix != ".md":
            self.remark.setText(f"That is outside the manual: {link.toString()}")
            return
        self._before.append((self.view.page, self.view.verticalScrollBar().value()))
        self._show(path)
        self.view.scroll_to(link.fragment())

    def go_back(self) -> None:
        if self._before:
            self._return_to(*self._before.pop())

    def _return_to(self, page: str, scrolled: int) -> None:
        self._show(self._folder / page)
        self.view.scroll_to("")
        self.view.verticalScrollBar().setValue(scrolled)

    def _show(self, path: Path) -> None:
        self.view.show_page(path, self._context.theme)
        self.view.mark(self.query.text().split())
        self.back.setEnabled(bool(self._before))
        self.remark.clear()
        chosen = self.list.currentItem()
        if chosen is not None and QUrl(chosen.data(0, LINK) or "").path() != path.name:
            self.list.setCurrentIndex(self.list.rootIndex())  # so that a click leads back to it

    def _follow_theme(self, change: Change) -> None:
        if Change.THEME in change:
            self._return_to(self.view.page, self.view.verticalScrollBar().value())

    def _choose_first(self) -> None:
        self.list.setCurrentIndex(self.list.model().index(0, 0))

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (link := item.data(0, LINK)):
            self.follow(QUrl(link))

    def _search(self, query: str) -> None:
        """List what holds the words of `query` or, without any, the contents."""
        self.list.setCurrentIndex(self.list.rootIndex())
        self.list.clear()
        self.list.setRootIsDecorated(False)
        self.view.mark(query.split())
        if not query.strip():
            self.remark.clear()
            self._list_contents()
            return
        found = search(self._passages, query)
        for passage in found:
            _add_line(self.list, f"{passage.heading} · {passage.entry.title}", passage.link)
        self.remark.setText(f"Passages with these words: {len(found)}")

    def _list_contents(self) -> None:
        for group, entries in groupby(self._entries, lambda entry: entry.group):
            heading, font = QTreeWidgetItem(self.list, [group]), self.font()
            font.setBold(True)
            heading.setFont(0, font)
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
            for entry in entries:
                _add_line(heading, entry.title, entry.page)
        self.list.expandAll()


def _add_line(parent: QTreeWidget | QTreeWidgetItem, text: str, link: str) -> None:
    line = QTreeWidgetItem(parent, [text])
    line.setData(0, LINK, link)
    line.setToolTip(0, tooltip(text))

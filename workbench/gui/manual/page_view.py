"""One page of the manual. It reads nothing but the files of the manual's own folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from workbench.gui.manual.pages import anchor_of
from workbench.gui.theme import Theme

Markdown = QTextDocument.MarkdownFeature
MARGIN, SPACING, CELL_PADDING = 16, 8, 4  # pixels: round the page, between paragraphs, in a cell
FOUND, FOUND_INK = "#ffe066", "#000000"  # of a word that was searched for, in both themes


class PageView(QTextBrowser):
    """Shows a page with its pictures. A click on a link only emits `link_chosen`."""

    link_chosen = Signal(QUrl)

    def __init__(self, folder: Path) -> None:
        super().__init__(openLinks=False)
        self._folder, self._picture_width = folder.resolve(), 0
        self._pictures: set[str] = set()
        self.page = ""
        self.document().setDocumentMargin(MARGIN)
        self.anchorClicked.connect(self.link_chosen)

    def file_of(self, link: QUrl) -> Path | None:
        """Return the file of the manual that a link leads to, or None if it leads elsewhere."""
        if link.scheme() or link.host() or link.path().startswith(("/", "\\")):
            return None
        path = (self._folder / (link.path() or self.page)).resolve()
        return path if path.is_relative_to(self._folder) and path.is_file() else None

    def show_page(self, path: Path, theme: Theme) -> None:
        self.page, self._pictures = path.name, set()
        self.setExtraSelections([])
        self.document().clear()
        features = Markdown.MarkdownDialectGitHub | Markdown.MarkdownNoHTML
        self.document().setMarkdown(path.read_text("utf-8"), features)
        editing = QTextCursor(self.document())
        editing.beginEditBlock()  # so that the page is laid out once
        self._space_paragraphs(theme)
        self._rule_tables(theme)
        editing.endEditBlock()
        self.moveCursor(QTextCursor.MoveOperation.Start)  # where Qt scrolls to when first shown

    def scroll_to(self, anchor: str) -> bool:
        """Bring a heading, or else the page's start, to the top. Return whether it exists."""
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel())
        block = next((of for of in headings if anchor_of(of.text()) == anchor), None)
        top = self.document().documentLayout().blockBoundingRect(block).top() if block else 0
        self.document().size()  # finishes the layout, and so the scroll bar's range
        self.verticalScrollBar().setValue(round(top) - SPACING)
        return block is not None or not anchor

    def mark(self, words: Sequence[str]) -> None:
        """Highlight these words wherever the page has them."""
        marks = []
        for word in words:
            cursor = self.document().find(word)
            while not cursor.isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(FOUND))
                mark.format.setForeground(QColor(FOUND_INK))
                marks.append(mark)
                cursor = self.document().find(word, cursor)
        self.setExtraSelections(marks)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Return a picture of the manual, no wider than the page. Anything else is a blank."""
        path = self.file_of(QUrl(name))
        picture = QImage(str(path)) if path else QImage()
        if picture.isNull():  # Qt would go on to look for it by itself
            picture = QImage(1, 1, QImage.Format.Format_ARGB32)
            picture.fill(Qt.GlobalColor.transparent)
            return picture
        self._pictures.add(QUrl(name).toString())
        width, sharpness = min(picture.width(), self._picture_width), self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(max(1, round(width * sharpness)), smooth)
        picture.setDevicePixelRatio(sharpness)
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 3 * MARGIN
        if width != self._picture_width:
            self._picture_width, kind = width, QTextDocument.ResourceType.ImageResource
            for name in list(self._pictures):
                self.document().addResource(kind, QUrl(name), self.loadResource(kind, name))
        super().resizeEvent(event)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _space_paragraphs(self, theme: Theme) -> None:
        for block in self._blocks():
            cursor, look = QTextCursor(block), block.blockFormat()
            if look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                look.setBackground(QColor(theme.panel))
                look.setNonBreakableLines(False)
            elif look.headingLevel():
                look.setTopMargin(2 * SPACING)
                look.setBottomMargin(SPACING)
            elif cursor.currentTable() is None:
                look.setBottomMargin(SPACING)
            cursor.setBlockFormat(look)

    def _rule_tables(self, theme: Theme) -> None:
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setBorderCollapse(True)
                look.setBorder(1)
                look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                look.setTopMargin(SPACING)
                look.setBorderBrush(QColor(theme.line))
                look.setCellSpacing(0)
                look.setCellPadding(CELL_PADDING)
                look.setBottomMargin(SPACING)
                table.setFormat(look)

"""The small signs that are drawn on blocks, and the key to them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from workbench.gui.colour_scales import BLACK, WHITE

Sign = Callable[[QPainter, QRectF], None]  # draws in the rectangle of a block
LARGEST_SIGN = 4.5  # pixels from its middle to its edge
LARGEST_TAG = 10  # pixels across
SAMPLE_SIZE = (18, 12)  # pixels, of a block in the key
GAP = 9  # pixels between its entries


def _reach(cell: QRectF) -> float:
    return max(min(LARGEST_SIGN, cell.height() * 0.36, cell.width() * 0.25), 1.5)


def _black_on_white(painter: QPainter) -> None:
    """Choose colours that show on a block of any colour."""
    painter.setPen(QPen(QColor(BLACK), 1))
    painter.setBrush(QColor(WHITE))


def draw_pin(painter: QPainter, cell: QRectF) -> None:
    reach = _reach(cell)
    middle = QPointF(cell.right() - reach - 1, cell.center().y())
    painter.setPen(QPen(QColor(WHITE), 1))
    painter.setBrush(QColor(BLACK))
    corners = ((0, -reach), (reach, 0), (0, reach), (-reach, 0))
    painter.drawPolygon([middle + QPointF(*corner) for corner in corners])


def draw_lock(painter: QPainter, cell: QRectF) -> None:
    reach = _reach(cell)
    x, y = cell.left() + reach + 1, cell.center().y()
    shackle = QRectF(x - reach / 2, y - reach, reach, 1.6 * reach)
    body = QRectF(x - 0.8 * reach, y - 0.2 * reach, 1.6 * reach, 1.2 * reach)
    for colour, width in ((WHITE, 2.6), (BLACK, 1.1)):
        painter.setPen(QPen(QColor(colour), width))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(shackle)
        painter.setBrush(QColor(colour))
        painter.drawRect(body)


def draw_moved(painter: QPainter, cell: QRectF) -> None:
    reach = _reach(cell)
    x, y = cell.left() + 1.5, cell.center().y()
    _black_on_white(painter)
    painter.drawPolygon([QPointF(x, y - reach), QPointF(x + 1.6 * reach, y), QPointF(x, y + reach)])


def heap(colour: QColor) -> Sign:
    """Return the sign of a block that the plan puts on a pile: a heap in its lower left corner."""

    def draw(painter: QPainter, cell: QRectF) -> None:
        size, foot = min(cell.height() * 0.5, cell.width() * 0.2, 7), cell.bottomLeft()
        foot += QPointF(1, -0.5)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon([foot, foot + QPointF(size, -size), foot + QPointF(2 * size, 0)])

    return draw


def route_pin(letter: str, at_left: bool) -> Sign:
    """Return the sign of a pin to a route: its letter on a tag in an upper corner."""

    def draw(painter: QPainter, cell: QRectF) -> None:
        side = max(min(cell.height() - 1, cell.width() / 2, LARGEST_TAG), 3)
        left = cell.left() + 0.5 if at_left else cell.right() - side - 0.5
        tag = QRectF(left, cell.top() + 0.5, side, side)
        painter.save()
        painter.fillRect(tag, QColor(BLACK))
        font = painter.font()
        font.setPixelSize(round(side))
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(WHITE))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, letter)
        painter.restore()

    return draw


ROUTE_PINS = {  # a block can have a pile's tag and one other, with its month between them
    "pile": route_pin("P", at_left=False),
    "bypass": route_pin("B", at_left=True),
    "wash": route_pin("W", at_left=True),
}


def corner(colour: QColor) -> Sign:
    """Return the sign of a split block: a corner in the colour of its other month."""

    def draw(painter: QPainter, cell: QRectF) -> None:
        size, tip = min(cell.height() * 0.7, cell.width() * 0.4, 16), cell.bottomRight()
        painter.setPen(QPen(QColor(WHITE), 0.6))
        painter.setBrush(colour)
        painter.drawPolygon([tip, tip - QPointF(size, 0), tip - QPointF(0, size)])

    return draw


def strokes(colour: QColor, crossed: bool) -> Sign:
    """Return the sign of a block that is rejected: crossed out or, if only in part, struck."""

    def draw(painter: QPainter, cell: QRectF) -> None:
        painter.setPen(QPen(colour, 1))
        painter.drawLine(cell.bottomLeft(), cell.topRight())
        if crossed:
            painter.drawLine(cell.topLeft(), cell.bottomRight())

    return draw


def ring(colour: str, width: float) -> Sign:
    """Return the key's sign for an outline."""

    def draw(painter: QPainter, cell: QRectF) -> None:
        painter.setPen(QPen(QColor(colour), width))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(cell)

    return draw


def patch(colour: str) -> Sign:
    """Return the key's sign for a colour."""
    return lambda painter, cell: painter.fillRect(cell, QColor(colour))


class SignKey(QWidget):
    """Signs, each on a sample block and followed by its meaning. They wrap where they must."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[tuple[str, Sign]] = ()
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        self.setFont(font)
        self._line = self.fontMetrics().height() + 5
        self._arrange()

    def show_entries(self, entries: Sequence[tuple[str, Sign]]) -> None:
        self.entries = entries
        self._arrange()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        self._places: list[QRectF] = []
        x, y = GAP, 0
        for text, _ in self.entries:
            width = SAMPLE_SIZE[0] + self.fontMetrics().horizontalAdvance(text) + 4
            if x > GAP and x + width > self.width():
                x, y = GAP, y + self._line
            self._places.append(QRectF(x, y, width + GAP, self._line))
            x += width + GAP
        self.setFixedHeight(y + self._line)

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = SAMPLE_SIZE
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for (text, sign), place in zip(self.entries, self._places, strict=True):
                sample = QRectF(place.x(), place.center().y() - height / 2, width, height)
                painter.fillRect(sample, self.palette().window())
                sign(painter, sample)
                painter.setPen(self.palette().text().color())
                words = place.adjusted(width + 4, 0, 0, 0)
                painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, text)

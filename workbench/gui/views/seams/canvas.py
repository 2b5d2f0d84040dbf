"""The seams side by side, all showing the same ground."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.arrays import Ints
from workbench.gui.context import AppContext
from workbench.gui.views.base import point_at
from workbench.gui.views.editing.marked import NO_BLOCKS
from workbench.gui.views.inspector.block_facts import history_of, place_of, values_of
from workbench.gui.views.seams.drawing import SeamDrawing
from workbench.gui.views.seams.grid import SeamGrid
from workbench.gui.views.seams.painting import SeamPanel, paint_marks, paint_seam
from workbench.gui.widgets.controls import tooltip

WIDEST_CELL = 3.0  # times its height: cells are stretched, since a month's name is wide
ZOOM_A_NOTCH = 1.2
LEAST_ROWS = 3  # in sight, at the closest zoom
ARROWS = {
    Qt.Key.Key_Left: QPoint(60, 0),
    Qt.Key.Key_Right: QPoint(-60, 0),
    Qt.Key.Key_Up: QPoint(0, 40),
    Qt.Key.Key_Down: QPoint(0, -40),
}


class SeamCanvas(QWidget):
    """One painted picture of some seams. The wheel zooms, and the arrow keys pan."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self.grid: SeamGrid | None = None
        self.drawing: SeamDrawing | None = None
        self.seams: Sequence[int] = ()
        self.ground = QRectF(0, 0, 1, 1)  # the columns and rows that must be in sight
        self._pictured: tuple[object, SeamDrawing] | None = None  # what `_picture` was made from
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        self.setFont(font)
        self.setMinimumSize(200, 100)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Plan of the seams")

    @property
    def panels(self) -> list[SeamPanel]:
        """A panel for each seam, in the arrangement that shows the blocks largest."""
        count, line, ground = len(self.seams), self.fontMetrics().height(), QRectF(self.ground)
        if not count:
            return []

        def size(abreast: int) -> QSizeF:
            return QSizeF((self.width() - 6) / abreast, self.height() / math.ceil(count / abreast))

        def row_height(abreast: int) -> float:
            room = size(abreast)
            return min(room.width() / ground.width(), (room.height() - 2 * line) / ground.height())

        abreast = max(range(count, 0, -1), key=row_height)
        room = size(abreast)
        inner = QRectF(2 * line, line + 2, room.width() - 2 * line, room.height() - 2 * line - 2)
        inner.setSize(inner.size().expandedTo(QSizeF(1, 1)))
        wide, high = inner.width() / ground.width(), inner.height() / ground.height()
        wide, high = min(wide, WIDEST_CELL * high), min(high, wide)
        ground.setSize(QSizeF(inner.width() / wide, inner.height() / high))
        ground.moveCenter(QPointF(ground.center().x(), self.ground.center().y()))
        return [
            SeamPanel(
                seam,
                inner.translated(place % abreast * room.width(), place // abreast * room.height()),
                ground,
            )
            for place, seam in enumerate(self.seams)
        ]

    def look_at(self, blocks: Ints) -> None:
        """Zoom to these blocks, with the next column beyond them."""
        assert self.grid is not None
        column, row = self.grid.blocks.column[blocks], self.grid.blocks.row[blocks]
        self.ground = QRectF(
            QPointF(column.min() - 0.7, row.min() - 0.8),
            QPointF(column.max() + 1.5, row.max() + 0.8),
        )
        self.update()

    def bring_into_sight(self, blocks: Ints) -> None:
        """Pan to the first of these blocks, unless one of them can be seen."""
        if self.grid is None or not len(blocks) or not (panels := self.panels):
            return
        if not np.isin(blocks, self.blocks_in(self.rect())).any():
            where, self.ground = self.grid.blocks, QRectF(panels[0].ground)
            self.ground.moveCenter(QPointF(where.column[blocks[0]], where.row[blocks[0]]))
            self.update()

    def cell_of(self, block: int) -> QRectF:
        """Return the rectangle, in pixels, of a block of one of the seams shown."""
        assert self.grid is not None
        panel = self.panels[self.seams.index(int(self.grid.blocks.seam[block]))]
        return panel.cells(self.grid, np.array([block]))[0]

    def block_at(self, point: QPoint) -> int | None:
        for panel in self.panels:
            if self.grid is not None and panel.pixels.contains(point):
                found = panel.blocks_in(self.grid, QRectF(QPointF(point), QSizeF(0, 0)))
                return int(found[0]) if len(found) else None
        return None

    def blocks_in(self, box: QRect) -> Ints:
        found = [
            panel.blocks_in(self.grid, panel.pixels & QRectF(box))
            for panel in self.panels
            if self.grid is not None and panel.pixels.intersects(QRectF(box))
        ]
        return np.concatenate([NO_BLOCKS, *found])

    def pan(self, by: QPoint) -> None:
        if panels := self.panels:
            wide, high = panels[0].cell_size
            self._show_ground(panels[0].ground.translated(-by.x() / wide, by.y() / high))

    def take_double_click(self, point: QPoint) -> bool:
        return False

    def _show_ground(self, ground: QRectF) -> None:
        """Show this ground or, if the mine would be lost from sight, the nearest that has some."""
        assert self.grid is not None
        columns, rows = self.grid.columns, self.grid.rows
        ground.moveLeft(min(max(ground.left(), columns[0] + 1 - ground.width()), columns[-1] - 1))
        ground.moveTop(min(max(ground.top(), rows[0] + 1 - ground.height()), rows[-1] - 1))
        self.ground = ground
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        grid, drawing, panels = self.grid, self.drawing, self.panels
        with QPainter(self) as painter:
            if grid is None or drawing is None:
                painter.fillRect(self.rect(), QColor(self._context.theme.paper))
                return
            painter.drawPixmap(0, 0, self._picture_of(grid, drawing, panels))
            for panel in panels:
                paint_marks(painter, panel, grid, drawing)

    def _picture_of(self, grid: SeamGrid, drawing: SeamDrawing, panels: list[SeamPanel]) -> QPixmap:
        """Return the blocks and their labels, which are painted again only if they have changed."""
        theme, sharpness = self._context.theme, self.devicePixelRatioF()
        setting = grid, panels, theme, self.size(), sharpness
        if (
            self._pictured is None
            or self._pictured[0] != setting
            or not drawing.has_same_blocks(self._pictured[1])
        ):
            self._pictured, self._picture = (setting, drawing), QPixmap(self.size() * sharpness)
            self._picture.setDevicePixelRatio(sharpness)
            self._picture.fill(QColor(theme.paper))
            with QPainter(self._picture) as painter:
                painter.setFont(self.font())
                for panel in panels:
                    paint_seam(painter, panel, grid, drawing, theme)
        return self._picture

    def wheelEvent(self, event: QWheelEvent) -> None:
        panels, point = self.panels, event.position()
        if self.grid is None or not panels:
            return
        panel = next((each for each in panels if each.pixels.contains(point)), panels[0])
        ground, fixed = panel.ground, panel.to_pixels.inverted()[0].map(point)
        most_rows = 2 * max(len(self.grid.rows), len(self.grid.columns), LEAST_ROWS)
        rows = ground.height() * ZOOM_A_NOTCH ** (-event.angleDelta().y() / 120)
        factor = min(max(rows, LEAST_ROWS), most_rows) / ground.height()
        corner = fixed + (ground.topLeft() - fixed) * factor
        self._show_ground(QRectF(corner, ground.size() * factor))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (by := ARROWS.get(Qt.Key(event.key()))) is not None:
            self.pan(by)
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        block, focus = self._block_now(event.position().toPoint()), self._context.session.focus
        if block != focus.hover:
            point_at(self._context, block)
        can_carry = block in focus.selection and not focus.laying_out
        self.setCursor(Qt.CursorShape.OpenHandCursor if can_carry else Qt.CursorShape.ArrowCursor)

    def leaveEvent(self, event: QEvent) -> None:
        self._context.session.set_focus(hover=None)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        study, block = self._context.session.study, self._block_now(event.pos())
        if study is None or block is None:
            QToolTip.hideText()
            return True
        first = 0 if study.blocks.washability else 1  # the raw tonnes, or else the clean
        facts = values_of(study, block)[first : first + 1 + len(study.blocks.quality)]
        facts += history_of(study, block)
        lines = [place_of(study, block), *(f"{caption}: {text}" for caption, text in facts)]
        cell = self.cell_of(block).toRect()
        QToolTip.showText(event.globalPos(), tooltip("\n".join(lines)), self, cell)
        return True

    def _block_now(self, point: QPoint) -> int | None:
        """Return the block at a point, unless the picture is still that of other blocks."""
        study = self._context.session.study
        is_current = (
            study is not None and self.grid is not None and self.grid.blocks is study.blocks
        )
        return self.block_at(point) if is_current else None
